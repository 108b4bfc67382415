"""Pictures of results. Each function draws on the Matplotlib axes that it is given."""

import itertools
from typing import Any

import numpy as np

from numeric.impulsive.arguments import Array
from numeric.impulsive.attractors import Basins
from numeric.impulsive.batches import APERIODIC, FAILED
from numeric.impulsive.continuation import Branch
from numeric.impulsive.simulation import Trajectory
from numeric.impulsive.sweeps import Sweep
from symbolic.errors import InputError
from symbolic.inputs import as_flag, as_instance

_KINDS = {
    "1-cycle": "#0072b2",
    "2-cycle": "#009e73",
    "3-cycle": "#d55e00",
    "4-cycle": "#56b4e9",
    "5-cycle": "#cc79a7",
    "6-cycle": "#e69f00",
    "longer cycle": "#8e63ce",
    "chaos": "#222222",
    "no cycle found": "#999999",
    "outside the model": "#ffffff",
}
_MARKERS = {"fold": "s", "flip": "o", "torus": "^", "border collision": "D"}


def _require_axes(axes: Any) -> None:
    if not hasattr(axes, "plot") or not hasattr(axes, "set_xlabel"):
        raise InputError(f"axes must be one Matplotlib Axes, not {axes!r}")


def _plain(text: str) -> str:
    return text.replace("$", r"\$")


def plot_trajectory(trajectory: Trajectory, axes: Any, *, linear: bool = False) -> None:
    """The measured output against time, or the linear one, with a dot at each firing."""
    as_instance(trajectory, Trajectory, "trajectory")
    _require_axes(axes)
    signal = trajectory.linear_output if as_flag(linear, "linear") else trajectory.output
    firings = trajectory.times
    times = np.linspace(firings[:-1], firings[1:], max(8, 4000 // len(firings))).T.ravel()
    axes.plot(times, signal(times), color=_KINDS["1-cycle"], linewidth=1.2)
    axes.plot(firings[:-1], signal(firings[:-1]), "o", color=_KINDS["1-cycle"], markersize=3)
    axes.set(xlabel="time", ylabel="linear output" if linear else "output", xlim=(0, firings[-1]))


def plot_branch(branch: Branch, axes: Any) -> None:
    """The linear output at the firings: solid where stable, dotted where not, and bifurcations."""
    as_instance(branch, Branch, "branch")
    _require_axes(axes)
    values, outputs = branch.values, np.array([cycle.linear_outputs for cycle in branch.cycles])
    radii = np.array([abs(cycle.multipliers[0]) for cycle in branch.cycles])
    # The multipliers jump at a border collision, where the cycle has those of one side only.
    borders = [b.cycle for b in branch.bifurcations if b.kind == "border collision"]
    radii[[cycle in borders for cycle in branch.cycles]] = 1
    stable = radii[:-1] + radii[1:] < 2
    for holds, run in itertools.groupby(range(len(stable)), stable.__getitem__):
        steps = list(run)
        part = slice(steps[0], steps[-1] + 2)
        axes.plot(values[part], outputs[part], "k-" if holds else "k:", linewidth=0.8)
    for found in branch.bifurcations:
        heights = found.cycle.linear_outputs
        heights = heights if found.firing is None else heights[[found.firing]]
        label = None if found.kind in axes.get_legend_handles_labels()[1] else found.kind
        style = {"markersize": 5, "markerfacecolor": "white", "label": label}
        axes.plot([found.value] * len(heights), heights, "k" + _MARKERS[found.kind], **style)
    axes.set(xlabel=_plain(branch.parameter.name), ylabel="linear output at the firings")


def plot_sweep(sweep: Sweep, axes: Any) -> None:
    """A diagram in one or two parameters, coloured by the kind of attractor.

    In one parameter it shows the kept outputs, and shades where attractors coexist. In two, such a
    place is striped in the colours of its attractors. Call `axes.legend()` for the key.
    """
    as_instance(sweep, Sweep, "sweep")
    _require_axes(axes)
    if len(sweep.axes) not in (1, 2):
        raise InputError(f"sweep must vary one or two parameters, not {len(sweep.axes)}")
    names = list(_KINDS)
    kinds = np.select(
        [sweep.order == FAILED, sweep.order != APERIODIC, sweep.exponent > 0.005],
        [names.index("outside the model"), np.minimum(sweep.order, 7) - 1, names.index("chaos")],
        names.index("no cycle found"),
    )
    (_orbit_diagram if len(sweep.axes) == 1 else _plane)(sweep, kinds, axes)


def _key(axes: Any, label: str, colour: str) -> None:
    axes.plot(
        [], [], "s", color=colour, markeredgecolor="#777777", markeredgewidth=0.4, label=label
    )


def _orbit_diagram(sweep: Sweep, kinds: Array, axes: Any) -> None:
    if not sweep.outputs.size:
        raise InputError("a diagram in one parameter needs a sweep with keep above 0, not 0")
    ((name, values),) = sweep.axes.items()
    if (several := sweep.attractors() > 1).any():
        style = {"color": "#fff3b0", "linewidth": 0, "transform": axes.get_xaxis_transform()}
        axes.fill_between(values, 0, 1, several, step="mid", label="attractors coexist", **style)
    shown = sweep.distinct() | (sweep.order == APERIODIC)
    for kind in np.unique(kinds[shown]):
        label, colour = list(_KINDS.items())[kind]
        points, starts = np.nonzero(shown & (kinds == kind))
        style = {"markersize": 2.2 if "-" in label else 0.8, "markeredgewidth": 0}
        x, y = np.repeat(values[points], sweep.outputs.shape[-1]), sweep.outputs[points, starts]
        axes.plot(x, y.ravel(), "o", color=colour, rasterized=True, **style)
        _key(axes, label, colour)
    axes.set(xlabel=_plain(name), ylabel="linear output at the firings")
    axes.margins(x=0)


def _plane(sweep: Sweep, kinds: Array, axes: Any) -> None:
    from matplotlib.colors import to_rgba_array

    (x_name, x), (y_name, y) = sweep.axes.items()
    distinct = sweep.distinct()
    distinct[..., 0] |= ~distinct.any(axis=-1)
    present = np.sort(np.where(distinct, kinds, len(_KINDS)), axis=-1)
    stripes = np.subtract.outer(np.arange(len(x)) / len(x), np.arange(len(y)) / len(y)) * 70
    turn = np.floor(stripes).astype(int) % distinct.sum(axis=-1)
    chosen = np.take_along_axis(present, turn[..., None], axis=-1)[..., 0]
    colours = to_rgba_array(list(_KINDS.values()))
    axes.pcolormesh(x, y, colours[chosen.T], shading="nearest", rasterized=True)
    for kind in np.unique(kinds[distinct]):
        _key(axes, *list(_KINDS.items())[kind])
    axes.set(xlabel=_plain(x_name), ylabel=_plain(y_name))


def plot_basins(basins: Basins, axes: Any, *, entries: tuple[int, int] = (0, 1)) -> None:
    """A plane of starts, coloured by their cycles, against two `entries` of the state (from 0)."""
    as_instance(basins, Basins, "basins")
    _require_axes(axes)
    from matplotlib.colors import to_rgba_array

    if basins.labels.ndim != 2 or not all(0 <= k < basins.starts.shape[-1] for k in entries):
        raise InputError(
            f"the starts must form a plane of states with the entries {entries}, "
            f"not shape {basins.starts.shape}"
        )
    palette = list(_KINDS.values())
    key = [(name, _KINDS[name]) for name in ("outside the model", "no cycle found")]
    key += [(f"{cycle.order}-cycle", palette[k % 7]) for k, cycle in enumerate(basins.cycles)]
    colours = to_rgba_array([colour for _, colour in key])[basins.labels + 1]
    x, y = (basins.starts[..., k] for k in entries)
    axes.pcolormesh(x, y, colours, shading="nearest", rasterized=True)
    for label in np.unique(basins.labels):
        _key(axes, *key[label + 1])
    axes.set(xlabel=f"x{entries[0] + 1}", ylabel=f"x{entries[1] + 1}")
