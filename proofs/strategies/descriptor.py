"""Pencils with a given Kronecker structure, hidden behind random transformations."""

from collections.abc import Sequence
from typing import Any

import sympy
from hypothesis import strategies as st

from proofs.strategies.linear import invertible_matrices, matrices
from symbolic.errors import InputError
from symbolic.inputs import as_count


def pencils(
    finite_size: int = 0,
    *,
    infinite_blocks: Sequence[int] = (),
    right_indices: Sequence[int] = (),
    left_indices: Sequence[int] = (),
) -> st.SearchStrategy[tuple[Any, Any]]:
    """Exact pairs (E, A) for which z*E - A has this structure, as `kronecker_form` reports it."""
    finite_size = as_count(finite_size, "finite_size", minimum=0)
    blocks = [
        (sympy.eye(size + 1)[1:, :size], sympy.eye(size))
        for size in _counts(infinite_blocks, "infinite_blocks", 1)
    ]
    blocks += [_wide_block(index) for index in _counts(right_indices, "right_indices", 0)]
    blocks += [(E.T, A.T) for E, A in map(_wide_block, _counts(left_indices, "left_indices", 0))]

    @st.composite
    def build(draw: st.DrawFn) -> tuple[Any, Any]:
        finite = draw(matrices(finite_size)) if finite_size else sympy.eye(0)
        E = sympy.diag(sympy.eye(finite_size), *(E for E, _ in blocks))
        A = sympy.diag(finite, *(A for _, A in blocks))
        P, Q = (draw(invertible_matrices(size)) if size else sympy.eye(0) for size in E.shape)
        return P * E * Q, P * A * Q

    return build()


def _wide_block(index: int) -> tuple[Any, Any]:
    identity = sympy.eye(index + 1)
    return identity[:index, :], identity[1:, :]


def _counts(values: Any, name: str, minimum: int) -> list[int]:
    if not isinstance(values, list | tuple):
        raise InputError(f"{name} must be a list of whole numbers, not {values!r}")
    return [as_count(value, f"each of {name}", minimum=minimum) for value in values]
