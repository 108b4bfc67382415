"""The doses that give a response, and the envelope of additivity of Steel and Peckham (1979)."""

from dataclasses import replace
from typing import Any, Literal

import sympy

from symbolic.algebra.signs import holds, relation, without_hidden_zeros
from symbolic.applications.radiochemotherapy import outcomes
from symbolic.applications.radiochemotherapy.model import DoseLimits, Tumour, as_dose
from symbolic.applications.radiochemotherapy.treatments import course_length, optimal_schedule
from symbolic.errors import InputError
from symbolic.inputs import as_choice, as_exact, as_instance

Therapy = Literal["chemo", "radio"]


class UnreachableResponseError(InputError):
    """No dose gives the response within the horizon, at the allowed rate."""


def dose_for_response(
    tumour: Tumour, limits: DoseLimits, response: Any, therapy: Therapy, *, alongside: Any = 0
) -> sympy.Expr:
    """The least total dose of one therapy that gives `response`, under the optimal schedule.

    `alongside` is the total dose of the other therapy. The totals in `limits` play no part.
    With symbols, the formula holds where the response can be reached.

    >>> dose_for_response(Tumour.lung_cancer(), DoseLimits.lung_cancer(), 0.5, "chemo").evalf(8)
    49.516233
    """
    wanted = without_hidden_zeros(as_exact(response, "response"))
    greatest = _greatest_response(tumour, limits, therapy, alongside)
    if holds(wanted, ">=") is False:
        raise InputError(f"response must be a fraction between 0 and 1, not {response}")
    if holds(wanted - 1, ">=") or holds(wanted - greatest, ">"):
        raise unreachable(response, therapy, greatest.evalf(12) if greatest.is_number else greatest)
    if wanted == 0:
        return sympy.S.Zero
    rate, other_rate = _ordered(therapy, limits.chemo_rate, limits.radio_rate)
    alone, other_alone, together = (
        -tumour.log_rate(0, *_ordered(therapy, this, other))
        for this, other in ((rate, 0), (0, other_rate), (rate, other_rate))
    )
    length = course_length(as_dose(alongside, "alongside"), other_rate, limits.horizon)
    overlap = outcomes.exposure(tumour, length)
    missing = -sympy.log(1 - wanted) - other_alone * overlap
    if overlap == 0:
        return rate * outcomes.exposure_time(tumour, missing / alone)
    # The course grows backwards from the horizon: first beside the other therapy, then alone.
    gain = together - other_alone
    amount = sympy.Piecewise(
        (0, relation(missing, "<=")),
        (missing / gain, relation(missing, "<=", gain * overlap)),
        (overlap + (missing - gain * overlap) / alone, True),
    )
    return rate * outcomes.exposure_time(tumour, amount)


def additivity_envelope(
    tumour: Tumour, limits: DoseLimits, response: Any, radio_dose: Any
) -> tuple[sympy.Expr, sympy.Expr]:
    """The chemotherapy doses of Mode 1 and Mode 2 that go with `radio_dose`.

    Mode 1 adds the responses of the two therapies. Mode 2 counts the radiotherapy as the dose of
    chemotherapy that has its response. Both are zero once radiotherapy alone is enough.
    """
    whole = dose_for_response(tumour, limits, response, "chemo")
    wanted = without_hidden_zeros(as_exact(response, "response"))
    alone = replace(limits, chemo_total=0, radio_total=as_dose(radio_dose, "radio_dose"))
    achieved = outcomes.response(tumour, optimal_schedule(alone))
    short = relation(achieved, "<", wanted)
    if short is sympy.false:
        return sympy.S.Zero, sympy.S.Zero
    first = dose_for_response(tumour, limits, wanted - achieved, "chemo")
    second = whole - dose_for_response(tumour, limits, achieved, "chemo")
    return sympy.Piecewise((first, short), (0, True)), sympy.Piecewise((second, short), (0, True))


def _greatest_response(
    tumour: Tumour, limits: DoseLimits, therapy: Therapy, alongside: Any
) -> sympy.Expr:
    """The response when one therapy runs for the whole horizon."""
    limits = as_instance(limits, DoseLimits, "limits")
    rate, _ = _ordered(as_therapy(therapy), limits.chemo_rate, limits.radio_rate)
    chemo, radio = _ordered(therapy, rate * limits.horizon, as_dose(alongside, "alongside"))
    schedule = optimal_schedule(replace(limits, chemo_total=chemo, radio_total=radio))
    return outcomes.response(tumour, schedule)


def as_therapy(value: Any) -> Therapy:
    """The name of one of the two therapies."""
    as_choice(value, ("chemo", "radio"), "therapy")
    return value


def unreachable(response: Any, therapy: Therapy, greatest: Any) -> UnreachableResponseError:
    """The error for a response that is too high."""
    return UnreachableResponseError(
        f"no dose of {therapy}therapy gives the response {response}: at its full rate for the "
        f"whole horizon, the fraction killed is {greatest}"
    )


def _ordered(therapy: Therapy, first: Any, second: Any) -> tuple[Any, Any]:
    """Swaps between the orders (chemo, radio) and (this therapy, the other)."""
    return (first, second) if therapy == "chemo" else (second, first)
