"""Looking for a point at which a statement is false."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count, islice, product, repeat
from math import prod
from random import Random

from flint import fmpq

from numeric.rationals import simplest_between
from proofs.kernel import operators as ops
from proofs.kernel.counterexamples import is_true_at
from proofs.kernel.domain import Domain
from proofs.kernel.logic import TRUE, comparisons, conjuncts, negate
from proofs.kernel.points import apparent_truth_at, ball_at, truth_at
from proofs.kernel.term import (
    IMAGINARY,
    ONE,
    PI,
    ZERO,
    Term,
    contains,
    number,
    subterms,
    symbols_of,
)
from proofs.kernel.theorems import Step
from proofs.provers.session import Session
from proofs.search import landmarks
from proofs.search.sampling import (
    SIMPLE,
    Recipe,
    Sampler,
    random_recipe,
    rational_near,
    settled,
)

Point = dict[Term, Term]

_EXACT_TRIALS = 24
_FINE_PRECISIONS = (4_096, 40_000, 450_000)
_ELEMENTARY = (ops.EXP, ops.LOG)
_SLOW = [
    op for op in ops.FUNCTIONS.values() if op.slope and not op.definition and op not in _ELEMENTARY
]
_DESCENT_STEPS = 250
_TURNS = [fmpq(k, 2) for k in (2, 1, 4, -1, -2, 3, -3, -4)]
_FINE_TURNS = list(dict.fromkeys(fmpq(k, n) for n in (4, 3, 6) for k in range(-n, 2 * n)))


class Hunt:
    """Judges points. `survived` counts those at which the statement held to 50 digits.

    `doubt` is a point at which it seemed to fail, without rigorous evidence.
    """

    def __init__(
        self, statement: Term, domain: Domain, symbols: Sequence[Term], session: Session, seed: int
    ) -> None:
        self.statement, self.domain, self.session, self.seed = statement, domain, session, seed
        self.sampler = Sampler(domain, symbols, landmarks.constants(statement))
        self.survived: list[Point] = []
        self.admitted: Point | None = None
        self.doubt: Point | None = None
        self.unsettled = 0
        self._judged: dict[tuple[Term, ...], bool] = {}
        self._exact_trials = _EXACT_TRIALS
        parts = list(subterms(statement, domain.statement))
        slow = sum(
            {ops.INTEGRAL: 600, ops.SUM: 100, ops.SPECIAL: 20}.get(part.op, 1) for part in parts
        )
        # Large statements get fewer points, so that the time stays in proportion.
        self.thrift = max(1, slow // 300)

    def refutes(self, point: Point) -> bool:
        key = tuple(point[symbol] for symbol in self.sampler.symbols)
        if key not in self._judged:
            self.session.tick()
            self._judged[key] = self._admits(point) and self._fails(point)
        return self._judged[key]

    def _admits(self, point: Point) -> bool:
        if self.admitted is not None and not self.sampler.admits(point):
            # Exact trials are few, so they are kept for points that may be witnesses.
            if not self.sampler.admits(point, apparently=True):
                return False
            if apparent_truth_at(self.statement, point) is not False:
                return False
        admitted = self.sampler.admits(point) or (
            self.sampler.admits(point, apparently=True)
            and self.exactly(self.domain.statement, point)
        )
        if admitted and self.admitted is None:
            self.admitted = point
        return admitted

    def _fails(self, point: Point) -> bool:
        cheap = self.thrift == 1 and not contains(self.statement, ops.BALL)
        truth = truth_at(self.statement, point, (256, 2_048) if cheap else (256,))
        if truth is None:
            apparent = apparent_truth_at(self.statement, point, 512 if cheap else 256)
            if apparent is None and cheap:
                apparent = apparent_truth_at(self.statement, point, 2_048)
            # At extreme values, sides that differ may well agree to hundreds of digits.
            moderate = all(map(_is_moderate, point.values()))
            if apparent is False or (apparent is None and moderate and self.unsettled < 4):
                parts = conjuncts(self.statement)
                suspects = (p for p in parts if apparent_truth_at(p, point) is apparent)
                if any(self.exactly(negate(part), point) for part in islice(suspects, 2)):
                    return True
            if apparent is False and self.doubt is None and moderate:
                self.doubt = point
            truth = apparent or None
        self.survived += [point] * (truth is True)
        self.unsettled += truth is None
        return truth is False

    def exactly(self, statement: Term, point: Point) -> bool:
        """Whether a prover shows the statement at a point where balls cannot."""
        if self._exact_trials <= 0:
            return False
        self._exact_trials -= 1
        return is_true_at(Step(TRUE, Domain(), self.session), statement, point)

    def first_of(self, points: Iterable[Point]) -> Point | None:
        found = next((point for point in points if self.refutes(point)), None)
        return None if found is None else self._simplified(found)

    @property
    def refuted(self) -> bool:
        return any(self._judged.values())

    def at_awkward_points(self) -> Point | None:
        """A few points of every kind: ends, equal values, very large and very small ones."""
        return self.first_of(self._random(Random(self.seed), 3 + 24 // self.thrift))

    def at_fresh_points(self) -> Point | None:
        """Points that were not tried before the proof, and those that the provers came across."""
        found = self.first_of(self._random(Random(f"after {self.seed}"), 1 + 8 // self.thrift))
        hints = (self.sampler.point(repeat(Recipe("simple", 1)), h) for h in self.session.hints[:8])
        return found or self.first_of(hints)

    def at_simple_points(self) -> Point | None:
        if not self.sampler.free:
            return self.first_of([self.sampler.point(iter(())) for _ in self.sampler.branches])
        slots = sum(1 if symbol.real else 2 for symbol in self.sampler.free)
        orders = (
            c for top in count(1) for c in product(range(top), repeat=min(slots, 4)) if top - 1 in c
        )
        simple = (
            chain((Recipe("simple", k) for k in order), repeat(Recipe("simple", 1)))
            for order in orders
        )
        points = chain(
            map(self.sampler.point, islice(simple, 2 + 14 // self.thrift)),
            self.sampler.generic_points(3),
            islice(self._at_turns(_TURNS), 32 // self.thrift),
            islice(self._at_zeros(nudged=False), 12 // self.thrift),
        )
        return self.first_of(points)

    def _random(
        self, random: Random, number_of_points: int, fixed: Point | None = None
    ) -> Iterator[Point]:
        recipes = iter(lambda: random_recipe(random), None)
        return (self.sampler.point(recipes, fixed) for _ in range(number_of_points))

    def at_hints(self) -> Point | None:
        """The points that failed proofs left behind, completed and slightly moved."""

        def points() -> Iterator[Point]:
            for hint in list(self.session.hints):
                if hint.keys() >= set(self.sampler.symbols):
                    yield {symbol: hint[symbol] for symbol in self.sampler.symbols}
                yield from (
                    self.sampler.point(repeat(Recipe("simple", k)), hint) for k in (1, 0, 4)
                )
                yield from self._random(Random(self.seed), 3, hint)

        return self.first_of(points())

    def widely(self) -> Point | None:
        """Many points that are each cheap to try."""
        if not self.sampler.free:
            return None
        turns = islice(self._at_turns(_FINE_TURNS), 160 // self.thrift)
        return self.first_of(chain(self._at_zeros(), turns, self._on_a_grid(), self._scattered()))

    def thoroughly(self) -> Point | None:
        from proofs.search.shrinking import simplest_failure

        if self.admitted is not None and self._fails_finely():
            return self.admitted
        if not self.sampler.free:
            return None
        found = self.first_of(self._downhill())
        if found is None:
            found = simplest_failure(self.sampler, self.refutes, 20 + 400 // self.thrift, self.seed)
        return found and self._simplified(found)

    def _fails_finely(self) -> bool:
        """Whether the sides differ at the first point by less than the usual precision shows."""
        assert self.admitted is not None
        slow = self.thrift > 1 or contains(self.statement, ops.GAMMA, ops.SPECIAL, ops.SUM)
        precisions = _FINE_PRECISIONS[
            : 1
            if slow
            else 2
            if self.sampler.free or any(p.op in _SLOW for p in subterms(self.statement))
            else None
        ]
        truth = truth_at(self.statement, self.admitted, precisions)
        if truth is None and self.statement.op is ops.EQUAL:
            return self.exactly(negate(self.statement), self.admitted)
        return truth is False

    def _at_turns(self, multiples: Sequence[fmpq]) -> Iterator[Point]:
        """Each symbol under a sine or cosine at multiples of pi, with the others at 0 or 1."""
        parts = subterms(self.statement, self.domain.statement)
        waves = [part for part in parts if part.op in ops.WAVES]
        for turns, rest in product(multiples, (0, 1)):
            for symbol in (s for s in symbols_of(*waves) if not s.integer):
                yield self.sampler.point(repeat(Recipe("simple", rest)), {symbol: PI * turns})

    def _at_zeros(self, *, nudged: bool = True) -> Iterator[Point]:
        starts = [self.sampler.point(repeat(Recipe("simple", 1))), *self.sampler.generic_points(2)]
        for symbol, root in islice(landmarks.zeros(self.statement), 2 + 30 // self.thrift):
            for start in starts if nudged else starts[:1]:
                value = settled(root, start)
                nudges = (fmpq(sign, 10**order) for order in (3, 12, 40) for sign in (1, -1))
                near = (*(value + n for n in nudges), -value, 2 * value, value / 2)
                for moved in (value, *near) if nudged else (value,):
                    yield self.sampler.point(iter(()), start | {symbol: moved})

    def _on_a_grid(self) -> Iterator[Point]:
        """Values of 0 and ±1, where ranks drop and complex numbers lie on the axes."""
        choices = [
            (ZERO, ONE, -ONE, *([] if s.real else [IMAGINARY, -IMAGINARY]))
            for s in self.sampler.symbols
        ]
        random, size = Random(self.seed), 600 // self.thrift
        every = prod(map(len, choices)) <= size
        drawn = ([random.choice((ZERO, *values)) for values in choices] for _ in range(size))
        for values in product(*choices) if every else drawn:
            yield dict(zip(self.sampler.symbols, values, strict=True))

    def _scattered(self) -> Iterator[Point]:
        random = Random(self.seed)
        recipes = iter(lambda: random_recipe(random, ("wide", "generic")), None)
        return (self.sampler.point(recipes) for _ in range(300 // self.thrift))

    def _downhill(self) -> Iterator[Point]:
        """A pattern search that narrows the gap of each inequality, from the closest calls."""
        for comparison in islice(
            (c for c in comparisons(self.statement) if c.op is not ops.EQUAL), 3
        ):

            def margin(point: Point, sides: tuple[Term, ...] = comparison.args) -> float:
                left, right = (ball_at(side, point).real for side in sides)
                share = (right - left) / (abs(left) + abs(right) + 1)
                return (
                    float(share)
                    if share.is_finite() and self.sampler.admits(point)
                    else float("inf")
                )

            for start in sorted(self.survived[-400:], key=margin)[: 1 + 3 // self.thrift]:
                point, best, step = start, margin(start), fmpq(1, 2)
                for _ in range(_DESCENT_STEPS // self.thrift // len(self.sampler.free)):
                    self.session.tick()
                    moves = [(margin(p), k, p) for k, p in enumerate(self._neighbours(point, step))]
                    value, _, nearby = min(moves, default=(best, 0, point))
                    point, best, step = (
                        (nearby, value, min(step * 2, fmpq(4)))
                        if value < best
                        else (point, best, step / 4)
                    )
                    if best < 0 or step < fmpq(1, 10**20):
                        break
                yield point

    def _neighbours(self, point: Point, step: fmpq) -> Iterator[Point]:
        for symbol in self.sampler.free:
            value = rational_near(point[symbol])
            for sign in (1, -1) if symbol.real and value is not None else ():
                assert value is not None
                reach = step * (abs(value) + fmpq(1, 8))
                moved = simplest_between(
                    *sorted(value + sign * reach * share for share in (fmpq(3, 4), 1))
                )
                moved = (moved.ceil() if sign > 0 else moved.floor()) if symbol.integer else moved
                yield self.sampler.point(iter(()), point | {symbol: number(moved)})

    def _simplified(self, witness: Point) -> Point:
        """The same failure with values that are easier to check by hand."""
        for symbol in self.sampler.free[: 1 + 24 // self.thrift]:
            below, above = self.domain.bounds(symbol)
            ends = [fact.args[0] for fact in below] + [fact.args[1] for fact in above]
            for value in _simpler(witness[symbol], symbol, [e for e in ends if e.op is ops.NUMBER]):
                candidate = self.sampler.point(iter(()), witness | {symbol: value})
                if self.refutes(candidate):
                    witness = candidate
                    break
        return witness


def _is_moderate(value: Term) -> bool:
    short = all(part.data.q < 50 for part in subterms(value) if part.op is ops.NUMBER)
    return short and abs(ball_at(value, {})) < 20


def _simpler(value: Term, symbol: Term, ends: list[Term]) -> Iterator[Term]:
    for simple in (*map(number, SIMPLE[:7]), *ends):
        if simple is value:
            return
        yield simple
    if not symbol.real:
        yield from (IMAGINARY, -IMAGINARY)
    near = rational_near(value) if value.real else None
    for digits in (0, 1, 2, 3, 5, 8, 12, 20, 35) if near is not None else ():
        assert near is not None
        slack = abs(near) / (2 * 10**digits)
        rounded = simplest_between(near - slack, near + slack)
        if value.op is not ops.NUMBER or rounded.height_bits() < near.height_bits():
            yield number(rounded)
