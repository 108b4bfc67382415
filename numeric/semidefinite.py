"""Semidefinite programs, by Clarabel. Its floats only propose."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import clarabel
import numpy as np
from scipy import sparse as sp

#: An entry (block, i, j) of a symmetric matrix, with i <= j; or (None, k, k), which is free.
Unknown = tuple[int | None, int, int]

_RANK_GAP = 1e-5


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
    matrix = sp.dok_array((len(rows) + len(entries), len(unknowns)))
    for k, row in enumerate(rows):
        for unknown, value in row.items():
            if unknown is not None:
                matrix[k, places[unknown]] = value
    for k, (_, i, j) in enumerate(entries):
        matrix[len(rows) + k, k] = -1.0 if i == j else -np.sqrt(2)
    targets = np.array([-row.get(None, 0.0) for row in rows] + [0.0] * len(entries))
    cones = [clarabel.ZeroConeT(len(rows))]
    cones += [clarabel.PSDTriangleConeT(len(indices)) for indices in blocks.values()]
    # Unequal costs break ties, which would otherwise be settled by an average of several solutions.
    costs = [
        (1 + k / len(unknowns)) * (sparse and b is not None and i == j)
        for k, (b, i, j) in enumerate(unknowns)
    ]
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads = False, 1
    no_squares = sp.csc_array((len(unknowns), len(unknowns)))
    solution = clarabel.DefaultSolver(
        no_squares, np.array(costs), matrix.tocsc(), targets, cones, settings
    ).solve()
    found = np.array(solution.x)
    error = np.abs((matrix.tocsr() @ found - targets)[: len(rows)]).max(initial=0)
    return (
        dict(zip(unknowns, map(float, found), strict=True))
        if error < 1e-4 and "Infeasible" not in str(solution.status)
        else None
    )


def null_vectors(entries: Mapping[Unknown, float]) -> Iterator[tuple[int, dict[int, float]]]:
    """For each block, a basis of its kernel in echelon form, which is rational if any is."""
    for block, indices in _blocks(list(entries)).items():
        matrix = np.array(
            [[entries[block, min(i, j), max(i, j)] for j in indices] for i in indices]
        )
        values, vectors = np.linalg.eigh(matrix)
        kernel = vectors[:, values < _RANK_GAP * max(1, values[-1])].T
        for k in range(len(kernel)):
            pivot = np.abs(kernel[k]).argmax()
            kernel[k] /= kernel[k, pivot]
            others = np.arange(len(kernel)) != k
            kernel[others] -= np.outer(kernel[others, pivot], kernel[k])
        yield from ((block, dict(zip(indices, map(float, row), strict=True))) for row in kernel)
