"""The values of integrals and sums, from antiderivatives and partial sums; and their existence."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import perm

from proofs.kernel import operators as ops
from proofs.kernel.derivatives import derivative
from proofs.kernel.domain import Domain
from proofs.kernel.logic import (
    ORDERINGS,
    TRUE,
    at_most,
    between,
    both,
    either,
    equal,
    is_real,
    less,
    negate,
)
from proofs.kernel.obligations import EXISTENCE, conditions_of, is_infinite, may_not_exist
from proofs.kernel.regularity import continuity_conditions, has_jumps, is_complex, may_cross_a_cut
from proofs.kernel.rewriting import substitute
from proofs.kernel.term import INFINITY, ZERO, Smooth, Term, add, infinite_sign, number, subterms
from proofs.kernel.theorems import Certificate, Step, Valuation


def _renamed(step: Step, binder: Term, op: object, t: Term) -> tuple[Term, Term, Term]:
    """The body in a variable that is new to the step, and the limits."""
    step.expect(binder.op is op and t.op is ops.SYMBOL and t.data.kind == binder.args[0].data.kind)
    step.expect(t not in binder.free | step.domain.statement.free)
    bound, body, lower, upper = binder.args
    step.expect(infinite_sign(lower) <= 0 <= infinite_sign(upper), "its limits are reversed")
    return substitute(body, {bound: t}), lower, upper


def _has_real_limits(step: Step, binder: Term) -> bool:
    """Otherwise nothing lies between them, and anything could be shown there."""
    ends = (end for end in binder.args[2:] if not end.real and not infinite_sign(end))
    return all(step.holds(is_real(end)) for end in ends)


def _total(step: Step, first: Term, second: Term) -> Term:
    signs = {infinite_sign(first), infinite_sign(second)} - {0}
    step.expect(len(signs) < 2, "the integral does not converge")
    return signs.pop() * INFINITY if signs else first + second


@dataclass(frozen=True)
class Modes(Valuation):
    """The integrand is a sum of terms c * t^k * exp(rate*t), given as (c, k, rate)."""

    t: Term
    modes: Sequence[tuple[Term, int, Term]]

    def value(self, step: Step, binder: Term) -> Term:
        t = self.t
        body, lower, upper = _renamed(step, binder, ops.INTEGRAL, t)
        step.expect(all(t not in c.free | rate.free and k >= 0 for c, k, rate in self.modes))
        total = add(*(c * t**k * ops.EXP(rate * t) for c, k, rate in self.modes))
        same = step.is_defined(body) and step.is_defined(total) and step.holds(equal(body, total))
        step.expect(same, "the integrand is not an exponential polynomial")
        parts = []
        for coefficient, k, rate in self.modes:
            flat = rate is ZERO or equal(rate, ZERO) in step.domain.known
            step.provisos += () if flat else ops.nonzero(rate)
            for sign, end in ((1, upper), (-1, lower)):
                if far := infinite_sign(end):
                    fades = step.holds(less(far * ops.RE(rate), ZERO))
                    step.expect(fades, "the integral was not shown to converge")
                elif flat:
                    parts.append(sign * coefficient * end ** (k + 1) / (k + 1))
                else:
                    powers = (end ** (k - j) * perm(k, j) / (-rate) ** j for j in range(k + 1))
                    parts.append(sign * coefficient * ops.EXP(rate * end) * add(*powers) / rate)
        return add(*parts)


@dataclass(frozen=True)
class Halves(Valuation):
    """The integral up to a point between its limits, and on from there. With none, reversed."""

    cut: Term | None = None

    def value(self, step: Step, binder: Term) -> Term:
        step.expect(binder.op is ops.INTEGRAL)
        t, body, lower, upper = binder.args
        if self.cut is None:
            return -step.value_of(ops.INTEGRAL(t, body, upper, lower))
        step.expect(
            infinite_sign(lower) <= 0 <= infinite_sign(upper) and self.cut.free <= binder.free
        )
        step.expect(step.is_true(between(lower, self.cut, upper)) and step.is_real(self.cut))
        spans = ((lower, self.cut), (self.cut, upper))
        return _total(step, *(step.value_of(ops.INTEGRAL(t, body, *span)) for span in spans))


@dataclass(frozen=True)
class Antiderivative(Valuation):
    """The fundamental theorem, with a function of t that is continuous between the limits."""

    t: Term
    primitive: Term

    def value(self, step: Step, binder: Term) -> Term:
        t, primitive = self.t, self.primitive
        body, lower, upper = _renamed(step, binder, ops.INTEGRAL, t)
        finite = not infinite_sign(lower) and not infinite_sign(upper)
        step.expect(step.holds(at_most(lower, upper)) if finite else _has_real_limits(step, binder))
        inside, slope = step.domain.assuming(between(lower, t, upper)), derivative(primitive, t)
        step.expect(
            not has_jumps(primitive, t)
            and primitive.free <= binder.free | {t}
            and all(step.is_defined(term, inside) for term in (body, primitive, slope))
            and step.is_real(primitive, inside),
            "the antiderivative could not be verified",
        )
        step.part(equal(slope, body), inside)
        values = [self._at(step, end) for end in (lower, upper)]
        if finite and None in values:
            apart = step.holds(less(lower, upper))
            step.expect(apart, "the limits of the improper integral may coincide")
        first, last = (
            value or step.value_of(ops.LIMIT(t, primitive, end, number(side)))
            for value, end, side in zip(values, (lower, upper), (1, -1), strict=True)
        )
        return _total(step, last, -first)

    def _at(self, step: Step, end: Term) -> Term | None:
        """The antiderivative's value at an end, if it is continuous there."""
        if infinite_sign(end):
            return None
        value, there = substitute(self.primitive, {self.t: end}), {self.t: end}
        needed = (substitute(c, there) for c in continuity_conditions(self.primitive, self.t))
        return value if step.is_defined(value) and all(map(step.holds, needed)) else None


@dataclass(frozen=True)
class Telescoping(Valuation):
    """The partial sums up to k start right, and grow by the summand."""

    k: Term
    partial: Term

    def value(self, step: Step, binder: Term) -> Term:
        k, partial = self.k, self.partial
        summand, lower, upper = _renamed(step, binder, ops.SUM, k)
        step.expect(not infinite_sign(lower), "a sum from -inf is not derived")
        step.expect(partial.free <= binder.free | {k})
        # A series is never empty, so its formula need not hold before the first term.
        endless = bool(infinite_sign(upper))
        first = lower if endless else lower - 1
        start = substitute(equal(partial, summand if endless else ZERO), {k: first})
        growth = equal(partial - substitute(partial, {k: k - 1}), summand)
        later = step.domain.assuming(between(first + 1, k, upper, ops.AT_MOST))
        for statement, domain in ((start, step.domain), (growth, later)):
            step.expect(step.is_defined(statement, domain), "the partial sums were not verified")
            step.part(statement, domain)
        if endless:
            return step.value_of(ops.LIMIT(k, partial, upper, number(-1)))
        return substitute(partial, {k: upper})


def range_of(binder: Term) -> Term:
    """That the variable of an integral or sum lies from one limit to the other."""
    variable, _, lower, upper = binder.args
    # A finite sum is never reversed: it is empty, or left out by its condition.
    ways = [(lower, upper), *[(upper, lower)] * (binder.op is ops.INTEGRAL or is_infinite(binder))]
    possible = (way for way in ways if infinite_sign(way[0]) <= 0 <= infinite_sign(way[1]))
    return either(*(between(start, variable, end, ops.AT_MOST) for start, end in possible))


class Proper(Certificate):
    """A finite sum whose terms are defined, or an integral of a bounded function."""

    def check(self, step: Step) -> None:
        step.expect(step.statement.op in EXISTENCE)
        (binder,) = step.statement.args
        variable, body, *_ = binder.args
        step.expect(not is_infinite(binder) and not any(map(may_not_exist, subterms(body))))
        step.expect(variable not in step.domain.statement.free | binder.free)
        step.expect(_has_real_limits(step, binder))
        reached = step.domain.assuming(range_of(binder))
        step.expect(all(step.holds(c, reached) for c in conditions_of(body) if variable in c.free))
        step.expect(binder.op is ops.SUM or _is_bounded(step, body, variable, reached))
        step.say("{} has no pole between its limits.", binder)


def _is_bounded(step: Step, term: Term, x: Term, closed: Domain) -> bool:
    """A pole is no less one for being guarded, or for being jumped over."""
    if term.total or x not in term.free:
        return True
    if term.op is ops.CHOICE:
        guards = (term.args[0], negate(term.args[0]))
        regions = (closed.assuming(_closure(guard, x)) for guard in guards)
        return all(_is_bounded(step, b, x, r) for b, r in zip(term.args[1:], regions, strict=True))
    if not all(
        _is_bounded(step, arg, x, closed)
        for arg in term.args[: 1 if term.op is ops.GIVEN else None]
    ):
        return False
    if term.op.total(term) or term.op is ops.GIVEN or term.op.smooth > Smooth.BRANCHED:
        return True
    if (span := closed.encloser.interval(term)) is not None and span.bounded:
        return True
    needed = (*conditions_of(term), *continuity_conditions(term, x))
    return all(_is_continuous(arg, x) for arg in term.args) and all(
        step.holds(condition, closed) for condition in needed if x in condition.free
    )


def _is_continuous(term: Term, x: Term) -> bool:
    cuts = (part for part in subterms(term) if x in part.free and may_cross_a_cut(part))
    return not has_jumps(term, x) and not any(is_complex(part.args[0]) for part in cuts)


def _closure(guard: Term, x: Term) -> Term:
    """A condition that holds wherever the guard does, and at the limits of those points in x."""
    if x not in guard.free:
        return guard if guard.total else TRUE
    if guard.op in (ops.AND, ops.OR):
        return (both if guard.op is ops.AND else either)(
            *(_closure(part, x) for part in guard.args)
        )
    steady = guard.op in ORDERINGS and guard.total and _is_continuous(guard, x)
    return at_most(*guard.args) if steady else TRUE
