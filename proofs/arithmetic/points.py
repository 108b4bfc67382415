"""Terms at a point, in exact rationals where possible and in Arb balls otherwise."""

from collections.abc import Mapping
from math import prod
from typing import Any, TypeAlias

from flint import acb, arb, ctx, fmpq

from numeric.rationals import exact_value
from proofs.terms.logic import COMPARISONS
from proofs.terms.term import BINDERS, Term, contains, fits_exactly, integer_power

Point = Mapping[Term, Term]
Value: TypeAlias = fmpq | acb

PRECISIONS = (128, 512, 4096)
# A difference that is this many bits below its sides counts as a tie: 50 digits and a margin.
TIE_BITS = 180
_MAX_SUMMANDS, _MAX_NESTED = 5_000, 40

MEROMORPHIC = frozenset({"exp", "sin", "cos", "tan", "sinh", "cosh", "tanh", "gamma", "erf"})
BRANCHED = frozenset({"log", "asin", "acos", "atan", "asinh", "acosh", "atanh"})


def unknown() -> acb:
    return acb(arb.nan(), arb.nan())


def as_ball(value: Value) -> acb:
    return value if isinstance(value, acb) else acb(arb(value))


def _tidy(value: acb) -> Value:
    if value.is_exact() and value.is_finite() and value.imag.is_zero():
        exponent = value.real.man_exp()[1]
        if abs(exponent) < 4096:
            return exact_value(value.real)
    return value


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
        if term.op == "num":
            return term.data
        found = self.known.get(term)
        if found is None:
            found = self._compute(term)
            found = self.known[term] = _tidy(found) if isinstance(found, acb) else found
        return found

    def _compute(self, term: Term) -> Value:
        match term.op:
            case "sym":
                return self.value(self.point[term])
            case "ite":
                choice = self.truth(term.args[0])
                return unknown() if choice is None else self.value(term.args[1 if choice else 2])
            case "given":
                return self.value(term.args[0]) if self.truth(term.args[1]) else unknown()
            case "sum":
                return self._sum(*term.args)
            case "integral":
                from proofs.arithmetic.quadrature import integral_value

                return integral_value(self, term)
            case "special":
                return self._special(term)
            case "limit" | "inf":
                return unknown()
            case "ball":
                return acb(arb(term.data[1]).union(arb(term.data[2])))
            case "sin" | "cos" | "exp" if (exact := self._at_a_turn(term)) is not None:
                return exact
        values = [self.value(arg) for arg in term.args]
        if any(isinstance(value, acb) and not value.is_finite() for value in values):
            return unknown()
        return self.operate(term.op, values)

    def _at_a_turn(self, term: Term) -> Value | None:
        """At multiples of pi/2 a ball would straddle zero, and with it a branch cut."""
        if isinstance(self.value(term.args[0]), fmpq):
            return None
        multiple = self._monomial(term.args[0])
        if multiple is None or multiple[1] != 1 or multiple[2] % 2 != (term.op == "exp"):
            return None
        turns = as_ball(multiple[0] * (-1) ** (multiple[2] // 2))
        return getattr(turns, "exp_pi_i" if term.op == "exp" else f"{term.op}_pi")()

    def _monomial(self, term: Term) -> tuple[fmpq, int, int] | None:
        """(c, j, k), if the value is evidently c * pi^j * I^k."""
        if term.op in ("pi", "I"):
            return fmpq(1), int(term.op == "pi"), int(term.op == "I")
        if isinstance(value := self.value(term), fmpq):
            return value, 0, 0
        if term.op == "sym" and term in self.point and term not in self.overridden:
            return self._monomial(self.point[term])
        if term.op not in ("add", "mul"):
            return None
        parts = [part for arg in term.args if (part := self._monomial(arg)) is not None]
        if len(parts) < len(term.args):
            return None
        if term.op == "mul":
            return prod(p[0] for p in parts), sum(p[1] for p in parts), sum(p[2] for p in parts)
        shapes = {part[1:] for part in parts if part[0] != 0}
        return (sum(part[0] for part in parts), *shapes.pop()) if len(shapes) == 1 else None

    def operate(self, op: str, values: list[Value]) -> Value:
        match op:
            case "pi":
                return acb.pi()
            case "I":
                return acb(0, 1)
            case "add":
                return sum(values[1:], values[0])
            case "mul":
                product = values[0]
                for factor in values[1:]:
                    product = product * factor
                return product
            case "pow":
                return _power(*values)
        if op in MEROMORPHIC or op in BRANCHED:
            return getattr(as_ball(values[0]), op)()
        return _piecewise_function(op, values)

    def inside(self, variable: Term, value: Value, inner: "Evaluator") -> "Evaluator":
        inner.known = {s: v for s, v in self.known.items() if s.op == "sym"} | {variable: value}
        inner.overridden = self.overridden | {variable}
        return inner

    def _sum(self, variable: Term, body: Term, lower: Term, upper: Term) -> Value:
        first, last = self.value(lower), self.value(upper)
        if not all(isinstance(end, fmpq) and end.q == 1 for end in (first, last)):
            return unknown()
        if not -1 <= last - first < (_MAX_NESTED if contains(body, *BINDERS) else _MAX_SUMMANDS):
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
            case "not":
                inner = self.truth(args[0])
                return None if inner is None else not inner
            case "and":
                return _all(map(self.truth, args))
            case "or":
                none = _all(None if t is None else not t for t in map(self.truth, args))
                return None if none is None else not none
            case "ite":
                choice = self.truth(args[0])
                return None if choice is None else self.truth(args[1 if choice else 2])
            case "given":
                return self.truth(args[0]) if self.truth(args[1]) else None
            case "real":
                return self.is_real(self.value(args[0]))
        return op == "true"

    def _compare(self, op: str, left: Value, right: Value) -> bool | None:
        if not all(isinstance(side, fmpq) or side.is_finite() for side in (left, right)):
            return None
        sign = self.sign(left, right)
        if op == "eq":
            gap = self._real_sign(as_ball(left - right).imag, left, right)
            return _all(None if part is None else part == 0 for part in (sign, gap))
        ordered = None if sign is None else sign < 0 or (sign == 0 and op == "le")
        return _all((ordered, self.is_real(left), self.is_real(right)))


def _all(truths: Any) -> bool | None:
    result: bool | None = True
    for item in truths:
        if item is False:
            return False
        if item is None:
            result = None
    return result


def _power(base: Value, exponent: Value) -> Value:
    if isinstance(base, fmpq) and base == 0:
        if isinstance(exponent, fmpq) and exponent == 0:
            return fmpq(1)
        return fmpq(0) if as_ball(exponent).real > 0 else unknown()
    if not isinstance(exponent, fmpq):
        return as_ball(base) ** exponent
    if isinstance(base, fmpq) and fits_exactly(base, exponent * 8):
        if exponent.q == 1:
            return integer_power(base, int(exponent.p))
        if base > 0 and exponent.q < 100:
            root = fmpq(base.p.root(int(exponent.q)), base.q.root(int(exponent.q)))
            if root ** int(exponent.q) == base:
                return integer_power(root, int(exponent.p))
    if exponent.q <= 2:
        return (as_ball(base) if exponent.q == 1 else as_ball(base).sqrt()) ** acb(exponent.p)
    return as_ball(base) ** as_ball(exponent)


def _piecewise_function(op: str, values: list[Value]) -> Value:
    if all(isinstance(value, fmpq) for value in values) and op != "atan2":
        x = values[0]
        exact = {"abs": abs(x), "re": x, "conj": x, "im": 0, "sign": (x > 0) - (x < 0)}
        return fmpq((exact | {"floor": x.floor(), "max": max(values), "min": min(values)})[op])
    z, last = as_ball(values[0]), as_ball(values[-1])
    match op:
        case "abs":
            return acb(abs(z))
        case "re" | "im":
            return acb(z.real if op == "re" else z.imag)
        case "conj":
            return z.conjugate()
        case "sign":
            return acb(z.real.sgn()) if z.imag.is_zero() else z / abs(z)
    if not (z.imag.is_zero() and last.imag.is_zero()):
        return unknown()
    if op == "floor":
        return acb(z.real.floor())
    if op == "atan2":
        return (
            unknown() if z.contains(0) and last.contains(0) else acb(arb.atan2(z.real, last.real))
        )
    if z.real > last.real or z.real < last.real:
        return values[0] if (z.real > last.real) == (op == "max") else values[1]
    return acb(getattr(z.real, op)(last.real))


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
