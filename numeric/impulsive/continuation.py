"""Follow a cycle as a parameter changes, around folds and across switching manifolds."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Literal

import numpy as np
import sympy

from numeric.arrays import as_floats
from numeric.impulsive.arclength import Curve, LostCurve
from numeric.impulsive.arguments import Array, floats_of, parameter_values
from numeric.impulsive.cycles import Cycle, describe, multipliers_of, scale_of
from numeric.impulsive.float_maps import float_map
from symbolic.display import Displayed
from symbolic.errors import InputError
from symbolic.impulsive.pieces import split
from symbolic.inputs import as_count, as_instance

Kind = Literal["fold", "flip", "torus", "border collision"]
_AT_BOUND, _MERGED = "reached a bound", "merged into a cycle of fewer firings"
_CLOSED = "closed on itself"


@dataclass(frozen=True, eq=False)
class Bifurcation(Displayed):
    """At `value` of `parameter`, `cycle` has a multiplier 1 (fold), -1 (flip) or a complex pair on
    the unit circle (torus), or its firing number `firing`, from 0, meets the manifold `border`."""

    kind: Kind
    parameter: sympy.Symbol
    value: float
    cycle: Cycle = field(repr=False)
    border: str | None = None
    firing: int | None = None


@dataclass(frozen=True, eq=False)
class Branch(Displayed):
    """`cycles` and `bifurcations` in order along a curve, and why it stops at its two `ends`."""

    parameter: sympy.Symbol
    cycles: tuple[Cycle, ...] = field(repr=False)
    bifurcations: tuple[Bifurcation, ...]
    ends: tuple[str, str]

    @property
    def values(self) -> Array:
        """The parameter at each of the cycles."""
        return np.array([float(cycle.parameters[self.parameter]) for cycle in self.cycles])


def continue_cycle(cycle: Cycle, parameter: Any, bounds: Any, *, steps: int = 50) -> Branch:
    """The curve through `cycle`, both ways, while `parameter` stays within `bounds`.

    A step covers at most 1/`steps` of the range. Two bifurcations of one kind within a single step
    cancel each other and go unseen.
    """
    as_instance(cycle, Cycle, "cycle")
    loop, symbol, limits = cycle.loop, cycle.loop.parameter(parameter), as_floats(bounds, "bounds")
    values, value = floats_of(cycle.parameters), float(cycle.parameters[symbol])
    if limits.shape != (2,) or not limits[0] <= value <= limits[1] or limits[0] == limits[1]:
        raise InputError(f"bounds must be a rising pair around {symbol} = {value}, not {bounds}")
    for limit in limits:
        parameter_values(loop, cycle.parameters, {symbol: limit})
    floats = float_map(loop)
    signs = np.where(floats.signs(cycle.linear_outputs, values) < 0, -1.0, 1.0)
    curve = Curve(floats, tuple(values), loop.parameters.index(symbol), np.ptp(limits), signs)
    point = np.append(cycle.states, value)
    try:
        tangent = curve.tangent(point)
    except LostCurve:
        raise InputError(f"the map must be differentiable at the cycle {cycle.states}") from None
    tangent *= -1 if tangent[-1] < 0 else 1
    up, down = (_Walk(cycle, symbol, limits, 1 / as_count(steps, "steps")) for _ in range(2))
    last = up.run(curve, point, tangent)
    first = _CLOSED if last == _CLOSED else down.run(curve, point, -tangent)
    cycles = (*down.cycles[::-1], cycle, *up.cycles)
    return Branch(symbol, cycles, (*down.found[::-1], *up.found), (first, last))


def _smooth_test(kind: Kind, curve: Curve, point: Array) -> float:
    multipliers = multipliers_of(curve.fire(point))
    if kind == "torus":
        return float(np.prod([1 - a * b for a, b in itertools.combinations(multipliers, 2)]).real)
    return float(np.prod(1 + multipliers if kind == "flip" else 1 - multipliers).real)


class _Walk:
    """One direction of a branch."""

    def __init__(self, start: Cycle, symbol: sympy.Symbol, bounds: Array, longest: float) -> None:
        self.start, self.symbol, self.bounds, self.longest = start, symbol, bounds, longest
        self.cycles: list[Cycle] = []
        self.found: list[Bifurcation] = []

    def run(self, curve: Curve, point: Array, tangent: Array) -> str:
        origin, length = (point, tangent, curve.signs), self.longest / 4
        for _ in range(int(100 / self.longest)):
            try:
                ahead, onward, stop = self._step(curve, point, tangent, length, origin)
            except LostCurve:
                if (length := length / 2) < 1e-9:
                    return "lost the cycle: the map may be undefined beyond this point"
                continue
            self.cycles.append(self._cycle(curve, ahead))
            point, tangent, length = ahead, onward, min(1.5 * length, self.longest)
            if isinstance(stop, str):
                if stop == _MERGED:
                    self._record("flip", self._halved(curve, point))
                return stop
            if stop is not None:
                crossed = self._cross(curve, point, stop)
                if isinstance(crossed, str):
                    return crossed
                curve, tangent = crossed
        return "ran out of steps"

    def _step(
        self, curve: Curve, point: Array, tangent: Array, length: float, origin: tuple[Array, ...]
    ) -> tuple[Array, Array, Any]:
        """Go ahead, as far as the first thing that ends the smooth arc, and say what that is."""
        ahead, units, stop = curve.advance(point, tangent, length), curve.units(point), None
        onward = curve.tangent(ahead)
        cosine = (onward / units) @ (tangent / units) / np.linalg.norm(onward / units)
        if abs(cosine) < 0.97:
            raise LostCurve
        for reason, test in self._stops(curve, point, ahead, origin):
            if test(ahead) < 0:
                length, stop = curve.locate(test, point, tangent, length), reason
                ahead = curve.advance(point, tangent, length)
        kinds: tuple[Kind, ...] = ("fold", "flip", "torus")
        events = []
        for kind in kinds:
            test = partial(_smooth_test, kind, curve)
            if test(point) * test(ahead) < 0 and not (kind == "fold" and stop == _MERGED):
                distance = curve.locate(test, point, tangent, length)
                events.append((distance, kind, curve.advance(point, tangent, distance)))
        for _, kind, place in sorted(events, key=lambda event: event[0]):
            cycle = self._cycle(curve, place)
            on_circle = np.abs(np.abs(cycle.multipliers) - 1) < 1e-6
            # The torus test is also zero at two real multipliers whose product is 1.
            if kind != "torus" or (on_circle & (cycle.multipliers.imag != 0)).any():
                self.cycles.append(cycle)
                self._record(kind, cycle)
        return ahead, onward * np.sign(cosine), stop

    def _stops(
        self, curve: Curve, point: Array, ahead: Array, origin: tuple[Array, ...]
    ) -> Iterator[tuple[Any, Callable[[Array], float]]]:
        """Tests that are positive for as long as the arc goes on."""
        yield _AT_BOUND, lambda p: min(p[-1] - self.bounds[0], self.bounds[1] - p[-1])
        units, (first, heading, signs) = curve.units(point), origin

        def behind(p: Array) -> float:
            return float(((first - p) / units) @ (heading / units))

        near = np.linalg.norm((first - point) / units) < 1.1 * np.linalg.norm(
            (ahead - point) / units
        )
        if near and behind(point) > 0 and (signs == curve.signs).all():
            yield _CLOSED, behind

        def inside(place: tuple[int, ...], p: Array) -> float:
            return float((curve.fire(p).switches * curve.signs)[place])

        for place in np.argwhere(curve.fire(ahead).switches * curve.signs < 0):
            yield tuple(place), partial(inside, tuple(place))
        if len(curve.signs) % 2 == 0 and (curve.signs == _opposite(curve.signs)).all():

            def gap(p: Array) -> Array:
                return (curve.states(p) - _opposite(curve.states(p))).ravel() / units[:-1]

            yield _MERGED, lambda p: float(gap(p) @ gap(point) / np.linalg.norm(gap(point))) - 1e-5

    def _cross(self, curve: Curve, point: Array, place: Any) -> tuple[Curve, Array] | str:
        """Go on along the piece on the other side of a manifold, which may turn back."""
        other = replace(curve, signs=curve.signs.copy())
        other.signs[place] *= -1
        before, after, states = curve.fire(point), other.fire(point), curve.states(point)
        jumps = not (np.abs(after.following - before.following) < 1e-7 * scale_of(states)).all()
        if jumps or not np.array_equal(before.jacobian, after.jacobian):
            name = split(self.start.loop).switches[place[1]].name
            self._record("border collision", self.cycles[-1], name, int(place[0]))
        if jumps:
            return "ended at a jump of the modulation"
        spread = [np.abs(states - np.roll(states, k, 0)) for k in range(1, len(states))]
        if any((gap < 1e-7 * scale_of(states)).all() for gap in spread):
            return _MERGED
        try:
            tangent = other.tangent(point)
        except LostCurve:
            return "ended at a manifold where the map has an infinite slope"
        rate = other.fire(point + 1e-7 * tangent).switches[place] - after.switches[place]
        return other, tangent if rate * other.signs[place] > 0 else -tangent

    def _cycle(self, curve: Curve, point: Array) -> Cycle:
        parameters = {**self.start.parameters, self.symbol: float(point[-1])}
        return describe(self.start.loop, curve.states(point), parameters, curve.signs)

    def _halved(self, curve: Curve, point: Array) -> Cycle:
        """The cycle whose flip gave birth to this one."""
        states, half = curve.states(point), len(curve.signs) // 2
        mean = (states + _opposite(states))[:half] / 2
        return self._cycle(replace(curve, signs=curve.signs[:half]), np.append(mean, point[-1]))

    def _record(self, kind: Kind, cycle: Cycle, *border: Any) -> None:
        value = float(cycle.parameters[self.symbol])
        self.found.append(Bifurcation(kind, self.symbol, value, cycle, *border))


def _opposite(rows: Array) -> Array:
    return np.roll(rows, len(rows) // 2, axis=0)
