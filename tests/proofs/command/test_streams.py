"""The installed command, with standard streams that cannot be written."""

import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")

NOISY = """\
from proofs import Audit, Claim
print("while loading")
audit = Audit("a", "A", [Claim("1", lambda: print("while running") or "1 < 2")])
"""
TRUE = ["check", "noisy.py", "--report", "r.md"]
OUTPUTS = [TRUE, [*TRUE, "--json"], ["derive", "1 + 1"], ["--help"], ["--version"]]


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "noisy.py").write_text(NOISY)

    def run(arguments, **streams):
        command = [sys.executable, "-m", "proofs.command", *arguments]
        done = subprocess.run(command, text=True, **{"stderr": subprocess.PIPE} | streams)
        assert "Traceback" not in (done.stderr or "")
        if "r.md" in arguments:
            assert "1 claim: 1 proved." in (tmp_path / "r.md").read_text()
        return done

    return run


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


@pytest.fixture
def full_disk():
    with open("/dev/full", "w") as file:
        yield file


@pytest.mark.parametrize("arguments", OUTPUTS, ids=" ".join)
def test_a_closed_pipe_is_no_failure(run, closed_pipe, arguments):
    done = run(arguments, stdout=closed_pipe)
    assert done.returncode == 0
    assert "pipe" not in done.stderr.lower()


@pytest.mark.parametrize("arguments", OUTPUTS, ids=" ".join)
def test_a_full_disk_is_an_error_that_is_named(run, full_disk, arguments):
    done = run(arguments, stdout=full_disk)
    assert done.returncode == 2
    assert done.stderr.endswith("error: the output cannot be written: No space left on device\n")


@pytest.mark.parametrize(
    ("arguments", "status"),
    [(TRUE, 0), (["check", "-e", "1 = 2"], 1), (["check", "absent.toml"], 2), (["--what"], 2)],
)
def test_the_status_is_the_same_when_nobody_reads(run, closed_pipe, arguments, status):
    assert run(arguments, stdout=closed_pipe, stderr=closed_pipe).returncode == status


def test_streams_that_were_never_open_cost_no_report(run):
    assert run(TRUE, preexec_fn=lambda: os.closerange(1, 3)).returncode == 0
