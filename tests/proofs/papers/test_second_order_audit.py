import dataclasses
import re

import pytest
from matplotlib.figure import Figure

from proofs.checking import decide
from proofs.papers.second_order import audit

CLAIMS = {claim.id: claim for claim in audit.claims}


@pytest.mark.parametrize(
    ("name", "printed", "edited"),
    [
        ("22", "- beta*(", "- 2*beta*("),
        ("22", "(2*s + 1)", "(2*s + 3)"),
        ("22", "(F + G)", "(F + E)"),
        ("40", "-v'*F*v", "-x'*F*x"),
        ("38", "- k^2", "+ k^2"),
        ("51", "0.8681", "0.8682"),
        ("observable", "C*M^5", "C*M^4"),
        ("theorem-3", "det(Q2) != 0", "det(A2) != 0"),
        ("theorem-4-example", "-2*f[7]^2", "-f[7]^2"),
        ("theorem-4-example", "q'*q/10", "q'*q/2"),
        ("theorem-5-example", "y_rates = 0", "y_rates[1] = 0"),
    ],
)
def test_editing_a_printed_formula_changes_the_verdict(name, printed, edited):
    claim = CLAIMS[name]
    assert printed in claim.says
    changed = dataclasses.replace(claim, says=claim.says.replace(printed, edited))
    assert decide(audit, changed, suggest=False).verdict == "refuted"


def test_editing_the_lemma_changes_the_verdict():
    claim = CLAIMS["lemma-1"]
    changed = dataclasses.replace(claim, let=claim.let | {"even(j)": "[[a^j, 0], [0, a^j]]"})
    assert decide(audit, changed, suggest=False).verdict == "refuted"


def test_every_numbered_item_is_covered():
    items = [item for claim in audit.claims for item in claim.covers]
    items += [omitted.item for omitted in audit.omitted]
    text = " ".join(item for item in items if "sentence" not in item)
    assert set(re.findall(r"\((\d+)\)", text)) == {str(number) for number in range(1, 54)}
    assert {"Lemma 1", "Remark 1", *(f"Theorem {n}" for n in range(1, 6))} <= set(items)


@pytest.mark.parametrize("picture", audit.figures, ids=lambda picture: picture.name)
def test_each_figure_draws_labelled_curves(picture):
    figure = Figure(layout="constrained")
    picture.draw(figure)
    assert all(axes.lines and axes.get_ylabel() for axes in figure.axes)
    assert figure.axes
