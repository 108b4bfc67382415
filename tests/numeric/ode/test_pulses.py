"""No simulation steps over a pulse. Each expected area is worked out by hand."""

import numpy as np
import pytest
import sympy
from sympy import Mod, Piecewise, Rational, cos, exp, floor, pi, sin, sqrt

import numeric
from numeric.ode import Event, IntegrationError
from symbolic.pontryagin import ControlProblem

x, y, t, k, u = sympy.symbols("x y t k u", real=True)
WIDTH, PHASE = Rational(1, 5000), t - Rational(2, 7)


def box(condition):
    return Piecewise((1 / WIDTH, condition), (0, True))


# Each has the period 1, and its area in one period.
STEPPED = {
    "Mod": (box(Mod(PHASE, 1) < WIDTH), 1),
    "negative modulus": (box(Mod(PHASE, -1) > -WIDTH), 1),
    "frac": (box(sympy.frac(3 * t) > 1 - WIDTH), 1),
    "floor": ((floor(t + WIDTH) - floor(t)) / WIDTH, 1),
    "ceiling": ((sympy.ceiling(t) - sympy.ceiling(t - WIDTH)) / WIDTH, 1),
    "nested": (box((Mod(floor(4 * t), 4) > 2) & (Mod(4 * t, 1) < 4 * WIDTH)), 1),
    "crest": (box(cos(2 * pi * PHASE) > cos(pi * WIDTH)), 1),
    "sign": (1 + sympy.sign(sin(pi * WIDTH) ** 2 - sin(pi * PHASE) ** 2), 4 * WIDTH),
    "Heaviside": (sympy.Heaviside(WIDTH**2 - (Mod(t, 1) - Rational(1, 3)) ** 2), 2 * WIDTH),
    "Max": (sympy.Max(0, 1 - abs(Mod(t, 1) - Rational(1, 3)) / WIDTH), WIDTH),
}
SMOOTH = {
    "von Mises": (exp(10**5 * (cos(2 * pi * PHASE) - 1)), sympy.besseli(0, 10**5) / exp(10**5)),
    "power": (sin(pi * PHASE) ** 20000, sympy.binomial(20000, 10000) / 2**20000),
    "Lorentz": (10**6 / (1 + 10**12 * sin(pi * PHASE) ** 2), 10**6 / sqrt(1 + 10**12)),
    "wrapped": (2 ** (-(10**8) * (Mod(t, 1) - 0.3) ** 2), sqrt(pi / sympy.log(2)) / 10**4),
    "sum": (sympy.Sum(1 - sympy.tanh(10**4 * (PHASE - k)) ** 2, (k, 0, 3)), Rational(2, 10**4)),
}


@pytest.mark.parametrize("name", STEPPED | SMOOTH)
@pytest.mark.parametrize("route", ["forwards", "backwards", "clock", "DOP853"])
def test_float64_meets_every_pulse_of_a_train(name, route):
    pulse, area = (STEPPED | SMOOTH)[name]
    if route == "backwards":
        solution = numeric.solve_ode(-pulse, x, 0, 0, t_start=4)
    elif route == "clock":
        solution = numeric.solve_ode([pulse.xreplace({t: y}), 1], [x, y], [0, 0], 4)
    else:
        solution = numeric.solve_ode(pulse, x, 0, 4, method=route if route == "DOP853" else None)
    assert solution.final[0] == pytest.approx(4 * float(area), rel=1e-6)


@pytest.mark.parametrize("name", STEPPED)
def test_many_digits_meet_every_pulse_of_a_train(name):
    pulse, area = STEPPED[name]
    assert abs(sympy.Float(numeric.solve_ode(pulse, x, 0, 2, 25).final[0], 30) - 2 * area) < 1e-24


def test_many_digits_meet_a_pulse_whose_first_terms_all_vanish():
    found = numeric.solve_ode(sin(pi * t) ** 400, x, 1, 3, 15).final[0]
    assert float(found) == pytest.approx(1 + 3 * float(sympy.binomial(400, 200) / 2**400), 1e-14)


def test_a_window_of_two_logistic_functions():
    window = 1 / (1 + exp(510000 - 10**5 * t)) / (1 + exp(10**5 * t - 511000))
    assert numeric.solve_ode(window, x, 0, 10).final[0] == pytest.approx(0.01, rel=1e-7)


def test_a_pulse_near_the_resolution_of_time_shows_in_the_error():
    rate = Piecewise((10**11, Mod(PHASE, 1) < Rational(1, 10**11)), (0, True))
    solution = numeric.solve_ode(rate, x, 0, 4)
    assert abs(solution.final[0] - 4) <= solution.error < 1e-2
    with pytest.raises(IntegrationError, match="too narrow"):
        numeric.solve_ode(10**20 * exp(-(10**40) * PHASE**2), x, 0, 4)


def test_float64_finds_a_brief_crossing_inside_one_step():
    level = 1 - 1e-7
    solution = numeric.solve_ode([y, -x], [x, y], [0, 1], 3, events=Event(x - level))
    times = [each.time for each in solution.events]
    assert times == pytest.approx([np.arcsin(level), np.pi - np.arcsin(level)], abs=1e-5)


@pytest.mark.parametrize("digits", [None, 20])
def test_an_event_may_leap_across_zero(digits):
    tick = Event(Mod(t, 1) - 0.5, direction=-1, jump=[x + 1])
    solution = numeric.solve_ode(0, x, 0, 3.5, digits, events=tick)
    assert [float(each.time) for each in solution.events] == pytest.approx([1, 2, 3])


@pytest.mark.parametrize("digits", [None, 20])
def test_a_quantised_state_comes_to_rest_on_a_level(digits):
    solution = numeric.solve_ode(-floor(x), x, 2.5, 3, digits)
    assert [float(solution(time)[0]) for time in (0.75, 3)] == pytest.approx([1.5, 1])


@pytest.mark.parametrize(
    ("rhs", "x0", "end"),
    [
        ([y, -y - 5 * sympy.tanh(10**6 * (x + y))], [1, 0], 20),
        ([x * (1 - x) - 2 * x * y / (x + y), y * (x / (x + y) - 0.2)], [1, 1], 500),
        ([exp(-10 * t) * sin(100 * t) - x, -y], [0, 1], 10**4),
    ],
)
def test_what_hides_no_pulse_costs_no_steps(rhs, x0, end):
    assert numeric.solve_ode(rhs, [x, y], x0, end, max_steps=4000).final[0] == pytest.approx(
        0, abs=1e-8
    )


def test_runs_that_disagree_on_the_events_say_so():
    with pytest.warns(RuntimeWarning, match="other events"):
        numeric.solve_ode([y, -x], [x, y], [1, 0], 10, events=Event(x**2 + y**2 - 1))


@pytest.mark.parametrize("name", ["Mod", "von Mises"])
def test_direct_optimisation_meets_a_pulse_that_multiplies_the_control(name):
    # A constant u moves x by 2*u, so the cost 2*u**2 + (2*u - 3)**2 is least at u = 1.
    pulse, area = (STEPPED | SMOOTH)[name]
    problem = ControlProblem(
        {x: u * pulse / float(area)}, {u: None}, {x: 0}, 2,
        running_cost=u**2, terminal_cost=(x - 3) ** 2, time=t,
    )  # fmt: skip
    found = numeric.pontryagin.optimise_directly(problem, intervals=2)
    assert found and found.cost == pytest.approx(3, rel=1e-4)
