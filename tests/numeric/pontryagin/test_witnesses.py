"""Direct simulation and direct optimisation, on problems solved by hand."""

import math

import mpmath
import pytest
import sympy

from numeric.pontryagin import cost_sensitivities, optimise_directly, simulate
from symbolic import InputError
from symbolic.pontryagin import ControlProblem, IntegralConstraint, ReversedBoundsError, Schedule

x, u, t, top = sympy.symbols("x u t top", real=True)
a = sympy.Symbol("a", positive=True)
SPEND = ControlProblem(
    {x: -a * x + u},
    {u: (0, top)},
    {x: 0},
    2,
    terminal_cost=-x,
    integral_constraints=IntegralConstraint(u, at_most=1),
    parameters=[a, top],
    time=t,
)
VALUES = {a: 1, top: 2}


def test_a_budget_is_spent_as_late_as_possible():
    direct = optimise_directly(SPEND, parameters=VALUES, intervals=8, steps=4)
    assert direct.controls[:, 0] == pytest.approx([0] * 6 + [2] * 2, abs=1e-6)
    assert direct.cost == pytest.approx(-2 * (1 - math.exp(-0.5)), abs=1e-6)


def test_bounds_may_move_with_time():
    problem = ControlProblem({x: u}, {u: (0, t)}, {x: 0}, 2, terminal_cost=-x, time=t)
    assert optimise_directly(problem, intervals=5).cost == pytest.approx(-2)


def test_an_impossible_target_is_not_reported_as_reached():
    problem = ControlProblem({x: u}, {u: (0, 1)}, {x: 0}, 1, terminal_constraints=x >= 3)
    direct = optimise_directly(problem, intervals=4)
    assert not direct.converged and direct.violation >= 2 - 1e-9


@pytest.mark.parametrize(
    ("levels", "excess"), [([0, 1], 0), ([1, 2], 2), ([-3, 0], 3), ([0, -t], 2)]
)
def test_a_simulation_reports_how_far_a_schedule_breaks_the_rules(levels, excess):
    outcome = simulate(SPEND, Schedule([1, 1], levels), parameters=VALUES)
    assert outcome.violation == pytest.approx(excess, abs=1e-8)


def test_a_level_may_be_a_feedback_law_and_the_global_precision_is_left_alone():
    before = mpmath.mp.prec
    problem = ControlProblem({x: u}, {u: None}, {x: 1}, 1, terminal_cost=x)
    cost = simulate(problem, Schedule([1], [-x]), digits=30).cost
    assert abs(sympy.Float(cost, 40) - sympy.exp(-1).evalf(40)) < 1e-30
    assert mpmath.mp.prec == before


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: optimise_directly(SPEND), "a needs a number"),
        (lambda: optimise_directly(SPEND, parameters={a: -1, top: 1}), "a must be positive"),
        (
            lambda: optimise_directly(SPEND, parameters=VALUES, control_guess=[1, 2]),
            "control_guess",
        ),
        (lambda: simulate(SPEND, Schedule([1], [0]), parameters=VALUES), "last for the horizon, 2"),
        (lambda: simulate(SPEND, Schedule([2], [(0, 0)]), parameters=VALUES), "must give u"),
        (
            lambda: cost_sensitivities(SPEND, Schedule([2], [0]), 3, parameters=VALUES),
            "from 0 to 2",
        ),
        (
            lambda: cost_sensitivities(SPEND, Schedule([2], [0]), 1, parameters=VALUES),
            "hold 1 number",
        ),
    ],
)
def test_bad_input_is_named(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()


def test_values_that_reverse_the_bounds_are_refused():
    with pytest.raises(ReversedBoundsError, match="the control u"):
        optimise_directly(SPEND, parameters={a: 1, top: -1})
