"""Matrices of ratios, as lists of rows."""

from collections.abc import Sequence

import sympy
from sympy.utilities.iterables import strongly_connected_components

from symbolic.linear.field import Field, Ratio
from symbolic.linear.polynomials import Polynomial

Table = list[list[Ratio]]


def table_of(field: Field, matrix: sympy.Matrix) -> Table:
    return [[field.element(entry) for entry in row] for row in matrix.tolist()]


def matrix_of(field: Field, table: Table) -> sympy.Matrix:
    return sympy.Matrix([[field.expression(entry) for entry in row] for row in table])


def identity(field: Field, size: int) -> Table:
    return [[field.one if i == j else field.zero for j in range(size)] for i in range(size)]


def transposed(table: Table) -> Table:
    return [list(column) for column in zip(*table, strict=True)]


def part(table: Table, rows: Sequence[int], columns: Sequence[int]) -> Table:
    return [[table[i][j] for j in columns] for i in rows]


def dot(row: Sequence[Ratio], column: Sequence[Ratio]) -> Ratio:
    return sum((a * b for a, b in zip(row, column, strict=True) if a and b), row[0].field.zero)


def times(left: Table, right: Table) -> Table:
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
