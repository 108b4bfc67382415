"""Derivatives of a Hamiltonian, tidied, and whether it is smooth enough to have them."""

from collections.abc import Iterable

import sympy
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.piecewise import ExprCondPair
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from symbolic.algebra.signs import Bounds, is_always, real_twins
from symbolic.algebra.zeros import vanishes

_ANALYTIC = (TrigonometricFunction, HyperbolicFunction, sympy.exp, sympy.log, sympy.atan, sympy.erf)
_ENTIRE = (sympy.exp, sympy.sin, sympy.cos, sympy.sinh, sympy.cosh, sympy.tanh, sympy.atan)


def derivative(expr: sympy.Expr, variable: sympy.Symbol) -> sympy.Expr:
    """The derivative along the real line, so that abs gives sign."""
    twins = real_twins(expr) if expr.has(sympy.Abs, sympy.sign) else {}
    slope = expr.xreplace(twins).diff(twins.get(variable, variable))
    return slope.xreplace({twin: symbol for symbol, twin in twins.items()})


def tidy(expr: sympy.Expr) -> sympy.Expr:
    """An equal expression with like terms cancelled and common factors taken out."""
    expanded = sympy.expand_mul(sympy.expand_multinomial(expr))
    if any(power.exp.is_negative for power in expanded.atoms(sympy.Pow)):
        expanded = sympy.factor(expanded)
    return sympy.S.Zero if vanishes(expanded) else sympy.factor_terms(expanded)


def finite_ends(bounds: Iterable[sympy.Expr]) -> list[sympy.Expr]:
    """Those of the bounds that are not infinite."""
    return [end for end in bounds if not end.is_infinite]


def is_analytic(expr: sympy.Expr, variables: Iterable[sympy.Symbol]) -> bool:
    """True if no kink or jump, such as abs or piecewise, involves the variables."""
    variables = tuple(variables)
    for part in sympy.preorder_traversal(expr):
        if part.is_Atom or part.is_Add or part.is_Mul or not part.has(*variables):
            continue
        if part.is_Pow:
            # sqrt(x**2) is a kink, but a root of a bare variable only ends the domain.
            fine = part.exp.is_integer or part.base.is_Symbol or is_always(part.base, ">")
        else:
            fine = isinstance(part, _ANALYTIC)
        if not fine:
            return False
    return True


def is_smooth_between(expr: sympy.Expr, variable: sympy.Symbol, bounds: Bounds) -> bool:
    """True if there is shown to be no pole, kink or jump between the bounds of `variable`."""
    for part in sympy.preorder_traversal(expr):
        if part.is_Atom or part.is_Add or part.is_Mul or not part.has(variable):
            continue
        if isinstance(part, _ENTIRE) or (part.is_Pow and part.exp.is_Integer and part.exp > 0):
            continue
        if isinstance(part, sympy.Piecewise | ExprCondPair):
            # A condition on the variable is itself visited, and refused.
            continue
        if not (part.is_Pow or isinstance(part, sympy.log)):
            return False
        sign = "!=" if part.is_Pow and part.exp.is_integer else ">"
        if not is_always(part.args[0], sign, bounds, inside=[variable]):
            return False
    return True
