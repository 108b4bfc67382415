"""Validators for doses, volumes and times, none of which is negative."""

from typing import Any

from numeric.arrays import Floats, as_floats, common_shape
from symbolic.errors import InputError


def as_amounts(
    value: Any, name: str, *, positive: bool = False, error: type[InputError] = InputError
) -> Floats:
    """Finite floats of any shape. `error` is raised for one that is negative, or not `positive`."""
    array = as_floats(value, name)
    if (wrong := array <= 0 if positive else array < 0).any():
        wanted = "positive" if positive else "zero or positive"
        raise error(f"{name} must be {wanted}, not {array[wrong][0]:g}")
    return array


def as_amount(value: Any, name: str, *, positive: bool = False) -> float:
    """One finite float that is not negative."""
    array = as_amounts(value, name, positive=positive)
    if array.ndim:
        raise InputError(f"{name} must be one number, not an array of shape {array.shape}")
    return float(array)


def shape_of(**arrays: Floats) -> tuple[int, ...]:
    """The shape to which the named arrays broadcast."""
    return common_shape(arrays.values(), arrays)
