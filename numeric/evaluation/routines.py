"""`lambdify`: from an expression to a function that can be trusted with cancellation."""

from collections.abc import Callable
from math import prod
from typing import Any

import numpy as np
import sympy

from numeric.arrays import common_shape
from numeric.evaluation.blocks import only_underflowed, run_directly, run_in_blocks
from numeric.evaluation.compiled_routines import compiled_stage
from numeric.evaluation.digits import digits_routine
from numeric.evaluation.formula import Formula
from numeric.evaluation.repairs import Repairs, as_array

_FLOAT, _COMPLEX = np.dtype(float), np.dtype(complex)


def lambdify(args: Any, expr: Any, digits: int | None = None) -> Callable[..., Any]:
    """A numerical function of `args`, for an expression, a matrix, or lists of them.

    By default it works in float64 and broadcasts over arrays; a matrix comes back with the shape
    (rows, columns, *shape). A bound on the rounding error runs beside the formula, and points
    where it exceeds 1e-12 are computed again in higher precision. At a removable singularity the
    value is the limit. With `digits` it returns mpmath numbers with that many correct digits.

    >>> r, T = sympy.symbols("r T")
    >>> annuity = lambdify([r, T], (1 - sympy.exp(-r * T)) / r)
    >>> annuity([0, 1e-12, 1], 2).round(12).tolist()  # about T - r*T**2/2 for a small r
    [2.0, 1.999999999998, 0.864664716763]
    """
    return FloatRoutine(args, expr) if digits is None else DigitsRoutine(args, expr, digits)


class DigitsRoutine:
    def __init__(self, args: Any, expr: Any, digits: int) -> None:
        self._given = args, expr, digits
        self._evaluate = digits_routine(Formula(args, expr), digits)

    def __reduce__(self) -> tuple[Any, ...]:
        return lambdify, self._given

    def __call__(self, *arguments: Any) -> Any:
        return self._evaluate(*arguments)


class FloatRoutine:
    def __init__(self, args: Any, expr: Any) -> None:
        self._given = args, expr
        self._formula = formula = Formula(args, expr, float_thresholds=True)
        self._repairs = Repairs(formula)
        self._compiled = compiled_stage(formula)
        self._on_floats = self._compiled.on_floats
        self._count = len(formula.inputs) if formula.is_flat else -1
        self._is_single = len(formula.outputs) == 1 and not np.iterable(formula.layout)
        self._may_run_directly = self._is_single and formula.inputs and not self._repairs.is_complex

    def __reduce__(self) -> tuple[Any, ...]:
        return lambdify, self._given

    def __call__(self, *arguments: Any) -> Any:
        values = arguments if len(arguments) == self._count else self._formula.flatten(arguments)
        if self._may_run_directly and type(values[0]) is np.ndarray:
            routine = self._compiled.on_arrays
            if routine and (result := run_directly(routine, values)) is not None:
                return result
        if self._on_floats and (results := self._on_floats(*values)):
            return np.float64(results[0]) if self._is_single else self._arrange(np.array(results))
        arrays = [
            value if type(value) is np.ndarray and value.dtype is _FLOAT else as_array(value, name)
            for value, name in zip(values, self._formula.inputs, strict=True)
        ]
        table = self._on_arrays(arrays)
        return table[0] if self._is_single else self._arrange(table)

    def _arrange(self, table: Any) -> Any:
        shape, layout = table.shape[1:], self._formula.layout
        if isinstance(layout, sympy.MatrixBase):
            return table.reshape(layout.shape + shape)
        return self._formula.arrange(table, lambda r, c, part: part.reshape(r, c, *shape))

    def _on_arrays(self, arrays: list[Any]) -> Any:
        shape, outputs = common_shape(arrays, self._formula.inputs), len(self._formula.outputs)
        is_complex = self._repairs.is_complex or _COMPLEX in [array.dtype for array in arrays]
        if is_complex or 0 in shape or self._compiled.on_arrays is None:
            columns = [np.broadcast_to(array, shape).ravel() for array in arrays]
            table = self._repairs(columns, prod(shape), complex if is_complex else float)
            return table.reshape(outputs, *shape)
        table = np.empty((outputs, *shape))
        grid = table if shape else table[:, None]
        if (points := run_in_blocks(self._compiled.on_arrays, arrays, grid)) is not None:
            where = np.unravel_index(points, grid.shape[1:])
            columns = [np.broadcast_to(array, grid.shape[1:])[where] for array in arrays]
            self._repair(table.reshape(outputs, -1), points, columns)
        return table

    def _repair(self, table: Any, points: Any, columns: list[Any]) -> None:
        mirrored = self._compiled.mirrored if np.isnan(table[:, points]).any() else None
        stages: list[tuple[Any, Any]] = [(self._compiled.on_extended_arrays, np.longdouble)]
        if mirrored:
            stages = [
                (mirrored.on_arrays, float),
                *stages,
                (mirrored.on_extended_arrays, np.longdouble),
            ]
        # A decay to nothing is mostly harmless, and the full error bounds show that far sooner.
        for routine, dtype in [] if only_underflowed() else stages:
            if routine is None:
                continue
            part = np.empty((len(table), len(points)), dtype)
            left = run_in_blocks(routine, [column.astype(dtype) for column in columns], part)
            with np.errstate(all="ignore"):
                table[:, points] = part
            if left is None:
                return
            points, columns = points[left], [column[left] for column in columns]
        table[:, points] = self._repairs(columns, len(points), float)
