"""Monotonicity and periodicity in one real variable."""

from dataclasses import dataclass
from math import lcm

from proofs.kernel import operators as ops
from proofs.kernel.derivatives import derivative
from proofs.kernel.domain import Domain
from proofs.kernel.logic import COMPARISONS, at_most, between, gap_of, less, unequal
from proofs.kernel.regularity import continuity_conditions, has_jumps, is_smooth
from proofs.kernel.rewriting import substitute
from proofs.kernel.term import PI, ZERO, Smooth, Term, infinite_sign, number
from proofs.kernel.theorems import Certificate, Step


def _is_real_variable(x: Term) -> bool:
    return x.op is ops.SYMBOL and x.real and not x.integer and not x.sort.shape


@dataclass(frozen=True)
class Monotone(Certificate):
    """Between x's bounds, the gap is right at `anchor` and does not fall from there."""

    x: Term
    lower: Term
    upper: Term
    anchor: Term

    def base(self, domain: Domain) -> Domain:
        """The domain of the other symbols."""
        ends, base = (self.lower, self.upper), domain.without(self.x)
        moving = any(end.free for end in ends) and not any(map(infinite_sign, ends))
        return base.assuming(at_most(*ends)) if moving else base

    def sides(self, domain: Domain) -> list[tuple[int, Domain]]:
        """Each direction from the anchor, with the open segment that lies that way."""
        spans = {1: (self.anchor, self.upper), -1: (self.lower, self.anchor)}
        ways = [1] if self.anchor is self.lower else [-1] if self.anchor is self.upper else [1, -1]
        base = self.base(domain)
        return [(way, base.assuming(between(spans[way][0], self.x, spans[way][1]))) for way in ways]

    def check(self, step: Step) -> None:
        statement, x, anchor = step.statement, self.x, self.anchor
        step.expect(statement.op in COMPARISONS and _is_real_variable(x))
        gap, base, sides = gap_of(statement), self.base(step.domain), self.sides(step.domain)
        step.expect(infinite_sign(self.lower) <= 0 <= infinite_sign(self.upper))
        for end in (self.lower, self.upper, anchor):
            step.expect((end.real and end.total and x not in end.free) or infinite_sign(end))
        step.expect(not infinite_sign(anchor) or anchor in (self.lower, self.upper))
        step.expect(not has_jumps(gap, x))
        avoided = bool(infinite_sign(anchor)) or step.holds(unequal(x, anchor))
        starts = dict.fromkeys(self._start(step, base, way, avoided) for way, _ in sides)
        step.expect(not any(map(infinite_sign, starts)))
        strict, weak = statement.op is ops.LESS, statement.op
        firm = strict and all(step.holds(less(ZERO, start), base) for start in starts)
        if strict:
            step.expect(firm or avoided)
            weak = ops.AT_MOST
        for start in starts:
            step.part((less if firm else weak)(ZERO, start), base, lemma=True)
        step.expect(all(map(step.holds, continuity_conditions(gap, x))))
        slope = derivative(gap, x)
        for way, side in sides:
            step.expect(step.is_defined(gap, side) and step.is_defined(slope, side))
            step.expect(all(step.is_real(part, side) for part in statement.args))
            step.expect(all(step.holds(c, side) for c in continuity_conditions(gap, x)))
            step.part((less if strict and not firm else weak)(ZERO, way * slope), side)
        step.expect(step.holds(between(self.lower, x, self.upper, ops.AT_MOST)))
        constant = statement.op is ops.EQUAL
        step.say(
            "{}: it holds as {} leaves {}, and from there the difference of the sides does not {}.",
            *(statement, x, anchor, "change" if constant else "fall"),
            method="vanishing derivative" if constant else "monotonicity",
        )

    def _start(self, step: Step, base: Domain, way: int, avoided: bool) -> Term:
        """The value from which the gap sets out, continuously."""
        gap, there = gap_of(step.statement), {self.x: self.anchor}
        if not infinite_sign(self.anchor):
            needed = (substitute(c, there) for c in continuity_conditions(gap, self.x))
            sides = [substitute(side, there) for side in step.statement.args]
            if (
                step.is_defined(substitute(gap, there), base)
                and all(step.holds(condition, base) for condition in needed)
                and (avoided or all(step.is_real(side, base) for side in sides))
            ):
                return substitute(gap, there)
        step.expect(avoided)
        return step.value_of(ops.LIMIT(self.x, gap, self.anchor, number(way)), base)


def turns_of(term: Term, x: Term, known: dict[Term, int]) -> int:
    """n, if the term is evidently unchanged when 2*pi*n is added to x. Otherwise 0."""
    if x not in term.free or term is x:
        return int(term is not x)
    if term not in known:
        known[term] = lcm(*(turns_of(arg, x, known) for arg in term.args))
        if term.op in ops.WAVES and not known[term] and is_smooth(term.args[0], Smooth.ENTIRE, x):
            slope = derivative(term.args[0], x)
            known[term] = int(slope.data.q) if slope.op is ops.NUMBER else 0
    return known[term]


@dataclass(frozen=True)
class Periodic(Certificate):
    """The statement repeats after this many whole turns of x, so one period is enough."""

    x: Term
    turns: int

    def check(self, step: Step) -> None:
        x, turns, known = self.x, self.turns, dict[Term, int]()

        def repeats(term: Term) -> bool:
            return (own := turns_of(term, x, known)) > 0 and turns % own == 0

        step.expect(_is_real_variable(x) and turns > 0 and repeats(step.statement))
        facts = filter(repeats, step.domain.facts)
        period = Domain.of(*facts, at_most(-turns * PI, x), at_most(x, turns * PI))
        # Dropped facts may have been what kept the statement defined.
        step.expect(step.is_defined(step.statement, period))
        step.part(step.statement, period)
        step.say("It is periodic in {}, so one period is enough.", x)
