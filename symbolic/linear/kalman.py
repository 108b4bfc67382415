"""Kalman's controllability and observability matrices."""

from typing import Any

import sympy

from symbolic.inputs import as_matrix, as_square
from symbolic.linear import matrices
from symbolic.linear.gramians import as_output_matrix
from symbolic.linear.splitting_field import SplittingField
from symbolic.linear.state_space import unpack_system


def controllability_matrix(A: Any, B: Any = None) -> sympy.Matrix:
    """[B, A*B, ..., A**(n-1)*B].

    >>> controllability_matrix([[0, 1], [-2, -3]], [0, 1]).tolist()
    [[0, 1], [1, -3]]
    """
    A, B = unpack_system("AB", A, B)
    A = as_square(A, "A")
    B = as_matrix(B, "B", rows=A.rows)
    if not (A.rows and B.cols):
        return sympy.zeros(A.rows, 0)
    field = SplittingField([*A, *B])
    table, powers = matrices.table_of(field, A), [matrices.table_of(field, B)]
    while len(powers) < A.rows:
        powers.append(matrices.times(table, powers[-1]))
    return sympy.Matrix.hstack(*(matrices.matrix_of(field, power) for power in powers))


def observability_matrix(A: Any, C: Any = None) -> sympy.Matrix:
    """C above C*A, and so on down to C*A**(n-1). A flat list is one row of C."""
    A, C = unpack_system("AC", A, C)
    A = as_square(A, "A")
    return controllability_matrix(A.T, as_output_matrix(C, A.rows).T).T
