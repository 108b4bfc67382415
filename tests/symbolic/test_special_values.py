"""A result for general values of the parameters says at which ones it fails."""

import itertools

import numpy as np
import pytest
import sympy

from symbolic.linear import conditional_gramian
from symbolic.lyapunov import conditional_lyapunov
from symbolic.pontryagin import ControlProblem, singular_arc

a, b, x, v, u = sympy.symbols("a b x v u", real=True)


@pytest.mark.parametrize("discrete", [False, True])
@pytest.mark.parametrize("rows", [[[a]], [[a, 1], [0, b]], [[0, 1], [a, b]], [[a, b], [-b, a]]])
def test_a_lyapunov_solution_is_unique_exactly_where_its_conditions_hold(rows, discrete):
    A = sympy.Matrix(rows)
    # With this Q the solution is the identity, which has no pole to give the exceptions away.
    Q = sympy.eye(A.rows) - A.T * A if discrete else -A - A.T
    found = conditional_lyapunov(A, Q, discrete=discrete)
    assert found.value == sympy.eye(A.rows)
    for values in itertools.product(range(-2, 3), repeat=2):
        point = dict(zip((a, b), values, strict=True))
        M, one = np.array(A.subs(point), float), np.eye(A.rows)
        operator = (
            np.kron(M, M) - np.kron(one, one) if discrete else np.kron(M, one) + np.kron(one, M)
        )
        is_regular = np.linalg.matrix_rank(operator) == A.rows**2
        assert bool(sympy.And(*found.conditions).subs(point)) == is_regular


def test_a_weight_that_cancels_must_still_be_invertible():
    found = conditional_gramian([[0]], [a], 1, [[a]])
    assert (found.value[0], found.conditions) == (a, (sympy.Ne(a, 0),))


@pytest.mark.parametrize(
    "cost",
    [a**2 * v**2 + x**2, (a - 1) * v**2 + x**2, a * v**4 + x**2, a * x**2, a * x**2 * v**2 + x**2],
)
def test_a_singular_order_is_right_wherever_its_conditions_hold(cost):
    def arc(running):
        start = {x: 1, v: 0}
        return singular_arc(
            ControlProblem({x: v, v: u}, {u: (-1, 1)}, start, 4, running_cost=running, parameters=a)
        )

    generic = arc(cost)
    orders = {value: arc(cost.subs(a, value)).order for value in (-1, 0, 1, 2)}
    assert set(orders.values()) != {generic.order}
    for value, order in orders.items():
        assert (
            order == generic.order or sympy.And(*generic.conditions).subs(a, value) is sympy.false
        )
