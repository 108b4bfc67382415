"""Possible switches as claims, and Pontryagin's principle in the claims language."""

from dataclasses import replace

import pytest
import sympy
from hypothesis import given

import proofs
from numeric.pontryagin import optimise_directly
from proofs.strategies import schedules
from symbolic import InputError
from symbolic.applications.radiochemotherapy import DoseLimits, Tumour, control_problem
from symbolic.pontryagin import ControlProblem, IntegralConstraint, necessary_conditions

x, y, u, a = sympy.symbols("x y u a", real=True)
BUDGET = ControlProblem(
    {x: a * x + u},
    {u: (0, 1)},
    {x: 0},
    2,
    terminal_cost=-x,
    integral_constraints=IntegralConstraint(u, at_most=1),
    parameters=a,
)


def allowed(problem, **options):
    results = proofs.possible_switches(problem, **options)
    assert {result.verdict for result in results.values()} <= {"proved", "refuted"}
    return {pair for pair, result in results.items() if result.verdict == "refuted"}


@pytest.mark.parametrize("convention", ["minimum", "maximum"])
@pytest.mark.parametrize(("assumption", "rate"), [("a < 0", -1), ("a > 0", 1)])
def test_the_one_allowed_switch_is_the_one_that_the_optimum_makes(assumption, rate, convention):
    first, last = optimise_directly(BUDGET, parameters={a: rate}, intervals=2).controls[:, 0]
    conditions = necessary_conditions(BUDGET, convention=convention)
    assert allowed(conditions, assume=[assumption]) == {((round(first),), (round(last),))}


def test_the_double_integrator_may_switch_either_way():
    problem = ControlProblem({x: y, y: u}, {u: (-1, 1)}, {x: 1, y: 0}, 4, running_cost=x**2)
    assert len(allowed(problem)) == 2


@pytest.mark.parametrize(
    ("changes", "switches"),
    [({"running_cost": x}, 0), ({"terminal_cost": x}, 0), ({"running_cost": x - u}, 1), ({}, 2)],
)
def test_requirements_that_hold_no_symbol_are_still_decided(changes, switches):
    assert len(allowed(ControlProblem({x: u}, {u: (0, 1)}, {x: 0}, 2, **changes))) == switches


def test_requirements_that_contradict_each_other_outright_rule_a_switch_out():
    problem = replace(BUDGET, dynamics={x: u - x})
    assert allowed(problem) == {((0,), (1,))}


def test_symbols_may_have_latex_names():
    rate = sympy.Symbol(r"\gamma_{1}", real=True)
    problem = replace(BUDGET, dynamics={x: rate * x + u}, parameters=rate)
    assert allowed(problem, assume=[rate > 0]) == {((1,), (0,))}


def test_a_therapy_once_started_is_never_stopped():
    problem = control_problem(Tumour.lung_cancer(synergy=0.1), DoseLimits.lung_cancer())
    off, chemo, radio, both = (0, 0), (15, 0), (0, 3), (15, 3)
    assert allowed(problem) == {
        (off, chemo),
        (off, radio),
        (off, both),
        (chemo, both),
        (radio, both),
    }


def test_the_claims_are_named_after_their_switches():
    names = [claim.id for claim in proofs.switch_claims(BUDGET).claims]
    assert names == ["no switch from (0) to (1)", "no switch from (1) to (0)"]


def test_switches_need_bounds_and_a_smooth_hamiltonian():
    with pytest.raises(InputError, match="two finite bounds"):
        proofs.switch_claims(ControlProblem({x: u}, {u: (0, None)}, {x: 0}, 1))
    with pytest.raises(InputError, match="must be smooth"):
        proofs.switch_claims(ControlProblem({x: u * sympy.sign(x)}, {u: (0, 1)}, {x: 0}, 1))


@pytest.mark.parametrize(
    ("statement", "verdict"),
    [
        ("costate_rates(H, [x, y]) = [-2*x, -p]", "proved"),
        ("switching_derivative(H, [x, y], [p, q], u, 3) = 2*y", "proved"),
        ("singular_order(H, [x, y], [p, q], u) = 1", "refuted"),
        ("legendre_clebsch(H, [x, y], [p, q], u) > 0", "proved"),
        ("singular_control(hamiltonian(u, (x - sin(t))^2, p), x, p, u, t) = cos(t)", "proved"),
        ("costate(hamiltonian(u - 2*x, x, p), x, p, 0, t, 1) = (1 - exp(2*t - 2))/2", "proved"),
    ],
)
def test_the_derivations_can_be_used_in_claims(statement, verdict):
    let = {"H": "hamiltonian([y, u], x^2, [p, q])"}
    assert proofs.check(statement, dict.fromkeys("xyupqt", "real"), let=let).verdict == verdict


@given(schedules([(-1, 2), (1, 3)], 0.7, totals=[None, 1]))
def test_drawn_schedules_are_admissible(schedule):
    assert schedule.horizon == sympy.Rational(7, 10) and schedule.totals[1] <= 1
    assert all(-1 <= first <= 2 and 1 <= second <= 3 for first, second in schedule.levels)
