"""Survival curves with confidence bands, and the comparison of four strategies."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from numeric.applications.radiochemotherapy.amounts import as_amount, as_amounts
from numeric.applications.radiochemotherapy.cohorts import Cohort, as_cohort
from numeric.applications.radiochemotherapy.outcomes import survival_time
from numeric.arrays import Floats
from symbolic.applications.radiochemotherapy import (
    DoseLimits,
    optimal_schedule,
    sequential_schedule,
)
from symbolic.display import Displayed
from symbolic.errors import InputError

Band = Literal["simultaneous", "pointwise"]


@dataclass(frozen=True, eq=False)
class SurvivalCurve(Displayed):
    """The fraction `surviving` beyond each of `times`, between the bands `lower` and `upper`."""

    patients: int
    median: float
    confidence: float
    band: Band
    times: Floats = field(repr=False)
    surviving: Floats = field(repr=False)
    lower: Floats = field(repr=False)
    upper: Floats = field(repr=False)


def survival_curve(
    survival_times: Any, times: Any, *, confidence: float = 0.95, band: Band = "simultaneous"
) -> SurvivalCurve:
    """The empirical curve of uncensored survival times, which may be infinite.

    A simultaneous band (Dvoretzky-Kiefer-Wolfowitz) holds the population's whole curve with at
    least the given confidence. A pointwise one (Clopper-Pearson) does so at each time on its own.
    Both measure the sampling of patients, and say nothing of error in the model.

    >>> survival_curve([1, 2, 3, math.inf], [0, 2, 10]).surviving
    array([1.  , 0.5 , 0.25])
    """
    lives = np.ravel(survival_times)
    endless = np.isposinf(lives) if lives.dtype.kind == "f" else lives == math.inf
    ended = np.sort(as_amounts(lives[~endless], "survival_times"))
    if not (size := lives.size):
        raise InputError("survival_times must hold at least one time")
    risk = 1 - as_amount(confidence, "confidence", positive=True)
    if risk <= 0:
        raise InputError(f"confidence must be between 0 and 1, not {confidence}")
    times = as_amounts(times, "times")
    alive = size - np.searchsorted(ended, times, side="right")
    if band == "simultaneous":
        margin = math.sqrt(math.log(2 / risk) / (2 * size))
        lower, upper = np.maximum(alive / size - margin, 0), np.minimum(alive / size + margin, 1)
    elif band == "pointwise":
        from scipy.special import betaincinv

        lower = np.where(alive > 0, betaincinv(alive, size - alive + 1, risk / 2), 0)
        upper = np.where(alive < size, betaincinv(alive + 1, size - alive, 1 - risk / 2), 1)
    else:
        raise InputError(f"band must be 'simultaneous' or 'pointwise', not {band!r}")
    middle = (size - 1) // 2
    median = float(ended[middle]) if middle < ended.size else math.inf
    return SurvivalCurve(size, median, float(confidence), band, times, alive / size, lower, upper)


def compare_strategies(
    patients: Cohort,
    limits: DoseLimits,
    times: Any,
    *,
    critical_volume: float,
    synergy: float | None = None,
    confidence: float = 0.95,
    band: Band = "simultaneous",
) -> dict[str, SurvivalCurve]:
    """The same patients under "radiotherapy", "sequential", "optimal" and "optimal with synergy".

    Radiotherapy comes at the end of the horizon in all four. Only the last has synergy: the one
    given, or else the patients' own.
    """
    patients = as_cohort(patients)
    plain = replace(patients, synergy=np.zeros_like(patients.synergy))
    sensitised = patients if synergy is None else replace(patients, synergy=synergy)
    optimal = optimal_schedule(limits)
    arms = {
        "radiotherapy": (plain, optimal_schedule(replace(limits, chemo_total=0))),
        "sequential": (plain, sequential_schedule(limits)),
        "optimal": (plain, optimal),
        "optimal with synergy": (sensitised, optimal),
    }
    return {
        name: survival_curve(
            survival_time(cohort, schedule, critical_volume),
            times,
            confidence=confidence,
            band=band,
        )
        for name, (cohort, schedule) in arms.items()
    }
