"""A correction is optional: the search for one never costs the refutation."""

import subprocess
import sys

import pytest

import proofs
from proofs.errors import Disagreement, OutOfReach
from proofs.judging import corrections
from symbolic import InputError

# In a process of its own, since the test runner may hold the alarm.
ENDLESS = """
import signal, time, proofs
from proofs.judging import corrections

def endless(*_):
    while True:
        try:
            time.sleep(1)
        except Exception:
            pass

proofs.check("sqrt(x^2) = x")
corrections.correction = endless
result = proofs.check("sqrt(x^2) = x", timeout=1)
print(result.verdict, signal.getsignal(signal.SIGALRM).name, signal.alarm(0))
"""


@pytest.mark.skipif(sys.platform == "win32", reason="there is no alarm")
def test_a_step_that_never_ends_is_abandoned_at_the_time_limit():
    run = subprocess.run(
        [sys.executable, "-c", ENDLESS], capture_output=True, text=True, timeout=60, check=True
    )
    assert run.stdout.split() == ["refuted", "SIG_DFL", "0"]


@pytest.mark.parametrize("fault", [OutOfReach, Disagreement, InputError, ValueError])
def test_a_failure_of_the_search_leaves_the_refutation(monkeypatch, fault):
    def failing(*_):
        raise fault("in the search")

    monkeypatch.setattr(corrections, "correction", failing)
    result = proofs.check("sqrt(x^2) = x")
    assert (result.verdict, result.witness) == ("refuted", {"x": -1})
    assert ("Internal error" in result.reason) == (fault is Disagreement)


def test_multiplying_by_zero_is_no_correction():
    assert not proofs.check("integrate(1/(2 + cos(t)), t, 0, 2*pi) = 0").suggestion


GENERAL = {
    "A": "n x n",
    "F": "n x n",
    "P": "positive definite n x n",
    "Q": "positive definite n x n",
    "x": "vector n",
    "y": "vector n",
    "k": "integer",
    "N": "positive integer",
    "v(k)": "real",
}


@pytest.mark.parametrize(
    ("slip", "textbook"),
    [
        ("diff(x'*A*y, y) = A*x", "diff(x'*A*y, y) = A'*x"),
        ("inv(A*F) = inv(A)*inv(F)", "inv(A*F) = inv(F)*inv(A)"),
        ("det(P + x*y') = det(P)*(1 + y'*P*x)", "det(P + x*y') = det(P)*(1 + y'*inv(P)*x)"),
        ("2*x'*P*y <= x'*P*x + y'*inv(P)*y", "2*x'*P*y <= x'*P*x + y'*P*y"),
        ("x'*P*x <= lambda_min(P)*x'*x", "x'*P*x <= lambda_max(P)*x'*x"),
        (
            "x'*Q*x >= lambda_max(Q)/lambda_min(P)*x'*P*x",
            "x'*Q*x >= lambda_min(Q)/lambda_max(P)*x'*P*x",
        ),
        ("positive_definite(A'*P*A)", "positive_semidefinite(A'*P*A)"),
        ("positive_semidefinite(A*P*A)", "positive_semidefinite(A'*P*A)"),
        (
            "sum(v(k + 1) - v(k), k, 0, N) = v(N) - v(0)",
            "sum(v(k + 1) - v(k), k, 0, N) = v(N + 1) - v(0)",
        ),
        (
            "sum(v(k), k, 0, N - 1) = sum(v(k - 1), k, 1, N - 1)",
            "sum(v(k), k, 0, N - 1) = sum(v(k - 1), k, 1, N)",
        ),
    ],
)
def test_a_slip_in_matrices_or_sums_is_mended(slip, textbook):
    assert proofs.check(slip, GENERAL).suggestion == textbook
