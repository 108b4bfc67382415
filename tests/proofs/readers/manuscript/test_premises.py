"""Steps of an unmarked manuscript that rest on its givens."""

from pathlib import Path

import pytest
import sympy

from proofs.checking import decide
from proofs.readers.manuscript import annotated, obstacles, read_manuscript
from proofs.readers.manuscript.inference.quantities import Quantities
from proofs.readers.manuscript.inference.rates import rate
from proofs.readers.syntax.parsing import parse
from proofs.readers.syntax.printing import text_of
from symbolic.errors import InputError

EXAMPLE = Path(__file__).parents[4] / "examples/unmarked/paper.tex"


@pytest.fixture
def results(read):
    def decided(text):
        audit = read(text)
        return [decide(audit, claim, timeout=20) for claim in audit.claims]

    return decided


def charges(results):
    return ["queried" if result.query else result.verdict for result in results]


@pytest.mark.parametrize(
    "text",
    [
        r"Let \[ y = 3x + 1 . \] Then \[ y^2 = 9x^2 + 6x + 1 . \]",
        r"With $y = 3x + 1$ we have \[ y^2 = 9x^2 + 6x + 1 . \]",
        r"We have \[ y^2 = 9x^2 + 6x + 1 , \] where $y = 3x + 1$.",
        r"We have \[ y^2 = 9x^2 + 6x + 1 , \] where \[ y = 3x + 1 . \]",
        r"Let \[ \dot x = -x^3 \] and $V = x^2$. Then \[ \dot V = -2x^4 . \]",
        r"Let $V(x) = x^T P x$ and \[ x_{k+1} = A x_k . \] So \[ V(x_{k+1}) = x_k^T A^T P A x_k \]",
        r"Let \[ x_{k+1} = a x_k + 1 . \] Then \[ x_{k+2} = a^2 x_k + a + 1 . \]",
        r"We need \[ 2 + b k = -a . \] Hence \[ k = -\frac{a + 2}{b} . \]",
        r"Here \[ E = R - Y, \quad Y = G E . \] So \[ Y = \frac{G}{1 + G} R . \]",
        r"Let \[ A^T P + P A = -Q . \] Then \[ x^T A^T P x + x^T P A x = -x^T Q x . \]",
        r"Let \[ G = \frac{1}{s^2 + 2cs + 1} . \] If $c = 1$ we get \[ G = \frac{1}{(s + 1)^2} \]",
        r"Let \[ m \dot y + b y = u . \] Thus \[ \frac{Y(s)}{U(s)} = \frac{1}{ms + b} . \]",
        r"Let \[ Y(s) = \frac{1}{s(s + 2)} . \] Thus \[ y(t) = \frac{1 - e^{-2t}}{2} . \]",
        r"\[ J = \min_u \{ (x + u)^2 + u^2 \} = \min_u \{ x^2 + 2xu + 2u^2 \} \]",
        r"\[ y = \underbrace{(a + b)}_{c} x . \] Hence \[ c^2 - a^2 = 2ab + b^2 . \]",
        r"Let \[ s^2 + 2cs + 1 = 0 . \] Hence \[ s_{1,2} = -c \pm \sqrt{c^2 - 1} . \]",
        r"We need \[ s^2 + (3 + k)s + 2 = s^2 + 4s + 2 . \] Hence \[ k = 1 . \]",
        r"Let \[ \dot x = -ax + 1 . \] Thus \[ x(t) = e^{-at} x_0 + \frac{1 - e^{-at}}{a} . \]",
        r"Let $H = u^T R u + p^T B u$. Then \[ \nabla_u H = 2 R u + B^T p . \]",
        r"Let $R \succ 0$ and \[ \begin{bmatrix} Q & S \\ S^T & R \end{bmatrix} \succ 0 . \]"
        r"Then \[ Q - S R^{-1} S^T \succ 0 . \]",
        r"Let \[ \dot P x + P A x = -Q x . \] Hence \[ -\dot P = P A + Q . \]",
        r"\[ e = \lim_{s \to 0} \frac{s}{s + s G(s)} = \lim_{s \to 0} \frac{1}{1 + G(s)} \]",
        r"\[ y = x^T \sum_{n=1}^N A_n x = \sum_{n=1}^N x^T A_n x \]",
        r"Let $k > 0$ and $\dot V = -k x^2 - x^4$. Then \[ \dot V \le -x^4 . \]",
    ],
)
def test_a_step_follows_from_the_givens(results, text):
    assert charges(results(text)) == ["proved"]


def test_a_proof_names_the_premises_that_it_used_and_no_others(results):
    (result,) = results(
        r"""Let \begin{equation}\label{y} y = 3x \end{equation}
        \begin{equation}\label{w} w = 5x \end{equation} Then \[ y^2 + x = 9x^2 + x . \]"""
    )
    assert result.premises == ("y",)
    assert result.reading["y"] == "3*x, from y"


def test_a_slip_in_a_substitution_is_refuted_with_its_correction(results):
    (result,) = results(
        r"Let \[ \dot x = -ax + u \] and $V = x^2$. Then \[ \dot V = 2ax^2 + 2xu \]"
    )
    assert (result.verdict, result.suggestion) == ("refuted", "V_dot = -2*a*x^2 + 2*x*u")


def test_a_slip_is_reported_once(results):
    found = results(
        r"""\begin{align} y &= (a + b)^2 - b^2 \\ &= a^2 - 2ab \\ &= a(a + 2b) \end{align}
        and \begin{align} w &= (c + 1)^2 \\ &= c^2 + 3c + 1 \end{align}
        Hence \[ w - 1 = c(c + 3) . \]"""
    )
    assert charges(found) == ["refuted", "undecided", "refuted", "undecided"]
    assert "paper.tex:2" in found[-1].reason


@pytest.mark.parametrize(
    "text",
    [
        r"Let \[ G = \frac{1}{s + 1} . \] Now consider \[ G = \frac{1}{s + 2} . \]",
        r"Let \[ \dot x = -x + u . \] Thus we have another plant \[ \dot x = x + u . \]",
        r"The system is \[ a + 2b = c, \quad a - 2b = c . \]",
        r"Let \[ \dot x = -x + x^3 . \] Near the origin we get \[ \dot x \approx -x . \]",
        r"Let $\dot V = -x^2 + xu$. We require \[ \dot V \le -2x^2 . \]",
        r"We get \[ y = a - c = b - c = \eta . \]",
        r"We get \[ y = h + J(x - z) = J(x - z) . \]",
        r"Let $a = 1.4142$. Then \[ b = a^2 x = 2.00 x . \]",
    ],
)
def test_a_new_given_or_an_unread_equation_is_no_slip(results, text):
    assert set(charges(results(text))) <= {"undecided", "proved"}


@pytest.mark.parametrize(
    "text",
    [
        r"Case 1: if $c = 0$, all is well. Case 2: we get \[ y = x(1 + c) = x + 2cx . \]",
        r"At rest \[ e = \dot z = 0 . \] In motion \[ y = e (a + b) = ea - eb . \]",
        r"Let \[ \dot x = -ax . \] Thus \[ x(t) = 2 e^{-at} x_0 . \]",
        r"Let \[ x^T M x = 2 x^T P A x . \] Hence \[ M = 2 P A . \]",
        r"\[ q = x^T A^T B x \le \lambda_{\max}(A^T B) \|x\|^2 \]",
        r"Let $u = -x$. \[ J = \min_u \{ x^2 + u^2 \} = \min_u \{ 2x^2 \} \]",
        r"We have \[ a + b = c + d . \] Thus \[ a + b = c + d . \]",
        r"Let \[ a + b = 1, \quad a + b = 2 . \] Thus \[ a^2 + b = 7 + a b . \]",
    ],
)
def test_nothing_is_proved_from_a_lapsed_circular_or_contradictory_premise(results, text):
    assert "proved" not in charges(results(text))


@pytest.mark.parametrize("words", ["Now try a step.", "For a step we obtain"])
def test_a_second_case_that_lies_one_sign_from_the_first_is_not_refuted(results, words):
    first = r"For an impulse \[ y = \frac{a}{a + b} + c^2 . \]"
    found = results(rf"{first} {words} \[ y = 1 + \frac{{b}}{{a + b}} + c^2 . \]")
    assert "refuted" not in charges(found)


def test_shapes_that_cannot_fit_are_a_query(results):
    (result,) = results(r"\[ J = x^T N u + u^T N^T x = x^T N u + x^T N u^T \]")
    assert result.verdict == "undecided" and "shapes" in result.query


def test_a_comment_corrects_a_guessed_sort(read, results):
    square = r"\[ (A + B)^2 = A^2 + 2AB + B^2 \]"
    assert "read NAMES as scalars" in obstacles(read(square))[0][1]
    assert charges(results(f"% lemmata: read A, B as scalars\n{square}")) == ["proved"]
    local = results(f"% lemmata: read A, B as scalars here\n{square} and \\[ AB = BA \\]")
    assert charges(local) == ["proved", "undecided"]
    with pytest.raises(InputError, match="not as 'tensors'"):
        read(f"% lemmata: read A as tensors\n{square}")


def test_a_comment_settles_a_query(results):
    text = "We assume a unit frequency.\n{}\\[ G = s^2 + 2ws + w = (s + w)^2 \\]"
    assert charges(results(text.format(""))) == ["queried"]
    assert charges(results(text.format("% lemmata: step\n"))) == ["refuted"]
    assert not results(text.format("% lemmata: given\n"))


def test_the_example_has_one_slip_and_its_annotated_copy_the_same_verdicts(tmp_path):
    copy = tmp_path / "paper.tex"
    copy.write_text(annotated(EXAMPLE))
    assert "% lemmata: step" in copy.read_text()
    for path in (EXAMPLE, copy):
        audit = read_manuscript(path)
        verdicts = {claim.id: decide(audit, claim).verdict for claim in audit.claims}
        assert [key for key in verdicts if verdicts[key] != "proved"] == ["eq:rate/3"]
        assert verdicts["eq:rate/3"] == "refuted" and len(verdicts) == 9


@pytest.mark.parametrize(
    "formula",
    [
        "x*y/(1 + x^2) - 1/y",
        "sin(x*y) + cos(x) + tan(y) + exp(-x) + log(y) + sqrt(x + y)",
        "sinh(x) + cosh(y) + tanh(x*y) + atan(x) + asin(y) + acos(x) + abs(x - y)",
        "x^(-1) + (x + y)^2",
    ],
)
def test_the_chain_rule_agrees_with_sympy(formula):
    t = sympy.Symbol("t", real=True)
    path = {"x": t**2 / 3, "y": 1 - t / 2}
    values = path | {f"{name}_dot": value.diff(t) for name, value in path.items()}
    ours = rate(parse(formula), lambda name: parse(f"{name.value}_dot"), Quantities())
    gap = sympy.sympify(text_of(ours), values) - sympy.sympify(formula, values).diff(t)
    assert abs(gap.subs(t, sympy.Rational(7, 10)).evalf(30)) < 1e-25


def test_a_row_with_a_label_of_its_own_starts_a_new_chain(results):
    rows = r"""\begin{align*}
        \text{First:} \quad & 2 - 7 = -5 \\
        \text{Second:} \quad & (3 + 4)(2) \\
        & = 14
    \end{align*}"""
    assert charges(results(rows)) == ["proved", "proved"]
