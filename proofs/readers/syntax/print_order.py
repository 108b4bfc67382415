"""The order in which a control theorist writes terms and factors."""

from collections import defaultdict

import sympy

_VARIABLES, _TIMES = ("s", "z"), ("t", "k")


def variable_of(total: sympy.Expr) -> sympy.Symbol | None:
    """The transform variable in which it is a polynomial."""
    named = (x for x in sympy.ordered(total.free_symbols) if x.name in _VARIABLES)
    return next((x for x in named if total.is_polynomial(x)), None)


def ordered_terms(total: sympy.Expr) -> list[sympy.Expr]:
    """By falling powers of s or z, a series by rising ones, and otherwise a positive term first."""
    terms = total.as_ordered_terms()
    divisors = [getattr(term.as_coeff_Mul()[0], "q", 1) for term in terms]
    if total.has(sympy.I):
        return sorted(terms, key=lambda term: term.has(sympy.I))
    if x := variable_of(total):
        terms = sorted(terms, key=lambda term: -sympy.degree(term, x))
        return terms[::-1] if _is_series(terms, x) else terms
    for x in sympy.ordered(total.free_symbols) if max(divisors) > 1 else ():
        if total.is_polynomial(x) and _is_series(
            falling := sorted(terms, key=lambda term: -sympy.degree(term, x)),
            x,
        ):
            return falling[::-1]
    steady = [term for term in terms if term.is_Rational and term > 0 and _has_time(total)]
    first = next((t for t in (*steady, *terms) if not t.could_extract_minus_sign()), terms[0])
    return [first, *(term for term in terms if term is not first)]


def _has_time(total: sympy.Expr) -> bool:
    return any(x.name == "t" for x in total.free_symbols) or total.has(sympy.exp)


def _is_series(falling: list[sympy.Expr], x: sympy.Symbol) -> bool:
    """Whether the higher powers have the larger denominators."""
    highest, lowest = (getattr(falling[k].as_coeff_Mul()[0], "q", 1) for k in (0, -1))
    return bool(highest > lowest and sympy.degree(falling[0], x) > 1)


def ordered_factors(product: sympy.Expr) -> list[sympy.Expr]:
    """Parameters, then time, decay, sums and waves. Like roots of positive factors are joined."""
    factors, roots = [], defaultdict(list)
    for factor in product.as_ordered_factors():
        base, power = factor.as_base_exp()
        if (
            power.is_Rational
            and abs(power.p) == 1 < power.q
            and base.is_positive
            and not base.is_number
        ):
            roots[power.q].append(factor)
        else:
            factors.append(factor)
    for index, found in roots.items():
        sign = -1 if all(root.exp < 0 for root in found) else 1
        inside = sympy.Mul(*(root.base ** (sign * root.exp.p) for root in found))
        factors.append(sympy.Pow(inside, sympy.Rational(sign, index), evaluate=False))
    return sorted(factors, key=_rank)


def _rank(factor: sympy.Expr) -> int:
    base, power = factor.as_base_exp()
    if factor.is_number:
        return 0
    if not power.is_number:
        return 6
    if base.is_Symbol:
        late = base.name in _VARIABLES + _TIMES
        return 5 if late else 1 if base.name in ("zeta", "xi") else 2
    if base.is_Add or base.is_Mul:
        moving = any(x.name in _VARIABLES + _TIMES for x in base.free_symbols)
        return 7 if moving or base.has(sympy.exp) else 3 if power.is_Integer else 4
    return 9 if isinstance(base, sympy.Heaviside) else 8
