"""Pseudo-arclength steps along a curve of cycles, on one smooth piece of the map."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from numeric.impulsive.arguments import Array
from numeric.impulsive.cycles import scale_of, shooting
from numeric.impulsive.float_maps import Firing, FloatMap


class LostCurve(ArithmeticError):
    """Newton's method did not return to the curve."""


@dataclass(frozen=True)
class Curve:
    """A point on it is flat: all the cycle's states, and then the parameter number `index`.

    `signs` has a row for each firing. `span` is the length of the parameter's range.
    """

    floats: FloatMap
    values: tuple[float, ...]
    index: int
    span: float
    signs: Array

    def states(self, point: Array) -> Array:
        return point[:-1].reshape(len(self.signs), -1)

    def fire(self, point: Array) -> Firing:
        values = (*self.values[: self.index], point[-1], *self.values[self.index + 1 :])
        return self.floats.fire(self.states(point), values, self.signs)

    def units(self, point: Array) -> Array:
        """Lengths are measured against the size of the states and the range of the parameter."""
        states = self.states(point)
        sizes = np.broadcast_to(scale_of(states), states.shape) * np.sqrt(states.size)
        return np.append(2 * sizes, self.span)

    def linearise(self, point: Array) -> tuple[Array, Array]:
        """The residual, and its Jacobian in the states and the parameter."""
        firing, nudged = self.fire(point), point.copy()
        residual, matrix = shooting(firing, self.states(point))
        nudged[-1] += 1e-7 * max(abs(point[-1]), 1e-3 * self.span)
        rate = (self.fire(nudged).following - firing.following) / (nudged[-1] - point[-1])
        matrix = np.column_stack([matrix, rate.ravel()])
        if not np.isfinite(matrix).all():
            raise LostCurve
        return residual, matrix

    def tangent(self, point: Array) -> Array:
        """A direction of unit length along the curve, of either orientation."""
        units = self.units(point)
        matrix = self.linearise(point)[1] * units / units[:-1, None]
        return np.linalg.svd(matrix)[2][-1] * units

    def advance(self, point: Array, tangent: Array, length: float) -> Array:
        """The point of the curve on the plane that is `length` ahead."""
        units, trial = self.units(point), point + length * tangent
        for _ in range(10):
            residual, matrix = self.linearise(trial)
            system = np.vstack([matrix * units / units[:-1, None], tangent / units])
            error = np.append(-residual / units[:-1], 0)
            change = np.linalg.lstsq(system, error, rcond=1e-12)[0]
            trial = trial + change * units
            if np.abs(change).max() < 1e-9 or np.abs(error).max() < 1e-14:
                return trial
        raise LostCurve

    def locate(
        self, test: Callable[[Array], float], point: Array, tangent: Array, length: float
    ) -> float:
        """How far ahead `test` changes its sign. It may also be zero where the arc begins."""
        from scipy.optimize import brentq

        def along(distance: float) -> float:
            return test(self.advance(point, tangent, distance))

        last = along(length)
        for nearest in (1e-6 * length, 0.0):
            if along(nearest) * last <= 0:
                return float(brentq(along, nearest, length, xtol=1e-13))
        return 0.0
