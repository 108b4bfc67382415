"""Each strategy's values have the promised property, judged by another route."""

import numpy as np
import pytest
import sympy
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

from proofs import strategies
from symbolic import InputError

sizes = st.integers(1, 5)


def eigenvalues(M):
    return np.linalg.eigvals(np.array(M, dtype=float))


@given(strategies.rationals(0.1, 0.7))
def test_rationals_stay_in_range(value):
    assert value.is_Rational and 1 <= 10 * value <= 7


@given(strategies.matrices(2, 3))
def test_matrices_are_exact_and_of_the_shape_asked(M):
    assert M.shape == (2, 3) and all(entry.is_Rational for entry in M)


@given(strategies.stable_matrices(sizes) | strategies.metzler_matrices(sizes, stable=True))
def test_stable_matrices_decay(A):
    assert eigenvalues(A).real.max() < 0


def test_stable_matrices_include_oscillating_and_defective_ones():
    def first(condition):
        unshrunk = settings(max_examples=300, phases=[Phase.generate])
        return find(strategies.stable_matrices(2), condition, settings=unshrunk)

    assert eigenvalues(first(lambda A: A.trace() ** 2 < 4 * A.det())).imag.any()
    defective = first(lambda A: A.trace() ** 2 == 4 * A.det() and not A.is_diagonal())
    assert not defective.is_diagonalizable()


@given(strategies.metzler_matrices(sizes))
def test_metzler_matrices_have_no_negative_flow(A):
    assert all(A[i, j] >= 0 for i in range(A.rows) for j in range(A.rows) if i != j)


@given(strategies.positive_definite_matrices(sizes))
def test_positive_definite_matrices_are_so(P):
    assert P.is_symmetric() and eigenvalues(P).min() > 0


@given(strategies.skew_matrices(sizes), strategies.invertible_matrices(sizes))
def test_skew_and_invertible_matrices_are_so(S, M):
    assert sympy.zeros(S.rows) == S + S.T
    assert M.det() != 0


def test_impossible_requests_are_refused_at_once():
    with pytest.raises(InputError, match="size must be"):
        strategies.stable_matrices(0)
    with pytest.raises(InputError, match="rising order"):
        strategies.rationals(2, 1)
    with pytest.raises(InputError, match="max_denominator"):
        strategies.rationals(0.01, 0.02)
