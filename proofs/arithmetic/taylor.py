"""Taylor coefficients in one real variable. Finite ones show that the term is analytic there."""

from collections.abc import Iterator
from contextlib import contextmanager

from flint import arb, arb_series, ctx

from proofs.arithmetic.points import Evaluator, as_ball
from proofs.terms.rewriting import DEFINITIONS
from proofs.terms.term import Term

_DIRECT = frozenset({"exp", "log", "sin", "cos", "tan", "asin", "acos", "atan", "erf", "gamma"})
_THROUGH_EXP = frozenset({"sinh", "cosh", "tanh", "asinh", "acosh", "atanh"})


class _NotAnalytic(Exception):
    pass


@contextmanager
def _series_length(length: int) -> Iterator[None]:
    saved, ctx.cap = ctx.cap, length
    try:
        yield
    finally:
        ctx.cap = saved


def coefficients(term: Term, variable: Term, around: arb, count: int) -> list[arb] | None:
    """Balls that hold the first coefficients at every point of `around`, or None."""
    with _series_length(count):
        try:
            series = _Expander(variable, around, count).series(term)
        except (_NotAnalytic, ValueError, ZeroDivisionError):
            return None
    return [*series.coeffs(), *[arb(0)] * count][:count]


def _leading(series: arb_series) -> arb:
    return next(iter(series.coeffs()), arb(0))


class _Expander:
    def __init__(self, variable: Term, around: arb, count: int) -> None:
        self.count = count
        self.known = {variable: arb_series([around, 1], prec=count)}
        self.constants = Evaluator({})

    def series(self, term: Term) -> arb_series:
        if term not in self.known:
            series = self._compute(term)
            if series.prec < self.count or not all(c.is_finite() for c in series.coeffs()):
                raise _NotAnalytic
            self.known[term] = series
        return self.known[term]

    def _compute(self, term: Term) -> arb_series:
        if not term.free:
            value = as_ball(self.constants.value(term))
            if not value.imag.is_zero():
                raise _NotAnalytic
            return arb_series([value.real], prec=self.count)
        if term.op in _THROUGH_EXP:
            return self.series(DEFINITIONS[term.op](*term.args))
        if term.op not in (*_DIRECT, "add", "mul", "pow", "abs", "given"):
            raise _NotAnalytic
        first = self.series(term.args[0])
        if term.op in ("add", "mul"):
            for arg in term.args[1:]:
                first = first + self.series(arg) if term.op == "add" else first * self.series(arg)
            return first
        if term.op == "pow":
            return self._power(first, term.args[1])
        value = _leading(first)
        if (term.op == "log" and not value > 0) or (
            term.op in ("asin", "acos") and not abs(value) < 1
        ):
            raise _NotAnalytic
        if term.op == "abs":
            if value.contains(0):
                raise _NotAnalytic
            return first if value > 0 else -first
        return first if term.op == "given" else getattr(first, term.op)()

    def _power(self, base: arb_series, exponent: Term) -> arb_series:
        if exponent.op == "num" and exponent.integer:
            if exponent.data < 0 and _leading(base).contains(0):
                raise _NotAnalytic
            factor, result = (
                base.inv() if exponent.data < 0 else base,
                arb_series([1], prec=self.count),
            )
            for bit in f"{abs(int(exponent.data.p)):b}":
                result = result * result * factor if bit == "1" else result * result
            return result
        if not _leading(base) > 0:
            raise _NotAnalytic
        return (base.log() * self.series(exponent)).exp()
