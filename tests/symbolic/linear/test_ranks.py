"""Ranks and their drops, beside SymPy's rank at many points."""

from itertools import product

import control
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import Eq, Matrix, cos, exp, sin, sqrt

from proofs import check, strategies
from symbolic import gramian
from symbolic.linear import Rank, controllability_matrix, observability_matrix, rank

a, b, c = sympy.symbols("a b c", real=True)


@given(
    strategies.matrices(
        st.integers(1, 3),
        st.integers(1, 4),
        entries=st.sampled_from([0, 0, 1, a, b, a - 1, a * b, a + b, a**2 - 1]),
    )
)
def test_the_rank_is_lower_exactly_at_the_drops(M):
    found = rank(M)
    for point in ({a: x, b: y} for x, y in product([-1, 0, 1, 2], repeat=2)):
        actual = M.subs(point).rank()
        assert actual <= found.generic
        assert (actual < found.generic) == any(drop.subs(point) for drop in found.drops)
        assert (actual == found.generic) == all(test.subs(point) for test in found.conditions)


def test_parallel_lags_lose_controllability_when_their_rates_meet():
    found = rank(controllability_matrix(sympy.diag(a, b), [1, c]))
    assert found == Rank(2, (Eq(a, b), Eq(c, 0)))


def test_drops_that_the_assumptions_or_the_reals_exclude_are_left_out():
    p = sympy.Symbol("p", positive=True)
    assert rank([[p * (a**2 + a + 1) / b]]) == Rank(1)
    assert rank([[a, a - 1]]) == Rank(1)


@pytest.mark.parametrize(
    "M",
    [
        [[1, sin(a)], [sin(a), 1 - cos(a) ** 2]],
        [[exp(a), 1], [exp(2 * a), exp(a)]],
        [[sqrt(2), sqrt(6)], [1, sqrt(3)]],
        [[1, 1], [1 + sqrt(2), sqrt(3 + 2 * sqrt(2))]],
        [[1, sympy.I], [sympy.I, -1]],
        gramian([[a, 1], [0, a + 1]], [1, 1], b),
    ],
)
def test_a_zero_in_disguise_is_no_pivot(M):
    assert rank(M).generic == 1


def test_a_tiny_pivot_is_a_pivot():
    assert rank([[1, 1], [1, 1 + exp(-200)]]) == Rank(2)


def test_many_minors_are_replaced_by_the_sum_of_their_squares():
    found = rank(Matrix(4, 20, lambda i, j: (a + (j + 1) ** i * b) * (i + j + 1) ** i))
    for point, full in [({a: 0, b: 0}, False), ({a: 1, b: 1}, True)]:
        assert all(test.subs(point) for test in found.conditions) == full


def test_kalman_matrices_equal_those_of_python_control():
    system = control.ss(
        [[1, 2, 0], [0, -1, 3], [4, 0, 1]], [[1, 0], [0, 2], [1, 1]], [[1, 0, 2]], 0
    )
    assert (
        controllability_matrix(system).tolist()
        == control.ctrb(system.A, system.B).astype(int).tolist()
    )
    assert (
        observability_matrix(system).tolist()
        == control.obsv(system.A, system.C).astype(int).tolist()
    )


@pytest.mark.parametrize(
    ("statement", "verdict", "conditions"),
    [
        ("rank(controllability_matrix(diag(a, b), [1, 1])) = 2", "refuted", 0),
        ("a != b implies rank(controllability_matrix(diag(a, b), [1, 1])) = 2", "proved", 0),
        ("rank(observability_matrix([[a, 1], [0, a]], [[0, 1]])) = 2", "refuted", 0),
        ("gramian(a, 1, inf) = -1/(2*a)", "proved", 1),
        ("expm([[a, 0], [1, a]]*b)[2,1] = b*exp(a*b)", "proved", 0),
        ("expm([[0, b], [-b, 0]])[1,2] = sin(b)", "proved", 0),
        ("discrete_gramian(1/2, 1, inf) = 4/3", "proved", 0),
        ("observability_gramian([[-1, 1], [0, -1]], [[1, 0]], inf)[1,2] = 1/2", "refuted", 0),
        ("exp_difference(a, b)*(a - b) = exp(a) - exp(b)", "proved", 0),
    ],
)
def test_the_claims_language_offers_the_derivations(statement, verdict, conditions):
    result = check(statement, symbols={"a": "real", "b": "real"})
    assert (result.verdict, len(result.conditions)) == (verdict, conditions)
