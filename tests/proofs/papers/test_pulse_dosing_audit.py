"""The pulse-dosing audit computes its verdicts from the printed formulas."""

import re
from dataclasses import replace
from functools import partial

import pytest
from matplotlib.figure import Figure

from proofs import check
from proofs.checking import decide
from proofs.papers.pulse_dosing import audit, data, dynamics

CLAIMS = {claim.id: claim for claim in audit.claims}


@pytest.mark.parametrize(
    ("name", "printed", "edited"),
    [
        ("12", "expm(-T*A)", "expm(T*A)"),
        ("13", "[f, s]", "[s, f]"),
        ("17", "second*first", "first*second"),
        ("21", "13.6249", "13.6251"),
        ("multipliers", "0.1863", "0.1864"),
        ("gains", "-0.7119", "0.7119"),
        ("flip", "0.107 ", "0.108 "),
        ("border-collision", "0.277 ", "0.278 "),
        ("bistability", "radius_3_cycle < 1", "radius_3_cycle < 0.2"),
        ("manifolds", "level(k4, k3, F1)", "level(k4, k3, F2)"),
    ],
)
def test_editing_a_printed_formula_refutes_it(name, printed, edited):
    claim = CLAIMS[name]
    assert printed in claim.says
    changed = replace(claim, says=claim.says.replace(printed, edited))
    assert decide(audit, changed).verdict == "refuted"


def test_an_edited_number_from_simulation_is_no_longer_supported():
    changed = replace(CLAIMS["3-cycle"], says=CLAIMS["3-cycle"].says.replace("0.44705", "0.44715"))
    assert decide(audit, changed).verdict == "undecided"


def test_a_cycle_found_unstable_does_not_refute_that_a_stable_one_exists():
    unstable = partial(dynamics.stable_throughout, data.aggressive, data.PATIENTS)
    changed = replace(CLAIMS["stable-ranges"], says="stable", let={"stable": unstable})
    assert decide(audit, changed).verdict == "undecided"


def test_every_equation_is_covered():
    items = [item for claim in audit.claims for item in claim.covers]
    items += [omitted.item for omitted in audit.omitted]
    assert set(map(int, re.findall(r"\((\d+)\)", " ".join(items)))) == set(range(1, 25))


@pytest.mark.parametrize(
    ("number", "label"),
    [
        (1, "designed corridor"),
        (3, "border collision"),
        (5, "attractors coexist"),
        (7, "reached: 0.68727 to"),
        (8, "reached: 0.44705 to"),
    ],
)
def test_the_figures_show_what_the_paper_describes(number, label):
    assert [figure.name for figure in audit.figures] == [f"Figure {k}" for k in range(1, 10)]
    audit.figures[number - 1].draw(figure := Figure(layout="constrained"))
    assert any(text.get_text().startswith(label) for text in figure.legends[0].get_texts())


@pytest.mark.parametrize(
    ("statement", "verdict"),
    [
        ("pulse_fixed_point(-a, 1, 2, T) = 2/(exp(a*T) - 1)", "proved"),
        ("pulse_fixed_point(-a, 1, 2, T) = 2/(1 - exp(-a*T))", "refuted"),
        ("pulse_map(-a, 1, 1, z, min(T, z), z, x) = 2*x*exp(-a*min(T, x))", "proved"),
        ("pulse_jacobian(-a, 1, 1, 1, z, z, x) = diff((x + 1)*exp(-a*x), x)", "proved"),
        ("pulse_stable(-1, 1, 1, 1, log(2), -2, 0)", "proved"),
        ("pulse_stable(-1, 1, 1, 1, log(2), -4, 0)", "refuted"),
        ("pulse_stable([[-1, 0], [1, -2]], [1, 0], [[0, 1]], 1, 1, -1, 1)", "proved"),
    ],
)
def test_the_derivations_are_functions_of_the_claims_language(statement, verdict):
    assert check(statement, dict.fromkeys("aTxz", "positive")).verdict == verdict
