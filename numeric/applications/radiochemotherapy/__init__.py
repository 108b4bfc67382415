"""The radiochemotherapy model in float64, for one patient or millions. Not treatment advice."""

from numeric.applications.radiochemotherapy.cohorts import Cohort, Moments, Population
from numeric.applications.radiochemotherapy.doses import (
    Isobologram,
    dose_for_response,
    dose_response,
    isobologram,
)
from numeric.applications.radiochemotherapy.outcomes import (
    cure_probability,
    log_volume,
    survival_time,
)
from numeric.applications.radiochemotherapy.survival import (
    SurvivalCurve,
    compare_strategies,
    survival_curve,
)

__all__ = [
    "Cohort",
    "Isobologram",
    "Moments",
    "Population",
    "SurvivalCurve",
    "compare_strategies",
    "cure_probability",
    "dose_for_response",
    "dose_response",
    "isobologram",
    "log_volume",
    "survival_curve",
    "survival_time",
]
