"""The field that some matrices' entries generate, and what was assumed nonzero in it.

Matrices are NumPy arrays of field elements: exact, and well behaved when they have no rows or no
columns, as the blocks of a pencil often do.
"""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import sympy
from flint import fmpq_mpoly_ctx

from symbolic.conversions import to_fmpq, to_rational
from symbolic.descriptor.rational_functions import RationalFunction
from symbolic.errors import InputError
from symbolic.linear.vanishing import is_identically_zero

Array = Any


class Field:
    """Rational functions of the symbols, and of anything else irrational, in `matrices`.

    Parts such as sqrt(2) or sin(x) are generators too. They may be related, so a pivot must pass
    `is_zero`, and every result then stays true when the generators take their values.
    `orders` lie between 0 and 2, which settles some conditions.
    """

    def __init__(self, *matrices: Any, orders: Iterable[sympy.Expr] = ()) -> None:
        self._orders = set(orders)
        entries = {entry for matrix in matrices for entry in matrix if not entry.is_Rational}
        found = {part for entry in entries | self._orders for part in _generators(entry)}
        self._generators = sorted(found, key=sympy.default_sort_key)
        self._related = not all(part.is_Symbol for part in found)
        ring = fmpq_mpoly_ctx.get(("x", max(len(found), 1)), "degrevlex")
        self._elements = {
            part: RationalFunction(variable, ring.constant(1))
            for part, variable in zip(self._generators, ring.gens(), strict=False)
        }
        self._nonzero: dict[str, Any] = {}
        for entry in entries:
            self.element(entry)
        self._poles = dict(self._nonzero)

    def element(self, value: sympy.Expr) -> Any:
        if value.is_Rational:
            return to_fmpq(value)
        if value in self._elements:
            return self._elements[value]
        if value.is_Add:
            return sum(map(self.element, value.args))
        if value.is_Mul:
            return math.prod(map(self.element, value.args))
        base = self.element(value.base)
        if value.exp < 0:
            if self.is_zero(base):
                raise InputError(f"an entry divides by {value.base}, which is zero")
            self.assume_nonzero(base)
        return base ** int(value.exp)

    def array(self, matrix: sympy.Matrix) -> Array:
        return np.array([self.element(entry) for entry in matrix], object).reshape(matrix.shape)

    def expression(self, element: Any) -> sympy.Expr:
        if not isinstance(element, RationalFunction):
            return to_rational(element)
        if element.denominator.is_one():
            return self._polynomial(element.numerator)
        scale = math.lcm(*(int(coefficient.q) for coefficient in element.denominator.coeffs()))
        numerator = self._polynomial(element.numerator * scale)
        denominator = self._polynomial(element.denominator * scale)
        if self._related and denominator.is_number:
            return sympy.expand_mul(numerator * sympy.radsimp(1 / denominator))
        return numerator / denominator

    def matrix(self, array: Array) -> sympy.Matrix:
        return sympy.Matrix(*array.shape, [self.expression(entry) for entry in array.flat])

    def is_zero(self, element: Any) -> bool:
        if not isinstance(element, RationalFunction):
            return not element
        return self._related and is_identically_zero(self._polynomial(element.numerator))

    def vanishes(self, array: Array) -> bool:
        return all(map(self.is_zero, array.flat))

    def assume_nonzero(self, element: Any) -> None:
        if isinstance(element, RationalFunction):
            self._nonzero[str(element.numerator)] = element.numerator

    def assume_only_defined(self, *arrays: Array) -> None:
        """Forget what was assumed on the way, except that the data and `arrays` have no pole."""
        self._nonzero = dict(self._poles)
        for entry in (entry for array in arrays for entry in array.flat):
            if isinstance(entry, RationalFunction):
                self._nonzero[str(entry.denominator)] = entry.denominator

    @property
    def conditions(self) -> tuple[sympy.Basic, ...]:
        """What was assumed, factor by factor, without what is known anyway."""
        factors = {
            self._polynomial(factor)
            for polynomial in self._nonzero.values()
            for factor, _ in polynomial.factor()[1]
        }
        relations = [
            sympy.Ne(factor, 0)
            for factor in sorted(factors, key=sympy.default_sort_key)
            if not factor.is_number and not self._excluded_by_range(factor)
        ]
        return tuple(relation for relation in relations if relation is not sympy.true)

    def _excluded_by_range(self, factor: sympy.Expr) -> bool:
        parts = set(_generators(factor))
        if len(parts) > 1 or not parts <= self._orders:
            return False
        polynomial = sympy.Poly(factor, *parts)
        return polynomial.count_roots(0, 2) == sum(polynomial(end) == 0 for end in (0, 2))

    def _polynomial(self, polynomial: Any) -> sympy.Expr:
        return sympy.Add(
            *(
                sympy.Mul(
                    self.expression(coefficient),
                    *(x ** int(k) for x, k in zip(self._generators, powers, strict=True) if k),
                )
                for powers, coefficient in polynomial.terms()
            )
        )


def _generators(value: sympy.Expr) -> Iterator[sympy.Expr]:
    if value.is_Add or value.is_Mul:
        for term in value.args:
            yield from _generators(term)
    elif value.is_Pow and value.exp.is_Integer:
        yield from _generators(value.base)
    elif not value.is_Rational:
        yield value
