import mpmath
import numpy as np
import pytest
from flint import arb_mat

from symbolic.display import latex_of


@pytest.mark.parametrize("kind", [np.array, mpmath.matrix])
def test_a_small_array_is_shown_as_a_matrix(kind):
    assert latex_of(kind([[0.5, 1.5], [2.5, 3.5]])) == (
        r"\begin{bmatrix}\text{0.5} & \text{1.5} \\ \text{2.5} & \text{3.5}\end{bmatrix}"
    )


def test_balls_keep_their_radii():
    assert "+/-" in latex_of(arb_mat([[1, 2]]) / 3)


@pytest.mark.parametrize("shape", [(1000,), (3, 50), (2, 2, 2), (0,)])
def test_any_other_array_is_shown_by_its_shape(shape):
    assert latex_of(np.zeros(shape)) == rf"\text{{an array of shape {shape}}}"
