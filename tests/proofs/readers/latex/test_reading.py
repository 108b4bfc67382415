"""Each piece of notation, beside the plain text that a person would type for it."""

import pytest

from proofs.readers.latex import Name, translate

SCALARS = "a b c x y t T alpha omega phi a_1 a2 x_f1 u_hat vbar u_max N_inf x_star L_cal y_kplus1"
NAMES = {name: Name("scalar", numbers="real") for name in SCALARS.split()} | {
    "n": Name("scalar", numbers="integer", bounds=(">=0",)),
    "A": Name("matrix", shape=("n", "n")),
    "P": Name("matrix", shape=("n", "n")),
    "M": Name("matrix", shape=("2", "2")),
    "v": Name("matrix", shape=("n", "1")),
    "w": Name("matrix", shape=("2", "1")),
    "f": Name("function", 1, shape=("1", "1"), parameters=("x",), depends=frozenset()),
    "h": Name("function", 2),
    "q": Name("function", 1, parameters=("k",)),
    "u": Name("function", 1, shape=("n", "1"), parameters=("t",), depends=frozenset()),
    "W": Name("unknown"),
}

CASES = {
    "products and fractions": [
        (r"2ab", "2*a*b"),
        (r"a(b+c)", "a*(b + c)"),
        (r"f(b+c)", "f(b + c)"),
        (r"a[b - c]\{x + y\}", "a*(b - c)*(x + y)"),
        (r"\frac{a+b}{2c}x", "(a + b)/(2*c)*x"),
        (r"x\dfrac{a}{b}", "x*(a/b)"),
        (r"\frac12 x + \frac a2", "1/2*x + a/2"),
        (r"\frac{\frac{a}{b}}{\frac{c}{x}}", "a/b/(c/x)"),
        (r"{a + b \over c}", "(a + b)/c"),
        (r"a/b \cdot c", "a/b*c"),
        (r"a - (b - c)", "a - (b - c)"),
        (r"a \times -b", "a*(-b)"),
        (r"n 2^n", "n*2^n"),
        (r"10\,000 + .5", "10000 + 0.5"),
        (r"1.50 \times 10^{-3}", "1.50e-3"),
        (r"1/3 \times 10^{2}", "1/3*10^2"),
    ],
    "powers and roots": [
        (r"-x^2y", "-x^2*y"),
        (r"(-x)^{2n+1}", "(-x)^(2*n + 1)"),
        (r"x^{y^2}", "x^(y^2)"),
        (r"{x^y}^2", "(x^y)^2"),
        (r"{(a+b)}^{2}", "(a + b)^2"),
        (r"x^\frac{1}{2}", "x^(1/2)"),
        (r"e^{-a(T-t)}", "exp(-a*(T - t))"),
        (r"\mathrm{e}^{At}", "expm(A*t)"),
        (r"e^{W}", "e^W"),
        (r"a^T", "a^T"),
        (r"\sqrt{x+1}\sqrt 2 \sqrt[4]{y}", "sqrt(x + 1)*sqrt(2)*y^(1/4)"),
        (r"n! + \binom{n}{2} + {n \choose 3}", "factorial(n) + binomial(n, 2) + binomial(n, 3)"),
    ],
    "names": [
        (r"\alpha\omega \varphi", "alpha*omega*phi"),
        (r"a_1 a_{2} x_{f1}^2", "a_1*a2*x_f1^2"),
        (r"a^2_1", "a_1^2"),
        (r"\hat u + \widehat{u} + \bar{v}", "u_hat + u_hat + vbar"),
        (r"u_{\max} + u_{max} + u_\text{max} + u_{\rm max}", "u_max + u_max + u_max + u_max"),
        (r"N_\infty x^* \mathcal{L}", "N_inf*x_star*L_cal"),
        (r"y_{k+1}", "y_kplus1"),
        (r"\mathbf{v}^\top \boldsymbol v", "v'*v"),
        (r"\pi e \mathrm{i}", "pi*e*I"),
    ],
    "functions": [
        (r"\sin 2\omega t \cos^2 x", "sin(2*omega*t)*cos(x)^2"),
        (r"\sin x + y", "sin(x) + y"),
        (r"\sin x \cdot y", "sin(x)*y"),
        (r"\tan^{-1} x + \arcsin(y)", "atan(x) + asin(y)"),
        (r"\ln\left[\frac{a}{b}\right] \log_2 x", "log(a/b)*(log(x)/log(2))"),
        (r"\max\{a, b\} + \exp(-x)", "max(a, b) + exp(-x)"),
        (r"f^2(x) h(a, b) q_{n+1}", "f(x)^2*h(a, b)*q(n + 1)"),
        (r"|a - |b|| + 2|x||y|", "abs(a - abs(b)) + 2*abs(x)*abs(y)"),
        (r"\left| x \right|^2 \lfloor y \rfloor \|v\|_2", "abs(x)^2*floor(y)*norm(v)"),
    ],
    "matrices": [
        (r"\begin{bmatrix} a & 0 \\ -1 & b \\ \end{bmatrix}", "[[a, 0], [-1, b]]"),
        (r"\begin{pmatrix} a \\[2pt] b \end{pmatrix}^T", "[[a], [b]]'"),
        (r"\left[\begin{array}{c|c} A & 0 \\ \hline 0 & P \end{array}\right]", "[[A, 0], [0, P]]"),
        (r"\begin{vmatrix} a & b \\ c & x \end{vmatrix}", "det([[a, b], [c, x]])"),
        (r"[1 \ -1]^T", "[[1, -1]]'"),
        (r"(1, 2)^T + (3, 4)", "[[1], [2]] + [[3], [4]]"),
        (r"A^TP + PA^{\mathsf{T}} + A' + A^\intercal", "A'*P + P*A' + A' + A'"),
        (r"(AP)^{-1} A^{-T}", "(A*P)^(-1)*(A')^(-1)"),
        (r"e^{A^T T}", "expm(A'*T)"),
        (r"\det(aI - A)", "det(a*eye(n) - A)"),
        (r"I_2 M_{12} w_2", "eye(2)*M[1, 2]*w[2]"),
        (r"u^T(t) P u(t)", "u(t)'*P*u(t)"),
        (r"\operatorname{tr} A + \text{rank } P", "trace(A) + rank(P)"),
        (r"A \succeq P", "positive_semidefinite(A - P)"),
        (r"A \prec 0", "positive_definite(-A)"),
    ],
    "calculus": [
        (r"\int_0^T x + \tau \,\mathrm{d}\tau\, b", "integrate(x + tau, tau, 0, T)*b"),
        (r"\int\limits_0^\infty \frac{ds}{1+s^2}", "integrate(1/(1 + s^2), s, 0, inf)"),
        (r"\int_0^1\int_0^x xy\,dy\,dx", "integrate(integrate(x*y, y, 0, x), x, 0, 1)"),
        (r"\sum_{k=1}^n k x^k + 1", "sum(k*x^k, k, 1, n) + 1"),
        (r"\sum_{i=1}^2 w_i^2", "sum(w[i]^2, i, 1, 2)"),
        (r"\lim_{s \to 0^-} \frac{|s|}{s}", "limit(abs(s)/s, s, 0, -1)"),
        (r"\frac{d}{dx} x e^x + 1", "diff(x*exp(x), x) + 1"),
        (r"\frac{\mathrm{d}^2 f}{\mathrm{d}x^2}", "diff(f(x), x, 2)"),
        (r"\frac{\partial^2 W}{\partial x \partial y}", "diff(diff(W, x), y)"),
        (r"dW/dt + \ddot W", "diff(W, t) + diff(W, t, 2)"),
        (r"f''(y) + f'(2y)", "diff(f(y), y, 2) + subs(diff(f(s), s), s, 2*y)"),
        (r"\dot u(t)", "diff(u(t), t)"),
        (r"\left. x + y \right|_{x=0}", "subs(x + y, x, 0)"),
        (r"\Big[ s^2 \Big]_{s=a}^{b}", "subs(s^2, s, b) - subs(s^2, s, a)"),
    ],
    "statements": [
        (r"a \le b < c \neq x.", "a <= b < c != x"),
        (r"W \approx 0.60,", "W ~ 0.60"),
        (r"a \overset{(i)}{=} \underbrace{b}_{>0} \label{eq:1}", "a = b"),
        (r"a, b > 0", "a > 0 and b > 0"),
        (r"t \in [0, T)", "0 <= t < T"),
        (r"f(x) > 0 \quad \text{for all } x \in (0, \infty)", "0 < x implies f(x) > 0"),
        (r"f(x) > 0 \quad \forall x \in \mathbb{R}", "f(x) > 0"),
        (r"f(n) > 0 \text{ for } n = 1, \dots, 5", "1 <= n <= 5 implies f(n) > 0"),
        (r"x > 1 \Rightarrow x^2 > 1", "x > 1 implies x^2 > 1"),
        (
            r"\begin{cases} x, & \text{if } x \ge 0, \\ -x & \text{otherwise.} \end{cases}",
            "piecewise(x, x >= 0, -x)",
        ),
        (
            r"\left\{\begin{array}{ll} 1 & x > 0 \\ 0 & x < 0 \end{array}\right.",
            "piecewise(1, x > 0, 0, x < 0)",
        ),
    ],
    "layout": [
        (r"\begin{aligned} a &= b \\ &\quad - c \\ &= x \end{aligned} \quad (21)", "a = b - c = x"),
        (r"a &= b \\ -c &= x", "a = b and -c = x"),
        (r"a &= b & -c &= x", "a = b and -c = x"),
        (r"a &=& b + \\ && + c", "a = b + c"),
        (r"a = b \times \\ \times c", "a = b*c"),
        (r"a = \left( b + \right. \\ \left. c \right)^2", "a = (b + c)^2"),
        (r"\displaystyle a\!\left(b\,+\;c\right) \color{red} \boxed{x}", "a*(b + c)*x"),
    ],
    "pasted text": [
        ("x² − αy ≤ 2·ω × a₁", "x^2 - alpha*y <= 2*omega*a_1"),
        ("A⁻¹ Aᵀ\u00a0P’", "A^(-1)*A'*P'"),
        ("û ≈ 3×10⁻²", "u_hat ~ 3e-2"),
        ("𝑥 ≠ √(𝛼 + 1)", "x != sqrt(alpha + 1)"),
    ],
}


@pytest.mark.parametrize(("latex", "plain"), [case for cases in CASES.values() for case in cases])
def test_notation_is_read_as_printed(latex, plain):
    assert translate(latex, NAMES) == plain


def test_a_declared_name_wins_over_a_constant():
    names = {"e": Name("scalar"), "I": Name("scalar")}
    assert translate(r"e^2 I \mathrm{e}^2 \mathrm{i}", names) == "e^2*I*exp(2)*sqrt(-1)"


def test_a_bar_on_a_complex_symbol_is_its_conjugate():
    names = {"z": Name("scalar", numbers="complex")}
    assert translate(r"\bar z + \overline{z + 1}", names) == "conj(z) + conj(z + 1)"


def test_an_increment_is_one_symbol():
    latex = r"\frac{\Delta y}{\Delta x} \Gamma(x)"
    assert translate(latex, {}, implicit=True) == "Delta_y/Delta_x*gamma(x)"


def test_undeclared_letters_are_scalars_when_asked():
    latex = r"\beta_1(z + \hat{p})^T"
    assert translate(latex, {}, implicit=True) == "beta_1*(z + p_hat)^T"


def test_a_time_derivative_follows_declared_rates():
    names = dict.fromkeys(["x", "x_dot", "t"], Name("scalar"))
    plain = "diff(t*x^2, x)*x_dot + diff(t*x^2, t)"
    assert translate(r"\frac{d}{dt}(t x^2)", names) == plain


def test_letters_in_a_row_are_one_name_when_they_cannot_be_a_product():
    assert translate("2 Kp", {"Kp": Name("scalar")}) == "2*Kp"
