"""Lyapunov exponents, by repeated QR factorisation of the Jacobians along an orbit."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from numeric.impulsive.arguments import Array, as_state, floats_of, parameter_values
from numeric.impulsive.simulation import orbit
from symbolic.display import Displayed
from symbolic.impulsive import PulseLoop
from symbolic.inputs import as_count

_BLOCKS = 10


@dataclass(frozen=True, eq=False)
class Exponents(Displayed):
    """The exponents, largest first. `error` is `per_firing`'s standard error over ten blocks."""

    per_firing: Array
    per_time: Array
    error: Array


def lyapunov_exponents(
    loop: PulseLoop,
    x0: Any = None,
    firings: int = 2000,
    *,
    parameters: Mapping[Any, Any] | None = None,
    transient: int = 200,
) -> Exponents:
    """All the exponents of the orbit from `x0`, averaged over `firings` after a transient.

    A mode that shrinks by more than about 1e-16 in one firing is lost in rounding, and its exponent
    is then only known to be very negative. `sweep` finds the largest exponent alone, much faster.
    """
    values, n = floats_of(parameter_values(loop, parameters)), loop.plant.order
    firings = as_count(firings, "firings", minimum=_BLOCKS)
    transient = as_count(transient, "transient", minimum=0)
    frame, totals, duration = np.eye(n), np.zeros((_BLOCKS, n)), 0.0
    counts = np.zeros((_BLOCKS, 1))
    path = orbit(loop, as_state(x0, "x0", n), values)
    for number, firing in enumerate(itertools.islice(path, transient + firings), -transient):
        if number < 0 and not np.isfinite(firing.jacobian).all():
            continue  # as at rest, when the output has an infinite slope there
        frame, triangle = np.linalg.qr(firing.jacobian @ frame)
        if number >= 0:
            block = number * _BLOCKS // firings
            totals[block] += np.log(np.abs(triangle.diagonal()) + 1e-300)
            counts[block] += 1
            duration += float(firing.period)
    total = totals.sum(axis=0)
    error = (totals / counts).std(axis=0, ddof=1) / np.sqrt(_BLOCKS)
    ranking = np.argsort(-total)
    return Exponents(total[ranking] / firings, total[ranking] / duration, error[ranking])
