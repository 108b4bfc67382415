"""A phase portrait in the first two states, with the sets that an analysis speaks of."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy

from numeric.evaluation.numpy_code import numpy_routine
from proofs.stability.linearisation import parameter_samples
from proofs.stability.problem import pose
from symbolic.errors import InputError
from symbolic.lyapunov import Dynamics

_CELLS, _USUAL_REACH = 301, 2.0
_COLOURS = {"initial": "tab:blue", "unsafe": "tab:red"}


@dataclass(frozen=True)
class Portrait:
    """`fields` and `regions` are in the states alone, of which the first two vary."""

    states: Sequence[sympy.Symbol]
    centre: Any
    fields: Sequence[Sequence[sympy.Expr]]
    discrete: bool
    V: sympy.Expr | None
    regions: Mapping[str, sympy.Basic]
    caption: str

    @staticmethod
    def of(
        modes: Sequence[Dynamics],
        found: Any,
        limits: Sequence[sympy.Basic],
        sets: Mapping[str, Any],
    ) -> "Portrait":
        system, V = modes[0], found.candidate
        regions = {name: condition for name, condition in sets.items() if condition is not None}
        if regions and found:
            regions["B <= 0, which no motion leaves"] = V <= 0
        elif found.domain is not None and found:
            attracts = "asymptotically" in found.conclusion and found.tried
            regions["certified region of attraction" if attracts else "domain"] = found.domain
        rest = sympy.Tuple(*(system.equilibrium or [0] * len(system.states)))
        everything = sympy.Tuple(*(mode.rhs for mode in modes), V or 0, rest, *regions.values())
        others = sympy.Add(*(everything.free_symbols - set(system.states)))
        samples = parameter_samples(pose(system, others, None, list(limits), 0, 10))
        if not samples:
            raise InputError("no values were found for the parameters")
        values = samples[0] | ({} if system.time is None else {system.time: sympy.S.Zero})
        rest = rest.xreplace(values)
        values |= dict(zip(system.states[2:], rest[2:], strict=True))
        fields = [
            [
                (rate - x * int(mode.discrete)).xreplace(values)
                for x, rate in zip(mode.states[:2], mode.rhs, strict=False)
            ]
            for mode in modes
        ]
        fixed = ", ".join(f"{name} = {float(value):.3g}" for name, value in values.items())
        caption = "One step of the map from each point" if system.discrete else "The flow"
        caption += f", at {fixed}" * bool(fixed) + ". It is drawn in floats, and proves nothing."
        return Portrait(
            system.states[:2],
            np.array(rest[:2], float),
            fields,
            system.discrete,
            None if V is None or "unsafe" in regions else V.xreplace(values),
            {name: region.xreplace(values) for name, region in regions.items()},
            caption,
        )

    def _grid(self, reaches: Any, cells: int) -> list[Any]:
        axes = (c + np.linspace(-r, r, cells) for c, r in zip(self.centre, reaches, strict=True))
        return list(np.meshgrid(*axes))

    def _on(self, grid: list[Any], expression: sympy.Basic) -> Any:
        with np.errstate(all="ignore"):
            (values,) = numpy_routine(self.states, [expression])(*grid)
        return np.broadcast_to(np.real(values), grid[0].shape).astype(float)

    def _reaches(self) -> Any:
        """Far enough to hold the bounded regions, with a margin."""
        found = []
        for region in self.regions.values():
            for reach in np.geomspace(1e-4, 1e4, 25):
                grid = self._grid([reach] * len(self.states), 81)
                inside = self._on(grid, region) > 0
                offsets = [
                    np.abs(axis[inside] - c) for axis, c in zip(grid, self.centre, strict=True)
                ]
                if inside.sum() > 3 and max(map(np.max, offsets)) < 0.9 * reach:
                    found.append([1.5 * offset.max() + reach / 40 for offset in offsets])
                    break
        usual = [_USUAL_REACH] * len(self.states)
        return np.max([*found, *[usual] * (len(found) < max(1, len(self.regions)))], axis=0)

    def draw(self, canvas: Any) -> None:
        axes, reaches = canvas.subplots(), self._reaches()
        grid = self._grid(reaches, _CELLS)
        axes.set_xlabel(self.states[0].name, parse_math=False)
        (self._draw_plane if len(grid) > 1 else self._draw_line)(axes, grid, reaches)
        if axes.get_legend_handles_labels()[0]:
            canvas.legend(loc="outside upper center", ncols=3, frameon=False)

    def _draw_line(self, axes: Any, grid: list[Any], reaches: Any) -> None:
        for (rate,) in self.fields:
            axes.plot(grid[0], self._on(grid, rate), color="0.3")
        axes.axhline(0, color="0.7", linewidth=0.8)
        axes.set_ylabel("step" if self.discrete else "rate")
        for name, region in self.regions.items():
            style = {"color": _COLOURS.get(name, "tab:green"), "alpha": 0.25, "label": name}
            where, across = self._on(grid, region) > 0, axes.get_xaxis_transform()
            axes.fill_between(grid[0], 0, 1, where=where, transform=across, **style)

    def _draw_plane(self, axes: Any, grid: list[Any], reaches: Any) -> None:
        axes.set_ylabel(self.states[1].name, parse_math=False)
        for number, field in enumerate(self.fields):
            colour = f"C{number}" if len(self.fields) > 1 else "0.45"
            points = self._grid(reaches, 19 if self.discrete else 61)
            rates = [np.ma.masked_invalid(self._on(points, rate)) for rate in field]
            if self.discrete:
                axes.quiver(*points, *rates, color=colour, angles="xy", width=0.002)
            else:
                axes.streamplot(*points, *rates, color=colour, linewidth=0.6, arrowsize=0.7)
        if self.V is not None and not self.regions:
            heights = np.ma.masked_invalid(self._on(grid, self.V))
            levels = np.unique(np.quantile(heights.compressed(), [0.03, 0.12, 0.3, 0.55]))
            axes.contour(*grid, heights, levels, colors="tab:green", linewidths=1)
            axes.plot([], [], color="tab:green", label="level curves of V")
        for name, region in self.regions.items():
            style = {"alpha": 0.25 if name not in _COLOURS else 0.5}
            colour = _COLOURS.get(name, "tab:green")
            axes.contourf(*grid, self._on(grid, region), [0.5, 1.5], colors=[colour], **style)
            axes.fill([], [], color=colour, label=name, **style)
        if "unsafe" not in self.regions:
            axes.plot(*self.centre, "ko", markersize=4)
        axes.set(xlim=grid[0][0, [0, -1]], ylim=grid[1][[0, -1], 0])
