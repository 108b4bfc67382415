"""What could be misread is an error that points at its spot, marked here with @."""

import pickle

import pytest

from proofs.readers.latex import LatexError, Name, translate

SCALARS = "a b c x y t T k x_k xi nu H z z_dot"
NAMES = {name: Name("scalar") for name in SCALARS.split()} | {
    "A": Name("matrix", shape=("2", "2")),
    "B": Name("matrix", shape=("3", "3")),
    "f": Name("function", 1),
    "ab": Name("scalar"),
}


@pytest.mark.parametrize(
    ("marked", "cause"),
    [
        (r"a + @\foo b", r"\foo is not known"),
        (r"a + @q", "q is not declared"),
        (r"a @\text{ metres}", "not read"),
        (r"a @) + b", "closes nothing"),
        (r"@(a + b", "never closed"),
        (r"a +@", "missing"),
        (r"a @\pm b", "two formulas"),
        (r"1 + @\cdots + x", "leave terms out"),
        (r"x = 50@% of y", "comment out"),
        (r"a/b@c", "a/(bc)"),
        (r"2@\frac{1}{2}", "mixed number"),
        (r"2 @3", "side by side"),
        (r"x@2", "subscript"),
        (r"x^@23", "first character"),
        (r"x^@-1", "needs braces"),
        (r"e^@(x)", "first character"),
        (r"@1e-3", "power of ten"),
        (r"x = @1{,}5", "decimal comma"),
        (r"x = 1@,5", "decimal comma"),
        (r"a@(1,5 + x)", "not a function"),
        (r"2(1@,5 + x)", "decimal comma"),
        (r"2@{a+b}", "braces do not print"),
        (r"{a+b}@^2", "braces do not print"),
        (r"x@(t)", "not a function"),
        (r"x@[k]", "not a function"),
        (r"@f(a, b)", "takes 1 argument"),
        (r"f^{@-1}(x)", "inverse function"),
        (r"x^{@(2)}", "derivative or a label"),
        (r"\sin x \, @y", "in the argument"),
        (r"\sin \pi@/2", "in the argument"),
        (r"\ln(1+x)@^2", "on its argument"),
        (r"\log{\left(1+x\right)}@^2", "on its argument"),
        (r"\cos x @y", "in the argument"),
        (r"\ln 2 @t", "in the argument"),
        (r"@\Delta x", "Delta_x is not declared"),
        (r"\begin{array}{ll} a = 1 & @2b \end{array}", "stands alone"),
        (r"@ab", "name and a product"),
        (r"@x_i", "x_i is not declared"),
        (r"@n_u", "n_u is not declared"),
        (r"@\mathcal{H}", "H_cal is not declared"),
        (r"@\mathbf{x}", "is a scalar"),
        (r"e^{@i\pi}", "imaginary unit"),
        (r"A^@T", "transpose or the power"),
        (r"A^@*", "declared name"),
        (r"@x'", "prime"),
        (r"A @> 0", "definiteness"),
        (r"@|A|", "determinant"),
        (r"@|a|b|c|", "pair in two ways"),
        (r"\det(A + @I) \det B", "size of this I"),
        (r"\begin{bmatrix} a & b \\ @c \end{bmatrix}", "1 entries"),
        (r"@\int x\,dx", "lower and an upper"),
        (r"@\int_0^1 x", "differential"),
        (r"@\int_0^1 z\,dt", "z varies with t"),
        (r"\sum_{k=1}^3 @x_k", "would not vary"),
        (r"\sum_{k=1}^3 x + @k", "ends at the sign"),
        (r"@\frac{dx}{dy}", "how x varies"),
        (r"@\dot y", "y_dot is not declared"),
        (r"@\frac{d}{dt} z_{\mathrm{dot}}", "how z_dot varies"),
        (r"\frac{d}{dx}(x^2) @y", "acts on this too"),
        (r"f(x) \le 0, \quad x @\ge 0", "condition or a further claim"),
        (r"0 < a, @b < 1", "bounds may be on both"),
        (r"a = b \\ @-c = x", "continue the formula"),
        (r"x \in @\mathbb{R}", "before an interval"),
        ("a + @\frac{a}{b}", "control character"),
        ("@\beta", "control character"),
        ("a @\times b", "control character"),
        ("a @♣ b", "U+2663"),
    ],
)
def test_the_error_names_the_cause_and_the_spot(marked, cause):
    with pytest.raises(LatexError) as raised:
        translate(marked.replace("@", ""), NAMES)
    assert cause in raised.value.cause
    assert raised.value.offset == marked.index("@")


@pytest.mark.parametrize(
    "latex", ["sin(x + 1)", r"e^{i\pi}", "g(x + 1)", "O(x^2)", r"\dot x", "x'"]
)
def test_undeclared_letters_do_not_turn_other_notation_into_products(latex):
    with pytest.raises(LatexError):
        translate(latex, {}, implicit=True)


def test_the_message_shows_a_caret_and_survives_a_worker_process():
    with pytest.raises(LatexError) as raised:
        translate("a + q", NAMES)
    message = str(pickle.loads(pickle.dumps(raised.value)))
    assert message.splitlines()[1:] == ["    a + q", "        ^"]


@pytest.mark.parametrize(
    "latex",
    [
        "(" * 9_000 + "x" + ")" * 9_000,
        "{" * 9_000 + "x" + "}" * 9_000,
        r"\sin" * 4_000 + " x",
        r"\sum_{k=1}^2" * 1_000 + "x",
        r"\sqrt[3]{" * 30 + "x" + "}" * 30,
        "x+" * 100_000 + "x",
    ],
    ids=["brackets", "braces", "functions", "sums", "growth", "length"],
)
def test_a_formula_past_a_limit_is_refused(latex):
    with pytest.raises(LatexError, match="limit"):
        translate(latex, NAMES)
