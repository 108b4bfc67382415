"""Routines that return mpmath numbers with any number of correct digits."""

from collections.abc import Callable
from typing import Any

import mpmath
import numpy as np
from flint import acb

from numeric.arrays import common_shape
from numeric.evaluation.adaptive_precision import accurate, real_part_if_real
from numeric.evaluation.arguments import exact_input
from numeric.evaluation.enclosures import bits_for
from numeric.evaluation.formula import Formula


def digits_routine(formula: Formula, digits: int) -> Callable[..., Any]:
    bits = bits_for(digits)

    def at_point(*values: Any) -> list[Any]:
        point = {x: exact_input(value, x) for x, value in zip(formula.inputs, values, strict=True)}
        return [_to_mpmath(ball, bits) for ball in accurate(formula.outputs, point, bits)]

    def evaluate(*arguments: Any) -> Any:
        values = formula.flatten(arguments)
        if not any(isinstance(v, list | tuple) or getattr(v, "ndim", 0) for v in values):
            return formula.arrange(at_point(*values), _mpmath_matrix)
        arrays = [np.asarray(value, dtype=object) for value in values]
        shape = common_shape(arrays, formula.inputs)
        points = list(zip(*(np.broadcast_to(array, shape).flat for array in arrays), strict=True))
        table = np.empty((len(formula.outputs), len(points)), dtype=object)
        for column, point in enumerate(points):
            table[:, column] = at_point(*point)
        return formula.arrange(
            table.reshape(len(table), *shape),
            lambda rows, columns, part: part.reshape(rows, columns, *shape),
        )

    return evaluate


def _mpmath_matrix(rows: int, columns: int, entries: list[Any]) -> Any:
    matrix = mpmath.matrix(rows, columns)
    for k, entry in enumerate(entries):
        matrix[k // columns, k % columns] = entry
    return matrix


def _raw(ball: Any, bits: int) -> Any:
    if ball.contains(0):
        return mpmath.libmp.fzero
    return mpmath.libmp.from_man_exp(*map(int, ball.mid().man_exp()), bits + 8, "n")


def _to_mpmath(ball: Any, bits: int) -> Any:
    # Built from raw parts, since mpmath's constructors round to its global precision.
    if ball is None:
        return mpmath.nan
    ball = real_part_if_real(ball)
    if isinstance(ball, acb):
        return mpmath.mp.make_mpc((_raw(ball.real, bits), _raw(ball.imag, bits)))
    return mpmath.mp.make_mpf(_raw(ball, bits))
