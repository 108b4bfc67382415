"""Semidefinite programs, by Clarabel. Its floats only propose."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import clarabel
import numpy as np
from scipy import sparse as sp

#: An entry (block, i, j) of a symmetric matrix, with i <= j; or (None, k, k), which is free.
Unknown = tuple[int | None, int, int]

_RANK_GAP = 1e-5
_ACCURACY, _MOST_STEPS = 1e-10, 60


def minimise(costs: Any, equations: Any, targets: Any, sizes: Sequence[int]) -> Any:
    """The x of least cost with equations @ x = targets, or None if there seems to be none.

    It begins with the upper triangles, column by column, of positive semidefinite matrices of
    these sizes. The rest of it is free.
    """
    weights = np.concatenate([np.where(np.equal(*triangle(n)), 1, np.sqrt(2)) for n in sizes])
    rows, columns = equations.shape
    cone = sp.dia_array((-weights[None, :], [0]), shape=(len(weights), columns))
    cones = [clarabel.PSDTriangleConeT(n) if n > 1 else clarabel.NonnegativeConeT(n) for n in sizes]
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads, settings.max_iter = False, 1, _MOST_STEPS
    settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = _ACCURACY
    settings.chordal_decomposition_enable = False
    solver = clarabel.DefaultSolver(
        sp.csc_array((columns, columns)),
        np.asarray(costs, float),
        sp.vstack([equations, cone], format="csc"),
        np.concatenate([targets, np.zeros(len(weights))]),
        [clarabel.ZeroConeT(rows), *cones],
        settings,
    )
    try:
        solution = solver.solve()
    except BaseException as failure:
        # A failed factorisation is a panic of Rust's, whose class cannot be imported.
        if type(failure).__name__ != "PanicException":
            raise
        return None
    found = np.array(solution.x)
    error = np.abs(equations @ found - targets).max(initial=0)
    return found if error < 1e-4 and "Infeasible" not in str(solution.status) else None


def triangle(size: int) -> tuple[Any, Any]:
    """The row and the column of each entry, in the order of `minimise`."""
    columns, rows = np.tril_indices(size)
    return rows, columns


def echelon(rows: Any) -> Any:
    """Another basis of the rows' span, which is rational if any is."""
    rows = np.array(rows)
    for k, row in enumerate(rows):
        pivot = np.abs(row).argmax()
        row /= row[pivot]
        others = np.arange(len(rows)) != k
        rows[others] -= np.outer(rows[others, pivot], row)
    return rows


def _blocks(unknowns: Sequence[Unknown]) -> dict[int, list[int]]:
    indices: dict[int, set[int]] = defaultdict(set)
    for block, i, j in unknowns:
        if block is not None:
            indices[block].update((i, j))
    return {block: sorted(found) for block, found in indices.items()}


def gram_matrices(
    rows: Sequence[Mapping[Unknown | None, float]], *, sparse: bool = False
) -> dict[Unknown, float] | None:
    """Positive semidefinite blocks for which each row adds up to zero, its constant under None.

    They have the least trace if `sparse`, and otherwise the highest rank.
    """
    named = list(dict.fromkeys(u for row in rows for u in row if u is not None))
    blocks = _blocks(named)
    entries: list[Unknown] = [
        (b, i, j) for b, ks in blocks.items() for n, j in enumerate(ks) for i in ks[: n + 1]
    ]
    unknowns = [*entries, *(u for u in named if u[0] is None)]
    if not entries:
        return None
    places = {unknown: k for k, unknown in enumerate(unknowns)}
    matrix = sp.dok_array((len(rows), len(unknowns)))
    for k, row in enumerate(rows):
        for unknown, value in row.items():
            if unknown is not None:
                matrix[k, places[unknown]] = value
    targets = np.array([-row.get(None, 0.0) for row in rows])
    # Unequal costs break ties, which would otherwise be settled by an average of several solutions.
    costs = [
        (1 + k / len(unknowns)) * (sparse and b is not None and i == j)
        for k, (b, i, j) in enumerate(unknowns)
    ]
    found = minimise(costs, matrix.tocsr(), targets, [len(ks) for ks in blocks.values()])
    return None if found is None else dict(zip(unknowns, map(float, found), strict=True))


def null_vectors(entries: Mapping[Unknown, float]) -> Iterator[tuple[int, dict[int, float]]]:
    """For each block, a basis of its kernel in echelon form, which is rational if any is."""
    for block, indices in _blocks(list(entries)).items():
        matrix = np.array(
            [[entries[block, min(i, j), max(i, j)] for j in indices] for i in indices]
        )
        values, vectors = np.linalg.eigh(matrix)
        kernel = echelon(vectors[:, values < _RANK_GAP * max(1, values[-1])].T)
        yield from ((block, dict(zip(indices, map(float, row), strict=True))) for row in kernel)
