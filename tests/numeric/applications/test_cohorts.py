"""Virtual patients and their survival curves."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from scipy import stats

from numeric.applications.radiochemotherapy import (
    Population,
    compare_strategies,
    survival_curve,
    survival_time,
)
from symbolic import InputError
from symbolic.applications import radiochemotherapy as exact

POPULATION = Population.lung_cancer()
LIMITS = exact.DoseLimits.lung_cancer()


def test_a_seed_fixes_the_patients_whatever_their_number():
    few, many = POPULATION.draw(10, seed=5), POPULATION.draw(50_000, seed=5)
    assert np.array_equal(few.alpha, many.alpha[:10]) and many.shape == (50_000,)
    assert not np.array_equal(few.alpha, POPULATION.draw(10, seed=6).alpha)
    assert many.growth_rate.min() >= 0 and many.alpha.min() >= 0
    assert many.beta == pytest.approx(many.alpha / 10)


@pytest.mark.parametrize("correlation", [0.87, -0.9])
def test_the_stated_moments_are_those_of_the_draws(correlation):
    population = replace(POPULATION, alpha_deviation=0.03, correlation=correlation)
    cohort, moments = population.draw(400_000), population.moments()
    for sample, mean, deviation in (
        (cohort.growth_rate, moments.growth_mean, moments.growth_deviation),
        (cohort.alpha, moments.alpha_mean, moments.alpha_deviation),
    ):
        assert [sample.mean(), sample.std()] == pytest.approx([mean, deviation], rel=5e-3)
    drawn = np.corrcoef(cohort.growth_rate, cohort.alpha)[0, 1]
    assert drawn == pytest.approx(moments.correlation, abs=5e-3)


@pytest.mark.parametrize("changes", [{"correlation": 0}, {"alpha_deviation": 0}])
def test_independent_moments_are_those_of_a_truncated_normal(changes):
    moments = replace(POPULATION, **changes).moments()
    growth = stats.truncnorm(-7e-5 / 7.23e-3, math.inf, 7e-5, 7.23e-3)
    found = [moments.growth_mean, moments.growth_deviation, moments.correlation]
    assert found == pytest.approx([growth.mean(), growth.std(), 0], rel=1e-9, abs=1e-11)


def test_each_patient_of_a_cohort_survives_as_the_exact_formula_says():
    cohort, schedule = POPULATION.draw(3, seed=1), exact.sequential_schedule(LIMITS)
    for k, days in enumerate(survival_time(cohort, schedule, 12000)):
        own = {name: getattr(cohort, name)[k] for name in ("growth_rate", "alpha", "beta")}
        formula = exact.survival_time(replace(POPULATION.tumour, **own), schedule, 12000)
        assert days == pytest.approx(float(formula), rel=1e-13)


def test_survival_rises_through_the_four_strategies():
    curves = compare_strategies(
        POPULATION.draw(20_000), LIMITS, [500], critical_volume=12000, synergy=0.1
    )
    assert list(curves) == ["radiotherapy", "sequential", "optimal", "optimal with synergy"]
    for worse, better in pairwise(curves.values()):
        assert better.surviving > worse.surviving and better.median > worse.median


def test_waiting_for_the_optimal_schedule_can_be_fatal_to_a_fast_tumour():
    tumour = replace(POPULATION.tumour, growth_rate=0.04)
    schedules = (exact.optimal_schedule(LIMITS), exact.sequential_schedule(LIMITS))
    optimal, sequential = (survival_time(tumour, schedule, 12000) for schedule in schedules)
    assert optimal < 40 < sequential


def test_the_simultaneous_band_holds_the_whole_true_curve_as_often_as_it_says():
    generator, times = np.random.default_rng(0), np.linspace(0, 6, 400)
    curves = [
        survival_curve(generator.exponential(size=200), times, confidence=0.8) for _ in range(600)
    ]
    held = [((c.lower <= np.exp(-times)) & (np.exp(-times) <= c.upper)).all() for c in curves]
    assert 0.77 < np.mean(held) < 0.9


def test_the_pointwise_band_is_the_exact_binomial_interval():
    curve = survival_curve([1, 2, 3, 4, 5], [0, 2, 9], band="pointwise")
    for k, alive in enumerate([5, 3, 0]):
        assert (curve.lower[k], curve.upper[k]) == pytest.approx(
            stats.binomtest(alive, 5).proportion_ci()
        )
    assert curve.median == 3 and survival_curve([1, math.inf, math.inf], [0]).median == math.inf


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: replace(POPULATION, correlation=1.5), "correlation must be from"),
        (
            lambda: replace(POPULATION, alpha_deviation=-1),
            "alpha_deviation must be zero or positive",
        ),
        (lambda: POPULATION.draw(0), "size must be a whole number"),
        (lambda: replace(POPULATION.draw(3), synergy=[0, 1]), "must broadcast"),
        (lambda: survival_curve([], [0]), "at least one"),
        (lambda: survival_curve([1, math.nan], [0]), "must be finite"),
        (lambda: survival_curve([1], [0], confidence=95), "between 0 and 1"),
        (lambda: survival_curve([1], [0], band="wide"), "band must be"),
    ],
)
def test_bad_input_is_named(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()
