"""The functions that can be evaluated, and how the others are reduced to them."""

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

#: Evaluated in Arb alone, point by point. The method is called on the last argument.
BALL_METHODS = {
    sympy.loggamma: "lgamma",
    sympy.erfi: "erfi",
    sympy.Ei: "ei",
    sympy.Si: "si",
    sympy.Ci: "ci",
    sympy.Shi: "shi",
    sympy.Chi: "chi",
    sympy.airyai: "airy_ai",
    sympy.airybi: "airy_bi",
    sympy.besselj: "bessel_j",
    sympy.bessely: "bessel_y",
    sympy.besseli: "bessel_i",
    sympy.besselk: "bessel_k",
    sympy.expint: "expint",
    sympy.uppergamma: "gamma_upper",
    sympy.lowergamma: "gamma_lower",
    sympy.polygamma: "polygamma",
}

STRUCTURAL = (
    *(sympy.Add, sympy.Mul, sympy.Pow, sympy.Abs, sympy.sign, sympy.floor, sympy.ceiling),
    *(sympy.Max, sympy.Min, sympy.re, sympy.im, sympy.arg, sympy.conjugate, sympy.atan2),
    *(sympy.Piecewise, sympy.core.relational.Relational, sympy.And, sympy.Or, sympy.Not),
    *(sympy.functions.elementary.piecewise.ExprCondPair, sympy.LambertW, ExpFunction),
)

CONSTANTS = {
    sympy.pi: "pi",
    sympy.E: "const_e",
    sympy.EulerGamma: "const_euler",
    sympy.Catalan: "const_catalan",
    sympy.oo: "pos_inf",
    -sympy.oo: "neg_inf",
    sympy.nan: "nan",
    sympy.zoo: "nan",
}


def _kept(function: Any, *arguments: Any) -> sympy.Expr:
    # Evaluated, a rewrite could turn straight back into what it replaces.
    return function(*arguments, evaluate=False)


def _acot(x: sympy.Expr) -> sympy.Expr:
    return sympy.Piecewise((sympy.pi / 2, sympy.Eq(x, 0)), (_kept(sympy.atan, 1 / x), True))


REWRITES: dict[Any, Callable[..., sympy.Basic]] = {
    sympy.sec: lambda x: 1 / sympy.cos(x),
    sympy.csc: lambda x: 1 / sympy.sin(x),
    sympy.cot: lambda x: sympy.cos(x) / sympy.sin(x),
    sympy.sech: lambda x: 1 / sympy.cosh(x),
    sympy.csch: lambda x: 1 / sympy.sinh(x),
    sympy.coth: lambda x: 1 / _kept(sympy.tanh, x),
    sympy.asec: lambda x: _kept(sympy.acos, 1 / x),
    sympy.acsc: lambda x: _kept(sympy.asin, 1 / x),
    sympy.acot: _acot,
    sympy.asech: lambda x: _kept(sympy.acosh, 1 / x),
    sympy.acsch: lambda x: _kept(sympy.asinh, 1 / x),
    sympy.acoth: lambda x: _kept(sympy.atanh, 1 / x),
    sympy.sinc: lambda x: sympy.Piecewise((1, sympy.Eq(x, 0)), (sympy.sin(x) / x, True)),
    sympy.Heaviside: lambda x, half: sympy.Piecewise((0, x < 0), (1, x > 0), (half, True)),
    sympy.KroneckerDelta: lambda i, j: sympy.Piecewise((1, sympy.Eq(i, j)), (0, True)),
    sympy.factorial: lambda x: _kept(sympy.gamma, x + 1),
    sympy.binomial: lambda n, k: (
        sympy.expand_func(sympy.binomial(n, k))
        if k.is_Integer
        else sympy.gamma(n + 1) / (sympy.gamma(k + 1) * sympy.gamma(n - k + 1))
    ),
    sympy.beta: lambda a, b: sympy.gamma(a) * sympy.gamma(b) / sympy.gamma(a + b),
    sympy.Mod: lambda x, y: x - y * sympy.floor(x / y),
    sympy.frac: lambda x: x - sympy.floor(x),
    sympy.UnevaluatedExpr: lambda x: x,
    sympy.ITE: lambda test, yes, no: (test & yes) | (~test & no),
    sympy.Xor: lambda *tests: sympy.Xor(*tests).to_nnf(),
    sympy.Implies: lambda premise, conclusion: ~premise | conclusion,
    type(sympy.GoldenRatio): lambda: (1 + sympy.sqrt(5)) / 2,
}
