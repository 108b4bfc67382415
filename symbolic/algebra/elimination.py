"""Linear algebra over a `GenericField`: FLINT's for rational matrices, else Gauss and Jordan's."""

import functools
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpz

from symbolic.algebra.field import Ratio, common_denominator
from symbolic.algebra.generic_field import Array, GenericField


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
    if not (_is_rational(left) and _is_rational(right)):
        return _plain(left @ right)
    return _from_flint(_to_flint(left) * _to_flint(right)) if left.shape[1] > 8 else left @ right


def cleared(matrix: Array) -> tuple[Array, Any]:
    """The matrix times its common denominator, and that denominator."""
    if not _is_rational(matrix):
        ratios = [entry for entry in matrix.flat if isinstance(entry, Ratio)]
        field = ratios[0].field
        multiple = field.one.over(common_denominator(ratios))
        scale = Ratio(field, multiple / multiple.leading_coefficient(), {})
        return _plain(matrix * scale), scale
    whole, denominator = _to_flint(matrix).numer_denom()
    return _from_flint(fmpq_mat(whole)), fmpq(denominator)


def primitive(matrix: Array) -> Array:
    """A nonzero matrix scaled to coprime whole numbers, or to coprime polynomials."""
    if not _is_rational(matrix := _plain(matrix)):
        polynomials, _ = cleared(matrix)
        entries = [entry for entry in polynomials.flat if entry]
        if not all(isinstance(entry, Ratio) for entry in entries):
            return polynomials
        divisor = functools.reduce(fmpq_mpoly.gcd, (entry.above for entry in entries))
        return _plain(polynomials * Ratio(entries[0].field, divisor, {}) ** -1)
    whole, _ = _to_flint(matrix).numer_denom()
    return _from_flint(fmpq_mat(whole / functools.reduce(fmpz.gcd, whole.entries(), fmpz(0))))


def reduce(
    field: GenericField, matrix: Array, stages: Sequence[int] = ()
) -> tuple[Array, list[int]]:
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
    field: GenericField, matrix: Array, stages: Sequence[int] = ()
) -> tuple[Array, list[int], Any]:
    """The reduced rows, their pivot columns, and the product of the pivots."""
    rows, minor = matrix.copy(), fmpq(1)
    pivots: list[int] = []
    for start, stop in pairwise([0, *stages, matrix.shape[1]]):
        while found := _simplest(field, rows, len(pivots), range(start, stop)):
            top, (row, column) = len(pivots), found
            rows[[top, row]] = rows[[row, top]]
            minor *= rows[top, column]
            rows[top] = _plain(rows[top] * rows[top, column] ** -1)
            used = np.flatnonzero(rows[top])
            for i in np.flatnonzero(rows[:, column]):
                if i != top:
                    rows[i, used] = _plain(rows[i, used] - rows[top, used] * rows[i, column])
            pivots.append(column)
    return rows, pivots, minor


def _simplest(field: GenericField, rows: Array, top: int, columns: range) -> tuple[int, int] | None:
    candidates = [
        (_complexity(rows[i, j]), j, i)
        for j in columns
        for i in range(top, len(rows))
        if rows[i, j]
    ]
    for _, j, i in sorted(candidates):
        if not field.vanishes(rows[i, j]):
            return i, j
        rows[i, j] = fmpq(0)
    return None


def _complexity(entry: Any) -> tuple[int, int]:
    if isinstance(entry, Ratio):
        return int(entry.above.total_degree()), len(entry.above) + len(entry.denominator)
    return 0, 0


def reduced_kernel(rows: Array, pivots: Sequence[int]) -> Array:
    """A basis of the kernel of a matrix that is already reduced, as columns."""
    free = others(pivots, rows.shape[1])
    basis = zeros(rows.shape[1], len(free))
    basis[free] = eye(len(free))
    basis[list(pivots)] = -rows[: len(pivots), free]
    return basis


def kernel(field: GenericField, matrix: Array) -> Array:
    return reduced_kernel(*reduce(field, matrix))


def column_basis(field: GenericField, matrix: Array) -> Array:
    rows, pivots = reduce(field, matrix.T)
    return rows[: len(pivots)].T


def compress(field: GenericField, matrix: Array, carried: Array) -> tuple[Array, list[int], Array]:
    """Reduce `matrix`, and apply the same row operations to `carried`."""
    width = matrix.shape[1]
    rows, pivots = reduce(field, np.hstack([matrix, eye(len(matrix))]), [width])
    return rows[:, :width], [j for j in pivots if j < width], product(rows[:, width:], carried)


def solve(field: GenericField, matrix: Array, right: Array) -> tuple[Array, Array, Array]:
    """One X with matrix*X = right, the kernel, and the rows that must vanish for X to solve it."""
    rows, pivots, moved = compress(field, matrix, right)
    particular = zeros(matrix.shape[1], right.shape[1])
    particular[pivots] = moved[: len(pivots)]
    return particular, reduced_kernel(rows, pivots), moved[len(pivots) :]


def inverse(field: GenericField, matrix: Array) -> Array:
    """The inverse of a matrix that is known to have one."""
    if matrix.size and _is_rational(matrix):
        return _from_flint(_to_flint(matrix).inv())
    size = len(matrix)
    return reduce(field, np.hstack([matrix, eye(size)]), [size])[0][:, size:]


def _is_rational(matrix: Array) -> bool:
    return Ratio not in map(type, matrix.flat)


def _number_if_constant(entry: Any) -> Any:
    if isinstance(entry, Ratio) and entry.is_rational:
        return entry.above.leading_coefficient() if entry else fmpq(0)
    return entry


# Plain numbers are quicker, and a matrix of them goes to FLINT whole.
_plain = np.frompyfunc(_number_if_constant, 1, 1)


def _to_flint(matrix: Array) -> Any:
    return fmpq_mat(*matrix.shape, list(matrix.flat))


def _from_flint(matrix: Any) -> Array:
    return np.fromiter(matrix.entries(), object).reshape(matrix.nrows(), matrix.ncols())
