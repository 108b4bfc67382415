"""A report replaces an earlier report, and nothing else."""

import io
import os
from pathlib import Path

import matplotlib.figure
import pytest
from typer.testing import CliRunner

from proofs import Audit, Claim, Figure, run_audit, write_report
from proofs.command.arguments import app
from symbolic import InputError

FORMATS = ["r.html", "r.htm", "r.tex", "r.md", "r.MD"]
PROGRAM = """\
from pathlib import Path
from proofs import Audit, Claim, Figure
claim = Claim("1", lambda: Path("started").touch() or "1 < 2")
audit = Audit("a", "A", [claim], figures=[Figure("f", "A figure", lambda figure: None)])
"""


@pytest.fixture(scope="module")
def run():
    figure = Figure("f", "A figure", lambda canvas: canvas.set_size_inches(1, 1))
    notes = {"source": "# A source", "note": "## A note\n\nof two paragraphs"}
    return run_audit(Audit("a", "A\ntitle", [Claim("1", "1 < 2")], figures=[figure], **notes))


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def files():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


def assert_refused(run, name, message):
    """By the function and by the command, with no file touched and no claim started."""
    Path("audit.py").write_text(PROGRAM)
    before = files()
    with pytest.raises(InputError, match=message):
        write_report(run, name)
    done = CliRunner().invoke(app, ["check", "audit.py", "--report", "ok.html", "--report", name])
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr
    assert files() == before


@pytest.mark.parametrize("name", FORMATS)
def test_an_earlier_report_or_an_empty_file_is_replaced(run, name):
    Path(name).touch()
    for runs, claims in ((run, "1 claim:"), ([run, run], "2 claims:"), (run, "1 claim:")):
        assert claims in write_report(runs, name).read_text("utf-8")


@pytest.mark.parametrize("name", FORMATS)
def test_a_file_that_only_quotes_a_report_is_kept(run, name):
    report = write_report(run, name).read_text("utf-8")
    Path(name).write_text(f"# My notes\n\n## On the Lemmata report\n\n{report}", "utf-8")
    assert_refused(run, name, "not an earlier report")


def test_markdown_with_a_reader_s_notes_after_the_report_is_kept(run):
    with write_report(run, "r.md").open("a") as file:
        file.write("\nAsk the authors.\n")
    assert_refused(run, "r.md", "not an earlier report")


def test_a_detour_through_a_missing_folder_does_not_hide_a_file(run):
    Path("notes.md").write_text("mine")
    assert_refused(run, "new/../notes.md", "not an earlier report")


@pytest.mark.parametrize("target", ["paper.tex", "earlier.md", "absent.md", "r.md"])
def test_a_symbolic_link_is_refused_wherever_it_points(run, target):
    Path("paper.tex").write_text("mine")
    write_report(run, "earlier.md")
    Path("r.md").symlink_to(target)
    assert_refused(run, "r.md", "this is a link")


def test_a_hard_link_s_other_name_keeps_its_content(run):
    Path("paper.tex").write_text("mine")
    os.link("paper.tex", "r.html")
    assert_refused(run, "r.html", "not an earlier report")
    earlier = write_report(run, "r.md").read_bytes()
    os.link("r.md", "archive.md")
    assert write_report([run, run], "r.md").read_bytes() != earlier
    assert Path("archive.md").read_bytes() == earlier


def test_a_folder_on_the_way_may_be_a_link(run):
    Path("real").mkdir()
    Path("out").symlink_to("real")
    write_report(run, "out/r.md")
    assert Path("real/r-figures/1.png").is_file()


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_named_pipe_is_neither_read_nor_replaced(run):
    os.mkfifo("r.md")
    assert_refused(run, "r.md", "not an earlier report")


@pytest.mark.parametrize("name", ["r.md", "r.tex"])
def test_a_picture_of_the_user_s_is_kept(run, name):
    matplotlib.figure.Figure((1, 1)).savefig(png := io.BytesIO(), dpi=170)
    write_report(run, name)
    Path("r-figures/1.png").write_bytes(png.getvalue())
    assert_refused(run, name, "not a figure of an earlier report")


@pytest.mark.parametrize(("link", "target"), [("r-figures", "."), ("r-figures/1.png", "../x.png")])
def test_a_figure_is_not_written_through_a_link(run, link, target):
    Path(link).parent.mkdir(exist_ok=True)
    Path(link).symlink_to(target)
    assert_refused(run, "r.md", "this is a link")


def test_a_file_that_appears_during_the_run_is_kept_and_the_other_reports_are_written():
    Path("audit.py").write_text(
        PROGRAM.replace('"started").touch()', '"r.md").write_text("x") * 0')
    )
    done = CliRunner().invoke(app, ["check", "audit.py", "--report", "r.md", "--report", "r.html"])
    assert (done.exit_code, Path("r.md").read_text()) == (2, "x")
    assert "1 proved" in Path("r.html").read_text("utf-8")


def test_a_report_that_is_being_checked_is_kept(run):
    earlier = write_report(run, "r.tex").read_bytes()
    done = CliRunner().invoke(app, ["check", "r.tex", "--report", "./r.tex"])
    assert (done.exit_code, Path("r.tex").read_bytes()) == (2, earlier)
    assert "is being read" in done.stderr
