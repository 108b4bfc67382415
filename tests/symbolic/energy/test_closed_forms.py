"""The closed forms, lambdified, against 50-digit simulation and the numerical optimiser."""

import control
import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Matrix, Rational

import numeric
from numeric.energy import lambdify_optimum, optimal_input, simulate
from proofs import strategies
from proofs.testing import check_closed_form
from symbolic import InputError
from symbolic.energy import (
    NoClosedFormError,
    UnreachableError,
    minimum_energy,
    peak_input,
    saturated_optimum,
    shortest_horizon,
)

a, c = sympy.symbols("a c", real=True)
b, q, x, T, U = sympy.symbols("b q x T U", positive=True)
positive = strategies.rationals(Rational(1, 4), 2)


def assert_close(value, wanted, digits=48):
    value, wanted = (
        sympy.Float(each, 70) if isinstance(each, mpmath.mpf) else sympy.N(each, 70)
        for each in (value, wanted)
    )
    assert abs(value - wanted) <= max(1, abs(wanted)) / 10**digits


def assert_arrives(A, B, target, horizon, **options):
    best = minimum_energy(A, B, target, horizon, **options)
    outcome = simulate(A, B, best.input, horizon, digits=56, **options)
    for value, wanted in zip(outcome.final, target, strict=True):
        assert_close(value, wanted)
    assert_close(lambdify_optimum([], best, 50).energy(), outcome.energy)
    return best


@settings(max_examples=settings().max_examples // 2)
@given(
    strategies.metzler_matrices(2) | strategies.stable_matrices(2),
    strategies.invertible_matrices(2),
    strategies.positive_definite_matrices(2),
    strategies.matrices(2, 2),
)
def test_the_input_arrives_and_costs_what_it_says(A, B, Q, ends):
    assert_arrives(A, B, list(ends[:, 0]), Rational(1, 2), weight=Q, x0=ends[:, 1])


@pytest.mark.parametrize(
    "A",
    [
        [[0, 1, 0], [0, 0, 1], [-1, -3, -1]],
        [[-1, 1, 0, 0], [0, -1, 1, 0], [0, 0, -2, 1], [0, 0, 0, 0]],
    ],
)
def test_irreducible_and_defective_systems_are_steered_optimally(A):
    B, target = [0] * (len(A) - 1) + [1], [1] * len(A)
    best = assert_arrives(A, B, target, 2)
    assert_close(
        lambdify_optimum([], best, 50).energy(), optimal_input(A, B, target, 2, digits=50).energy
    )


def test_a_symbolic_chain_stays_right_where_its_rates_meet_or_vanish():
    A, B = Matrix([[a, 0], [b, c]]), Matrix([1, 0])
    best, states = minimum_energy(A, B, [1, x], T), Matrix(sympy.symbols("x1 x2"))
    rates = st.sampled_from([0, -1, 1])
    rhs = [*(A * states + B * best.input), best.input[0] ** 2]
    seen = check_closed_form(
        [1, x, best.energy], rhs, [*states, sympy.Symbol("cost")], [0, 0, 0], T,
        given={a: rates, c: rates, T: positive}, examples=8,
    )  # fmt: skip
    assert seen.holds


def test_float_routines_are_vectorised_and_accurate_near_a_zero_rate():
    routines = lambdify_optimum([a, T], minimum_energy([[a]], [1], [1], T))
    rates = np.array([-2, -1e-9, 1e-12, 3])
    assert routines.energy(rates, 2) == pytest.approx(2 * rates / np.expm1(4 * rates), rel=1e-13)
    assert routines.input(np.linspace(0, 2, 5), 0, 2).ravel() == pytest.approx([0.5] * 5)


def test_an_uncontrollable_system_states_or_refuses_what_it_needs():
    assert_arrives([[-1, 0], [0, -1]], [1, 2], [1, 2], 1)
    assert_arrives([[0, 0], [0, -1]], [0, 1], [3, 2], 1, x0=[3, 1])
    assert minimum_energy(-sympy.eye(2), [1, 2], [1, a], 1).conditions == (sympy.Eq(a - 2, 0),)
    (distinct,) = minimum_energy(sympy.diag(a, c), [1, 1], [1, 2], 1).conditions
    assert [distinct.subs({a: 1, c: value}) for value in (1, 2)] == [False, True]
    with pytest.raises(UnreachableError, match="no input moves x2, which ends at 0"):
        minimum_energy(-sympy.eye(2), [1, 0], [1, 1], T)


@pytest.fixture(scope="module")
def chain_peak():
    return numeric.lambdify([a, c, x], peak_input([[a, 0], [1, c]], [1, 0], [1, x], 2)[0], 50)


@given(strategies.rationals(-2, 1), strategies.rationals(-2, 1), positive, st.booleans())
def test_a_peak_of_two_modes_is_the_numerical_one(chain_peak, first, second, target, repeated):
    second = first if repeated else second
    best = optimal_input([[first, 0], [1, second]], [1, 0], [1, target], 2, digits=50)
    assert_close(chain_peak(first, second, target), best.peak[0])


@given(strategies.rationals(-2, 2), positive, positive, positive)
def test_at_the_shortest_horizons_the_bound_is_just_met(rate, gain, target, bound):
    shortest = shortest_horizon([[a]], [b], [x], upper=U)
    routine = numeric.lambdify([a, b, x, U], [shortest.horizon, shortest.saturated], 60)
    horizon, fastest = (sympy.Float(each, 60) for each in routine(rate, gain, target, bound))
    system = ([[rate]], [gain])
    if horizon.is_finite:
        assert_close(optimal_input(*system, [target], horizon, digits=50).peak[0], bound)
        assert_close(peak_input(*system, [target], horizon)[0], bound)
    else:
        assert optimal_input(*system, [target], 9).peak[0] > bound
    if fastest.is_finite:
        assert_close(simulate(*system, [bound], fastest).final[0], target)
    else:
        assert simulate(*system, [bound], 9).final[0] < target


@given(strategies.rationals(-2, 2), positive, positive, st.sampled_from([50, 90, 99]))
def test_the_saturated_closed_form_arrives_and_is_the_numerical_optimum(rate, gain, bound, share):
    system, weight = ([[rate]], [gain]), Matrix([3])
    furthest = simulate(*system, [bound], 2, digits=15).final[0]
    target = Rational(round(furthest * share * 100), 10**4)
    general = saturated_optimum([[a]], [b], [x], 2, upper=U, weight=weight)
    routines, values = lambdify_optimum([a, b, x, U], general, 50), (rate, gain, target, bound)
    best = saturated_optimum(*system, [target], 2, upper=bound, weight=weight)
    outcome = simulate(*system, best.input, 2, weight=weight, digits=52)
    numerical = optimal_input(*system, [target], 2, upper=bound, weight=weight, digits=50)
    assert_close(outcome.final[0], target)
    for energy in (outcome.energy, routines.energy(*values)):
        assert_close(energy, numerical.energy)
    assert_close(routines.input(1, *values)[0], numerical(1)[0])


def test_a_state_space_object_stands_for_its_matrices():
    plant = control.ss([[0, 1], [0, 0]], [[0], [1]], [[1, 0]], 0)
    assert minimum_energy(plant, [1, 0], T).energy == 12 / T**3
    assert optimal_input(plant, [1, 0], 1).energy == 12


def test_what_has_no_answer_says_so():
    with pytest.raises(UnreachableError, match=r"x1 is at most 1 - exp\(-2\)"):
        saturated_optimum([[-1]], [1], [1], 2, upper=1)
    with pytest.raises(NoClosedFormError, match=r"numeric\.energy\.shortest_horizon"):
        shortest_horizon([[0, 1], [0, 0]], [0, 1], [1, 0], upper=1)
    with pytest.raises(NoClosedFormError, match="oscillate"):
        peak_input([[0, 1], [-1, 0]], [0, 1], [1, 0], 1)
    with pytest.raises(InputError, match="time must be a symbol that the data do not use"):
        minimum_energy([[1]], [1], [1], sympy.Symbol("t"))
