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
