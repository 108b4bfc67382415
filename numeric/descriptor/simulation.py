"""Stepping a fractional descriptor system, with its whole memory."""

from collections.abc import Callable
from functools import partial
from typing import Any

import mpmath
import numpy as np
import sympy

from numeric.descriptor.equations import (
    as_mpmath,
    as_numeric_system,
    binomial_weights,
    echelon,
    require_real_numbers,
    stacked_equations,
)
from symbolic.descriptor import FractionalSystem, transition_matrices
from symbolic.descriptor.system import as_inputs, require_input_count, require_input_shape
from symbolic.errors import InputError, LemmataError
from symbolic.inputs import as_count, as_matrix
from symbolic.precision import mpmath_context

_GUARD_DIGITS = 10


def simulate(system: FractionalSystem, x0: Any, inputs: Any, *, digits: int | None = None) -> Any:
    """The states x(0), ..., x(h - index), one a row, from h rows of inputs.

    The result is a float64 array or, with `digits`, an mpmath matrix. Time is quadratic in the
    number of steps and memory linear. Ranks are decided exactly; rounding errors grow as
    the system's own solutions do.

    >>> simulate(FractionalSystem([[1]], [[0]], [1], 0.5), [8], [0, 0, 0]).ravel().tolist()
    [8.0, 4.0, 3.0, 2.5]
    """
    start = as_matrix(x0, "x0", rows=as_numeric_system(system).E.rows, columns=1)
    require_real_numbers(start, "x0")
    if digits is None:
        with np.errstate(over="ignore", invalid="ignore"):
            states = _march(system, start, _float_inputs(system, inputs), _as_floats, 1e-12)
        if not (finite := np.isfinite(states).all(axis=1)).all():
            raise LemmataError(
                f"the state leaves the range of float64 at step {finite.argmin()}: "
                "give digits, or fewer inputs"
            )
        return states
    exact = as_inputs(system, inputs)
    require_real_numbers(exact, "inputs")
    context = mpmath_context(as_count(digits, "digits") + _GUARD_DIGITS)
    rounded, tolerance = partial(as_mpmath, context), context.mpf(10) ** -digits
    return mpmath.matrix(_march(system, start, rounded(exact), rounded, tolerance).tolist())


def _march(
    system: FractionalSystem,
    start: sympy.Matrix,
    inputs: Any,
    rounded: Callable[[sympy.Matrix], Any],
    tolerance: Any,
) -> Any:
    size, index = system.E.rows, transition_matrices(system, 0).index
    require_input_count(len(inputs), index)
    E, A, B, x0 = map(rounded, (system.E, system.A, system.B, start))
    forcing = inputs @ B.T
    if index:
        rules = rounded(_consistency_rules(system, index))
        _require_consistent(rules, np.concatenate([x0.flat, inputs[:index].flat]), tolerance)
    gain = rounded(_gain(system, index))
    orders = rounded(sympy.Matrix(system.orders)).flat
    last = len(inputs)
    # Reversed, so that the weights of x(0), ..., x(k) in any equation are a contiguous slice.
    weights = [np.array(binomial_weights(order, last + 1)[::-1]) for order in orders]
    states = np.empty((size, last - index + 1), E.dtype)
    states[:, :1] = x0
    blocks, memory = system.blocks, np.empty((index + 1, size), E.dtype)
    for k in range(last - index):
        for ahead in range(index + 1):
            lags = slice(last - k - 1 - ahead, last - ahead)
            for block, weight in zip(blocks, weights, strict=True):
                memory[ahead, block] = np.einsum("ij,j", states[block, : k + 1], weight[lags])
        known = forcing[k : k + index + 1] - memory @ E.T
        known[0] += A @ states[:, k]
        states[:, k + 1] = gain @ known.ravel()
    return states.T


def _gain(system: FractionalSystem, index: int) -> sympy.Matrix:
    """The combination of the next index + 1 equations in which only the next state is unknown."""
    size = system.E.rows
    window = stacked_equations(system, index + 1)[:, size:]
    reduced, _ = echelon(window.row_join(sympy.eye(window.rows)))
    return reduced[:size, window.cols :]


def _consistency_rules(system: FractionalSystem, index: int) -> sympy.Matrix:
    """The combinations of x(0) and the inputs that the first equations force to be zero."""
    size, table = system.E.rows, stacked_equations(system, index)
    later = table.cols - size
    drive = sympy.diag(*[system.B] * index)
    reduced, pivots = echelon(sympy.Matrix.hstack(table[:, size:], table[:, :size], -drive))
    return reduced[sum(j < later for j in pivots) : len(pivots), later:]


def _require_consistent(rules: Any, data: Any, tolerance: Any) -> None:
    for rule in rules:
        if abs(miss := rule @ data) > tolerance * abs(rule).sum() * abs(data).max():
            raise InputError(
                f"x0 must be consistent with the first inputs, but misses a constraint by "
                f"{float(abs(miss)):.3g}. symbolic.descriptor.solve names the constraint, and with "
                "x0=None it gives the consistent states"
            )


def _as_floats(matrix: sympy.Matrix) -> Any:
    return np.array(matrix, float)


def _float_inputs(system: FractionalSystem, inputs: Any) -> Any:
    try:
        array = np.asarray(inputs)
    except ValueError:  # Ragged rows, which the exact reader describes.
        array = np.array(None)
    if array.dtype.kind not in "iuf" or not (
        array.ndim and array.size and np.isfinite(array).all()
    ):
        exact = as_inputs(system, inputs)
        require_real_numbers(exact, "inputs")
        return _as_floats(exact)
    array = array[:, None] if array.ndim == 1 else array
    require_input_shape(system, array.shape)
    return array.astype(float)
