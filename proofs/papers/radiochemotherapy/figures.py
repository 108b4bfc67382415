"""Figures 1 and 2, redrawn from the paper's descriptions."""

from typing import Any

import numeric
from proofs import Figure
from proofs.papers.radiochemotherapy import data, experiments

_GREY, _ORANGE, _BLUE, _GREEN = "#666666", "#D55E00", "#0072B2", "#009E73"


def _survival(figure: Any) -> None:
    figure.set_size_inches(7, 4.4)
    figure.set_layout_engine("constrained")
    axes = figure.subplots()
    styles = [
        ("Radiotherapy alone", _GREY, ":"),
        ("Sequential", _ORANGE, "--"),
        ("Optimal, r = 0", _BLUE, "-."),
        (f"Optimal, r = {data.SYNERGY}", _GREEN, "-"),
    ]
    curves = experiments.survival_curves(seed=0).values()
    for curve, (label, colour, line) in zip(curves, styles, strict=True):
        label += f" (median {curve.median:.0f} days)"
        axes.plot(
            curve.times, 100 * curve.surviving, line, color=colour, label=label, linewidth=1.2
        )
        band = (100 * curve.lower, 100 * curve.upper)
        axes.fill_between(curve.times, *band, color=colour, alpha=0.25, linewidth=0)
    axes.axvspan(0, float(data.LIMITS.horizon), color="0.92", zorder=0, label="Treatment")
    axes.set(xlim=(0, experiments.FOLLOW_UP), ylim=(0, 102))
    axes.set(xlabel="Days from the start of treatment", ylabel="Surviving (%)")
    axes.legend(frameon=False)


def _synergy(figure: Any) -> None:
    figure.set_size_inches(10, 4.2)
    figure.set_layout_engine("constrained")
    left, right = figure.subplots(1, 2)
    for therapy, largest, label, colour, line in (
        ("chemo", data.LARGEST_CHEMO, "Chemotherapy, U (ml)", _BLUE, "-"),
        ("radio", data.LARGEST_RADIO, "Radiotherapy, V (Gy)", _ORANGE, "--"),
    ):
        doses = [largest * k / 200 for k in range(201)]
        response = numeric.applications.radiochemotherapy.dose_response(
            data.mean_patient(), data.LIMITS, **{therapy: doses}
        )
        left.plot(doses, 100 * response, line, color=colour, label=label)
    left.axhline(100 * data.RESPONSE, color="0.75", linewidth=0.8, zorder=0)
    left.set(
        xlim=(0, data.LARGEST_CHEMO), ylim=(0, 102), xlabel="Total dose", ylabel="Response (%)"
    )
    left.set_title("Each therapy alone")
    left.legend(frameon=False, loc="lower right")

    plain, sensitised = experiments.isobolograms(201)
    right.fill_between(plain.radio, plain.mode_1, plain.mode_2, color="0.92")
    right.plot(plain.radio, plain.mode_1, "--", color=_GREY, label="Mode 1 (corrected)")
    right.plot(plain.radio, plain.mode_2, "--", color="black", linewidth=0.9, label="Mode 2")
    right.plot(plain.radio, plain.chemo, ":", color=_BLUE, linewidth=3, label="r = 0")
    right.plot(sensitised.radio, sensitised.chemo, color=_GREEN, label=f"r = {data.SYNERGY}")
    right.set(xlim=(0, None), ylim=(0, None), title=f"Doses for a response of {data.RESPONSE:.0%}")
    right.set(xlabel="Radiotherapy, V (Gy)", ylabel="Chemotherapy, U (ml)")
    right.legend(frameon=False)


FIGURES = [
    Figure(
        "figure-1",
        f"Figure 1. Survival of {experiments.PATIENTS:,} virtual patients under each strategy, "
        "with simultaneous 95% bands that are about as narrow as the lines.",
        _survival,
    ),
    Figure(
        "figure-2",
        "Figure 2. The mean patient's response to each therapy, and the isobologram. The envelope "
        "of additivity is shaded; the curve for r = 0 runs just inside its upper edge.",
        _synergy,
    ),
]
