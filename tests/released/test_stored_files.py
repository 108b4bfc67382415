"""Files from release 0.1.0 still open whole.

In stored/, that release wrote results.json from the three inputs, and the reports too.
"""

import json
import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

from proofs.command.arguments import app

STORED = Path(__file__).with_name("stored")
INPUTS = ("claims.toml", "paper.tex", "audit.py")
RESULTS = json.loads((STORED / "results.json").read_text("utf-8"))
# What a better prover may tell otherwise.
WORDING = {"method", "seconds", "reason", "steps", "witness", "values", "statement"}


@pytest.fixture(autouse=True)
def in_a_copy(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(STORED, tmp_path / "stored"))


@pytest.mark.parametrize(
    ("name", "stored"), [*zip(INPUTS, RESULTS["audits"], strict=True)], ids=INPUTS
)
def test_a_stored_input_gives_its_stored_results(name, stored):
    run = CliRunner().invoke(app, ["check", name, "--json"])
    assert run.exit_code == 0, run.output
    printed = json.loads(run.stdout)
    [audit] = printed["audits"]
    assert printed["format"] == RESULTS["format"]
    assert (audit["name"], audit["title"]) == (stored["name"], stored["title"])
    for part, free in (("claims", WORDING), ("omitted", {"reason"})):
        for now, then in zip(audit[part], stored[part], strict=True):
            assert {key: type(now[key]) for key in then} == {key: type(then[key]) for key in then}
            kept = then.keys() - free
            assert {key: now[key] for key in kept} == {key: then[key] for key in kept}


@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
@pytest.mark.parametrize("name", ["report.html", "report.md", "report.tex", "several.md"])
def test_a_stored_report_is_recognised_and_replaced(name, line_end):
    Path(name).write_bytes(Path(name).read_bytes().replace(b"\n", line_end))
    run = CliRunner().invoke(app, ["check", "audit.py", "-e", "7 = 8", "--report", name])
    assert run.exit_code == 1, run.output
    assert "1 claim is false" in Path(name).read_text("utf-8")
