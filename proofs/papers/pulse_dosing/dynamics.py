"""Certified and simulated numbers for Sections V and VI."""

from collections.abc import Callable, Sequence
from functools import cache, reduce
from typing import TYPE_CHECKING, Any

import numeric
from proofs import Certified, Measured, Observation
from proofs.papers.pulse_dosing import data
from symbolic.impulsive import PulseLoop

if TYPE_CHECKING:
    from numeric.impulsive import Branch, Certificate, Cycle, Trajectory

_KRAWCZYK = "Krawczyk's test in ball arithmetic"
Controller = Callable[[], PulseLoop]


def certified(balls: Sequence[Any]) -> Certified:
    return Certified([[ball] for ball in balls], _KRAWCZYK)


def measured(values: Any) -> Measured:
    return Measured([[float(value)] for value in values], 1e-8, "hybrid simulation in float64")


@cache
def cycle(controller: Controller, order: int, *patient: float) -> "Cycle":
    """The most stable cycle of that order, for a patient given by α, or by α and γ."""
    return numeric.impulsive.find_cycles(controller(), order, parameters=data.patient(*patient))[0]


@cache
def certificate(controller: Controller, order: int, *patient: float) -> "Certificate":
    return numeric.impulsive.certify_cycle(cycle(controller, order, *patient))


def spectral_radius(controller: Controller, order: int, *patient: float) -> Certified:
    from flint import arb

    moduli = map(abs, _multipliers(controller, order, *patient))
    return Certified(reduce(arb.max, moduli), _KRAWCZYK)


def _multipliers(controller: Controller, order: int, *patient: float) -> tuple[Any, ...]:
    multipliers = certificate(controller, order, *patient).multipliers
    if multipliers is None:
        raise numeric.impulsive.CertificationError("the multipliers could not be isolated")
    return multipliers


def nominal_multipliers(part: Callable[[Any], Any]) -> Certified:
    return certified([part(x) for x in _multipliers(data.nominal, 1, data.MEAN_ALPHA)])


@cache
def nominal_branch() -> "Branch":
    return numeric.impulsive.continue_cycle(
        cycle(data.nominal, 1, data.MEAN_ALPHA), "alpha", (0.02, 0.35)
    )


@cache
def aggressive_branch(order: int) -> "Branch":
    return numeric.impulsive.continue_cycle(
        cycle(data.aggressive, order, data.ALPHA_BISTABLE), "alpha", data.PATIENTS["alpha"]
    )


def first(branch: "Branch", kind: str) -> "Certificate":
    """The bifurcation of this kind at the least alpha."""
    found = (each for each in branch.bifurcations if each.kind == kind)
    return numeric.impulsive.certify_bifurcation(min(found, key=lambda each: each.value))


def alpha_of(branch: "Branch", kind: str) -> Certified:
    return Certified(first(branch, kind).parameters[data.ALPHA], _KRAWCZYK)


@cache
def run(controller: Controller, alpha: float, start: Any = None, firings: int = 60) -> "Trajectory":
    return numeric.impulsive.simulate(controller(), start, firings, parameters=data.patient(alpha))


def settles(controller: Controller, alpha: float, order: int) -> Callable[[int], Observation]:
    """The experiment that the solution from rest ends on the stable cycle of that order."""

    def observe(seed: int) -> Observation:
        last = run(controller, alpha, None, 200).states[-1]
        gap = abs(cycle(controller, order, alpha).states / last - 1).max(axis=1).min()
        return Observation(bool(gap < 1e-9), "1e-9", f"relative gap {gap:.1g} after 200 firings")

    return observe


def chaos_exponent() -> Measured:
    exponents = numeric.impulsive.lyapunov_exponents(
        data.aggressive(), data.X_CHAOS, parameters=data.patient(data.ALPHA_CHAOS)
    )
    method = "2000 firings, within three standard errors"
    return Measured(float(exponents.per_firing[0]), 3 * float(exponents.error[0]), method)
