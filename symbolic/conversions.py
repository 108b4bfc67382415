"""Numbers passed between SymPy, FLINT and mpmath with no rounding, whatever their precisions."""

from typing import Any

import mpmath
import sympy
from flint import arb, fmpq


def to_fmpq(rational: sympy.Rational) -> fmpq:
    return fmpq(int(rational.p), int(rational.q))


def to_rational(number: Any) -> sympy.Rational:
    """The value of a FLINT rational or an mpmath number, or the midpoint of a ball."""
    if isinstance(number, arb):
        number = to_mpf(number)
    if hasattr(number, "_mpf_"):
        return sympy.Rational(*map(int, mpmath.libmp.to_rational(number._mpf_)))
    fraction = fmpq(number)
    return sympy.Rational.from_coprime_ints(int(fraction.p), int(fraction.q))


def to_mpf(ball: arb) -> mpmath.mpf:
    """A midpoint with all its bits."""
    mantissa, exponent = ball.mid().man_exp()
    return mpmath.mp.make_mpf(mpmath.libmp.from_man_exp(int(mantissa), int(exponent)))
