from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import proofs
from symbolic import InputError

FILTER = {"x": "random vector n", "w": "random vector n", "v": "random vector m"}
FILTER |= {"A": "n x n", "H": "m x n", "K": "n x m", "S": "symmetric n x n", "mu": "vector n"}
FILTER |= {"P": "positive definite n x n", "Q": "positive definite n x n"}
FILTER |= {"R": "positive definite m x m", "g": "gaussian vector n"}
LET = {"error(G)": "x - G*(H*x + v)", "L": "P*H'*inv(H*P*H' + R)"}
MOMENTS = ["covariance(x) = P", "covariance(w) = Q", "covariance(v) = R", "expectation(x) = mu"]
SCALARS = {"x": "random", "y": "random", "g": "gaussian", "a": "real"}


def verdict(statement, symbols=FILTER, assume=(*MOMENTS, "independent(x, w, v)")):
    let = LET if symbols is FILTER else None
    return proofs.check(statement, symbols, let=let, assume=assume, suggest=False).verdict


@pytest.mark.parametrize(
    ("claim", "right", "wrong"),
    [
        ("covariance(A*x + w) = {} + Q", "A*P*A'", "A'*P*A"),
        ("covariance(error(K)) = (I - K*H)*P*(I - K*H)' {} K*R*K'", "+", "-"),
        ("covariance(error({0})) = (I - {0}*H)*P", "L", "K"),
        ("covariance(error({}), H*x + v) = 0", "L", "K"),
        ("diff(trace(covariance(error(K))), K) = 2*K*(H*P*H' + R) - {}*P*H'", "2", "1"),
        ("expectation(x'*S*x) = trace(S*P){}", " + mu'*S*mu", ""),
    ],
)
def test_a_kalman_filter_is_derived(claim, right, wrong):
    assert [verdict(claim.format(part)) for part in (right, wrong)] == ["proved", "refuted"]


def test_nothing_is_independent_unless_it_is_said():
    assert verdict("covariance(x + w) = P + Q", assume=MOMENTS) == "refuted"


def test_only_possible_moments_count():
    assert verdict("covariance(x, y)^2 <= variance(x)*variance(y)", SCALARS, ()) == "proved"
    assert verdict("positive_semidefinite(covariance(x - w))", assume=()) == "proved"


def test_higher_moments_need_a_gaussian():
    claim = "expectation(({0} - expectation({0}))^4) = 3*variance({0})^2"
    assert verdict(claim.format("g"), SCALARS, ()) == "proved"
    assert verdict(claim.format("x"), SCALARS, ()) == "undecided"
    claim = "variance(g'*S*g) = 2*trace(S*P*S*P) + 4*mu'*S*P*S*mu"
    assert verdict(claim, assume=["covariance(g) = P", "expectation(g) = mu"]) == "proved"


def test_uncorrelated_is_less_than_independent():
    claim = "expectation(x^2*y^2) = expectation(x^2)*expectation(y^2)"
    assert verdict(claim, SCALARS, ["independent(x, y)"]) == "proved"
    assert verdict(claim, SCALARS, ["covariance(x, y) = 0"]) == "undecided"


@pytest.mark.parametrize(
    ("claim", "assume", "cause"),
    [
        ("expectation(y) = 2*expectation(x)", ["y = 2*x"], "outside an expectation"),
        ("expectation(x) = x", [], "outside an expectation"),
        ("independent(x, y)", ["covariance(x, y) = 0"], "only be assumed"),
        ("variance(a) = 1", [], "nothing is random"),
    ],
)
def test_what_would_be_misread_is_refused(claim, assume, cause):
    with pytest.raises(InputError, match=cause):
        verdict(claim, SCALARS, assume)


squares = st.lists(st.integers(-2, 2), min_size=4, max_size=4).map(lambda x: np.reshape(x, (2, 2)))


@given(squares, squares)
def test_gaussian_moments_agree_with_quadrature(L, M):
    mean, (nodes, weights) = np.array([1, -2]), np.polynomial.hermite_e.hermegauss(4)
    points = [mean + L @ np.array(pair) for pair in product(nodes, repeat=2)]
    masses = np.outer(weights, weights).ravel() / (2 * np.pi)
    expected = sum(
        p * np.outer(x, x) @ M @ np.outer(x, x) for p, x in zip(masses, points, strict=True)
    )
    found = proofs.derive(
        "expectation(x*x'*M*x*x')",
        {"x": "gaussian vector 2"},
        let={"L": L, "M": M},
        assume=["expectation(x) = [1, -2]", "covariance(x) = L*L'"],
    )
    assert np.array(found.value, dtype=float) == pytest.approx(expected, abs=1e-9)
