"""The input in a box that maximises p'u - u'Qu/2, followed along a polynomial drive p.

With a diagonal Q this clips each input. Otherwise an input at its bound shifts the free ones.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import arb, arb_mat, arb_poly

from numeric.energy.cells import Cells, Integral, dot
from numeric.ode.roots import sign_changes

LOWER, FREE, UPPER = -1, 0, 1
Pattern = tuple[int, ...]
Bounds = Sequence[arb | None]


def affine(row: Sequence[arb], offset: arb, drives: Sequence[arb_poly]) -> arb_poly:
    terms = (drive * factor for factor, drive in zip(row, drives, strict=True) if factor != 0)
    return sum(terms, arb_poly([offset]))


@dataclass(frozen=True)
class _Guard:
    """Once row*p + offset turns negative, `index` takes the status `then`."""

    row: list[arb]
    offset: arb
    index: int
    then: int


class Regime:
    """With this pattern of inputs at their bounds, u = gain*p + offset."""

    def __init__(self, box: "Box", pattern: Pattern) -> None:
        self.pattern, self._cells = pattern, box.cells
        Q, size = box.weight, len(pattern)
        free = arb_mat(size, size)
        held = arb_mat(size, 1)
        for i, status in enumerate(pattern):
            if status == FREE:
                free[i, i] = 1
            else:
                held[i, 0] = box.bounds[status][i]
        identity = free**0
        self.gain = (free * (free * Q * free + identity - free).inv() * free).mid()
        self.offset = (held - self.gain * Q * held).mid()
        self.idle_cost = dot(self.offset, Q * self.offset)
        # An input stays at its bound while p - Qu pushes it outwards.
        push, push_offset = (identity - Q * self.gain).mid(), (-Q * self.offset).mid()
        self.guards = []
        for i, status in enumerate(pattern):
            if status != FREE:
                row = [status * entry for entry in push.tolist()[i]]
                self.guards.append(_Guard(row, status * push_offset[i, 0], i, FREE))
                continue
            for side in (LOWER, UPPER):
                if (bound := box.bounds[side][i]) is not None:
                    row = [-side * entry for entry in self.gain.tolist()[i]]
                    self.guards.append(_Guard(row, side * (bound - self.offset[i, 0]), i, side))

    @cached_property
    def gramian(self) -> Integral:
        return self._cells.gramian(self.gain)

    def inputs(self, drives: Sequence[arb_poly]) -> list[arb_poly]:
        rows = zip(self.gain.tolist(), self.offset.entries(), strict=True)
        return [affine(row, offset, drives) for row, offset in rows]


@dataclass(frozen=True)
class Stretch:
    """Part of one cell, from σ = `start` to `end`, under one regime."""

    start: arb
    end: arb
    regime: Regime


class Box:
    """The weight and the bounds. A guard may be overstepped by `slack` times the drive's size."""

    def __init__(
        self, cells: Cells, weight: arb_mat, lower: Bounds, upper: Bounds, slack: arb
    ) -> None:
        self.cells, self.weight, self.slack = cells, weight, slack
        self.bounds = {LOWER: lower, UPPER: upper}
        self._regimes: dict[Pattern, Regime] = {}
        self.unbounded = self._regime((FREE,) * cells.inputs)

    def _regime(self, pattern: Pattern) -> Regime:
        if pattern not in self._regimes:
            self._regimes[pattern] = Regime(self, pattern)
        return self._regimes[pattern]

    def stretches(self, drives: Sequence[arb_poly], regime: Regime) -> Iterator[Stretch]:
        """One cell's regimes in turn. `regime` is a guess at the first."""
        spreads = [sum(map(abs, drive.coeffs()[1:]), arb(0)) for drive in drives]
        size = max((abs(p[0]) + spread).mid() for p, spread in zip(drives, spreads, strict=True))
        start = arb(0)
        while start < 1:
            regime = self._settle(regime, [drive(start) for drive in drives], size)
            end = arb(1)
            for guard in regime.guards:
                terms = zip(guard.row, drives, spreads, strict=True)
                if sum((c * p[0] - abs(c) * spread for c, p, spread in terms), guard.offset) >= 0:
                    continue
                # The margin, twice that of `_settle`, makes the guard fail there for certain.
                margin = affine(guard.row, guard.offset + 2 * self._margin(guard, size), drives)
                root = next(sign_changes(margin(arb_poly([start, end - start]))), None)
                if root is not None:
                    end = (start + root * (end - start)).mid()
            yield Stretch(start, end, regime)
            start = end

    def _margin(self, guard: _Guard, size: arb) -> arb:
        return self.slack * (abs(guard.offset) + size * sum(map(abs, guard.row)))

    def _settle(self, regime: Regime, drive: Sequence[arb], size: arb) -> Regime:
        """Murty's rule: flip the first failing guard. It ends, as the weight is definite."""
        while True:
            for guard in regime.guards:
                value = sum((c * p for c, p in zip(guard.row, drive, strict=True)), guard.offset)
                if value.mid() < -self._margin(guard, size).mid():
                    pattern = list(regime.pattern)
                    pattern[guard.index] = guard.then
                    regime = self._regime(tuple(pattern))
                    break
            else:
                return regime
