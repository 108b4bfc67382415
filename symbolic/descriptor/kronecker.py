"""The Kronecker form of any pencil."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy

from symbolic.algebra.elimination import block_diagonal, eye, product, reduce
from symbolic.algebra.generic_field import Array, GenericField
from symbolic.descriptor.staircase import split
from symbolic.display import Displayed
from symbolic.inputs import as_matrix


@dataclass(frozen=True)
class KroneckerForm(Displayed):
    """Invertible `P` and `Q`, and the block-diagonal pencil z*`E` - `A` that they lead to.

    The blocks come in this order, and each list rises:

    - for each k in `right_indices`, z*[I 0] - [0 I], which is k by k + 1;
    - z*I - J, of size `finite_size`, where J is rational in the entries;
    - for each k in `infinite_blocks`, z*N - I, where N is the k by k upper shift;
    - for each k in `left_indices`, the transpose of a right block.

    All of it holds wherever the relations in `conditions` are true.
    """

    P: sympy.Matrix
    Q: sympy.Matrix
    E: sympy.Matrix
    A: sympy.Matrix
    finite_size: int
    infinite_blocks: tuple[int, ...]
    right_indices: tuple[int, ...]
    left_indices: tuple[int, ...]
    conditions: tuple[sympy.Basic, ...] = ()

    @property
    def regular(self) -> bool:
        """Whether the pencil is square, with a determinant that is not identically zero."""
        return not (self.right_indices or self.left_indices)

    @property
    def finite_part(self) -> sympy.Matrix:
        """The matrix J, whose eigenvalues are the finite eigenvalues of the pencil."""
        row = sum(self.right_indices)
        column = row + len(self.right_indices)
        return self.A[row : row + self.finite_size, column : column + self.finite_size]


def kronecker_form(E: Any, A: Any) -> KroneckerForm:
    """The Kronecker form of z*E - A, square or not. Every rank is decided exactly.

    With symbols the form is the generic one, and `conditions` says where it holds. For the form
    at a value that they leave out, substitute that value first.

    >>> form = kronecker_form([[1, 0, 0], [0, 0, 0]], [[0, 1, 0], [1, 1, 2]])
    >>> form.right_indices, form.infinite_blocks
    ((1,), (1,))
    >>> kronecker_form([[sympy.Symbol("a")]], [[1]]).conditions
    (Ne(a, 0),)
    """
    E = as_matrix(E, "E")
    A = as_matrix(A, "A", rows=E.rows, columns=E.cols)
    field = GenericField(E, A)
    first = split(field, field.array(E), field.array(A))
    # What is left has only finite and left blocks, and those are right blocks of its transpose.
    height, width = first.rest.shape
    second = split(field, eye(height)[:width], first.rest.T)
    size = len(second.rest)
    rest_rows = product(second.Q.T, first.P[E.rows - height :])
    rest_columns = product(first.Q[:, E.cols - width :], second.P.T)
    right_rows = sum(first.right_indices)
    P = _in_order(first.P[: E.rows - height], right_rows, rest_rows, size)
    right_columns = right_rows + len(first.right_indices)
    Q = _in_order(first.Q.T[: E.cols - width], right_columns, rest_columns.T, size).T
    blocks = [
        *map(_right_block, first.right_indices),
        (eye(size), second.rest.T),
        *((eye(k + 1)[1:, :k], eye(k)) for k in first.infinite_blocks),
        *((left.T, right.T) for left, right in map(_right_block, second.right_indices)),
    ]
    # P E Q and P A Q force P and Q to be invertible, except in the zero rows and columns.
    field.assume_only_defined(P, Q, second.rest)
    reduce(field, Q.T[: first.right_indices.count(0)])
    reduce(field, P[E.rows - height + size :][: second.right_indices.count(0)])
    return KroneckerForm(
        P=field.matrix(P),
        Q=field.matrix(Q),
        E=field.matrix(block_diagonal([block for block, _ in blocks])),
        A=field.matrix(block_diagonal([block for _, block in blocks])),
        finite_size=size,
        infinite_blocks=first.infinite_blocks,
        right_indices=first.right_indices,
        left_indices=second.right_indices,
        conditions=field.conditions,
    )


def _right_block(index: int) -> tuple[Array, Array]:
    identity = eye(index + 1)
    return identity[:-1], identity[1:]


def _in_order(chains: Array, right_size: int, rest: Array, finite_size: int) -> Array:
    """From the rows (right, infinite) and (left, finite) to (right, finite, infinite, left)."""
    left_size = len(rest) - finite_size
    return np.vstack([chains[:right_size], rest[left_size:], chains[right_size:], rest[:left_size]])
