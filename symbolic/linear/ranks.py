"""Exact ranks, and the parameter values at which they drop."""

from dataclasses import dataclass
from itertools import combinations
from math import comb
from typing import Any

import sympy

from symbolic.algebra.field import Ratio, common_denominator
from symbolic.display import Displayed
from symbolic.inputs import as_matrix
from symbolic.linear import matrices
from symbolic.linear.rank_drops import common_zeros
from symbolic.linear.splitting_field import SplittingField

_MOST_MINORS = 3000

Rows = list[list[Any]]


@dataclass(frozen=True)
class Rank(Displayed):
    """The rank is `generic`, except that it is lower exactly where one of `drops` is true.

    Points where the matrix itself is undefined are left out.
    """

    generic: int
    drops: tuple[sympy.Basic, ...] = ()

    @property
    def conditions(self) -> tuple[sympy.Basic, ...]:
        """The relations that all hold exactly where the rank is `generic`."""
        parts = map(sympy.And.make_args, self.drops)
        return tuple(sympy.Or(*(equation.negated for equation in each)) for each in parts)


def rank(M: Any) -> Rank:
    """The rank of an exact or symbolic matrix.

    >>> a, b = sympy.symbols("a b")
    >>> rank([[1, a], [1, b]])
    Rank(generic=2, drops=(Eq(a, b),))
    >>> rank([[a, b]])
    Rank(generic=1, drops=(Eq(a, 0) & Eq(b, 0),))
    """
    matrix = as_matrix(M, "M")
    field = SplittingField(matrix)
    rows = [_cleared(row) for row in matrices.table_of(field, matrix)]
    poles = list(field.factors)
    sure, rows = _without_constant_pivots(rows)
    rest = _eliminate(field, rows)[0]
    if not rest:
        return Rank(sure)
    return Rank(sure + rest, common_zeros(field, _minors(field, rows, rest), poles))


def _cleared(row: list[Ratio]) -> list[Any]:
    below = common_denominator(row)
    return [entry.over(below) for entry in row]


def _reduced(rows: Rows, i: int, j: int, divisor: Any) -> Rows:
    """One step of Bareiss's elimination, without the pivot's row and column."""
    return [
        [(x * rows[i][j] - row[j] * rows[i][k]) / divisor for k, x in enumerate(row) if k != j]
        for row in rows[:i] + rows[i + 1 :]
    ]


def _without_constant_pivots(rows: Rows) -> tuple[int, Rows]:
    count = 0
    while pivots := [
        (i, j) for i, row in enumerate(rows) for j, x in enumerate(row) if x.total_degree() == 0
    ]:
        i, j = pivots[0]
        rows, count = _reduced(rows, i, j, rows[i][j]), count + 1
    columns = [column for column in zip(*rows, strict=True) if any(column)]
    return count, [list(row) for row in zip(*columns, strict=True) if any(row)]


def _eliminate(field: SplittingField, rows: Rows, *, formal: bool = False) -> tuple[int, Any]:
    """The generic rank, and a minor of that size. `formal` takes the variables as independent."""
    count, pivot = 0, field.one.above
    while True:
        entries = sorted(
            (len(x), i, j) for i, row in enumerate(rows) for j, x in enumerate(row) if x
        )
        for _, i, j in entries:
            if formal or not field.is_zero(rows[i][j]):
                count, pivot, rows = count + 1, rows[i][j], _reduced(rows, i, j, pivot)
                break
        else:
            return count, pivot


def _minors(field: SplittingField, rows: Rows, size: int) -> list[Any]:
    """Polynomials whose common zeros are those of the minors of this size."""
    height, width = len(rows), len(rows[0])
    is_real = not any(x.degrees()[field.imaginary] > 0 for row in rows for x in row) and all(
        meaning.is_real or (meaning.is_Symbol and not meaning.is_complex)
        for meaning in field.meanings[field.imaginary + 1 :]
    )
    if is_real and comb(height, size) * comb(width, size) > _MOST_MINORS:
        # By Cauchy and Binet, this coefficient is the sum of the squares of the minors.
        table = [[Ratio(field, field.reduced(x), {}) for x in row] for row in rows]
        table = table if height <= width else matrices.transposed(table)
        return [
            matrices.resolvent(matrices.times(table, matrices.transposed(table)))[0][size].above
        ]
    minors = []
    for chosen in combinations(rows, size):
        for columns in combinations(range(width), size):
            found, minor = _eliminate(
                field, [[row[j] for j in columns] for row in chosen], formal=True
            )
            if found == size and (minor := field.reduced(minor)):
                minors.append(minor / minor.leading_coefficient())
    return minors
