"""Dose-response curves and isobolograms, under the optimal schedule."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import sympy

from numeric.applications.radiochemotherapy.amounts import as_amount, as_amounts, shape_of
from numeric.applications.radiochemotherapy.cohorts import Cohort, as_cohort
from numeric.applications.radiochemotherapy.formulas import vectorised
from numeric.arrays import Floats
from symbolic.applications import radiochemotherapy as exact
from symbolic.applications.radiochemotherapy import DoseLimits, NegativeDoseError, Tumour
from symbolic.applications.radiochemotherapy.doses import Therapy, as_therapy, unreachable
from symbolic.display import Displayed
from symbolic.inputs import as_count, as_instance

_RATES = sympy.symbols("horizon chemo_rate radio_rate", positive=True)
_FIRST, _SECOND = sympy.symbols("first second", nonnegative=True)
_LIMITS = DoseLimits(chemo_total=_FIRST, radio_total=_SECOND, **{str(s): s for s in _RATES})
_of_two_amounts = vectorised(*_RATES, _FIRST, _SECOND)

_response = _of_two_amounts(
    lambda tumour, *_: exact.response(tumour, exact.optimal_schedule(_LIMITS))
)
_dose = {
    "chemo": _of_two_amounts(
        lambda tumour, *_: exact.dose_for_response(
            tumour, _LIMITS, _FIRST, "chemo", alongside=_SECOND
        )
    ),
    "radio": _of_two_amounts(
        lambda tumour, *_: exact.dose_for_response(
            tumour, _LIMITS, _FIRST, "radio", alongside=_SECOND
        )
    ),
}
_mode_1 = _of_two_amounts(
    lambda tumour, *_: exact.additivity_envelope(tumour, _LIMITS, _FIRST, _SECOND)[0]
)
_mode_2 = _of_two_amounts(
    lambda tumour, *_: exact.additivity_envelope(tumour, _LIMITS, _FIRST, _SECOND)[1]
)


@dataclass(frozen=True, eq=False)
class Isobologram(Displayed):
    """For each total dose in `radio`, the total of chemotherapy that completes the `response`.

    `chemo` is what the model needs. `mode_1` and `mode_2` bound the envelope of additivity, and a
    curve below both shows synergy. `chemo_alone` and `radio_alone` are the intercepts.
    """

    response: float
    chemo_alone: float
    radio_alone: float
    radio: Floats = field(repr=False)
    chemo: Floats = field(repr=False)
    mode_1: Floats = field(repr=False)
    mode_2: Floats = field(repr=False)


def dose_response(
    patients: Tumour | Cohort, limits: DoseLimits, *, chemo: Any = 0, radio: Any = 0
) -> Floats:
    """The response to total doses, which broadcast with the patients and replace those in `limits`.

    What does not fit into the horizon at the full rate is not given.

    >>> dose_response(Tumour.lung_cancer(), DoseLimits.lung_cancer(), chemo=[0, 49.516233]).round(7)
    array([0. , 0.5])
    """
    cohort = as_cohort(patients)
    chemo, radio = _as_doses(chemo, "chemo"), _as_doses(radio, "radio")
    shape_of(chemo=chemo, radio=radio, **vars(cohort))
    return _response(cohort, *_rates(limits), chemo, radio) + 0.0


def dose_for_response(
    patients: Tumour | Cohort,
    limits: DoseLimits,
    response: Any,
    therapy: Therapy,
    *,
    alongside: Any = 0,
) -> Floats:
    """The least total of one therapy that gives `response`, `alongside` a dose of the other."""
    cohort, rates, therapy = as_cohort(patients), _rates(limits), as_therapy(therapy)
    wanted, other = as_amounts(response, "response"), _as_doses(alongside, "alongside")
    shape = shape_of(response=wanted, alongside=other, **vars(cohort))
    most = rates[0] * rates[1 if therapy == "chemo" else 2]
    doses = (most, other) if therapy == "chemo" else (other, most)
    wanted, greatest = np.broadcast_arrays(wanted, _response(cohort, *rates, *doses))
    if (beyond := (wanted > greatest) | (wanted >= 1)).any():
        raise unreachable(wanted[beyond][0], therapy, f"{greatest[beyond][0]:.12g}")
    dose = np.fmin(_dose[therapy](cohort, *rates, wanted, other), most)
    return np.broadcast_to(dose, shape).copy()[()]


def isobologram(
    tumour: Tumour, limits: DoseLimits, response: float = 0.5, *, points: int = 101
) -> Isobologram:
    """The doses that give one response, from chemotherapy alone to radiotherapy alone."""
    cohort = as_cohort(as_instance(tumour, Tumour, "tumour"))
    response = as_amount(response, "response", positive=True)
    chemo_alone = float(dose_for_response(cohort, limits, response, "chemo"))
    radio_alone = float(dose_for_response(cohort, limits, response, "radio"))
    radio = np.linspace(0, radio_alone, as_count(points, "points", minimum=2))
    chemo = dose_for_response(cohort, limits, response, "chemo", alongside=radio)
    modes = [mode(cohort, *_rates(limits), response, radio) for mode in (_mode_1, _mode_2)]
    return Isobologram(response, chemo_alone, radio_alone, radio, chemo, *modes)


def _as_doses(value: Any, name: str) -> Floats:
    return as_amounts(value, name, error=NegativeDoseError)


def _rates(limits: DoseLimits) -> list[float]:
    limits = as_instance(limits, DoseLimits, "limits")
    return [as_amount(getattr(limits, str(symbol)), str(symbol)) for symbol in _RATES]
