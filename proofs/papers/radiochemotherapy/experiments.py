"""What is tried by simulation."""

import random
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING

import numeric
from proofs import Measured, Observation
from proofs.papers.radiochemotherapy import data
from symbolic.applications.radiochemotherapy import control_problem, optimal_schedule
from symbolic.pontryagin import Schedule

if TYPE_CHECKING:
    from numeric.applications.radiochemotherapy import Isobologram, Population, SurvivalCurve

PATIENTS = 100_000
FOLLOW_UP = 1825


def _population() -> "Population":
    return numeric.applications.radiochemotherapy.Population(data.mean_patient(), **data.SPREAD)


def truncated_moments() -> Measured:
    """The means, deviations and correlation of the virtual patients."""
    found = _population().moments()
    values = [found.growth_mean, found.growth_deviation, found.alpha_mean, found.alpha_deviation]
    return Measured([*values, found.correlation], 1e-10, "quadrature of the truncated density")


def survival_curves(seed: int) -> dict[str, "SurvivalCurve"]:
    """The four strategies over five years, day by day."""
    return numeric.applications.radiochemotherapy.compare_strategies(
        _population().draw(PATIENTS, seed=abs(seed)),
        data.LIMITS,
        range(FOLLOW_UP + 1),
        critical_volume=data.CRITICAL_VOLUME,
        synergy=data.SYNERGY,
    )


def survival_rises(seed: int) -> Observation:
    """Each curve is clearly above the one before at some time, and never clearly below it."""
    curves = survival_curves(seed)
    holds = all(
        (better.lower > worse.upper).any()
        and (better.upper >= worse.lower).all()
        and better.median > worse.median
        for worse, better in pairwise(curves.values())
    )
    medians = ", ".join(f"{name} {curve.median:.0f}" for name, curve in curves.items())
    return Observation(
        holds,
        f"simultaneous 95% bands on {PATIENTS} virtual patients",
        f"Median days of survival: {medians}.",
    )


def isobolograms(points: int) -> list["Isobologram"]:
    """The mean patient's, without synergy and with it."""
    return [
        numeric.applications.radiochemotherapy.isobologram(
            data.mean_patient(synergy), data.LIMITS, data.RESPONSE, points=points
        )
        for synergy in (0, data.SYNERGY)
    ]


def curves_keep_their_order(seed: int) -> Observation:
    """The order of the four curves of the isobologram, away from the axes where they meet."""
    plain, sensitised = isobolograms(1001)
    curves = [sensitised.chemo, plain.mode_1, plain.chemo, plain.mode_2]
    least = min((upper - lower)[1:-1].min() for lower, upper in pairwise(curves))
    return Observation(
        bool(least > 1e-9), "999 doses in float64", f"The narrowest gap is {least:.1e} ml."
    )


def rivals_do_no_better(seed: int) -> Observation:
    """Simulates equation (3) alone, for the mean patient and for a fast-growing tumour."""
    generator, accuracy = random.Random(seed), 1e-7
    margins, gaps = [], []
    for growth_rate in (data.mean_patient().growth_rate, 0.02):
        tumour = replace(data.mean_patient(data.SYNERGY), growth_rate=growth_rate)
        problem = control_problem(tumour, data.LIMITS)
        direct = numeric.pontryagin.optimise_directly(problem, intervals=60, steps=1).schedule
        schedules = [optimal_schedule(data.LIMITS), direct, *(_rival(generator) for _ in range(5))]
        best, found, *rivals = (numeric.pontryagin.simulate(problem, s).cost for s in schedules)
        gaps.append(found - best)
        margins += [cost - best for cost in rivals]
    return Observation(
        min(*gaps, *margins) >= -accuracy,
        f"{accuracy:g} in x(T)",
        f"The direct optimisations end within {max(map(abs, gaps)):.1e} of it, and the best of "
        f"{len(margins)} random schedules {min(margins):.1e} above it.",
    )


def _rival(generator: random.Random) -> Schedule:
    """The optimal schedule's pieces, each cut in two, in a random order: the same doses."""
    pieces = []
    for _, duration, level in optimal_schedule(data.LIMITS).pieces():
        part = duration * generator.randint(1, 9) / 10
        pieces += [(part, level), (duration - part, level)]
    generator.shuffle(pieces)
    return Schedule(*zip(*pieces, strict=True))
