"""Linear algebra over a `Field`: FLINT's for rational matrices, else Gauss–Jordan elimination."""

import functools
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat, fmpz

from symbolic.descriptor.field import Array, Field
from symbolic.descriptor.rational_functions import (
    RationalFunction,
    common_denominator,
    common_factor,
)


def zeros(rows: int, columns: int) -> Array:
    return np.full((rows, columns), fmpq(0), object)


def eye(size: int) -> Array:
    return block_diagonal([np.full((1, 1), fmpq(1), object)] * size)


def block_diagonal(blocks: Sequence[Array]) -> Array:
    whole = zeros(sum(len(block) for block in blocks), sum(block.shape[1] for block in blocks))
    row = column = 0
    for block in blocks:
        whole[row : row + len(block), column : column + block.shape[1]] = block
        row, column = row + len(block), column + block.shape[1]
    return whole


def others(chosen: Sequence[int], count: int) -> list[int]:
    return sorted(set(range(count)) - set(chosen))


def product(left: Array, right: Array) -> Array:
    if not (left.size and right.size):
        return zeros(len(left), right.shape[1])
    if left.shape[1] > 8 and _is_rational(left) and _is_rational(right):
        return _from_flint(_to_flint(left) * _to_flint(right))
    return left @ right


def cleared(matrix: Array) -> tuple[Array, Any]:
    """The matrix times its common denominator, and that denominator."""
    if not _is_rational(matrix):
        scale = common_denominator(matrix.flat)
        return matrix * scale, scale
    whole, denominator = _to_flint(matrix).numer_denom()
    return _from_flint(fmpq_mat(whole)), fmpq(denominator)


def primitive(matrix: Array) -> Array:
    """A nonzero matrix scaled to coprime whole numbers, or to coprime polynomials."""
    if not _is_rational(matrix):
        polynomials, _ = cleared(matrix)
        return polynomials / common_factor(polynomials.flat)
    whole, _ = _to_flint(matrix).numer_denom()
    return _from_flint(fmpq_mat(whole / functools.reduce(fmpz.gcd, whole.entries(), fmpz(0))))


def reduce(field: Field, matrix: Array, stages: Sequence[int] = ()) -> tuple[Array, list[int]]:
    """A row-reduced form, and the pivot column of each of its nonzero rows.

    The columns before each number in `stages` give all the pivots they can before any later one
    does. Within a stage the simplest entry is the pivot, which avoids needless conditions.
    """
    if _is_rational(matrix):
        echelon, rank = _to_flint(matrix).rref()
        rows = _from_flint(echelon)
        return rows, [next(j for j, entry in enumerate(row) if entry) for row in rows[:rank]]
    rows, pivots, minor = gauss_jordan(field, matrix, stages)
    # Every entry is a minor divided by this one, so the single pivots may well vanish.
    field.assume_nonzero(minor)
    order = [*np.argsort(pivots).tolist(), *range(len(pivots), len(rows))]
    return rows[order], sorted(pivots)


def gauss_jordan(
    field: Field, matrix: Array, stages: Sequence[int] = ()
) -> tuple[Array, list[int], Any]:
    """The reduced rows, their pivot columns, and the product of the pivots."""
    rows, minor = matrix.copy(), fmpq(1)
    pivots: list[int] = []
    for start, stop in pairwise([0, *stages, matrix.shape[1]]):
        while found := _simplest(field, rows, len(pivots), range(start, stop)):
            top, (row, column) = len(pivots), found
            rows[[top, row]] = rows[[row, top]]
            minor *= rows[top, column]
            rows[top] = rows[top] / rows[top, column]
            for i in np.flatnonzero(rows[:, column]):
                if i != top:
                    rows[i] = rows[i] - rows[top] * rows[i, column]
            pivots.append(column)
    return rows, pivots, minor


def _simplest(field: Field, rows: Array, top: int, columns: range) -> tuple[int, int] | None:
    candidates = [
        (_complexity(rows[i, j]), j, i)
        for j in columns
        for i in range(top, len(rows))
        if rows[i, j]
    ]
    for _, j, i in sorted(candidates):
        if not field.is_zero(rows[i, j]):
            return i, j
        rows[i, j] = fmpq(0)
    return None


def _complexity(entry: Any) -> tuple[int, int]:
    if isinstance(entry, RationalFunction):
        return int(entry.numerator.total_degree()), len(entry.numerator) + len(entry.denominator)
    return 0, 0


def reduced_kernel(rows: Array, pivots: Sequence[int]) -> Array:
    """A basis of the kernel of a matrix that is already reduced, as columns."""
    free = others(pivots, rows.shape[1])
    basis = zeros(rows.shape[1], len(free))
    basis[free] = eye(len(free))
    basis[list(pivots)] = -rows[: len(pivots), free]
    return basis


def kernel(field: Field, matrix: Array) -> Array:
    return reduced_kernel(*reduce(field, matrix))


def column_basis(field: Field, matrix: Array) -> Array:
    rows, pivots = reduce(field, matrix.T)
    return rows[: len(pivots)].T


def compress(field: Field, matrix: Array, carried: Array) -> tuple[Array, list[int], Array]:
    """Reduce `matrix`, and apply the same row operations to `carried`."""
    width = matrix.shape[1]
    rows, pivots = reduce(field, np.hstack([matrix, eye(len(matrix))]), [width])
    return rows[:, :width], [j for j in pivots if j < width], product(rows[:, width:], carried)


def solve(field: Field, matrix: Array, right: Array) -> tuple[Array, Array, Array]:
    """One X with matrix*X = right, the kernel, and the rows that must vanish for X to solve it."""
    rows, pivots, moved = compress(field, matrix, right)
    particular = zeros(matrix.shape[1], right.shape[1])
    particular[pivots] = moved[: len(pivots)]
    return particular, reduced_kernel(rows, pivots), moved[len(pivots) :]


def inverse(field: Field, matrix: Array) -> Array:
    """The inverse of a matrix that is known to have one."""
    if matrix.size and _is_rational(matrix):
        return _from_flint(_to_flint(matrix).inv())
    size = len(matrix)
    return reduce(field, np.hstack([matrix, eye(size)]), [size])[0][:, size:]


def _is_rational(matrix: Array) -> bool:
    return RationalFunction not in map(type, matrix.flat)


def _to_flint(matrix: Array) -> Any:
    return fmpq_mat(*matrix.shape, list(matrix.flat))


def _from_flint(matrix: Any) -> Array:
    return np.fromiter(matrix.entries(), object).reshape(matrix.nrows(), matrix.ncols())
