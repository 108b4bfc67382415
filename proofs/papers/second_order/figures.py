"""Figures 2 and 3, and the decay of V, drawn from a float64 simulation."""

from typing import Any

import numpy as np

from proofs import Figure
from proofs.papers.second_order import example

_END = 100


def _positions() -> tuple[Any, Any]:
    motion = example.motion(np.linspace(0, _END, 2001))
    return motion.times, motion.states[:, :3].T


def _displacements(figure: Any) -> None:
    times, positions = _positions()
    panels = figure.subplots(3, sharex=True, sharey=True)
    for number, (axes, position) in enumerate(zip(panels, positions, strict=True), 1):
        axes.plot(times, position, color=f"C{number - 1}", linewidth=1.2)
        axes.set(ylabel=f"$x_{number}$", xlim=(0, _END))
        axes.grid(alpha=0.3)
    panels[-1].set_xlabel("time $t$")


def _trajectory(figure: Any) -> None:
    _, positions = _positions()
    axes = figure.add_subplot(projection="3d")
    axes.plot(*positions, linewidth=0.9, label=f"$0 \\leq t \\leq {_END}$")
    axes.plot(*positions[:, :1], "o", color="C1", label="start")
    axes.plot([0], [0], [0], "k+", markersize=10, label="origin")
    axes.set(xlabel="$x_1$", ylabel="$x_2$", zlabel="$x_3$")
    axes.locator_params(nbins=5)
    axes.set_box_aspect(None, zoom=0.92)
    figure.legend(loc="outside right center", frameon=False)


def _decay(figure: Any) -> None:
    motion = example.motion(np.geomspace(1e-6, 1000, 900))
    axes = figure.subplots()
    axes.loglog(motion.times, motion.V)
    axes.set(xlabel="time $t$", ylabel="$V$", xlim=(1e-6, 1000))
    axes.grid(alpha=0.3)


FIGURES = [
    Figure("figure-2", "Figure 2: the displacements of the three masses.", _displacements),
    Figure(
        "figure-3",
        "Figure 3: the closed loop's trajectory. The text does not name its axes; these are the "
        "three displacements.",
        _trajectory,
    ),
    Figure(
        "decay-of-V",
        "V along the same motion, on logarithmic axes. The compensator takes most of it in the "
        "stiff first hundredth of a time unit. After t = 100 it hardly falls.",
        _decay,
    ),
]
