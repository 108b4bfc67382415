"""Checks of the states and parameter values that the numeric routines take."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import sympy
from numpy.typing import NDArray

from numeric.arrays import as_floats
from symbolic.errors import InputError
from symbolic.impulsive import PulseLoop
from symbolic.inputs import as_instance

Array = NDArray[Any]


def as_states(value: Any, name: str, order: int) -> Array:
    """An array whose last axis is the state. One state may also be a column."""
    states = np.array(as_floats(value, name), ndmin=1)
    if states.shape == (order, 1) and order > 1:
        states = states[:, 0]
    if states.shape[-1] != order or not states.size:
        raise InputError(f"{name} must hold states of {order} entries, not shape {states.shape}")
    return states


def as_state(value: Any, name: str, order: int) -> Array:
    """One state, where None means rest."""
    states = as_states(np.zeros(order) if value is None else value, name, order)
    if states.size != order:
        raise InputError(f"{name} must be one state of {order} entries, not shape {states.shape}")
    return states.ravel()


def parameter_values(
    loop: PulseLoop, parameters: Mapping[Any, Any] | None, varied: Mapping[Any, Any] | None = None
) -> dict[sympy.Symbol, sympy.Expr]:
    """A checked, exact value for each parameter, in the loop's order. `varied` takes precedence."""
    as_instance(loop, PulseLoop, "loop")
    values = loop.exact_values({} if parameters is None else parameters)
    values |= loop.exact_values(varied or {})
    for symbol in loop.parameters:
        if symbol not in values or not values[symbol].is_number:
            raise InputError(f"{symbol} needs a number: pass parameters={{{symbol.name!r}: ...}}")
    loop.check(values)
    return {symbol: values[symbol] for symbol in loop.parameters}


def floats_of(values: Mapping[sympy.Symbol, Any]) -> list[float]:
    return [float(value) for value in values.values()]
