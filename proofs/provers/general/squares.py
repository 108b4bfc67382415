"""An inequality between forms or traces, as a sum of squares weighted by definite matrices."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial, reduce
from itertools import combinations_with_replacement, product
from typing import NamedTuple

from proofs.errors import OutOfReach
from proofs.kernel import matrix_terms as mt
from proofs.kernel import operators as ops
from proofs.kernel.certificates.reductions import Scalars, gap_between
from proofs.kernel.domain import Domain
from proofs.kernel.laws.calculus import termwise_bound
from proofs.kernel.laws.order import Square, sum_of_squares
from proofs.kernel.points import ball_at
from proofs.kernel.ring import Element
from proofs.kernel.term import ONE, Term, contains, subterms
from proofs.kernel.theorems import Theorem
from proofs.kernel.words import Polynomial, Word
from proofs.provers.general import gram
from proofs.provers.general.completion import atoms_in, block_rows, word_of
from proofs.provers.general.workspace import Workspace
from proofs.search.sampling import Sampler

_MAX_BASES = 14
_MAX_CANDIDATES = 5
#: Closed words, whose trace is meant. A sum or an integral stands as a word of one letter.
Linear = Polynomial


class Weight(NamedTuple):
    term: Term
    value: Polynomial
    strict: bool


class Block(NamedTuple):
    weight: Weight
    outer: Weight
    bases: list[Word]


def prove(space: Workspace) -> Theorem | None:
    search = _Search(space)
    target = search.linear(space.gap)
    if target is None:
        return None
    tried: set[tuple[Square, ...]] = set()
    for wide in (False, True):
        for squares in search.candidates(target, wide):
            if squares not in tried and len(tried) < _MAX_CANDIDATES * (1 + wide):
                tried.add(squares)
                if theorem := _handed_in(space, squares):
                    return theorem
    return None


def as_written(space: Workspace) -> Iterator[Theorem | None]:
    """A square that the goal has whole, perhaps under a sum or an integral, needs no search."""
    for part in subterms(*space.statement.args, enter_binders=False):
        form = part.args[1] if part.op in (ops.SUM, ops.INTEGRAL) else part
        if form.op is not mt.PRODUCT or form.sort.shape or form.args[-1].op is not mt.SUM:
            continue
        row, *middle, base = form.args
        if row is mt.transpose(base) and len(middle) < 2:
            weight = middle[0] if middle else mt.identity(mt.shape(base)[0])
            if part is form:
                yield _handed_in(space, (Square(ONE, weight, base, ONE),))
            elif space.add(termwise_bound, part, False):
                space.commit()
                yield space.by_combination(mt.definite(part, False))


def is_linear(space: Workspace) -> bool:
    """Whether the goal is a combination of forms, with no norm left over."""
    lengths = any(atom.op in (mt.NORM, mt.NORM_1, mt.NORM_INF) for atom in atoms_in(space.gap))
    return not lengths and _Search(space).linear(space.gap) is not None


def _handed_in(space: Workspace, squares: tuple[Square, ...]) -> Theorem | None:
    strict = space.statement.op is ops.LESS
    if not space.add(sum_of_squares, squares, strict):
        return None
    space.commit()
    return space.by_combination(sum_of_squares(squares, strict).conclusion)


class _Search:
    def __init__(self, space: Workspace) -> None:
        self.space, self.algebra, self.system = space, space.algebra, space.system
        self._reduced: dict[Word, Linear] = {}
        self._relations: list[Linear] = []
        self._sizes: set[int] = set()

    def joined(self, *factors: Polynomial) -> Polynomial:
        """A product that stays a word where it is 1 by 1."""

        def join(left: Word, right: Word, factor: Element) -> Iterator[tuple[Word, Element]]:
            middle = self.algebra.meeting(left[-1], right[0]) if left and right else None
            if middle is None:
                yield left + right, factor
            else:
                yield from self.joined(
                    {left[:-1]: factor}, middle, {right[1:]: factor.ring.one}
                ).items()

        def product(p: Polynomial, q: Polynomial) -> Polynomial:
            return self.algebra.total(
                x for u, a in p.items() for v, b in q.items() for x in join(u, v, a * b)
            )

        return reduce(product, factors)

    def linear(self, value: Polynomial) -> Linear | None:
        """A scalar as a combination of forms, if it is one."""
        ring, scalar = self.algebra.ring, value.get((), self.algebra.ring.zero)
        if any(_word(g.term) for g in ring.generators_of(scalar.below)):
            return None
        parts = []
        for count, piece in ring.pieces(scalar.above):
            forms = [g for g in ring.generators_of(piece) if _word(g.term)]
            if len(forms) > 1 or any(ring.degree(piece, g) > 1 for g in forms):
                return None
            rest = ring.quotient(piece // forms[0].polynomial if forms else piece, scalar.below)
            parts.append((_word(forms[0].term) if forms else (), rest * count))
        return self.algebra.total(parts)

    def closed(self, value: Polynomial, size: Term = ONE) -> Linear:
        """The trace, reduced by the equations. What reduction misses becomes a relation."""
        parts = (
            (key, c * factor)
            for word, factor in value.items()
            for key, c in self._closed(word, size).items()
        )
        found = self.algebra.total(parts)
        if self.system.scalars:
            found = self.algebra.total((key, self._parameter(c)) for key, c in found.items())
        return found

    def _parameter(self, value: Element) -> Element:
        rest = self.system.reduce_scalar(value)[0]
        return value if any(_word(g.term) for g in rest.generators) else rest

    def _closed(self, word: Word, size: Term) -> Linear:
        algebra, one = self.algebra, self.algebra.ring.one
        if not word:
            return algebra.of(size)
        if word in self._reduced or not word[0].sort.shape:
            return self._reduced.get(word, {word: one})
        self.space.goal.session.spend(150)
        versions = algebra.versions(word, cyclic=mt.shape(word[0])[0] is not ONE)
        least, sign = min(versions, key=lambda version: self.system.key(version[0]))
        self._reduced[word] = {least: sign}
        values = []
        for version, factor in dict(versions).items():
            turned = self.joined({version[-1:]: factor}, {version[:-1]: one})
            if len(versions) > 2 and list(map(len, turned)) != [len(word)]:
                values.append(self.closed(turned, mt.shape(version[-1])[0]))
            rest, parts = self.system.reduce_words({version: factor}, self.joined)
            if parts:
                values.append(self.closed(rest, mt.shape(version[0])[0]))
        if any(w == least and s.rational != sign.rational for w, s in versions):
            values.append({})
        first, *others = values or [self._reduced[word]]
        minus = algebra.times({(): -one}, first)
        self._relations += filter(None, (algebra.plus(other, minus) for other in others))
        if word in first or least in first:
            self._relations += filter(None, [algebra.plus({least: sign}, minus)])
        self._reduced[word] = first
        return first

    def _weights(self) -> list[Weight]:
        found, spectral = [], self.space.given(mt.LAMBDA_MAX, mt.GAIN)
        for fact in self.space.domain.facts:
            if fact.op in (mt.DEFINITE, mt.SEMIDEFINITE) and (
                spectral or not contains(fact, mt.LAMBDA_MAX)
            ):
                with suppress(OutOfReach):
                    found.append(
                        Weight(fact.args[0], self.algebra.of(fact.args[0]), fact.op is mt.DEFINITE)
                    )
        firm = {weight.term for weight in found if weight.strict}
        return [weight for weight in found if weight.strict or weight.term not in firm]

    def _scalar_facts(self) -> tuple[list[tuple[Weight, Linear]], list[Linear]]:
        gaps = ((gap_between(fact), fact.op is ops.LESS) for fact in self.space.bounds)
        weights = (Weight(gap, self.algebra.of(gap), strict) for gap, strict in gaps)
        bounds = [(w, form) for w in weights if (form := self.linear(w.value)) and any(form)]
        forms = (self.linear(zero.value) for zero in self.system.scalars)
        return bounds, [form for form in forms if form and any(form)]

    def _halves(self, words: list[Word]) -> dict[Word, None]:
        """The ends of forms, and the stretches of traces."""
        found: dict[Word, None] = {}
        for word in (word for word in words if word and word[0].sort.shape):
            cyclic = mt.shape(word[0])[0] is not ONE
            for version, _ in self.algebra.versions(word, cyclic=cyclic):
                longest = len(word) // 2 + 1 if cyclic else len(word) - 1
                found |= dict.fromkeys(version[-k:] for k in range(1, longest + 1))
        return found

    def _bases(self, halves: dict[Word, None], weight: Weight, columns: Term) -> list[Word]:
        size = mt.shape(weight.term)[0]
        found: list[Word] = [()] * (size is columns)
        paths = [next(iter(left)) for left, _, _ in self.system.blocks(weight.value, (ONE, ONE))]
        for path in dict.fromkeys(paths) if block_rows(weight.value) else [()]:
            rows = mt.shape(path[-1])[1] if path else size
            fitting = [
                w for w in halves if (mt.shape(w[0])[0], mt.shape(w[-1])[1]) == (rows, columns)
            ]
            fitting = sorted(fitting, key=len)[:_MAX_BASES] + [()] * (
                bool(path) and rows is columns
            )
            found += [path + word for word in fitting]
        return found

    def _blocks(self, words: list[Word], wide: bool) -> list[Block]:
        weights, one, halves = self._weights(), self.algebra.one, self._halves(words)
        plain = Weight(ONE, one, True)

        def blocks() -> Iterator[Block]:
            ends = {(mt.shape(w[0])[0], mt.shape(w[-1])[1]): None for w in halves}
            sizes = dict.fromkeys(rows for rows, _ in ends)
            units = [Weight(mt.identity(n), one, True) for n in sizes if n is not ONE]
            outers = [plain] * any(columns is ONE for _, columns in ends)
            if any(columns is not ONE for _, columns in ends):
                outers += units + [
                    w for w in weights if mt.structure_of(w.term) or w.term.op is mt.INVERSE
                ]
            for outer in outers:
                for weight in (*weights, *units):
                    if bases := self._bases(halves, weight, mt.shape(outer.term)[0]):
                        yield Block(weight, outer, bases)

        if wide:
            forms = [self._entry(b, base, base, raw=True) for b in blocks() for base in b.bases[:4]]
            words = [word for form in forms for word in form]
            # An equation for an inverse suggests the vectors that undo it.
            undoing = (zero for zeros in self.system.inverses.values() for zero in zeros)
            for word, end in product((w for z in undoing for w in z.value if w), list(halves)):
                if not end[1:] and mt.shape(end[0]) == (mt.shape(word[-1])[1], ONE):
                    halves |= dict.fromkeys(word[k:] + end for k in range(len(word)))
            halves |= self._halves(words)
        return [*blocks(), Block(plain, plain, [()])]

    def _entry(self, block: Block, first: Word, second: Word, *, raw: bool = False) -> Linear:
        row = self.algebra.transposed({first: self.algebra.ring.one})
        inside = self.joined(
            row, block.weight.value, {second: self.algebra.ring.one}, block.outer.value
        )
        return inside if raw else self.closed(inside, mt.shape(block.outer.term)[0])

    def candidates(self, target: Linear, wide: bool) -> Iterator[tuple[Square, ...]]:
        algebra, ring = self.algebra, self.algebra.ring
        bounds, equations = self._scalar_facts()
        forms = [target, *(form for _, form in bounds), *equations]
        words = [word for form in (*forms, *map(self.closed, forms)) for word in form]
        blocks = self._blocks(words, wide)
        if (total := sum(len(block.bases) for block in blocks)) in self._sizes:
            return
        self._sizes.add(total)
        rows: dict[Word, gram.Row] = defaultdict(dict)

        def enter(unknown: gram.Unknown | None, form: Linear) -> None:
            for key, factor in form.items():
                rows[key][unknown] = factor

        enter(None, algebra.times({(): -ring.one}, self.closed(target)))
        for b, block in enumerate(blocks):
            for (i, u), (j, v) in combinations_with_replacement(enumerate(block.bases), 2):
                pairs = [(u, v), (v, u)] if i != j else [(u, v)]
                enter((b, i, j), algebra.plus(*(self._entry(block, *pair) for pair in pairs)))
        for weight, form in bounds:
            enter((len(blocks), 0, 0), self.closed(form))
            blocks.append(Block(weight, Weight(ONE, algebra.one, True), [()]))
        for k, relation in enumerate([*map(self.closed, equations), *self._relations]):
            enter((None, k, k), relation)
        table = list(rows.values())
        # Eigenvalues and norms are first tried as unknowns that the squares may not depend on.
        split = gram.by_powers(table, ring, lambda g: not g.term.plain)
        for system in [split, table] if split else [table]:
            sample, spend = partial(self._sample, system), self.space.goal.session.spend
            for solution in gram.solutions(system, ring, sample, spend):
                if (squares := self._squares(blocks, solution)) is not None:
                    yield squares

    def _sample(self, table: list[gram.Row]) -> Callable[[Element], float] | None:
        """Values of the parameters that meet what is known of them."""
        scalars, ring = Scalars(self.algebra, *self.space.domain.facts), self.algebra.ring
        generators = {
            g for row in table for c in row.values() if c.rational is None for g in c.generators
        }
        terms = {g: scalars.of(g.term) for g in sorted(generators, key=lambda g: g.index)}
        facts = []
        for fact in self.space.domain.facts if terms else ():
            with suppress(OutOfReach):
                facts.append(scalars.of(fact))
        banned = {s for term, s in scalars.symbols.items() if _word(term)}
        facts = [
            f
            for f in facts
            if all(s in scalars.symbols.values() or s.data.origin != "stand-in" for s in f.free)
        ]
        domain = Domain.of(
            *(fact for fact in (*facts, *scalars.facts) if banned.isdisjoint(fact.free))
        )
        points = Sampler(domain, list(terms.values())).generic_points(1)
        if not points:
            return None
        values = {g: float(ball_at(term, points[0]).real.mid()) for g, term in terms.items()}

        def at(value: Element) -> float:
            above, below = (
                sum(
                    float(c) * reduce(lambda x, p: x * values[p[0]] ** p[1], powers, 1.0)
                    for c, powers in ring.monomials(p)
                )
                for p in (value.above, value.below)
            )
            return above / below

        return lambda value: float(value.rational) if value.rational is not None else at(value)

    def _has_sign(self, value: Element, strict: bool) -> bool:
        if value.rational is not None:
            return value.rational > 0
        return self.space.holds(mt.definite(value.term, strict), guess=True)

    def _squares(self, blocks: list[Block], solution: gram.Solution) -> tuple[Square, ...] | None:
        found, strict = [], self.space.statement.op is ops.LESS
        for b, (weight, outer, bases) in enumerate(blocks):
            entries = {(i, j): value for (k, i, j), value in solution.items() if k == b}
            factored = gram.squares_of(entries, lambda pivot: self._has_sign(pivot, True))
            if factored is None or not all(self._has_sign(d, False) for d, _ in factored):
                return None
            ends = mt.shape(weight.term)[0], mt.shape(outer.term)[0]
            for factor, column in factored:
                base = self.algebra.term({bases[i]: c for i, c in column.items()}, ends)
                firm = strict and weight.strict and outer.strict and self._has_sign(factor, True)
                found.append(Square(factor.term, weight.term, base, outer.term, firm))
        return tuple(found) if not strict or any(square.strict for square in found) else None


def _word(atom: Term) -> Word:
    return word_of(atom) or ((atom,) if atom.op.binds and not atom.plain else ())
