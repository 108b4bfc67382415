"""What a schedule does to each patient of a cohort."""

import math
from typing import Any

import numpy as np
import sympy

from numeric.applications.radiochemotherapy.amounts import as_amount, as_amounts, shape_of
from numeric.applications.radiochemotherapy.cohorts import Cohort, as_cohort
from numeric.applications.radiochemotherapy.formulas import vectorised
from numeric.arrays import Floats
from symbolic.applications.radiochemotherapy import Tumour, outcomes
from symbolic.applications.radiochemotherapy.model import as_treatment
from symbolic.pontryagin import Schedule

_X, _LEVEL, _CHEMO, _RADIO, _AMOUNT = sympy.symbols("x level u v amount", real=True)

_to_log = vectorised(_AMOUNT)(Tumour.log_volume)
_treated = vectorised(_X, _CHEMO, _RADIO, _AMOUNT)(outcomes.advance)
_rested = vectorised(_X, _AMOUNT)(lambda tumour, x, time: outcomes.advance(tumour, x, 0, 0, time))
_relapse_time = vectorised(_X, _LEVEL)(
    lambda tumour, x, level: outcomes.passage_time(tumour, x, 0, 0, level)
)
_passage_time = vectorised(_X, _CHEMO, _RADIO, _LEVEL)(outcomes.passage_time)
_no_cell_survives = vectorised(_X, _AMOUNT)(outcomes.no_cell_survives)


def log_volume(patients: Tumour | Cohort, schedule: Schedule, time: Any = None) -> Floats:
    """x = log(N/N∞) at `time`, by default the end of the schedule; after that nothing is given.

    The patients and the times broadcast together.

    >>> schedule = Schedule([40, 13, 7], [(0, 0), (0, 3), (15, 3)])
    >>> round(float(log_volume(Tumour.lung_cancer(synergy=0.1), schedule)), 10)
    -7.9489033624
    """
    cohort, pieces = as_cohort(patients), _pieces(schedule)
    time = as_amounts(schedule.horizon if time is None else time, "time")
    shape = shape_of(time=time, **vars(cohort))
    x = _to_log(cohort, cohort.initial_volume)
    for start, duration, chemo, radio in [*pieces, (float(schedule.horizon), math.inf, 0.0, 0.0)]:
        if (time > start).any():
            x = _advance(cohort, x, chemo, radio, np.clip(time - start, 0, duration))
    return np.broadcast_to(x, shape).copy()[()]


def cure_probability(
    patients: Tumour | Cohort, schedule: Schedule, *, cell_density: float = 1.0
) -> Floats:
    """exp(-n), where n is the final volume times the clonogenic cells in a unit of volume."""
    density = as_amount(cell_density, "cell_density", positive=True)
    return _no_cell_survives(as_cohort(patients), log_volume(patients, schedule), density)


def survival_time(patients: Tumour | Cohort, schedule: Schedule, critical_volume: float) -> Floats:
    """When each volume first reaches `critical_volume`, during treatment or after; inf if never."""
    cohort, pieces = as_cohort(patients), _pieces(schedule)
    level = _to_log(cohort, as_amount(critical_volume, "critical_volume", positive=True))
    x = _to_log(cohort, cohort.initial_volume)
    times = np.broadcast_to(np.where(x >= level, 0, np.inf), cohort.shape).copy()
    for start, duration, chemo, radio in pieces:
        end = _advance(cohort, x, chemo, radio, duration)
        if (crosses := np.isinf(times) & (end >= level)).any():
            few, (before, target) = _among(crosses, cohort, x, level)
            # Rounding can put a crossing at the very end of a piece just out of reach.
            passage = np.fmin(_passage_time(few, before, chemo, radio, target), duration)
            times[crosses] = start + passage
        x = end
    regrows = np.isinf(times) & (cohort.growth_rate > 0) & (level < 0)
    if regrows.any():
        rest, (before, target) = _among(regrows, cohort, x, level)
        times[regrows] = float(schedule.horizon) + _relapse_time(rest, before, target)
    return times[()]


def _advance(cohort: Cohort, x: Floats, chemo: float, radio: float, duration: Any) -> Floats:
    if chemo or radio:
        return _treated(cohort, x, chemo, radio, duration)
    return _rested(cohort, x, duration)


def _among(chosen: Any, cohort: Cohort, *arrays: Floats) -> tuple[Cohort, list[Floats]]:
    """Some of the patients, with their entries in other arrays."""

    def pick(array: Floats) -> Floats:
        return np.broadcast_to(array, chosen.shape)[chosen] if np.ndim(array) else array

    parameters = {name: pick(array) for name, array in vars(cohort).items()}
    return Cohort(**parameters), [pick(array) for array in arrays]


def _pieces(schedule: Schedule) -> list[tuple[float, ...]]:
    return [
        tuple(as_amount(value, "each entry of schedule") for value in (start, duration, *level))
        for start, duration, level in as_treatment(schedule).pieces()
    ]
