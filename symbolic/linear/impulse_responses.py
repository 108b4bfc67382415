"""The impulse responses from which the special functions are made."""

from dataclasses import dataclass
from typing import Any

from symbolic.linear import polynomials
from symbolic.linear.splitting_field import SplittingField
from symbolic.linear.transforms import Fraction


@dataclass(frozen=True)
class Signal:
    """The function s -> weights . exp(F*s)[:, 0], where F has ones below its diagonal.

    In a chain, `entries` is the diagonal of F, and state k has the transform
    1/((z - entries[0])*...*(z - entries[k])). Otherwise F is the companion matrix of
    p(z) = z**n + entries[0]*z**(n-1) + ..., and state k has the transform z**(n-1-k)/p(z).
    The numbers may be of any kind: expressions, balls or arrays.
    """

    is_chain: bool
    entries: tuple[Any, ...]
    weights: tuple[Any, ...]

    def matrix(self) -> list[list[Any]]:
        size = len(self.entries)
        rows: list[list[Any]] = [[int(i == j + 1) for j in range(size)] for i in range(size)]
        for k, entry in enumerate(self.entries):
            rows[k if self.is_chain else 0][k] = entry if self.is_chain else -entry
        return rows

    def trimmed(self) -> "Signal":
        """The same function, without the states that only pad it."""
        size = len(self.entries)
        # Only == is used: a ball that holds zero is neither equal nor unequal to it.
        while (
            size > 1
            and self.weights[size - 1] == 0
            and (self.is_chain or self.entries[size - 1] == 0)
        ):
            size -= 1
        return Signal(self.is_chain, self.entries[:size], self.weights[:size])

    def fractions(self, field: SplittingField) -> list[Fraction]:
        """The Laplace transform of a signal of SymPy expressions."""
        entries = [field.element(entry) for entry in self.entries]
        weights = [field.element(weight) for weight in self.weights]
        if self.is_chain:
            lags = tuple((field.one, -entry) for entry in entries)
            return [Fraction((w,), lags[: k + 1]) for k, w in enumerate(weights) if w]
        if not any(weights):
            return []
        factors = tuple(polynomials.irreducible_factors((field.one, *entries)))
        return [Fraction(polynomials.stripped(weights), factors).in_lowest_terms()]
