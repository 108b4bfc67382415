"""Statements on which a plausible shortcut gives a wrong verdict."""

import pytest
import sympy

import proofs
from symbolic import InputError

NONNEGATIVE = {"a": "nonnegative"}


@pytest.mark.parametrize(
    ("statement", "symbols", "let"),
    [
        ("g(y) = 2*y", {"x": "real", "y": "real"}, {"g(x)": "diff(x*y, x)"}),
        ("difference(abs(x), -2*x, x) < 0", {"x": "positive"}, {}),
        ("subs(lie(sin(pi*x), 1, x), x, 1) = 0", {"x": "real"}, {}),
        ("subs(diff(im((-1)^x), x), x, 0) = 0", {"x": "real"}, {}),
        ("rank([[a, 1], [1, a]]) = 2", {"a": "[0, 2]"}, {}),
        ("rank(diag(a, 1, 1, 1, 1, 1)) = 6", {"a": "real"}, {}),
        ("integrate(abs(t), t, -inf, inf) != inf", {}, {}),
        ("limit(exp(-a*t), t, inf) = 0", NONNEGATIVE, {}),
        ("limit(x/(x + a), x, 0) = 0", NONNEGATIVE, {}),
        ("expm(piecewise(1, 20 + log(1 + 1e-10) <= 20, 2)) = e", {}, {}),
        ("metzler([[0, -log(1 + 1e-22)], [0, 0]])", {}, {}),
        ("solves(1/(1 - t), x^2, x, t, 1)", {"x": "real", "t": "[0, 2]"}, {}),
        ("log(exp(I*x)) = I*x", {"x": "[-pi, pi]"}, {}),
        ("atan2(sin(x), cos(x)) = x", {"x": "[-pi, 0]"}, {}),
        (
            "re(z) >= 0 and re(w) >= 0 implies log(z*w) = log(z) + log(w)",
            dict.fromkeys("zw", "complex"),
            {},
        ),
        ("A*B = 0 implies B*A = 0", dict.fromkeys("AB", "n x n"), {}),
        ("max(sin(x), cos(x)) > -sqrt(2)/2", {"x": "real"}, {}),
        ("trace(A) > 0", {"A": "n x n", "n": "integer [5, 6]"}, {}),
    ],
)
def test_the_false_one_is_refuted(statement, symbols, let):
    assert proofs.check(statement, symbols, let=let).verdict == "refuted"


@pytest.mark.parametrize(
    ("statement", "symbols"),
    [
        ("rank([[a, 1], [1, a]]) = piecewise(1, a^2 = 1, 2)", {"a": "real"}),
        ("integrate(max(t, 1), t, 0, inf) = inf", {}),
        ("subs(sum(k, k, 1, n), n, 4) = 10", {}),
        ("solves(1/(1 - t), x^2, x, t, 1)", {"x": "real", "t": "[0, 1)"}),
    ],
)
def test_the_true_one_is_proved(statement, symbols):
    assert proofs.check(statement, symbols).verdict == "proved"


@pytest.mark.parametrize(
    "statement",
    [
        "exp(-integrate(1/t, t, 0, 1)) > 0",
        "0*integrate(1/t, t, 0, 1) = 0",
        "integrate(1/t, t, -1, 1) - integrate(1/t, t, -1, 1) = 0",
        "limit(sin(1/x), x, 0) = limit(sin(1/x), x, 0)",
        "limit(log(a + I*x), x, 0) = log(a)",
        "limit(im(log(-1 + I*x)), x, 0, -1) = pi",
        "x > 0 implies diff(integrate(1/t^2, t, -1, x), x) = 1/x^2",
        "sum(1/((k - 1000)*(k - 999)), k, 1, inf) = -1/999",
        "subs(diff(integrate(x^3/t^2*exp(-x^2/t), t, 0, 1), x), x, 0) = 0",
    ],
)
def test_what_was_not_shown_to_exist_is_undecided(statement):
    assert proofs.check(statement).verdict == "undecided"


@pytest.mark.parametrize(
    "statement", ["lie(piecewise(1, x > 0, 0), 1, x) = 0", "diff(log(exp(I*x)), x) = I"]
)
def test_a_derivative_lists_the_jumps_that_it_leaves_out(statement):
    assert proofs.check(statement).conditions


@pytest.mark.parametrize(
    ("statement", "let", "cause"),
    [
        ("fx(t, t) = 3*t^2", {"fx(x, y)": "diff(x*y^2, x)"}, "ambiguous"),
        ("at0(cos(x)) = 1", {"at0(u)": "subs(u, x, 0)"}, "depends on x"),
        ("S(k) = 6", {"S(u)": "sum(u, k, 1, 3)"}, "depends on k"),
        ("|v| <= 4", {"v": "[3, 4]"}, "norm, det or abs"),
        ("sin(x)' = cos(x)", {}, "write diff"),
        ("5!=121", {}, "factorial"),
        ("t > 0", {"t": "solves(1, 0, x, 1, 1)"}, "real symbol"),
    ],
)
def test_what_has_two_readings_is_refused(statement, let, cause):
    with pytest.raises(InputError, match=cause):
        proofs.check(statement, let=let)


def test_a_solution_is_checked_all_the_way_from_its_start():
    with pytest.raises(InputError, match="interval that holds 0"):
        proofs.check("solves(abs(t - 1) - 1, 1, x, t, 0)", {"x": "real", "t": "[2, 3]"})


def test_a_one_by_one_matrix_may_be_transposed():
    assert proofs.check("B'*B = b^2", {"b": "real"}, let={"B": "[b]"}).verdict == "proved"


@pytest.mark.parametrize(
    ("statement", "symbols"),
    [("x < 0 or 2*k ~ 2.465", {"x": "real"}), ("k*trace(A*inv(A))/n ~ 1.233", {"A": "n x n"})],
)
def test_rounding_is_allowed_for_wherever_a_printed_number_stands(statement, symbols):
    assert proofs.check(statement, symbols, let={"k": "~ 1.23"}).verdict == "supported"


def test_two_dummies_of_one_name_are_two_symbols():
    first, second = sympy.Dummy("x"), sympy.Dummy("x")
    assert proofs.check(second > 0, assume=[first > 0]).verdict == "refuted"


def test_what_sympy_assumed_while_simplifying_becomes_a_condition():
    size = abs(sympy.Symbol("x", positive=True))
    assert proofs.check("f = x", {"x": "real"}, let={"f": size}).conditions == ("x > 0",)
