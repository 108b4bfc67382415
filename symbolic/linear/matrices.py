"""Matrices of ratios, as lists of rows."""

from collections.abc import Sequence
from typing import Any

import sympy
from flint import fmpq_mat
from sympy.utilities.iterables import strongly_connected_components

from symbolic.algebra.field import FunctionField, Ratio
from symbolic.linear.polynomials import Polynomial
from symbolic.linear.splitting_field import SplittingField

Table = list[list[Ratio]]

_SMALL = 4


def field_of(A: sympy.Matrix, *others: sympy.Matrix) -> SplittingField:
    """A field for a system, with room for the square roots in its eigenvalues and their conjugates.

    In a large block, a sum such as a compartment's total outflow stays one variable: expanding
    it would multiply the length of the characteristic polynomial a thousandfold.
    """
    large = [block for block in blocks(A.tolist()) if len(block) > _SMALL]
    entries = (A[i, j] for block in large for i in block for j in block)
    sums = [entry for entry in entries if entry.is_Add and len(entry.free_symbols) > 1]
    return SplittingField(
        [entry for M in (A, *others) for entry in M], radicals=2 * A.rows, whole=sums
    )


def table_of(field: FunctionField, matrix: sympy.Matrix) -> Table:
    return [[field.element(entry) for entry in row] for row in matrix.tolist()]


def matrix_of(field: FunctionField, table: Table) -> sympy.Matrix:
    return sympy.Matrix([[field.expression(entry) for entry in row] for row in table])


def identity(field: FunctionField, size: int) -> Table:
    return [[field.one if i == j else field.zero for j in range(size)] for i in range(size)]


def transposed(table: Table) -> Table:
    return [list(column) for column in zip(*table, strict=True)]


def part(table: Table, rows: Sequence[int], columns: Sequence[int]) -> Table:
    return [[table[i][j] for j in columns] for i in rows]


def dot(row: Sequence[Ratio], column: Sequence[Ratio]) -> Ratio:
    field = row[0].field
    pairs = [(a, b) for a, b in zip(row, column, strict=True) if a and b]
    if any(a.below or b.below for a, b in pairs):
        return sum((a * b for a, b in pairs), field.zero)
    return Ratio(
        field, field.reduced(sum((a.above * b.above for a, b in pairs), field.zero.above)), {}
    )


def _rationals(table: Table) -> Any:
    """As a FLINT matrix, if every entry is a rational number."""
    if not all(x.is_rational for row in table for x in row):
        return None
    return fmpq_mat([[x.above.leading_coefficient() if x else 0 for x in row] for row in table])


def times(left: Table, right: Table) -> Table:
    if (
        len(left) > _SMALL
        and (F := _rationals(left)) is not None
        and (G := _rationals(right)) is not None
    ):
        return [list(map(left[0][0].field.constant, row)) for row in (F * G).tolist()]
    columns = transposed(right)
    return [[dot(row, column) for column in columns] for row in left]


def plus(left: Table, right: Table, scale: Ratio | int = 1) -> Table:
    """left + scale*right."""
    return [
        [a + b * scale for a, b in zip(upper, lower, strict=True)]
        for upper, lower in zip(left, right, strict=True)
    ]


def resolvent(table: Table) -> tuple[Polynomial, list[Table]]:
    """det(z - M), and the coefficients of the adjugate of z - M, by Faddeev and LeVerrier."""
    field, size = table[0][0].field, len(table)
    characteristic, adjugate = [field.one], [identity(field, size)]
    for order in range(1, size + 1):
        step = times(table, adjugate[-1])
        characteristic.append(-sum((step[i][i] for i in range(size)), field.zero) / order)
        adjugate.append(plus(step, adjugate[0], characteristic[-1]))
    return tuple(characteristic), adjugate[:-1]


def inverse(table: Table) -> Table:
    """The inverse, or ZeroDivisionError."""
    characteristic, adjugate = resolvent(table)
    scale = -characteristic[-1].inverse()
    return [[entry * scale for entry in row] for row in adjugate[-1]]


def blocks(table: Table) -> list[list[int]]:
    """The groups of states that feed one another. Each is fed by earlier groups only."""
    states = range(len(table))
    edges = [(i, j) for i in states for j in states if table[i][j]]
    return [sorted(block) for block in strongly_connected_components((list(states), edges))]
