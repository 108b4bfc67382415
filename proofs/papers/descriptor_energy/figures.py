"""The paper has no figures. These show why its example fails, and the one that works."""

from typing import Any

import numpy as np

from proofs import Figure
from proofs.papers.descriptor_energy import example


def _distances(figure: Any) -> None:
    axes, horizons = figure.subplots(), range(1, 9)
    for label, system, consistent, style in (
        ("printed example, u(0) free", example.printed_system(), False, "o-"),
        ("printed example, x(0) = 0 enforced", example.printed_system(), True, "s--"),
        ("corrected example, x(0) = 0 enforced", example.corrected_system(), True, "^-"),
    ):
        distances = [float(example.distance(system, q, consistent)) for q in horizons]
        axes.plot(horizons, distances, style, label=label)
    axes.set(xlabel="steps q", ylabel="least distance from the target")
    axes.grid(alpha=0.3)
    axes.legend()


def _corrected(figure: Any) -> None:
    upper, lower = figure.subplots(2, sharex=True)
    for i, values in enumerate(np.array(example.corrected_states(), float).T):
        upper.plot(values, "o-", markersize=4, label=f"x{i // 3 + 1}[{i % 3 + 1}]")
    targets = sorted(set(map(float, example.TARGET)))
    ends = [example.CORRECTED_STEPS] * len(targets)
    upper.plot(ends, targets, "ko", markersize=11, fillstyle="none", label="target")
    upper.set(ylabel="state")
    upper.legend(ncols=4, loc="upper left")
    for i, values in enumerate(np.array(example.corrected_optimum().inputs, float).T):
        lower.bar(np.arange(len(values)) + 0.3 * i - 0.15, values, 0.3, label=f"u[{i + 1}]")
    lower.axhline(0, color="black", linewidth=0.6)
    lower.set(xlabel="step k", ylabel="input")
    lower.legend(loc="lower left")


FIGURES = [
    Figure(
        "distance",
        "With its single input, Example 2 stays away from the target however many steps it gets. "
        "With one input for each block it arrives.",
        _distances,
    ),
    Figure("corrected-example", "The corrected example's optimal states and inputs.", _corrected),
]
