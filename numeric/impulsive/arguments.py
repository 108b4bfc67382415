"""Checks of the states and parameter values that the numeric routines take."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import sympy
from numpy.typing import NDArray

from symbolic.errors import InputError
from symbolic.impulsive import PulseLoop
from symbolic.impulsive.model import require

Array = NDArray[Any]


def as_floats(value: Any, name: str) -> Array:
    """An array of finite floats."""
    try:
        if np.iscomplexobj(value):
            raise TypeError
        array = np.array(value, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must hold real numbers, not {value!r}") from error
    if not np.isfinite(array).all():
        raise InputError(f"{name} must be finite, not {array[~np.isfinite(array)][0]}")
    return array


def as_states(value: Any, name: str, order: int) -> Array:
    """An array whose last axis is the state. One state may also be a column."""
    states = np.atleast_1d(as_floats(value, name))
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
    loop: PulseLoop, at: Mapping[Any, Any] | None, varied: Mapping[Any, Any] | None = None
) -> dict[sympy.Symbol, sympy.Expr]:
    """A checked, exact value for each parameter, in the loop's order. `varied` wins over `at`."""
    require(loop, PulseLoop, "loop")
    values = loop.exact_values({} if at is None else at) | loop.exact_values(varied or {})
    for symbol in loop.parameters:
        if symbol not in values or not values[symbol].is_number:
            raise InputError(f"{symbol} needs a number: pass at={{{symbol.name!r}: ...}}")
    loop.check(values)
    return {symbol: values[symbol] for symbol in loop.parameters}


def floats_of(values: Mapping[sympy.Symbol, Any]) -> list[float]:
    return [float(value) for value in values.values()]
