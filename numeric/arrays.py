"""Validators for arrays of floats, shared by the engines."""

from collections.abc import Collection, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from symbolic.errors import InputError

Floats = NDArray[np.float64]


def as_floats(value: Any, name: str) -> Floats:
    """Finite floats of any shape. An array that is one already is not copied."""
    try:
        if value is None or np.asarray(value).dtype.kind in "USbc":
            raise TypeError
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must hold real numbers, not {value!r}") from None
    if not np.isfinite(array).all():
        raise InputError(f"{name} must be finite, not {array[~np.isfinite(array)][0]}")
    return array


def common_shape(arrays: Collection[Any], names: Iterable[Any]) -> tuple[int, ...]:
    """The shape to which the arrays broadcast."""
    shapes = {array.shape for array in arrays} - {()}
    if len(shapes) < 2:
        return shapes.pop() if shapes else ()
    try:
        return np.broadcast_shapes(*shapes)
    except ValueError:
        pairs = zip(names, arrays, strict=True)
        given = ", ".join(f"{name} {array.shape}" for name, array in pairs if array.ndim)
        raise InputError(f"these shapes must broadcast together: {given}") from None
