"""Validators for arrays of floats."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from symbolic.errors import InputError

Floats = NDArray[np.float64]


def as_floats(
    value: Any, name: str, *, positive: bool = False, error: type[InputError] = InputError
) -> Floats:
    """Finite floats of any shape. `error` is raised for one that is negative, or not `positive`."""
    try:
        if np.asarray(value).dtype.kind in "USbc" or value is None:
            raise TypeError
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be real numbers, not {value!r}") from None
    if not np.isfinite(array).all():
        raise InputError(f"{name} must be finite, not {array[~np.isfinite(array)][0]}")
    if (wrong := array <= 0 if positive else array < 0).any():
        wanted = "positive" if positive else "zero or positive"
        raise error(f"{name} must be {wanted}, not {array[wrong][0]:g}")
    return array


def as_float(value: Any, name: str, *, positive: bool = False) -> float:
    """One finite float that is not negative."""
    array = as_floats(value, name, positive=positive)
    if array.ndim:
        raise InputError(f"{name} must be one number, not an array of shape {array.shape}")
    return float(array)


def common_shape(**arrays: Floats) -> tuple[int, ...]:
    """The shape to which the arrays broadcast."""
    try:
        return np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items() if array.ndim)
        raise InputError(f"these shapes must broadcast together: {shapes}") from None
