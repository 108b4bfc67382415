"""A rational function of the transform variable, with its denominator in factors."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import sympy

from symbolic.algebra.field import Ratio
from symbolic.errors import InputError, NoClosedForm
from symbolic.linear import polynomials
from symbolic.linear.polynomials import Polynomial
from symbolic.linear.splitting_field import SplittingField
from symbolic.linear.transforms import Fraction


@dataclass(frozen=True)
class Rational:
    """In lowest terms, and not always proper. Making it monic divided by `leading`."""

    field: SplittingField
    fraction: Fraction
    leading: tuple[sympy.Expr, ...]

    @staticmethod
    def of(expression: sympy.Expr, s: sympy.Symbol) -> "Rational":
        if not expression.is_rational_function(s):
            raise NoClosedForm(f"{expression} is not a rational function of {s}")
        above, below = expression.as_numer_denom()
        powers = [
            part.as_base_exp() if part.has(s) else (part, 1) for part in sympy.Mul.make_args(below)
        ]
        # Each factor may need two square roots, and a cosine among its coefficients a sine.
        room = 2 * sum(_degree(base, s) for base, _ in powers) + len(below.atoms(sympy.cos))
        field = SplittingField([above, below, s], radicals=room)
        numerator, factors, leading = _coefficients(field, above, s), [], []
        for base, count in powers:
            if not (polynomial := _coefficients(field, base, s)):
                raise InputError(f"the denominator of {expression} is zero")
            scale = polynomial[0].inverse()
            leading.append(field.expression(polynomial[0]))
            numerator = tuple(c * scale ** int(count) for c in numerator)
            factors += polynomials.irreducible_factors(tuple(c * scale for c in polynomial)) * count
        return Rational(
            field, Fraction(numerator, tuple(factors)).in_lowest_terms(), tuple(leading)
        )

    @property
    def denominator(self) -> Polynomial:
        return polynomials.product(self.field, self.fraction.factors)

    def written(self, polynomial: Polynomial, s: sympy.Expr) -> sympy.Expr:
        terms = (self.field.expression(c) * s**k for k, c in enumerate(reversed(polynomial)))
        return sympy.Add(*terms)


def _degree(polynomial: sympy.Expr, s: sympy.Symbol) -> int:
    """An upper bound, for which nothing is expanded."""
    if polynomial.is_Pow and polynomial.has(s):
        return int(polynomial.exp) * _degree(polynomial.base, s)
    degrees = [_degree(part, s) for part in polynomial.args] or [int(polynomial == s)]
    return sum(degrees) if polynomial.is_Mul else max(degrees)


def _coefficients(field: SplittingField, polynomial: sympy.Expr, s: sympy.Symbol) -> Polynomial:
    whole, index = field.element(polynomial), field.meanings.index(s)
    rest, found = whole.above, []
    while not rest.is_zero():
        rest, lowest = divmod(rest, field.ring.gen(index))
        found.append(field.zero if field.is_zero(lowest) else field.lowest(lowest, whole.below))
    return polynomials.stripped(reversed(found))


def value_at(polynomial: Polynomial, point: Ratio) -> Ratio:
    return polynomials.taylor(polynomial, point, 1)[0]


def with_powers(expression: Any) -> tuple[Any, dict[sympy.Symbol, sympy.Expr]]:
    """With exp(x) and exp(2*x) as powers of one new symbol, and what the new symbols stand for."""
    multiples = defaultdict(list)
    for power in sympy.ordered(expression.atoms(sympy.exp)):
        for term in sympy.Add.make_args(power.exp):
            count, unit = term.as_coeff_Mul(rational=True)
            multiples[unit].append(count)
    bases, meanings = {}, {}
    for unit, counts in multiples.items():
        step = abs(sympy.gcd_list(counts)) * sympy.sign(counts[0])
        base = sympy.Dummy(positive=True) if unit.is_real else sympy.Dummy(zero=False)
        bases[unit], meanings[base] = (base, step), sympy.exp(step * unit)

    def product(power: sympy.Expr) -> sympy.Expr:
        terms = (term.as_coeff_Mul(rational=True) for term in sympy.Add.make_args(power.exp))
        return sympy.Mul(*(bases[unit][0] ** (count / bases[unit][1]) for count, unit in terms))

    products = {power: product(power) for power in expression.atoms(sympy.exp)}
    return expression.xreplace(products), meanings
