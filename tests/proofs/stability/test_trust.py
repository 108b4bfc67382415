"""Every verdict is made of the prover's, and says what else it rests on."""

from dataclasses import replace

import pytest
import sympy

from proofs import Result, check_stability, region_of_attraction
from proofs.errors import Disagreement
from proofs.stability import certificates, problem
from symbolic.lyapunov import Dynamics, SignedSquares

x, y = sympy.symbols("x y", real=True)
DISC = x**2 + y**2
DAMPED = Dynamics([y, -x - y**3], [x, y])


def test_a_report_is_false_when_nothing_is_shown():
    assert check_stability(DAMPED, DISC)
    assert region_of_attraction(DAMPED, DISC)
    assert not check_stability(Dynamics([x], [x]), x**2)
    assert not region_of_attraction(Dynamics([x], [x]), x**2)


def test_the_theorems_and_engines_are_named():
    report = check_stability(DAMPED, DISC)
    assert "chain rule by the engine" in report.hypotheses["derivative nonpositive"].trusts
    assert "chain rule by the engine" not in report.hypotheses["positive definite"].trusts
    assert {"Lyapunov's theorem", "LaSalle's invariance principle"} <= set(report.trusts)
    strict = check_stability(Dynamics([-x], [x]), x**2)
    assert "LaSalle's invariance principle" not in strict.trusts
    flat = check_stability(DAMPED, (x**2 - 2 * y**2) ** 2)
    assert "z3" in flat.hypotheses["radially unbounded"].trusts


@pytest.mark.parametrize("analyse", [check_stability, region_of_attraction])
def test_the_provers_trusts_are_carried_up(analyse, monkeypatch):
    check = problem.check
    monkeypatch.setattr(problem, "check", lambda *a, **k: replace(check(*a, **k), trusts=("it",)))
    hypotheses = analyse(DAMPED, DISC).hypotheses
    assert all("it" in result.trusts for result in hypotheses.values())


def test_without_the_prover_nothing_is_decided(monkeypatch):
    check, calls = problem.check, []

    def only_the_first(*arguments, **options):
        calls.append(arguments)
        return check(*arguments, **options) if len(calls) == 1 else Result("undecided", "none")

    monkeypatch.setattr(problem, "check", only_the_first)
    report = check_stability(Dynamics([y - x, -x - sympy.sin(y)], [x, y]), DISC + x * y)
    assert not report
    assert not {"equilibrium", "positive definite", "derivative nonpositive"} & set(report.proved)


def test_false_squares_prove_nothing(monkeypatch):
    lie = SignedSquares((sympy.S.One, sympy.S.One), (x, y))
    monkeypatch.setattr(certificates, "_everywhere", lambda *_: lie)
    report = check_stability(Dynamics([x, y], [x, y]), DISC)
    assert report.hypotheses["derivative nonpositive"].verdict == "refuted"


@pytest.mark.parametrize("analyse", [check_stability, region_of_attraction])
@pytest.mark.parametrize("failing", range(1, 5))
def test_an_internal_disagreement_is_never_swallowed(analyse, failing, monkeypatch):
    check, calls = problem.check, []

    def fails_once(*arguments, **options):
        calls.append(arguments)
        if len(calls) == failing:
            return Result("undecided", "internal error", reason="Two routes differ.")
        return check(*arguments, **options)

    monkeypatch.setattr(problem, "check", fails_once)
    with pytest.raises(Disagreement, match="Two routes differ"):
        analyse(DAMPED, DISC)
