"""Minimum-energy inputs of a fractional system."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy

from symbolic.algebra.elimination import inverse, product, solve, zeros
from symbolic.algebra.generic_field import Array, GenericField
from symbolic.algebra.signs import definite_where, relation
from symbolic.descriptor.fresh_symbols import fresh_symbols
from symbolic.descriptor.series import Series
from symbolic.descriptor.steering import Steering
from symbolic.descriptor.system import FractionalSystem, as_system
from symbolic.display import Displayed
from symbolic.errors import InputError
from symbolic.inputs import as_count, as_matrix, as_weight


@dataclass(frozen=True)
class MinimumEnergy(Displayed):
    """The cheapest way to a target, or why there is none.

    Row k of `inputs` is u(k), and they take the system from `initial_state` to the target.
    If it is not `reachable`, both are None, `energy` is infinite and the result is false. Then
    `broken_constraints` are equations in x1, x2, ... that every reachable state meets and the
    target does not, and `nearest` is the reachable state at the least Euclidean `distance`. The
    columns of `subspace` are a basis of the reachable states, whose dimension is `rank`.
    """

    reachable: bool
    rank: int
    subspace: sympy.Matrix
    inputs: sympy.Matrix | None
    energy: sympy.Expr
    initial_state: sympy.Matrix | None
    nearest: sympy.Matrix
    distance: sympy.Expr
    broken_constraints: tuple[sympy.Basic, ...] = ()
    conditions: tuple[sympy.Basic, ...] = ()

    def __bool__(self) -> bool:
        return self.reachable


def minimum_energy(
    system: FractionalSystem,
    target: Any,
    steps: int,
    *,
    weight: Any = None,
    consistent: bool = True,
) -> MinimumEnergy:
    """Steer from x(0) = 0 to x(steps) = target with the least sum of u(k)' * weight * u(k).

    `consistent` is as in `reachability`. Symbols stand for real numbers.

    >>> system = FractionalSystem([[1]], [[0.5]], [1], 0.5)  # x(2) = u(0) + u(1)
    >>> best = minimum_energy(system, [2], 2)
    >>> best.inputs.T, best.energy
    (Matrix([[1, 1]]), 2)
    """
    size, width = as_system(system).B.shape
    target = as_matrix(target, "target", rows=size, columns=1)
    weight = as_weight(weight, width)
    _require_real(E=system.E, A=system.A, B=system.B, target=target, weight=weight)
    series = Series(system, target, weight)
    steering = Steering(series, as_count(steps, "steps"), consistent)
    field, goal, invariants = series.field, series.field.array(target), steering.invariants
    misses = product(invariants, goal)
    names = sympy.Matrix(fresh_symbols("x", size, system.free_symbols))
    broken = [k for k, miss in enumerate(misses.flat) if not field.vanishes(miss)]
    inputs = initial_state = None
    energy, gap = sympy.oo, zeros(size, 1)
    if broken:
        for k in broken:
            field.assume_nonzero(misses[k, 0])
        gap = product(invariants.T, solve(field, product(invariants, invariants.T), misses)[0])
    else:
        stacked, cost = _cheapest(field, steering, goal, field.array(weight))
        inputs = field.matrix(stacked.reshape(steering.count, width))
        energy, initial_state = (
            field.quotient(cost),
            field.matrix(product(steering.initial, stacked)),
        )
    return MinimumEnergy(
        reachable=not broken,
        rank=steering.subspace.shape[1],
        subspace=field.matrix(steering.subspace),
        inputs=inputs,
        energy=energy,
        initial_state=initial_state,
        nearest=field.matrix(goal - gap),
        distance=_root(field.quotient(product(gap.T, gap)[0, 0])),
        broken_constraints=tuple(
            relation(row, "==") for row in field.matrix(invariants[broken]) * names
        ),
        conditions=(*field.conditions, *definite_where(weight)),
    )


def _cheapest(
    field: GenericField, steering: Steering, goal: Array, weight: Array
) -> tuple[Array, Any]:
    """The stacked input and its energy. Any solution for the multipliers gives the same input."""
    demands = np.vstack([steering.rules, steering.final])
    wanted = np.vstack([zeros(len(steering.rules), 1), goal])
    cheapness = inverse(field, weight)
    spread = np.vstack([product(cheapness, step) for step in np.split(demands.T, steering.count)])
    multipliers = solve(field, product(demands, spread), wanted)[0]
    return product(spread, multipliers), product(multipliers.T, wanted)[0, 0]


def _root(square: sympy.Expr) -> sympy.Expr:
    # SymPy would try to factor a long rational, to take squares out of the root.
    lengthy = square.is_Rational and max(square.p, square.q).bit_length() > 256
    return sympy.sqrt(square, evaluate=not lengthy)


def _require_real(**matrices: sympy.Matrix) -> None:
    for name, matrix in matrices.items():
        for entry in matrix:
            if entry.is_real is False or (entry.has(sympy.I) and not entry.is_real):
                raise InputError(f"{name} must be real to define an energy, but holds {entry}")
