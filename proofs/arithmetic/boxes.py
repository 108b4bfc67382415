"""Enclosures of terms over a box."""

from collections.abc import Mapping
from functools import reduce

from flint import arb

from numeric.intervals import (
    NONNEGATIVE,
    PLUS_INFINITY,
    POSITIVE,
    UNIT,
    WHOLE_LINE,
    Interval,
)
from proofs.arithmetic.points import Evaluator, as_ball
from proofs.terms.logic import COMPARISONS
from proofs.terms.term import Term

Box = Mapping[Term, Interval]

_FROM_ONE = Interval(arb(1), PLUS_INFINITY)
# Where each function is real.
REAL_RANGES = {
    "log": NONNEGATIVE,
    "asin": UNIT,
    "acos": UNIT,
    "atanh": UNIT,
    "acosh": _FROM_ONE,
}
_OF_REAL_ARGUMENTS = frozenset(
    {"exp", "log", "pow", "abs", "sin", "cos", "atan", "asin", "atan2", "floor", "erf"}
)


class NotReal(Exception):
    """The term may be complex somewhere in the box."""


class Encloser:
    """Encloses the values of terms at the points of a box where they are defined.

    With `known_real`, the caller has shown that every subterm is real at the points that matter,
    so an argument that seems to leave a function's real range is cut back to it.
    """

    def __init__(self, box: Box, *, known_real: bool = False) -> None:
        self.known: dict[Term, Interval] = dict(box)
        self.known_real = known_real

    def interval(self, term: Term) -> Interval | None:
        try:
            return self._interval(term)
        except NotReal:
            return None

    def outermost_real(self, term: Term) -> Interval:
        """For a real-valued function of real arguments, whose inner parts may be complex."""
        if term.op not in _OF_REAL_ARGUMENTS:
            return WHOLE_LINE
        arguments = {arg: self.interval(arg) or WHOLE_LINE for arg in term.args}
        return Encloser(arguments, known_real=True).interval(term) or WHOLE_LINE

    def _interval(self, term: Term) -> Interval:
        found = self.known.get(term)
        if found is None:
            found = self.known[term] = self._compute(term)
        return found

    def _compute(self, term: Term) -> Interval:
        if term.op == "num":
            return Interval.around(term.data)
        if not term.free:
            value = as_ball(Evaluator({}).value(term))
            if value.is_finite() and value.imag.is_zero():
                return Interval.around(value.real)
        match term.op:
            case "ite":
                choice = self.truth(term.args[0])
                branches = term.args[1:] if choice is None else [term.args[1 if choice else 2]]
                return reduce(Interval.hull, map(self._interval, branches))
            case "given" | "re" | "conj":
                return self._interval(term.args[0])
            case "add":
                return reduce(Interval.__add__, map(self._interval, term.args))
            case "mul":
                return reduce(Interval.__mul__, map(self._interval, term.args))
            case "pow":
                return self._power(*term.args)
            case "special":
                return self._special(term)
            case "sym" | "I" | "inf" | "im" | "sum" | "integral" | "limit":
                if term.real:
                    return WHOLE_LINE
                raise NotReal
        values = [self._interval(arg) for arg in term.args]
        if term.op in REAL_RANGES:
            values[0] = self._within(values[0], REAL_RANGES[term.op])
        return _function(term.op, *values)

    def _within(self, value: Interval, allowed: Interval) -> Interval:
        if value.lower >= allowed.lower and value.upper <= allowed.upper:
            return value
        inside = value.meet(allowed)
        if not self.known_real:
            raise NotReal
        return inside if inside.lower <= inside.upper else allowed

    def _power(self, base: Term, exponent: Term) -> Interval:
        value = self._interval(base)
        if exponent.op == "num" and exponent.integer:
            return value ** int(exponent.data.p)
        order = self._interval(exponent)
        if exponent.integer and value.lower < 0:
            size = _general_power(abs(value), order)
            return size.hull(-size)
        value = self._within(value, NONNEGATIVE)
        if exponent.op == "num":
            size = arb(abs(exponent.data))
            image = value.rising(lambda x: x if x.is_zero() else x**size, keeps_sign=True)
            return image if exponent.data > 0 else image.reciprocal()
        return _general_power(value, order)

    def _special(self, term: Term) -> Interval:
        values = [self._interval(arg) for arg in term.args]
        if not all(value.bounded for value in values):
            return WHOLE_LINE
        evaluator = Evaluator({})
        evaluator.known = {a: as_ball(v.as_ball()) for a, v in zip(term.args, values, strict=True)}
        return Interval.around(as_ball(evaluator.value(term)).real)

    def truth(self, statement: Term) -> bool | None:
        """True or False if the statement is so throughout the box, and otherwise None."""
        op, args = statement.op, statement.args
        if op in COMPARISONS:
            left, right = self.interval(args[0]), self.interval(args[1])
            if left is None or right is None:
                return None
            signs, wanted = (right - left).signs, {"eq": {0}, "lt": {1}, "le": {0, 1}}[op]
            return True if signs <= wanted else None if signs & wanted else False
        if op in ("and", "or"):
            truths, decisive = [self.truth(arg) for arg in args], op == "or"
            return decisive if decisive in truths else None if None in truths else not decisive
        if op == "not":
            inner = self.truth(args[0])
            return None if inner is None else not inner
        if op == "real":
            return None if self.interval(args[0]) is None else True
        return {"true": True, "false": False}.get(op)


def _general_power(base: Interval, exponent: Interval) -> Interval:
    image = _function("exp", exponent * _function("log", base))
    if base.excludes_zero:
        return image
    at_zero = Interval(arb(0), arb(0 if exponent.excludes_zero else 1))
    return image.hull(at_zero)


def _angles(turns: int | float) -> Interval:
    limit = (arb.pi() * turns).upper()
    return Interval(limit.neg(exact=True), limit)


def _wave(x: Interval, function: str, peak: float) -> Interval:
    """Sine or cosine, whose maxima are at `peak` half turns plus whole turns."""
    if not x.bounded:
        return UNIT
    image = Interval.around(getattr(x.lower, function)())
    image = image.hull(Interval.around(getattr(x.upper, function)()))
    for extreme, phase in ((1, peak), (-1, peak + 1)):
        first, last = ((end / arb.pi() - phase) / 2 for end in (x.lower, x.upper))
        if not first.lower().ceil() > last.upper():
            image = image.hull(Interval.around(extreme))
    return image.meet(UNIT)


def _function(op: str, x: Interval, y: Interval = WHOLE_LINE) -> Interval:
    match op:
        case "exp":
            return x.rising(arb.exp, POSITIVE)
        case "log":
            return x.rising(arb.log)
        case "sinh" | "asinh" | "atanh":
            return x.rising(getattr(arb, op), keeps_sign=True)
        case "tanh" | "erf":
            return x.rising(getattr(arb, op), UNIT, keeps_sign=True)
        case "atan" | "asin":
            return x.rising(getattr(arb, op), _angles(0.5), keeps_sign=True)
        case "acos":
            return -x.rising(lambda end: -end.acos(), -abs(_angles(1)))
        case "acosh":
            return x.rising(arb.acosh, NONNEGATIVE)
        case "cosh":
            return abs(x).rising(arb.cosh, _FROM_ONE)
        case "sin" | "cos":
            return _wave(x, op, 0.5 if op == "sin" else 0)
        case "tan":
            continuous = _wave(x, "cos", 0).excludes_zero
            return x.rising(arb.tan) if continuous else WHOLE_LINE
        case "abs":
            return abs(x)
        case "sign":
            return Interval(arb(min(x.signs, default=0)), arb(max(x.signs, default=0)), x.nonzero)
        case "floor":
            return x.rising(arb.floor)
        case "max":
            return Interval(max(x.lower, y.lower), max(x.upper, y.upper))
        case "min":
            return Interval(min(x.lower, y.lower), min(x.upper, y.upper))
        case "gamma":
            image = Interval.around(x.as_ball().gamma()) if x.bounded else WHOLE_LINE
            return image.meet(POSITIVE) if x.lower >= 0 else image
        case "atan2":
            return _angle(x, y)
    raise NotReal


def _angle(y: Interval, x: Interval) -> Interval:
    if x.signs == {1}:
        return _function("atan", y * x.reciprocal())
    image = _angles(0.5 if x.lower >= 0 else 1)
    if y.signs == {-1}:
        return image.meet(-POSITIVE)
    return image.meet(NONNEGATIVE) if y.lower >= 0 else image
