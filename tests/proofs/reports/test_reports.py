import dataclasses
import html
import os
import re
import shutil
import subprocess
from html.parser import HTMLParser

import pytest
from markdown_it import MarkdownIt

from proofs import Audit, Claim, Figure, Omitted
from proofs.reports.formulas import is_typesettable
from proofs.reports.mathml import mathml
from proofs.reports.writing import write_report
from proofs.running.audits import run_audit
from symbolic import InputError
from symbolic.display import latex_of

AWKWARD = (
    r"""<script>alert(1)</script> \input{secret} 100% a_b #1 $x$ {{7*7}} ^^5c ~ & | "q" """
    r"*b* `c` [d](http://e.example) -- ![f](g) &amp; ]"
)
REPEATED = "(exp(x) + x^4 + x^2 + sin(x)^2 + cos(3*x)^2 + 7)"
FOREIGN = "Świerniak, Łukasz: α ≤ x² 漢"


def draw_line(figure):
    figure.subplots().plot([0, 1], [1, 0])


AUDIT = Audit(
    "sample",
    f"Title {AWKWARD}",
    [
        Claim("fine", "x/x = 1", note=AWKWARD),
        Claim("slip", "sqrt(x^2) = x", expect="refuted", finding="misprint", note="A lost bar."),
        Claim("mended", "sqrt(x^2) = abs(x)", corrects="slip", note=FOREIGN),
        Claim(AWKWARD, "x^2 > 0", finding="wrong result", note="It vanishes."),
        Claim("long", "(x + 1)^30 - (x + 1)^30 = " + " + ".join(["x^2 - x*x"] * 20)),
    ],
    symbols={"x": "real"},
    let={"half(z)": r"$\frac{z}{2}$"},
    source=f"1. {AWKWARD}",
    omitted=[Omitted(AWKWARD, "not checkable", AWKWARD)],
    closed_forms={
        AWKWARD: "inv([[1, x], [0, 1]])",
        "broken": "det([1, 2])",
        "long": f"[{REPEATED}, 1/{REPEATED}]",
    },
    figures=[Figure("line", AWKWARD, draw_line), Figure("faulty", "Never drawn", lambda _: 1 / 0)],
)


@pytest.fixture(scope="module")
def run():
    import matplotlib.figure  # noqa: F401  (imported once here, and not in each worker)

    return run_audit(AUDIT, jobs=1)


@pytest.fixture
def bare_run(run):
    return dataclasses.replace(run, audit=dataclasses.replace(AUDIT, figures=(), closed_forms={}))


class Page(HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.tags, self.attributes, self.text = [], [], ""
        self.feed(markup)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.text += data

    def values(self, name):
        return [value for key, value in self.attributes if key == name]


@pytest.fixture(scope="module")
def page(run, tmp_path_factory):
    return Page(write_report(run, tmp_path_factory.mktemp("html") / "r.html").read_text("utf-8"))


def test_the_page_is_self_contained(page):
    assert "math" in page.tags
    assert not {"script", "link", "iframe"} & set(page.tags)
    assert [source[:22] for source in page.values("src")] == ["data:image/png;base64,"]
    assert set(page.values("href")) <= {f"#{anchor}" for anchor in page.values("id")}


def test_the_page_opens_with_the_gravest_fault_and_has_every_part_in_order(page):
    parts = ["2 claims are false: 1 wrong result, 1 misprint", "It vanishes.", "A lost bar."]
    parts += ["Corrected in mended (proved)", "x≠0", "Witness", "Correction", "Closed forms"]
    parts += ["Figures", "figure 'faulty' is missing: ZeroDivisionError", "sympy 1.", "Seed0"]
    assert re.search(".*?".join(map(re.escape, parts)), page.text, re.DOTALL)
    assert "closed form 'broken' is missing" in page.text


def test_a_closed_form_s_named_parts_are_typeset_on_lines_of_their_own(page):
    forms = page.text[page.text.index("\nlong\n", page.text.index("\nClosed forms\n")) :]
    value, parts = forms.split("\n")[2:4]
    assert parts.startswith("where")
    assert not {"&", "\\"} & set(value + parts)


def test_a_definition_in_latex_is_shown_as_it_was_read(page):
    assert "half(z)=z2" in page.text


def test_text_stays_text_in_html(page):
    assert page.text.count(AWKWARD) >= 8
    assert FOREIGN in page.text


def test_text_stays_text_in_markdown(run, tmp_path):
    markdown = write_report(run, tmp_path / "my report.md").read_text("utf-8")
    rendered = Page(MarkdownIt().enable(["table", "strikethrough"]).render(markdown))
    assert not {"script", "a", "em", "ol"} & set(rendered.tags)
    assert rendered.text.count(AWKWARD) >= 8
    [picture] = rendered.values("src")
    assert (tmp_path / picture).read_bytes().startswith(b"\x89PNG")


@pytest.mark.skipif(not all(map(shutil.which, ["pdflatex", "pdftotext"])), reason="needs pdflatex")
def test_the_latex_compiles_within_its_margins_and_text_stays_text(run, tmp_path):
    write_report([run, run], tmp_path / "my report.tex")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "my report.tex"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert log.returncode == 0, log.stdout[-2000:]
    assert "Overfull" not in log.stdout
    text = subprocess.check_output(["pdftotext", tmp_path / "my report.pdf", "-"]).decode()
    assert "".join(AWKWARD.split()) in "".join(text.split())
    assert "[U+6F22]" in text


def test_text_inside_mathematics_stays_text():
    page = Page(mathml(latex_of(AWKWARD.replace("`", "")), display=False))
    assert page.text.replace("\u00a0", " ") == AWKWARD.replace("`", "")
    assert "script" not in page.tags
    assert "<" in html.unescape(re.sub("<[^>]*>", "", mathml("a < b", display=True)))


@pytest.mark.parametrize(
    "latex", [r"\input{a}", r"\frac{a}{b", r"\left( a", "a % b", "^^5cinput", r"\end{document}", ""]
)
def test_only_known_mathematics_is_typeset(latex):
    assert not is_typesettable(latex)


def test_a_failed_write_leaves_the_old_report_and_no_draft(bare_run, tmp_path, monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    old = write_report(bare_run, tmp_path / "r.html").read_bytes()
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(InputError, match="No space left"):
        write_report([bare_run, bare_run], tmp_path / "r.html")
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"r.html": old}


def test_a_report_replaces_an_earlier_one_but_never_a_manuscript(bare_run, tmp_path):
    path = write_report(bare_run, tmp_path / "new" / "r.tex")
    assert write_report(bare_run, path) == path
    path.write_text(r"\documentclass{article}")
    with pytest.raises(InputError, match="may be a manuscript"):
        write_report(bare_run, path)
    assert path.read_text() == r"\documentclass{article}"
