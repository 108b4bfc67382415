from itertools import pairwise

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import numeric
from numeric.lyapunov import simulate
from proofs.strategies import rationals, second_order_systems
from symbolic import InputError
from symbolic.lyapunov import CompensatedFeedback, Dynamics, closed_loop, mass_spring_chain

x, a = sympy.symbols("x a", real=True)
gains = rationals(0.5, 2)
laws = st.builds(
    CompensatedFeedback,
    k=gains,
    alpha=gains,
    beta=gains,
    gamma=rationals(0, 1),
    s=st.integers(0, 1),
    p=st.integers(0, 2),
)


@st.composite
def motions(draw):
    system = draw(second_order_systems(st.integers(1, 3), damped=draw(st.booleans())))
    loop = closed_loop(system, draw(laws))
    entries = st.sampled_from([sympy.Rational(n, 8) for n in (1, -1, 2, -2, 0)])
    return loop, [draw(entries) for _ in loop.dynamics.states]


@given(motions())
def test_the_change_in_V_is_the_integral_of_the_derived_derivative(motion):
    loop, start = motion
    states, integral = loop.dynamics.states, sympy.Symbol("integral")
    rhs = [*loop.dynamics.rhs, loop.derivative]
    *end, total = numeric.solve_ode(rhs, [*states, integral], [*start, 0], 1, 50).final
    V = numeric.lambdify(states, loop.V, digits=50)
    with mpmath.workdps(60):
        assert abs(V(*end) - V(*start) - total) < 1e-45


@given(motions())
def test_V_never_rises(motion):
    loop, start = motion
    times = [sympy.Rational(step, 8) for step in range(17)]
    values = simulate(loop.dynamics, loop.V, start, times, digits=30).V
    with mpmath.workdps(40):
        assert all(later - earlier < 1e-28 for earlier, later in pairwise(values))


def test_floats_and_high_precision_agree_across_a_stiff_start():
    law = CompensatedFeedback(k=100, gamma=100, alpha=10, beta=0.5, s=1, p=1)
    loop = closed_loop(mass_spring_chain([1, 2], [1, 1, 1]), law)
    arguments = (loop.dynamics, loop.V, [-1, 1.5, 0, 0, 0], [0, 0.001, 1])
    rough, fine = simulate(*arguments), simulate(*arguments, digits=25)
    assert rough.states == pytest.approx(fine.states.astype(float), abs=1e-8)
    assert np.all(np.abs(rough.V - fine.V.astype(float)) <= rough.V_error + 1e-12)


def test_a_known_solution_is_followed_to_all_digits():
    motion = simulate(Dynamics([-(x**3)], [x]), x**2, [1], [4], digits=40)
    with mpmath.workdps(50):
        assert abs(9 * motion.V[0] - 1) < 1e-38


@pytest.mark.parametrize(
    ("system", "times", "message"),
    [
        (Dynamics([-a * x], [x]), [1], "parameters a"),
        (Dynamics([-x], [x]), [2, 1], "times must"),
        (Dynamics([-x], [x]), [-1], "times must"),
        (Dynamics([-x], [x]), [a], "times must"),
        (Dynamics([-x], [x], discrete=True), [1], "not a map"),
    ],
)
def test_bad_input_is_named(system, times, message):
    with pytest.raises(InputError, match=message):
        simulate(system, x**2, [1], times)
