import time

import mpmath
import pytest
import sympy
from flint import arb, ctx

import proofs
from proofs.errors import Disagreement
from proofs.kernel.certificates.logic import Evident
from proofs.kernel.logic import TRUE, less
from proofs.kernel.term import ZERO, number, symbol
from proofs.oracles.smt import Clock
from proofs.oracles.theory import PATIENT, QUICK
from proofs.search import hunting
from proofs.search.confirming import confirms
from symbolic import InputError


def test_a_refutation_has_a_simple_exact_witness_and_both_values():
    result = proofs.check("sqrt(x^2) = x")
    assert (result.verdict, result.witness) == ("refuted", {"x": -1})
    assert result.values == {"left": "1", "right": "-1"}


def test_poles_are_left_out_and_listed_only_where_they_can_occur():
    assert proofs.check("x/x = 1").conditions == ("x != 0",)
    assert proofs.check("0*(1/x) = 0").conditions == ("x != 0",)
    assert proofs.check("x/x = 1", {"x": "positive"}).conditions == ()
    assert proofs.check("piecewise(x/x, x != 0, 1) = 1").conditions == ()


@pytest.mark.parametrize("statement", ["1/(x - x) = 1", "1/0 = 1", "log(0*x) < 1", "tan(pi/2) > 0"])
def test_a_claim_with_no_point_left_is_an_input_error(statement):
    with pytest.raises(InputError, match="no point is left"):
        proofs.check(statement)


@pytest.mark.parametrize(
    "assume", [["x > 1", "x < 0"], ["exp(x) < 0"], ["x^2 + y^2 = -1"], ["1 > 2"]]
)
def test_assumptions_that_nothing_satisfies_are_never_a_proof(assume):
    with pytest.raises(InputError, match="nothing satisfies"):
        proofs.check("x = x + 1", assume=assume)


def test_assumptions_with_no_known_point_leave_a_claim_undecided():
    assert proofs.check("x = x", assume=["cos(x) = x"]).verdict == "undecided"


def test_an_inequality_is_refuted_where_a_side_is_not_real():
    assert proofs.check("sqrt(x) >= 0").witness == {"x": -1}


@pytest.mark.parametrize(
    "statement", ["integrate(1/t^2, t, -1, 1) = -2", "limit(abs(x)/x, x, 0) = 1"]
)
def test_what_does_not_exist_is_not_proved(statement):
    assert proofs.check(statement).verdict == "undecided"


def test_sympys_word_alone_supports_or_doubts():
    assert proofs.check("sum(1/k^2, k, 1, inf) = pi^2/6").verdict == "supported"
    assert proofs.check("sum(1/k^2, k, 1, inf) = pi^2/7").verdict == "undecided"


@pytest.mark.parametrize(
    ("statement", "holds"),
    [
        ("2/3 ~ 0.667", True),
        ("2/3 ~ 0.666", True),
        ("2/3 ~ 0.665", False),
        ("2/3 ~ 0.668", False),
        ("2/3 ~ 0.6670", False),
        ("-2/3 ~ -0.666", True),
        ("-2/3 ~ 0.667", False),
        ("1/4 ~ 0.3", True),
        ("3/10 ~ 0.2", False),
        ("0.667 ~ 2/3", True),
        ("2000/3 ~ 6.67e2", True),
        ("2/300 ~ 6.67×10^-3", True),
        ("2/300 ~ 6.68×10^-3", False),
        ("sqrt(-2) + 1/3 ~ 0.33 + 1.41*I", True),
        ("sqrt(-2) + 1/3 ~ 0.33", False),
        ("[1/3, 2/3] ~ [0.33, 0.7]", True),
        ("[1/3, 2/3] ~ [0.33, 0.70]", False),
        ("[1/3000, 2/3000] ~ 1e-3*[0.33, 0.67]", True),
    ],
)
def test_a_printed_number_may_be_rounded_or_truncated(statement, holds):
    assert proofs.check(statement).verdict == ("proved" if holds else "refuted")


def test_a_printed_number_gets_its_true_value_and_the_digits_that_agree():
    assert proofs.check("pi ~ 3.1416").values == {
        "true value": "3.14159265",
        "digits that agree": "5",
    }
    wrong = proofs.check("pi ~ 3.15")
    assert (wrong.values["digits that agree"], wrong.suggestion) == ("2", "pi ~ 3.14")


@pytest.mark.parametrize(
    ("printed", "verdict"), [("4.482", "proved"), ("4.700", "supported"), ("4.720", "refuted")]
)
def test_a_rounded_input_excuses_exactly_its_own_range(printed, verdict):
    # exp(1.5) is 4.4817 and exp(1.55) is 4.7115.
    assert proofs.check(f"exp(k) ~ {printed}", {}, let={"k": "~ 1.5"}).verdict == verdict


def test_rounded_inputs_must_explain_every_entry_at_once():
    let = {"k": "~ 1.5"}
    assert proofs.check("[k, 2*k] ~ [1.540, 3.080]", {}, let=let).verdict == "supported"
    assert proofs.check("[k, 2*k] ~ [1.540, 2.920]", {}, let=let).verdict == "refuted"


@pytest.mark.parametrize(
    ("statement", "certified", "measured"),
    [
        ("c ~ 1.25", "proved", "supported"),
        ("c ~ 1.27", "refuted", "undecided"),
        ("c ~ 1.2500000000", "undecided", "undecided"),
        ("c = 5/4", "undecided", "supported"),
    ],
)
def test_computed_values_decide_only_as_far_as_they_can_be_trusted(statement, certified, measured):
    ball, estimate = proofs.Certified(arb(1.25, 1e-6), "ball"), proofs.Measured(1.25, 1e-6, "run")
    assert proofs.check(statement, {}, let={"c": ball}).verdict == certified
    assert proofs.check(statement, {}, let={"c": estimate}).verdict == measured


def test_a_chain_names_the_first_step_that_fails():
    # Step 3 fails at 0, which is tried first. Step 2 fails only for negative x.
    result = proofs.check("sqrt(x^2) = abs(x) = x = x + 1")
    assert "Step 2 is the first that fails: abs(x) = x" in result.reason


@pytest.mark.parametrize(
    ("statement", "symbols", "correction", "kind"),
    [
        ("cos(2*x) = cos(x)^2 + sin(x)^2", {}, "cos(2*x) = cos(x)^2 - sin(x)^2", "a sign"),
        ("diff(x^3, x) = x^2", {}, "diff(x^3, x) = 3*x^2", "a constant factor"),
        ("diff(exp(a*x), x) = x*exp(a*x)", {}, "diff(exp(a*x), x) = a*exp(a*x)", "a wrong symbol"),
        ("diff(sin(a*x), x) = cos(a*x)", {}, "diff(sin(a*x), x) = a*cos(a*x)", "a missing symbol"),
        ("diff(x^4, x) = 4*x^2", {}, "diff(x^4, x) = 4*x^3", "an exponent"),
        ("[a, b][1] + 1 = b + 1", {}, "[a, b][2] + 1 = b + 1", "index"),
        ("(x + 0.25)^2 = x^2 + x/2 + 0.0675", {}, "(x + 0.25)^2 = x^2 + x/2 + 0.0625", "one digit"),
        ("log(x^2) = 2*log(x)", {}, "x >= 0 implies log(x^2) = 2*log(x)", "a missing assumption"),
        ("x^2 > 0", {"x": "[0, 1]"}, "x > 0 implies x^2 > 0", "a missing assumption"),
        ("(x - 1)^2 > 0", {}, "(x - 1)^2 >= 0", "not strict"),
        ("(A*B)' = B'*A", {"A": "n x n", "B": "n x n"}, "(A*B)' = B'*A'", "a transpose"),
        ("cos(asin(x)) = 1 - x^2", {"x": "(0, 1)"}, "cos(asin(x)) = sqrt(1 - x^2)", "square root"),
    ],
)
def test_a_slip_gets_its_checked_correction(statement, symbols, correction, kind):
    result = proofs.check(statement, symbols or None)
    assert result.suggestion == correction
    assert kind in result.reason


@pytest.mark.parametrize(
    "statement", ["exp(x) = sin(x) + 7", "x = 0 implies y^2 = 1", "(x + y + 1)^1000 = 1"]
)
def test_no_correction_is_better_than_an_idle_one(statement):
    assert proofs.check(statement).suggestion is None


def test_a_proof_records_its_cases():
    steps = "\n".join(proofs.check("max(x, y) + min(x, y) = x + y").steps)
    assert "Case y <= x" in steps
    assert "both sides reduce to" in steps


def test_a_wrong_proof_is_caught_by_the_samples_after_it(monkeypatch):
    monkeypatch.setattr(Evident, "check", lambda self, step: None)
    monkeypatch.setattr(hunting.Hunt, "at_awkward_points", lambda hunt: None)
    monkeypatch.setattr(
        hunting.Hunt, "at_simple_points", lambda hunt: hunt.first_of([{symbol("x"): ZERO}])
    )
    result = proofs.check("sin(x) = x")
    assert (result.verdict, result.method) == ("undecided", "internal error")


def test_the_second_evaluator_vetoes_a_false_witness():
    x = symbol("x")
    assert confirms(less(ZERO, x), TRUE, {x: number(-1)})
    with pytest.raises(Disagreement):
        confirms(less(ZERO, x), TRUE, {x: number(1)})


def test_the_hypothesis_search_finds_and_shrinks_alone(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    for search in ("at_simple_points", "at_awkward_points", "at_hints"):
        monkeypatch.setattr(hunting.Hunt, search, lambda hunt: None)
    for points in ("_at_zeros", "_downhill"):
        monkeypatch.setattr(hunting.Hunt, points, lambda hunt: iter(()))
    assert proofs.check("sqrt(x*y) = sqrt(x)*sqrt(y)").witness == {"x": -1, "y": -1}
    assert list(tmp_path.iterdir()) == []


def test_the_same_seed_gives_the_same_result():
    statement = "cos(x) + cos(sqrt(2)*x) > -1.9"
    first = proofs.check(statement, seed=3)
    proofs.check("x^2 + y^2 >= 2*x*y")
    assert proofs.check(statement, seed=3) == first
    (x,) = first.witness.values()
    assert (sympy.cos(x) + sympy.cos(sympy.sqrt(2) * x)).evalf(30) <= -1.9


def test_running_out_of_time_is_undecided():
    result = proofs.check("exp(x) >= 1 + x", timeout=1e-9)
    assert (result.verdict, result.method) == ("undecided", "time limit")


def test_global_precisions_are_left_alone():
    before = (ctx.prec, ctx.cap, mpmath.mp.prec)
    proofs.check("sin(x) < x", {"x": "nonnegative"})
    assert (ctx.prec, ctx.cap, mpmath.mp.prec) == before


def test_z3_is_never_given_the_whole_time_or_a_second_long_wait():
    assert Clock(time.monotonic() + 3).seconds_for(PATIENT) <= 1
    clock = Clock(None)
    first = clock.seconds_for(PATIENT)
    clock.has_run_out = True
    assert clock.seconds_for(PATIENT) == clock.seconds_for(QUICK) < first
