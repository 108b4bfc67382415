"""The SymPy functions and constants that can be evaluated, and how others reduce to them."""

from collections.abc import Callable
from functools import cache
from typing import Any

import sympy
from sympy.codegen import cfunctions

_SAME_NAME = (
    *(sympy.exp, cfunctions.expm1, sympy.log, cfunctions.log1p, sympy.gamma),
    *(sympy.erf, sympy.erfc, sympy.erfi, sympy.polygamma, sympy.expint),
    *(sympy.sign, sympy.floor, sympy.re, sympy.im, sympy.arg, sympy.atan2),
    *(sympy.sin, sympy.cos, sympy.tan, sympy.sinh, sympy.cosh, sympy.tanh),
    *(sympy.asin, sympy.acos, sympy.atan, sympy.asinh, sympy.acosh, sympy.atanh),
)

#: The names of `symbolic.ball_functions`, which are mostly Arb's own.
NAMES = {function: function.__name__ for function in _SAME_NAME} | {
    sympy.Abs: "abs",
    sympy.conjugate: "conj",
    sympy.Max: "max",
    sympy.Min: "min",
    sympy.LambertW: "lambertw",
    sympy.loggamma: "lgamma",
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
    sympy.uppergamma: "gamma_upper",
    sympy.lowergamma: "gamma_lower",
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


def _but_at_zero(x: sympy.Expr, at_zero: Any, elsewhere: sympy.Expr) -> sympy.Expr:
    return sympy.Piecewise((at_zero, sympy.Eq(x, 0)), (elsewhere, True))


REWRITES: dict[Any, Callable[..., sympy.Basic]] = {
    sympy.sec: lambda x: 1 / sympy.cos(x),
    sympy.csc: lambda x: 1 / sympy.sin(x),
    sympy.cot: lambda x: sympy.cos(x) / sympy.sin(x),
    sympy.sech: lambda x: 1 / sympy.cosh(x),
    sympy.csch: lambda x: 1 / sympy.sinh(x),
    sympy.coth: lambda x: 1 / _kept(sympy.tanh, x),
    sympy.asec: lambda x: _kept(sympy.acos, 1 / x),
    sympy.acsc: lambda x: _kept(sympy.asin, 1 / x),
    sympy.acot: lambda x: _but_at_zero(x, sympy.pi / 2, _kept(sympy.atan, 1 / x)),
    sympy.asech: lambda x: _kept(sympy.acosh, 1 / x),
    sympy.acsch: lambda x: _kept(sympy.asinh, 1 / x),
    # acosh(0) is I*pi/2, and leaves a real formula without an I.
    sympy.acoth: lambda x: _but_at_zero(x, _kept(sympy.acosh, x), _kept(sympy.atanh, 1 / x)),
    sympy.sinc: lambda x: _but_at_zero(x, 1, sympy.sin(x) / x),
    sympy.Heaviside: lambda x, half: sympy.Piecewise((0, x < 0), (1, x > 0), (half, True)),
    sympy.KroneckerDelta: lambda i, j: sympy.Piecewise((1, sympy.Eq(i, j)), (0, True)),
    sympy.factorial: lambda x: _kept(sympy.gamma, x + 1),
    sympy.binomial: lambda n, k: (
        sympy.expand_func(sympy.binomial(n, k))
        if k.is_Integer
        else sympy.gamma(n + 1) / (sympy.gamma(k + 1) * sympy.gamma(n - k + 1))
    ),
    sympy.beta: lambda a, b: sympy.gamma(a) * sympy.gamma(b) / sympy.gamma(a + b),
    sympy.ceiling: lambda x: -_kept(sympy.floor, -x),
    sympy.Mod: lambda x, y: x - y * sympy.floor(x / y),
    sympy.frac: lambda x: x - sympy.floor(x),
    sympy.UnevaluatedExpr: lambda x: x,
    sympy.ITE: lambda test, yes, no: (test & yes) | (~test & no),
    sympy.Xor: lambda *tests: sympy.Xor(*tests).to_nnf(),
    sympy.Implies: lambda premise, conclusion: ~premise | conclusion,
    type(sympy.GoldenRatio): lambda: (1 + sympy.sqrt(5)) / 2,
}


def rewritten(expression: sympy.Basic, rules: Any = REWRITES) -> Any:
    """With the rules applied throughout."""

    @cache
    def visit(node: sympy.Basic) -> sympy.Basic:
        if type(node) in rules:
            return visit(rules[type(node)](*node.args))
        arguments = tuple(map(visit, node.args))
        return node if arguments == node.args else visit(node.func(*arguments))

    return visit(expression)
