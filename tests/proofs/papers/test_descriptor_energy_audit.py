import dataclasses
import re

import pytest
from matplotlib.figure import Figure

from proofs.checking import decide
from proofs.papers.descriptor_energy import audit

CLAIMS = {claim.id: claim for claim in audit.claims}


@pytest.mark.parametrize(
    ("name", "printed", "edited", "verdict"),
    [
        ("12", "0.2", "0.3", "refuted"),
        ("19", "- D(2)", "+ D(2)", "refuted"),
        ("22", "[b2, 0]*u2", "-[b2, 0]*(u2 - alpha*u1 + alpha*(alpha - 1)/2*u0)", "proved"),
        ("22-corrected", " + c(alpha, 4)*u0", "", "refuted"),
        ("lemma-1", "(P0*A0*Q0)[1,2]", "(P0*E0*Q0)[1,2]", "proved"),
        ("37", "-0.051", "-0.091", "proved"),
        ("determinant", "= z1^2", "/(-11) = z1^2", "proved"),
        ("45-nearest", "0.2817715358", "0.2817715359", "refuted"),
        ("46", "6.5e-4", "5.66e-18", "proved"),
    ],
)
def test_editing_a_printed_formula_changes_the_verdict(name, printed, edited, verdict):
    claim = CLAIMS[name]
    assert printed in claim.says
    assert verdict != claim.expect
    changed = dataclasses.replace(claim, says=claim.says.replace(printed, edited))
    assert decide(audit, changed).verdict == verdict


@pytest.mark.parametrize("name", ["open-problem", "22-corrected", "23-corrected"])
def test_a_solution_is_put_back_into_the_equation_by_the_prover(name):
    claim = CLAIMS[name]
    other_inputs = claim.let["misfit"]().replace("*u1", "*u2")
    changed = dataclasses.replace(claim, let=claim.let | {"misfit": other_inputs})
    assert decide(audit, changed).verdict == "refuted"


def test_every_numbered_item_is_covered():
    items = [item for claim in audit.claims for item in claim.covers]
    items += [omitted.item for omitted in audit.omitted]
    text = " ".join(item for item in items if item.startswith("("))
    assert set(re.findall(r"\((\d+)\)", text)) == {str(number) for number in range(1, 47)}
    assert {"Lemma 1", "Theorem 1", "Theorem 2"} <= set(items)


@pytest.mark.parametrize("figure", audit.figures, ids=lambda figure: figure.name)
def test_each_figure_draws_its_data(figure):
    canvas = Figure()
    figure.draw(canvas)
    assert all(axes.has_data() and axes.get_ylabel() for axes in canvas.axes)
