"""Branch and bound: an inequality holds if enclosures show it on every part of a box."""

import heapq
from collections.abc import Iterator
from itertools import count

from flint import arb, ctx, fmpq

from numeric.intervals import WHOLE_LINE, Interval
from numeric.rationals import exact_value, simplest_between
from proofs.arithmetic import taylor
from proofs.arithmetic.boxes import Encloser
from proofs.arithmetic.narrowing import whole_numbers
from proofs.arithmetic.points import truth_at
from proofs.errors import OutOfReach
from proofs.provers.contact import Contacts
from proofs.provers.goal import GiveUp, Goal, Proof
from proofs.provers.regularity import has_jumps, is_real_throughout
from proofs.terms.calculus import derivative
from proofs.terms.poles import conditions_of
from proofs.terms.term import Term, number, subterms
from proofs.terms.to_syntax import brief

Box = dict[Term, Interval]

_BITS = 256
_TAYLOR_ORDER = 10
_MAX_VARIABLES = 10
# Boxes times the size of the term.
_WORK = {True: 400_000, False: 12_000}
_NARROWEST = arb(2) ** -130
_FARTHEST = arb(2) ** 1_100


def prove(goal: Goal) -> Proof | None:
    if goal.statement.op not in ("lt", "le") or not 0 < len(goal.symbols) <= _MAX_VARIABLES:
        return None
    if not all(is_real_throughout(goal, side, goal.domain) for side in goal.statement.args):
        return None
    with ctx.workprec(_BITS):
        return _Search(goal).run()


class _Search:
    def __init__(self, goal: Goal) -> None:
        self.goal, self.gap, self.variables = goal, goal.gap, goal.symbols
        self.wanted = {1} if goal.statement.op == "lt" else {0, 1}
        self.facts = [fact for fact in goal.domain.facts if fact.free & self.gap.free]
        self.contacts = Contacts(goal) if len(self.variables) == 1 else None
        self.slopes: dict[Term, Term] = {}
        if len(self.variables) > 1 and not any(has_jumps(self.gap, x) for x in self.variables):
            try:
                self.slopes = {x: derivative(self.gap, x) for x in self.variables}
            except OutOfReach:
                self.slopes = {}
        self.smooth_where = conditions_of(self.gap, *self.slopes.values())

    def run(self) -> Proof | None:
        goal, order = self.goal, count()
        start = dict(goal.domain.box) | {
            x: goal.domain.box.get(x, WHOLE_LINE) for x in self.variables
        }
        queue: list[tuple[float, int, Box]] = [(0.0, next(order), start)]
        size = sum(1 for _ in subterms(self.gap, *self.slopes.values()))
        budget, stuck = _WORK[goal.patient] // (size + 20), False
        for used in range(1, budget):
            goal.session.spend(12 * (size + 20))
            box = heapq.heappop(queue)[2]
            lowest = self._unsettled(box)
            if lowest is not None:
                self._try_middle(box)
                halves = list(self._halves(box))
                stuck |= not halves
                if stuck and not goal.patient:
                    return None
                for half in halves:
                    # The newest first among equals, so that a point of contact is met early.
                    heapq.heappush(queue, (lowest, -next(order), half))
            if not queue:
                return None if stuck else self._proof(used)
        return None

    def _proof(self, boxes: int) -> Proof:
        step = f"{brief(self.goal.statement)}: enclosures show it on {boxes} boxes."
        return Proof.by("branch and bound", step, self.contacts.proofs if self.contacts else ())

    def _unsettled(self, box: Box) -> float | None:
        """None if the box is done with, and otherwise a lower bound of the gap on it."""
        plain = Encloser(box)
        if any(plain.truth(fact) is False for fact in self.facts):
            return None
        span = Encloser(box, known_real=True).interval(self.gap) or WHOLE_LINE
        if not span.signs <= self.wanted and all(box[x].bounded for x in self.variables):
            span = span.meet(self._by_series(box) if self.contacts else self._by_slopes(box))
        if span.signs <= self.wanted:
            return None
        if self.contacts is not None and self.contacts.cover(box[self.variables[0]]):
            return None
        # Unbounded boxes wait, or the search would run off to infinity and see nothing nearer.
        return float(span.lower) if all(box[x].bounded for x in self.variables) else 0.0

    def _by_series(self, box: Box) -> Interval:
        (x,) = self.variables
        ball = box[x].as_ball()
        wide = taylor.coefficients(self.gap, x, ball, _TAYLOR_ORDER + 1)
        central = wide and taylor.coefficients(self.gap, x, ball.mid(), _TAYLOR_ORDER)
        if not wide or not central:
            return WHOLE_LINE
        offset = box[x] - Interval.around(ball.mid())
        best, total = Interval.around(wide[0]), Interval.around(0)
        for order, coefficient in enumerate(central):
            total += Interval.around(coefficient) * offset**order
            best = best.meet(total + Interval.around(wide[order + 1]) * offset ** (order + 1))
        return best

    def _by_slopes(self, box: Box) -> Interval:
        """A lower bound by the mean value theorem, from the place that suits each slope."""
        # The theorem needs the whole box, with the zeros that the domain leaves out.
        box = {x: Interval(side.lower, side.upper) for x, side in box.items()}
        plain = Encloser(box)
        if not self.slopes or not all(plain.truth(condition) for condition in self.smooth_where):
            return WHOLE_LINE
        anchor, change = dict(box), Interval.around(0)
        for x, slope in self.slopes.items():
            rate, side = plain.interval(slope), box[x]
            if rate is None or plain.interval(self.gap) is None:
                return WHOLE_LINE
            at = (
                side.lower
                if rate.lower >= 0
                else side.upper
                if rate.upper <= 0
                else side.as_ball().mid()
            )
            anchor[x] = Interval(at, at)
            change += rate * (side - anchor[x])
        return (Encloser(anchor).interval(self.gap) or WHOLE_LINE) + change

    def _try_middle(self, box: Box) -> None:
        point = {x: number(_inner_point(box[x], x)) for x in self.variables}
        if truth_at(self.goal.statement, point, (_BITS,)) is False:
            closed = [fact for fact in self.facts if fact.free <= point.keys()]
            if all(truth_at(fact, point, (_BITS,)) for fact in closed):
                self.goal.session.hint(point)
                raise GiveUp if len(closed) == len(self.facts) else OutOfReach

    def _halves(self, box: Box) -> Iterator[Box]:
        x = max(self.variables, key=lambda v: _breadth(box[v]))
        side = box[x]
        cut = _cut(side)
        if cut is None or (self.contacts is None and _breadth(side) < 1e-9):
            return
        halves = [Interval(side.lower, cut, side.nonzero), Interval(cut, side.upper, side.nonzero)]
        if x.integer:
            cut = cut.floor()
            halves = [Interval(side.lower, cut), Interval((cut + 1).lower(), side.upper)]
            halves = [whole_numbers(half.meet(side)) for half in halves]
        yield from (box | {x: half} for half in halves if half.lower <= half.upper and half.signs)


def _breadth(side: Interval) -> float:
    """Width on a scale that shrinks far from zero, so that no side is cut for ever."""
    ends = [
        end.atan() if end.is_finite() else arb.pi() * (0.5 if end > 0 else -0.5)
        for end in (side.lower, side.upper)
    ]
    relative = (
        float(side.upper - side.lower) / (1 + float(abs(side).lower)) if side.bounded else 1.0
    )
    return float(ends[1] - ends[0]) + min(relative, 1.0) / 8


def _cut(side: Interval) -> arb | None:
    lower, upper = side.lower, side.upper
    if lower < 0 < upper:
        return arb(0)
    if upper <= 0 and lower < 0:
        mirrored = _cut(-side)
        return None if mirrored is None else mirrored.neg(exact=True)
    if not upper.is_finite():
        return None if lower > _FARTHEST else (lower * lower + 2).mid()
    if not upper - lower > _NARROWEST * upper or upper < 1 / _FARTHEST:
        return None
    if lower.is_zero() and upper < 2**-8:
        return (upper * upper).mid()
    return ((lower * upper).sqrt() if upper > 16 * lower > 0 else (lower + upper) / 2).mid()


def _inner_point(side: Interval, variable: Term) -> fmpq:
    lower, upper = side.ends()
    if lower is None or upper is None:
        cut = _cut(side)
        value = exact_value(cut) if cut is not None and abs(cut) < _FARTHEST else fmpq(0)
    else:
        margin = (upper - lower) / 4
        value = simplest_between(lower + margin, upper - margin)
    return fmpq(value.floor()) if variable.integer else value
