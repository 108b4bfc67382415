"""Balls that hold the stability tests of the nominal controller's 1-cycles, over many patients."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import sympy
from flint import arb

import numeric
from proofs import Certified
from proofs.papers.pulse_dosing import data
from symbolic import impulsive

Range = Sequence[float]
OnBox = Callable[[list[arb]], list[arb]]
_MOST_BOXES = 5000


def margins(alpha: Range, gamma: Range, outputs: Range, *, saturated: bool = False) -> Certified:
    """Numbers whose being positive gives every patient in these ranges a stable 1-cycle.

    A firing at the linear output z sets a dose and a period, whose own 1-cycle has some output
    z + gap. The first two margins are the gap at the low end of `outputs` and its negative at the
    high end, so that it has a zero between. Wherever it may have one, the next four are Jury's
    tests, and the last four the distances to the limits of the dose and the period. The period
    is taken to be at its lower limit if `saturated`.
    """
    gap, tests = _routines(saturated)
    low, high = outputs
    balls = [
        *_hull(gap, [alpha, gamma, (low, low)]),
        *_hull(lambda box: [-gap(box)[0]], [alpha, gamma, (high, high)]),
        *_hull(lambda box: [] if abs(gap(box)[0]) > 0 else tests(box), [alpha, gamma, outputs]),
    ]
    return Certified([[ball] for ball in balls], "enclosures on a cover of boxes")


@cache
def _routines(saturated: bool) -> tuple[OnBox, OnBox]:
    """The gap and the tests, on a box of α, γ and z."""
    plant, gains = data.nominal().plant, sympy.symbols("k1:5", real=True)
    z, dose, period = sympy.symbols("z lambda T", positive=True)
    f, s = sympy.symbols("f s", real=True)
    # In the plant's modes the formulas are short, and so their enclosures are narrow.
    modes, rates = plant.A.diagonalize()
    modal = impulsive.Plant(rates, modes.inv() * plant.B, plant.C * modes)
    cycle = impulsive.one_cycle(modal, dose, period)
    (least, most), (shortest, longest) = data.DOSE_LIMITS, data.PERIOD_LIMITS
    wanted, F = (offset + gain * plant.output(z) for offset, gain in (gains[:2], gains[2:]))
    Phi = sympy.Integer(shortest) if saturated else wanted
    firing = {dose: F, period: Phi, f: F.diff(z), s: Phi.diff(z)}
    values = numeric.enclose([], data.nominal_gains())().entries()

    def routine(*parts: Any) -> OnBox:
        formulas = sympy.Matrix(parts).xreplace(firing)
        enclosed = numeric.enclose([data.ALPHA, data.GAMMA, z, *gains], formulas, digits=10)
        return lambda box: enclosed(*box, *values).entries()

    jury = (test.lhs - test.rhs for test in cycle.schur_conditions(f, s))
    side = shortest - wanted if saturated else wanted - shortest
    tests = routine(*jury, F - least, most - F, side, longest - wanted)
    return routine(cycle.linear_output - z), tests


def _hull(values_on: OnBox, ranges: Sequence[Range]) -> list[arb]:
    """Balls that hold all the values on the ranges, which are halved while one may be negative."""
    boxes, found = [[[arb(str(end)) for end in ends] for ends in ranges]], []
    for box in boxes:
        values = values_on([low.union(high) for low, high in box])
        if all(value > 0 for value in values) or len(boxes) > _MOST_BOXES:
            found += [values] if values else []
            continue
        side = max(range(len(box)), key=lambda n: float(box[n][1] / box[n][0]))
        low, high = box[side]
        middle = (low * high).sqrt().mid()
        boxes += [[*box[:side], half, *box[side + 1 :]] for half in ([low, middle], [middle, high])]
    return [
        min(map(arb.lower, column)).union(max(map(arb.upper, column)))
        if all(map(arb.is_finite, column))
        else arb.nan()
        for column in zip(*found, strict=True)
    ]
