"""Exact questions about real expressions. None means that the answer is not known."""

from collections.abc import Container, Iterable, Mapping
from itertools import product
from typing import Any

import sympy
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.piecewise import ExprCondPair
from sympy.functions.elementary.trigonometric import TrigonometricFunction

Bounds = Mapping[sympy.Symbol, tuple[sympy.Expr, sympy.Expr]]

_ANALYTIC = (TrigonometricFunction, HyperbolicFunction, sympy.exp, sympy.log, sympy.atan, sympy.erf)
_ENTIRE = (sympy.exp, sympy.sin, sympy.cos, sympy.sinh, sympy.cosh, sympy.tanh, sympy.atan)


def real_twins(expr: sympy.Basic) -> dict[sympy.Symbol, sympy.Symbol]:
    """A real stand-in for each symbol that SymPy would otherwise take to be complex."""
    return {s: sympy.Dummy(s.name, real=True) for s in expr.free_symbols if not s.is_real}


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


def vanishes(expr: sympy.Expr) -> bool:
    """True if the expression is shown to be zero wherever it is defined."""
    if expr.has(TrigonometricFunction, HyperbolicFunction):
        expr = expr.rewrite([TrigonometricFunction, HyperbolicFunction], sympy.exp)
    return bool(sympy.expand(sympy.numer(sympy.together(expr))) == 0)


def is_somewhere_nonzero(expr: sympy.Expr) -> bool:
    """True if the expression is shown not to vanish identically."""
    symbols = sorted(expr.free_symbols, key=str)
    for shift in range(3):
        point = {s: _allowed_value(s, 3 * k + shift) for k, s in enumerate(symbols)}
        value = expr.xreplace(point)
        if value.is_finite and value.is_zero is False:
            return True
    return False


def _allowed_value(symbol: sympy.Symbol, index: int) -> sympy.Expr:
    size = index + 2 if symbol.is_integer else sympy.Rational(index + 2, index + 5)
    return sympy.S(-size if symbol.is_nonpositive else size)


def is_always(
    fact: str, expr: sympy.Expr, bounds: Bounds | None = None, *, inside: Container[Any] = ()
) -> bool:
    """True if `fact`, such as "positive", is shown for all the values that `bounds` allow.

    The symbols listed in `inside` stay strictly between their bounds.
    """
    cases = {
        symbol: _cover(*pair, closed=symbol not in inside)
        for symbol, pair in (bounds or {}).items()
        if expr.has(symbol)
    }
    for values in product(*cases.values()):
        case = expr.xreplace(dict(zip(cases, values, strict=True)))
        case = case.xreplace(real_twins(case))
        if not any(getattr(form(case), f"is_{fact}") for form in (sympy.S, sympy.factor, tidy)):
            return False
    return True


def _cover(low: sympy.Expr, high: sympy.Expr, *, closed: bool) -> list[sympy.Expr]:
    """Expressions that sweep an interval, in a form that SymPy's assumptions can reason about."""
    weight = sympy.Dummy(positive=True)
    ends = finite_ends((low, high))
    if len(ends) == 2:
        interior = (low + high * weight) / (1 + weight)
    elif ends:
        interior = low + weight if ends[0] == low else high - weight
    else:
        interior = sympy.Dummy(real=True)
    return [interior, *ends] if closed else [interior]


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
            fine = part.exp.is_integer or part.base.is_Symbol or is_always("positive", part.base)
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
        fact = "nonzero" if part.is_Pow and part.exp.is_integer else "positive"
        if not is_always(fact, part.args[0], bounds, inside=[variable]):
            return False
    return True
