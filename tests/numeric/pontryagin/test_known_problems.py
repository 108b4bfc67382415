"""Four textbook problems: the derivation against direct optimisation and against sensitivities."""

import mpmath
import numpy as np
import pytest
import sympy
from sympy import Eq, Rational

from numeric import solve_ode
from numeric.pontryagin import cost_sensitivities, optimise_directly, simulate
from symbolic.pontryagin import (
    ControlProblem,
    IntegralConstraint,
    Schedule,
    control_law,
    necessary_conditions,
    singular_arc,
    solve_costates,
    solve_extremal,
)

x, y, u, t = sympy.symbols("x y u t", real=True)
T, stock = sympy.symbols("T stock", positive=True)
HALF = Rational(1, 2)

FASTEST = ControlProblem(
    {x: y, y: u},
    {u: (-1, 1)},
    {x: HALF, y: 1},
    T,
    running_cost=1,
    terminal_constraints=[Eq(x, 0), Eq(y, 0)],
    free_horizon=True,
    time=t,
)
QUADRATIC = ControlProblem(
    {x: x + u}, {u: None}, {x: 1}, 1, running_cost=3 * x**2 + u**2, terminal_cost=x**2, time=t
)
FULLER = ControlProblem({x: y, y: u}, {u: (-1, 1)}, {x: 1, y: 0}, 4, running_cost=x**2, time=t)
HARVEST = ControlProblem(
    {stock: stock * (1 - stock) - u * stock},
    {u: (0, 1)},
    {stock: Rational(1, 4)},
    8,
    running_cost=-u * stock,
    time=t,
)


def assert_digits(found, expected, digits=25):
    assert len(found) == len(expected)
    for ours, theirs in zip(found, expected, strict=True):
        assert abs(sympy.Float(ours, 60) - sympy.N(theirs, 60)) < 10**-digits


def exact(numbers):
    return [Rational(sympy.Float(number, 60)) for number in numbers]


def integrated_costates(problem, schedule, multipliers=()):
    """The derived costate equations, run back from the derived transversality to time 0."""
    conditions = necessary_conditions(problem)
    final = exact(simulate(problem, schedule, digits=35).final)
    known = {conditions.final[s]: value for s, value in zip(conditions.states, final, strict=True)}
    known |= dict(zip(conditions.multipliers, multipliers, strict=True))
    state = final + [value.subs(known) for value in conditions.transversality.values()]
    rates = sympy.Matrix(list(conditions.rates.values())[:-1])
    for start, duration, (level,) in reversed(list(schedule.pieces())):
        variables = [*conditions.states, *conditions.costates]
        path = solve_ode(
            rates.subs(u, level), variables, state, start, 35, t_start=start + duration
        )
        state = exact(path.final)
    return state[len(final) :]


@pytest.fixture(scope="module")
def fastest_costates():
    """The multipliers that put the switch at t = 2 and meet the free-time condition at T = 3."""
    conditions = necessary_conditions(FASTEST)
    costates = solve_costates(conditions).formulas
    switching = control_law(conditions).switching_function.subs(costates)
    end = {conditions.final[u]: 1, conditions.final[y]: 0}
    equations = [switching.subs({t: 2, T: 3}), conditions.horizon_condition.subs(end)]
    multipliers = sympy.solve(equations, list(conditions.multipliers))
    return {p: f.subs(multipliers).subs(T, 3) for p, f in costates.items()}, multipliers


def test_the_fastest_stop_follows_the_derived_bang_bang_law(fastest_costates):
    direct = optimise_directly(FASTEST, intervals=30, steps=1, horizon_guess=4)
    law = control_law(FASTEST).law.subs(fastest_costates[0])
    derived = [float(law.subs(t, time + 0.05)) for time in direct.times[:-1]]
    assert direct.converged and direct.violation < 1e-8
    assert direct.horizon == pytest.approx(3, abs=1e-6)
    assert direct.controls[:, 0] == pytest.approx(derived, abs=1e-4)
    assert singular_arc(FASTEST).excluded


def test_the_fastest_stop_has_the_gradient_of_the_least_time_as_its_costate(fastest_costates):
    costates, multipliers = fastest_costates
    least_time = y + 2 * sympy.sqrt(x + y**2 / 2)
    gradient = [least_time.diff(s).subs(FASTEST.x0) for s in (x, y)]
    assert [f.subs(t, 0) for f in costates.values()] == gradient
    nudged = cost_sensitivities(
        FASTEST, Schedule([2, 1], [-1, 1]), HALF, multipliers=list(multipliers.values())
    )
    assert_digits(nudged, [f.subs(t, HALF) for f in costates.values()], 30)


def test_the_linear_quadratic_extremal_is_the_direct_optimum():
    control = solve_extremal(QUADRATIC).formulas[u]
    direct = optimise_directly(QUADRATIC, intervals=40)
    middles = direct.times[:-1] + 1 / 80
    assert direct.controls[:, 0] == pytest.approx(sympy.lambdify(t, control)(middles), abs=1e-3)
    assert 0 < direct.cost - simulate(QUADRATIC, Schedule([1], [control])).cost < 1e-3


def test_the_linear_quadratic_costate_is_the_sensitivity_and_solves_riccati():
    formulas = solve_extremal(QUADRATIC).formulas
    (costate,) = necessary_conditions(QUADRATIC).costates
    nudged = cost_sensitivities(QUADRATIC, Schedule([1], [formulas[u]]), HALF)
    assert_digits(nudged, [formulas[costate].subs(t, HALF)], 30)
    gain = 1 + 2 * sympy.tanh(2)
    assert_digits([sympy.N(formulas[costate].subs(t, 0), 40)], [2 * gain], 30)


def test_a_bounded_linear_quadratic_optimum_follows_the_clipped_law():
    problem = ControlProblem({x: u}, {u: (-HALF, HALF)}, {x: 1}, 2, running_cost=x**2 + u**2)
    direct = optimise_directly(problem, intervals=20)
    (costate,) = necessary_conditions(problem).costates
    for k in (2, 15):
        (nudged,) = cost_sensitivities(problem, direct.schedule, Rational(2 * k + 1, 20), digits=6)
        law = control_law(problem).law.subs(costate, nudged)
        assert direct.controls[k, 0] == pytest.approx(float(law), abs=2e-3)
    assert direct.controls[2, 0] == pytest.approx(-0.5) and direct.controls[15, 0] > -0.3


def chattering(switches):
    """Fuller's synthesis: switch on x = -ξ y |y|, after which each arc is a scaled copy."""
    with mpmath.workdps(40):
        xi = mpmath.sqrt((mpmath.sqrt(33) - 1) / 24)
        speed = 1 / mpmath.sqrt(xi + 0.5)
        ratio = mpmath.sqrt((1 - 2 * xi) / (1 + 2 * xi))
        durations = exact([speed] + [speed * (1 + ratio) * ratio**k for k in range(switches)])
    levels = [(-1) ** (k + 1) for k in range(switches + 1)]
    return Schedule([*durations, 4 - sum(durations)], [*levels, 0])


def test_fullers_problem_chatters_onto_an_arc_of_order_two():
    arc = singular_arc(FULLER)
    assert (arc.order, arc.control, arc.legendre_clebsch) == (2, 0, True)
    direct = optimise_directly(FULLER, intervals=60, steps=1)
    # A switch that falls inside an interval costs a multiple of the interval's square.
    assert 0 < direct.cost - simulate(FULLER, chattering(8)).cost < (4 / 60) ** 2 / 10
    assert direct.controls[[5, 25, 36], 0] == pytest.approx([-1, 1, -1], abs=1e-3)
    assert direct.states[50] == pytest.approx([float(arc.surface[s]) for s in (x, y)], abs=5e-3)
    assert direct.controls[46:56].mean() == pytest.approx(float(arc.control), abs=0.02)


def test_fullers_switching_function_vanishes_at_the_known_switches():
    schedule, costates = chattering(12), necessary_conditions(FULLER).costates
    switching = control_law(FULLER).switching_function
    for time in schedule.switching_times[:2]:
        nudged = cost_sensitivities(FULLER, schedule, time, digits=12)
        assert abs(nudged[0]) > 1e-3
        assert abs(switching.subs(dict(zip(costates, nudged, strict=True)))) < 1e-6


def test_the_harvest_rests_on_its_singular_arc_of_order_one():
    arc = singular_arc(HARVEST)
    assert (arc.order, arc.legendre_clebsch, arc.excluded) == (1, True, False)
    direct = optimise_directly(HARVEST, intervals=32)
    assert direct.controls[10:18, 0] == pytest.approx(float(arc.control), abs=5e-3)
    assert direct.states[10:18, 0] == pytest.approx(float(arc.surface[stock]), abs=1e-3)
    assert np.allclose(direct.controls[[0, -1], 0], [0, 1], atol=1e-6)
    (costate,) = necessary_conditions(HARVEST).costates
    (nudged,) = cost_sensitivities(HARVEST, direct.schedule, 3, digits=6)
    assert float(nudged) == pytest.approx(float(arc.surface[costate]), abs=1e-3)


@pytest.mark.parametrize(
    ("problem", "schedule"),
    [(FULLER, chattering(3)), (HARVEST, Schedule([1, 5, 2], [0, HALF, 1]))],
    ids=["Fuller", "harvest"],
)
def test_costate_equations_without_a_closed_form_give_the_sensitivities(problem, schedule):
    assert solve_costates(problem).equations
    assert_digits(cost_sensitivities(problem, schedule, 0), integrated_costates(problem, schedule))


def test_each_kind_of_constraint_enters_the_costates_with_its_multiplier():
    problem = ControlProblem(
        {x: y, y: -sympy.sin(x) + u * t},
        {u: (-1, 1)},
        {x: 1, y: 0},
        1,
        terminal_cost=x * y,
        terminal_constraints=[x**2 >= y, Eq(x + y, 1)],
        integral_constraints=[IntegralConstraint(x * u, at_least=-1, at_most=2)],
        time=t,
    )
    schedule, multipliers = Schedule([HALF, HALF], [1, -HALF]), [2, -3, 5, 11]
    nudged = cost_sensitivities(problem, schedule, 0, multipliers=multipliers)
    assert_digits(nudged, integrated_costates(problem, schedule, multipliers))


def test_a_search_that_fails_is_false():
    def steer(target):
        return ControlProblem(
            {x: u}, {u: (-1, 1)}, {x: 0}, 1, running_cost=u**2, terminal_constraints=[Eq(x, target)]
        )

    assert optimise_directly(steer(HALF), intervals=4)
    assert not optimise_directly(steer(2), intervals=4)
