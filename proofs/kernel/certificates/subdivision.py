"""An inequality on each part of a box, by enclosures; and near a point where its sides touch."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from weakref import WeakValueDictionary

from flint import arb, ctx, fmpq

from numeric.intervals import WHOLE_LINE, Interval
from proofs.errors import OutOfReach
from proofs.kernel import operators as ops
from proofs.kernel.boxes import Box, Encloser
from proofs.kernel.derivatives import derivative
from proofs.kernel.domain import Domain
from proofs.kernel.logic import ORDERINGS, SIGNS, at_most, equal, gap_of, negate
from proofs.kernel.narrowing import whole_numbers
from proofs.kernel.obligations import conditions_of
from proofs.kernel.points import ball_at
from proofs.kernel.regularity import has_jumps
from proofs.kernel.rewriting import substitute
from proofs.kernel.series import coefficients
from proofs.kernel.term import ZERO, Term, number, symbols_of
from proofs.kernel.theorems import Certificate, Step, Theorem

BITS = 256
_TAYLOR_ORDER = 10

#: An interval with rational ends, or None for an infinite one.
Zone = tuple[fmpq | None, fmpq | None]


class Bounds:
    """Enclosures of the gap of an inequality, all of whose subterms are real on the domain."""

    def __init__(self, statement: Term, domain: Domain) -> None:
        self.gap, self.variables = gap_of(statement), symbols_of(statement)
        self.wanted = SIGNS[statement.op]
        self.facts = [fact for fact in domain.facts if fact.free & self.gap.free]
        self.whole: Box = domain.box | {x: domain.box.get(x, WHOLE_LINE) for x in self.variables}
        self.slopes: dict[Term, Term] = {}
        if len(self.variables) > 1 and not any(has_jumps(self.gap, x) for x in self.variables):
            try:
                self.slopes = {x: derivative(self.gap, x) for x in self.variables}
            except OutOfReach:
                self.slopes = {}
        self._smooth_where = conditions_of(self.gap, *self.slopes.values())
        self._settled: set[tuple[object, ...]] = set()

    def doubt(self, box: Box) -> Interval | None:
        """None if the inequality holds on the domain's part of the box, and otherwise the gap."""
        key = tuple(
            (x, side.lower.repr(), side.upper.repr(), side.nonzero) for x, side in box.items()
        )
        if key not in self._settled:
            if (span := self._span(box)) is not None and not span.signs <= self.wanted:
                return span
            self._settled.add(key)
        return None

    def _span(self, box: Box) -> Interval | None:
        plain = Encloser(box)
        if any(plain.truth(fact) is False for fact in self.facts):
            return None
        span = plain.interval(self.gap) or Encloser(box, known_real=True).interval(self.gap)
        span = span or WHOLE_LINE
        if span.signs <= self.wanted or not all(box[x].bounded for x in self.variables):
            return span
        return span.meet(
            self._by_slopes(box, plain) if self.variables[1:] else self._by_series(box)
        )

    def _by_series(self, box: Box) -> Interval:
        (x,) = self.variables
        ball = box[x].as_ball()
        wide = coefficients(self.gap, x, ball, _TAYLOR_ORDER + 1)
        central = wide and coefficients(self.gap, x, ball.mid(), _TAYLOR_ORDER)
        if not wide or not central:
            return WHOLE_LINE
        offset = box[x] - Interval.around(ball.mid())
        best, total, power = Interval.around(wide[0]), Interval.around(0), Interval.around(1)
        for order, coefficient in enumerate(central, 1):
            total, power = total + Interval.around(coefficient) * power, offset**order
            best = best.meet(total + Interval.around(wide[order]) * power)
            if best.signs <= self.wanted:
                break
        return best

    def _by_slopes(self, box: Box, plain: Encloser) -> Interval:
        """By the mean value theorem, from the place that suits each slope."""
        # The theorem needs the whole box, with the zeros that the domain leaves out.
        if any(side.nonzero and side.lower <= 0 <= side.upper for side in box.values()):
            box = {x: Interval(side.lower, side.upper) for x, side in box.items()}
            plain = Encloser(box)
        if not self.slopes or not all(plain.truth(condition) for condition in self._smooth_where):
            return WHOLE_LINE
        anchor, change = dict(box), Interval.around(0)
        for x, slope in self.slopes.items():
            rate, side = plain.interval(slope), box[x]
            if rate is None or plain.interval(self.gap) is None:
                return WHOLE_LINE
            at = side.upper if rate.upper <= 0 else side.as_ball().mid()
            anchor[x] = Interval(*[side.lower if rate.lower >= 0 else at] * 2)
            change += rate * (side - anchor[x])
        return (Encloser(anchor).interval(self.gap) or WHOLE_LINE) + change

    @cached_property
    def _bends(self) -> list[list[Term]]:
        """The second derivatives, if there are any."""
        slopes = self.slopes.values()
        if any(has_jumps(slope, x) for slope in slopes for x in self.variables):
            return []
        return [[derivative(slope, x) for x in self.variables] for slope in slopes]

    def is_convex(self, box: Box, point: Mapping[Term, fmpq]) -> bool:
        """Strictly, on the smallest box that holds this one and the point."""
        hulls = {x: box[x].hull(Interval.around(point[x])) for x in self.variables}
        plain = Encloser({x: Interval(side.lower, side.upper) for x, side in hulls.items()})
        needed = conditions_of(*(bend for row in self._bends for bend in row))
        if not self._bends or not all(map(plain.truth, (*self._smooth_where, *needed))):
            return False
        spans = [[plain.interval(bend) for bend in row] for row in self._bends]
        if plain.interval(self.gap) is None or not all(s and s.bounded for r in spans for s in r):
            return False
        rows = [[span.as_ball() for span in row if span] for row in spans]
        while rows and rows[0][0] > 0:
            (pivot, *top), *others = rows
            rows = [[c - o[0] * t / pivot for c, t in zip(o[1:], top, strict=True)] for o in others]
        return not rows

    def touches(self, step: Step, point: Mapping[Term, fmpq]) -> bool:
        """Whether the gap and its slopes vanish at a point, and the inequality allows that."""
        values = {x: number(point[x]) for x in self.variables}

        def is_true(fact: Term) -> bool:
            return step.is_true(substitute(fact, values), Domain())

        facts = (fact for fact in self.facts if fact.free <= values.keys())
        allowed = 0 in self.wanted or any(is_true(negate(fact)) for fact in facts)
        return allowed and all(is_true(equal(t, ZERO)) for t in (self.gap, *self.slopes.values()))


_in_use: WeakValueDictionary[tuple[Term, Domain], Bounds] = WeakValueDictionary()


def bounds_of(statement: Term, domain: Domain) -> Bounds:
    """One for the search and for the check, so that a box is enclosed only once."""
    key = statement, domain
    return _in_use.get(key) or _in_use.setdefault(key, Bounds(*key))


def halves(index: int, box: Box, x: Term, cut: arb) -> Iterator[tuple[int, Box]]:
    """The parts of a box that are not empty. Those of box k are numbered 2k and 2k + 1."""
    side, cut = box[x], cut.mid()
    parts = [Interval(side.lower, cut), Interval(cut, side.upper)]
    if x.integer:
        cut = cut.floor()
        parts = [Interval(side.lower, cut.upper()), Interval((cut + 1).lower(), side.upper)]
    for k, part in enumerate(parts):
        half = whole_numbers(part.meet(side)) if x.integer else part.meet(side)
        if half.lower <= half.upper and half.signs:
            yield 2 * index + k, {**box, x: half}


def within(domain: Domain, x: Term, zone: Zone) -> Domain:
    lower, upper = zone
    domain = domain if lower is None else domain.assuming(at_most(number(lower), x))
    return domain if upper is None else domain.assuming(at_most(x, number(upper)))


def covers(zone: Zone, side: Interval) -> bool:
    (lower, upper), (first, last) = zone, side.ends()
    return (lower is None or (first is not None and lower <= first)) and (
        upper is None or (last is not None and last <= upper)
    )


@dataclass(frozen=True)
class Subdivision(Certificate):
    """Where each box is cut, from the whole, number 1. In one variable, some have theorems.

    In several, the gap is convex on each of the `bowls`, as far as a point where it is flat and 0.
    """

    cuts: Mapping[int, tuple[Term, arb]]
    zones: Mapping[int, tuple[Zone, Theorem]]
    bowls: Mapping[int, tuple[fmpq, ...]] = field(default_factory=dict)

    def check(self, step: Step) -> None:
        statement = step.statement
        step.expect(statement.op in ORDERINGS and statement.free)
        step.expect(all(step.is_real(side) for side in statement.args))
        with ctx.workprec(BITS):
            bounds = bounds_of(statement, step.domain)
            lowest = {p: dict(zip(bounds.variables, p, strict=True)) for p in self.bowls.values()}
            step.expect(all(bounds.touches(step, point) for point in lowest.values()))
            waiting, count, x = [(1, bounds.whole)], 0, bounds.variables[0]
            while waiting:
                (index, box), count = waiting.pop(), count + 1
                if index in self.cuts:
                    variable, cut = self.cuts[index]
                    step.expect(variable in box and cut.is_finite())
                    waiting += halves(index, box, variable, cut)
                elif index in self.zones:
                    step.expect(covers(self.zones[index][0], box[x]))
                elif index in self.bowls:
                    step.expect(bounds.is_convex(box, lowest[self.bowls[index]]))
                else:
                    step.expect(bounds.doubt(box) is None)
        for zone, theorem in dict.fromkeys(self.zones.values()):
            domain = within(step.domain, x, zone)
            where = " and ".join(map(repr, within(Domain(), x, zone).facts))
            caption = () if "Taylor models" in theorem.methods[:1] else ("Where {}:", where)
            step.accept(theorem, statement, domain, *caption)
        text = "{}: enclosures show it on {} boxes."
        step.say(text, statement, count, method="branch and bound")


@dataclass(frozen=True)
class Contact(Certificate):
    """The gap's derivatives below `order` vanish at a point, and the next keeps its sign.

    With a `side` of 1 or -1, the domain lies to the right or to the left of the point.
    """

    point: Term
    order: int
    side: int = 0

    def check(self, step: Step) -> None:
        statement, point, order = step.statement, self.point, self.order
        step.expect(statement.op in ORDERINGS and len(statement.free) == 1 and order > 0)
        (x,), gap, centre = statement.free, gap_of(statement), ball_at(point, {}, BITS)
        step.expect(x.real and centre.imag.is_zero() and all(map(step.is_real, statement.args)))
        span = step.domain.box.get(x, WHOLE_LINE)
        step.expect(span.bounded)
        with ctx.workprec(BITS):
            nearby = coefficients(gap, x, span.as_ball().union(centre.real), order + 1)
            series = coefficients(gap, x, centre.real, order + 1)
        step.expect(nearby and series)
        assert nearby and series
        sides = [1 if self.side > 0 else -1] if self.side else [1, -1]
        step.expect(all(nearby[order] * side**order > 0 for side in sides))
        step.expect(not self.side or step.holds(at_most(*(point, x)[:: sides[0]])))

        def is_true(fact: Term) -> bool:
            return step.is_true(substitute(fact, {x: point}), Domain())

        # An exact zero of ball arithmetic needs no further proof.
        doubtful = [k for k in range(order) if not series[k].is_zero()]
        for k in range(doubtful[-1] + 1 if doubtful else 0):
            step.expect(k not in doubtful or is_true(equal(gap, ZERO)))
            gap = derivative(gap, x) if k < doubtful[-1] else gap
        if statement.op is ops.LESS:
            step.expect(any(is_true(negate(f)) for f in step.domain.facts if f.free == {x}))
        text = "At {} = {} the sides touch to order {}, and that derivative keeps its sign nearby."
        step.say(text, x, point, order, method="Taylor models")
