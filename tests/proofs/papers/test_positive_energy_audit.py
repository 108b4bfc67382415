"""The audit's verdicts are computed from the printed formulas, and it covers the whole paper."""

from dataclasses import replace

import pytest
from matplotlib.figure import Figure

from proofs.checking import decide
from proofs.papers.positive_energy import audit

CLAIMS = {claim.id: claim for claim in audit.claims}


@pytest.mark.parametrize(
    ("name", "printed", "edited"),
    [
        ("21", "b1^2/q2/(2*a1)", "b1^2/q1/(2*a1)"),
        ("22", "2*a2/b2", "2*a2/b1"),
        ("26a", "0.7218", "0.7219"),
        ("27", "2*a1*q2", "a1*q2"),
        ("7", "expm(A'*", "expm(A*"),
        ("17", "-E", "E"),
        ("theorem-3-example", "I_hat <= I_bar", "I_hat >= I_bar"),
        ("7-bounded-corrected", "1.5505153310668068", "1.5505153310668168"),
    ],
)
def test_editing_a_printed_formula_changes_its_verdict(name, printed, edited):
    claim = replace(CLAIMS[name], says=CLAIMS[name].says.replace(printed, edited))
    assert decide(audit, claim, suggest=False).verdict == "refuted"


def test_every_numbered_item_is_accounted_for():
    covered = {item for claim in audit.claims for item in claim.covers}
    covered |= {each.item for each in audit.omitted} | {each.name for each in audit.figures}
    split = {11, 17, 25, 26}
    wanted = {f"({n}{part})" for n in range(1, 28) for part in ("ab" if n in split else [""])}
    assert wanted | {"Theorem 1", "Theorem 2", "Theorem 3", "Fig. 1"} <= covered


def test_the_figures_show_inputs_that_meet_their_bounds():
    first, second = Figure(), Figure()
    audit.figures[0].draw(first)
    audit.figures[1].draw(second)
    assert first.axes[1].lines[1].get_ydata().max() == pytest.approx(1)
    assert second.axes[0].lines[1].get_ydata().max() == pytest.approx(1.5)
    assert [line.get_ydata()[-1] for line in second.axes[1].lines] == pytest.approx([1, 1, 1])
