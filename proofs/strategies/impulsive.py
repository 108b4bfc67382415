"""Stable positive plants for pulse-modulated feedback."""

from typing import Any

import sympy
from hypothesis import strategies as st

from proofs.strategies.linear import Size, metzler_matrices, rationals, sizes
from symbolic.impulsive import Plant


def plants(size: Size, *, cascades_only: bool = False) -> st.SearchStrategy[Plant]:
    """Plants of order `size` whose states stay positive, with a linear or a falling Hill output.

    Cascades pass the pulse from each state to the next, and often have equal rates. The others
    are compartmental: any state may also feed any other.
    """
    return sizes(size).flatmap(lambda order: _plants(order, cascades_only))


@st.composite
def _plants(draw: st.DrawFn, order: int, cascades_only: bool) -> Plant:
    positive = rationals(sympy.Rational(1, 4), 3)
    if cascades_only or draw(st.booleans()):
        rates = st.sampled_from(draw(st.lists(positive, min_size=1, max_size=order))) | positive
        A = sympy.diag(*(-draw(rates) for _ in range(order)))
        for i in range(1, order):
            A[i, i - 1] = draw(positive)
    else:
        A = sympy.Matrix(draw(metzler_matrices(order, stable=True)))
        for i in range(1, order):
            A[i, i - 1] += 1
            A[i - 1, i - 1] -= 1
    half, power = draw(positive), draw(rationals(1, 4))

    def hill(z: Any) -> Any:
        return 1 / (1 + (z / half) ** power)

    identity = sympy.eye(order)
    return Plant(A, identity[:, 0], identity[-1, :], draw(st.sampled_from([None, hill])))
