"""Quotients of FLINT polynomials.

SymPy's fraction fields take their gcds in Python, which dominates elimination with parameters.
"""

from collections.abc import Iterable
from functools import reduce
from typing import Any

from flint import fmpq


class RationalFunction:
    """A quotient in lowest terms that is not constant: constants are plain `fmpq` numbers."""

    __slots__ = ("denominator", "numerator")

    def __init__(self, numerator: Any, denominator: Any) -> None:
        self.numerator = numerator
        self.denominator = denominator

    def __add__(self, other: Any) -> Any:
        if not isinstance(other, RationalFunction):
            return RationalFunction(self.numerator + self.denominator * other, self.denominator)
        shared = self.denominator.gcd(other.denominator)
        mine, theirs = self.denominator / shared, other.denominator / shared
        numerator = self.numerator * theirs + other.numerator * mine
        common = numerator.gcd(shared)
        return _quotient(numerator / common, mine * (other.denominator / common))

    def __mul__(self, other: Any) -> Any:
        if not isinstance(other, RationalFunction):
            return _quotient(self.numerator * other, self.denominator)
        first = self.numerator.gcd(other.denominator)
        second = other.numerator.gcd(self.denominator)
        return _quotient(
            (self.numerator / first) * (other.numerator / second),
            (self.denominator / second) * (other.denominator / first),
        )

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Any:
        return RationalFunction(-self.numerator, self.denominator)

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __truediv__(self, other: Any) -> Any:
        return self * (fmpq(1) / other)

    def __rtruediv__(self, other: Any) -> Any:
        return _quotient(self.denominator * other, self.numerator)

    def __pow__(self, exponent: int) -> Any:
        size = abs(exponent)
        power = _quotient(self.numerator**size, self.denominator**size)
        return power if exponent >= 0 else fmpq(1) / power


def common_denominator(entries: Iterable[Any]) -> Any:
    """The least common multiple of the denominators, of which there must be one."""
    below = [entry.denominator for entry in entries if isinstance(entry, RationalFunction)]
    multiple = reduce(lambda first, second: first * (second / first.gcd(second)), below)
    return _quotient(multiple, multiple**0)


def common_factor(entries: Iterable[Any]) -> Any:
    """The greatest common divisor of the numerators, not all of which may be zero."""
    nonzero = [entry for entry in entries if entry]
    if not all(isinstance(entry, RationalFunction) for entry in nonzero):
        return fmpq(1)
    divisor = reduce(lambda first, second: first.gcd(second), (x.numerator for x in nonzero))
    return _quotient(divisor, divisor**0)


def _quotient(numerator: Any, denominator: Any) -> Any:
    """The quotient of coprime polynomials, with a monic denominator."""
    if numerator.is_zero():
        return fmpq(0)
    scale = denominator.leading_coefficient()
    if numerator.is_constant() and denominator.is_constant():
        return numerator.leading_coefficient() / scale
    return RationalFunction(numerator / scale, denominator / scale)
