"""Fig. 1 redrawn, and the saturated optimum beside formula (7)."""

from typing import Any

import sympy

import numeric
import symbolic
from proofs import Figure
from proofs.papers.positive_energy import saturation

_BLUE, _ORANGE, _GREY = "#0072B2", "#D55E00", "#666666"


def _sampled(optimum: Any, horizon: float) -> tuple[Any, Any]:
    """Times, and one row of values for each input."""
    import numpy as np

    times = np.linspace(0, horizon, 401)
    return times, numeric.energy.lambdify_optimum([], optimum).input(times)[:, 0]


def _draw_bound(axes: Any, level: float, label: str) -> None:
    axes.axhline(level, color=_GREY, linestyle=":", label=label)


def _figure_1(figure: Any) -> None:
    system = (sympy.diag(2, 3), [[0, 1], [1, 0]], [1, 1])
    shortest = symbolic.energy.shortest_horizon(*system, upper=1).horizon
    titles = ("Fig. 1: $t_f = 1$", f"The shortest horizon (26b): $t_f = {float(shortest):.4f}$")
    panels = figure.subplots(1, 2, sharex=True, sharey=True)
    for axes, horizon, title in zip(panels, (1, shortest), titles, strict=True):
        times, inputs = _sampled(symbolic.energy.minimum_energy(*system, horizon), float(horizon))
        axes.plot(times, inputs[0], color=_BLUE, label=r"$\hat u_1$")
        axes.plot(times, inputs[1], color=_ORANGE, linestyle="--", label=r"$\hat u_2$")
        _draw_bound(axes, 1, "bound $U_1 = U_2$")
        axes.set(title=title, xlabel="time $t$", xlim=(0, 1), ylim=(0, 1.08))
    panels[0].set_ylabel("input")
    panels[0].legend(loc="center right")
    figure.set_size_inches(7.5, 3.4)


def _saturated(figure: Any) -> None:
    free = symbolic.energy.minimum_energy(
        saturation.A, saturation.B, saturation.TARGET, saturation.HORIZON
    )
    best, x = saturation.optimum(), sympy.Symbol("x")
    left, right = figure.subplots(1, 2, sharex=True)
    for optimum, name, style in (
        (free, "formula (7)", {"color": _ORANGE, "linestyle": "--"}),
        (best, "saturated optimum", {"color": _BLUE}),
    ):
        times, inputs = _sampled(optimum, saturation.HORIZON)
        left.plot(times, inputs[0], label=f"{name}, energy {float(optimum.energy):.4f}", **style)
        rhs = sympy.Matrix(saturation.A) * x + sympy.Matrix(saturation.B) * optimum.input
        right.plot(times, numeric.solve_ode(rhs, x, 0, saturation.HORIZON)(times), **style)
    switch = float(saturation.HORIZON - best.saturated_for[0])
    _draw_bound(left, float(saturation.BOUND), f"bound $U = {float(saturation.BOUND):g}$")
    for axes in (left, right):
        axes.axvspan(switch, saturation.HORIZON, color=_BLUE, alpha=0.08, linewidth=0)
    left.set(title=f"Input: at the bound from $t = {switch:.4f}$", ylabel="$u$", ylim=(0, 2.3))
    right.plot(saturation.HORIZON, saturation.TARGET, "ko", clip_on=False, label="target")
    right.set(title="Simulated state: both arrive", ylabel="$x$", ylim=(0, 1.1))
    for axes in (left, right):
        axes.set(xlabel="time $t$", xlim=(0, saturation.HORIZON))
        axes.legend(loc="upper left", fontsize="small")
    figure.set_size_inches(7.5, 3.4)


FIGURES = [
    Figure(
        "Fig. 1",
        "The example's optimal inputs, for a1 = 2, a2 = 3 and every other datum 1. Left, as in the "
        "paper. Right, at the shortest horizon, where the second input starts at its bound.",
        _figure_1,
    ),
    Figure(
        "The saturated optimum",
        "For x' = -x + u, formula (7) breaks the bound. The optimum within it works harder early "
        "and then stays at the bound (shaded).",
        _saturated,
    ),
]
