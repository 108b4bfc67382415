"""Notation that parses one way and may be meant in another, beside its harmless neighbours."""

import pytest

import proofs
from proofs.readers.latex import LatexError, Name, translate
from symbolic.errors import InputError

SCALARS = "a b c j s t u x y T omega theta x_1 x_2 x_k x_t k_t"
NAMES = {name: Name("scalar", numbers="real") for name in SCALARS.split()} | {
    "n": Name("scalar", numbers="integer"),
    "A": Name("matrix", shape=("2", "2")),
    "B": Name("matrix", shape=("2", "1")),
    "G": Name("scalar", depends=frozenset({"s"})),
    "V": Name("scalar", depends=frozenset({"x"})),
    "q_k": Name("scalar", depends=frozenset({"a", "k"})),
    "g": Name("function", 1, shape=("1", "1"), parameters=("t",), depends=frozenset()),
    "h": Name("function", 1, shape=("1", "1"), parameters=("t",), depends=frozenset()),
}


@pytest.mark.parametrize(
    ("latex", "cause"),
    [
        (r"\cos(n+1)\theta", "in the argument"),
        (r"\sin(a - b)t", "in the argument"),
        (r"\sin{\omega}t", "in the argument"),
        (r"\sin 2\pi \cdot t", "in the argument"),
        (r"20\log|G|", "decibels"),
        (r"\max(g(t))", "over a list"),
        (r"\max(x, 1,000)", "comma inside a number"),
        (r"\pi \doteq 3.14", "approx"),
        (r"x.y \ge 0", "full stop"),
        (r"2{\frac12}", "mixed number"),
        (r"T = 2\,\mathrm{s}", "unit"),
        (r"G(j\omega)", "not a function"),
        (r"G(s + a)", "not a function"),
        (r"V(-x)", "not a function"),
        (r"u(t - T)", "not a function"),
        (r"y(\infty)", "not a function"),
        (r"g(t) * h(t)", "convolution"),
        (r"\|g\|_2^2", "whole signal"),
        (r"\|G\|_2", "whole signal"),
        (r"\langle g, h \rangle", "integral"),
        (r"u^T a u", "transpose or the power"),
        (r"(B^T A B)^T", "transpose or the power"),
        (r"A^t", "transpose or the power"),
        (r"[x_1 \, x_2]", "entries or factors"),
        (r"[x_1 x_2]^\top", "may be a vector"),
        (r"[1 -1]^T", "may be a vector"),
        (r"\operatorname{diag}(a \ b)", "entries or factors"),
        (r"a {+ b} c", "braces do not print"),
        (r"\lim_{k \to \infty} x_k", "would not vary"),
        (r"\int_0^T x_t \, dt", "would not vary"),
        (r"\frac{d}{dx} x^2 \cdot e^x", "acts on this too"),
        (r"\frac{d}{dx} x \frac{d}{dx} x", "acts on this too"),
        (r"\frac{1}{1 - x} > 0, \quad |x| < 1", "condition or a further claim"),
        (r"(a + b)^2 > 0, \quad ab > 0", "condition or a further claim"),
        (r"V > 0 \text{ for } x > 0 \text{ and } V < 0 \text{ for } x < 0", "further claim"),
        (r"a &= b \quad \text{for } x > 0 \\ &= c", "interrupts this chain"),
        (r"a &= b \\ &\quad (x + y) \\ &= c", "carry on the one above"),
        (r"\begin{multline} a = b \\ (x + y) = c \end{multline}", "carry on the one above"),
    ],
)
def test_a_formula_with_two_readings_is_refused(latex, cause):
    with pytest.raises(LatexError, match=cause):
        translate(latex, NAMES)


@pytest.mark.parametrize(
    ("latex", "plain"),
    [
        (r"a \textcolor{red}{+ b} - c", "a + b - c"),
        (r"a {\color{blue} + bx}", "a + b*x"),
        (r"\operatorname{rank}[B \quad AB]", "rank([[B, A*B]])"),
        (r"[x_1 \,\, x_2]^T", "[[x_1, x_2]]'"),
        (r"x > 0 \text{ if and only if } 2x > 0", "x > 0 iff 2*x > 0"),
        (r"\sum_{k=1}^n q_k", "sum(q_k, k, 1, n)"),
        (r"\int_0^T k_{\mathrm{t}} \, dt", "integrate(k_t, t, 0, T)"),
        (r"\cos(\omega t + a) x + \sin(a) y", "cos(omega*t + a)*x + sin(a)*y"),
        (r"20\log_{10} x", "20*(log(x)/log(10))"),
        (r"a(t - T) + V(1 - x) + x_2(t x_1 + y)", "a*(t - T) + V*(1 - x) + x_2*(t*x_1 + y)"),
        (r"a * g(t) + \|B\|_2", "a*g(t) + norm(B)"),
        (r"V > 0, \quad G < 1", "V > 0 and G < 1"),
        (r"a &= b \\ x + y \\ &= c", "a = b and x + y = c"),
    ],
)
def test_its_neighbour_with_one_reading_is_read(latex, plain):
    assert translate(latex, NAMES) == plain


@pytest.mark.parametrize(
    "latex",
    [r"A^T P + PA", "x^T P x", r"\operatorname{sat}(x + 1)", r"\mathbb{E}[x + y]", "V = I R"],
)
def test_undeclared_letters_do_not_hide_matrices_or_operators(latex):
    with pytest.raises(LatexError):
        translate(latex, {}, implicit=True)


def test_a_rate_before_a_time_span_is_no_spectral_radius():
    assert translate(r"e^{\rho(t - T)}", {}, implicit=True) == "exp(rho*(t - T))"


def test_a_gradient_is_a_column_in_the_arguments_of_its_function():
    given = {
        "symbols": {"x": "vector 2", "a": "real", "b": "real", "t": "real"},
        "let": {"V(x)": "x'*x", "W(a, b)": "a^2*b", "U(a, t)": "a*t"},
    }
    for claim in (r"\nabla V(x) = 2x", r"\nabla V^\top x = 2V", r"\nabla W = (2ab, a^2)"):
        assert proofs.check(f"${claim}$", **given).verdict == "proved"
    for unclear in (r"\nabla V(2x)", r"\nabla U", r"\nabla^2 V", r"\nabla V^2", r"\nabla a"):
        with pytest.raises(InputError, match="jacobian"):
            proofs.check(f"${unclear} = 0$", **given)


def test_a_declared_error_does_not_swallow_the_exponential():
    names = NAMES | {"e": Name("scalar")}
    with pytest.raises(LatexError, match="exponential"):
        translate("e^{-at} e", names)
    assert translate(r"\mathrm{e}^{-at} e^2 \cdot (e)^n", names) == "exp(-a*t)*e^2*e^n"


@pytest.mark.parametrize(
    ("declared", "printed", "agrees"),
    [
        ("real", r"\mathbb{R}", True),
        ("(-inf, inf)", r"\mathbb{R}", True),
        ("positive", r"\mathbb{R}", False),
        ("real", r"\mathbb{R}^n", False),
        ("positive", r"\mathbb{R}_+", True),
        (r"[0, $\infty$)", r"\mathbb{R}_+", True),
        ("[0, 1]", r"\mathbb{R}_+", False),
        ("positive", r"\mathbb{R}_{\ge 0}", False),
        ("nonnegative", r"\mathbb{R}_{>0}", False),
        ("integer [1, inf)", r"\mathbb{N}", True),
        ("integer [4, inf)", r"\mathbb{N}", False),
    ],
)
def test_a_printed_set_must_be_the_declared_range(declared, printed, agrees):
    claim = rf"$x^2 \ge 0 \quad \forall x \in {printed}$"
    if agrees:
        assert proofs.check(claim, symbols={"x": declared}).verdict == "proved"
    else:
        with pytest.raises(InputError, match="with this range"):
            proofs.check(claim, symbols={"x": declared})
