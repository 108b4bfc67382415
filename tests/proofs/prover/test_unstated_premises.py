"""What an engine, a SymPy symbol or a rounded input takes for granted must not decide a claim."""

import mpmath
import numpy as np
import pytest
import sympy

import proofs
from symbolic import InputError

ODE = {"x": "real", "t": "[0, 10]", "a": "real"}
ROUNDED = {"k": "~ 1.5"}


def printed(value):
    return f"{float(value.real):.9f} + {float(value.imag):.9f}*I".replace("+ -", "- ")


@pytest.mark.parametrize(
    ("rate", "value"),
    [
        ("sqrt(a) - 1", mpmath.sqrt(-2) - 1),
        ("log(a)", mpmath.log(-2)),
        ("a*(-1)^(1/3)", -2 * mpmath.root(-1, 3)),
        ("im(1/(a + I))", mpmath.im(1 / mpmath.mpc(-2, 1))),
    ],
)
def test_a_gramian_conjugates_whatever_is_complex(rate, value):
    integral = mpmath.quad(lambda t: abs(mpmath.exp(value * t)) ** 2, [0, 1])
    statement = f"abs(gramian({rate}, 1, 1) - {float(integral):.12f}) < 1e-11"
    verdict = proofs.check(statement, {"a": "real"}, assume=["a = -2"], suggest=False).verdict
    assert verdict in ("proved", "supported")


@pytest.mark.parametrize(
    "statement",
    ["lyapunov(sqrt(a) - 1, 1) = 1/2", "discrete_lyapunov(sqrt(a), 1) = 1/(1 - abs(a))"],
)
def test_a_lyapunov_equation_conjugates_too(statement):
    assert proofs.check(statement, {"a": "(-1, 0)"}).verdict == "proved"


def test_a_delicate_imaginary_constant_is_conjugated():
    assert proofs.check("gramian(0, I*log(1 + 1e-22), 1) = log(1 + 1e-22)^2").verdict == "proved"


@pytest.mark.parametrize(
    ("statement", "symbols", "conditions"),
    [
        # A sum of squares is never negative; its closed form is, at n = -1.
        ("discrete_gramian(1/2, 1, n) >= 0", {"n": "integer"}, ("n >= 0",)),
        ("discrete_gramian(1, 1, n) = n", {"n": "positive"}, ("n = floor(n)",)),
        ("minimum_energy(0, 1, z, 1) >= 0", {"z": "complex"}, ("im(z) = 0",)),
        ("costate_rates(abs(x), x) = -sign(x)", {"x": "real"}, ("x != 0",)),
        ("costate_rates(abs(x), x) = -1", {"x": "nonnegative"}, ("x != 0",)),
        # With a = 0 the control never shows.
        ("singular_order(p*u + a*x^2, x, p, u) = 1", None, ("-2*a != 0",)),
        # At a = -1 neither inequality holds.
        (
            "expm(piecewise(1, sqrt(a) >= 0 or sqrt(a) < 0, 0)) = e",
            None,
            ("im(sqrt(a)) = 0",),
        ),
        ("pulse_map(-1, 1, 1, z/z, 1, z, y) = (y + 1)/e", None, ("y != 0",)),
    ],
)
def test_what_an_engine_needs_is_a_condition(statement, symbols, conditions):
    result = proofs.check(statement, symbols)
    assert (result.verdict, result.conditions) == ("proved", conditions)


def test_the_output_is_not_bound_by_the_sign_of_its_symbol():
    # From -1 the dose is 2 + |-1|, so the state jumps to 2 and decays for one unit of time.
    statement = "pulse_map(-1, 1, 1, 2 + abs(z), 1, z, -1) = 2/e"
    assert proofs.check(statement, {"z": "positive"}).verdict == "proved"


@pytest.mark.parametrize(
    ("statement", "symbols", "cause"),
    [
        # The derivative is pi*cos(pi*n), but SymPy has made the sine 0.
        ("costate_rates(sin(pi*n), n) = 0", {"n": "integer"}, "declared real"),
        (
            "costate(p*x + x*abs(t), x, p, 0, t, -1) = costate(p*x + x*t, x, p, 0, t, -1)",
            {"x": "real", "p": "real", "t": "positive"},
            "no closed form",
        ),
        # The logarithm jumps at t = pi.
        ("solves(log(exp(sqrt(-1)*t)), sqrt(-1), x, t, 0)", ODE, "continuous"),
        # These are true, though each fails at t = 0 alone.
        ("not solves(t^2, t, x, t, 0)", ODE, "every time"),
        ("solves(a*t^2, 2*t, x, t, 0) implies a = 1", ODE, "every time"),
        ("solves(a*t^2, 2*t, x, t, 0) = (a = 1)", ODE, "every time"),
        ("piecewise(1, solves(t^2, t, x, t, 0), 0) = 0", ODE, "every time"),
        # The solution has blown up at t = 1.
        ("t > 2 implies solves(1/(1 - t), x^2, x, t, 1)", ODE, "every time"),
        ("solves(1/(1 - t), x^2, x, t, 1) and 1/(1 - t) != 0", ODE, "every time"),
        ("solves(1/(1 - t), x^2, x, t, 1) and s > 1", ODE | {"s": "[2, t]"}, "holds 0"),
        ("subs(x*a, [x, x], [1, 2]) = a", ODE, "twice"),
    ],
)
def test_what_would_be_misread_is_refused(statement, symbols, cause):
    with pytest.raises(InputError, match=cause):
        proofs.check(statement, symbols)


def test_a_solution_is_not_assumed_or_denied_behind_a_name():
    let = {"S": "solves(a*t^2, 2*t, x, t, 0)"}
    for statement, assume in (("a = 1", ["S"]), ("not S", [])):
        with pytest.raises(InputError, match="every time"):
            proofs.check(statement, ODE, let=let, assume=assume)
    assert proofs.check("a = 1 implies S and a > 0", ODE, let=let).verdict == "proved"


def test_a_real_root_may_stand_in_a_solution():
    statement = "solves(log(1 + sqrt(1 + t)), exp(-x)/(2*sqrt(1 + t)), x, t, log(2))"
    assert proofs.check(statement, ODE).verdict == "proved"


def test_a_real_formula_has_no_derivative_where_it_jumps_across_a_cut():
    left, right = (mpmath.log(-1 + (x + 1) * mpmath.sqrt(x)) for x in (-1.001, -0.999))
    assert abs(left - right) > 6
    with pytest.raises(InputError, match="no point is left"):
        proofs.check("subs(diff(log(-1 + (x + 1)*sqrt(x)), x), x, -1) = -I")
    assert proofs.check("diff(log(exp(sqrt(-1)*x)), x) = I").conditions


def test_a_derivative_may_be_taken_on_the_imaginary_axis():
    let = {"f(s)": "diff(1/(s + 1), s)"}
    slope = mpmath.diff(lambda s: 1 / (s + 1), 2j)
    assert proofs.check(f"f(2*I) ~ {printed(slope)}", let=let).verdict == "proved"
    assert proofs.check("f(I*w) = -1", let=let).verdict == "refuted"


def test_a_size_is_not_defined_by_a_free_symbol():
    symbols = {"A": "n x n", "m": "positive integer"}
    with pytest.raises(InputError, match="a size of A"):
        proofs.check("trace(A*A) <= trace(A'*A)", symbols, let={"n": "2*m"})


def test_diag_of_a_vector_of_any_size_is_not_the_vector():
    symbols = dict.fromkeys("xy", "vector n")
    assert proofs.check("diag(x)*y = diag(y)*x", symbols).verdict == "supported"
    assert proofs.check("diag(x)'*diag(x) = x'*x*eye(n)", symbols).verdict == "refuted"
    assert proofs.check("diag(x) = x", symbols).verdict == "undecided"


def test_an_argument_that_sympy_cannot_build_is_undecided():
    assert proofs.check("expm(max(a, sqrt(-1 - a^2))) = 1").verdict == "undecided"


def test_an_integrand_with_a_hidden_pole_is_not_integrated():
    statement = "(a - 1)*integrate(1/(a*exp(t) - exp(t)), t, 0, 1) = 1 - 1/e"
    assert proofs.check(statement, {"a": "integer [1, 2]"}).verdict != "proved"
    assert proofs.check(statement, {"a": "[2, 3]"}).verdict == "proved"


@pytest.mark.parametrize(
    ("statement", "symbols", "assume", "verdict"),
    [
        # k = 1.525 gives it, and no k from 1.45 to 1.55 gives 3.30.
        ("x ~ 3.05", {"x": "real"}, ["x = 2*k"], "undecided"),
        ("x ~ 3.05", {"x": "[2*k, 2*k + 0.001]"}, [], "undecided"),
        ("x ~ 3.30", {"x": "real"}, ["x = 2*k"], "refuted"),
        # The determinant vanishes at k = 1.51.
        ("finite_size([[k, 3.02], [1, 2]], eye(2)) ~ 1.0", {}, [], "undecided"),
        ("limit(k*x/(x + 1), x, inf) ~ 1.54", {}, [], "supported"),
        ("limit(k*x/(x + 1), x, inf) ~ 1.74", {}, [], "refuted"),
    ],
)
def test_a_refutation_excludes_every_rounded_input(statement, symbols, assume, verdict):
    assert proofs.check(statement, symbols, let=ROUNDED, assume=assume).verdict == verdict


def test_what_sympy_assumed_of_a_statement_becomes_a_condition():
    x, n = sympy.Symbol("x", positive=True), sympy.Symbol("n", integer=True)
    z = sympy.Symbol("z", real=True)
    for left, right, symbols, condition in [
        (abs(x), x, {"x": "real"}, "x > 0"),
        (abs(x), sympy.Symbol("x"), None, "x > 0"),
        (sympy.floor(n), n, {"n": "real"}, "n = floor(n)"),
        (sympy.re(z), z, {"z": "complex"}, "im(z) = 0"),
    ]:
        relation = sympy.Eq(left, right, evaluate=False)
        assert proofs.check(relation, symbols).conditions == (condition,)


def test_sympy_symbols_that_a_claim_cannot_stand_for_are_refused():
    A, B = sympy.symbols("A B", commutative=False)
    small, large = (sympy.trace(sympy.MatrixSymbol("Q", k, k)) for k in (2, 3))
    even = sympy.Symbol("n", even=True)
    for left, right, cause in [
        (A * B, B * A, "does not commute"),
        (small, large, "different sizes"),
        ((-1) ** even * even, even, "assumed even"),
    ]:
        with pytest.raises(InputError, match=cause):
            proofs.check(sympy.Eq(left, right, evaluate=False), {"n": "integer"})


def test_a_single_precision_float_is_its_own_shortest_decimal():
    let = {"a": np.float32(0.1), "v": np.array([0.1, 0.7], dtype=np.float32)}
    assert proofs.check("a = 0.1 and v = [0.1, 0.7]", let=let).verdict == "proved"


def test_a_refutation_says_when_a_float_may_be_at_fault():
    x = sympy.Symbol("x")
    assert "long float" in proofs.check(sympy.Eq(0.1 * x + 0.2 * x, 0.3 * x)).reason
    assert "long float" not in proofs.check(sympy.Eq(0.1 * x, 0.3 * x)).reason
