"""The input of least energy, from the weighted Gramian."""

from dataclasses import dataclass, field
from functools import cache
from typing import Any

import sympy

from symbolic.algebra.signs import definite_where, open_conditions, relation, where_zero
from symbolic.display import Displayed
from symbolic.energy.transfer import Transfer, as_transfer, beyond_control, reach
from symbolic.errors import InputError
from symbolic.inputs import as_positive, as_symbol
from symbolic.linear import gramian, matrix_exponential
from symbolic.linear.state_space import unpack_system


@dataclass(frozen=True)
class MinimumEnergy(Displayed):
    """The optimum without bounds, wherever `conditions` hold.

    `input` is a column in `time`, from 0 to `horizon`. `gramian * multiplier` is the part of the
    target that the input must supply; `multiplier` is also half the gradient of `energy`.
    """

    input: sympy.Matrix
    energy: sympy.Expr
    gramian: sympy.Matrix
    multiplier: sympy.Matrix
    time: sympy.Symbol = field(repr=False)
    horizon: sympy.Expr = field(repr=False)
    conditions: tuple[sympy.Basic, ...]
    _transfer: Transfer = field(repr=False)


def as_time(time: Any, taken: set[sympy.Symbol]) -> sympy.Symbol:
    """The symbol for time, which must not be one of the data's."""
    symbol = sympy.Symbol("t", real=True) if time is None else as_symbol(time, "time")
    if symbol.name in {each.name for each in taken}:
        raise InputError(f"time must be a symbol that the data do not use, not {symbol}")
    return symbol


def minimum_energy(
    A: Any,
    B: Any = None,
    target: Any = None,
    horizon: Any = None,
    *,
    weight: Any = None,
    x0: Any = None,
    time: Any = None,
) -> MinimumEnergy:
    """The input that takes x' = Ax + Bu from `x0` (or 0) to `target` with the least energy.

    The energy is the integral of u'Qu, with Q = `weight`. With W the Gramian of B Q^-1 B' and
    d = target - exp(AT) x0, the input is Q^-1 B' exp(A'(T - t)) W^-1 d, and costs d' W^-1 d.
    An uncontrollable system is fine when the target is within its reach, and raises
    `UnreachableError` otherwise. `time` defaults to a real symbol t.

    The double integrator's known optimum from rest to rest is 6 - 12t, at a cost of 12:

    >>> best = minimum_energy([[0, 1], [0, 0]], [0, 1], [1, 0], 1)
    >>> best.input[0].expand(), best.energy
    (6 - 12*t, 12)
    """
    A, B, target, horizon = unpack_system("AB", A, B, target, horizon, discrete=False)
    data = as_transfer(A, B, target, weight, x0)
    horizon = as_positive(horizon, "horizon")
    time = as_time(time, data.free_symbols | horizon.free_symbols)
    drift = data.x0
    if not drift.is_zero_matrix:
        drift = matrix_exponential(data.A, horizon) * drift
    gap = data.target - drift
    split = reach(data.A, data.B)
    conditions = [relation(horizon, ">"), *definite_where(data.weight), *split.conditions]
    for row in split.fixed:
        conditions.append(where_zero(row.dot(gap).expand()))
        if conditions[-1] == sympy.false:
            raise beyond_control(row, row.dot(drift), row.dot(data.target), split.conditions)
    W = gramian(data.A, data.B, horizon, weight=data.weight)
    response = matrix_exponential(data.A, horizon - time) * data.B * data.weight.inv()
    multiplier, u, energy = sympy.zeros(data.A.rows, 1), sympy.zeros(data.B.cols, 1), sympy.S.Zero
    for block in W.extract(split.rows, split.rows).connected_components() if split.rows else ():
        rows = [split.rows[i] for i in block]
        numerators, denominator = _cramer(W[rows, rows], gap[rows, :])
        for row, numerator in zip(rows, numerators, strict=True):
            multiplier[row] = numerator / denominator
        u += response[rows, :].T * numerators / denominator
        energy += gap[rows, :].dot(numerators) / denominator
    return MinimumEnergy(
        u,
        energy,
        W,
        multiplier,
        time,
        horizon,
        open_conditions(conditions),
        data,
    )


def _cramer(W: sympy.Matrix, d: sympy.Matrix) -> tuple[sympy.Matrix, sympy.Expr]:
    """W^-1 d as numerators and a denominator, with no test for zero and no entry expanded."""
    if all(entry.is_rational_function() and not entry.has(sympy.Function) for entry in W):
        return (W.to_DM(field=True).inv().to_Matrix() * d).applyfunc(sympy.factor), sympy.S.One
    table, size = W.row_join(d), W.rows

    @cache
    def minor(columns: tuple[int, ...]) -> sympy.Expr:
        """Of these columns and as many of the last rows."""
        row = size - len(columns)
        terms = (
            (-1) ** k * table[row, column] * minor(columns[:k] + columns[k + 1 :])
            for k, column in enumerate(columns)
            if table[row, column] != 0
        )
        return sympy.Add(*terms) if columns else sympy.S.One

    def without(skipped: int) -> sympy.Expr:
        return minor(tuple(k for k in range(size + 1) if k != skipped))

    return sympy.Matrix([(-1) ** (size - 1 - k) * without(k) for k in range(size)]), without(size)
