"""Cycles, their bifurcations and their certificates, on maps whose answers are known exactly."""

import math

import numpy as np
import pytest
import sympy
from flint import arb, ctx

from numeric.impulsive import (
    CertificationError,
    certify_bifurcation,
    certify_cycle,
    continue_cycle,
    cycle_through,
    find_cycles,
    integrate_firings,
)
from symbolic import InputError
from symbolic.impulsive import Modulation, Plant, PulseLoop

PATIENT = {"alpha": 0.04, "gamma": 2.6677}


def events(branch):
    return sorted((found.kind, found.value) for found in branch.bifurcations)


def assert_encloses(bifurcation, exact):
    enclosure = certify_bifurcation(bifurcation).parameters[bifurcation.parameter]
    with ctx.workprec(400):
        assert enclosure.contains(exact()) and enclosure.rad() < 1e-30


@pytest.mark.parametrize(("order", "count"), [(1, 2), (2, 1), (3, 2), (4, 3), (5, 6)])
def test_every_cycle_of_the_full_logistic_map_is_found(logistic, order, count):
    loop = PulseLoop(logistic.plant, lambda y: logistic.dose(y - 2) + 2, logistic.period)
    cycles = find_cycles(loop, order, parameters={"r": 4}, starts=[[3.3]], attempts=400)
    assert len(cycles) == count
    assert abs(cycles[0].multipliers[0]) == pytest.approx(2**order)
    assert all(certify_cycle(cycle).stable is False for cycle in cycles)


def test_flips_are_located_and_the_doubled_cycle_ends_at_its_birth(logistic):
    branch = continue_cycle(cycle_through(logistic, [1.6], 1, parameters={"r": 2.5}), "r", (2, 3.5))
    assert events(branch) == [("flip", pytest.approx(3))]
    assert branch.values[[0, -1]] == pytest.approx([2, 3.5])
    doubled = continue_cycle(
        cycle_through(logistic, [1.51], 2, parameters={"r": 3.2}), "r", (2, 3.5)
    )
    birth, second = sorted(doubled.bifurcations, key=lambda found: found.value)
    assert set(doubled.ends) == {"merged into a cycle of fewer firings", "reached a bound"}
    assert (birth.kind, birth.cycle.order, second.kind) == ("flip", 1, "flip")
    assert_encloses(birth, lambda: arb(3))
    assert_encloses(second, lambda: 1 + arb(6).sqrt())


def test_the_fold_of_the_3_cycles_is_at_one_plus_root_eight(logistic):
    branch = continue_cycle(
        cycle_through(logistic, [1.5], 3, parameters={"r": 3.832}), "r", (3.8, 3.838)
    )
    (fold,) = branch.bifurcations
    assert fold.kind == "fold"
    assert_encloses(fold, lambda: 1 + arb(8).sqrt())
    assert {branch.cycles[0].stable, branch.cycles[-1].stable} == {True, False}


@pytest.mark.parametrize(("b", "ends"), [(-2, [-1, 1]), (2, [-1, -1])])
def test_a_branch_passes_a_border_or_turns_back_at_it(tent, b, ends):
    start = cycle_through(tent, [9], 1, parameters={"mu": -0.5, "a": 0.5, "b": b})
    branch = continue_cycle(start, "mu", (-1, 1))
    assert events(branch) == [("border collision", pytest.approx(0, abs=1e-10))]
    assert branch.values[[0, -1]] == pytest.approx(ends)
    assert branch.cycles[-1].multipliers[0] == pytest.approx(b)
    assert_encloses(branch.bifurcations[0], lambda: arb(0))


def test_a_branch_ends_where_the_modulation_jumps():
    k = sympy.Symbol("k")
    loop = PulseLoop(
        Plant(-1, 1, 1), lambda y: sympy.Piecewise((k, y < 2), (1, True)), sympy.log(2)
    )
    branch = continue_cycle(find_cycles(loop, parameters={k: 1.5})[0], k, (1, 3))
    assert branch.ends == ("reached a bound", "ended at a jump of the modulation")
    assert events(branch) == [("border collision", pytest.approx(2))]


def test_a_complex_pair_that_leaves_the_circle_is_a_torus_bifurcation():
    # With E = [[1/2, 0], [1/4, 1/4]], the determinant of the Jacobian is 1/8 whatever the gain on
    # x2 alone, so the output also sees x1: the determinant is then (1 + k)/8.
    k = sympy.Symbol("k")
    plant = Plant([[-1, 0], [1, -2]], [1, 0], [1, -2])
    loop = PulseLoop(plant, lambda y: 3 + k * (y - sympy.Integer(-1)), sympy.log(2))
    branch = continue_cycle(cycle_through(loop, [3, 2], 1, parameters={k: 1}), k, (0, 8))
    (torus,) = branch.bifurcations
    assert torus.kind == "torus"
    assert_encloses(torus, lambda: arb(7))


def test_the_dosing_loops_3_cycles_form_a_closed_curve(dosing):
    stable, saddle = find_cycles(dosing, 3, parameters=PATIENT)
    assert stable.stable and not saddle.stable
    branch = continue_cycle(stable, "alpha", (0.027, 0.0524))
    assert branch.ends == ("closed on itself",) * 2
    assert [kind for kind, _ in events(branch)] == ["border collision"] * 2 + ["fold"] * 2


@pytest.mark.parametrize("order", [1, 3])
def test_coexisting_cycles_are_certified_and_integration_confirms_their_digits(dosing, order):
    certificate = certify_cycle(find_cycles(dosing, order, parameters=PATIENT)[0], digits=40)
    assert (certificate.order, certificate.stable) == (order, True)
    start = [sympy.Rational(x.mid().str(50, radius=False)) for x in certificate.states.tolist()[0]]
    returned = integrate_firings(dosing, start, order, parameters=PATIENT)[-1]
    assert max(abs(sympy.Float(x, 60) - y) for x, y in zip(returned, start, strict=True)) < 1e-40


def test_library_functions_and_a_full_matrix_are_certified():
    plant = Plant([[-1, 2], [-2, -1]], [1, 0], [1, 1], sympy.tanh)
    (cycle,) = find_cycles(PulseLoop(plant, lambda y: 2 - sympy.sin(y), lambda y: 1 + y / 2))
    certificate, precision = certify_cycle(cycle), ctx.prec
    assert certificate.stable == cycle.stable
    np.testing.assert_allclose([float(x) for x in certificate.states.entries()], cycle.states[0])
    assert float(abs(certificate.multipliers[0])) == pytest.approx(abs(cycle.multipliers[0]))
    assert precision == 53


def test_a_multiplier_on_the_circle_is_neither_stable_nor_unstable(logistic):
    assert certify_cycle(cycle_through(logistic, [1.6], 1, parameters={"r": 3})).stable is None


def test_a_cycle_on_a_manifold_gets_no_certificate():
    loop = PulseLoop(Plant(-1, 1, 1), Modulation.affine(3, -0.5, lower=2), sympy.log(2))
    with pytest.raises(CertificationError, match="switching manifold"):
        certify_cycle(find_cycles(loop)[0])


@pytest.mark.parametrize("bounds", [(3, 2), (2.6, 3), (2, math.inf), (-1, 3), (1, 2, 3)])
def test_bad_bounds_are_refused(logistic, bounds):
    with pytest.raises(InputError, match=r"bounds must be|r must be positive"):
        continue_cycle(cycle_through(logistic, [1.6], 1, parameters={"r": 2.5}), "r", bounds)
