"""The closed forms of the radiochemotherapy model, against simulation of its defining equation."""

import math
from dataclasses import replace

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from numeric.applications import radiochemotherapy as fast
from numeric.pontryagin import cost_sensitivities, optimise_directly, simulate
from proofs.strategies import schedules
from symbolic import InputError
from symbolic.applications import radiochemotherapy as exact
from symbolic.applications.radiochemotherapy import (
    DoseLimits,
    NegativeDoseError,
    Tumour,
    UnreachableResponseError,
)
from symbolic.pontryagin import Schedule, necessary_conditions, solve_costates

LIMITS = DoseLimits.lung_cancer()
OPTIMAL = exact.optimal_schedule(LIMITS)
ADMISSIBLE = schedules([(0, 15), (0, 3)], 60, totals=[105, 60])
GROWTH_RATES = [0, 1e-13, 7e-5, 0.02]


def patient(growth_rate=7e-5, synergy=0.1):
    return replace(Tumour.lung_cancer(synergy=synergy), growth_rate=growth_rate)


def volume_path(tumour, schedule, until=0, critical=math.inf):
    """The final volume, or the time of reaching a critical one, from the model typed afresh."""
    N0, K, rho, c, alpha, beta, r = map(float, vars(tumour).values())

    def rate(t, N, u, v):
        return -N * (rho * np.log(N / K) + c * u + (alpha * v + beta * v * v) * (1 + r * u))

    N = N0
    for start, duration, level in [*schedule.pieces(), (schedule.horizon, until, (0, 0))]:
        span, level = (float(start), float(start + duration)), tuple(map(float, level))
        reached = {"events": lambda t, N, u, v: N[0] - critical, "args": level}
        run = solve_ivp(rate, span, [N], "DOP853", rtol=1e-12, atol=0, **reached)
        if run.t_events[0].size:
            return run.t_events[0][0]
        N = run.y[0, -1]
    return N


@pytest.mark.parametrize("growth_rate", GROWTH_RATES)
@settings(max_examples=3)
@given(schedule=ADMISSIBLE)
def test_the_closed_form_matches_simulation_at_every_growth_rate(growth_rate, schedule):
    tumour = patient(growth_rate)
    volume = simulate(exact.control_problem(tumour, LIMITS, logarithmic=False), schedule, digits=30)
    simulated = sympy.log(sympy.Float(volume.cost, 40) / tumour.capacity)
    assert abs(exact.final_log_volume(tumour, schedule).evalf(40) - simulated) < 1e-26
    assert fast.log_volume(tumour, schedule) == pytest.approx(float(simulated), rel=2e-15, abs=0)


@settings(max_examples=60)
@given(ADMISSIBLE, st.sampled_from([*GROWTH_RATES, 0.3]), st.sampled_from([0, 0.1, 0.5]))
def test_no_admissible_schedule_beats_the_optimum(schedule, growth_rate, synergy):
    tumour = patient(growth_rate, synergy)
    assert volume_path(tumour, schedule) >= volume_path(tumour, OPTIMAL) * (1 - 1e-9)


@pytest.mark.parametrize(
    "changes", [{}, {"chemo_total": 450, "radio_total": 30}, {"radio_total": 999}]
)
def test_direct_optimisation_finds_the_optimal_schedule(changes):
    limits, tumour = replace(LIMITS, **{"chemo_total": 150} | changes), patient(0.02)
    direct = optimise_directly(exact.control_problem(tumour, limits), intervals=6, steps=8)
    optimum = fast.log_volume(tumour, exact.optimal_schedule(limits))
    assert direct.cost == pytest.approx(optimum, abs=1e-6)


def test_the_costate_is_the_sensitivity_of_the_final_log_volume():
    conditions = necessary_conditions(exact.control_problem(patient(), LIMITS))
    known = {conditions.time: 45, **dict(zip(conditions.multipliers, [2, 3], strict=True))}
    nudged = cost_sensitivities(conditions.problem, OPTIMAL, 45, multipliers=[2, 3])
    for formula, value in zip(solve_costates(conditions).formulas.values(), nudged, strict=True):
        assert abs(formula.subs(known).evalf(40) - sympy.Float(value, 40)) < 1e-30


def test_a_symbolic_growth_rate_may_be_set_to_zero_afterwards():
    rho = sympy.Symbol("rho", nonnegative=True)
    formula = exact.final_log_volume(patient(rho), OPTIMAL)
    assert formula.subs(rho, 0) == exact.final_log_volume(patient(0), OPTIMAL)


def test_the_volume_is_known_at_any_time_and_gives_the_cure_probability():
    tumour = patient(0.02)
    parts = [Schedule([30], [(0, 0)]), Schedule([40, 5], [(0, 0), (0, 3)])]
    volumes = [3000, *(volume_path(tumour, s) for s in parts), volume_path(tumour, OPTIMAL, 40)]
    assert 17350 * np.exp(fast.log_volume(tumour, OPTIMAL, [0, 30, 45, 100])) == pytest.approx(
        volumes
    )
    chance = math.exp(-volume_path(tumour, OPTIMAL) / 10)
    for module in (fast, exact):
        assert float(module.cure_probability(tumour, OPTIMAL, cell_density=0.1)) == pytest.approx(
            chance
        )


@pytest.mark.parametrize("growth_rate", [1e-9, 7e-5, 0.01, 0.05, 0.3])
@pytest.mark.parametrize("schedule", [OPTIMAL, Schedule([10, 50], [(15, 0), (0.1, 0)])])
def test_survival_ends_at_the_first_crossing_during_treatment_or_after(growth_rate, schedule):
    tumour = patient(growth_rate)
    simulated = volume_path(tumour, schedule, until=5 / growth_rate, critical=12000)
    for module in (fast, exact):
        assert float(module.survival_time(tumour, schedule, 12000)) == pytest.approx(
            simulated, 1e-9
        )


@pytest.mark.parametrize("module", [fast, exact])
@pytest.mark.parametrize(
    ("growth_rate", "critical", "time"),
    [
        (0, 12000, math.inf),
        (0.1, 17350, math.inf),
        (0.1, 20000, math.inf),
        (0.1, 3000, 0),
        (0, 9, 0),
    ],
)
def test_survival_can_be_endless_or_nil(module, growth_rate, critical, time):
    assert float(module.survival_time(patient(growth_rate), OPTIMAL, critical)) == time


@pytest.mark.parametrize("growth_rate", GROWTH_RATES)
@pytest.mark.parametrize(
    ("therapy", "other", "alongside"),
    [("chemo", "radio", 0), ("chemo", "radio", 1), ("chemo", "radio", 12), ("radio", "chemo", 20)],
)
def test_the_dose_for_a_response_gives_it_in_simulation(growth_rate, therapy, other, alongside):
    tumour = patient(growth_rate)
    dose = fast.dose_for_response(tumour, LIMITS, 0.6, therapy, alongside=alongside)
    formula = exact.dose_for_response(tumour, LIMITS, 0.6, therapy, alongside=alongside)
    assert dose == pytest.approx(float(formula.evalf(30)), rel=1e-13)
    doses = {therapy: dose, other: alongside}
    limits = replace(LIMITS, **{f"{name}_total": total for name, total in doses.items()})
    untreated = volume_path(tumour, Schedule([60], [(0, 0)]))
    assert volume_path(tumour, exact.optimal_schedule(limits)) / untreated == pytest.approx(
        0.4, 1e-9
    )
    assert fast.dose_response(tumour, LIMITS, **doses) == pytest.approx(0.6, rel=1e-13)


def test_a_tiny_dose_and_its_response_keep_their_digits():
    assert fast.dose_response(patient(0), LIMITS, chemo=1e-12) == pytest.approx(1.4e-14, 1e-13, 0)
    assert fast.dose_for_response(patient(0), LIMITS, 1.4e-14, "chemo") == pytest.approx(
        1e-12, 1e-13, 0
    )


def test_without_growth_the_isobologram_is_the_textbook_one():
    found = fast.isobologram(patient(0, synergy=0), LIMITS, 0.5, points=9)
    radiation = np.linspace(0, math.log(2), 9)
    assert found.radio == pytest.approx(radiation / (0.0398 + 3 * 0.00398))
    assert found.mode_1 == pytest.approx(-np.log(1.5 - np.exp(-radiation)) / 0.014, abs=1e-12)
    for curve in (found.chemo, found.mode_2):
        assert curve == pytest.approx((math.log(2) - radiation) / 0.014, abs=1e-12)


@pytest.mark.parametrize("module", [fast, exact])
def test_doses_and_responses_out_of_range_get_their_own_errors(module):
    with pytest.raises(UnreachableResponseError, match=r"no dose of chemotherapy .* 0\.503414"):
        module.dose_for_response(patient(0.3), LIMITS, 0.6, "chemo")
    with pytest.raises(UnreachableResponseError, match="response 1"):
        module.dose_for_response(patient(), LIMITS, 1, "radio")
    with pytest.raises(UnreachableResponseError):
        module.dose_for_response(replace(patient(), chemo_sensitivity=0), LIMITS, 0.1, "chemo")
    with pytest.raises(NegativeDoseError, match="alongside must be zero or positive, not -1"):
        module.dose_for_response(patient(), LIMITS, 0.5, "chemo", alongside=-1)
    with pytest.raises(NegativeDoseError, match=r"radiotherapy rate from time 1 .* not -2"):
        module.survival_time(patient(), Schedule([1, 1], [(0, 0), (0, -2)]), 12000)
    with pytest.raises(InputError, match="therapy must be"):
        module.dose_for_response(patient(), LIMITS, 0.5, "surgery")
    assert (
        module.dose_for_response(replace(patient(), chemo_sensitivity=0), LIMITS, 0, "chemo") == 0
    )
    assert module.dose_for_response(patient(), LIMITS, 0.5, "chemo", alongside=60) == 0


def test_bad_models_are_refused():
    with pytest.raises(NegativeDoseError, match="chemo_total"):
        replace(LIMITS, chemo_total=-1)
    with pytest.raises(NegativeDoseError, match="radio must be zero or positive, not -3"):
        fast.dose_response(patient(), LIMITS, radio=[1, -3])
    with pytest.raises(InputError, match="growth_rate must be zero or positive"):
        patient(-1)
    with pytest.raises(InputError, match="growth_rate must hold real numbers, not rho"):
        fast.log_volume(patient(sympy.Symbol("rho")), OPTIMAL)
    with pytest.raises(InputError, match="horizon must be at least 27"):
        exact.sequential_schedule(replace(LIMITS, horizon=25))
