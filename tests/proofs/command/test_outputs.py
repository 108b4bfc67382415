"""What stands beside a verdict, in each output."""

import dataclasses
import json
import re
import sys
from pathlib import Path

import pytest
import sympy

from proofs import Audit, Claim, Observation, Result, run_audit, write_report
from proofs.errors import Disagreement
from proofs.pytest_plugin.items import _explained

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the workers must be forked")

CAVEATS = {"assumed": ("Gain is real.", "Lag is scalar."), "query": "Is the lag zero?"}
GROUNDS = {"trusts": ("oracle7",), "reading": {"gain": "real, by habit"}, "premises": ("eq9",)}
ALWAYS = [*CAVEATS["assumed"], CAVEATS["query"]]
ON_REQUEST = ["oracle7", "gain (real, by habit)", "eq9"]
REPORTS = ["r.html", "r.tex", "r.md"]
HUGE = "1" + "0" * 5000


def missing(parts, text):
    return [part for part in parts if part not in text]


@pytest.fixture(params=["proved", "refuted", "undecided"])
def verdict(request, monkeypatch):
    result = Result(request.param, "a method", statement="1 < 2", **CAVEATS, **GROUNDS)
    monkeypatch.setattr("proofs.checking.decide", lambda *_, **__: result)
    return request.param


def test_the_table_always_shows_the_caveats_and_the_grounds_on_request(lemmata, verdict):
    assert missing(ALWAYS + ON_REQUEST, lemmata("check", "-e", "1 < 2").stdout) == ON_REQUEST
    assert not missing(ALWAYS + ON_REQUEST, lemmata("check", "-e", "1 < 2", "-v").stdout)


def test_json_has_both(lemmata, verdict):
    [claim] = json.loads(lemmata("check", "-e", "1 < 2", "--json").stdout)["audits"][0]["claims"]
    assert json.loads(json.dumps(CAVEATS | GROUNDS)).items() <= claim.items()


@pytest.mark.parametrize("name", REPORTS)
def test_a_report_has_both_and_opens_with_the_caveats_of_a_finding(lemmata, verdict, name):
    lemmata("check", "-e", "1 < 2", "--report", name)
    opening, _, cards = Path(name).read_text("utf-8").rpartition("Claims")
    assert not missing(ALWAYS + ON_REQUEST, cards)
    assert missing(ALWAYS, opening) == (ALWAYS if verdict == "proved" else [])


def test_pytest_and_notebooks_show_the_caveats(verdict):
    run = run_audit(Audit("a", "A", [Claim("1", "1 < 2")]))
    [outcome] = run.outcomes
    for text in (_explained(outcome), outcome._repr_latex_(), run._repr_latex_()):
        assert not missing(ALWAYS, text)


def test_what_failed_is_false():
    claims = [Claim("true", "1 < 2"), Claim("known", "2 < 1", expect="refuted")]
    claims += [Claim("false", "2 < 1"), Claim("mended", "1 < 2", expect="refuted")]
    run = run_audit(Audit("a", "A", claims))
    assert list(map(bool, run.outcomes)) == [True, True, False, False]
    assert not run
    assert dataclasses.replace(run, outcomes=run.outcomes[:2])
    assert Observation(True, "exact") and not Observation(sympy.false, "exact")


@pytest.mark.parametrize("options", [[], ["--json"], ["--verbose"]])
def test_a_huge_witness_is_printed_whole(lemmata, options):
    reports = [f"--report={name}" for name in REPORTS]
    run = lemmata("check", "-e", "x != 10^5000", *options, *reports)
    assert (run.exit_code, HUGE in run.stdout) == (1, True)
    for name in REPORTS:
        assert HUGE in re.sub(r"\\allowbreak\{\}|%\n", "", Path(name).read_text("utf-8"))


def test_huge_numbers_from_python_are_shown(tmp_path):
    x, huge = sympy.Symbol("x", real=True), 10**5000
    claims = [Claim("1", "x < k", assume=[x >= huge]), Claim("2", sympy.Ne(x, huge))]
    let = {"k": huge, "q": sympy.Rational(1, huge)}
    run = run_audit(Audit("a", "A", claims, symbols={"x": "real"}, let=let))
    assert [outcome.result.verdict for outcome in run.outcomes] == ["refuted"] * 2
    assert write_report(run, tmp_path / "r.md").read_text("utf-8").count(HUGE) >= 5
    assert HUGE in _explained(run.outcomes[1])


@pytest.mark.parametrize("format", ["text", "latex", "sympy"])
def test_a_huge_closed_form_is_printed_whole(lemmata, format):
    run = lemmata("derive", "x + 10^5000", "--format", format)
    assert run.exit_code == 0
    assert HUGE in run.stdout or hex(10**5000) in run.stdout


def test_a_disagreement_outside_a_claim_is_told_and_fails_the_run(lemmata, monkeypatch):
    def disagree(*_, **__):
        raise Disagreement("two routes differ")

    for place in ("proofs.command.deriving.derive", "proofs.readers.syntax.deriving.derive"):
        monkeypatch.setattr(place, disagree)
    Path("a.toml").write_text('closed_forms.Two = "1 + 1"\n[[claim]]\nid = 1\nsays = "1 < 2"')
    for run in (lemmata("check", "a.toml", "--report", "r.md"), lemmata("derive", "1 + 1")):
        assert (run.exit_code, "two routes differ" in run.stderr) == (3, True)
    assert "two routes differ" in Path("r.md").read_text("utf-8")


@pytest.mark.parametrize("start_method", ["fork", "spawn"])
def test_preambles_reach_the_workers(lemmata, monkeypatch, start_method):
    monkeypatch.setattr("proofs.running.pool._start_method", lambda _: start_method)
    Path("a.sty").write_text(r"\newcommand{\two}{2}")
    Path("b.tex").write_text(r"\newcommand{\three}{3}")
    Path("chapter.tex").write_text("% lemmata: claim\n\\[ \\two + \\three = 5 \\]")
    run = lemmata("check", "chapter.tex", "--preamble", "a.sty", "--preamble=b.tex")
    assert "1 claim: 1 proved." in run.stdout
    assert "name a .tex file" in lemmata("check", "-e", "1 < 2", "--preamble", "a.sty").stderr


def test_infer_reads_the_unmarked_displays_too(lemmata):
    text = "% lemmata: claim\n\\[ 2 + 3 = 5 \\]\nHence\n\\[ (x + 1)^2 = x^2 + 2x + 1 \\]\n"
    Path("paper.tex").write_text(text)
    assert "1 claim: 1 proved." in lemmata("check", "paper.tex").stdout
    assert "2 claims: 2 proved." in lemmata("check", "paper.tex", "--infer").stdout
    assert "--infer is for a manuscript" in lemmata("check", "-e", "1 < 2", "--infer").stderr
