"""The Laplace transform of exp(A*t)*B, one path through the blocks of A at a time.

Nothing is divided by a difference of eigenvalues, so the result holds for all parameter values.
"""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from symbolic.algebra.field import Ratio
from symbolic.linear import matrices, polynomials
from symbolic.linear.matrices import Table
from symbolic.linear.polynomials import Polynomial
from symbolic.linear.splitting_field import SplittingField

Factors = tuple[Polynomial, ...]


@dataclass(frozen=True)
class Fraction:
    """A strictly proper fraction whose denominator is a product of monic factors."""

    numerator: Polynomial
    factors: Factors

    @property
    def field(self) -> SplittingField:
        return self.factors[0][0].field

    @property
    def has_linear_factors(self) -> bool:
        return all(len(factor) == 2 for factor in self.factors)

    @property
    def has_numeric_poles(self) -> bool:
        return all(self.field.is_number(c) for factor in self.factors for c in factor)

    def order(self) -> list[list[Any]]:
        """A key to sort by."""
        return [[c.key for c in polynomial] for polynomial in (*self.factors, self.numerator)]

    def in_lowest_terms(self) -> "Fraction":
        numerator, kept = self.numerator, []
        for factor in self.factors:
            quotient, remainder = polynomials.divide(numerator, factor)
            if remainder:
                kept.append(factor)
            else:
                numerator = quotient
        return Fraction(numerator, tuple(kept))

    def newton_terms(self) -> list[tuple[Ratio, tuple[Ratio, ...]]]:
        """Weights w and poles x such that the fraction is the sum of w/((z - x1)*(z - x2)*...)."""
        numerator, poles, terms = self.numerator, [-factor[1] for factor in self.factors], []
        while numerator:
            numerator, remainder = polynomials.divide(numerator, self.factors[len(poles) - 1])
            terms += [(weight, tuple(poles)) for weight in remainder]
            poles.pop()
        return terms


def transform(A: Table, B: Table) -> list[list[list[Fraction]]]:
    """The entries of (z - A)**-1 * B, each as a sum of fractions."""
    columns = range(len(B[0]))
    sums: list[list[dict[Factors, Polynomial]]] = [[{} for _ in columns] for _ in A]
    for block in matrices.blocks(A):
        characteristic, adjugate = matrices.resolvent(matrices.part(A, block, block))
        own = tuple(polynomials.irreducible_factors(characteristic))
        for column in columns:
            inflows = [_inflow(A[k], B[k][column], [row[column] for row in sums]) for k in block]
            for i, state in enumerate(block):
                total = sums[state][column]
                for k, inflow in enumerate(inflows):
                    gain = polynomials.stripped(power[i][k] for power in adjugate)
                    for factors, numerator in inflow.items():
                        _accumulate(total, factors + own, polynomials.multiply(gain, numerator))
                sums[state][column] = _merged(total)
    return [
        [[Fraction(n, factors).in_lowest_terms() for factors, n in entry.items()] for entry in row]
        for row in sums
    ]


def _inflow(
    gains: list[Ratio], source: Ratio, states: list[dict[Factors, Polynomial]]
) -> dict[Factors, Polynomial]:
    total: dict[Factors, Polynomial] = {(): (source,)} if source else {}
    for gain, state in zip(gains, states, strict=True):
        for factors, numerator in state.items() if gain else ():
            _accumulate(total, factors, polynomials.multiply((gain,), numerator))
    return total


def _accumulate(total: dict[Factors, Polynomial], factors: Factors, numerator: Polynomial) -> None:
    factors = tuple(sorted(factors, key=lambda factor: [c.key for c in factor]))
    if combined := polynomials.add(total.pop(factors, ()), numerator):
        total[factors] = combined


def _merged(total: dict[Factors, Polynomial]) -> dict[Factors, Polynomial]:
    """Paths with numeric poles share one denominator, or their number would grow exponentially."""
    numeric = [factors for factors in total if Fraction((), factors).has_numeric_poles]
    if len(numeric) < 2:
        return total
    common: Counter[Polynomial] = Counter()
    for factors in numeric:
        common |= Counter(factors)
    merged = {factors: numerator for factors, numerator in total.items() if factors not in numeric}
    for factors in numeric:
        missing = (common - Counter(factors)).elements()
        numerator = polynomials.product(factors[0][0].field, [total[factors], *missing])
        _accumulate(merged, tuple(common.elements()), numerator)
    return merged
