"""Where the minors of a matrix vanish together, as equations in its symbols."""

from functools import reduce
from typing import Any

import sympy

from symbolic.algebra.signs import relation, where_zero
from symbolic.linear.splitting_field import SplittingField

# A Gröbner basis only tidies the answer, and on larger systems it can run for hours.
_TIDY_VARIABLES, _TIDY_DEGREE, _TIDY_COUNT = 4, 6, 12


def common_zeros(
    field: SplittingField, polynomials: list[Any], poles: list[Any]
) -> tuple[sympy.Basic, ...]:
    """Cases, each some equations, whose union is where all the polynomials vanish."""
    common = reduce(lambda p, q: p.gcd(q), polynomials)
    systems = [[field.expanded(f)] for f, _ in common.factor()[1] if f not in poles]
    rest = list(dict.fromkeys(field.expanded(p / common) for p in polynomials))
    if not any(equation.is_Rational for equation in rest):
        systems += _components(rest)
    cases: dict[frozenset[sympy.Basic], None] = {}
    for system in systems:
        cases[frozenset(sympy.And.make_args(sympy.And(*map(_solved, system))))] = None
    minimal = (sympy.And(*case) for case in cases if not any(other < case for other in cases))
    return tuple(sorted((case for case in minimal if case is not sympy.false), key=str))


def _components(system: list[sympy.Expr]) -> list[list[sympy.Expr]]:
    symbols = sorted(set().union(*(e.free_symbols for e in system)), key=sympy.default_sort_key)
    polynomials: list[Any] = [
        equation.as_poly(*symbols) if symbols else None for equation in system
    ]
    if not all(p is not None and (p.domain.is_ZZ or p.domain.is_QQ) for p in polynomials):
        return [system]
    degree = max(p.total_degree() for p in polynomials)
    is_simple = degree == 1 or all(p.is_monomial for p in polynomials)
    is_small = len(symbols) <= _TIDY_VARIABLES and degree <= _TIDY_DEGREE
    if not (is_simple or (is_small and len(system) <= _TIDY_COUNT)):
        return [system]
    basis = list(sympy.groebner(system, *symbols, order="grevlex").exprs)
    if basis == [1]:
        return []
    for equation in basis:
        factors = sympy.factor_list(equation)[1]
        if len(factors) > 1 or factors[0][1] > 1:
            return [case for factor, _ in factors for case in _components([*basis, factor])]
    return [basis]


def _solved(expression: sympy.Expr) -> sympy.Basic:
    """expression = 0, with a symbol alone on the left where that needs no division."""
    if not (equation := where_zero(expression)).is_Relational:
        return equation
    symbols = sorted(expression.free_symbols, key=sympy.default_sort_key)
    for symbol in symbols:
        polynomial = expression.as_poly(symbol)
        if polynomial is None or not polynomial.LC().is_Rational:
            continue
        if polynomial.degree() == 1:
            return relation(symbol, "==", -polynomial.TC() / polynomial.LC())
        exact = polynomial.domain.is_ZZ or polynomial.domain.is_QQ
        if exact and symbol.is_real and polynomial.count_roots() == 0:
            return sympy.false
    return equation
