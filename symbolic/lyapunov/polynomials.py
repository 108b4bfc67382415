"""Expressions as quotients of FLINT polynomials, whose variables are symbols and function values.

Each of sin(x), exp(x), sqrt(2) and x**p counts as a variable of its own, so an identity between
the polynomials is one between the expressions. The converse can fail, and nothing relies on it.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import flint
import sympy

from symbolic.conversions import to_fmpq, to_rational

Polynomial = Any


class Ring:
    """The polynomials in everything that `expressions` are built from."""

    def __init__(self, expressions: Iterable[sympy.Expr]) -> None:
        found = {variable for expression in expressions for variable in _variables(expression)}
        self.variables: list[sympy.Expr] = sorted(found, key=sympy.default_sort_key)
        self.context = flint.fmpq_mpoly_ctx.get(("v", len(found)), "degrevlex")
        self._polynomial_of = dict(zip(self.variables, self.context.gens(), strict=True))

    def fraction(self, expression: sympy.Expr) -> tuple[Polynomial, Polynomial]:
        """The numerator and the denominator, in lowest terms."""
        one = self.context.constant(1)
        if expression.is_Rational:
            return one * to_fmpq(expression), one
        top, bottom = one, one
        if expression.is_Add:
            top = one * 0
            for above, below in map(self.fraction, expression.args):
                common = bottom.gcd(below)
                top = top * (below / common) + above * (bottom / common)
                bottom *= below / common
        else:
            for base, power in _powers(expression):
                is_variable = base in self._polynomial_of
                pair = (self._polynomial_of[base], one) if is_variable else self.fraction(base)
                above, below = pair if power > 0 else reversed(pair)
                top, bottom = top * above ** abs(power), bottom * below ** abs(power)
        common = top.gcd(bottom) * bottom.leading_coefficient()
        return top / common, bottom / common

    def monomial(self, powers: Sequence[int]) -> sympy.Expr:
        pairs = zip(self.variables, powers, strict=True)
        return merge_powers(sympy.Mul(*(base ** int(power) for base, power in pairs if power)))

    def expression(self, polynomial: Polynomial) -> sympy.Expr:
        return sympy.Add(
            *(to_rational(c) * self.monomial(powers) for powers, c in polynomial.terms())
        )

    def factored(self, top: Polynomial, bottom: Polynomial = None) -> sympy.Expr:
        parts = []
        for polynomial, sign in [(top, 1)] if bottom is None else [(top, 1), (bottom, -1)]:
            content, factors = polynomial.factor()
            parts.append(to_rational(content) ** sign)
            parts += [self.expression(factor) ** (sign * int(power)) for factor, power in factors]
        return sympy.Mul(*parts)


def merge_powers(product: sympy.Expr) -> sympy.Expr:
    """x**(2*p + 2)/x as x**(2*p + 1), which has no pole."""
    exponents: dict[sympy.Expr, sympy.Expr] = {}
    for factor in sympy.Mul.make_args(product):
        base, exponent = factor.args if factor.is_Pow else (factor, sympy.S.One)
        exponents[base] = exponents.get(base, 0) + exponent
    return sympy.Mul(*(base**exponent for base, exponent in exponents.items()))


def _powers(expression: sympy.Expr) -> Iterator[tuple[sympy.Expr, int]]:
    """Bases and whole exponents whose product is `expression`."""
    for factor in sympy.Mul.make_args(expression):
        base, exponent = factor.as_base_exp()
        terms = sympy.Add.make_args(exponent)
        if factor.is_Rational or exponent == 1:
            yield factor, 1
        elif base.is_nonnegative or exponent.is_Rational or all(t.is_integer for t in terms):
            for term in terms:
                coefficient, rest = term.as_coeff_Mul(rational=True)
                yield base ** (rest / coefficient.q), coefficient.p
        else:
            yield factor, 1


def _variables(expression: sympy.Expr) -> Iterator[sympy.Expr]:
    if expression.is_Add:
        for term in expression.args:
            yield from _variables(term)
    elif not expression.is_Rational:
        for base, _ in _powers(expression):
            if base == expression:
                yield base
            else:
                yield from _variables(base)


def lowest_terms(expression: sympy.Expr) -> sympy.Expr:
    """An expanded numerator over a factored denominator, with trigonometric terms cancelled."""
    forms = {expression, sympy.expand_trig(expression)}
    quotients = []
    for form in sorted(forms, key=lambda form: form != expression):
        angles = {wave.args[0] for wave in form.atoms(sympy.sin, sympy.cos)}
        circles = [sympy.sin(a) ** 2 + sympy.cos(a) ** 2 - 1 for a in sympy.ordered(angles)]
        ring = Ring([form, *circles])
        top, bottom = ring.fraction(form)
        for circle in circles:
            top = min(top, top % ring.fraction(circle)[0], key=len)
        quotients.append((len(top), ring.expression(top) / ring.factored(bottom)))
    return min(quotients, key=lambda pair: pair[0])[1]


def distinct_factors(expression: sympy.Expr) -> list[sympy.Expr]:
    """The irreducible factors of the numerator, each once."""
    ring = Ring([expression])
    return [ring.expression(factor) for factor, _ in ring.fraction(expression)[0].factor()[1]]


def remainder(expression: sympy.Expr, divisors: Sequence[sympy.Expr]) -> sympy.Expr:
    """The numerator, less multiples of `divisors`: it has the same zeros where they all vanish."""
    ring = Ring([expression, *divisors])
    rest, previous = ring.fraction(expression)[0], None
    polynomials = [top for top, _ in map(ring.fraction, divisors) if not top.is_zero()]
    while previous is None or rest != previous:
        previous = rest
        for polynomial in polynomials:
            rest %= polynomial
    for polynomial in polynomials:
        # Division looks at the leading term alone; another multiple may cancel more.
        own = rest.to_dict()
        ratios = Counter(own[powers] / c for powers, c in polynomial.terms() if powers in own)
        for ratio, _ in ratios.most_common(1):
            rest = min(rest, rest - ratio * polynomial, key=len)
    return ring.expression(rest)


def row_reduced(expressions: Sequence[sympy.Expr]) -> list[sympy.Expr]:
    """Numerators with the same common zeros, the simplest first, by Gaussian elimination."""
    if all(expression.is_Pow or expression.is_Symbol for expression in expressions):
        return list(expressions)
    ring = Ring(expressions)
    rows = [ring.fraction(expression)[0].to_dict() for expression in expressions]
    monomials = sorted(set().union(*rows), key=lambda powers: (sum(powers), powers), reverse=True)
    reduced, rank = flint.fmpq_mat([[row.get(m, 0) for m in monomials] for row in rows]).rref()
    terms = (dict(zip(monomials, row, strict=True)) for row in reduced.tolist()[:rank])
    return [ring.expression(ring.context.from_dict(row)) for row in terms][::-1]
