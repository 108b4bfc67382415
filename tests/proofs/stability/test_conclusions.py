import math

import numpy as np
import pytest
import sympy
from hypothesis import given
from sympy import Abs, Rational, atan, cos, exp, log, pi, sin, sqrt, tanh

from numeric.lyapunov.samples import negative_point
from proofs.stability import check_stability
from proofs.stability.definiteness import semidefinite
from proofs.stability.escape import decide_by_quantifiers
from proofs.stability.problem import pose
from proofs.strategies import matrices
from symbolic import InputError
from symbolic.lyapunov import CompensatedFeedback, Dynamics, closed_loop, mass_spring_chain

x, y, z, a = sympy.symbols("x y z a", real=True)
k = sympy.Symbol("k", positive=True)
b = sympy.Symbol("b", nonnegative=True)
p = sympy.Symbol("p", integer=True, nonnegative=True)
GLOBAL, LOCAL = "globally asymptotically stable", "asymptotically stable"
DISC, BALL, SWING = x**2 + y**2, x**2 + y**2 + z**2, 1 - cos(x) + y**2 / 2
CLIPPED = sympy.Max(-1, sympy.Min(1, x + y))


def flow(*rhs):
    return Dynamics(rhs, [x, y, z][: len(rhs)])


def step(*rhs):
    return Dynamics(rhs, [x, y, z][: len(rhs)], discrete=True)


def at(function, witness):
    return function.xreplace({s: witness[s.name] for s in function.free_symbols})


CASES = {
    "cubic damping": (flow(y, -x - y**3), DISC, None, GLOBAL),
    "damping that vanishes on both axes": (flow(y, -x - x**2 * y), DISC, None, GLOBAL),
    "quadratic drag": (flow(y, -x - y * Abs(y)), DISC, None, GLOBAL),
    "saturating damping": (flow(y, -x - tanh(y)), DISC, None, GLOBAL),
    "any positive gain": (flow(y, -k * x - k * y), k * x**2 + y**2, None, GLOBAL),
    "a gain that may be zero": (flow(y, -x - b * y), DISC, None, "stable"),
    "a gain of either sign": (flow(y, -x - a * y), DISC, None, "not shown"),
    "backstepping": (
        flow(x**2 + y, -x - (2 * x + 1) * (x**2 + y) - (y + x + x**2)),
        x**2 + (y + x + x**2) ** 2,
        None,
        GLOBAL,
    ),
    "logarithmic V": (flow(-x + x * y, -y), log(1 + x**2) + y**2, None, GLOBAL),
    "exponential V": (flow(y, 1 - exp(x) - y), exp(x) - x - 1 + y**2 / 2, None, GLOBAL),
    "rigid body": (flow(y * z - x, -2 * x * z - y, x * y - z**3), BALL, None, GLOBAL),
    "damping at the end of a chain": (flow(y, z - x, -y - z), BALL, None, GLOBAL),
    "any odd power of damping": (flow(y, -x - y ** (2 * p + 1)), DISC, None, GLOBAL),
    "two neurons": (flow(-x + tanh(y) / 2, -y + tanh(x) / 2), DISC, None, GLOBAL),
    "quadratic V for a pendulum": (flow(y, -sin(x) - y), DISC + x**2 / 2 + x * y, DISC < 1, LOCAL),
    "a ball": (flow(y * z - x, x * z - y, x * y - z), BALL, BALL < 2.99, LOCAL),
    "too large a ball": (flow(y * z - x, x * z - y, x * y - z), BALL, BALL < 3.01, "not shown"),
    "sine turns back": (flow(-sin(x)), x**2, Abs(x) < 4, "not shown"),
    "cosine turns negative": (flow(-x * cos(x)), x**2, Abs(x) < 2, "not shown"),
    "a saturating map": (step(-tanh(y) / 2, sin(x) / 2), DISC, None, GLOBAL),
    "unlike dampings": (flow(y - x * (x - 1) ** 2, -x - atan(y)), DISC, None, GLOBAL),
    "a shared factor": (flow(y - x**3, -x - x**2 * tanh(y)), DISC, None, GLOBAL),
    "bounded V": (flow(-x, -y), x**2 / (1 + x**2) + y**2, None, LOCAL),
    "pendulum": (flow(y, -sin(x) - k * y), SWING, Abs(x) < pi, LOCAL),
    "pendulum, with the top in its domain": (flow(y, -sin(x) - y), SWING, Abs(x) < 4, "stable"),
    "pendulum, everywhere": (flow(y, -sin(x) - y), SWING, None, "not shown"),
    "reversed van der Pol": (flow(y, -x - (1 - x**2) * y), DISC, x**2 < 1, LOCAL),
    "pole outside the domain": (flow(-x / (1 - x)), x**2, x < 1, LOCAL),
    "a Lurie integral": (
        flow(y, -atan(x) - y),
        x * atan(x) - log(1 + x**2) / 2 + y**2 / 2,
        None,
        GLOBAL,
    ),
    "a Lurie integral of one state": (flow(-x, y), x * atan(x), None, "not shown"),
    "a saturating sum": (flow(y - tanh(x + y), -x - tanh(x + y)), DISC, None, GLOBAL),
    "a clipped sum": (flow(y - CLIPPED, -x - CLIPPED), DISC, None, GLOBAL),
    "a line of equilibria": (flow(-sin(x + y), -sin(x + y)), DISC, DISC < 4, "stable"),
    "log cosh": (flow(y, -x - tanh(x + y)), DISC + log(sympy.cosh(x + y)), None, GLOBAL),
    "centre": (flow(y, -x), DISC, None, "stable"),
    "an undamped pair": (flow(y, -x, -z), BALL, None, "stable"),
    "a circle of equilibria": (
        flow(-x * (DISC - 1) ** 2, -y * (DISC - 1) ** 2),
        DISC,
        None,
        "stable",
    ),
    "a limit cycle": (
        flow(y - x * (DISC - 1) ** 2, -x - y * (DISC - 1) ** 2),
        DISC,
        None,
        "stable",
    ),
    "semidefinite V": (flow(-x, y), x**2, None, "not shown"),
    "V is not 0 at the origin": (flow(-x), x**2 + 1, None, "not shown"),
    "a removed pole": (flow(-x / (x - 1) ** 2), x**2, None, "not shown"),
    "a jump": (flow(-sympy.sign(x)), x**2, None, "not shown"),
    "a root of a negative number": (flow(-x * sqrt(1 - x)), x**2, None, "not shown"),
    "contraction": (step(y / (2 + x**2), x / (2 + y**2)), DISC, None, GLOBAL),
    "delay line": (step(y, x / 2), DISC, None, GLOBAL),
    "rotation": (step(y, -x), DISC, None, "stable"),
    "hops between the axes": (step(y / (1 + x**2), x / (1 + y**2)), DISC, None, "stable"),
    "squaring": (step(x**2), x**2, x**2 < 1, LOCAL),
}


@pytest.mark.parametrize("name", CASES)
def test_the_conclusion_is_the_textbook_one(name):
    system, V, domain, expected = CASES[name]
    assert check_stability(system, V, domain=domain).conclusion == expected


@pytest.mark.parametrize(
    ("system", "V"),
    [
        (flow(-x + x**3 / 10**12), x**2),
        (flow(-x - 2 * x * y**2, -y + x**2 * y), x**2 + Rational(2001, 1000) * y**2),
        (flow(-x + 3 * x * y**2 / (1 + y**2), -y), DISC),
        (flow(-x + x**2 * sin(y) / 1000, -y), DISC),
    ],
)
def test_a_candidate_that_fails_far_away_gets_a_witness_and_no_word_of_instability(system, V):
    report = check_stability(system, V)
    failure = report.hypotheses["derivative nonpositive"]
    assert (report.conclusion, failure.verdict) == ("not shown", "refuted")
    assert at(sympy.Matrix([V]).jacobian(system.states).dot(system.rhs), failure.witness) > 0
    assert "no evidence of instability" in report.remedy
    assert "positive definite" in report.proved


@given(matrices(2))
def test_linear_conclusions_agree_with_the_eigenvalues(M):
    A = M.upper_triangular(1) - M.upper_triangular(1).T - M[:, 0] * M[:, 0].T
    report = check_stability(flow(*(A * sympy.Matrix([x, y]))), DISC)
    hurwitz = np.linalg.eigvals(np.array(A, dtype=float)).real.max() < -1e-9
    assert report.conclusion == (GLOBAL if hurwitz else "stable")


@pytest.mark.parametrize(
    ("V", "verdict"),
    [
        ((x + y) ** 4 + (x - y) ** 4, "proved"),
        (x**2 + (y - x**3) ** 2, "proved"),
        (x**4 + y**2 - x**3 - cos(y), "proved"),
        (sqrt(1 + x**2) + log(sympy.cosh(y)), "proved"),
        (x * atan(x) + k * y**2, "proved"),
        (DISC**2 / (1 + x**2), "proved"),
        (b * x**2 + y**2, "refuted"),
        (SWING, "refuted"),
        ((x - y) ** 2 + x**2 / (1 + x**2), "refuted"),
        ((x * y - 1) ** 2 + x**2, "refuted"),
        (DISC - x**3, "refuted"),
        ((x**2 - 2 * y**2) ** 2, "refuted"),  # Along no rational curve: this takes quantifiers.
        (x**2 * (1 + y**2) + k * y**2 + x, "proved"),
    ],
)
def test_radial_unboundedness(V, verdict):
    assert check_stability(flow(0, 0), V).hypotheses["radially unbounded"].verdict == verdict


def test_quantifiers_alone_prove_growth():
    problem = pose(flow(0, 0), x**2 + x * y + y**2, None, (), 0, 30)
    assert decide_by_quantifiers(problem).verdict == "proved"


def test_the_invariant_set_is_given_when_it_is_more_than_the_origin():
    report = check_stability(flow(y - x * (DISC - 1) ** 2, -x - y * (DISC - 1) ** 2), DISC)
    points = [(0, 0), (Rational(3, 5), Rational(4, 5)), (1, 1), (0, 2)]
    inside = [bool(report.invariant_set.subs({x: u, y: v})) for u, v in points]
    assert inside == [True, True, False, False]


def test_a_witness_may_be_an_algebraic_number():
    curve = x**3 + y**5 + x + y + y**3
    report = check_stability(flow(-x * curve**2, -y * curve**2), DISC)
    witness = report.hypotheses["only the origin is invariant"].witness
    assert abs(at(curve, witness).evalf(30)) < 1e-25
    assert at(DISC, witness) > 0


def test_an_unobservable_loop_is_only_stable_and_the_witness_is_its_hidden_mode():
    law = CompensatedFeedback(k=1, alpha=1, beta=1, s=1)
    loop = closed_loop(mass_spring_chain([1, 1, 1], [1, 1, 1, 1], driven=2), law)
    report = check_stability(loop.dynamics, loop.V)
    witness = report.hypotheses["only the origin is invariant"].witness
    assert report.conclusion == "stable"
    assert witness["x2"] == witness["x1"] + witness["x3"] == witness["v1"] + witness["v3"] == 0
    assert witness["x1"] != 0 or witness["v1"] != 0


def test_a_symbolic_power_is_not_taken_for_a_factor_of_its_derivative():
    loop = closed_loop(mass_spring_chain([1], [1]), CompensatedFeedback(k=1, alpha=1, beta=1, s=p))
    assert check_stability(loop.dynamics, loop.V).conclusion == GLOBAL


def test_assumptions_narrow_the_parameters_and_plain_symbols_come_back():
    u, c = sympy.symbols("u c")
    report = check_stability(Dynamics([(1 - c) * u], [u]), u**2, assume=[c > 1])
    assert report.conclusion == GLOBAL
    assert sympy.expand(report.derivative) == 2 * u**2 - 2 * c * u**2


def test_a_report_shows_each_hypothesis():
    report = check_stability(flow(y, -x), DISC)
    assert "only the origin is invariant: refuted at" in str(report)
    assert r"\text{positive definite} & \text{proved}" in report._repr_latex_()


@pytest.mark.parametrize(
    ("system", "options", "message"),
    [
        (flow(-x, 1 - y), {}, r"not an equilibrium: rhs\[2\] is 1"),
        (flow(a - x, -y), {}, r"not an equilibrium: rhs\[1\] is a"),
        (step(cos(x), y), {}, "not an equilibrium"),
        (flow(1 / x, -y), {}, "undefined"),
        (flow(-x, -y), {"domain": x >= 0}, "ball around the origin"),
        (flow(-x, -y), {"domain": x**2 < a}, "ball around the origin"),
        (flow(-x, -y), {"domain": "x < 1"}, "domain must be SymPy inequalities"),
        (flow(-x, -y), {"assume": [x > 0]}, "assume is for parameters"),
        (flow(-k * x, -y), {"assume": [k**2 + k < a, a < 0]}, "assumptions"),
        (flow(-x, -y), {"timeout": 0}, "timeout must be positive"),
        (Dynamics([-k], [k]), {}, "free to take any real value"),
    ],
)
def test_bad_input_is_named(system, options, message):
    with pytest.raises(InputError, match=message):
        check_stability(system, DISC, **options)


def test_a_rising_candidate_is_refuted_where_floats_first_see_it():
    rhs = [sympy.tanh(y) - 2 * sympy.Max(-1, sympy.Min(1, x)), sympy.tanh(x) - y**3]
    report = check_stability(Dynamics(rhs, [x, y]), sympy.log(sympy.cosh(x)) + y**2 / 2)
    witness = report.hypotheses["derivative nonpositive"].witness
    a, b = float(witness["x"]), float(witness["y"])
    assert math.tanh(a) * (math.tanh(b) - 2 * max(-1, min(1, a))) + b * (math.tanh(a) - b**3) > 0


def test_rounding_noise_in_a_sample_refutes_nothing():
    zero = 10**9 * (sympy.cosh(x) ** 2 - sympy.sinh(x) ** 2 - 1)
    problem = pose(Dynamics([-x], [x]), x**2, None, (), 0, 30)
    assert negative_point(zero, [x], sympy.true) is not None
    assert semidefinite(problem, zero, 1).verdict == "proved"


@pytest.mark.parametrize(("limit", "expected"), [(1, GLOBAL), (1.01, "not shown")])
def test_two_neurons_are_stable_for_every_gain_below_one(limit, expected):
    # The linear part has the eigenvalues -1 + k and -1 - k.
    neurons = flow(-x + k * tanh(y), -y + k * tanh(x))
    assert check_stability(neurons, DISC, assume=[k < limit]).conclusion == expected
