import numpy as np
import pytest
import sympy
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.linalg import expm

from proofs.strategies import matrices, plants, rationals
from symbolic.impulsive import (
    Modulation,
    Plant,
    PulseLoop,
    atracurium_plant,
    design_gains,
    firing_jacobian,
    firing_map,
    one_cycle,
    switching_manifolds,
)
from symbolic.impulsive.schur import characteristic, jury_tests

R = sympy.Rational


def floats(matrix):
    return np.array(matrix.evalf(30), dtype=float)


def chain(*rates):
    identity = sympy.eye(len(rates))
    A = sympy.Matrix(len(rates), len(rates), lambda i, j: int(i == j + 1)) - sympy.diag(*rates)
    return Plant(A, identity[:, 0], identity[-1, :])


@pytest.mark.parametrize("order", range(1, 7))
def test_jurys_tests_agree_with_the_roots(order):
    symbols, tests = jury_tests(order)
    evaluate, random, verdicts = sympy.lambdify(symbols, tests), np.random.default_rng(0), set()
    for _ in range(400):
        M = random.normal(size=(order, order))
        M *= (radius := random.uniform(0.5, 1.6)) / abs(np.linalg.eigvals(M)).max()
        verdicts.add((radius < 1, bool(min(evaluate(*np.poly(M)[1:])) > 0)))
    assert verdicts == {(True, True), (False, False)}


@given(matrices(st.integers(1, 5)))
def test_the_characteristic_polynomial_is_sympys(M):
    assert characteristic(M.tolist()) == M.charpoly().all_coeffs()[1:]


@given(plants(st.integers(1, 4), cascades_only=True), rationals(-9, 3), rationals(-3, 9))
def test_the_schur_conditions_hold_where_the_multipliers_are_inside_the_circle(plant, f, s):
    slopes = sympy.symbols("f s")
    conditions = one_cycle(plant, 2, 1).schur_conditions(*slopes)
    A, B, C = map(floats, (plant.A, plant.B, plant.C))
    X = 2 * np.linalg.solve(expm(-A) - np.eye(len(A)), B)
    radius = abs(np.linalg.eigvals(expm(A) + (expm(A) @ B * float(f) + A @ X * float(s)) @ C)).max()
    assume(abs(radius - 1) > 1e-6)
    values = dict(zip(slopes, (f, s), strict=True))
    assert all(c.lhs.xreplace(values).evalf(20) > 0 for c in conditions) == (radius < 1)


def test_the_first_order_conditions_are_the_textbook_interval():
    f = sympy.Symbol("f")
    conditions = one_cycle(Plant(-1, 1, 1), 1, sympy.log(2)).schur_conditions(f, 0)
    assert sympy.And(*conditions).as_set() == sympy.Interval.open(-3, 1)


def test_the_signs_of_a_three_stage_chain_hold_for_all_rates():
    a, b, c, dose, period = sympy.symbols("a b c dose period", positive=True)
    signs = one_cycle(chain(a, b, c), dose, period).signs()
    assert signs == {"X": (1, 1, 1), "J": (1, 1, 1), "D": (-1, -1, -1)}
    assert one_cycle(chain(a, a, a, a, a), dose, period).signs()["D"] == (-1, -1, -1, None, None)
    assert one_cycle(chain(sympy.Symbol("r", real=True)), dose, period).signs()["D"] == (None,)


@given(plants(st.integers(1, 5), cascades_only=True), rationals(R(1, 4), 4))
def test_the_signs_are_those_of_the_numbers(plant, period):
    A, B = floats(plant.A), floats(plant.B)
    X = np.linalg.solve(expm(-A * float(period)) - np.eye(len(A)), B)
    assert one_cycle(plant, 1, period).signs()["D"] == tuple(np.sign(A @ X).ravel())


def test_the_output_of_a_long_chain_can_still_be_rising_at_a_firing():
    assert one_cycle(chain(1, 1, 1, 1, 1), 1, 1).signs()["D"][-1] == 1


def test_the_jacobian_is_finite_at_rest_under_a_hill_function():
    gamma = sympy.Symbol("gamma", positive=True)
    loop = PulseLoop(Plant(-1, 1, 1, lambda z: 1 / (1 + z**gamma)), lambda y: y, sympy.log(2))
    assert firing_jacobian(loop, [0]).subs(gamma, R(5, 2)) == sympy.Matrix([R(1, 2)])


def levels(output, dose):
    found = switching_manifolds(PulseLoop(Plant(-1, 1, 1, output), dose, 1))
    return {manifold.level for manifold in found if manifold.exists == sympy.true}


@pytest.mark.parametrize(
    ("output", "dose", "expected"),
    [
        (None, Modulation.affine(5, -2, 1, 9), {2, -2}),
        (lambda z: z**2, Modulation(lambda y: y, 1, 4), {-2, -1, 1, 2}),
        (lambda z: z**3, Modulation.affine(9, 1, 1), {-2}),
        (lambda z: z / (2 + z), Modulation(lambda y: y, R(1, 2), 1), {2}),
        (lambda z: z ** R(3, 2) / (8 + z ** R(3, 2)), Modulation(lambda y: y, 0.5, 2), {4}),
        (sympy.tanh, Modulation.affine(2, 1, 2, 4), {0}),
        (lambda z: 2**z, Modulation(lambda y: y, upper=8), {3}),
        (lambda z: z**2 - 3 * z, Modulation.affine(3, 1, 1), {1, 2}),
        (None, Modulation(lambda y: 1 + abs(y - 1), upper=3), {-1, 1, 3}),
        (None, lambda y: sympy.Max(1, sympy.Min(y, 4)), {1, 4}),
        (None, lambda y: sympy.Piecewise((1, (y > 2) & (y < 3)), (2, True)), {2, 3}),
        (None, lambda y: 1 + y**2, set()),
    ],
)
def test_manifolds_are_where_the_formula_changes(output, dose, expected):
    assert {sympy.nsimplify(level.evalf(30)) for level in levels(output, dose)} == expected


@given(rationals(1, 200), rationals(-3, 3), rationals(1, 200))
def test_a_hill_manifold_exists_when_the_law_reaches_its_limit(offset, gain, limit):
    k1, k2, bound = symbols = sympy.symbols("k1 k2 bound", real=True)
    plant = atracurium_plant()
    (manifold,) = switching_manifolds(PulseLoop(plant, 1, Modulation.affine(k1, k2, bound)))
    assume(gain != 0 and limit != offset)
    values = dict(zip(symbols, (offset, gain, limit), strict=True))
    assert bool(manifold.exists.subs(values)) == bool(0 < (limit - offset) / gain <= 100)
    if manifold.exists.subs(values):
        reached = offset + gain * plant.output(manifold.level.subs(values).evalf(30))
        assert abs(reached.evalf(30) - limit) < 1e-20


def test_a_manifold_without_a_closed_form_is_left_as_an_equation():
    loop = PulseLoop(Plant(-1, 1, 1), Modulation(lambda y: y + sympy.exp(y), 1), 1)
    (manifold,) = switching_manifolds(loop)
    assert (manifold.level, manifold.exists, manifold.equation(0)) == (None, None, 0)


def test_the_designed_loop_has_the_wanted_cycle_and_slopes():
    plant = Plant([[-1, 0], [2, -3]], [1, 0], [0, 1], lambda z: 1 / (1 + z**2))
    design = design_gains(plant, 2, 0.5, dose_slope=-0.25, period_slope=0.125)
    X = design.cycle.state.evalf(40)
    assert (firing_map(design.loop, X) - X).evalf(40).norm() < 1e-35
    z = sympy.Symbol("z")
    for law, wanted in ((design.loop.dose, -0.25), (design.loop.period, 0.125)):
        assert float(law(plant.output(z)).diff(z).subs(z, X[1])) == pytest.approx(wanted)
    assert (design.stable, design.saturated, design.remarks) == (True, False, ())


def test_a_design_says_when_it_is_saturated_or_unstable():
    design = design_gains(
        atracurium_plant(), 300, 20, dose_slope=-1, period_slope=9, dose_limits=(80, 200)
    )
    assert (design.saturated, design.stable) == (True, False)
    assert design.remarks[0] == "saturated: the dose 300 is not below its upper limit 200"
    assert design.remarks[1].startswith("unstable")


def test_a_symbolic_design_leaves_open_what_it_cannot_know():
    T = sympy.Symbol("T", positive=True)
    design = design_gains(Plant(-1, 1, 1), 1, T, dose_slope=0, period_slope=1, period_limits=(1, 2))
    assert (design.saturated, design.stable) == (None, None)


def test_a_design_for_a_full_matrix_has_rounded_gains_and_manifolds():
    plant = Plant([[-3, 1, 1], [1, -4, 1], [0, 1, -5]], [1, 0, 0], [0, 0, 1], lambda z: 1 / (1 + z))
    options = {"dose_slope": -1, "period_slope": 0, "dose_limits": (1.5, 9)}
    z = 2 * np.linalg.solve(expm(-floats(plant.A)) - np.eye(3), [1, 0, 0])[2]
    gain, offset = (1 + z) ** 2, 2 - (1 + z)
    assert design_gains(plant, 2, 1, **options, digits=5).dose_gain == R(f"{gain:.5g}")
    lower, upper = switching_manifolds(design_gains(plant, 2, 1, **options).loop)
    assert lower.exists and float(lower.level) == pytest.approx(gain / (1.5 - offset) - 1)
    assert upper.exists and float(upper.level) < 0


def test_the_mean_patients_manifolds_can_be_printed():
    period = Modulation.affine(21.5133049, -0.7119462, 11, 50)
    manifolds = switching_manifolds(PulseLoop(atracurium_plant(), 300, period))
    assert all(repr(manifold) and manifold._repr_latex_() for manifold in manifolds)
    (real,) = (manifold for manifold in manifolds if manifold.exists)
    # The period k1 + k2*y reaches 11 where the Hill function y has this argument.
    level = 3.2425 * (100 * -0.7119462 / (11 - 21.5133049) - 1) ** (1 / 2.6677)
    assert float(real.level) == pytest.approx(level, rel=1e-6)
