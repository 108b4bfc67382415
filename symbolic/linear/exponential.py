"""The matrix exponential."""

from typing import Any

import sympy

from symbolic.inputs import as_exact
from symbolic.linear import matrices
from symbolic.linear.responses import Responses
from symbolic.linear.state_space import as_system_matrix
from symbolic.linear.transforms import transform


def matrix_exponential(A: Any, t: Any = 1) -> sympy.Matrix:
    """exp(A*t), right for every value of the symbols in A, and real in form for a real A.

    Explicit numeric eigenvalues give exp, sin and cos. The others give `ExpFunction`s, which
    `elementary_form` writes out.

    >>> a, b, t = sympy.symbols("a b t")
    >>> matrix_exponential([[0, 1], [-4, 0]], t).tolist()
    [[cos(2*t), sin(2*t)/2], [-2*sin(2*t), cos(2*t)]]
    >>> chain = matrix_exponential([[a, 0], [1, b]], t)
    >>> chain[1, 0], chain[1, 0].subs(b, a)
    (t*ExpDifference(a*t, b*t), t*exp(a*t))
    """
    matrix, _ = as_system_matrix(A, discrete=False)
    time = as_exact(t, "t")
    if not matrix.rows:
        return matrix
    field = matrices.field_of(matrix)
    responses = Responses(field, time)
    fractions = transform(matrices.table_of(field, matrix), matrices.identity(field, matrix.rows))
    return sympy.Matrix([[responses.value(entry) for entry in row] for row in fractions])
