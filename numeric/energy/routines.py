"""The closed forms of an optimum, as numerical functions of its symbols."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from numeric.evaluation import lambdify
from symbolic.energy import MinimumEnergy, SaturatedOptimum
from symbolic.errors import InputError
from symbolic.inputs import as_symbols


@dataclass(frozen=True)
class Routines:
    """`input(t, *args)` and `energy(*args)`."""

    input: Callable[..., Any]
    energy: Callable[..., Any]


def lambdify_optimum(
    args: Any, optimum: MinimumEnergy | SaturatedOptimum, digits: int | None = None
) -> Routines:
    """An optimum from `symbolic.energy` in vectorised float64, or in mpmath with `digits`."""
    if not isinstance(optimum, MinimumEnergy | SaturatedOptimum):
        raise InputError(f"optimum must be a MinimumEnergy or a SaturatedOptimum, not {optimum!r}")
    symbols = as_symbols(args, "args")
    return Routines(
        lambdify([optimum.time, *symbols], optimum.input, digits),
        lambdify(symbols, optimum.energy, digits),
    )
