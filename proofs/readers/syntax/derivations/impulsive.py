"""Pulse-modulated feedback. Dose and period laws are expressions in a symbol for C x."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from proofs.readers.syntax.derivations import Contract


def _loop(A: Any, B: Any, C: Any, dose: Any, period: Any, z: Any) -> Any:
    import sympy

    from symbolic.impulsive import Plant, PulseLoop
    from symbolic.inputs import as_symbols

    variable = as_symbols(z, "z")
    return PulseLoop(Plant(A, B, C), sympy.Lambda(variable, dose), sympy.Lambda(variable, period))


def pulse_map(A: Any, B: Any, C: Any, dose: Any, period: Any, z: Any, state: Any) -> Any:
    """The state before the next firing."""
    from symbolic.impulsive import firing_map

    return firing_map(_loop(A, B, C, dose, period, z), state)


def pulse_jacobian(A: Any, B: Any, C: Any, dose: Any, period: Any, z: Any, state: Any) -> Any:
    """The Jacobian of `pulse_map` in the state."""
    from symbolic.impulsive import firing_jacobian

    return firing_jacobian(_loop(A, B, C, dose, period, z), state)


def pulse_fixed_point(A: Any, B: Any, dose: Any, period: Any) -> Any:
    """The state before each firing of the 1-cycle with a constant dose and period."""
    from symbolic.impulsive import Plant, one_cycle

    return one_cycle(Plant(A, B, B), dose, period).state


def pulse_stable(
    A: Any, B: Any, C: Any, dose: Any, period: Any, dose_slope: Any, period_slope: Any
) -> Any:
    """The inequalities that make that 1-cycle stable."""
    import sympy

    from symbolic.impulsive import Plant, one_cycle

    conditions = one_cycle(Plant(A, B, C), dose, period).schur_conditions(dose_slope, period_slope)
    return sympy.And(*conditions, evaluate=False)


FUNCTIONS: dict[str, Callable[..., Any]] = {
    function.__name__: function
    for function in (pulse_map, pulse_jacobian, pulse_fixed_point, pulse_stable)
}
_AT_THE_OUTPUT = Contract(functions=(3, 4), roaming=(5,), evaluated_at=(2, 6))
CONTRACTS = {
    "pulse_map": _AT_THE_OUTPUT,
    "pulse_jacobian": replace(_AT_THE_OUTPUT, varied=(5,)),
    "pulse_stable": Contract(real=True),
}
