"""The notation of control papers, each in a textbook identity and in a slip of it."""

import pytest

import proofs
from proofs.readers.latex import LatexError, Name, opaque, shorthand, statements
from proofs.readers.latex.cursor import Scope
from proofs.readers.latex.groups import nest
from proofs.readers.latex.tokens import tokenize

REALS = dict.fromkeys(["a", "b", "c", "q"], "real") | {"n": "positive integer"}
MATRICES = {
    "A": "n x n", "B": "n x m", "P": "positive definite n x n", "R": "positive definite m x m",
    "x": "vector n", "y": "vector n",
}  # fmt: skip
SMALL = {"M": "2 x 2", "N": "2 x 2", "v": "vector 2", "w": "vector 2", "a": "real"}
SEQUENCES = {
    "k": "integer",
    "x(k)": "real",
    "P_minus(k)": "real",
    "z(k, j)": "real",
    "j": "integer",
}
SIGNALS = {"t": "real", "A": "n x n", "x(t)": "vector n", "theta_hat(t)": "real"}


@pytest.mark.parametrize(
    ("symbols", "template", "right", "wrong"),
    [
        (MATRICES, r"\|x\|_P^2 = x^\top @ x", "P", "A"),
        (
            MATRICES,
            r"\lVert x + y\rVert^2_{P} = \|x\|_P^2 + @\langle x, y\rangle_P + \|y\|_P^2",
            "2",
            "",
        ),
        (MATRICES, r"\|A\|_F^2 = \operatorname{tr}(@ A)", r"A^\intercal", "A"),
        (MATRICES, r"x^T P x \le \lambda_{@}(P) \|x\|^2", r"\max", r"\min"),
        (MATRICES, r"\|A x\| \le @\bar\sigma(A) \|x\|", "", r"\frac12"),
        (MATRICES, r"@P < 0", "-", ""),
        (MATRICES, r"\operatorname{He}(PA) = PA + @", "A^T P", "P A^T"),
        (
            MATRICES,
            r"\begin{bmatrix} P & B \\ \star & R \end{bmatrix}"
            r" = \begin{bmatrix} P & B \\ @B^T & R \end{bmatrix}",
            "",
            "-",
        ),
        (MATRICES, r"\nabla_x (x^T P x) = @ P x", "2", ""),
        (MATRICES, r"x \cdot y = @ y^T x", "", "2"),
        (MATRICES, r"A B + 0_{n \times m} = @ I_{n \times n} A B", "", "2"),
        (SMALL, r"(M \otimes N)^\top = @", r"M^\top \otimes N^\top", r"N^\top \otimes M^\top"),
        (MATRICES, r"||x||_P^2 + \left|\left| y \right|\right|^2 = x^T P x + @y^T y", "", "2"),
        (REALS, r"||a| - |b|| \le |a @ b| + |a||b|", "-", r"\cdot 0 \cdot"),
        (SMALL, r"\|v\|_\infty @ \|v\|_1", r"\le", r"\ge"),
        (SMALL, r"\det\begin{bmatrix} a & \\ & 2 \end{bmatrix} = @a", "2", "3"),
        (REALS, r"(a \pm b)^2 = a^2 @ 2ab + b^2", r"\pm", r"\mp"),
        (REALS, r"\prod_{k=1}^{4} (a + k) = (a+1)(a+2)(a+3)(a+@)", "4", "5"),
        (REALS, r"1 + 2 + \cdots + n = \frac{n(n+@)}{2}", "1", "2"),
        (REALS, r"1^2 + 2^2 + \dots + n^2 = \frac{n(n+1)(2n+1)}{@}", "6", "3"),
        (REALS, r"1 + 3 + \dots + (2n - 1) = n^@", "2", "3"),
        (REALS, r"\lfloor a \rceil^{2} = a @", "|a|", "a"),
        (REALS, r"\left. (ab + c) \right|_{a=1, b=2} = c + @", "2", "3"),
        (REALS, r"\lim_{a \downarrow 0} \frac{|a|}{a} = @", "1", "-1"),
        (REALS, r"\partial_a (a^2 b) = @ab", "2", ""),
        (SEQUENCES, r"\sum_{k=0}^{2} (x_{k+1} - x_k) = x_@ - x_0", "3", "2"),
        (SEQUENCES, r"P_{k+1}^- + z_{k+1|k} = P^-(k+1) + z(@)", "k+1, k", "k, k+1"),
        (SIGNALS, r"\frac{d}{dt}(x^T x) = @ x^T \dot x", "2", ""),
        (SIGNALS, r"\frac{d}{dt}(\hat\theta^2) = @ \hat\theta \dot{\hat\theta}", "2", ""),
    ],
)
def test_an_identity_is_proved_and_its_slip_refuted(symbols, template, right, wrong):
    for filling, verdict in ((right, "proved"), (wrong, "refuted")):
        assert proofs.check(f"${template.replace('@', filling)}$", symbols).verdict == verdict


def test_lie_derivatives_act_from_the_right():
    let = {"f(p, q)": "[q, -sin(p)]", "g(p, q)": "[0, p]", "h(p, q)": "p^2"}
    symbols = {"p": "real", "q": "real"}
    for says in (r"$L_f h = 2pq$", r"$L_g L_f h = 2p^2$", r"$L_f^2 h = 2q^2 - 2p\sin p$"):
        assert proofs.check(says, symbols, let=let).verdict == "proved"
    assert proofs.check(r"$L_f L_g h = 2p^2$", symbols, let=let).verdict == "refuted"


def test_a_guess_at_a_sign_between_matrices_is_shown():
    result = proofs.check("$P > 0$", {"P": "positive definite n x n"})
    assert any("definiteness" in remark for remark in result.assumed)


def test_a_double_sign_beside_a_name_gives_it_either_value():
    says = r"$x = 1 \pm 2$"
    assert proofs.check(says, {"x": "real"}, assume=["(x - 1)^2 = 4"]).verdict == "proved"
    assert proofs.check(says, {"x": "real"}, assume=["(x - 1)^2 = 9"]).verdict == "refuted"


@pytest.mark.parametrize(
    "latex",
    [
        r"1 + 3 + \dots + n",
        r"a^2 + a^4 + \dots + a^n",
        r"1 - a + a^2 - \dots + a^n",
        r"1 + a + \dots",
        r"a + \dots + b",
        r"\begin{bmatrix} a & b \\ & c \end{bmatrix}",
        r"\begin{bmatrix} a & \star \\ \star & c \end{bmatrix}",
        r"\|a\|_q",
    ],
)
def test_what_has_no_one_rule_is_refused(latex):
    with pytest.raises(LatexError):
        proofs.check(f"${latex} = 0$", REALS)


def _by_habit(latex):
    shapes = {"A": ("n", "n"), "x": ("n", "1")}
    names = {name: Name("matrix", shape=shape) for name, shape in shapes.items()}
    scope = Scope(names | {"w": Name("scalar")}, habits=True)
    return statements.read(latex, scope).text, scope.remarks


@pytest.mark.parametrize(
    ("latex", "text"),
    [
        (r"A + A^T < 0", "positive_definite(-(A + A'))"),
        (r"\|A\| |x|", "norm(A, 2)*norm(x)"),
        (r"e^{jw}", "exp(I*w)"),
        (r"\frac{\partial (x^T x)}{\partial x} A x", "jacobian(x'*x, x)*A*x"),
    ],
)
def test_a_habit_is_followed_and_remarked_on(latex, text):
    read, remarks = _by_habit(latex)
    assert read == text
    assert remarks


def _folded(latex):
    """The formula with ? for each opaque part, and what those parts are."""
    tokens = opaque.folded(shorthand.spelled_out(nest(tokenize(latex))))
    parts = [token for token in tokens if opaque.is_opaque(token)]
    return [latex[part.start : part.end] for part in parts], [part.text for part in parts]


@pytest.mark.parametrize(
    ("latex", "parts"),
    [
        (r"a - \sup_w |w - 1| + 3", [r"\sup_w |w - 1|"]),
        (r"\min_u u^2 + bu + c", [r"\min_u u^2 + bu"]),
        (r"\int_\Omega f + g \, dx - 1", [r"\int_\Omega f + g \, dx"]),
        (r"\sum_{i \in S} x_i + \sum_{i=1}^n x_i", [r"\sum_{i \in S} x_i"]),
        (r"\nabla f(x)^T d", [r"\nabla f(x)"]),
        (
            r"A \begin{bmatrix} a & \dots & b \end{bmatrix}",
            [r"\begin{bmatrix} a & \dots & b \end{bmatrix}"],
        ),
        (r"\max(a, b) + \lim_{x \to 0} x", []),
    ],
)
def test_what_has_no_value_becomes_one_symbol(latex, parts):
    assert _folded(latex)[0] == parts


def test_only_order_terms_differ_when_they_print_alike():
    assert len(set(_folded(r"\sup_w f - \sup_{w} f")[1])) == 1
    assert len(set(_folded(r"O(h) - O(h)")[1])) == 2


def test_an_opaque_part_varies_with_what_is_bound_around_it():
    tokens = opaque.folded(nest(tokenize(r"\sum_{i=1}^n \sup_w f_i(w)")))
    assert [token.text for token in tokens[-1].children] == ["i"]
