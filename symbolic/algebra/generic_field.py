"""The field that some matrices' entries generate, and what was assumed nonzero in it.

Matrices are NumPy arrays of ratios and plain `fmpq` numbers: exact, and well behaved when they have
no rows or no columns, as the blocks of a pencil often do.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
import sympy

from symbolic.algebra.field import FunctionField, Polynomial, Ratio, is_surd
from symbolic.algebra.signs import unless_nonzero
from symbolic.conversions import to_fmpq, to_rational

Array = Any


class GenericField(FunctionField):
    """A field for general values of the symbols. Its `conditions` leave the special ones out.

    `orders` lie between 0 and 2, which settles some conditions.
    """

    def __init__(self, *matrices: Any, orders: Iterable[sympy.Expr] = ()) -> None:
        self._orders = set(orders)
        entries = {entry for matrix in matrices for entry in matrix if not entry.is_Rational}
        super().__init__(entries | self._orders)
        if all(v is sympy.I or (is_surd(v) and sympy.isprime(v.base)) for v in self.meanings):
            self.squares = {i: self.ring.constant(int(v**2)) for i, v in enumerate(self.meanings)}
        self._nonzero: dict[str, Polynomial] = {}
        for entry in entries:
            self.element(entry)
        self._poles = dict(self._nonzero)

    def _admit_divisor(self, divisor: sympy.Expr) -> None:
        super()._admit_divisor(divisor)
        self.assume_nonzero(self.element(divisor))

    def entry(self, value: sympy.Expr) -> Any:
        return to_fmpq(value) if value.is_Rational else self.element(value)

    def array(self, matrix: sympy.Matrix) -> Array:
        return np.array([self.entry(value) for value in matrix], object).reshape(matrix.shape)

    def quotient(self, entry: Any) -> sympy.Expr:
        """The entry in SymPy, with both sides multiplied out."""
        if not isinstance(entry, Ratio):
            return to_rational(entry)
        numerator, denominator = self.expanded(entry.above), self.expanded(entry.denominator)
        if entry.below and denominator.is_number:
            return sympy.expand_mul(numerator * sympy.radsimp(1 / denominator))
        return numerator / denominator

    def matrix(self, array: Array) -> sympy.Matrix:
        return sympy.Matrix(*array.shape, [self.quotient(entry) for entry in array.flat])

    def vanishes(self, entry: Any) -> bool:
        return self.is_zero(entry.above) if isinstance(entry, Ratio) else not entry

    def assume_nonzero(self, entry: Any) -> None:
        if isinstance(entry, Ratio):
            self._nonzero[str(entry.above)] = entry.above

    def assume_only_defined(self, *arrays: Array) -> None:
        """Forget what was assumed on the way, except that the data and `arrays` have no pole."""
        ratios = (entry for array in arrays for entry in array.flat if isinstance(entry, Ratio))
        factors = (self.factors[k] for k in {k for ratio in ratios for k in ratio.below})
        self._nonzero = self._poles | {str(factor): factor for factor in factors}

    @property
    def conditions(self) -> tuple[sympy.Basic, ...]:
        """What was assumed, factor by factor, without what is known anyway."""
        factors = {
            self.expanded(factor)
            for polynomial in self._nonzero.values()
            for factor, _ in polynomial.factor()[1]
        }
        ordered = sorted(factors, key=sympy.default_sort_key)
        return unless_nonzero(factor for factor in ordered if not self._excluded_by_range(factor))

    def _excluded_by_range(self, factor: sympy.Expr) -> bool:
        parts = FunctionField([factor]).meanings if self._orders else []
        if len(parts) != 1 or parts[0] not in self._orders:
            return False
        polynomial = sympy.Poly(factor, *parts)
        return polynomial.count_roots(0, 2) == sum(polynomial(end) == 0 for end in (0, 2))
