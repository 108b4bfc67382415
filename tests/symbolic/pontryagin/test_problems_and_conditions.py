"""Stating a problem, and the conditions that follow from it."""

import pytest
import sympy
from sympy import Eq, cos, exp, sin

from symbolic import InputError, elementary_form
from symbolic.pontryagin import (
    ControlProblem,
    IntegralConstraint,
    ReversedBoundsError,
    Schedule,
    UndeclaredSymbolError,
    necessary_conditions,
    solve_costates,
    solve_extremal,
)

x, y, u, v, t, gain = sympy.symbols("x y u v t gain", real=True)
p1, p2, x_T, y_T, u_T = sympy.symbols("p1 p2 x_T y_T u_T", real=True)
T = sympy.Symbol("T", positive=True)


def problem(**changes):
    plain = {
        "dynamics": {x: u},
        "controls": {u: (-1, 1)},
        "x0": {x: 1},
        "horizon": T,
        "time": t,
    }
    return ControlProblem(**plain | changes)


def same(first, second):
    return sympy.simplify(elementary_form(first).value - second) == 0


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        (
            {"dynamics": {x: y}},
            UndeclaredSymbolError,
            "the rate of x uses y, which is not declared",
        ),
        (
            {"running_cost": sympy.Symbol("gian"), "parameters": gain},
            UndeclaredSymbolError,
            "did you mean gain",
        ),
        ({"running_cost": sympy.Symbol("x")}, UndeclaredSymbolError, "assumptions differ"),
        ({"running_cost": t, "time": y}, UndeclaredSymbolError, "uses t, which is not declared"),
        ({"running_cost": sympy.Function("f")(t)}, UndeclaredSymbolError, "unknown function"),
        ({"terminal_cost": u}, UndeclaredSymbolError, "terminal_cost uses u, but may depend only"),
        ({"controls": {u: (0, x)}}, UndeclaredSymbolError, "a bound of u uses x"),
        ({"running_cost": T, "free_horizon": True}, UndeclaredSymbolError, "running_cost uses T"),
        (
            {"controls": {u: (2, 1)}},
            ReversedBoundsError,
            "the lower, 2, must not exceed the upper, 1",
        ),
        ({"controls": {u: (T, -T)}}, ReversedBoundsError, "the control u"),
        ({"controls": {u: 1}}, InputError, "must be a pair"),
        ({"controls": {x: None}}, InputError, "x is declared twice"),
        ({"x0": {y: 0}}, InputError, "x0 must give the states x, not y"),
        ({"horizon": -1}, InputError, "horizon must be positive"),
        ({"horizon": 1, "free_horizon": True}, InputError, "must be a SymPy symbol"),
        ({"terminal_constraints": [x == 0]}, InputError, "not False"),
        ({"terminal_constraints": [x < 0]}, InputError, "must hold Eq"),
        ({"running_cost": "x**2"}, InputError, "a number or a SymPy expression"),
    ],
)
def test_a_bad_problem_gets_a_specific_error(changes, error, message):
    with pytest.raises(error, match=message):
        problem(**changes)


def test_bad_constraints_and_schedules_are_refused():
    with pytest.raises(ReversedBoundsError, match="the integral of u"):
        IntegralConstraint(u, at_least=2, at_most=1)
    with pytest.raises(InputError, match="needs at_least"):
        IntegralConstraint(u)
    with pytest.raises(InputError, match=r"durations\[1\] must be zero or positive"):
        Schedule([1, -1], [0, 0])
    with pytest.raises(InputError, match="as many controls"):
        Schedule([1, 1], [0, (0, 0)])


def test_inequalities_get_signed_multipliers_and_slackness():
    conditions = necessary_conditions(
        problem(
            terminal_cost=x**2,
            terminal_constraints=[x >= 2],
            integral_constraints=[IntegralConstraint(u**2, at_least=3, at_most=3, state=y)],
        )
    )
    first, second = conditions.multipliers
    assert first.is_nonnegative and second.is_nonnegative is None
    assert conditions.hamiltonian == p1 * u + p2 * u**2
    assert conditions.transversality == {p1: 2 * x_T - first, p2: second}
    assert conditions.slackness == (Eq(first * (2 - x_T), 0),)


def test_the_maximum_convention_negates_the_costates():
    moving = problem(
        running_cost=x * u, terminal_cost=x * T, terminal_constraints=Eq(x, t**2), free_horizon=True
    )
    low, high = (necessary_conditions(moving, convention=c) for c in ("minimum", "maximum"))
    (nu,) = low.multipliers
    assert same(low.horizon_condition.lhs, x_T * u_T + (T + nu) * u_T + x_T - 2 * nu * T)
    assert same(high.horizon_condition.lhs, -low.horizon_condition.lhs)
    assert same(high.hamiltonian.subs(p1, -p1), -low.hamiltonian)
    assert high.transversality[p1] == -low.transversality[p1]
    assert not low.hamiltonian_vanishes


def test_an_abnormal_extremal_ignores_the_cost():
    conditions = necessary_conditions(problem(running_cost=x, terminal_cost=x), cost_multiplier=0)
    assert (conditions.hamiltonian, conditions.transversality) == (p1 * u, {p1: 0})


def test_new_symbols_keep_clear_of_the_users():
    conditions = necessary_conditions(problem(dynamics={x: p1 * u}, parameters=p1))
    assert [p.name for p in conditions.costates] == ["p1_"]


@pytest.mark.parametrize(
    "changes",
    [
        {"dynamics": {x: y, y: u - x}, "x0": {x: 0, y: 0}, "terminal_cost": x**2},
        {"dynamics": {x: u - x}, "running_cost": x * (t * exp(t) + sin(2 * t))},
        {"dynamics": {x: u + x * cos(t)}, "terminal_cost": x},
        {"dynamics": {x: u + gain * x}, "running_cost": x, "parameters": gain},
    ],
    ids=["oscillator", "resonant forcing", "varying coefficient", "symbolic rate"],
)
def test_closed_form_costates_meet_their_equations(changes):
    conditions = necessary_conditions(problem(**changes))
    solution = solve_costates(conditions)
    assert not solution.equations and not solution.reason
    for p, rate in conditions.costate_equations.items():
        assert same(solution.formulas[p].diff(t) - rate.subs(solution.formulas), 0)
        assert same(solution.formulas[p].subs(t, T), conditions.transversality[p])


def test_a_costate_without_a_closed_form_comes_back_as_its_equation():
    mixed = problem(dynamics={x: x**2 + u, y: u - y}, x0={x: 0, y: 0}, terminal_cost=x + y)
    solution = solve_costates(mixed)
    assert same(solution.formulas[p2], exp(t - T))
    assert solution.equations == {p1: -2 * p1 * x}
    assert solution.reason == "No closed form for the equations of p1: they depend on x."


@pytest.mark.parametrize("forcing", [exp(t**2), abs(t - 1), sympy.sqrt((t - 1) ** 2), 1 / (1 + t)])
def test_forcing_out_of_reach_is_said_to_be(forcing):
    solution = solve_costates(problem(running_cost=forcing * x))
    assert not solution.formulas and "No closed form" in solution.reason


def test_the_cheapest_transfer_of_a_double_integrator_is_the_textbook_one():
    transfer = ControlProblem(
        {x: y, y: u},
        {u: None},
        {x: 0, y: 0},
        T,
        running_cost=u**2,
        terminal_constraints=[Eq(x, 1), Eq(y, 0)],
        time=t,
    )
    assert same(solve_extremal(transfer).formulas[u], 6 / T**2 - 12 * t / T**3)


def test_coupled_controls_are_solved_together():
    coupled = problem(
        controls={u: None, v: None}, running_cost=u**2 + u * v + v**2, terminal_cost=3 * x
    )
    formulas = solve_extremal(coupled).formulas
    assert (formulas[u], formulas[v]) == (-2, 1)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"controls": {u: (0, 1)}}, "piecewise"),
        ({"dynamics": {x: sin(x) + u}}, "not linear"),
        ({"running_cost": -(u**2)}, "definite quadratic"),
        ({"terminal_cost": x**4}, "terminal conditions"),
        ({"terminal_cost": -(x**2), "horizon": 1}, "single out"),
    ],
)
def test_an_extremal_without_a_closed_form_comes_back_as_equations(changes, reason):
    solution = solve_extremal(problem(**{"controls": {u: None}, "running_cost": u**2} | changes))
    assert not solution.formulas and set(solution.equations) == {x, p1}
    assert reason in solution.reason


@pytest.mark.parametrize("time", [t, sympy.Symbol("t")])
def test_time_is_by_default_the_symbol_named_t(time):
    timed = problem(running_cost=x * time, time=None)
    # p' = -t and p(T) = 0.
    assert same(solve_costates(timed).formulas[p1], (T**2 - time**2) / 2)
    assert problem(time=None).time == t
    assert problem(running_cost=x * time, parameters=[time], time=None).time.name == "t_"
