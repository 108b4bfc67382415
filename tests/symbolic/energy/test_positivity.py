"""The tests for positive systems, on numbers and on symbols."""

import numpy as np
import pytest
import scipy.linalg
import scipy.signal
import sympy
from hypothesis import given

import numeric
from proofs import strategies
from symbolic.energy import (
    UnreachableError,
    is_metzler,
    is_monomial,
    is_positive_system,
    is_positively_reachable,
)


@given(strategies.matrices(3) | strategies.metzler_matrices(3))
def test_metzler_means_a_nonnegative_exponential(A):
    flow = scipy.linalg.expm(np.array(A, dtype=float) / 1000)
    assert bool(is_metzler(A)) == (flow.min() > -1e-12)


@pytest.mark.parametrize(
    ("M", "expected"),
    [
        ([[0, 2], [3, 0]], True),
        ([[0, 2], [-3, 0]], False),
        ([[1, 0], [1, 0]], False),
        ([[1, 1], [0, 1]], False),
        ([[1, 0, 0], [0, 1, 0]], False),
    ],
)
def test_monomial_matrices_are_scaled_permutations(M, expected):
    assert is_monomial(M) == expected


def test_symbols_give_exact_conditions():
    a, b = sympy.symbols("a b", real=True)
    assert is_positive_system([[a, a], [1, b]], [b, 1]) == (a >= 0) & (b >= 0)
    reachable = is_positively_reachable([[1, a], [0, 1]], [[1, 0], [0, b]])
    cases = [(0, 1), (1, 1), (0, 0)]
    assert [reachable.subs({a: i, b: j}) for i, j in cases] == [True, False, False]


@pytest.mark.parametrize(
    ("A", "B"),
    [
        ([[-1, 0], [0, 2]], [[0, 1], [3, 0]]),
        ([[-1, 0], [0, 2]], [[1, 0, 1], [1, 2, 0]]),
        ([[-1, 0], [1, -2]], [[1, 0], [0, 1]]),
        ([[-1, 0], [0, -2]], [[1, 0], [1, 1]]),
    ],
)
def test_reachable_means_that_every_axis_is_reached(A, B):
    def reaches(target):
        try:
            return numeric.energy.optimal_input(A, B, target, 1, lower=0).energy > 0
        except UnreachableError:
            return False

    system = scipy.signal.StateSpace(A, B, np.eye(2), np.zeros(np.shape(B)))
    assert is_positively_reachable(system) == (reaches([1, 0]) and reaches([0, 1]))
