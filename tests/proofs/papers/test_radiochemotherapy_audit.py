"""The radiochemotherapy audit computes its verdicts from the printed formulas."""

from dataclasses import replace

import pytest
from matplotlib.figure import Figure

from proofs.checking import decide
from proofs.papers.radiochemotherapy import audit

CLAIMS = {claim.id: claim for claim in audit.claims}


@pytest.mark.parametrize(
    ("name", "printed", "edited"),
    [
        ("5", "+ p2*u", "- p2*u"),
        ("7", "t - T", "T - t"),
        ("proposition-3.1", "min(", "max("),
        ("proposition-3.2", "c + r*", "c - r*"),
        ("proposition-3.3", "switch_10_01", "switch_10_11"),
        ("theorem-3.4", "T - U/u_max", "U/u_max"),
        ("theorem-3.4", "p1 <= q_u", "p1 >= q_u"),
        ("envelope", "38.427203", "38.429192"),
        ("mode-2", "Ru_inverse(0.5) -", "Rv_inverse(0.5) -"),
    ],
)
def test_editing_a_printed_formula_refutes_it(name, printed, edited):
    claim = CLAIMS[name]
    assert printed in claim.says
    changed = replace(claim, says=claim.says.replace(printed, edited))
    assert decide(audit, changed, suggest=False).verdict == "refuted"


def test_failures_at_a_zero_rate_are_limits_and_not_gaps():
    names = ("proposition-3.1-zero-beta", "proposition-3.3-zero-growth", "theorem-3.4-unique")
    assert {CLAIMS[name].finding for name in names} == {"limit of the method"}


def test_every_numbered_item_is_covered():
    covered = {item for claim in audit.claims for item in claim.covers}
    items = [f"({k})" for k in range(1, 9)] + [f"Proposition 3.{k}" for k in (1, 2, 3)]
    assert covered >= {*items, "Theorem 3.4", "Table 1", "Figure 1", "Figure 2"}


def test_the_figures_show_four_falling_curves_and_an_isobologram_between_the_intercepts():
    survival, synergy = Figure(), Figure()
    for figure, canvas in zip(audit.figures, (survival, synergy), strict=True):
        figure.draw(canvas)
    heights = [line.get_ydata() for line in survival.axes[0].lines]
    assert len(heights) == 4 and all(h[0] == 100 and (h[1:] <= h[:-1]).all() for h in heights)
    assert len(synergy.axes[1].lines) == 4
    for line in synergy.axes[1].lines:
        ends = line.get_xydata()[[0, -1]].ravel()
        assert ends == pytest.approx([0, 49.516233, 13.398831, 0], abs=1e-6)
