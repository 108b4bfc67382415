"""A problem's cost and constraints as functions of finitely many unknowns."""

from itertools import pairwise
from typing import Any

import numpy as np
import sympy

from numeric.arrays import Floats
from numeric.evaluation.numpy_code import numpy_routine, real_or_nan
from numeric.ode import solve_ode
from numeric.pontryagin.equations import Equations
from symbolic.errors import InputError

_DIFFERENCE_STEP = 1e-5
# A step that ends at a jump in time must not see the other side.
_INSIDE = 1e-8
_AGREEMENT = 1e-4


class Shooting:
    """Integrates many choices of the unknowns at once, one a column.

    The unknowns are the controls, interval by interval, and then the horizon if it is free.
    `mesh` lists the ends of each interval's steps, as shares of the horizon.
    """

    def __init__(self, equations: Equations, intervals: int, steps: int) -> None:
        self.equations, self.intervals = equations, intervals
        self.mesh = [np.linspace(k, k + 1, steps + 1) / intervals for k in range(intervals)]
        final = [equations.time, *equations.variables]
        self._rates = _routine([*final, *equations.controls], equations.rates)
        self._outputs = _routine(final, [equations.cost, *equations.excesses])
        self._start = np.array(equations.start, dtype=float)[:, None]
        self._limits = (np.array(-np.inf), np.array(np.inf))
        self._last: dict[str, tuple[bytes, Floats]] = {}

    def refine(self, unknowns: Floats) -> bool:
        """Whether an adaptive simulation disagrees at these unknowns. Its steps are then added."""
        with np.errstate(all="ignore"):
            horizon, levels, path = (part[..., 0] for part in self.run(unknowns[:, None]))
        if not (np.isfinite(path).all() and horizon > 0):
            return False
        equations, times = self.equations, np.linspace(0, horizon, len(path))
        # The controls are states that jump, so that the equations are compiled once.
        first, *later = (dict(zip(equations.controls, row, strict=True)) for row in levels.tolist())
        witness = solve_ode(
            [*equations.rates, *[0] * len(first)],
            [*equations.variables, *first],
            [*equations.start, *first.values()],
            float(horizon),
            time=equations.time,
            jumps=dict(zip(times[1:-1].tolist(), later, strict=True)),
            method="RK45",
            tolerance=1e-7,
        )
        gaps = abs(path - witness(times)[:, : path.shape[1]])
        if (gaps <= _AGREEMENT * abs(path).max(axis=0) + witness.error).all():
            return False
        shares = witness.times / horizon
        self.mesh = [np.union1d(m, shares[(m[0] < shares) & (shares < m[-1])]) for m in self.mesh]
        self._last.clear()
        return True

    def box(self, horizon_guess: float, control_guess: Any) -> tuple[Floats, Floats, Floats]:
        """The bounds of the unknowns, and where to start."""
        time, free = self.equations.time, self.equations.horizon is None
        ends = [end for bounds in self.equations.controls.values() for end in bounds]
        if free and sympy.Tuple(*ends).has(time):
            raise InputError("direct optimisation needs constant bounds when the horizon is free")
        span = horizon_guess if free else float(self.equations.horizon)  # type: ignore[arg-type]
        table = _routine([time], ends)((np.arange(self.intervals) + 0.5) * span / self.intervals)
        low, high = table[0::2].T, table[1::2].T
        with np.errstate(invalid="ignore"):
            guess = np.where(np.isfinite(high - low), (low + high) / 2, 0.0)
        if control_guess is not None:
            try:
                guess = np.broadcast_to(np.asarray(control_guess, dtype=float), low.shape)
            except (TypeError, ValueError):
                raise InputError(
                    f"control_guess must be numbers that fit {low.shape[0]} intervals by "
                    f"{low.shape[1]} controls, not {control_guess!r}"
                ) from None
        tails = ([span * 1e-6], [np.inf], [span]) if free else ([], [], [])
        low, high, guess = (np.append(a, b) for a, b in zip((low, high, guess), tails, strict=True))
        self._limits = (low, high)
        return low, high, np.clip(guess, low, high)

    def run(self, unknowns: Floats) -> tuple[Floats, Floats, Floats]:
        """The horizons, the controls, and the variables at the ends of the intervals."""
        columns, fixed = unknowns.shape[1], self.equations.horizon
        horizon = unknowns[-1] if fixed is None else np.full(columns, float(fixed))
        controls = (unknowns[:-1] if fixed is None else unknowns).reshape(
            self.intervals, -1, columns
        )
        path = [np.repeat(self._start, columns, axis=1)]
        for ends, level in zip(self.mesh, controls, strict=True):
            x = path[-1]
            for start, end in pairwise(ends.tolist()):
                t, h = start * horizon, (end - start) * horizon
                k1 = self._rates(t + _INSIDE * h, *x, *level)
                k2 = self._rates(t + h / 2, *(x + h / 2 * k1), *level)
                k3 = self._rates(t + h / 2, *(x + h / 2 * k2), *level)
                k4 = self._rates(t + (1 - _INSIDE) * h, *(x + h * k3), *level)
                x = x + h / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
            path.append(x)
        return horizon, controls, np.array(path)

    def outputs(self, unknowns: Floats) -> Floats:
        """The cost, then each constraint's excess."""
        return self._remembered(
            "outputs", unknowns, lambda: self._evaluate(unknowns[:, None])[:, 0]
        )

    def slopes(self, unknowns: Floats) -> Floats:
        """The Jacobian of `outputs`, by differences that stay within the bounds."""

        def differences() -> Floats:
            step = _DIFFERENCE_STEP * np.maximum(1, np.abs(unknowns))
            down = unknowns - np.maximum(unknowns - step, self._limits[0])
            up = np.minimum(unknowns + step, self._limits[1]) - unknowns
            shifted = unknowns[:, None] + np.hstack([np.diag(up), -np.diag(down)])
            above, below = np.hsplit(self._evaluate(shifted), 2)
            return (above - below) / np.where(up + down > 0, up + down, 1)

        return self._remembered("slopes", unknowns, differences)

    def _evaluate(self, unknowns: Floats) -> Floats:
        with np.errstate(all="ignore"):
            horizon, _, path = self.run(unknowns)
            # A state that the cost leaves out must stay finite too.
            is_valid = np.isfinite(path[-1]).all(axis=0)
            return np.where(is_valid, self._outputs(horizon, *path[-1]), np.nan)

    def _remembered(self, name: str, unknowns: Floats, compute: Any) -> Floats:
        # SLSQP asks for the cost and for each kind of constraint separately.
        key = unknowns.tobytes()
        if name not in self._last or self._last[name][0] != key:
            self._last[name] = (key, compute())
        return self._last[name][1]


def _routine(arguments: list[sympy.Symbol], expressions: Any) -> Any:
    """A function with one row for each expression, shaped like its first argument."""
    function = numpy_routine(arguments, expressions)

    def table(*inputs: Floats) -> Floats:
        result = np.empty((len(expressions), *inputs[0].shape))
        for row, value in enumerate(function(*inputs)):
            result[row] = real_or_nan(value) if np.iscomplexobj(value) else value
        return result

    return table
