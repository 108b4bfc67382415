"""What a piecewise-constant schedule does to a tumour, in closed form."""

from typing import Any

import sympy

from symbolic.algebra.signs import relation
from symbolic.applications.radiochemotherapy.model import Tumour, as_treatment
from symbolic.inputs import as_instance, as_positive
from symbolic.linear import matrix_exponential
from symbolic.pontryagin.schedule import Schedule


def exposure(tumour: Tumour, duration: Any) -> sympy.Expr:
    """(1 - exp(-ρ t))/ρ, in a form that holds at ρ = 0: the effect of a unit rate over a time t."""
    elapsed = sympy.Dummy(nonnegative=True)
    flow = matrix_exponential([[-tumour.growth_rate, 1], [0, 0]], elapsed)
    return flow[0, 1].xreplace({elapsed: sympy.S(duration)})


def exposure_time(tumour: Tumour, amount: sympy.Expr) -> sympy.Expr:
    """The inverse of `exposure`."""
    rate = tumour.growth_rate
    if rate == 0:
        return amount
    return sympy.Piecewise(
        (amount, relation(rate, "==")), (-sympy.log(1 - rate * amount) / rate, True)
    )


def advance(tumour: Tumour, log_volume: Any, chemo: Any, radio: Any, duration: Any) -> sympy.Expr:
    """x after a time at constant dose rates."""
    untreated = log_volume * sympy.exp(-tumour.growth_rate * duration)
    return untreated + tumour.log_rate(0, chemo, radio) * exposure(tumour, duration)


def passage_time(tumour: Tumour, log_volume: Any, chemo: Any, radio: Any, level: Any) -> sympy.Expr:
    """How long x takes to reach a level at constant dose rates, given that it does."""
    return exposure_time(tumour, (level - log_volume) / tumour.log_rate(log_volume, chemo, radio))


def final_log_volume(tumour: Tumour, schedule: Schedule) -> sympy.Expr:
    """x = log(N/N∞) at the end of the schedule.

    >>> schedule = Schedule([40, 13, 7], [(0, 0), (0, 3), (15, 3)])
    >>> final_log_volume(Tumour.lung_cancer(), schedule).evalf(11)
    -6.3194926007
    """
    tumour, schedule = as_instance(tumour, Tumour, "tumour"), as_treatment(schedule)
    untreated = advance(tumour, tumour.log_volume(tumour.initial_volume), 0, 0, schedule.horizon)
    return untreated - log_kill(tumour, schedule)


def log_kill(tumour: Tumour, schedule: Schedule) -> sympy.Expr:
    """How far the schedule lowers the final x. By linearity, each piece acts on its own."""
    total = sympy.S.Zero
    for start, duration, (chemo, radio) in schedule.pieces():
        after = schedule.horizon - start - duration
        total -= advance(tumour, advance(tumour, 0, chemo, radio, duration), 0, 0, after)
    return total


def response(tumour: Tumour, schedule: Schedule) -> sympy.Expr:
    """One minus the final volume as a fraction of what it would be without treatment."""
    return 1 - sympy.exp(-log_kill(as_instance(tumour, Tumour, "tumour"), as_treatment(schedule)))


def cure_probability(tumour: Tumour, schedule: Schedule, *, cell_density: Any = 1) -> sympy.Expr:
    """exp(-n), where n is the final volume times the clonogenic cells in a unit of volume."""
    density = as_positive(cell_density, "cell_density")
    return no_cell_survives(tumour, final_log_volume(tumour, schedule), density)


def no_cell_survives(tumour: Tumour, log_volume: sympy.Expr, density: sympy.Expr) -> sympy.Expr:
    """The Poisson probability of no cells."""
    return sympy.exp(-density * tumour.volume(log_volume))


def survival_time(tumour: Tumour, schedule: Schedule, critical_volume: Any) -> sympy.Expr:
    """When the volume first reaches `critical_volume`, with no treatment after the schedule.

    The time runs from the start of the schedule, and is infinite if the volume never gets there.
    """
    tumour, schedule = as_instance(tumour, Tumour, "tumour"), as_treatment(schedule)
    level = tumour.log_volume(as_positive(critical_volume, "critical_volume"))
    x = tumour.log_volume(tumour.initial_volume)
    cases = [(sympy.S.Zero, relation(x, ">=", level))]
    for start, duration, (chemo, radio) in schedule.pieces():
        # x is monotone within a piece, so only its end needs to be looked at.
        end = advance(tumour, x, chemo, radio, duration)
        if (crosses := relation(end, ">=", level)) is not sympy.false:
            cases.append((start + passage_time(tumour, x, chemo, radio, level), crosses))
        x = end
    regrows = relation(tumour.growth_rate, ">") & relation(level, "<")
    if regrows is not sympy.false:
        cases.append((schedule.horizon + passage_time(tumour, x, 0, 0, level), regrows))
    return sympy.Piecewise(*cases, (sympy.oo, True))
