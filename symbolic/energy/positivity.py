"""Tests for positive systems. Each gives true, false, or the exact condition on the symbols."""

from typing import Any

import sympy
from sympy.logic.boolalg import Boolean

from symbolic.algebra.signs import relation, where_zero, without_hidden_zeros
from symbolic.inputs import as_matrix, as_square
from symbolic.linear.state_space import as_system_matrix, unpack_system


def _nonnegative(entry: sympy.Expr) -> Boolean:
    return relation(without_hidden_zeros(entry), ">=")


def _only_positive_entry(line: sympy.Matrix, position: int) -> Boolean:
    entries = enumerate(without_hidden_zeros(line))
    return sympy.And(*(relation(entry, ">" if k == position else "==") for k, entry in entries))


def _off_diagonal(A: sympy.Matrix) -> list[sympy.Expr]:
    return [A[i, j] for i in range(A.rows) for j in range(A.cols) if i != j]


def _holds_monomial_submatrix(M: sympy.Matrix) -> Boolean:
    """Whether every row has a column that is positive there and zero elsewhere."""
    return sympy.And(
        *(
            sympy.Or(*(_only_positive_entry(M[:, j], i) for j in range(M.cols)))
            for i in range(M.rows)
        )
    )


def is_metzler(A: Any) -> Boolean:
    """Whether no entry off the diagonal is negative.

    >>> k = sympy.Symbol("k", real=True)
    >>> is_metzler([[-1, k], [2, -3]])
    k >= 0
    """
    return sympy.And(*map(_nonnegative, _off_diagonal(as_system_matrix(A)[0])))


def is_monomial(M: Any) -> Boolean:
    """Whether M is square, with one positive entry in each row and column and zeros elsewhere."""
    M = as_matrix(M, "M")
    return _holds_monomial_submatrix(M) if M.is_square else sympy.false


def is_positive_system(A: Any, B: Any = None) -> Boolean:
    """Whether x' = Ax + Bu keeps x >= 0 under every u >= 0: A is Metzler and B >= 0."""
    A, B = unpack_system("AB", A, B, discrete=False)
    A = as_square(A, "A")
    return sympy.And(is_metzler(A), *map(_nonnegative, as_matrix(B, "B", rows=A.rows)))


def is_positively_reachable(A: Any, B: Any = None) -> Boolean:
    """Whether the system is positive, and inputs u >= 0 steer it from 0 to every state x >= 0.

    A point on an axis can be reached only through a column of B that lies along that axis, and
    only if A moves nothing off the axis. So A is diagonal and B holds a monomial submatrix. With
    more inputs than states, B itself is not monomial:

    >>> is_positively_reachable([[0]], [[1, 1]]), is_monomial([[1, 1]])
    (True, False)
    """
    A, B = unpack_system("AB", A, B, discrete=False)
    A = as_square(A, "A")
    B = as_matrix(B, "B", rows=A.rows)
    diagonal = map(where_zero, _off_diagonal(A))
    return sympy.And(*diagonal, *map(_nonnegative, B), _holds_monomial_submatrix(B))
