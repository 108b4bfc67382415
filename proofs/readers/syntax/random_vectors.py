"""Expectation, variance and covariance. Each mean and each covariance is one more unknown.

Any such unknowns with a semidefinite joint covariance are those of a Gaussian, in which what is
uncorrelated is independent. So a witness for them is a counterexample.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

from proofs.errors import OutOfReach
from proofs.kernel import matrix_terms as mt
from proofs.kernel import operators as ops
from proofs.kernel.fractions import normal
from proofs.kernel.logic import both, conjuncts, given
from proofs.kernel.matrices import Matrix
from proofs.kernel.obligations import conditions_of
from proofs.kernel.regularity import is_complex
from proofs.kernel.rewriting import substitute
from proofs.kernel.term import ONE, ZERO, Term, symbol
from proofs.readers.syntax import pairings, values
from proofs.readers.syntax.comparing import compare
from proofs.readers.syntax.context import Context
from proofs.readers.syntax.inventory import Inventory
from proofs.readers.syntax.syntax import Node
from proofs.readers.syntax.values import Value
from symbolic.errors import InputError

_MOMENT = "moment"


class _Moments:
    """Those that the assumptions so far give outright are put in."""

    def __init__(self, inventory: Inventory) -> None:
        self.inventory, self.order = inventory, list(inventory.random)
        self.known: dict[Term, Term] = {}
        equations = [c for f in inventory.facts for c in conjuncts(f) if c.op in mt.EQUATIONS]
        for equation in equations * 2:
            sides = [substitute(side, self.known) for side in equation.args]
            for moment, value in (sides, sides[::-1]):
                free = moment not in value.free and value.total
                if moment.op is ops.SYMBOL and moment.data.origin == _MOMENT and free:
                    self.known = {x: substitute(y, {moment: value}) for x, y in self.known.items()}
                    self.known[moment] = value
                    break

    def _unknown(self, name: str, rows: Term, columns: Term, structure: str = "") -> Term:
        sort = mt.sort_of(rows, columns)
        moment = symbol(name, "real", _MOMENT, sort, structure if sort.shape else "")
        if moment not in self.known:
            self.inventory.unknowns[name] = values.value_of(moment)
        return self.known.get(moment, moment)

    def mean(self, x: Term) -> Term:
        return self._unknown(f"expectation({x.name})", *mt.shape(x))

    def covariance(self, x: Term, y: Term) -> Term:
        if self.order.index(x) > self.order.index(y):
            return mt.transpose(self.covariance(y, x))
        name = f"covariance({x.name})" if x is y else f"covariance({x.name}, {y.name})"
        return self._unknown(name, mt.shape(x)[0], mt.shape(y)[0], "symmetric" * (x is y))

    def semidefinite(self) -> Iterator[Term]:
        """That the joint covariance is, for each group of vectors that may be correlated."""
        groups: list[list[Term]] = []
        for x in self.order:
            near = [g for g in groups if not all(mt.is_zero(self.covariance(x, y)) for y in g)]
            groups = [*(g for g in groups if g not in near), [*(y for g in near for y in g), x]]
        for group in groups:
            rows = tuple(tuple(self.covariance(x, y) for y in group) for x in group)
            if any(x.sort.shape for x in group):
                yield mt.definite(mt.blocks(rows), False)
            else:
                yield from conjuncts(Matrix(rows).is_definite(False))


def _assumed_independent(context: Context) -> list[tuple[Node, ...]]:
    scope = context.scope
    listed = [*scope.audit.assume, *(scope.claim.assume if scope.claim else ())]
    trees = (scope.parse(text) if isinstance(text, str) else text for text in listed)
    parts = (
        part
        for tree in trees
        if isinstance(tree, Node)
        for part in (tree.children if tree.kind == "and" else (tree,))
    )
    return [p.children for p in parts if p.kind in ("call", "builtin") and p.value == "independent"]


def _average(context: Context, value: Value, *, linear: bool = False) -> Value:
    inventory, moments = context.inventory, _Moments(context.inventory)
    groups = [
        [node.value for node in nodes if node.kind == "name"]
        for nodes in _assumed_independent(context)
    ]

    def require_paired(deviations: list[Term]) -> None:
        counts = Counter(inventory.random[x] for x in deviations)
        others = {name: n for name, n in counts.items() if _law(context, name) != "gaussian"}
        apart = any(counts.keys() <= set(group) for group in groups)
        if linear and len(deviations) > 2:
            raise OutOfReach("independence is taken of linear expressions only")
        if len(deviations) > 2 and others and not (apart and max(others.values()) <= 2):
            raise OutOfReach(
                f"it needs a moment of order {len(deviations)}: declare {' and '.join(others)} "
                "gaussian, if that is meant"
            )
        if len(deviations) > 2 and len(counts) > 1 and not apart:
            inventory.remarks.append("The Gaussian quantities were taken to be jointly Gaussian.")

    def of_entry(entry: Term) -> Term:
        needed = conditions_of(entry)
        if any(not c.free.isdisjoint(inventory.random) for c in needed):
            raise OutOfReach("an expectation is derived for polynomials only")
        means = {x: moments.mean(x) for x in inventory.random if x in entry.free}
        found = pairings.expectation(entry, means, moments.covariance, require_paired)
        return given(normal(found) if found.plain else found, *needed)

    return values.entrywise(value, of_entry)


def _law(context: Context, name: str) -> str:
    return context.scope.declaration(name).law


def _random(context: Context, node: Node, purpose: str) -> Value:
    value = values.as_quantity(context.value(node), purpose)
    if not context.inventory.random:
        raise InputError(
            f"nothing is random in this {purpose}: declare a symbol 'random' or 'random vector n'"
        )
    return value


def _expectation(context: Context, node: Node) -> Value:
    return _average(context, _random(context, node, "expectation"))


def _covariance(context: Context, first: Node, second: Node | None = None) -> Value:
    return _between(context, *(_random(context, n, "covariance") for n in (first, second or first)))


def _between(context: Context, x: Value, y: Value, *, linear: bool = False) -> Value:
    for vector in (x, y):
        if values.shape_of(vector)[1] is not ONE:
            raise InputError(
                f"a covariance needs columns or scalars, not {values.describe(vector)}"
            )
        if any(map(is_complex, values.scalars_of(vector))):
            raise OutOfReach("covariances are derived for real quantities only")
    u, v = (values.minus(z, _average(context, z)) for z in (x, y))
    return _average(context, values.times(u, values.transposed(v)), linear=linear)


def _independent(context: Context, first: Node, second: Node, *others: Node) -> Term:
    nodes = (first, second, *others)
    if nodes not in _assumed_independent(context):
        raise InputError("independent(...) can only be assumed: claim a covariance of 0 instead")
    pairs = combinations([_random(context, node, "independence") for node in nodes], 2)
    return both(*(compare(_between(context, *p, linear=True), "=", ZERO)[0] for p in pairs))


def settle_moments(inventory: Inventory, statements: Sequence[Term]) -> None:
    """Add the facts that all moments satisfy, once the whole claim has been read."""
    if not any(name.startswith("expectation(") for name in inventory.unknowns):
        return
    for term in (*inventory.facts, *statements):
        if loose := [name for x, name in inventory.random.items() if x in term.free]:
            raise InputError(
                f"{loose[0]} is random, and stands outside an expectation: "
                "define what depends on it under let"
            )
    for name in inventory.random.values():
        inventory.unknowns.pop(name, None)
    moments = _Moments(inventory)
    # The search for a witness is spared the equations that only define a moment.
    said = both(*statements).free
    spare = {moment: value for moment, value in moments.known.items() if moment not in said}
    facts = [substitute(part, spare) for fact in inventory.facts for part in conjuncts(fact)]
    facts += [
        mt.same(value, mt.transpose(value))
        for moment, value in spare.items()
        if moment.data.structure
    ]
    inventory.facts[:] = [f for f in (*facts, *moments.semidefinite()) if not _says_nothing(f)]
    for moment in spare:
        inventory.unknowns.pop(moment.name, None)


def _says_nothing(fact: Term) -> bool:
    return fact.op in mt.EQUATIONS and fact.args[0] is fact.args[1] and fact.total


RANDOM: dict[str, Callable[..., Value]] = {
    "expectation": _expectation,
    "variance": lambda context, node: _covariance(context, node),
    "covariance": _covariance,
    "independent": _independent,
}
