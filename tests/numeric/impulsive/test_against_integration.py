"""Closed forms against 50-digit integration of the differential equations and their jumps."""

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import numeric
from numeric.impulsive import integrate_firings, simulate
from proofs.strategies import plants, rationals
from symbolic.impulsive import (
    Modulation,
    Plant,
    PulseLoop,
    cycle_jacobian,
    firing_jacobian,
    firing_map,
    one_cycle,
)

positive = rationals(sympy.Rational(1, 4), 2)
orders = pytest.mark.parametrize("order", range(1, 6))
# Each of the five orders gets its share of the profile's examples.
shared = settings(max_examples=max(4, settings.default.max_examples // 3))


def integrated(loop, state, firings=1):
    final = integrate_firings(loop, state, firings, digits=50)[-1]
    return sympy.Matrix([sympy.Rational(sympy.Float(x, 60)) for x in final])


def differenced(loop, state, firings=1):
    step = sympy.eye(len(state)) / 10**17
    columns = [
        integrated(loop, state + step[:, k], firings)
        - integrated(loop, state - step[:, k], firings)
        for k in range(len(state))
    ]
    return sympy.Matrix.hstack(*columns) * 10**17 / 2


def digits_of(matrix):
    rows = numeric.lambdify([], matrix, digits=60)().tolist()
    return sympy.Matrix([[sympy.Float(x, 60) for x in row] for row in rows])


def assert_agree(closed_form, witness, digits):
    assert (digits_of(closed_form) - witness).norm() <= 10**-digits * max(witness.norm().evalf(), 1)


@st.composite
def loops_and_states(draw, order):
    a, b, c = (draw(positive) for _ in range(3))
    # No rational state drawn here lies on a manifold of these limits.
    period = Modulation.affine(b, c, sympy.sqrt(2) / 2, sympy.pi)
    loop = PulseLoop(draw(plants(order)), lambda y: a / (1 + y**2), period)
    return loop, sympy.Matrix([draw(positive) for _ in range(order)])


@orders
@shared
@given(data=st.data(), dose=positive, period=positive)
def test_the_fixed_point_returns_after_one_period(order, data, dose, period):
    plant = data.draw(plants(order))
    X = digits_of(one_cycle(plant, dose, period).state)
    assert_agree(X, integrated(PulseLoop(plant, dose, period), X), 45)


@orders
@shared
@given(data=st.data())
def test_the_map_and_its_jacobian_are_those_of_the_flow(order, data):
    loop, state = data.draw(loops_and_states(order))
    following = integrated(loop, state)
    assert_agree(firing_map(loop, state), following, 45)
    assert_agree(firing_jacobian(loop, state), differenced(loop, state), 28)
    assert_agree(sympy.Matrix(simulate(loop, state, 1).states[1]), following, 11)


@pytest.mark.parametrize("gap", [0, sympy.Rational(1, 10**9)])
def test_equal_and_nearly_equal_rates_lose_no_accuracy(gap):
    A = sympy.Matrix(5, 5, lambda i, j: int(i == j + 1) - (1 + i * gap) * int(i == j))
    loop = PulseLoop(Plant(A, [1, 0, 0, 0, 0], [0, 0, 0, 0, 1]), 2, lambda y: 1 + y)
    witness = integrated(loop, [1] * 5)
    assert_agree(firing_map(loop, [1] * 5), witness, 45)
    np.testing.assert_allclose(
        simulate(loop, [1] * 5, 1).states[1], np.array(witness, float)[:, 0], 1e-12
    )


def test_the_jacobian_of_three_firings_multiplies_in_the_right_order():
    plant = Plant([[-1, 2], [-2, -1]], [1, 0], [1, 1], sympy.tanh)
    loop, start = PulseLoop(plant, lambda y: 2 - y, lambda y: 1 + y / 2), sympy.Matrix([1, 0])
    states = [start, integrated(loop, start), integrated(loop, start, 2)]
    assert_agree(cycle_jacobian(loop, states), differenced(loop, start, 3), 28)
    assert_agree(firing_map(loop, start, firings=2), states[2], 45)
