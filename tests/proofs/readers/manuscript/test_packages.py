"""The commands of common packages, and the layouts of real displays."""

import pytest

import proofs
from proofs.readers.manuscript.chains import chains_of
from proofs.readers.manuscript.displays import Display

PHYSICS = r"\usepackage{physics}"
XPARSE = r"\NewDocumentCommand{\p}{s O{2} m}{\IfBooleanTF{#1}{-}{}#3^{#2}}"
GLOSSARY = r"\newglossaryentry{gain}{name={$x$}, description={the gain, $k$}}"


@pytest.mark.parametrize(
    ("preamble", "template", "right", "wrong"),
    [
        (PHYSICS, r"\dv[2]{x}(x^3) = @x", "6", "3"),
        (PHYSICS, r"\pdv{(x^2 y^2)}{x}{y} = @xy", "4", "2"),
        (PHYSICS, r"\eval{x^2}_{x=1}^{3} = @", "8", "9"),
        (PHYSICS, r"\det\mqty[\dmat{x, \sin[2](y)}] = x @", r"\sin^2 y", r"y \sin(2)"),
        (PHYSICS, r"\int_0^1 x \dd{x} = \frac{1}{@}", "2", "3"),
        ("", r"\SI{2.5}{\kilo\metre} = \num{@}", "2.5e3", "2.5"),
        (r"\usepackage{siunitx}", r"\qty{3}{cm/ms} = \qty{@}{\metre\per\second}", "30", "3"),
        (XPARSE, r"\p{x} \cdot \p[3]{x} = @ \p*[5]{x}", "-", ""),
        (r"\DeclarePairedDelimiterX{\ip}[2]{(}{)}{#1 #2}", r"\ip*{x}{y}^2 = x^@ y^2", "2", "1"),
        (GLOSSARY, r"\gls{gain} + x = @x", "2", "3"),
        ("", r"x \uncover<2->{+ x} \pause = \alert<3>{@x}", "2", "1"),
        ("", r"\Aboxed{\cancel{y} + x - \cancel{y} &= @x}", "", "2"),
        ("", r"2{\Large(} x + y {\Large)} \mathrel{:}= 2x + @y", "2", ""),
    ],
)
def test_a_command_means_what_it_prints(read, preamble, template, right, wrong):
    displays = (
        f"% lemmata: claim\n\\begin{{align}}{template.replace('@', filling)}\\end{{align}}\n"
        for filling in (right, wrong)
    )
    audit = read(f"{preamble}\n% lemmata: x, y: real\n{''.join(displays)}")
    results = proofs.run_audit(audit).results.values()
    assert [result.verdict for result in results] == ["proved", "refuted"]


def test_alternatives_on_slides_are_not_run_together(read):
    audit = read(r"\[ 6 = \only<1>{2}\only<2>{x} \]")
    assert not audit.claims
    assert "another slide" in audit.omitted[0].reason


@pytest.mark.parametrize(
    "latex",
    [
        r"\begin{aligned} (a + b)^2 &= (a + b) \\ &\quad \times (b + a) \end{aligned}",
        r"\begin{empheq}[box=\fbox]{align} (a + b)^2 &= (b + a)^2 \end{empheq}",
        r"\boldsymbol{(A + B) x(t) = A x(t) + B x(t)}",
        r"2 \sin(30^\circ) + 3 = \underline{\underline{4}}",
        r"\mathbf{A} [\mathbf{B} \quad \mathbf{AB}] = [\mathbf{AB} \quad \mathbf{A}^2\mathbf{B}]",
        r"\int_0^2 3x^2 \, dx = \left[ x^3 \right]_0^2 = 8",
        r"\resizebox{\hsize}{!}{$ 2 sin(a) cos(a) = \sin(2a) $} \stepcounter{equation}",
    ],
)
def test_an_authors_liberties_are_read(read, latex):
    display = latex if "empheq" in latex else rf"\[ {latex} \]"
    results = proofs.run_audit(read(f"Hence {display}")).results.values()
    assert {result.verdict for result in results} == {"proved"}


def _statements(latex):
    display = Display.of_comment(latex, ":1")
    chains = chains_of(display, habits=True)
    written = [display.written(each.tokens) for row in chains.equations for each in row]
    return ["".join(text.replace(r"\;", "").split()) for text in written], [
        *chains.remarks.values()
    ]


@pytest.mark.parametrize(
    ("latex", "statements", "remarks"),
    [
        (
            r"\text{Predict} \\ a &= b \\ \text{Gain:} & \quad c = d",
            ["a=b", "c=d"],
            ["Predict", "Gain:"],
        ),
        (r"\Sigma: \begin{cases} a = b \\ c = d \end{cases}", ["a=b", "c=d"], [r"\Sigma:"]),
        (r"a &= b, \quad x > 0 \\ &= c", ["a=b=c", "x>0"], []),
        (r"f &= a \\ &g = -1", ["f=a", "g=-1"], []),
        (r"x = w, \quad w \sim N(0, 1)", ["x=w"], [r"w \sim N(0, 1)"]),
        (r"\left\{\begin{aligned} &a = b \\ &c = d \end{aligned}\right.", ["a=b", "c=d"], []),
        (r"a = 2 \; b = 3", ["a=2", "b=3"], []),
        (r"a \ge b \\ -a \le c", [r"a\geb", r"-a\lec"], []),
        (
            r"a &= b \\ &\vdots \\ c &= d \text{ is stable}",
            ["a=b", "c=d"],
            [r"\vdots", "is stable"],
        ),
        (r"\begin{empheq}[box=\fbox]{align} a &= b \end{empheq}", ["a=b"], []),
    ],
)
def test_an_unmarked_display_is_cut_as_a_reader_would(latex, statements, remarks):
    assert _statements(latex) == (statements, remarks)
