"""The functions that have float64 code, and the nodes that need no table."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy
from sympy.codegen import cfunctions

from symbolic.linear import ExpFunction


def _scipy(name: str) -> Callable[[Any], Any]:
    def call(x: Any) -> Any:
        from scipy import special

        # SciPy has no extended precision: nan hands such a point on to Arb.
        return getattr(special, name)(x) if np.asarray(x).dtype == np.float64 else x * np.nan

    return call


@dataclass(frozen=True)
class Smooth:
    """A function of one argument. `name` is its name in `math` and in Arb.

    `slope(x, y)` bounds |f'(x)| given y = f(x), and `units` its own error in roundings.
    """

    name: str
    array: Callable[[Any], Any]
    slope: Callable[[Any, Any], Any]
    units: int = 4
    has_cut: bool = False


def _unit_slope(x: Any, y: Any) -> Any:
    return 1 + abs(y) if np.iscomplexobj(y) else 1


def _bell(x: Any, y: Any) -> Any:
    return 2 * np.exp(-x * x)


SMOOTH = {
    sympy.exp: Smooth("exp", np.exp, lambda x, y: abs(y)),
    cfunctions.expm1: Smooth("expm1", np.expm1, lambda x, y: abs(y + 1)),
    sympy.log: Smooth("log", np.log, lambda x, y: 1 / abs(x)),
    cfunctions.log1p: Smooth("log1p", np.log1p, lambda x, y: 1 / abs(1 + x), 4, True),
    sympy.sin: Smooth("sin", np.sin, _unit_slope),
    sympy.cos: Smooth("cos", np.cos, _unit_slope),
    sympy.tan: Smooth("tan", np.tan, lambda x, y: 1 + abs(y * y), 8),
    sympy.sinh: Smooth("sinh", np.sinh, lambda x, y: 1 + abs(y), 8),
    sympy.cosh: Smooth("cosh", np.cosh, lambda x, y: 1 + abs(y), 8),
    sympy.tanh: Smooth("tanh", np.tanh, lambda x, y: abs(1 - y * y), 8),
    sympy.asin: Smooth("asin", np.arcsin, lambda x, y: abs(1 - x * x) ** -0.5, 8, True),
    sympy.acos: Smooth("acos", np.arccos, lambda x, y: abs(1 - x * x) ** -0.5, 8, True),
    sympy.atan: Smooth("atan", np.arctan, lambda x, y: 1 / (1 + x * x), 8, True),
    sympy.asinh: Smooth("asinh", np.arcsinh, lambda x, y: (1 + x * x) ** -0.5, 8, True),
    sympy.acosh: Smooth("acosh", np.arccosh, lambda x, y: abs(x * x - 1) ** -0.5, 8, True),
    sympy.atanh: Smooth("atanh", np.arctanh, lambda x, y: 1 / abs(1 - x * x), 8, True),
    sympy.erf: Smooth("erf", _scipy("erf"), _bell, 16),
    sympy.erfc: Smooth("erfc", _scipy("erfc"), _bell, 1500),
    sympy.gamma: Smooth("gamma", _scipy("gamma"), lambda x, y: abs(y * _scipy("digamma")(x)), 1500),
}

STRUCTURAL = (
    *(sympy.Add, sympy.Mul, sympy.Pow, sympy.Abs, sympy.sign, sympy.floor, sympy.ceiling),
    *(sympy.Max, sympy.Min, sympy.re, sympy.im, sympy.arg, sympy.conjugate, sympy.atan2),
    *(sympy.Piecewise, sympy.core.relational.Relational, sympy.And, sympy.Or, sympy.Not),
    *(sympy.functions.elementary.piecewise.ExprCondPair, sympy.LambertW, ExpFunction),
)
