import math

import numpy as np
import pytest
import sympy
from scipy.integrate import solve_ivp

from numeric.impulsive import lyapunov_exponents, simulate
from symbolic import InputError
from symbolic.impulsive import Plant, PulseLoop

PATIENT = {"alpha": 0.04, "gamma": 2.6677}
ERLANG = [[-1, 0], [1, -1]], [1, 0], [0, 1]


def test_the_output_between_firings_solves_the_differential_equation(dosing):
    path = simulate(dosing, until=100, parameters=PATIENT)
    assert path.times[-2] < 100 <= path.times[-1]
    A, state = np.array([[-0.04, 0, 0], [0.04, -0.16, 0], [0, 0.064, -0.4]]), np.zeros(3)
    for start, end, dose in zip(path.times, path.times[1:], path.doses, strict=False):
        times = np.linspace(start, end, 5)
        state[0] += dose
        states = solve_ivp(
            lambda t, x: A @ x, (start, end), state, t_eval=times, rtol=1e-11, atol=1e-11
        ).y
        expected = 100 / (1 + (states[2] / 3.2425) ** 2.6677)
        np.testing.assert_allclose(path.output(times), expected, rtol=1e-8)
        state = states[:, -1]


def test_the_corridor_finds_a_peak_between_firings():
    corridor = simulate(PulseLoop(Plant(*ERLANG), 1, 5), firings=1).corridor()
    assert corridor.linear_output == pytest.approx((0, 1 / math.e), abs=1e-14)


def test_the_corridor_finds_a_turn_of_the_output_function_and_keeps_to_its_window():
    plant = Plant(*ERLANG, output=lambda z: (z - 0.3) ** 2)
    corridor = simulate(PulseLoop(plant, 1, 5), firings=1).corridor(1.5, 3)
    assert corridor.output == pytest.approx((0, (3 * math.exp(-3) - 0.3) ** 2), abs=1e-14)


def test_the_corridor_includes_both_sides_of_a_jump_and_fast_oscillations():
    decay = simulate(PulseLoop(Plant(-1, 1, 1), 3, sympy.log(2)), [3], 2)
    assert decay.corridor().output == pytest.approx((3, 6))
    spring = Plant([[0, 500], [-500, 0]], [0, 1], [1, 0])
    assert simulate(PulseLoop(spring, 2, 7), firings=1).corridor().output == pytest.approx((-2, 2))


def test_a_fractional_hill_function_is_defined_all_the_way_from_rest(dosing):
    assert simulate(dosing, firings=3, parameters=PATIENT).corridor().output[1] == 100


def test_exponents_of_an_open_loop_are_the_plants_rates():
    exponents = lyapunov_exponents(
        PulseLoop(Plant([[-3, 0], [1, -1]], [1, 0], [0, 1]), 1, 2), None, 50
    )
    np.testing.assert_allclose(exponents.per_time, [-1, -3])
    np.testing.assert_allclose(exponents.per_firing, [-2, -6])


def test_the_exponent_of_a_tent_map_is_the_logarithm_of_its_slope(tent):
    exponents = lyapunov_exponents(tent, [10.1], 100, parameters={"mu": 1, "a": 1.7, "b": -1.7})
    assert exponents.per_firing[0] == pytest.approx(math.log(1.7))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"parameters": {"alpha": 0.04}}, "gamma needs a number"),
        ({"parameters": PATIENT | {"alpha": math.nan}}, "alpha must be finite"),
        ({"parameters": PATIENT | {"gamma": -1}}, "gamma must be positive, not -1"),
        ({"x0": [1, 2]}, "x0 must hold states of 3 entries"),
        ({"x0": [1, 2, math.inf]}, "x0 must be finite"),
        ({"x0": [0, 0, -1]}, "dose must be positive and finite, but it is nan at firing 1"),
        ({"firings": 0}, "firings must be a whole number"),
        ({"until": 5}, "one of firings and until"),
        ({"firings": None, "until": -5}, "until must be positive"),
    ],
)
def test_bad_input_is_named(dosing, options, message):
    with pytest.raises(InputError, match=message):
        simulate(dosing, **({"firings": 3, "parameters": PATIENT} | options))


def test_a_period_that_turns_negative_is_an_error():
    with pytest.raises(InputError, match=r"period must be positive.* at firing 2"):
        simulate(PulseLoop(Plant(-1, 1, 1), 9, lambda y: 1 - y), firings=5)


def test_firings_that_accumulate_are_an_error():
    with pytest.raises(InputError, match="until=9 is out of reach"):
        simulate(PulseLoop(Plant(-1, 1, 1), 1, lambda y: sympy.exp(-y)), until=9)
