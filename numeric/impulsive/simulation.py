"""The hybrid solution: its firings, the output between them, and the corridor that it keeps to."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import sympy

from numeric.arrays import as_floats
from numeric.impulsive.arguments import Array, as_state, floats_of, parameter_values
from numeric.impulsive.float_maps import Firing, exponentials, float_map
from symbolic.display import Displayed
from symbolic.errors import InputError
from symbolic.impulsive import PulseLoop
from symbolic.inputs import as_count, as_positive

_MOST_FIRINGS = 1_000_000


@dataclass(frozen=True)
class Corridor(Displayed):
    """The lowest and highest value of the measured output, and of the linear output."""

    output: tuple[float, float]
    linear_output: tuple[float, float]


@dataclass(frozen=True, eq=False)
class Trajectory(Displayed):
    """Firing k gives `doses[k]` at `times[k]`, and `states[k]` is the state just before it.

    `times` and `states` have one more entry, for the end of the last period.
    """

    loop: PulseLoop = field(repr=False)
    parameters: Mapping[sympy.Symbol, Any]
    times: Array
    states: Array = field(repr=False)
    doses: Array
    periods: Array

    def state(self, time: Any) -> Array:
        """The state at any times, along a new last axis. At a firing, it is that just after."""
        time = self._within(time, "time")
        last = np.clip(np.searchsorted(self.times, time, "right") - 1, 0, len(self.doses) - 1)
        return self._flow(last, time - self.times[last])

    def linear_output(self, time: Any) -> Array:
        return self.state(time) @ float_map(self.loop).matrices(floats_of(self.parameters))[2]

    def output(self, time: Any) -> Array:
        return float_map(self.loop).output(self.linear_output(time), floats_of(self.parameters))[0]

    def corridor(self, start: Any = 0.0, end: Any = None) -> Corridor:
        """The infimum and supremum between two times, by default over the whole trajectory."""
        end = self.times[-1] if end is None else end
        if np.ndim(start) or np.ndim(end):
            raise InputError(f"start and end must be single times, not {start} and {end}")
        start, end = float(self._within(start, "start")), float(self._within(end, "end"))
        if start >= end:
            raise InputError(f"start must come before end, but they are {start} and {end}")
        spans = np.flatnonzero((self.times[:-1] < end) & (self.times[1:] > start))
        first = np.maximum(self.times[spans], start) - self.times[spans]
        last = np.minimum(self.times[spans + 1], end) - self.times[spans]
        A = float_map(self.loop).matrices(floats_of(self.parameters))[0]
        # Even samples follow every oscillation, and geometric ones the fast modes after a pulse.
        turns = np.abs(np.linalg.eigvals(A).imag).max() * (last - first).max()
        even = np.linspace(0, 1, 64 + math.ceil(4 * turns))
        fractions = np.union1d(even, np.geomspace(1e-9, 0.1, 64))
        delays = first[:, None] + (last - first)[:, None] * fractions
        z = self._extreme_candidates(np.broadcast_to(spans[:, None], delays.shape), delays)
        y = float_map(self.loop).output(z, floats_of(self.parameters))[0]
        return Corridor((float(y.min()), float(y.max())), (float(z.min()), float(z.max())))

    def _extreme_candidates(self, spans: Array, delays: Array) -> Array:
        """The linear output at the samples, and wherever either output turns between two."""
        floats, values = float_map(self.loop), floats_of(self.parameters)
        A, _, C = floats.matrices(values)

        def signals(spans: Array, delays: Array) -> tuple[Array, Array]:
            states = self._flow(spans, delays)
            z = states @ C
            return z, np.stack([states @ (C @ A) > 0, floats.output(z, values)[1] > 0])

        sampled, rising = signals(spans, delays)
        kind, row, column = np.nonzero(rising[..., 1:] != rising[..., :-1])
        low, high = delays[row, column], delays[row, column + 1]
        for _ in range(36):
            middle = (low + high) / 2
            refined, now = signals(spans[row, column], middle)
            before = now[kind, np.arange(len(kind))] == rising[kind, row, column]
            low, high = np.where(before, middle, low), np.where(before, high, middle)
        return np.concatenate([sampled.ravel(), refined])

    def _flow(self, firing: Array, delay: Array) -> Array:
        A, B, _ = float_map(self.loop).matrices(floats_of(self.parameters))
        pulsed = self.states[firing] + self.doses[firing][..., None] * B
        return (exponentials(A, np.asarray(delay)) @ pulsed[..., None])[..., 0]

    def _within(self, time: Any, name: str) -> Array:
        times = as_floats(time, name)
        if (outside := (times < 0) | (times > self.times[-1])).any():
            raise InputError(f"{name} must lie from 0 to {self.times[-1]}, not {times[outside][0]}")
        return times


def orbit(loop: PulseLoop, state: Array, values: list[float]) -> Iterator[Firing]:
    """Firing after firing, for as long as the orbit stays within the model."""
    floats = float_map(loop)
    for number in range(1, 2**63):
        firing = floats.fire(state, values)
        for name, value in (("dose", firing.dose), ("period", firing.period)):
            if not 0 < value < math.inf:
                raise InputError(
                    f"the {name} must be positive and finite, but it is {value} at firing "
                    f"{number}, where the linear output is {firing.linear_output}"
                )
        if not np.isfinite(state := firing.following).all():
            raise InputError(f"the state must stay finite, but it is {state} after firing {number}")
        yield firing


def simulate(
    loop: PulseLoop,
    x0: Any = None,
    firings: int | None = None,
    *,
    until: Any = None,
    parameters: Mapping[Any, Any] | None = None,
) -> Trajectory:
    """The solution from the state `x0`, by default rest, with the first firing at time 0.

    Give either the number of `firings`, or a time `until` which the solution must reach.

    >>> from symbolic.impulsive import Plant
    >>> halving = PulseLoop(Plant(-1, 1, 1), dose=8, period=sympy.log(2))
    >>> simulate(halving, [0], 3).states.ravel().round(12).tolist()
    [0.0, 4.0, 6.0, 7.0]
    """
    values = parameter_values(loop, parameters)
    if (firings is None) == (until is None):
        raise InputError(f"give one of firings and until, not firings={firings} and until={until}")
    count = math.inf if firings is None else as_count(firings, "firings")
    end = math.inf if until is None else float(as_floats(as_positive(until, "until"), "until"))
    states, times, doses, periods = [as_state(x0, "x0", loop.plant.order)], [0.0], [], []
    for firing in orbit(loop, states[0], floats_of(values)):
        states.append(firing.following)
        doses.append(float(firing.dose))
        periods.append(float(firing.period))
        times.append(times[-1] + periods[-1])
        if len(doses) >= count or times[-1] >= end:
            break
        if firings is None and (len(doses) >= _MOST_FIRINGS or times[-1] == times[-2]):
            raise InputError(
                f"until={until} is out of reach: {len(doses)} firings take the time {times[-1]}; "
                "give the period a lower limit"
            )
    return Trajectory(loop, values, *map(np.array, (times, states, doses, periods)))
