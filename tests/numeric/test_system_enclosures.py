"""What has no formula is enclosed: checked through claims, against floats from other libraries."""

import control
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import linalg, optimize

import proofs

entries = st.lists(st.integers(-3, 3), min_size=9, max_size=9)
squares = entries.map(lambda found: np.reshape(found, (3, 3)))


def value(expression, **let):
    return np.array(proofs.derive(expression, let=let).value.evalf(), dtype=complex)


@given(squares)
def test_eigenvalues_give_back_the_characteristic_polynomial(A):
    assert np.poly(value("eig(A)", A=A).ravel()) == pytest.approx(np.poly(A), abs=1e-9)


@given(squares, squares)
def test_riccati_solutions_agree_with_scipy(A, inputs):
    B, Q, R = inputs[:, :2], np.diag([1, 2, 3]), np.array([[2, 1], [1, 1]])
    assume(np.linalg.matrix_rank(control.ctrb(A, B)) == 3)
    for name, peer in (("care", linalg.solve_continuous_are), ("dare", linalg.solve_discrete_are)):
        found = value(f"{name}(A, B, Q, R)", A=A, B=B, Q=Q, R=R)
        assert found == pytest.approx(peer(A, B, Q, R), rel=1e-6, abs=1e-7)


@given(squares, squares, st.sampled_from([1, 2]))
def test_a_peak_gain_agrees_with_a_refined_sweep(turning, gains, width):
    A, B, C = 2 * (turning - turning.T) - np.eye(3, dtype=int), gains[:, :width], turning[:width]
    assume(np.any(C @ B))

    def gain(w):
        return np.linalg.norm(C @ np.linalg.solve(1j * w * np.eye(3) - A, B), 2)

    near = max(np.linspace(0, 30, 601), key=gain)
    peak = optimize.minimize_scalar(lambda w: -gain(w), bounds=(near - 0.05, near + 0.05))
    found = value("hinf_norm(transfer(A, B, C, 0, s), s)", A=A, B=B, C=C)
    assert found == pytest.approx(-peak.fun, rel=1e-8)


def test_constants_that_agree_to_every_kept_digit_are_not_called_equal():
    let = {"A": "[[1, 2, 0], [0, 1, 3], [1, 0, -1]]", "B": "[0, 0, 1]"}
    claim = "care(A, B, eye(3), 1) = care(A, B, eye(3), 1 + 10^-200)"
    assert proofs.check(claim, let=let, suggest=False).verdict != "proved"
