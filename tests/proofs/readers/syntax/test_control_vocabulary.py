"""Textbook pairs: each true claim stands beside the slip that is usually made in it."""

import mpmath
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import numeric
import proofs
from symbolic import InputError

SYMBOLS = {
    **dict.fromkeys(("a", "b", "q", "r", "w", "h", "t"), "positive"),
    **{"s": "complex", "z": "complex", "zeta": "(0, 1)", "k": "nonnegative integer"},
    **dict.fromkeys(("c", "x", "v", "u"), "real"),
}
CHAIN = "[[0, 1], [0, 0]], [0, 1]"
PAIRS = [
    ("laplace(t^2*exp(-a*t), t, s) = {}/(s + a)^3", "2", "1"),
    ("laplace(t*heaviside(t - 2), t, s) = exp(-2*s)*({})", "1/s^2 + 2/s", "1/s^2"),
    ("laplace(t^2*dirac(2*t - 2), t, s) = {}", "exp(-s)/2", "exp(-s)"),
    ("laplace(sin(w*t)/t, t, a) = atan({})", "w/a", "a/w"),
    ("laplace(t^k, t, a) = k!/a^{}", "(k + 1)", "k"),
    ("laplace(integrate(sin(u)*(t - u), u, 0, t), t, s) = 1/({})", "s^4 + s^2", "s^3 + s"),
    ("inverse_laplace(1/((s + a)*(s + b)), s, t) = (exp(-a*t) - exp(-b*t))/({})", "b - a", "a - b"),
    (
        "inverse_laplace(exp(-a*s)/(s*(s + b)), s, t)*b = (1 - exp(b*(a - t))){}",
        "*heaviside(t - a)",
        "",
    ),
    ("inverse_laplace(s/(s + 1), s, t) = {} - exp(-t)", "dirac(t)", "2*dirac(t)"),
    (
        "inverse_laplace(s*exp(-s)/(s + 1), s, t) = {} - exp(1 - t)*heaviside(t - 1)",
        "dirac(t - 1)",
        "0",
    ),
    ("laplace(abs(sin(t)), t, a) = {}/(a^2 + 1)", "coth(pi*a/2)", "1"),
    (
        "diff(inverse_laplace(1/(s^3 + a), s, t), t) = inverse_laplace({}/(s^3 + a), s, t)",
        "s",
        "s^2",
    ),
    ("integrate(inverse_laplace(1/(s^3 + 2*s^2 + 3*s + 4), s, t), t, 0, inf) = {}", "1/4", "1/3"),
    ("inverse_laplace(log((s + a)/(s + b)), s, t) = (exp(-b*t) - exp(-a*t))/{}", "t", "1"),
    ("lqr(c, 1, x, v) = c + {}sqrt(c^2 + x/v)", "", "sign(v)*"),
    ("inverse_laplace(1/sqrt(s), s, t) = 1/sqrt({})", "pi*t", "t"),
    ("limit(inverse_laplace(2/(s*(s^3 + 2*s^2 + 3*s + 1)), s, t), t, inf) = {}", "2", "1"),
    ("z_transform(k^2, k, z) = {}/(z - 1)^3", "z*(z + 1)", "z"),
    ("z_transform(heaviside(k - 3), k, z) = {}/(z - 1)", "z^-2", "z^-3"),
    ("inverse_z_transform(1/(z - a), z, k) = a^(k - 1){}", "*heaviside(k - 1)", ""),
    ("inverse_z_transform(z*sin(w)/(z^2 - 2*z*cos(w) + 1), z, k) = {}(w*k)", "sin", "cos"),
    ("subs(feedback(a/s), s, 0) = {}", "1", "0"),
    ("subs(transfer(diag(0, -2), [0, 1], [[1, 1]], 0, s), s, 0) = {}", "1/2", "1"),
    (f"zoh({CHAIN}, h) = [[1, h, {{}}], [0, 1, h]]", "h^2/2", "0"),
    ("h2_norm(w^2/(s^2 + 2*zeta*w*s + w^2), s)^2 = w/({}*zeta)", "4", "2"),
    ("h2_norm(z/(z + zeta), z)^2 = 1/({})", "1 - zeta^2", "2*zeta"),
    ("hinf_norm(exp(-h*s)*(s + a)/(s + b), s) = {}", "max(1, a/b)", "a/b"),
    (
        "{}hinf_norm(1/(s^2 + 2*zeta*s + 1), s) = 1/(2*zeta*sqrt(1 - zeta^2))",
        "2*zeta^2 < 1 implies ",
        "",
    ),
    ("care(c, b, q, r) = r*(c {} sqrt(c^2 + b^2*q/r))/b^2", "+", "-"),
    (f"lqr({CHAIN}, diag(a, b), 1) = [[sqrt(a), sqrt(b + {{}}*sqrt(a))]]", "2", "1"),
    ("dare([[2, -1], [1, 0]], [1, 0], diag(0, 1), 0) = diag({}, 1)", "1", "0"),
    (f"place({CHAIN}, roots(s^2 + a*s + b, s)) = {{}}", "[[b, a]]", "[[a, b]]"),
    ("eig([[0, 1], [-2, 0]]) ~ [{}, -1.414j]", "1.414j", "-1.414j"),
    ("eig(diag(1, 1, 2)) ~ [2.0, 1.0, {}]", "1.0", "2.0"),
    ("roots(s^2 - 2.1*s + 1.1, s) ~ [1, {}]", "1.0", "1.2"),
    ("max(abs(eig([[0, 1], [-1/2, 1]]))) = {}", "sqrt(1/2)", "1/2"),
    ("hurwitz(s^4 + s^3 + 2*s^2 + 2*s + c, s) iff {}", "false", "c > 0"),
    ("series(x/(exp(x) - 1), x, 0, 4) = 1 - x/2 + x^2/12 {} x^4/720", "-", "+"),
    ("euler_lagrange(v^2/2 + cos(x), x, v, u) = u {} sin(x)", "+", "-"),
    ("lie_bracket([v, 0], [0, 1], [x, v]) = [{}, 0]", "-1", "1"),
]
SIGNALS = {"t": "real", "s": "complex", "z": "complex", "k": "integer", "a": "positive"}
SIGNALS |= {"f(t)": "real", "y(k)": "real", "x(t)": "vector n", "A": "n x n"}
SIGNAL_PAIRS = [
    ("laplace(diff(f(t), t), t, s) = s*laplace(f(t), t, s) {} f(0)", "-", "+"),
    ("laplace(f(t - a){}, t, s) = exp(-a*s)*laplace(f(t), t, s)", "*heaviside(t - a)", ""),
    ("laplace(f(a*t), t, s) = laplace(f(t), t, s/a){}", "/a", ""),
    ("laplace(t*f(t), t, s) = {}diff(laplace(f(t), t, s), s)", "-", ""),
    ("z_transform(y(k + 1), k, z) = z*z_transform(y(k), k, z) - {}y(0)", "z*", ""),
]


def verdict(statement, symbols=SYMBOLS, **options):
    return proofs.check(statement, symbols, suggest=False, **options).verdict


@pytest.mark.parametrize(("claim", "right", "wrong"), PAIRS)
def test_the_textbook_form_is_proved_and_its_slip_refuted(claim, right, wrong):
    assert [verdict(claim.format(part)) for part in (right, wrong)] == ["proved", "refuted"]


@pytest.mark.parametrize(("claim", "right", "wrong"), SIGNAL_PAIRS)
def test_unknown_signals_keep_their_initial_values(claim, right, wrong):
    found = [verdict(claim.format(part), SIGNALS) for part in (right, wrong)]
    assert found == ["proved", "refuted"]


def test_an_assumed_differential_equation_holds_between_transforms():
    claim = "laplace(x(t), t, s) = inv(s*I - A)*x(0)"
    assert verdict(claim, SIGNALS, assume=["diff(x(t), t) = A*x(t)"]) == "proved"
    assert verdict(claim, SIGNALS) == "refuted"


def test_an_integral_that_diverges_is_not_the_transform_at_zero():
    assert verdict("integrate(inverse_laplace(1/(s^3 + s + 1), s, t), t, 0, inf) = 1") != "proved"


def test_a_forced_equation_gives_the_transform_of_its_solution():
    forced = ["diff(f(t), t) = 1 - a*f(t)", "f(0) = 0"]
    symbols = SIGNALS | {"s": "positive"}
    assert verdict("laplace(f(t), t, s) = 1/(s*(s + a))", symbols, assume=forced) == "proved"


def test_the_region_of_convergence_is_a_condition():
    result = proofs.check("laplace(exp(a*t), t, r) = 1/(r - a)", SYMBOLS)
    assert (result.verdict, result.conditions) == ("proved", ("a < r",))
    assert proofs.check("laplace(exp(-a*t), t, r) = 1/(r + a)", SYMBOLS).conditions == ()


@pytest.mark.parametrize(
    ("claim", "cause"),
    [
        ("laplace(exp(t^2), t, s) = 1", "diverges"),
        ("laplace(1/t, t, s) = 1", "diverges"),
        ("laplace(exp(3*t), t, 2) = -1", "diverges"),
        ("z_transform(3^k, k, 2) = -2", "diverges"),
        ("lqr(1, 0, 1, 1) = 0", "no stabilising solution"),
        ("h2_norm(1/(s - 1), s) = 1", "unstable.*the pole 1"),
        ("hinf_norm(1/(z + 2), s) = 1", "depends on z"),
        ("hurwitz(s^2 + s + 1)", "name its variable"),
        ("series(1/x, x, 0, 2) = 0", "singular"),
        ("transfer(eye(2), [0, 1], [1, 0], 0, s) = 0", "is a row"),
        ("dirac(x) >= 0", "no values"),
    ],
)
def test_what_has_no_meaning_is_an_error_that_says_so(claim, cause):
    with pytest.raises(InputError, match=cause):
        verdict(claim)


small = st.integers(-2, 2)
terms = st.tuples(
    st.integers(0, 2),
    small,
    st.sampled_from(["sin", "cos", "cosh"]),
    small,
    small,
    st.integers(0, 2),
)


def both_ways(parts, time):
    """A signal as text, and as a function for mpmath."""
    text = " + ".join(
        f"{time}^{n}*exp({rate}*{time})*{wave}({w}*{time} + {phase})*heaviside({time} - {start})"
        for n, rate, wave, w, phase, start in parts
    )
    return text, lambda x: mpmath.fsum(
        x**n * mpmath.exp(rate * x) * getattr(mpmath, wave)(w * x + phase)
        for n, rate, wave, w, phase, start in parts
        if x >= start
    )


def transformed(expression, point):
    value = proofs.derive(expression, {"s": "complex"}, elementary=False).value
    return numeric.lambdify([sympy.Symbol("s", complex=True)], value, 25)(point)


@given(st.lists(terms, min_size=1, max_size=2))
def test_a_laplace_transform_agrees_with_quadrature(parts):
    text, function = both_ways(parts, "t")
    with mpmath.workdps(25):
        point = mpmath.mpc(9, 1)
        area = mpmath.quad(lambda x: function(x) * mpmath.exp(-point * x), [0, 1, 2, 5, 20])
        assert mpmath.almosteq(transformed(f"laplace({text}, t, s)", point), area, 1e-18, 1e-24)


@pytest.mark.parametrize(
    ("text", "function"),
    [
        ("t*abs(sin(pi*t))", lambda x: x * abs(mpmath.sinpi(x))),
        ("exp(t)*sign(cos(pi*t))", lambda x: mpmath.exp(x) * mpmath.sign(mpmath.cospi(x))),
        ("mod(t, 1/2)*cos(t)", lambda x: x % 0.5 * mpmath.cos(x)),
        ("t*exp(-3*t^2)", lambda x: x * mpmath.exp(-3 * x * x)),
        ("erf(3*t)", lambda x: mpmath.erf(3 * x)),
        ("erfc(sqrt(3*t))", lambda x: mpmath.erfc(mpmath.sqrt(3 * x))),
    ],
)
def test_a_tabulated_transform_agrees_with_quadrature(text, function):
    point, ends = mpmath.mpc(6, 1), mpmath.linspace(0, 8, 17)
    area = mpmath.quad(lambda x: function(x) * mpmath.exp(-point * x), ends)
    assert mpmath.almosteq(transformed(f"laplace({text}, t, s)", point), area, 1e-12)


@given(st.lists(terms, min_size=1, max_size=2))
def test_a_z_transform_agrees_with_its_sum(parts):
    text, function = both_ways(parts, "k")
    with mpmath.workdps(25):
        point = mpmath.mpc(100, 50)
        total = mpmath.fsum(function(mpmath.mpf(n)) / point**n for n in range(120))
        assert mpmath.almosteq(
            transformed(f"z_transform({text}, k, s)", point), total, 1e-20, 1e-24
        )


@given(st.sampled_from(["exp", "sin", "atan", "tanh"]), small, small, st.integers(0, 4))
def test_a_series_agrees_with_numerical_derivatives(name, slope, centre, degree):
    text = f"series({name}(x^2 + {slope}*x)/(3 + x), x, {centre}, {degree})"
    with mpmath.workdps(30):
        function = getattr(mpmath, name)
        expected = mpmath.taylor(lambda x: function(x * x + slope * x) / (3 + x), centre, degree)
    found = proofs.derive(f"subs({text}, x, {centre} + 1)", elementary=False).value
    assert float(found) == pytest.approx(float(sum(expected)), rel=1e-12, abs=1e-12)
