"""Macros and input files: what is followed, and where it stops."""

# ruff: noqa: SIM905
import os

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from proofs.readers.manuscript import read_manuscript
from symbolic.errors import InputError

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


def test_a_skipped_input_is_listed(read):
    (item,) = read("% lemmata: skip\n\\input{glyphtounicode}").omitted
    assert (item.item, item.kind) == (r"\input{glyphtounicode}", "skipped")


@pytest.mark.parametrize("name", ["../other", "{outside}", "link", "parts/../../other.tex"])
def test_input_stays_inside_the_folder(read, tmp_path, name):
    outside = tmp_path / "other.tex"
    outside.write_text(r"\[ a = b \]")
    (tmp_path / "paper" / "link.tex").symlink_to(outside)
    with pytest.raises(InputError, match="outside the manuscript's folder"):
        read(f"\\input{{{name.format(outside=outside)}}}")


def test_nothing_is_run(read, tmp_path):
    with pytest.raises(InputError, match="would run a program"):
        read(r'\immediate\write18{touch made} \input{|"touch made"}')
    with pytest.raises(InputError, match=r"paper\.tex:1"):
        read("% lemmata: assume open('made', 'w')")
    assert not (tmp_path / "paper" / "made").exists()


DOUBLING = "".join(rf"\def\{'m' * (k + 1)}{{\{'m' * k}\{'m' * k}}}" for k in range(1, 40))


@pytest.mark.parametrize(
    ("text", "files", "message"),
    [
        (r"\input{paper}", {}, "is a loop"),
        (r"\input{a}", {"a.tex": r"\input{b}", "b.tex": r"\input{a}"}, r"b.tex:1: .*is a loop"),
        (r"\input{a}" * 40, {"a.tex": r"\input{b}" * 40, "b.tex": ""}, "limit of 1000 files"),
        (r"\input{missing}", {}, "no such file"),
        (r"\def\a{\a} \[ \a \]", {}, r"\\a calls itself"),
        (r"\def\a{x\b} \def\b{\a y} \[ \a \]", {}, "calls itself"),
        (r"\def\a#1{#1#1} \[ \a\a \]", {}, "calls itself"),
        (r"\def\a{\a\[} \a", {}, "calls itself"),
        (rf"\def\m{{x}}{DOUBLING} \[ \{'m' * 40} \]", {}, "grows past the limit"),
    ],
    ids=range(9),
)
def test_loops_and_growth_are_refused(read, text, files, message):
    with pytest.raises(InputError, match=message):
        read(text, files)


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
        assert all(claim.says.count("$") == 2 for claim in audit.claims)
