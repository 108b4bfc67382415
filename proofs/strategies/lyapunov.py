"""Random gyroscopic and damped second-order systems."""

from typing import Any

import sympy
from hypothesis import strategies as st

from proofs.strategies import linear
from proofs.strategies.linear import Size, matrices, positive_definite_matrices, skew_matrices
from symbolic.lyapunov import SecondOrderSystem


def second_order_systems(
    size: Size, *, damped: bool = True, gyroscopic: bool = True
) -> st.SearchStrategy[Any]:
    """Systems with one input. The damping has any rank, and they need not be observable."""

    def of_size(n: int) -> st.SearchStrategy[Any]:
        zero = st.just(sympy.zeros(n))
        damping = matrices(n, st.integers(1, n)).map(lambda root: root * root.T / 4)
        return st.builds(
            SecondOrderSystem,
            positive_definite_matrices(n),
            positive_definite_matrices(n),
            matrices(n, 1),
            F=zero | damping if damped else zero,
            G=skew_matrices(n) if gyroscopic else zero,
        )

    return linear.sizes(size).flatmap(of_size)
