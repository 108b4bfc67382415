"""The functions and constants that Arb encloses, and how the others are reduced to them."""

from collections.abc import Callable
from typing import Any

import sympy
from sympy.codegen import cfunctions

_SAME_NAME = (
    *(sympy.exp, cfunctions.expm1, sympy.log, cfunctions.log1p, sympy.erf, sympy.erfc, sympy.gamma),
    *(sympy.sin, sympy.cos, sympy.tan, sympy.sinh, sympy.cosh, sympy.tanh),
    *(sympy.asin, sympy.acos, sympy.atan, sympy.asinh, sympy.acosh, sympy.atanh),
)

#: Arb's method, which is called on the last argument.
BALL_METHODS = {function: function.__name__ for function in _SAME_NAME} | {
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
