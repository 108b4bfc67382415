"""A polynomial V with a larger sublevel set on which it falls, by alternating two programs.

With V fixed, one finds a multiplier s for which -V' - s*(1 - V) is a sum of squares. With s fixed,
the other lowers V along the edge of the set. All of it is in floats, and only proposes.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpq

from numeric.squares.contacts import values_at
from numeric.squares.program import Polynomial, Program, Scalar, terms_of
from numeric.squares.regions import Region, degree_of, rescaling

_RAYS = {1: 2, 2: 360, 3: 1_500}
_RADII = np.geomspace(0.02, 40, 900)
_SHARES = (0.996, 0.985, 0.9, 0.4)
_MARGIN = fmpq(1, 10**4)
_MOST_STEPS, _PATIENCE, _LEAST_GAIN, _MOST_GROWTH = 16, 3, 1.004, 3.0
# A whole step ends on the edge of the cone, from where the next multiplier has no room to change.
_DAMPING = 0.6


def _exact(value: float) -> fmpq:
    mantissa, exponent = math.frexp(value)
    return round(mantissa * 2**30) * fmpq(2) ** (exponent - 30)


@dataclass(frozen=True)
class Family:
    """V is a combination of `parts`, and falls where the same one of `falls` is positive."""

    parts: Sequence[Polynomial]
    falls: Sequence[Polynomial]

    @cached_property
    def _rays(self) -> Any:
        count = self.parts[0].context().nvars()
        rays = np.random.default_rng(0).normal(size=(_RAYS.get(count, 3_000), count))
        if count == 2:
            turns = np.linspace(0, 2 * np.pi, len(rays), endpoint=False)
            rays = np.column_stack([np.cos(turns), np.sin(turns)])
        return np.array([[1.0], [-1.0]]) if count == 1 else rays / np.hypot.reduce(rays, 1)[:, None]

    def _on_grid(self, polynomial: Polynomial) -> Any:
        """A row for each ray, and a column for each radius."""
        terms, ring = terms_of(polynomial), polynomial.context()
        degrees = np.array(sorted(set(map(sum, terms))))
        forms = (ring.from_dict({m: c for m, c in terms.items() if sum(m) == d}) for d in degrees)
        heights = np.column_stack([values_at(form, self._rays) for form in forms])
        return heights @ _RADII ** degrees[:, None]

    def combined(self, weights: Any) -> tuple[Polynomial, Polynomial]:
        V, fall = (
            sum(_exact(weight) * part for weight, part in zip(weights, side, strict=True))
            for side in (self.parts, self.falls)
        )
        return V, fall

    def extent(self, weights: Any) -> tuple[float, Any]:
        """The highest level below which V seems to fall, and its distance along each ray."""
        V, fall = map(self._on_grid, self.combined(weights))
        level = min(V[fall <= 0].min(initial=np.inf), V[:, -1].min())
        after = np.maximum((level <= V).argmax(axis=1), 1)
        low, high = (V[np.arange(len(V)), k] for k in (after - 1, after))
        share = np.clip((level - low) / np.maximum(high - low, 1e-300), 0, 1)
        return float(level), _RADII[after - 1] + share * (_RADII[after] - _RADII[after - 1])

    def volume(self, weights: Any) -> float:
        level, radii = self.extent(weights)
        return float(np.mean(radii ** self._rays.shape[1])) if level > 0 else 0.0

    def in_units(self, units: Sequence[fmpq]) -> "Family":
        scaled = rescaling(self.parts[0].context(), units)
        return Family(list(map(scaled, self.parts)), list(map(scaled, self.falls)))

    def enlarged(self, weights: Any, spend: Callable[[int], None]) -> Iterator[Any]:
        """The weights of ever better functions, from those of a Lyapunov function."""
        first = best = self.volume(weights)
        idle = 0
        for _ in range(_MOST_STEPS):
            level, radii = self.extent(weights)
            steps = (self._step(weights / (level * s), radii, spend) for s in _SHARES if level > 0)
            if (weights := next((step for step in steps if step is not None), None)) is None:
                return
            if (volume := self.volume(weights)) > best * _LEAST_GAIN:
                best, idle = volume, 0
                yield weights
            elif (idle := idle + 1) == _PATIENCE:
                return
            if best > first * _MOST_GROWTH ** self._rays.shape[1]:
                return

    def _step(self, weights: Any, radii: Any, spend: Callable[[int], None]) -> Any:
        (V, fall), ring = self.combined(weights), self.parts[0].context()
        size = sum(x * x for x in ring.gens())
        top = max(map(degree_of, self.parts))
        degree = max(*map(degree_of, self.falls), top + 2 + 2 * (top > 2 and ring.nvars() < 3))
        degree += degree % 2
        rate = max((abs(c) for m, c in terms_of(fall).items() if sum(m) == 2), default=1)
        unit, space = Scalar(free=False), Region(ring)

        def moving(_: object, monomial: tuple[int, ...]) -> bool:
            return any(monomial)

        inside = Region(ring, [1 - V]).identity([(unit, fall / rate)], degree, admits=moving)
        factors = [squares for squares in inside.squares if squares.factors]
        for squares in factors:
            squares.basis[:] = [m for m in squares.basis if 2 * sum(m) + top <= degree]
        program = Program([inside], [unit], spend)
        if (point := program.centre(reductions=0)) is None or not factors:
            return None
        scale = program.values(point)[unit]
        forms = (program.form(point, squares) for squares in factors)
        s = sum(ring.from_dict({m: _exact(c / scale) for m, c in f.items()}) for f in forms)
        s *= factors[0].multiplier[(0,) * ring.nvars()]
        scalars = [Scalar() for _ in self.parts]
        pairs = list(zip(scalars, self.parts, self.falls, strict=True))
        positive = [(unit, -_MARGIN * (size + size ** (top // 2))), *((c, p) for c, p, _ in pairs)]
        falling = [(unit, -s - _MARGIN * size), *((c, f / rate + s * p) for c, p, f in pairs)]
        identities = [
            space.identity(positive, top, admits=moving),
            space.identity(falling, degree, admits=moving),
        ]
        # Lowering V at the edge gains volume in proportion to these weights.
        edge = self._rays * radii[:, None]
        slopes = values_at(sum(x * V.derivative(k) for k, x in enumerate(ring.gens())), edge)
        gains = radii ** ring.nvars() / np.maximum(slopes, 0.3 * np.median(slopes))
        costs = {c: float(gains @ values_at(part, edge) / gains.sum()) for c, part, _ in pairs}
        program = Program(identities, [unit], spend)
        if (point := program.optimum(costs, unit)) is None:
            return None
        values = program.values(point)
        return weights + _DAMPING * (np.array([values[scalar] for scalar in scalars]) - weights)

    def shortened(self, weights: Any) -> list[int] | None:
        """Small whole numbers, for which little of the volume is lost."""
        wanted = 0.985 * self.volume(weights)
        for largest in (2, 3, 5, 9, 15, 30, 60, 99, 300, 999, 3_000, 9_999, 10**5, 10**6, 10**8):
            whole = np.rint(weights * largest / np.abs(weights).max())
            terms = terms_of(self.combined(whole)[0])
            top = max(map(sum, terms))
            leading = (
                self.parts[0].context().from_dict({m: c for m, c in terms.items() if sum(m) == top})
            )
            if values_at(leading, self._rays).min() > 0 and self.volume(whole) >= wanted:
                return [int(value) for value in whole / np.gcd.reduce(whole.astype(np.int64))]
        return None
