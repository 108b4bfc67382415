"""Schedules that spend the allowed doses."""

import sympy

from symbolic.algebra.signs import extreme, holds
from symbolic.applications.radiochemotherapy.model import DoseLimits
from symbolic.errors import InputError
from symbolic.inputs import as_instance
from symbolic.pontryagin.schedule import Schedule


def optimal_schedule(limits: DoseLimits) -> Schedule:
    """Each therapy at its full rate, as late as possible. It leaves any tumour smallest.

    >>> optimal_schedule(DoseLimits.lung_cancer())
    Schedule(durations=(40, 13, 7), levels=((0, 0), (0, 3), (15, 3)))
    """
    chemo, radio = _course_lengths(limits)
    longer, shorter = extreme(sympy.Max, chemo, radio), extreme(sympy.Min, chemo, radio)
    u, v = limits.chemo_rate, limits.radio_rate
    return Schedule(
        [limits.horizon - longer, longer - chemo, longer - radio, shorter],
        [(0, 0), (0, v), (u, 0), (u, v)],
    )


def sequential_schedule(limits: DoseLimits) -> Schedule:
    """Chemotherapy at the start, a break, and radiotherapy at the end, each at its full rate."""
    chemo, radio = _course_lengths(limits)
    rest = limits.horizon - chemo - radio
    if holds(rest, "<"):
        raise InputError(
            f"horizon must be at least {chemo + radio} for one therapy to follow the other, "
            f"not {limits.horizon}"
        )
    return Schedule([chemo, rest, radio], [(limits.chemo_rate, 0), (0, 0), (0, limits.radio_rate)])


def course_length(total: sympy.Expr, rate: sympy.Expr, horizon: sympy.Expr) -> sympy.Expr:
    """How long a therapy lasts at its full rate."""
    return sympy.S.Zero if total == 0 else extreme(sympy.Min, total / rate, horizon)


def _course_lengths(limits: DoseLimits) -> tuple[sympy.Expr, sympy.Expr]:
    limits = as_instance(limits, DoseLimits, "limits")
    return (
        course_length(limits.chemo_total, limits.chemo_rate, limits.horizon),
        course_length(limits.radio_total, limits.radio_rate, limits.horizon),
    )
