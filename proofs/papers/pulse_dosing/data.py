"""The paper's patients, controllers and starting states."""

from dataclasses import replace
from functools import cache
from typing import Any

import sympy

from symbolic import impulsive

ALPHA, GAMMA = sympy.symbols("alpha gamma", positive=True)
MEAN_ALPHA, MEAN_GAMMA = 0.0374, 2.6677
PATIENTS = {"alpha": (0.027, 0.0524), "gamma": (1.403, 5.5619)}
CENTRAL_PATIENT = (0.0397, 3.48245)
DOSE, PERIOD, DOSE_LIMITS, PERIOD_LIMITS = 300, 20, (150, 400), (11, 50)
ROUNDED_OUTPUT = sympy.Rational("13.6249")

X1 = "[248.7854486, 78.5195950604, 13.570394339]"
X31 = (184.8970537, 60.984174899, 10.784038691)
X_CHAOS = (295.59510349, 83.573342274, 15.880952316)
ALPHA_2_CYCLE, ALPHA_BISTABLE, ALPHA_CHAOS = 0.11, 0.04, 0.0467


def patient(alpha: Any, gamma: Any = MEAN_GAMMA) -> dict[str, Any]:
    return {"alpha": alpha, "gamma": gamma}


def _design(dose_slope: float, period_slope: float, shortest: int) -> impulsive.Design:
    return impulsive.design_gains(
        impulsive.atracurium_plant(MEAN_ALPHA, MEAN_GAMMA),
        DOSE,
        PERIOD,
        dose_slope=dose_slope,
        period_slope=period_slope,
        dose_limits=DOSE_LIMITS,
        period_limits=(shortest, PERIOD_LIMITS[1]),
    )


@cache
def nominal_design() -> impulsive.Design:
    """Section IV."""
    return _design(-0.15, 0.29, PERIOD_LIMITS[0])


def nominal_gains() -> sympy.Matrix:
    """k1 to k4."""
    design = nominal_design()
    return sympy.Matrix(
        [design.period_offset, design.period_gain, design.dose_offset, design.dose_gain]
    )


@cache
def nominal() -> impulsive.PulseLoop:
    """Section IV's controller, on any patient."""
    return replace(nominal_design().loop, plant=impulsive.atracurium_plant(ALPHA, GAMMA))


@cache
def aggressive() -> impulsive.PulseLoop:
    """The controller of Sections V and VI, on any patient."""
    return replace(_design(-1, 4, 5).loop, plant=impulsive.atracurium_plant(ALPHA, GAMMA))


@cache
def rounded_gains() -> sympy.Matrix:
    """k1 to k4 for the same slopes, at the output as printed rather than the exact one."""
    z, hill = sympy.Symbol("z"), impulsive.atracurium_plant(MEAN_ALPHA, MEAN_GAMMA).output
    value, slope = (f.subs(z, ROUNDED_OUTPUT) for f in (hill(z), hill(z).diff(z)))
    return sympy.Matrix([PERIOD - 4 * value / slope, 4 / slope, DOSE + value / slope, -1 / slope])


@cache
def aggressive_rounded() -> impulsive.PulseLoop:
    """The controller whose gains are printed under Fig. 5."""
    k1, k2, k3, k4 = rounded_gains()
    return impulsive.PulseLoop(
        impulsive.atracurium_plant(ALPHA, GAMMA),
        dose=impulsive.Modulation.affine(k3, k4, *DOSE_LIMITS),
        period=impulsive.Modulation.affine(k1, k2, 5, 50),
    )
