"""Table 1 and the other numbers of the paper, in mm³, days, ml and Gy."""

from fractions import Fraction
from typing import Any

from symbolic.applications.radiochemotherapy import DoseLimits, Tumour

ALPHA = Fraction("3.98e-2")
SYNERGY = 0.1
SPREAD = {"growth_deviation": 7.23e-3, "alpha_deviation": 1.68e-2, "correlation": 0.87}
LIMITS = DoseLimits(horizon=60, chemo_total=105, chemo_rate=15, radio_total=60, radio_rate=3)
CRITICAL_VOLUME = 12000
LARGEST_CHEMO, LARGEST_RADIO = 150, 100
RESPONSE = 0.5


def mean_patient(synergy: Any = 0) -> Tumour:
    """The patient with the tabulated means."""
    return Tumour(
        initial_volume=3.0e3,
        capacity=1.735e4,
        growth_rate=7.00e-5,
        chemo_sensitivity=1.4e-2,
        alpha=ALPHA,
        beta=ALPHA / 10,
        synergy=synergy,
    )
