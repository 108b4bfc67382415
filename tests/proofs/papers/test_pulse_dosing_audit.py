"""The pulse-dosing audit computes its verdicts from the printed formulas."""

import re
from dataclasses import replace

import pytest
from matplotlib.figure import Figure

import numeric
from proofs import check
from proofs.checking import decide
from proofs.papers.pulse_dosing import audit, data
from proofs.papers.pulse_dosing.robustness import margins

CLAIMS = {claim.id: claim for claim in audit.claims}


@pytest.mark.parametrize(
    ("name", "printed", "edited"),
    [
        ("12", "expm(-T*A)", "expm(T*A)"),
        ("13", "[f, s]", "[s, f]"),
        ("17", "second*first", "first*second"),
        ("signs", "D < 0", "D > 0"),
        ("signs-any-rates", "J = [exp(-a1*T)", "J = [exp(-a2*T)"),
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
    assert decide(audit, changed, suggest=False).verdict == "refuted"


def test_an_edited_number_from_simulation_is_no_longer_supported():
    changed = replace(CLAIMS["3-cycle"], says=CLAIMS["3-cycle"].says.replace("0.44705", "0.44715"))
    assert decide(audit, changed).verdict == "undecided"


def test_a_modulation_that_does_jump_is_found_discontinuous():
    claim = CLAIMS["discontinuous"]
    jumping = claim.let | {"F(xi)": claim.let["F(xi)"].replace("piecewise(F1,", "piecewise(0,")}
    assert decide(audit, replace(claim, let=jumping)).verdict == "proved"


@pytest.mark.parametrize(
    ("alpha", "outputs", "saturated"),
    [((0.1, 0.108), (5, 30), False), ((0.27, 0.3), (1, 30), True), ((0.03, 0.04), (20, 30), False)],
    ids=["past the flip", "before the border", "beside the cycle"],
)
def test_margins_prove_nothing_where_there_is_no_such_stable_cycle(alpha, outputs, saturated):
    found = margins(alpha, [data.MEAN_GAMMA] * 2, outputs, saturated=saturated)
    assert not check("margins > 0", let={"margins": found})


@pytest.mark.parametrize(("alpha", "saturated"), [(0.05, False), (0.1, False), (0.3, True)])
def test_margins_hold_the_values_at_a_simulated_cycle(alpha, saturated):
    [cycle] = numeric.impulsive.find_cycles(data.nominal(), parameters=data.patient(alpha))
    z = cycle.linear_outputs[0]
    near = z * (1 - 1e-5), z * (1 + 1e-5)
    balls = margins([alpha] * 2, [data.MEAN_GAMMA] * 2, near, saturated=saturated).balls
    found = [float(ball) for [ball] in balls]
    jury = [(1 - cycle.multipliers).prod().real, (1 + cycle.multipliers).prod().real]
    assert min(found) > 0
    assert found[2:4] == pytest.approx(jury, abs=1e-2)
    assert found[6] == pytest.approx(cycle.doses[0] - 150, rel=1e-4)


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
