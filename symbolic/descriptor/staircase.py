"""Splits off the blocks of z*E - A that start in the kernel of E.

Those are the right and the infinite blocks. Each is a chain with E x[0] = 0 and E x[i+1] = A x[i],
which for a right block ends in A x[-1] = 0. Going down, each stair divides the pencil by the kernel
of E and its image under A, until E is injective. Coming back, each stair adds one link to every
chain and corrects the earlier vectors by kernel vectors, so no Sylvester equation is ever solved.
"""

from dataclasses import dataclass

import numpy as np

from symbolic.algebra.elimination import (
    cleared,
    compress,
    eye,
    inverse,
    others,
    primitive,
    product,
    reduce,
    reduced_kernel,
    zeros,
)
from symbolic.algebra.generic_field import Array, GenericField


@dataclass(frozen=True)
class Split:
    """P (z*E - A) Q holds the right blocks, the infinite blocks, and z*[I; 0] - `rest`."""

    P: Array
    Q: Array
    right_indices: tuple[int, ...]
    infinite_blocks: tuple[int, ...]
    rest: Array


@dataclass(frozen=True)
class _Stair:
    """`links` and `ends` span the kernel of E; A*ends = 0, and A*links = I in the rows removed."""

    kept_columns: list[int]
    links: Array
    ends: Array
    removed_E: Array
    removed_A: Array
    infinite_count: int


def split(field: GenericField, E: Array, A: Array) -> Split:
    E, pivots, row_operations = compress(field, E, eye(len(E)))
    A = product(row_operations, A)
    stairs, rest, rows = _descend(field, E, A, pivots)
    right, infinite, finite = _ascend(stairs, rest[: rest.shape[1]])
    right = [chain[:, ::-1] for chain in sorted(right, key=np.shape)]
    infinite = sorted(infinite, key=np.shape)
    images = [
        *(product(E, chain[:, :-1]) for chain in right),
        *(product(A, chain) for chain in infinite),
        product(E, finite),
        eye(len(E))[:, rows[rest.shape[1] :]],
    ]
    return Split(
        P=product(inverse(field, np.hstack(images)), row_operations),
        Q=np.hstack([*right, *infinite, finite]),
        right_indices=tuple(chain.shape[1] - 1 for chain in right),
        infinite_blocks=tuple(chain.shape[1] for chain in infinite),
        rest=rest,
    )


def _descend(
    field: GenericField, E: Array, A: Array, pivots: list[int]
) -> tuple[list[_Stair], Array, list[int]]:
    """The stairs below a reduced E, the A that is left, and which of the rows it has."""
    stairs = []
    rows = list(range(len(E)))
    while len(pivots) < E.shape[1]:
        rank, height = len(pivots), len(E)
        null = reduced_kernel(E, pivots)
        # Removing the zero rows of E first leaves what remains of E reduced.
        order = [*range(rank, height), *range(rank)]
        table = np.vstack([product(A, null)[order], null]).T
        table, found = reduce(field, table, [height - rank, height])
        removed = [order[j] for j in found if j < height]
        images = table[: len(removed), np.argsort(order)].T
        E, A = E[:, pivots], A[:, pivots]
        stairs.append(
            _Stair(
                kept_columns=pivots,
                links=table[: len(removed), height:].T,
                ends=table[len(removed) :, height:].T,
                removed_E=E[removed],
                removed_A=A[removed],
                infinite_count=sum(row >= rank for row in removed),
            )
        )
        kept = others(removed, height)
        E, A = (M[kept] - product(images[kept], M[removed]) for M in (E, A))
        rows, pivots = [rows[i] for i in kept], [i for i in kept if i < rank]
    return stairs, A, rows


def _ascend(stairs: list[_Stair], F: Array) -> tuple[list[Array], list[Array], Array]:
    """The right chains, the infinite chains, and the columns on which the pencil acts as F."""
    right: list[Array] = []
    infinite: list[Array] = []
    finite = eye(len(F))
    for stair in reversed(stairs):
        right = [_lengthen(stair, chain) for chain in right]
        right += [end[:, None] for end in stair.ends.T]
        infinite = [_lengthen(stair, chain) for chain in infinite]
        infinite += [link[:, None] for link in stair.links.T[: stair.infinite_count]]
        defect = product(product(stair.removed_E, finite), F) - product(stair.removed_A, finite)
        finite = _lift(stair, finite, stair.links, defect)
    return right, infinite, finite


def _lengthen(stair: _Stair, chain: Array) -> Array:
    vectors = np.hstack([zeros(len(chain), 1), chain])
    successors = np.hstack([chain, zeros(len(chain), 1)])
    defect = product(stair.removed_E, successors) - product(stair.removed_A, vectors)
    # A chain may be scaled as a whole, and whole numbers save a long gcd for every entry.
    links, first_scale = cleared(stair.links)
    defect, second_scale = cleared(defect)
    return primitive(_lift(stair, vectors * (first_scale * second_scale), links, defect))


def _lift(stair: _Stair, vectors: Array, links: Array, defect: Array) -> Array:
    lifted = product(links, defect)
    lifted[stair.kept_columns] += vectors
    return lifted
