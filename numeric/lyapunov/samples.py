"""A floating-point look for a point where a function is negative, to be confirmed exactly."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
import sympy

from numeric.evaluation.numpy_code import numpy_routine
from symbolic.errors import InputError

_SIZES = ("0", "1", "2", "1/2", "3", "3/2", "1/4", "3/4", "5", "1/10", "9/10", "10", "1/100", "100")
_VALUES = [sign * sympy.Rational(size) for size in _SIZES for sign in (1, -1)][1:]
_POINTS = 4000
_NOISE = 1e-12


def negative_point(
    function: sympy.Expr, states: Sequence[sympy.Symbol], region: sympy.Basic
) -> dict[sympy.Symbol, sympy.Rational] | None:
    """The simplest of some short rational points in `region` where `function` looks negative.

    >>> x, y = sympy.symbols("x y")
    >>> negative_point(x**2 - x * y, [x, y], x > 0)
    {x: 1, y: 2}
    """
    choices = _choices(len(states))
    try:
        evaluate = numpy_routine(states, [function, region])
        with np.errstate(all="ignore"):
            values, inside = evaluate(*np.array(_VALUES, float)[choices.T])
            found = np.flatnonzero(inside & np.isfinite(values) & (values < -_NOISE))
    except (ArithmeticError, InputError, TypeError):
        return None  # NumPy lacks one of the functions.
    if not found.size:
        return None
    return {state: _VALUES[k] for state, k in zip(states, choices[found[0]], strict=True)}


@cache
def _choices(count: int) -> Any:
    """Rows of positions in `_VALUES`, the simplest first."""
    random = np.random.default_rng(0)
    rows = random.integers(
        random.integers(2, len(_VALUES) + 1, (_POINTS, 1)), size=(_POINTS, count)
    )
    rows = np.unique(rows, axis=0)
    return rows[np.argsort(rows.sum(axis=1), kind="stable")]
