"""A manuscript without comments: what is proved, what is accused, and what is left alone."""

import pytest

from proofs import read_audits
from proofs.checking import decide, validate
from proofs.readers.manuscript import read_manuscript


@pytest.fixture
def results(read):
    def decided(text, files=None):
        audit = read(text, files)
        validate(audit)
        return [decide(audit, claim, timeout=20) for claim in audit.claims]

    return decided


def shown(formula, before="", after=""):
    return f"{before}\n\\[ {formula} \\]\n{after}"


@pytest.mark.parametrize(
    "formula",
    [
        r"(a + b)^2 = a^2 + 2ab + b^2",
        r"\frac{1}{2} + \frac{1}{3} = \frac{5}{6}",
        r"\frac{1}{3} = 0.333",
        r"G(s) = \frac{K}{s(s + 1)} = \frac{K}{s} - \frac{K}{s + 1}",
        r"\frac{K(1 + Ts)}{Ts} = K + \frac{K}{Ts}",
        r"\sin^2\theta + \cos^2\theta = 1",
        r"(s + 1 + 2j)(s + 1 - 2j) = s^2 + 2s + 5",
        r"W = \int_0^T e^{-2a\tau}\,d\tau = \frac{1 - e^{-2aT}}{2a}",
        r"\sum_{k=1}^{n} k = \frac{n(n+1)}{2}",
        r"\frac{d}{dt}(x y) = \dot x y + x \dot y",
        r"(A + B)^2 = A^2 + AB + BA + B^2",
        r"(AB)^T = B^T A^T",
        r"(AB)' = B'A'",
        r"(AB)^{\mathsf{\scriptscriptstyle T}} = B^T A^T",
        r"x + x = 2x \quad \text{(twice)}",
        r"x^T(A^T P + P A)x = x^T A^T P x + x^T P A x",
        r"A(I + BA) = (I + AB)A",
        r"k(y(t) - r(t)) = k y(t) - k r(t)",
        r"\sum_{k=0}^\infty (x_k^T Q x_k + x_k^T R x_k) = \sum_{k=0}^\infty x_k^T (Q + R) x_k",
        r"\det \begin{bmatrix} s & -1 \\ 2 & s + 3 \end{bmatrix} = (s + 1)(s + 2)",
        r"2ab \le a^2 + b^2",
        r"\sqrt{x^2} = x + 0, \quad x > 0",
    ],
)
def test_a_step_that_needs_no_context_is_proved(results, formula):
    assert [result.verdict for result in results(shown(formula))] == ["proved"]


@pytest.mark.parametrize(
    ("before", "formula"),
    [
        ("", r"(A + B)^2 = A^2 + 2AB + B^2"),
        ("", r"GK = KG"),
        ("", r"G(s) K(s) = K(s) G(s)"),
        ("", r"e^{A + B} = e^A e^B"),
        ("", r"(AB)^{-1} = A^{-1} B^{-1}"),
        ("", r"(AB)^T = A^T B^T"),
        ("", r"(AB)' = A'B'"),
        ("", r"T^{-1} A T = A \cdot 1"),
        ("", r"\Phi \Lambda = \Lambda \Phi"),
        (r"Take $x \in \mathbb{R}^n$.", r"A x = x A"),
        ("", r"x y^T = y^T x"),
        ("", r"x x' = x' x"),
        ("", r"x x^* = x^* x"),
        ("", r"x^T P y = y^T P x"),
        ("", r"A^2 + B^2 \ge 2AB"),
        ("", r"\mathbf{a} \mathbf{b} = \mathbf{b} \mathbf{a}"),
        ("", r"a \times b = b \times a"),
        ("", r"(f * g) h = f * (g h)"),
        ("", r"\|a b\| = \|a\| \|b\|"),
        ("", r"|s|^2 = s^2"),
        ("", r"|G(j\omega)|^2 = G(j\omega)^2"),
        ("", r"\operatorname{tr}(AB) = \operatorname{tr}(A) \operatorname{tr}(B)"),
        ("", r"\det(a + b) = \det(a) + \det(b)"),
        ("", r"f(x + y) = f(x) + f(y)"),
        ("", r"\phi(x + y) - \phi(x - y) = \phi(2y)"),
        ("", r"x(k + 1) - x(k - 1) = 2x"),
        ("", r"\mathbb{E}[x y] = x \mathbb{E}[y]"),
        (r"Take the operator $D$.", r"D x y = x D y"),
        ("", r"d(xy) = x \, dy"),
        ("", r"\Delta(ab) = a \Delta b"),
        ("", r"sin 2x = 2 sin x"),
        ("", r"\frac{d}{dt}(t x) = 1 x"),
        ("", r"\frac{d}{dt}(x y) = \dot x y"),
        ("", r"\int_0^T u \, dt = u T"),
        ("", r"\sum_{k=1}^{n} a_k = n a_k"),
        ("", r"\hat x + 1 = x_{hat} + 1"),
        ("", r"\dot q_d + 1 = \ddot q + 1"),
        ("", r"\frac{a(b + c)^2}{a(b + c)} = 1 a(b + c)"),
        ("", r"L I + R I = L + R"),
        ("", r"i + j = 2j"),
        ("", r"y = \sin(i \pi) = 0"),
        ("", r"y = (-1)^{2j} = 1"),
        ("", r"i^2 x_i + 2 x_i = 1 x_i"),
        ("", r"x + O(h) + O(h) = x + O(h)"),
        ("", r"\lim_{t \to \infty} e^{-t} x = 0"),
        ("", r"x + x = 2x \quad (1 + y)"),
        ("", r"ab = ba, \quad a, b \in \mathbb{R}^{n \times n}"),
        ("", r"|w|^2 = w^2 \quad \forall w \in \mathbb{C}"),
        (r"Take $a, b \in \mathbb{R}^{n \times n}$.", r"(a + b)^2 = a^2 + 2ab + b^2"),
        (r"Here $a$ and $b$ are square matrices.", r"ab = ba"),
        (r"Take the operators $p$ and $q$.", r"pq = qp"),
        (r"Take $w \in \mathbb{C}$.", r"|w|^2 = w^2"),
        (r"With $\dot a = 1$ we have", r"\frac{d}{dt} e^{at} = a e^{at}"),
    ],
)
def test_what_holds_only_on_one_reading_is_neither_proved_nor_refuted(results, before, formula):
    assert {result.verdict for result in results(shown(formula, before))} <= {"undecided"}


def test_a_guessed_shape_is_said_beside_the_verdict(results):
    (result,) = results(shown(r"(A + B)^2 = A^2 + AB + BA + B^2"))
    assert "A, B are square matrices of one size" in result.assumed


def test_capitals_commute_once_the_text_calls_them_scalars(results):
    square = shown(r"(A + B)^2 = A^2 + 2AB + B^2")
    text = rf"Here $A$ and $B$ are real scalars. {square} \section{{Matrices}} {square}"
    first, second = results(text)
    assert (first.verdict, second.verdict) == ("proved", "undecided")
    assert first.reading["A"] == "real, from the text"


@pytest.mark.parametrize(
    "formula",
    [
        r"2 + 2 = 5",
        r"K = 7 \cdot 8 = 54",
        r"\frac{1}{2} + \frac{1}{3} = \frac{2}{5}",
        r"0.25 \cdot 12 = 4.5",
        r"(a + b)^2 = a^2 + ab + b^2",
        r"(x + 1)^2 = x^2 + 2x + 2",
        r"(x - 1)^2 = x^2 + 2x + 1",
        r"G(s) = \frac{1}{s(s + 1)} = \frac{1}{s} + \frac{1}{s + 1}",
        r"W = \int_0^T e^{-2a\tau}\,d\tau = \frac{1 - e^{-2aT}}{a}",
        r"V = x^T (A + B) x = x^T A x - x^T B x",
        r"\det \begin{bmatrix} 1 & 2 \\ 3 & 4 \end{bmatrix} = 2",
    ],
)
@pytest.mark.parametrize("before", ["", "Expanding the terms, we obtain"])
def test_a_plain_slip_is_refuted(results, before, formula):
    assert [result.verdict for result in results(shown(formula, before))] == ["refuted"]


@pytest.mark.parametrize(
    ("before", "formula", "after"),
    [
        ("", r"\dot x = Ax + Bu", ""),
        ("", r"m \ddot y + c \dot y + k y = u", ""),
        ("", r"A^T P + P A = -Q", ""),
        ("", r"x^2 - 3x + 2 = 0", ""),
        ("", r"x^2 = 2x", ""),
        ("", r"2x + 1 = 3x + 1", ""),
        ("", r"2x + 1 = x + 3", ""),
        ("", r"\sin x = \cos x", ""),
        ("", r"k = k + 1", ""),
        ("", r"P^2 = P", ""),
        ("", r"f(-x) = -f(x)", ""),
        ("", r"s^2 + 3s + 2 = s^2 + as + b", ""),
        ("", r"\det(sI - A) = s^2 + 3s + 2 = 0", ""),
        ("", r"x(x + 1) = 2x^2 + x \Rightarrow x = 0", ""),
        ("", r"\sqrt{x^2} = 1 x", ""),
        ("", r"\ln(ab) = \ln a + \ln b", ""),
        ("", r"S = \sum_{k=0}^\infty r^k = \frac{1}{1 - r}", ""),
        ("", r"y = \cos(n \pi) = (-1)^n", ""),
        ("", r"\sin\theta \approx \theta", ""),
        ("", r"(1 + x)^2 \overset{!}{=} 1 + 3x + x^2", ""),
        ("", r"0 = 1", ""),
        ("", r"\frac{100}{3} = 33", ""),
        ("", r"2.5 \cdot 1.33 = 3.33", ""),
        ("", r"\sin 30 = 0.5", ""),
        ("", r"\log 100 = 2", ""),
        ("", r"90^o + 45^o = 135^o", ""),
        ("", r"G = \frac{1}{3s + 1} = \frac{0.33}{s + 0.33}", ""),
        ("", r"(x + 1)^2 = x^2 + 3x + 1", r"so $x = 0$."),
        ("We solve", r"(x + 1)^2 = x^2 + 3x + 1", ""),
        ("The equilibria are the solutions of", r"x(1 - x) = x - 2x^2", ""),
        ("Suppose that", r"(a + b)^2 = a^2 + ab + b^2", ""),
        ("Neglecting the last term,", r"y = (1 + e_1)^2 = 1 + 2e_1 + 0 e_1^2", ""),
        ("Modulo two,", r"1 + 1 = 0", ""),
        ("This would give", r"2 + 2 = 5", "which is absurd."),
    ],
)
def test_a_given_or_a_loose_truth_is_not_accused(results, before, formula, after):
    for result in results(shown(formula, before, after)):
        assert result.verdict != "refuted" and not result.query


@pytest.mark.parametrize(
    ("before", "formula"),
    [
        ("We assume a unit frequency.", r"G = \frac{1}{s^2 + 2ws + w} = \frac{1}{(s + w)^2}"),
        ("", r"p = (s + 2)(s + 3)(s + 4) = s^3 + 8s^2 + 20s + 26"),
        ("", r"f = \frac{1}{0.002} = 0.5"),
        (
            "Wir betrachten nun die folgende Beziehung zwischen beiden",
            r"(a + b)^2 = a^2 + ab + b^2",
        ),
    ],
)
def test_a_likely_slip_that_context_could_save_is_a_query(results, before, formula):
    (result,) = results(shown(formula, before))
    assert result.verdict == "undecided" and "% lemmata: step" in result.query


def test_a_row_that_repeats_its_left_side_follows_from_the_row_above(results):
    (result,) = results(r"\begin{align} J &= (a + b)c \label{J} \\ J &= ac + bc \end{align}")
    assert (result.verdict, result.premises) == ("proved", ("J",))


def test_a_comment_wins_over_a_guess(results):
    comments = "% lemmata: a, b: 2 x 2\n% lemmata: A, B: real\n% lemmata: let c = 3\n"
    found = results(comments + r"Thus \[ ab = ba \] \[ AB = BA \] \[ c x = 3x \]")
    assert [result.verdict for result in found] == ["undecided", "proved", "proved"]


def test_the_rest_of_a_marked_manuscript_is_read_only_on_request(read):
    text = "% lemmata: claim\n\\[ 1 + 1 = 2 \\]\n\\[ 2 + 2 = 4 \\]\n"
    assert len(read(text).claims) == 1
    assert len(read(text + "% lemmata: infer").claims) == 2
    read(text)
    assert len(read_audits("paper.tex", infer=True)[0].claims) == 2


def test_every_display_is_accounted_for_at_its_own_line(read, tmp_path, monkeypatch):
    part = r"""
        \[ \dot x = -x \]
        \[ y = \mystery{x} \]
        \[ \min_u J \quad \text{subject to } u \le 1 \]
        \begin{equation}
          x + x = 2x
        \end{equation}
    """
    read(r"\input{parts/one}", {"parts/one.tex": part})
    monkeypatch.chdir(tmp_path)
    audit = read_manuscript("paper/paper.tex")
    assert [claim.location for claim in audit.claims] == ["parts/one.tex:5"]
    assert [(item.location, item.kind) for item in audit.omitted] == [
        ("parts/one.tex:1", "given"),
        ("parts/one.tex:2", "not checkable"),
        ("parts/one.tex:3", "not checkable"),
    ]
    assert r"\mystery" in audit.omitted[1].reason


def test_a_chain_with_an_unread_relation_does_not_pass_as_a_whole(results):
    found = results(shown(r"x + x = 2x = \mystery{x}"))
    assert [result.verdict for result in found] == ["proved", "undecided"]
