"""Expressions rearranged as polynomials in their symbols and function values."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import compress
from typing import Any

import flint
import sympy

from symbolic.algebra.field import FunctionField, Polynomial
from symbolic.algebra.signs import holds


class FormalField(FunctionField):
    """A field for rearranging, in which exp(2*x) is exp(x)**2, and x**(2*p + 1) is x*(x**p)**2.

    It takes divisors as they come: whoever uses a result answers for where it is defined.
    """

    def _powers(self, factor: sympy.Expr) -> Iterator[tuple[sympy.Expr, int]]:
        base, exponent = factor.as_base_exp()
        terms = sympy.Add.make_args(exponent)
        if exponent.is_Rational or all(term.is_integer for term in terms) or holds(base, ">="):
            for term in terms:
                coefficient, rest = term.as_coeff_Mul(rational=True)
                yield base ** (rest / coefficient.q), coefficient.p
        else:
            yield factor, 1

    def _admit_divisor(self, divisor: sympy.Expr) -> None:
        pass

    def monomial(self, powers: Sequence[int], coefficient: Any = 1) -> sympy.Expr:
        product = super().monomial(powers, coefficient)
        return (
            merge_powers(product)
            if any(v.is_Pow for v in compress(self.meanings, powers))
            else product
        )

    def fraction(self, expression: sympy.Expr) -> tuple[Polynomial, Polynomial]:
        """The numerator and the monic denominator, in lowest terms."""
        ratio = self.element(expression)
        bottom = ratio.denominator
        return ratio.above / bottom.leading_coefficient(), bottom / bottom.leading_coefficient()


def merge_powers(product: sympy.Expr) -> sympy.Expr:
    """x**(2*p + 2)/x as x**(2*p + 1), which has no pole."""
    exponents: dict[sympy.Expr, sympy.Expr] = {}
    for factor in sympy.Mul.make_args(product):
        base, exponent = factor.args if factor.is_Pow else (factor, sympy.S.One)
        exponents[base] = exponents.get(base, 0) + exponent
    return sympy.Mul(*(base**exponent for base, exponent in exponents.items()))


def lowest_terms(expression: sympy.Expr) -> sympy.Expr:
    """An expanded numerator over a factored denominator, with trigonometric terms cancelled."""
    forms = {
        expression,
        sympy.expand_trig(expression) if expression.atoms(sympy.Function) else expression,
    }
    quotients = []
    for form in sorted(forms, key=lambda form: form != expression):
        angles = {wave.args[0] for wave in form.atoms(sympy.sin, sympy.cos)}
        circles = [sympy.sin(a) ** 2 + sympy.cos(a) ** 2 - 1 for a in sympy.ordered(angles)]
        field = FormalField([form, *circles])
        top, bottom = field.fraction(form)
        for circle in circles:
            top = min(top, top % field.fraction(circle)[0], key=len)
        quotients.append((len(top), field.expanded(top) / field.factored(bottom)))
    return min(quotients, key=lambda pair: pair[0])[1]


def distinct_factors(expression: sympy.Expr) -> list[sympy.Expr]:
    """The irreducible factors of the numerator, each once."""
    field = FormalField([expression])
    return [field.expanded(factor) for factor, _ in field.fraction(expression)[0].factor()[1]]


def remainder(expression: sympy.Expr, divisors: Sequence[sympy.Expr]) -> sympy.Expr:
    """The numerator, less multiples of `divisors`: it has the same zeros where they all vanish."""
    field = FormalField([expression, *divisors])
    rest, previous = field.fraction(expression)[0], None
    polynomials = [top for top, _ in map(field.fraction, divisors) if not top.is_zero()]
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
    return field.expanded(rest)


def row_reduced(expressions: Sequence[sympy.Expr]) -> list[sympy.Expr]:
    """Numerators with the same common zeros, the simplest first, by Gaussian elimination."""
    if all(expression.is_Pow or expression.is_Symbol for expression in expressions):
        return list(expressions)
    field = FormalField(expressions)
    rows = [field.fraction(expression)[0].to_dict() for expression in expressions]
    monomials = sorted(set().union(*rows), key=lambda powers: (sum(powers), powers), reverse=True)
    reduced, rank = flint.fmpq_mat([[row.get(m, 0) for m in monomials] for row in rows]).rref()
    terms = (dict(zip(monomials, row, strict=True)) for row in reduced.tolist()[:rank])
    return [field.expanded(field.ring.from_dict(row)) for row in terms][::-1]
