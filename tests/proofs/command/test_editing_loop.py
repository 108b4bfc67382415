"""The cache, --watch, and findings beside the source."""

import json
import os
import re
import signal
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest

from proofs import Result, checking
from proofs.readers.manuscript.inference import trees
from proofs.readers.manuscript.inference.searching import Search

PAPER = r"""% lemmata: x: real; f = x^2; g = x^3
% lemmata: claim all
\[ f = x \cdot x \]
\[ g = x \cdot x^2 \]
\[ (x + 1)^2 = x^2 - 2x + 1 \]
"""


@pytest.fixture
def decided(monkeypatch, tmp_path):
    """What the workers were asked since the last call."""
    if sys.platform != "linux":
        pytest.skip("the workers must be forked")
    log, decide = tmp_path / "log", checking.decide

    def logged(audit, claim, **options):
        with log.open("a") as file:
            print(claim.says[1], end="", file=file)
        return decide(audit, claim, **options)

    def taken():
        text = log.read_text() if log.exists() else ""
        log.write_text("")
        return "".join(sorted(text))

    monkeypatch.setattr(checking, "decide", logged)
    Path(tmp_path, "p.tex").write_text(PAPER)
    return taken


def verdicts(run):
    return [claim["verdict"] for claim in json.loads(run.stdout)["audits"][0]["claims"]]


def test_a_second_run_decides_nothing_and_prints_the_same(lemmata, decided):
    first = lemmata("check", "p.tex", "--json")
    assert decided() == "(fg"
    second = lemmata("check", "p.tex", "--json")
    assert (decided(), second.stdout, second.exit_code) == ("", first.stdout, 1)


def test_an_edit_costs_only_what_rests_on_it(lemmata, decided):
    lemmata("check", "p.tex")
    decided()
    Path("p.tex").write_text("A new line.\n" + PAPER)
    assert "p.tex:6: refuted" in lemmata("check", "p.tex").stdout
    assert decided() == ""
    Path("p.tex").write_text(PAPER.replace("g = x^3", "g = x^4"))
    assert verdicts(lemmata("check", "p.tex", "--json")) == ["proved", "refuted", "refuted"]
    assert "f" not in decided()


@pytest.mark.parametrize("option", ["--no-cache", "--seed=1", "--timeout=9"])
def test_other_options_decide_anew(lemmata, decided, option):
    lemmata("check", "p.tex")
    decided()
    lemmata("check", "p.tex", option)
    assert decided() == "(fg"


def test_a_damaged_or_unwritable_cache_changes_no_verdict(lemmata, decided, monkeypatch):
    expected = verdicts(lemmata("check", "p.tex", "--json"))
    files = [path for path in Path(os.environ["LEMMATA_CACHE"]).rglob("*") if path.is_file()]
    assert len(files) == 3
    for damage in (
        lambda data: data.replace(b"refuted", b"proved"),
        lambda data: data[:70] + b"\xff",
    ):
        for path in files:
            path.write_bytes(damage(path.read_bytes()))
        assert verdicts(lemmata("check", "p.tex", "--json")) == expected
    monkeypatch.setenv("LEMMATA_CACHE", "p.tex/cache")
    assert verdicts(lemmata("check", "p.tex", "--json")) == expected


def test_a_mishap_is_not_kept(lemmata, decided, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(checking, "decide", lambda *_, **__: Result("undecided", "time-out"))
        assert lemmata("check", "p.tex").exit_code == 3
    assert lemmata("check", "p.tex").exit_code == 1


def test_what_holds_is_only_counted_unless_asked_for(lemmata):
    Path("p.tex").write_text(PAPER)
    assert "p.tex:3" not in lemmata("check", "p.tex").stdout
    assert "p.tex:3  proved" in lemmata("check", "p.tex", "--verbose").stdout


def test_sarif_and_annotations_point_at_the_line(lemmata, monkeypatch):
    Path("my dir").mkdir()
    Path("my dir/p,1.tex").write_text(PAPER)
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    monkeypatch.delenv("GITHUB_WORKSPACE", raising=False)
    for _ in range(2):
        run = lemmata("check", "my dir", "--report", "r.sarif")
    [result] = json.loads(Path("r.sarif").read_text())["runs"][0]["results"]
    assert (result["ruleId"], result["level"], run.exit_code) == ("refuted", "error", 1)
    assert result["locations"][0]["physicalLocation"] == {
        "artifactLocation": {"uri": "my%20dir/p%2C1.tex"},
        "region": {"startLine": 5},
    }
    assert "x^2 + 2x + 1" in result["message"]["text"]
    [line] = [line for line in run.stdout.splitlines() if line.startswith("::")]
    assert line.startswith("::error file=my dir/p%2C1.tex,line=5,title=")


def test_a_title_is_no_command_to_the_runner(lemmata):
    Path("a.toml").write_text('title = "::stop-commands::x"\n[[claim]]\nid = "c"\nsays = "1 = 2"')
    assert not lemmata("check", "a.toml").stdout.startswith("::")


@pytest.mark.skipif(sys.platform == "win32", reason="sends Ctrl-C as a signal")
def test_watch_follows_an_input_file_and_outlives_an_error(tmp_path):
    (tmp_path / "main.tex").write_text(r"\input{part}")
    part = tmp_path / "part.tex"
    part.write_text("% lemmata: claim\n\\[ 1 = 2 \\]")
    command = [sys.executable, "-m", "proofs.command", "check", "main.tex", "--watch"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    # A job in the background inherits the order to ignore Ctrl-C.
    heeding = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(command, cwd=tmp_path, preexec_fn=heeding, **pipes) as process:

        def one_run():
            lines = []
            while (line := process.stdout.readline()) and not line.startswith("Watching"):
                lines.append(line)
            return "".join(lines)

        try:
            assert "1 refuted" in one_run()
            part.write_text("% lemmata: claim\n\\[ 1 = (2 \\]")
            assert "never closed" in one_run()
            part.write_text("% lemmata: claim\n\\[ 2 = 1 + 1 \\]")
            assert "1 proved" in one_run()
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 130
        finally:
            process.kill()


UNMARKED = "Let\n\\[ y = x + 1 . \\]\nThen\n\\[ y^2 = x^2 + 2x + 1 . \\]\n\\[ \\odd{y} = 1 \\]\n"


def test_what_blocks_a_display_is_told_with_its_remedy(lemmata):
    Path("p.tex").write_text(UNMARKED)
    printed = " ".join(lemmata("check", "p.tex").stdout.split())
    assert re.search(r"blocks 1 .*\\odd.*p\.tex:5.*--preamble", printed)


def test_an_annotated_copy_gives_the_same_verdicts_and_costs_nobody_their_work(lemmata):
    Path("p.tex").write_text(UNMARKED)
    for _ in range(2):
        run = lemmata("check", "p.tex", "--annotate", "out.tex", "--json")
        assert verdicts(run) == verdicts(lemmata("check", "out.tex", "--json")) == ["proved"]
    edited = "% Mine.\n" + Path("out.tex").read_text()
    Path("out.tex").write_text(edited)
    assert "% lemmata:" in edited
    for name in ("out.tex", "p.tex", "out.md"):
        assert lemmata("check", "p.tex", "--annotate", name).exit_code == 2
    assert (Path("p.tex").read_text(), Path("out.tex").read_text()) == (UNMARKED, edited)


DERIVATION = r"""Let
\[ y = x + 1 . \]
Then
\[ y^2 = (x + 1)^2 = x^2 + 2x + 1 . \]
Hence
\[ y^2 - 1 = x (x + 2) . \]
\section{Apart}
Expanding,
\[ (a + b)^2 = a^2 + 2ab + b^2 . \]
"""


@pytest.mark.parametrize(
    ("old", "new", "searched"),
    [
        ("Let", "% A new line.\nLet", set()),
        ("2ab", "3ab", {"a"}),
        ("y = x + 1", "y = x + 2", {"x"}),
        ("Let", "Let $x$ be a complex number, and let", {"x"}),
    ],
)
def test_an_unmarked_paper_is_searched_again_only_where_it_changed(
    lemmata, monkeypatch, old, new, searched
):
    def printed(*options):
        return re.sub(r'"seconds": .*', "", lemmata("check", "p.tex", "--json", *options).stdout)

    def logged(search):
        names.update(trees.names_in(search.goal))
        return run(search)

    Path("p.tex").write_text(DERIVATION)
    printed()
    Path("p.tex").write_text(DERIVATION.replace(old, new))
    names, run = set(), Search.run
    monkeypatch.setattr(Search, "run", logged)
    second = printed()
    assert names & {"a", "x"} == searched
    assert second == printed("--no-cache")
