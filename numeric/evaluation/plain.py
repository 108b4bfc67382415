"""NumPy code with no error bound, for integrators and searches, whose own error is far larger."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import sympy

from symbolic.errors import InputError

_LACKING = (NameError, NotImplementedError, TypeError, ValueError)


def plain_routine(arguments: Any, expressions: Iterable[Any]) -> Callable[..., list[Any]]:
    """`sympy.lambdify` for a list, with an `InputError` where NumPy and SciPy lack a function."""
    entries = list(expressions)
    try:
        # `cse` may take a condition for a number, so it is for formulas alone.
        shared = all(isinstance(entry, sympy.Expr) for entry in entries)
        function = sympy.lambdify(arguments, entries, ["scipy", "numpy"], dummify=True, cse=shared)
    except _LACKING as error:
        raise _refusal(error) from None

    def evaluate(*values: Any) -> list[Any]:
        try:
            return function(*values)
        except _LACKING as error:
            raise _refusal(error) from None

    return evaluate


def real_or_nan(values: Any) -> Any:
    """NumPy would cast a complex value to its real part."""
    return np.where(np.imag(values) == 0, np.real(values), np.nan)


def _refusal(error: Exception) -> InputError:
    return InputError(f"the equations cannot be evaluated in float64: {str(error).splitlines()[0]}")
