"""Kinds of claim on which a verdict was once wrong, silent about its reading, or a crash."""

import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import mpmath
import pytest
import sympy
import z3

import numeric
import proofs
from symbolic import InputError


def check(statement, symbols=None, **options):
    return proofs.check(statement, symbols, suggest=False, **options)


@pytest.mark.parametrize(
    ("statement", "verdict"),
    [
        ("acot(0) + atan(0) = acos(0)", "proved"),
        ("acot(x)^2 = pi^2/4 implies x != 0", "refuted"),
        ("lyapunov(-sum(k, k, 1, 2), 6) = 1", "proved"),
        ("expm([[0, integrate(u^2, u, 0, 3)], [0, 0]]) = [[1, 9], [0, 1]]", "proved"),
        ("log(-3) = 1.0986122887", "refuted"),
        ("e + I ~ 2.7182818", "refuted"),
        ("erfi(-x) = -erfi(x)", "proved"),
        ("diff(erfi(x), x) = 2*exp(x^2)/sqrt(pi)", "proved"),
        ("integrate(exp(t^2), t, 0, 1) = sqrt(pi)*erfi(1)/2", "proved"),
        ("x > 0 implies erfi(x) > erf(x)", "proved"),
        (f"erfi(1/2) ~ {float(mpmath.erfi(0.5)):.10f}", "proved"),
        ("erfi(x) < 100", "refuted"),
    ],
)
def test_the_verdict_is_the_one_worked_out_by_hand(statement, verdict):
    result = check(statement)
    assert (result.verdict, bool(result)) == (verdict, verdict == "proved")


def test_an_undecided_result_is_false_too():
    assert not check("exp(x) >= 1 + x", timeout=1e-9)


@pytest.mark.parametrize(
    "statement",
    [
        "diff(abs(min(x, 1) - 1), x) = -1",
        "diff(sqrt(max(x, 0)^2), x) > 0",
        "0*integrate(piecewise(0, t = 1, 1/(1 - t)^2), t, 0, 2) = 0",
        "diff(x + integrate(1, t, 0, inf), x) = 1",
        "diff(x + sum(1/k, k, 1, inf), x) = 1",
        "diff(integrate(x*t + integrate(1/u, u, 0, t), t, 0, 1), x) = 1/2",
        "limit(1, x, integrate(1/t, t, -1, 1)) = 1",
        "integrate(exp(-t) - exp(-t), t, integrate(1/u, u, -1, 1), inf) = 0",
    ],
)
def test_what_fails_on_an_interval_or_diverges_does_not_pass(statement):
    assert not check(statement)


@pytest.mark.parametrize(
    ("statement", "assume", "condition"),
    [
        ("diff(piecewise(2, floor(x) >= 1, 5), x) = 0", (), "floor(x)"),
        ("x != 2", "x = 2 or log(abs(x - 2)) < 0", "x - 2 != 0"),
        ("x > 1", "x = 1 or 1/(x - 1) > 0", "x - 1 != 0"),
    ],
)
def test_a_point_that_is_left_out_is_listed(statement, assume, condition):
    assert condition in " ".join(check(statement, assume=assume).conditions)


@pytest.mark.parametrize("name", ["eye", "e"])
def test_a_declared_matrix_is_not_the_built_in_of_its_name(name):
    claim = f"A*A = A^0 implies A*A = {name}"
    assert check(claim, dict.fromkeys(("A", name), "n x n")).verdict == "refuted"


@pytest.mark.parametrize(
    ("statement", "let", "remark"),
    [
        ("P > 0", {"P": "[[1, 2], [2, 1]]"}, "entry"),
        ("A*B = B*A", {}, "real"),
        ("j^2 = -1", {}, "real"),
    ],
)
def test_what_was_taken_for_granted_is_said(statement, let, remark):
    assert remark in " ".join(check(statement, let=let).assumed)


def test_a_witness_of_any_length_can_be_shown():
    assert "0" * 6_000 in repr(check("x != 10^6000"))


@pytest.mark.parametrize("outer", [sympy.im, sympy.sign, sympy.atan])
def test_a_pole_has_no_enclosure_inside_a_bounded_function(outer):
    x = sympy.Symbol("x")
    assert not numeric.enclose(x, outer(sympy.gamma(x)))(-2).is_finite()
    with pytest.raises(InputError, match="no point is left"):
        check(f"{outer.__name__}(gamma(-2)) < 2")


@pytest.mark.skipif(sys.platform == "win32", reason="signals a thread")
def test_ctrl_c_stops_z3_and_reaches_the_caller(monkeypatch):
    solve, outcomes, main = z3.Solver.check, [], threading.get_ident()

    def interrupted(solver):
        # With no limit of its own, on a problem far beyond it, only an interrupt ends z3.
        *others, last = xs = z3.Reals(" ".join(f"x{k}" for k in range(10)), solver.ctx)
        solver.reset()
        solver.set(rlimit=0, timeout=60_000)
        solver.add(sum(x**10 for x in xs) < 10 * z3.Product(others) * last)
        threading.Timer(0.2, signal.pthread_kill, (main, signal.SIGINT)).start()
        solve(solver)
        outcomes.append(solver.reason_unknown())

    monkeypatch.setattr(z3.Solver, "check", interrupted)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            check("x^4 + y^4 + 2 >= 4*x*y")
    finally:
        signal.signal(signal.SIGINT, before)
    assert outcomes in (["canceled"], ["interrupted"])


def test_claims_in_threads_get_the_results_that_they_get_alone():
    claims = [
        "sin(x) < x + 1e-70",
        "exp(1e-50) > 1 + 1e-50",
        "x^4 + 3 >= 4*x",
        "cos(x) >= 1 - x^2/2",
    ]
    alone, interval = list(map(check, claims)), sys.getswitchinterval()
    assert [result.verdict for result in alone] == ["refuted", "proved", "proved", "proved"]
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(check, claims * 2)) == alone * 2
    finally:
        sys.setswitchinterval(interval)


@pytest.mark.parametrize("claim", ["I*x = x", "trace(I) = n", "B*B != 2*eye(n) or B*B = 2*I"])
def test_a_declared_matrix_named_I_is_not_the_identity(claim):
    result = proofs.check(claim, {"I": "n x n", "B": "n x n", "x": "vector n"})
    assert result.verdict != "proved"
    assert result.verdict == "refuted" or "!=" in claim
