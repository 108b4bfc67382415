"""A symbol that may be the time is not taken for a constant."""

import pytest
import sympy
from sympy import Rational, Symbol, exp, sin, sinh

from proofs import check_stability, region_of_attraction
from symbolic.lyapunov import Dynamics

x, y, t = sympy.symbols("x y t", real=True)
gain, tau = sympy.symbols("k tau", positive=True)
GLOBAL = "globally asymptotically stable"
TIMES = [t, Symbol("t"), Symbol("t", nonnegative=True), Symbol("time"), tau, Symbol(r"\tau")]
STEPS = [Symbol("k", integer=True), Symbol("n", integer=True, positive=True), Symbol("k"), t]


@pytest.mark.parametrize("time", TIMES, ids=sympy.srepr)
def test_a_flow_with_a_growing_solution_is_not_called_stable(time):
    system = Dynamics([-x + exp(2 * time) * y, -y], [x, y])
    growing = sympy.Matrix([sinh(time), exp(-time)])
    defect = system.rhs.subs({x: growing[0], y: growing[1]}) - growing.diff(time)
    assert sympy.simplify(defect.applyfunc(lambda entry: entry.rewrite(exp))).is_zero_matrix
    V = x**2 + exp(4 * time) * y**2
    report, region = check_stability(system, V), region_of_attraction(system, V)
    assert (report.conclusion, region.level) == ("not shown", 0)
    assert "may be the time" in report.remedy
    assert "may be the time" in region.reason


@pytest.mark.parametrize("step", STEPS, ids=sympy.srepr)
def test_nor_is_a_map(step):
    # y(k) = 2^-k, so x gains 2^k at each step.
    system = Dynamics([x / 2 + 4**step * y, y / 2], [x, y], discrete=True)
    V = x**2 + 4 * 16**step * y**2
    assert not check_stability(system, V)
    assert not region_of_attraction(system, V)


@pytest.mark.parametrize(
    "system",
    [
        Dynamics([-exp(-t) * x], [x]),  # The rate has a finite integral.
        Dynamics([-x / (1 + t**2)], [x]),
        Dynamics([-x / (1 + Symbol("tau") ** 2)], [x]),
        Dynamics([x * (1 - 1 / (STEPS[1] + 1) ** 2)], [x], discrete=True),  # The product is 1/2.
        Dynamics([y, -x - (2 + exp(t)) * y], [x, y]),  # x = 1 + exp(-t) is a solution.
    ],
)
def test_a_decay_that_fades_gives_stability_and_no_attraction(system):
    V = sum(state**2 for state in system.states)
    report = check_stability(system, V)
    assert (report.conclusion, report.invariant_set) == ("stable", None)
    assert region_of_attraction(system, V).level == 0


@pytest.mark.parametrize(
    ("system", "assume"),
    [
        (Dynamics([-(2 + sin(t)) * x], [x]), []),
        (Dynamics([-t * x], [x]), [t > 3]),
        (Dynamics([-x + t * y, -t * x - y], [x, y]), []),
        (Dynamics([x / (STEPS[1] + 1)], [x], discrete=True), []),
    ],
)
def test_a_uniform_decay_attracts_on_both_readings(system, assume):
    report = check_stability(system, sum(state**2 for state in system.states), assume=assume)
    assert (report.conclusion, report.assumed) == (GLOBAL, ())


def test_a_region_may_hold_at_all_times():
    system = Dynamics([(2 + sin(t)) * (x**3 - x)], [x])
    assert 0.9 < region_of_attraction(system, x**2, level=Rational(99, 100)).level < 1


def test_a_domain_or_a_level_must_not_move():
    system = Dynamics([-x + exp(2 * t) * x**3], [x])
    assert not check_stability(system, x**2, domain=x**2 < exp(-2 * t))
    assert not region_of_attraction(system, x**2, level=exp(-2 * t))


def test_assumptions_must_leave_all_late_times():
    assert not check_stability(Dynamics([-sin(t) * x], [x]), x**2, assume=[sin(t) > 0])


def test_a_map_that_varies_needs_bounded_steps_unless_V_grows():
    system = Dynamics([x / (STEPS[1] + 1)], [x], discrete=True)
    report = check_stability(system, x**2, domain=x**2 < 1)
    assert report.conclusion == "asymptotically stable"
    assert "steps bounded in time" in report.proved


@pytest.mark.parametrize(
    ("system", "V", "assume", "name"),
    [
        (Dynamics([-x / tau], [x]), tau * x**2, [], "tau"),
        (Dynamics([exp(-1 / tau) * x], [x], discrete=True), x**2, [], "tau"),
        (Dynamics([gain * x / (1 + gain)], [x], discrete=True), x**2, [], "k"),
        (Dynamics([(t - 1) * x], [x]), x**2, [t < 1], "t"),
        (Dynamics([-exp(y) * x], [x]), x**2, [], "y"),
    ],
)
def test_an_ordinary_parameter_is_a_constant_and_the_report_says_so(system, V, assume, name):
    report = check_stability(system, V, assume=assume)
    assert report.conclusion == GLOBAL
    assert f"assumed: {name} is a constant, and not the time" in str(report)
    assert region_of_attraction(system, V, assume=assume).assumed == report.assumed


def test_a_gain_in_a_flow_needs_no_remark():
    assert check_stability(Dynamics([-gain * x], [x]), x**2).assumed == ()
