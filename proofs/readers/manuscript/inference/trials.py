"""One relation under one choice of premises: its shapes, whether it seems to hold, its claim."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial, reduce
from itertools import chain, count

import numpy as np

from proofs.readers.latex.names import SCALAR as DECLARED_SCALAR
from proofs.readers.latex.names import Name
from proofs.readers.manuscript.inference import sampling, trees
from proofs.readers.manuscript.inference.facts import Fact, Facts, Place
from proofs.readers.manuscript.inference.quantities import Quantities
from proofs.readers.manuscript.inference.sampling import Array, NoValue, Values
from proofs.readers.manuscript.inference.settings import Setting, View, used_definitions
from proofs.readers.manuscript.inference.shapes import SCALAR, Misfit, Shapes, Size, flat
from proofs.readers.manuscript.inference.sorts import COMMENT, HABIT, NOTATION, USE, Sort, Sorts
from proofs.readers.manuscript.inference.wrappers import peeled
from proofs.readers.syntax.printing import text_of
from proofs.readers.syntax.syntax import Node, walk

_VECTORS = frozenset("efgpqruvwxyz") | {"eta", "xi", "phi", "theta", "nu", "psi", "zeta"}
_VARIABLES = frozenset("euvwxyz") | {"theta", "phi", "varphi", "psi", "xi", "eta"}
_STATES = frozenset("euvwxyz") | {"theta", "lambda", "eta", "xi", "p", "q"}
_MATRICES = frozenset("ABPQ")
_COMPLEX = frozenset({"s", "z", "p", "lambda"})
_SIGNS = {">": "positive", ">=": "nonnegative", "<": "negative", "<=": "nonpositive"}
_STRUCTURES = {">": "positive definite", ">=": "positive semidefinite"}
DOUBLE_SIGN = "pm"
_SIZE = 2
_ENOUGH = 3
_MAX_REFITS = 10
_MAX_UNKNOWNS = 60


@dataclass
class Knowledge:
    """All that is known at one point of a manuscript."""

    quantities: Quantities
    sorts: Sorts
    facts: Facts
    declared: Mapping[str, Name] = field(default_factory=dict)
    place: Place = field(default_factory=Place)
    section_start: int = 1
    last_unread: int = 0


@dataclass(frozen=True)
class Choice:
    """`equations` and `bounds` are premises beside the view's definitions.

    With `symmetric`, the weight of a quadratic form is symmetric. With `scalars`, everything is.
    """

    view: View
    equations: Sequence[Fact] = ()
    bounds: Sequence[Fact] = ()
    symmetric: bool = True
    scalars: bool = False


class Trial:
    """Raises `NotRead` where the formulas have no meaning together."""

    def __init__(self, knowledge: Knowledge, goal: Node, choice: Choice) -> None:
        self.knowledge, self.choice, self.printed = knowledge, choice, goal
        self.setting = Setting(knowledge.quantities, knowledge.facts, knowledge.place, choice.view)
        # Whoever puts a special value in does not go on printing its name.
        self.setting.unspecialised |= set(trees.names_in(goal.children[1]))
        if choice.view.is_shallow:
            left, right = (set(trees.names_in(side)) for side in goal.children)
            for part in walk(goal.children[0]):
                # A partial derivative holds the other names of its function fixed.
                if trees.is_call(part, "diff") and part.children[1].value != "t":
                    bodies = (body for _, body in self.setting.definitions(part.children[0]))
                    left |= set(trees.names_in(*bodies))
            self.setting.held |= left & right
        insides = self._insides(goal) if self.is_equation else None
        self.is_termwise = insides is not None
        self.goal = self.setting.take(replace(goal, children=insides or goal.children))
        self.assumed = [self.setting.take(f.relation) for f in (*choice.equations, *choice.bounds)]
        self.signs: dict[str, Fact] = {}

    def _insides(self, goal: Node) -> tuple[Node, Node] | None:
        """Where the sides differ only inside one operator or function, what they have there."""
        setting, (left, right) = self.setting, goal.children
        for fact, first in ((None, left), *setting.definitions(left)):
            found, operators = None, []
            pair = first, right
            while inner := peeled(*pair, self.knowledge.quantities):
                found, pair = inner[1:], inner[1:]
                operators.append(inner[0])
            if found:
                setting.used |= dict.fromkeys([fact] if fact else [])
                setting.hold(operators)
                return found
        return None

    @property
    def premises(self) -> list[Fact]:
        used = {*self.setting.used, *self.choice.equations, *self.choice.bounds}
        return sorted(used, key=lambda fact: fact.number)

    @property
    def is_equation(self) -> bool:
        return self.printed.value[0] in ("=", "~")

    def fit(self) -> "Trial":
        """Settle the shapes, and put the formulas in the claims language."""
        setting = self.setting
        # Each printed 0 and I has a size of its own.
        needed = used_definitions(setting.let, self.goal, *self.assumed)
        setting.let = {name: _unshared(body) for name, body in needed.items()}
        self._raw = setting.with_functions(list(map(_unshared, (self.goal, *self.assumed))))
        zeros = [name for name, body in setting.let.items() if trees.is_zero(body)]
        self._parts = [part for n in (*self._raw, *setting.let.values()) for part in walk(n)]
        self.counted = self._counted()
        names = trees.names_in(*self._raw, *setting.let.values())
        sorts = {
            name: self._sort(name, name)
            for name in names
            if name not in setting.let or name in zeros
        }
        sorts |= {f: self._sort(f, name) for f, (name, _) in setting.functions.items()}
        self.sorts, self.shapes = self._fitted(sorts)
        self.shapes.settle()
        self.sorts = {
            name: self._refined(name, sort)
            for name, sort in self.sorts.items()
            if name not in zeros
        }
        self.sizes = self._named_sizes(
            {*(p.value for p in self._parts if p.kind == "name"), *self.knowledge.declared}
        )
        typed = partial(self.shapes.typed, sizes=self.sizes)
        self.let = {name: typed(body) for name, body in setting.let.items()}
        self.says, *self.assume = map(typed, self._raw)
        return self

    def _counted(self) -> dict[str, int]:
        """The names that must be whole numbers, each with a value to try."""
        found: dict[str, int] = {}
        for part in self._parts:
            if trees.is_call(part, "sum", "product") and trees.is_binder(part):
                found = dict.fromkeys(trees.names_in(part.children[2]), 2) | found
                found |= dict.fromkeys(
                    [part.children[1].value, *trees.names_in(part.children[3])], 4
                )
            elif part.kind == "power":
                bases = (
                    n for n in trees.names_in(part.children[0]) if n in self.knowledge.quantities
                )
                if part.children[0].kind == "column" or any(
                    self._sort_of(base).kind == "matrix" for base in bases
                ):
                    found = {
                        n: 3 for n in trees.names_in(part.children[1]) if n in "ijklmnN"
                    } | found
        return found

    def _sort_of(self, name: str) -> Sort:
        return self.knowledge.sorts.of(name, self.knowledge.place)

    def _sort(self, name: str, quantity: str) -> Sort:
        knowledge = self.knowledge
        family = (
            knowledge.quantities[quantity].family.name if quantity in knowledge.quantities else name
        )
        if known := knowledge.declared.get(name) or knowledge.declared.get(family):
            shape = known.value_shape or DECLARED_SCALAR
            if shape == DECLARED_SCALAR:
                return Sort("scalar", COMMENT, numbers="complex" * (known.numbers == "complex"))
            return Sort("matrix", COMMENT, sizes=None if "?" in shape else shape)
        if quantity not in knowledge.quantities:
            return Sort("scalar", HABIT)
        if name in self.counted:
            return Sort("scalar", USE, numbers="nonnegative integer")
        sort = self._sort_of(quantity)
        return Sort("scalar", HABIT) if self.choice.scalars and sort.kind != "scalar" else sort

    def _letter(self, name: str) -> str:
        name = self.setting.functions.get(name, (name,))[0]
        quantity = self.knowledge.quantities.get(name)
        return quantity.family.letter if quantity else "?"

    def _fitted(self, sorts: dict[str, Sort]) -> tuple[dict[str, Sort], Shapes]:
        """The first guess at the loose sorts under which no firm one shrinks to a scalar."""
        loose = [name for name, sort in sorts.items() if not sort.is_firm]
        has_matrices = any(sort.kind != "scalar" for sort in sorts.values()) or any(
            part.kind == "column" for part in self._parts
        )
        vectors = (
            self._likely_vectors(loose, sorts) if has_matrices and not self.choice.scalars else []
        )
        widest = sorts | dict.fromkeys(vectors, Sort("vector", HABIT))
        scalar = Sort("scalar", HABIT)
        flipped = (
            widest | {name: Sort("vector", HABIT) if widest[name].kind == "scalar" else scalar}
            for name in sorted(loose, key=lambda name: widest[name].kind != "scalar")
            if self._letter(name) not in _MATRICES
        )
        narrowest = sorts | {n: scalar for n in loose if self._letter(n) not in _MATRICES}
        # A small letter that is transposed may be a matrix too.
        small = [
            n for n, sort in sorts.items() if sort.kind == "vector" and sort.source == NOTATION
        ]
        letters = dict.fromkeys(self._letter(n) for n in small if self._letter(n) not in _STATES)
        widened = (
            widest | {n: Sort("matrix", NOTATION) for n in small if self._letter(n) == each}
            for each in letters
        )
        guesses = chain(
            [widest, sorts][: 1 + bool(vectors)], widened, flipped if has_matrices else ()
        )
        misfit, fallback = Misfit(""), None
        for number, guess in enumerate(
            [*(g for g, _ in zip(guesses, range(_MAX_REFITS), strict=False)), narrowest]
        ):
            try:
                shapes = self._shapes(guess)
            except Misfit as error:
                misfit = misfit if number else error
                continue
            shrunk = [
                n
                for n in loose
                if guess[n].kind != "scalar" and shapes.resolved(shapes.of_names[n]) == SCALAR
            ]
            if not shrunk or not any(
                sort.is_firm and sort.kind != "scalar" for sort in sorts.values()
            ):
                return guess, shapes
            fallback = fallback or (guess, shapes)
        if fallback:
            return fallback
        raise misfit

    def _shapes(self, sorts: Mapping[str, Sort]) -> Shapes:
        has_gradient = any(trees.is_call(part, "diff") for part in self._parts)
        misfit = None
        for as_rows in (False, True)[: 1 + has_gradient]:
            shapes = Shapes(sorts, self.setting.let, row_gradients=as_rows)
            try:
                for node in self._raw:
                    shapes.of(node)
                for name, sort in sorts.items():
                    if (
                        sort.is_firm
                        and sort.kind != "scalar"
                        and shapes.resolved(shapes.of_names[name]) == SCALAR
                    ):
                        raise Misfit(f"{name} would have to be a scalar")
                if shapes.has_scalar_identity and not self.choice.scalars:
                    raise Misfit("I would have to be a scalar")
                return shapes
            except Misfit as error:
                misfit = misfit or error
        raise misfit or Misfit("")

    def _likely_vectors(self, loose: Sequence[str], sorts: Mapping[str, Sort]) -> list[str]:
        """Small letters that are never printed before another factor, nor as entries."""
        before: set[str] = set()
        for part in self._parts:
            if part.kind == "product":
                before |= {
                    n.value
                    for f in part.children[:-1]
                    for n in (f, *f.children[:1])
                    if n.kind == "name" and f.kind != "transpose"
                }
            elif part.kind in ("row", "column") and not any(
                sorts[n].kind != "scalar" for n in trees.names_in(part) if n in sorts
            ):
                before |= set(trees.names_in(part)) if self._has_numbers(part) else set()
        return [
            n
            for n in loose
            if sorts[n].kind == "scalar" and self._letter(n) in _VECTORS and n not in before
        ]

    def _has_numbers(self, part: Node) -> bool:
        return any(each.kind == "number" for each in walk(part)) or not any(
            sort for sort in self.setting.free if self._letter(sort).isupper()
        )

    def _refined(self, name: str, sort: Sort) -> Sort:
        """With its shape as it came out, and with the sign or structure that premises give it."""
        rows, columns = shape = self.shapes.resolved(self.shapes.of_names[name])
        if shape == SCALAR and sort.kind != "scalar":
            numbers = "positive" * (sort.structure == "positive definite")
            sort = Sort("scalar", USE, numbers=numbers)
        if name in self.knowledge.declared or name in self.counted:
            return sort
        fact = self._sign_of(name)
        if shape == SCALAR:
            is_complex = self._letter(name) in _COMPLEX or self._letter(name).isupper()
            if fact:
                self.signs[name] = fact
                return replace(sort, numbers=_SIGNS[fact.sign])
            is_stated = sort.numbers or sort.source == COMMENT
            return (
                replace(sort, numbers="complex")
                if is_complex and name in self._measured and not (is_stated or self.choice.scalars)
                else sort
            )
        if rows != columns:
            return replace(sort, structure="")
        if fact and fact.sign in _STRUCTURES:
            self.signs[name] = fact
            return replace(sort, structure=_STRUCTURES[fact.sign])
        quantity = self.setting.functions.get(name, (name,))[0]
        if (
            not sort.structure
            and self.choice.symmetric
            and self.knowledge.sorts.is_weight(quantity, self.knowledge.place)
        ):
            self.habits.append(name)
            is_root = any(trees.is_call(part, "sqrt") for part in self._parts)
            return replace(sort, structure="positive definite" if is_root else "symmetric")
        return sort

    @cached_property
    def habits(self) -> list[str]:
        """The matrices whose structure nothing states."""
        return []

    @cached_property
    def _has_transform(self) -> bool:
        return any(trees.is_call(part, "laplace") for part in self._parts)

    @cached_property
    def _measured(self) -> frozenset[str]:
        calls = (
            p for p in self._parts if trees.is_call(p, "abs", "norm", "re", "im", "conj", "arg")
        )
        return self.setting.reach(*calls)

    def _sign_of(self, name: str) -> Fact | None:
        view = View(takes_passing=True)
        for fact in self.knowledge.facts.about([name], equations=False):
            is_bound = fact.left.value == name and trees.is_printed_number(fact.right)
            if is_bound and fact.sign in _SIGNS and view.admits(fact, self.knowledge.place):
                is_sign = trees.is_zero(fact.right) and fact.standing == "given"
                return fact if is_sign and fact not in self.choice.view.without else None
        return None

    def _named_sizes(self, taken: set[str]) -> dict[str, str]:
        letters = (f"{letter}{n or ''}" for n in count() for letter in "nmpqr")
        spare = (letter for letter in letters if letter not in taken)
        parts = (
            p
            for shape in self.shapes.of_names.values()
            for s in shape
            for p in flat(self.shapes.size(s))
        )
        named = dict.fromkeys(part for part in parts if isinstance(part, str))
        taken |= set(named)
        return {part: next(spare) if part[0] == "_" else part for part in named}

    def _dimensions(self, name: str) -> tuple[int, int]:
        rows, columns = (
            sum(part if isinstance(part, int) else _SIZE for part in flat(size))
            for size in self.shapes.resolved(self.shapes.of_names[name])
        )
        return rows, columns

    def is_parameter(self, name: str) -> bool:
        """Whether this is a scalar of the kind that authors take to be positive without a word."""
        sort, quantity = self.sorts[name], self.knowledge.quantities.get(name)
        is_signal = (
            quantity is None
            or quantity.arguments[quantity.indices :]
            or self._letter(name) in _VARIABLES
        )
        return (
            sort.kind == "scalar"
            and not sort.numbers
            and not is_signal
            and sort.source != COMMENT
            and name != DOUBLE_SIGN
        )

    @cached_property
    def symbols(self) -> list[str]:
        return [name for name in self.sorts if name not in self.setting.functions]

    @cached_property
    def values(self) -> Values:
        """At points of three kinds: anywhere, with positive parameters, and with all in (0, 1)."""
        declared, equations = self.knowledge.declared, self.assume[: len(self.choice.equations)]
        if any(name in declared and not declared[name].is_symbol for name in self.symbols):
            raise NoValue("a comment defines it")
        bounds = self.assume[len(equations) :]
        is_plain = not bounds and not any(trees.is_call(p, "sqrt", "log") for p in self._parts)
        third = 4 if is_plain else 30
        third = (3 if equations else third) if self.is_equation else 12 if equations else 150
        blocks = []
        for name in self.symbols:
            rows, columns = self._dimensions(name)
            width = rows * columns * (1 + (self.sorts[name].numbers == "complex"))
            block = sampling.noise(name, (3 * third, width)).copy()
            block[: 2 * third] *= 1.2 + abs(sampling.noise(f"{name} ", (2 * third, 1))) ** 3 * (
                1 if equations else 3
            )
            if width == 1:
                start = third if self.is_parameter(name) else 2 * third
                block[start:] = abs(block[start:])
            blocks.append(block)
        point = np.concatenate([np.zeros((3 * third, 0)), *blocks], axis=-1)
        self._solved = np.ones(3 * third, dtype=bool)
        self._is_small = np.arange(3 * third) >= 2 * third
        if equations:
            if not 0 < point.shape[1] <= _MAX_UNKNOWNS:
                raise NoValue("too many unknowns")
            point, self._solved = sampling.solved(partial(self._residuals, equations), point)
        elif bounds and not self.is_equation and 0 < point.shape[1] <= _MAX_UNKNOWNS:
            values = self._values_at(point)
            if reduce(np.logical_and, map(values.truth, bounds), self._solved).sum() < third / 5:
                some = slice(None, None, third // 10)
                self._is_small = self._is_small[some]
                point, self._solved = sampling.solved(
                    partial(self._shortfalls, bounds), point[some]
                )
        return self._values_at(point)

    def _shortfalls(self, bounds: Sequence[Node], point: Array) -> list[Array]:
        """Chance seldom meets a matrix inequality, so the points are moved until they do."""
        return list(map(self._values_at(point).shortfall, bounds))

    def _residuals(self, equations: Sequence[Node], point: Array) -> list[Array]:
        values = self._values_at(point)
        sides = ([values.of(side) for side in equation.children] for equation in equations)
        return [left - right for left, right in sides]

    def _values_at(self, point: Array) -> Values:
        given = {size: np.full((1, 1, 1), _SIZE + 0j) for size in self.sizes.values()}
        at = 0
        for name in self.symbols:
            shape, sort = self._dimensions(name), self.sorts[name]
            width = shape[0] * shape[1]
            value = point[..., at : (at := at + width)] + 0j
            if sort.numbers == "complex":
                value = value + 1j * point[..., at : (at := at + width)]
            value = value.reshape(point.shape[:-1] + shape)
            given[name] = (
                np.full((1, 1, 1), self.counted[name] + 0j)
                if name in self.counted
                else self._structured(name, value)
            )
        functions = {name: self._function(name) for name in self.setting.functions}
        return Values(given, self.let, functions)

    def _structured(self, name: str, value: Array) -> Array:
        sort, transposed = self.sorts[name], np.swapaxes(value, -1, -2)
        bounds = known.bounds if (known := self.knowledge.declared.get(name)) else ()
        if name == "s" and self._has_transform:
            return 12 + abs(value) + 0j
        if name == DOUBLE_SIGN:
            return np.sign(sampling.noise(name, value.shape[-3:])) + 0j
        if sort.structure.startswith("positive"):
            return value @ transposed + 0.1 * np.eye(value.shape[-1])
        if sort.structure in ("symmetric", "skew"):
            return (value + transposed * (1 if sort.structure == "symmetric" else -1)) / 2
        if sort.numbers in ("positive", "nonnegative") or {">0", ">=0"} & set(bounds):
            return abs(value) + 0j
        return 0j - abs(value) if sort.numbers in ("negative", "nonpositive") else value

    def _function(self, name: str) -> Callable[..., Array]:
        shape = self._dimensions(name)

        def value(*arguments: Array) -> Array:
            phase = sum(sampling.noise(f"{name} {at}", shape) * x for at, x in enumerate(arguments))
            return self._structured(name, sampling.noise(name, shape) + np.sin(1 + phase))

        return value

    @cached_property
    def _regions(self) -> tuple[Array, Array, Array]:
        """The points that meet the premises; those of them that an author would think of; and
        those of them where all is positive and small.
        """
        values = self.values
        sides = [values.of(side) for side in self.says.children]
        conditions = [values.truth(bound) for bound in self.assume[len(self.choice.equations) :]]
        conditions += [np.isfinite(side).all(axis=(-2, -1)) for side in sides]
        if self.choice.equations:
            sizes = (abs(values.given[name]).max(axis=(-2, -1)) for name in self.symbols)
            pinned = {n for f in self.choice.equations for n in trees.names_in(f.left, f.right)}
            conditions += [(size > 1e-4) | (len(pinned) == 1) for size in sizes]
        valid: Array = reduce(np.logical_and, conditions, self._solved)
        usual = [
            values.given[name][..., 0, 0].real > 0
            for name in self.symbols
            if self.is_parameter(name)
        ]
        usual += [values.radicands[node][..., 0, 0].real >= 0 for node in self.radicands]
        meant = reduce(np.logical_and, usual, valid)
        return valid, meant, meant & self._is_small

    @cached_property
    def radicands(self) -> list[Node]:
        return [
            node
            for node, value in self.values.radicands.items()
            if value.ndim == 3
            and not value.imag.any()
            and (value.real < 0).any()
            and trees.names_in(node)
        ]

    @property
    def is_consistent(self) -> bool:
        return bool(self._regions[0].sum() >= (2 if self.choice.equations else _ENOUGH))

    def holds(self, relation: Node | None = None, region: int = 1) -> bool:
        """In the region of that number, or in a wider one where that has too few points."""
        least = 2 if self.choice.equations else _ENOUGH
        points = next((r for r in self._regions[region::-1] if r.sum() >= least), None)
        return points is not None and bool(
            (self.values.truth(relation or self.says) | ~points).all()
        )

    def may_hold(self, relation: Node) -> bool:
        """A quick look, at one point."""
        return bool(self._glimpse.truth(relation).all())

    @cached_property
    def _glimpse(self) -> Values:
        points = next(region for region in self._regions[1::-1] if region.any())
        return self.values.at(int(np.flatnonzero(points)[-1]))

    def vanishes(self, node: Node) -> bool:
        size = abs(self.values.of(node)).max(axis=(-2, -1))
        return bool(((size < 1e-7) | ~self._regions[0]).all())

    @property
    def gap(self) -> float:
        """How far apart the sides usually are, as a share of the larger."""
        if self.says.kind != "chain":
            return 1
        gaps = sampling.gap_between(*map(self.values.of, self.says.children))
        return float(np.median(np.broadcast_to(gaps, self._solved.shape)[self._regions[0]]))

    def declarations(self, *, positive: bool) -> Iterator[tuple[str, str, str]]:
        """Each key for the claim's symbols, with its kind and a `let` for a sum of sizes."""
        for name, sort in self.sorts.items():
            if name in self.knowledge.declared:
                continue
            rows, columns = map(self._size_text, self.shapes.resolved(self.shapes.of_names[name]))
            if (rows, columns) == ("1", "1"):
                kind = sort.numbers or (
                    "positive" if positive and self.is_parameter(name) else "real"
                )
            else:
                kind = (
                    f"vector {rows}"
                    if columns == "1"
                    else f"{sort.structure} {rows} x {columns}".strip()
                )
            yield name, kind, sort.source

    def _size_text(self, size: Size) -> str:
        parts = [str(self.sizes.get(part, part)) for part in flat(size)]  # type: ignore[arg-type]
        if parts[1:]:
            self.summed_sizes[f"size_{'_'.join(parts)}"] = " + ".join(parts)
        return f"size_{'_'.join(parts)}" if parts[1:] else parts[0]

    @cached_property
    def summed_sizes(self) -> dict[str, str]:
        return {}

    def text(self) -> str:
        return text_of(self.says)


def _unshared(node: Node) -> Node:
    return Node(node.kind, node.value, tuple(map(_unshared, node.children)))
