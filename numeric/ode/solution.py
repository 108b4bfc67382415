"""The result of a simulation: final state, dense output, events and error estimates."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import mpmath
import numpy as np
from flint import arb

from numeric.ode.driver import Run
from numeric.ode.series import constant
from symbolic.conversions import to_mpf
from symbolic.display import Displayed
from symbolic.errors import InputError
from symbolic.inputs import as_choice, as_real
from symbolic.precision import working_precision

Side = Literal["before", "after"]
_SIDES: tuple[Side, ...] = ("before", "after")


def state_at(run: Run, time: Any, side: Side = "after") -> Sequence[Any]:
    """One run's state, at a time in that run's own kind of number."""
    if side == "after" and time >= run.end:
        return run.final
    if side == "before" and time <= run.start:
        return run.first
    search = bisect_right if side == "after" else bisect_left
    index = search(run.pieces, time, key=lambda piece: piece.end)
    return run.pieces[min(index, len(run.pieces) - 1)].state(time)


@dataclass(frozen=True)
class Trajectory:
    """The run that is reported and the rougher one that checks it. `bits` is None in float64."""

    fine: Run
    coarse: Run
    orientation: int
    bits: int | None
    accuracy: Any
    floor: float = 0

    def export(self, values: Sequence[Any]) -> Any:
        return np.array(values, dtype=float) if self.bits is None else tuple(map(to_mpf, values))

    def export_time(self, time: Any) -> Any:
        with working_precision(self.bits or 53):
            return self.export([self.orientation * time])[0]

    def state(self, time: Any, side: Side) -> Any:
        with working_precision(self.bits or 53):
            return self.export(state_at(self.fine, self._inner(time), side))

    def error(self, time: Any, side: Side) -> Any:
        with working_precision(self.bits or 53):
            inner = self._inner(time)
            return self.distance(*(state_at(run, inner, side) for run in (self.fine, self.coarse)))

    def distance(self, fine: Sequence[Any], coarse: Sequence[Any]) -> Any:
        """The runs' disagreement, and no less than the accuracy asked of a single step."""
        with working_precision(self.bits or 53):
            gaps = [
                abs(a - b) + self.accuracy * abs(a) + self.floor
                for a, b in zip(fine, coarse, strict=True)
            ]
            return max(self.export(gaps))

    def _inner(self, time: Any) -> Any:
        if isinstance(time, mpmath.mpf) and self.bits is not None:
            value = arb(time)
        elif isinstance(time, float) and self.bits is None:
            value = time
        else:
            exact = as_real(time, "time")
            value = float(exact) if self.bits is None else constant(exact)
        start, end = self.fine.start, self.fine.end
        value = self.orientation * value
        slack = 1e-15 * (abs(start) + abs(end))
        if not start - slack <= value <= end + slack:
            first, last = (float(self.orientation * each) for each in (start, end))
            raise InputError(f"time must lie from {first:.15g} to {last:.15g}, not at {time}")
        value = value if self.bits is None else value.mid()
        return min(max(value, start), end)


@dataclass(frozen=True)
class Occurrence(Displayed):
    """One firing of `events[index]`, with the state on both sides of its jump."""

    index: int
    time: Any
    before: Any
    after: Any


@dataclass(frozen=True, eq=False)
class Solution(Displayed):
    """A simulated trajectory. Call it with a time, or a sequence of times, for the state there.

    States are tuples of mpmath numbers, or NumPy arrays in float64. `final` is the state at
    `t_end`, which is early if an event stopped the simulation. `error` estimates the largest
    absolute error in `final`; it is not a rigorous bound.
    """

    final: Any
    t_end: Any
    error: Any
    method: str
    events: tuple[Occurrence, ...]
    _trajectory: Trajectory = field(repr=False)

    def __call__(self, time: Any, *, side: Side = "after") -> Any:
        """The state at `time`, or one row for each of many. At a jump, `side` chooses."""
        as_choice(side, _SIDES, "side")
        if not np.ndim(time):
            return self._trajectory.state(time, side)
        rows = [self._trajectory.state(each, side) for each in time]
        return np.array(rows) if self._trajectory.bits is None else rows

    def error_at(self, time: Any, *, side: Side = "after") -> Any:
        """The estimate of the largest absolute error in the state at `time`."""
        return self._trajectory.error(time, as_choice(side, _SIDES, "side"))

    @property
    def times(self) -> Any:
        """The ends of the steps, from the start to `t_end`."""
        path = self._trajectory
        with working_precision(path.bits or 53):
            ends = [path.fine.start, *(piece.end for piece in path.fine.pieces)]
            return path.export([path.orientation * end for end in ends])
