"""Tumour growth under chemotherapy and radiotherapy. For research, not treatment advice."""

from symbolic.applications.radiochemotherapy.doses import (
    UnreachableResponseError,
    additivity_envelope,
    dose_for_response,
)
from symbolic.applications.radiochemotherapy.model import (
    DoseLimits,
    NegativeDoseError,
    Tumour,
    control_problem,
)
from symbolic.applications.radiochemotherapy.outcomes import (
    cure_probability,
    final_log_volume,
    response,
    survival_time,
)
from symbolic.applications.radiochemotherapy.treatments import optimal_schedule, sequential_schedule

__all__ = [
    "DoseLimits",
    "NegativeDoseError",
    "Tumour",
    "UnreachableResponseError",
    "additivity_envelope",
    "control_problem",
    "cure_probability",
    "dose_for_response",
    "final_log_volume",
    "optimal_schedule",
    "response",
    "sequential_schedule",
    "survival_time",
]
