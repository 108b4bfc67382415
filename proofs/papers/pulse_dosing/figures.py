"""Figures 1 to 9, drawn from the engine."""

from functools import partial
from typing import Any

import numeric
from proofs import Figure
from proofs.papers.pulse_dosing import data, dynamics
from proofs.papers.pulse_dosing.data import aggressive, nominal

_STARTS = [(0, 0, 0), data.X31, data.X_CHAOS, (269.6, 84.6, 13.6), (200, 62, 11.5), (330, 100, 17)]
_CONCENTRATION = "concentration at the firings (µg/ml)"


def _response(
    controller: dynamics.Controller, alpha: float, start: Any, minutes: int, figure: Any
) -> None:
    """`start` is a state, None for rest, or the order of a cycle to start on."""
    if isinstance(start, int):
        start = dynamics.cycle(controller, start, alpha).states[0]
    path = numeric.impulsive.simulate(
        controller(), start, until=minutes, parameters=data.patient(alpha)
    )
    wanted = dynamics.cycle(nominal, 1, data.MEAN_ALPHA).corridor()
    whole = path.corridor()
    later = path.corridor(data.PERIOD, 5 * data.PERIOD) if start is None else whole
    top, bottom = figure.subplots(2, sharex=True)
    numeric.impulsive.plot_trajectory(path, top)
    numeric.impulsive.plot_trajectory(path, bottom, linear=True)
    lines = {"xmin": 0, "xmax": minutes, "linestyles": "--", "linewidth": 0.8}
    top.hlines(wanted.output, colors="red", label="designed corridor", **lines)
    bottom.hlines(wanted.linear_output, colors="red", **lines)
    low, high = whole.output[0], later.output[1]
    top.hlines([low, high], colors="black", label=f"reached: {low:.5g} to {high:.5g}", **lines)
    top.set(xlabel="", ylabel="response y (%)")
    if start is None:
        top.set_ylim(0, 1.5 * high)
    bottom.set(xlabel="time (min)", ylabel="concentration (µg/ml)", xlim=(0, minutes))
    figure.legend(loc="outside upper center", ncols=2, frameon=False)


def _figure_3(figure: Any) -> None:
    import numpy as np

    axes = figure.subplots()
    grid, at = {"alpha": np.linspace(0.02, 0.35, 600)}, {"gamma": data.MEAN_GAMMA}
    swept = numeric.impulsive.sweep(
        nominal(), grid, parameters=at, transient=20_000, keep=4, progress=False
    )
    numeric.impulsive.plot_sweep(swept, axes)
    doubled = dynamics.cycle(nominal, 2, data.ALPHA_2_CYCLE)
    numeric.impulsive.plot_branch(dynamics.nominal_branch(), axes)
    numeric.impulsive.plot_branch(
        numeric.impulsive.continue_cycle(doubled, "alpha", (0.02, 0.35)), axes
    )
    axes.set(xlabel="α", ylabel=_CONCENTRATION)
    figure.legend(loc="outside right upper", frameon=False)


def _aggressive_sweep(figure: Any, points: dict[str, int], **options: Any) -> Any:
    import numpy as np

    axes = figure.subplots()
    grid = {name: np.linspace(*data.PATIENTS[name], count) for name, count in points.items()}
    at = {"gamma": data.MEAN_GAMMA}
    # Near a fold the 3-cycle's basin is small, so two starts are taken from there.
    folds = [b for b in dynamics.aggressive_branch(3).bifurcations if b.kind == "fold"]
    starts = [*_STARTS, *(fold.cycle.states[0] * (1, 1, 0.99) for fold in folds)]
    swept = numeric.impulsive.sweep(
        aggressive(), grid, starts, parameters=at, progress=False, **options
    )
    numeric.impulsive.plot_sweep(swept, axes)
    return axes


def _figure_4(figure: Any) -> None:
    axes = _aggressive_sweep(figure, {"alpha": 360, "gamma": 270}, transient=900, lyapunov=150)
    axes.plot(
        data.MEAN_ALPHA, data.MEAN_GAMMA, "*", color="white", mec="k", ms=11, label="mean patient"
    )
    axes.set(xlabel="α", ylabel="γ")
    figure.legend(loc="outside right upper", frameon=False)


def _figure_5(figure: Any) -> None:
    axes = _aggressive_sweep(figure, {"alpha": 900}, transient=10_000, keep=48, lyapunov=2000)
    for order in (1, 3):
        numeric.impulsive.plot_branch(dynamics.aggressive_branch(order), axes)
    axes.set(xlabel="α", ylabel=_CONCENTRATION)
    figure.legend(loc="outside right upper", frameon=False)


FIGURES = [
    Figure(
        "Figure 1",
        "The mean patient converges from rest to the designed 1-cycle. Dots mark the firings. The "
        "response starts at 100%, above the frame, and the upper black line is its highest "
        "from 20 to 100 minutes.",
        partial(_response, nominal, data.MEAN_ALPHA, None, 200),
    ),
    Figure(
        "Figure 2",
        "With α = 0.11 the same controller converges from rest to a 2-cycle.",
        partial(_response, nominal, data.ALPHA_2_CYCLE, None, 300),
    ),
    Figure(
        "Figure 3",
        "The nominal controller against α. Between the flip and the border collision the 1-cycle "
        "is unstable (dotted), and a 2-cycle attracts.",
        _figure_3,
    ),
    Figure(
        "Figure 4",
        "The attractors of the aggressive controller over the range of patients, from eight "
        "starts. Stripes show where several coexist. Along the grey lines orbits settle too slowly "
        "to tell.",
        _figure_4,
    ),
    Figure(
        "Figure 5",
        "The aggressive controller against α, at the mean γ. Black curves are the 1-cycle and the "
        "3-cycles, dotted where unstable.",
        _figure_5,
    ),
    Figure(
        "Figure 6",
        "The stable 1-cycle of the aggressive controller at α = 0.04.",
        partial(_response, aggressive, data.ALPHA_BISTABLE, 1, 160),
    ),
    Figure(
        "Figure 7",
        "The stable 3-cycle that coexists with it.",
        partial(_response, aggressive, data.ALPHA_BISTABLE, 3, 160),
    ),
    Figure(
        "Figure 8",
        "From rest the same patient converges to the 3-cycle, and never to the 1-cycle.",
        partial(_response, aggressive, data.ALPHA_BISTABLE, None, 300),
    ),
    Figure(
        "Figure 9",
        "A chaotic solution at α = 0.0467.",
        partial(_response, aggressive, data.ALPHA_CHAOS, data.X_CHAOS, 500),
    ),
]
