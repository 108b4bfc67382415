"""A fractional system as an equation between power series in the delay w.

With X(w) = Σ x(k) w^k and D(w) = diag((1 - w)^order), the state equation says

    M(w) X(w) = E x(0) + w B U(w),    where M(w) = E D(w) - w A.

Nothing here needs a decomposition: M is inverted as a Laurent series.
"""

import math
from typing import Any

import numpy as np
import sympy

from symbolic.algebra.elimination import (
    block_diagonal,
    compress,
    eye,
    gauss_jordan,
    product,
    zeros,
)
from symbolic.algebra.generic_field import Array, GenericField
from symbolic.algebra.zeros import is_identically_zero
from symbolic.descriptor.differences import next_coefficient
from symbolic.descriptor.errors import SingularPencilError
from symbolic.descriptor.system import FractionalSystem


class Series:
    """The coefficients of M, in a field that also holds the entries of `data`."""

    def __init__(self, system: FractionalSystem, *data: sympy.Matrix) -> None:
        self.system = system
        self.field = GenericField(system.E, system.A, system.B, *data, orders=system.orders)
        self.E, self.A, self.B = map(self.field.array, (system.E, system.A, system.B))
        self._orders = self.field.array(sympy.Matrix(system.state_orders))
        self._weights = [zeros(len(self.E), 1) + 1]

    def weights(self, lag: int) -> Array:
        """The column of every state's Grünwald–Letnikov coefficient."""
        while (known := len(self._weights)) <= lag:
            self._weights.append(next_coefficient(self._weights[-1], self._orders, known))
        return self._weights[lag]

    def coefficient(self, power: int) -> Array:
        scaled = self.E * self.weights(power).T
        return scaled - self.A if power == 1 else scaled


class Inverse:
    """Gains K[0], ..., K[index] with (Σ K[j] w^-j) M(w) = I + O(w).

    They are found by shuffling: rows of M whose constant term can be cancelled are divided by w.
    Each round lowers the order of the pole of 1/M by one, so the rounds count the index.
    """

    def __init__(self, series: Series) -> None:
        self.series = series
        size = len(series.E)
        gains, self.index = eye(size), 0
        while True:
            terms = np.vstack([series.coefficient(j) for j in range(self.index + 1)])
            _, pivots, gains = compress(series.field, product(gains, terms), gains)
            rank = len(pivots)
            if rank == size:
                break
            # With several orders the index can exceed the size, so that alone settles nothing.
            if self.index == size:
                _require_regular(series.system)
            gains = np.block(
                [[gains[:rank], zeros(rank, size)], [zeros(size - rank, size), gains[rank:]]]
            )
            self.index += 1
        self.gains = gains

    def continued(self, known: list[Array], right: list[Array]) -> list[Array]:
        """Extend the coefficients `known` of X as far as those of M X = `right` determine them."""
        series, terms = self.series, list(known)
        for k in range(len(known), len(right) - self.index):
            defects = []
            for power in range(k, k + self.index + 1):
                defect = right[power]
                if terms:
                    memory = sum(series.weights(power - i) * x for i, x in enumerate(terms))
                    defect = defect - product(series.E, memory)
                    if power == k:
                        defect = defect + product(series.A, terms[-1])
                defects.append(defect)
            terms.append(product(self.gains, np.vstack(defects)))
        return terms

    def times(self, columns: Array, last: int) -> dict[int, Array]:
        """The coefficients of M^-1 * columns, from the power -index to the power `last`."""
        right = [zeros(*columns.shape)] * (last + 2 * self.index + 1)
        right[self.index] = columns
        return dict(enumerate(self.continued([], right), -self.index))

    def consistency(self) -> tuple[Array, Array]:
        """(F, G) such that a solution exists exactly when F x(0) = G [u(0); ...; u(index - 1)]."""
        series, size, index = self.series, len(self.series.E), self.index
        # X - x(0) must be O(w), so the gains must send M x(0) - E x(0) - w B U to O(w).
        shifted = zeros(index * size, index * size)
        for j in range(index):
            shifted[j * size : (j + 1) * size, : (index - j) * size] = self.gains[
                :, (j + 1) * size :
            ]
        terms = np.vstack([zeros(0, size), *(series.coefficient(j + 1) for j in range(index))])
        return product(shifted, terms), product(shifted, block_diagonal([series.B] * index))


def _require_regular(system: FractionalSystem) -> None:
    variables = {order: sympy.Dummy("z") for order in system.orders}
    pencil = system.E * sympy.diag(*(variables[order] for order in system.state_orders)) - system.A
    field = GenericField(pencil, system.orders)
    _, pivots, determinant = gauss_jordan(field, field.array(pencil))
    if len(pivots) < pencil.rows:
        fault = "det(E*diag(z) - A), with one z for each order, is identically 0"
    elif _cancels(field, determinant, variables, pencil.rows):
        fault = "det(E*diag(z) - A) is identically 0 once each z is (1 - w)^order/w"
    else:
        return
    raise SingularPencilError(
        f"system must be regular, but {fault}, so no input has exactly one solution. "
        "symbolic.descriptor.solve describes the solutions that there are"
    )


def _cancels(field: GenericField, determinant: Any, variables: dict[Any, Any], size: int) -> bool:
    """Expand det M in the powers of t = 1 - w, which are independent for distinct exponents."""
    numerator = field.quotient(determinant).as_numer_denom()[0]
    totals: list[list[Any]] = []
    for powers, value in sympy.Poly(numerator, *variables.values()).terms():
        start = sum(k * field.entry(order) for k, order in zip(powers, variables, strict=True))
        rest = size - sum(powers)
        for j in range(rest + 1):
            term = value * (-1) ** j * math.comb(rest, j)
            same = next((pair for pair in totals if field.vanishes(pair[0] - start - j)), None)
            if same is None:
                totals.append([start + j, term])
            else:
                same[1] += term
    return all(is_identically_zero(total) for _, total in totals)
