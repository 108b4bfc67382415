"""Facial reduction: the rational subspace to which a singular Gram matrix is confined.

A matrix on the edge of the cone does not survive rounding. Within its own face it does.
"""

from collections.abc import Sequence
from math import lcm
from typing import Any

import numpy as np
from flint import fmpq, fmpz_mat
from scipy import sparse as sp
from scipy.optimize import linprog

_LARGEST_NULL, _NOISE, _LEAST_GAP = 1e-3, 1e-10, 30
_WEIGHTS = (1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8)
_OFF_AXIS, _LARGEST_WEIGHT = 1e-2, 1e4


def identity(size: int) -> Any:
    return np.eye(size, dtype=int).astype(object)


def orthogonal_to(vectors: Sequence[Sequence[Any]], size: int) -> Any:
    """Short integer columns that span all that is orthogonal to these rational vectors."""
    rows = []
    for vector in vectors:
        scale = lcm(*(int(fmpq(entry).q) for entry in vector))
        rows.append([int((fmpq(entry) * scale).p) for entry in vector])
    if not any(map(any, rows)):
        return identity(size)
    reduced, _, rank = fmpz_mat(rows).rref()
    independent = _integers(reduced)[:rank]
    independent //= np.gcd.reduce(independent, axis=1)[:, None]
    short = _reduced(independent.T << 200)
    return short[~(short[:, size:] != 0).any(axis=1), :size].T


def _integers(matrix: Any) -> Any:
    return np.array([int(entry) for entry in matrix.entries()], object).reshape(matrix.nrows(), -1)


def _reduced(penalties: Any) -> Any:
    """Short integer rows v, each followed by v @ penalties."""
    return _integers(fmpz_mat(np.hstack([identity(len(penalties)), penalties]).tolist()).lll())


def idle_entries(diagonal: Any, others: Any) -> Any:
    """Which diagonal entries some combination of the equations adds up, and nothing else."""
    rows, count = diagonal.shape
    found = linprog(
        np.concatenate([np.zeros(rows), -np.ones(count)]),
        sp.hstack([-diagonal.T, sp.eye(count)]),
        np.zeros(count),
        sp.hstack([others.T, sp.csr_array((others.shape[1], count))]),
        np.zeros(others.shape[1]),
        bounds=[(-_LARGEST_WEIGHT, _LARGEST_WEIGHT)] * rows + [(0, 1)] * count,
    )
    return found.x[rows:] > 0.5 if found.success else np.zeros(count, bool)


def null_level(grams: Sequence[Any]) -> float | None:
    """The middle of the widest gap that parts the small eigenvalues from the rest."""
    values = np.sort(np.concatenate([np.linalg.eigvalsh(gram) for gram in grams]))
    values = np.maximum(values, max(_NOISE, -values[0]))
    gaps = np.where(values[:-1] < _LARGEST_NULL, values[1:] / values[:-1], 0)
    if not gaps.size or gaps.max() < _LEAST_GAP:
        return None
    return float(values[gaps.argmax()] * np.sqrt(gaps.max()))


def face_of(gram: Any, level: float) -> Any:
    """A guess at integer columns that span the eigenvectors above `level`."""
    kept = np.diag(gram) > level
    values, vectors = np.linalg.eigh(gram[np.ix_(kept, kept)])
    kernel, image = vectors[:, values < level], vectors[:, values >= level]
    axes = identity(len(gram))[:, kept]
    if not kernel.size:
        return axes
    inside, outside = _integer_points(image, kernel), _integer_points(kernel, image)
    if len(inside) == image.shape[1] or (len(inside) and not len(outside)):
        return axes @ inside.T
    return axes @ orthogonal_to(outside.tolist(), len(values))


def _integer_points(space: Any, complement: Any) -> Any:
    """Rows of small integers that lie in the space, by lattice reduction."""
    size, best = len(space), np.zeros((0, len(space)), object)
    for weight in _WEIGHTS if space.size else ():
        penalties = np.rint(complement * weight).astype(np.int64).astype(object)
        rows = _reduced(penalties)[:, :size]
        floats = rows.astype(float)
        # By chance alone, a row is about 1/weight from the space, for its length.
        misses = weight * np.linalg.norm(floats @ complement, axis=1)
        misses /= np.linalg.norm(floats, axis=1)
        if (misses < 10 * _OFF_AXIS).sum() == space.shape[1]:
            return rows[misses < 10 * _OFF_AXIS]
        if len(best) < (misses < _OFF_AXIS).sum() < space.shape[1]:
            best = rows[misses < _OFF_AXIS]
    return best
