"""The caller's numbers as exact numbers or balls."""

from fractions import Fraction
from typing import Any

import mpmath
import numpy as np
import sympy
from flint import acb, arb, fmpq, fmpz

from numeric.evaluation.formula import Formula
from symbolic.ball_functions import narrowed
from symbolic.balls import Balls
from symbolic.conversions import to_fmpq
from symbolic.errors import InputError
from symbolic.inputs import as_exact


def exact_input(value: Any, name: Any) -> Any:
    """A rational, a ball, or a SymPy number whose ball depends on the precision.

    A float means its shortest decimal, and an mpmath number its binary value.
    """
    if isinstance(value, np.ndarray) and not value.ndim:
        value = value[()]
    if isinstance(value, arb | acb):
        return narrowed(value)
    if isinstance(value, fmpq | fmpz):
        return fmpq(value)
    if isinstance(value, mpmath.mpc):
        return narrowed(acb(value)) if mpmath.isfinite(value) else as_exact(sympy.nan, str(name))
    if isinstance(value, mpmath.mpf) and mpmath.isfinite(value):
        return arb(value)
    if isinstance(value, str):
        try:
            value = Fraction(value)
        except (ValueError, ZeroDivisionError):
            raise InputError(f"{name} must be a number, not {value!r}") from None
    exact = as_exact(value, str(name))
    if exact.is_Rational:
        return to_fmpq(exact)
    if exact.free_symbols:
        raise InputError(f"{name} must be a number, not {value}")
    return Formula([], exact).outputs[0]


def at_precision(value: Any) -> Any:
    """What `exact_input` returned, at Arb's current precision."""
    return Balls({})(value) if isinstance(value, sympy.Basic) else value
