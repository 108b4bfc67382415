"""Float64 routines. Each stage answers the points that its error bound allows, and hands on the
rest: compiled formulas, doubles with full error bounds, extended precision, and last of all Arb."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import sympy
from flint import acb, arb

from numeric.evaluation.adaptive_precision import accurate, real_part_if_real
from numeric.evaluation.error_bounds import TOLERANCE, ErrorBounds
from numeric.evaluation.formula import Formula, nodes_of
from symbolic.errors import InputError

_CHUNK = 4096
_FEW = 128
HAS_EXTENDED = np.finfo(np.longdouble).eps < 1e-18
# Below the normal range a double cannot have twelve digits.
_FLOOR = float(np.finfo(float).smallest_normal) * TOLERANCE * 1e3


def constants_of(nodes: Sequence[sympy.Basic], inputs: Sequence[sympy.Basic]) -> set[Any]:
    """The expressions among `nodes` that depend on no input."""
    varying = set(inputs)
    for node in nodes:
        arguments = node.free_symbols if isinstance(node, sympy.RootSum) else node.args
        if any(argument in varying for argument in arguments):
            varying.add(node)
    return {node for node in nodes if node not in varying and isinstance(node, sympy.Expr)}


def as_array(value: Any, name: Any) -> Any:
    """Float64, or complex128 if it must be."""
    try:
        array = np.asarray(value)
        if array.dtype.kind in "biufc":
            return array.astype(complex if array.dtype.kind == "c" else float, copy=False)
        if array.dtype.kind == "O" and not any(item is None for item in array.flat):
            array = array.astype(complex)
            return array if array.imag.any() else array.real
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{name} must be a number or an array of numbers, not {value!r}")


class Repairs:
    """The stages after the first."""

    def __init__(self, formula: Formula) -> None:
        self.inputs, self.outputs = formula.inputs, formula.outputs
        nodes = nodes_of(self.outputs, self.inputs)
        self.constants = constants_of(nodes, self.inputs)
        self.is_complex = sympy.I in nodes
        self.may_leave_the_reals = any(
            isinstance(node, sympy.log) or (node.is_Pow and not node.exp.is_Integer)
            for node in nodes
        )

    @np.errstate(all="ignore")
    def __call__(self, columns: list[Any], count: int, dtype: Any) -> Any:
        """The outputs, one a row, at `count` points given as one vector an input."""
        table = np.empty((len(self.outputs), count), dtype)
        for start in range(0, count, _CHUNK):
            part = slice(start, start + _CHUNK)
            self._fill(table[:, part], [column[part] for column in columns])
        return table

    def _fill(self, table: Any, columns: list[Any]) -> None:
        is_complex = table.dtype.kind == "c"
        stages: list[Any] = (
            [np.complex128, np.clongdouble] if is_complex else [np.float64, np.longdouble]
        )
        if not HAS_EXTENDED:
            del stages[1]
        elif table.shape[1] < _FEW:
            del stages[0]
        if self.may_leave_the_reals and not is_complex:
            stages.append(np.clongdouble)
        wrong = np.ones(table.shape, bool)
        for number, dtype in enumerate(stages):
            points = np.flatnonzero(wrong.any(axis=0))
            if dtype is np.longdouble and number and self.may_leave_the_reals:
                # More digits do not make the root of a negative number real.
                points = np.flatnonzero((wrong & ~np.isnan(table)).any(axis=0))
            elif dtype is np.clongdouble and not is_complex:
                points = np.flatnonzero((wrong & np.isnan(table)).any(axis=0))
            if len(points):
                self._attempt(table, wrong, points, [column[points] for column in columns], dtype)
            if not number:
                # An argument that is not finite gets what NumPy makes of it.
                for column in columns:
                    wrong &= np.isfinite(column)
                if not wrong.any():
                    return
        self._settle(table, wrong, columns)

    def _attempt(self, table: Any, wrong: Any, points: Any, columns: list[Any], dtype: Any) -> None:
        bounds = ErrorBounds(dict(zip(self.inputs, columns, strict=True)), self.constants, dtype)
        needs_real = bounds.is_complex and table.dtype.kind != "c"
        for row in np.flatnonzero(wrong.any(axis=1)):
            result = bounds(self.outputs[row])
            value, size = result.value, abs(result.value)
            good = (result.error <= TOLERANCE * size + _FLOOR) & (size < np.inf)
            pending = wrong[row, points]
            if needs_real:
                value = np.where(abs(value.imag) <= result.error, value.real, np.nan)
            table[row, points] = np.where(
                pending & (good | ~np.bool_(needs_real)), value, table[row, points]
            )
            wrong[row, points] = pending & ~good

    def _settle(self, table: Any, wrong: Any, columns: list[Any]) -> None:
        known: dict[Any, list[Any]] = {}
        for point in np.flatnonzero(wrong.any(axis=0)):
            rows = np.flatnonzero(wrong[:, point])
            numbers = [column[point].item() for column in columns]
            key = (*numbers, *rows)
            if key not in known:
                balls = {
                    x: acb(z) if z.imag else arb(z.real)
                    for x, z in zip(self.inputs, numbers, strict=True)
                }
                outputs = [self.outputs[row] for row in rows]
                known[key] = accurate(outputs, balls, 55, zero=arb(2) ** -1080)
            for row, ball in zip(rows, known[key], strict=True):
                table[row, point] = _rounded(ball, table[row, point])


def _rounded(ball: Any, plain: Any) -> Any:
    if ball is None:
        return plain if np.isinf(plain) else np.nan
    ball = real_part_if_real(ball)
    if isinstance(ball, arb):
        return float(ball)
    if not np.iscomplexobj(plain):
        return np.nan
    return complex(ball)
