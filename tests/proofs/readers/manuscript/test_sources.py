"""Macros and input files: what is followed, and where it stops."""

# ruff: noqa: SIM905
import os

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from proofs.readers.latex import translate
from proofs.readers.manuscript import read_manuscript
from symbolic.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::proofs.readers.manuscript.reading.UnreadSource")

CLAIM = "% lemmata: a, b, x, alpha: real\n% lemmata: claim\n"


@pytest.mark.parametrize(
    ("preamble", "formula", "expanded"),
    [
        (r"\newcommand{\sq}[1]{(#1)^2}", r"\sq{a+\sq b}", "(a+(b)^2)^2"),
        (r"\newcommand*\p[2][2]{#2^{#1}}", r"\p{a} + \p[3]{b}", "a^{2} + b^{3}"),
        (r"\def\f#1#2{\frac{#1}{#2}}", r"\f12", r"\frac{1}{2}"),
        (r"\newcommand{\g}{\alpha}\newcommand{\h}[1]{#1x}", r"\h\g", r"\alpha x"),
        (r"\newcommand{\k}{a}\renewcommand{\k}{b}\providecommand{\k}{x}", r"\k", "b"),
        (r"\DeclareMathOperator{\sg}{sgn}", r"\sg(x)", r"\operatorname{sgn}(x)"),
        (r"\DeclarePairedDelimiter\abs{|}{|}", r"\abs*{x}", r"\left| x \right|"),
        (r"\let\old\sqrt \renewcommand{\sqrt}[1]{\old{2#1}}", r"\sqrt{x}", r"\sqrt{2x}"),
        (r"\newenvironment{m}{\left(}{\right)}", r"\begin{m}x\end{m}", r"\left(x\right)"),
        (
            "",
            r"\begin{cases} x & \text{if $x > 0$} \end{cases}",
            r"\begin{cases} x & \text{if } x > 0 \text{} \end{cases}",
        ),
    ],
)
def test_macros_are_expanded(read, preamble, formula, expanded):
    (claim,) = read(f"{preamble}\n{CLAIM}\\[ {formula} = 0 \\]").claims
    assert claim.says == f"${expanded} = 0$"


def test_a_macro_may_open_an_equation(read):
    preamble = "\\def\\be{\\begin{equation}}\\def\\ee{\\end{equation}}\n"
    assert read(preamble + CLAIM + r"\be a = b \ee").claims[0].says == "$a = b$"


def test_a_command_hidden_by_a_macro_that_is_not_simple_is_refused(read):
    with pytest.raises(InputError, match="not simple"):
        read("\\def\\sin(#1){#1}\n" + CLAIM + r"\[ \sin(x) = x \]")


def test_input_files_and_local_packages_are_followed(read):
    files = {
        "mine.sty": r"\newcommand{\two}{2}",
        "parts/one.tex": "\n".join([r"\input parts/two", r"\endinput", r"\[ a \]"]),
        "parts/two.tex": CLAIM + r"\[ \two a = a + a \]",
    }
    audit = read(r"\usepackage{amsmath,mine} \include{parts/one}", files)
    (claim,) = audit.claims
    assert (claim.says, claim.location) == ("$2 a = a + a$", os.path.join("parts", "two.tex:3"))
    assert not audit.omitted


def test_the_mark_of_a_missing_file_does_not_pass_to_the_next_display(read):
    audit = read(CLAIM + "\\input{lost}\n\\[ a = b \\]\n% lemmata: claim\n\\[ a = a \\]")
    assert [claim.says for claim in audit.claims] == ["$a = a$"]
    assert [item.kind for item in audit.omitted] == ["unread", "unmarked"]


def test_a_skipped_input_is_listed(read):
    (item,) = read("% lemmata: skip\n\\input{glyphtounicode}").omitted
    assert (item.item, item.kind) == (r"\input{glyphtounicode}", "skipped")


@pytest.mark.parametrize("name", ["../other", "{outside}", "link", "parts/../../other.tex"])
def test_input_stays_inside_the_folder(read, tmp_path, name):
    outside = tmp_path / "other.tex"
    outside.write_text(r"\[ a = b \]")
    (tmp_path / "paper" / "link.tex").symlink_to(outside)
    (item,) = read(f"\\input{{{name.format(outside=outside)}}}").omitted
    assert item.kind == "unread" and "outside the manuscript's folder" in item.reason


def test_nothing_is_run(read, tmp_path):
    (item,) = read(r'\immediate\write18{touch made} \input{|"touch made"}').omitted
    assert "would run a program" in item.reason
    with pytest.raises(InputError, match=r"paper\.tex:1"):
        read("% lemmata: assume open('made', 'w')")
    assert not (tmp_path / "paper" / "made").exists()


DOUBLING = "".join(rf"\def\{'m' * (k + 1)}{{\{'m' * k}\{'m' * k}}}" for k in range(1, 40))


@pytest.mark.parametrize("marks", ["", "% lemmata: x: real; claim all\n"])
@pytest.mark.parametrize(
    ("text", "files", "cause"),
    [
        (r"\input{paper}", {}, "is a loop"),
        (r"\input{a}", {"a.tex": r"\input{b}", "b.tex": r"\input{a}"}, "a.tex is already being"),
        (r"\input{missing}", {}, r"\input{missing}: no such file"),
        (r"\include{missing}", {}, r"\include{missing}: no such file"),
        (r"\def\a{\a} \[ \a \]", {}, r"\a calls itself"),
        (r"\def\a{x\b} \def\b{\a y} \[ \a \]", {}, "calls itself"),
        (r"\def\a#1{#1#1} \[ \a\a \]", {}, "calls itself"),
        (r"\def\a{\a\[} \a", {}, "calls itself"),
        (rf"\def\m{{x}}{DOUBLING} \[ \{'m' * 40} \]", {}, "grows past the limit"),
        (r"\newcommand{\a}{\frac{1}{2}", {}, r"the definition of \a is not read"),
        (r"\newcommand{\a}[2]{#1} \begin{equation} \a{x} \end{equation}", {}, "is missing"),
        (r"\[ x = \mystery \]", {}, r"\mystery is not known"),
        (r"\[ x = \frac{1}{2 \]", {}, "is closed by|never closed"),
        (r"\[ x = \text{one \]", {}, "never closed"),
        (r"\[ x = 1", {}, r"never closed by \]"),
        (r"\begin{equation} x = 1 \end{align}", {}, r"never closed by \end{equation}"),
        (r"$$ x = 1 and then $x$", {}, "never closed by $$"),
        ("$$ x = 1\n\nText.", {}, "never closed by $$"),
        (r"\iffalse", {}, r"has no \fi"),
    ],
    ids=range(19),
)
def test_a_fault_costs_only_what_it_touches(read, marks, text, files, cause):
    audit = read(
        f"{marks}\\[ x + x = 2x \\]\n{text}\n$$ x + 2x = 3x $$\n\\[ x - x = 0 x \\]", files
    )
    assert [claim.location.rpartition(":")[0] for claim in audit.claims] == ["paper.tex"] * 3
    assert any(part in audit.omitted[0].reason for part in cause.split("|"))
    assert len(audit.omitted) == 1


def test_a_missing_file_is_named_in_a_warning(read):
    with pytest.warns(UserWarning, match=r"paper.tex:1: \\input\{table\}"):
        read(r"\input{table}")


def test_a_fault_in_a_display_that_is_marked_by_itself_is_an_error(read):
    with pytest.raises(InputError, match=r"paper.tex:4: the macro \\a calls itself"):
        read("\\def\\a{\\a}\n" + CLAIM + r"\[ \a = 1 \]")


def test_too_many_files_are_refused(read):
    with pytest.raises(InputError, match="limit of 1000 files"):
        read(r"\input{a}" * 40, {"a.tex": r"\input{b}" * 40, "b.tex": ""})


def test_a_preamble_lends_its_macros_as_they_are_where_it_reads_the_chapter(read):
    book = r"\input{macros} \[ 1 = 2 \] \include{parts/one} \renewcommand{\two}{3}"
    files = {
        "macros.tex": r"\newcommand{\two}{2}",
        "parts/one.tex": r"\[ x + x = \two x \] \input{parts/two}",
        "parts/two.tex": r"\[ \two + 1 = 3 \]",
    }
    read(book, files)
    audit = read_manuscript("parts/one.tex", preamble=["paper.tex"])
    assert [(claim.location, claim.says) for claim in audit.claims] == [
        ("one.tex:1", "x + x = 2*x"),
        ("two.tex:1", "2 + 1 = 3"),
    ]
    assert not audit.omitted
    with pytest.raises(InputError, match=r"lost\.tex: no such file"):
        read_manuscript("parts/one.tex", preamble=["lost.tex"])


def test_the_brackets_of_the_physics_package_are_known(read):
    formula = r"\mqty[a & (b)] \mqty(1 \\ \qty(x + 1)) = \abs{x}"
    (claim,) = read(f"\\usepackage{{physics}}\n{CLAIM}\\[ {formula} \\]").claims
    assert translate(claim.says.strip("$"), {}, implicit=True) == "[[a, b]]*[[1], [x + 1]] = abs(x)"


def test_a_stray_byte_costs_only_the_display_that_holds_it(tmp_path):
    path = tmp_path / "paper.tex"
    path.write_bytes("% é \x01\n".encode() + b"\\[ 1 + 1 = 2 \\] % caf\xe9\n\\[ 1 \xb1 1 = 2 \\]")
    with pytest.warns(UserWarning, match="not valid UTF-8"):
        audit = read_manuscript(path)
    assert [claim.says for claim in audit.claims] == ["1 + 1 = 2"]
    assert "U+FFFD" in audit.omitted[0].reason


def test_a_windows_file_in_utf16_reads_the_same(tmp_path):
    path = tmp_path / "paper.tex"
    path.write_bytes((CLAIM + "\\[ α² ≥ 0 \\]").replace("\n", "\r\n").encode("utf-16"))
    (claim,) = read_manuscript(path).claims
    assert (claim.says, claim.location) == ("$α² ≥ 0$", f"{path}:3")


FRAGMENTS = [
    *(
        f"% lemmata: {words}\n"
        for words in ("claim", "definition", "skip", "claim all", "x, y: real", "x(t): real",
                      "let y = 2*x", "assume $x > 0$", "claim inline", "claim rounded", "")
    ),
    *r"\[ \] $ $$ \begin{align} \end{align} \\ & = < , . x y f(x) 1 2.5 + - { } ( ) [ ]".split(),
    *r"\def\a{x} \def \a \newcommand #1 \let \input \iffalse \fi \label{l} \text{for} \dot".split(),
    r"\[ x = x \]",
    r"\[ y = 2x \]",
    "\n\n",
]  # fmt: skip


@settings(max_examples=settings.default.max_examples * 20)
@given(st.lists(st.sampled_from(FRAGMENTS) | st.characters(codec="utf-8"), max_size=15))
def test_any_text_gives_an_audit_or_an_input_error(tmp_path_factory, fragments):
    path = tmp_path_factory.getbasetemp() / "fuzzed.tex"
    path.write_text(" ".join(fragments), encoding="utf-8")
    try:
        audit = read_manuscript(path)
    except InputError as error:
        assert str(error).startswith(str(path))
    else:
        assert all(claim.guess or claim.says.count("$") == 2 for claim in audit.claims)
