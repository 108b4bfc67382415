"""Terms at a point, in exact rationals where possible and in Arb balls otherwise."""

from collections.abc import Iterable, Mapping
from functools import lru_cache, reduce
from math import prod
from operator import add, mul
from typing import Any

from flint import acb, arb, ctx, fmpq

from numeric.operators import VALUES, Value, as_ball, unknown
from numeric.rationals import exact_value
from proofs.kernel import operators as ops
from proofs.kernel.logic import COMPARISONS, ORDERINGS
from proofs.kernel.obligations import EXISTENCE
from proofs.kernel.term import (
    IMAGINARY,
    PI,
    Operator,
    Smooth,
    Term,
    contains,
    symbols_of,
)

Point = Mapping[Term, Term]

PRECISIONS = (128, 512, 4096)
# A difference that is this many bits below its sides counts as a tie: 50 digits and a margin.
TIE_BITS = 180
_MAX_SUMMANDS, _MAX_NESTED = 5_000, 40
_QUADRATURE_BITS = 220


def _tidy(value: acb) -> Value:
    if value.is_exact() and value.is_finite() and value.imag.is_zero():
        exponent = value.real.man_exp()[1]
        if abs(exponent) < 4096:
            return exact_value(value.real)
    return value


def _is_finite(value: Value) -> bool:
    return isinstance(value, fmpq) or value.is_finite()


class Evaluator:
    """Values and truth at one point, at the current working precision.

    A value that is undefined or unknown is a ball of infinite width, and a truth that the balls
    do not settle is None. With `lenient`, a difference too small to see counts as zero: such an
    answer is evidence, and never a verdict.
    """

    def __init__(self, point: Point, *, lenient: bool = False) -> None:
        self.point, self.lenient = point, lenient
        self.known: dict[Term, Value] = {}
        self.overridden: set[Term] = set()

    def value(self, term: Term) -> Value:
        if term.op is ops.NUMBER:
            return term.data
        found = self.known.get(term)
        if found is None:
            found = self._compute(term)
            found = self.known[term] = _tidy(found) if isinstance(found, acb) else found
        return found

    def _compute(self, term: Term) -> Value:
        op, args = term.op, term.args
        if op is ops.ADD or op is ops.MUL:
            values = [self.value(arg) for arg in args]
            if not all(map(_is_finite, values)):
                return unknown()
            return reduce(add if op is ops.ADD else mul, values)
        if op is ops.SYMBOL:
            return self.value(self.point[term])
        if op in (ops.SIN, ops.COS, ops.EXP) and (exact := self._at_a_turn(term)) is not None:
            return exact
        if op.name in VALUES:
            return VALUES[op.name].at(*map(self.value, args))
        match op:
            case ops.CHOICE:
                choice = self.truth(args[0])
                return unknown() if choice is None else self.value(args[1 if choice else 2])
            case ops.GIVEN:
                return self.value(args[0]) if self.truth(args[1]) else unknown()
            case ops.SUM:
                return self._sum(*args)
            case ops.INTEGRAL:
                point = tuple((s, self.point.get(s)) for s in symbols_of(term))
                plain = self.overridden.isdisjoint(term.free)
                return _integral_at(term, point) if plain else _integral(self, *args)
            case ops.SPECIAL:
                return self._special(term)
            case ops.COMPUTED:
                values = [self.value(arg) for arg in args]
                return term.data.at(values) if all(map(_is_finite, values)) else unknown()
            case ops.BALL:
                return acb(arb(term.data[1]).union(arb(term.data[2])))
        return acb.pi() if term is PI else acb(0, 1) if term is IMAGINARY else unknown()

    def _at_a_turn(self, term: Term) -> Value | None:
        """At multiples of pi/2 a ball would straddle zero, and with it a branch cut."""
        if isinstance(self.value(term.args[0]), fmpq):
            return None
        multiple = self._monomial(term.args[0])
        if multiple is None or multiple[1] != 1 or multiple[2] % 2 != (term.op is ops.EXP):
            return None
        turns = as_ball(multiple[0] * (-1) ** (multiple[2] // 2))
        return getattr(turns, "exp_pi_i" if term.op is ops.EXP else f"{term.op}_pi")()

    def _monomial(self, term: Term) -> tuple[fmpq, int, int] | None:
        """(c, j, k), if the value is evidently c * pi^j * I^k."""
        if term in (PI, IMAGINARY):
            return fmpq(1), int(term is PI), int(term is IMAGINARY)
        if isinstance(value := self.value(term), fmpq):
            return value, 0, 0
        if term in self.point and term not in self.overridden:
            return self._monomial(self.point[term])
        if term.op not in (ops.ADD, ops.MUL):
            return None
        parts = [part for arg in term.args if (part := self._monomial(arg)) is not None]
        if len(parts) < len(term.args):
            return None
        if term.op is ops.MUL:
            return prod(p[0] for p in parts), sum(p[1] for p in parts), sum(p[2] for p in parts)
        shapes = {part[1:] for part in parts if part[0] != 0}
        return (sum(part[0] for part in parts), *shapes.pop()) if len(shapes) == 1 else None

    def inside(self, variable: Term, value: Value, inner: "Evaluator") -> "Evaluator":
        inner.known = {s: v for s, v in self.known.items() if s.op is ops.SYMBOL} | {
            variable: value
        }
        inner.overridden = self.overridden | {variable}
        return inner

    def _sum(self, variable: Term, body: Term, lower: Term, upper: Term) -> Value:
        first, last = self.value(lower), self.value(upper)
        if not all(isinstance(end, fmpq) and end.q == 1 for end in (first, last)):
            return unknown()
        if (
            not -1
            <= last - first
            < (_MAX_NESTED if contains(body, *ops.BINDERS) else _MAX_SUMMANDS)
        ):
            return unknown()
        total: Value = fmpq(0)
        for index in range(int(first.p), int(last.p) + 1):
            inner = type(self)(self.point, lenient=self.lenient)
            total = total + self.inside(variable, fmpq(index), inner).value(body)
        return total

    def _special(self, term: Term) -> Value:
        values = [as_ball(self.value(arg)) for arg in term.args]
        # The cost of a matrix exponential grows with the logarithm of the norm.
        if not all(abs(value) < 2**80 for value in values):
            return unknown()
        real = all(value.imag.is_zero() for value in values)
        return acb(term.data.ball(*(value.real if real else value for value in values)))

    def sign(self, left: Value, right: Value) -> int | None:
        """The sign of the real part of `left - right`, if it is known."""
        difference = left - right
        if isinstance(difference, fmpq):
            return (difference > 0) - (difference < 0)
        return self._real_sign(difference.real, left, right)

    def _real_sign(self, part: arb, *sides: Value) -> int | None:
        if not part.is_finite():
            return None
        if part > 0 or part < 0 or part.is_zero():
            return (part > 0) - (part < 0)
        if not self.lenient:
            return None
        scale = max(as_ball(side).abs_lower() for side in sides)
        floor = arb(2) ** (-ctx.prec // 2) if scale == 0 else 0
        return 0 if part.rad() <= (scale + floor) * arb(2) ** -TIE_BITS else None

    def is_real(self, value: Value) -> bool | None:
        sign = 0 if isinstance(value, fmpq) else self._real_sign(value.imag, value)
        return None if sign is None else sign == 0

    def truth(self, statement: Term) -> bool | None:
        op, args = statement.op, statement.args
        if op in COMPARISONS:
            return self._compare(op, self.value(args[0]), self.value(args[1]))
        match op:
            case ops.NOT:
                return _denied(self.truth(args[0]))
            case ops.AND:
                return _all(map(self.truth, args))
            case ops.OR:
                return _denied(_all(_denied(self.truth(arg)) for arg in args))
            case ops.CHOICE:
                choice = self.truth(args[0])
                return None if choice is None else self.truth(args[1 if choice else 2])
            case ops.GIVEN:
                return self.truth(args[0]) if self.truth(args[1]) else None
            case ops.REAL:
                return self.is_real(self.value(args[0]))
            case ops.TRUTH:
                return statement.data
        return True if op in EXISTENCE and _is_finite(self.value(args[0])) else None

    def _compare(self, op: Operator, left: Value, right: Value) -> bool | None:
        if not (_is_finite(left) and _is_finite(right)):
            return None
        sign = self.sign(left, right)
        if op is ops.EQUAL:
            gap = self._real_sign(as_ball(left - right).imag, left, right)
            return _all(None if part is None else part == 0 for part in (sign, gap))
        ordered = None if sign is None else sign < 0 or (sign == 0 and op is ops.AT_MOST)
        return _all((ordered, self.is_real(left), self.is_real(right)))


def _denied(truth: bool | None) -> bool | None:
    return None if truth is None else not truth


def _all(truths: Iterable[bool | None]) -> bool | None:
    result: bool | None = True
    for item in truths:
        if item is False:
            return False
        if item is None:
            result = None
    return result


@lru_cache(maxsize=1_024)
def _integral_at(integral: Term, point: Any) -> Value:
    with ctx.workprec(_QUADRATURE_BITS):
        return _integral(Evaluator(dict(point)), *integral.args)


def _integral(outer: Evaluator, variable: Term, body: Term, lower: Term, upper: Term) -> Value:
    """A rigorous enclosure, by Arb's adaptive quadrature."""

    def integrand(z: acb, analytic: bool) -> acb:
        inner = _Integrand(outer.point)
        inner.analytic, inner.variable = analytic, variable
        return as_ball(outer.inside(variable, z, inner).value(body))

    start, end = as_ball(outer.value(lower)), as_ball(outer.value(upper))
    if not all(z.is_finite() and z.imag.is_zero() for z in (start, end)):
        return unknown()
    # A rough pass finds out cheaply whether the integrand is singular, or too wild.
    with ctx.workprec(40):
        result = acb.integral(integrand, start, end, eval_limit=400, depth_limit=30)
    if result.is_finite() and result.rad() < 1e-6 * (1 + abs(result.mid())):
        with ctx.workprec(_QUADRATURE_BITS):
            result = acb.integral(integrand, start, end, eval_limit=5_000)
    return acb(result.real) if body.real and result.is_finite() else result


class _Integrand(Evaluator):
    """Arb's quadrature needs an infinite ball wherever the integrand may not be holomorphic."""

    analytic = False
    variable: Term | None = None

    def _compute(self, term: Term) -> Value:
        op, args = term.op, term.args
        whole_power = op is ops.POWER and args[1].integer and self.variable not in args[1].free
        entire = op.smooth <= Smooth.MEROMORPHIC or (op is ops.COMPUTED and term.data.entire)
        if self.variable not in term.free or entire or whole_power:
            return super()._compute(term)
        if op is ops.CHOICE:
            return self._piece(*args)
        if op.name not in VALUES:
            return unknown()
        balls, real = [as_ball(self.value(arg)) for arg in args], all(arg.real for arg in args)
        return VALUES[op.name].holomorphic(*balls, analytic=self.analytic, real=real)

    def _piece(self, condition: Term, then: Term, otherwise: Term) -> Value:
        if condition.op not in ORDERINGS or not all(side.real for side in condition.args):
            return unknown()
        sign = self.sign(*(as_ball(self.value(side)) for side in condition.args))
        if sign:
            return self.value(then if sign < 0 else otherwise)
        first, second = as_ball(self.value(then)), as_ball(self.value(otherwise))
        return unknown() if self.analytic else first.union(second)


def truth_at(
    statement: Term, point: Point, precisions: tuple[int, ...] = PRECISIONS
) -> bool | None:
    """The truth of a statement, raising the precision until the balls decide."""
    for bits in precisions:
        with ctx.workprec(bits):
            answer = Evaluator(point).truth(statement)
        if answer is not None:
            return answer
    return None


def apparent_truth_at(statement: Term, point: Point, bits: int = 512) -> bool | None:
    """The truth of a statement if sides that agree to 50 digits are equal. Not rigorous."""
    with ctx.workprec(bits):
        return Evaluator(point, lenient=True).truth(statement)


def ball_at(term: Term, point: Point, bits: int = 128) -> acb:
    with ctx.workprec(bits):
        return as_ball(Evaluator(point).value(term))
