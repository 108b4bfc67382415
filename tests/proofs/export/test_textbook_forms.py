"""`derive` beside the forms of a textbook. What it prints must also read back as the same thing."""

from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

import proofs
from symbolic import InputError

SYMBOLS = dict.fromkeys(("a", "b", "w", "T", "K", "L", "J", "h", "q", "r", "t"), "positive")
SYMBOLS |= {"s": "complex", "z": "complex", "zeta": "(0, 1)", "xi": "(1, inf)", "x": "real"}
SYMBOLS |= {"k": "nonnegative integer"}
FORMS = {
    "inverse_laplace(K/(s*(T*s + 1)), s, t)": "K*(1 - exp(-t/T))",
    "inverse_laplace(exp(-L*s)/s^2, s, t)": "(t - L)*heaviside(t - L)",
    "inverse_laplace(1/((s + a)*(s + b)), s, t)": "(exp(-b*t) - exp(-a*t))/(a - b)\ngiven a != b",
    "inverse_laplace(w^2/(s*(s + w)^2), s, t)": "1 - exp(-w*t)*(1 + w*t)",
    "inverse_laplace(1/(s^2 + w^2)^2, s, t)": "(sin(w*t) - w*t*cos(w*t))/(2*w^3)",
    "inverse_laplace(w^2/(s^2 + 2*zeta*w*s + w^2), s, t)": (
        "w*exp(-zeta*w*t)*sin(w*sqrt(1 - zeta^2)*t)/sqrt(1 - zeta^2)"
    ),
    "inverse_laplace(w^2/(s^2 + 2*xi*w*s + w^2), s, t)": (
        "w*exp(-xi*w*t)*sinh(w*sqrt(xi^2 - 1)*t)/sqrt(xi^2 - 1)"
    ),
    "laplace(exp(-a*t)*cos(w*t), t, s)": "(s + a)/((s + a)^2 + w^2)\ngiven re(s) > -a",
    "laplace(t*sin(w*t), t, s)": "2*w*s/(s^2 + w^2)^2\ngiven re(s) > 0",
    "laplace(1 - heaviside(t - T), t, s)": "(1 - exp(-T*s))/s",
    "z_transform(k^2, k, z)": "z*(z + 1)/(z - 1)^3\ngiven abs(z) > 1",
    "inverse_z_transform(z/(z - a)^2, z, k)": "k*a^(k - 1)",
    "feedback((K + a/s)/(J*s + b))": "(K*s + a)/(J*s^2 + (K + b)*s + a)",
    "transfer([[0, 1], [-K/J, -b/J]], [0, 1/J], [[1, 0]], 0, s)": "1/(J*s^2 + b*s + K)",
    "zoh(-a, b, h)": "[[exp(-a*h), b*(1 - exp(-a*h))/a]]",
    "lqr([[0, 1], [0, 0]], [0, 1], diag(q, 0), r)": "[[sqrt(q/r), sqrt(2)*(q/r)^(1/4)]]",
    "place([[0, 1], [0, 0]], [0, 1], [-a, -b])": "[[a*b, a + b]]",
    "h2_norm(w^2/(s^2 + 2*zeta*w*s + w^2), s)": "sqrt(w/zeta)/2",
    "hinf_norm(w^2/(s^2 + 2*zeta*w*s + w^2), s)": (
        "piecewise(1/(2*zeta*sqrt(1 - zeta^2)), zeta^2 < 1/2, 1)"
    ),
    "hurwitz(s^3 + 3*s^2 + 2*s + x, s)": "x > 0 and x < 6",
    "series((1 - cos(x))/x, x, 0, 5)": "x/2 - x^3/24 + x^5/720",
    "gramian(-a, 1, t)": "(1 - exp(-2*a*t))/(2*a)",
}


@pytest.mark.parametrize("expression", FORMS)
def test_it_prints_the_textbook_form(expression):
    assert proofs.render(proofs.derive(expression, SYMBOLS)) == FORMS[expression]
    claim = f"({expression}) = ({FORMS[expression].splitlines()[0]})"
    assert proofs.check(claim, SYMBOLS, suggest=False).verdict == "proved"


def test_repeated_parts_get_names_only_where_that_halves_the_length():
    text = proofs.render(proofs.derive("expm([[0, 1], [-w^2, -2*zeta*w]]*t)", SYMBOLS))
    value, *lines = text.splitlines()
    names = dict(line.removeprefix("where ").split(" = ") for line in lines)
    claim = f"expm([[0, 1], [-w^2, -2*zeta*w]]*t) = {value}"
    assert len(names) > 1
    assert proofs.check(claim, SYMBOLS, let=names).verdict == "proved"
    assert "where" not in proofs.render(proofs.derive("expm([[0, w], [-w, 0]]*t)", SYMBOLS))


def test_poles_beyond_square_roots_give_real_modes_in_decimals():
    expression = "inverse_laplace(1/(s^3 + 2*s^2 + 3*s + 1), s, t)"
    text = proofs.render(proofs.derive(expression, SYMBOLS))
    assert "I" not in text
    assert "exp_" not in text
    assert proofs.check(f"abs(subs({expression} - ({text}), t, 1)) < 1e-13").verdict == "proved"


def test_latex_keeps_what_moves_beside_the_fraction():
    derived = proofs.derive("inverse_laplace(K/((T*s + 1)^2), s, t)", SYMBOLS)
    assert proofs.render(derived, "latex") == r"\frac{K t}{T^{2}} e^{- \frac{t}{T}}"


expressions = st.recursive(
    st.sampled_from(["a", "b", "s", "t", "x", "2", "(-3)", "(1/2)", "sqrt(a)", "exp(-a*t)"]),
    lambda inner: (
        st.builds("({} {} {})".format, inner, st.sampled_from("+-*/"), inner)
        | st.builds("{}({})".format, st.sampled_from(["sqrt", "sin", "abs", "-"]), inner)
        | st.builds("({})^{}".format, inner, st.sampled_from(["2", "(-1)", "k"]))
    ),
    max_leaves=8,
)


@given(expressions, st.sampled_from(["", " < 1", " >= x", " != b"]))
def test_tidying_for_print_changes_no_value(expression, relation):
    symbols = SYMBOLS | {"s": "real"}
    with suppress(InputError):
        text, *lines = proofs.render(proofs.derive(expression + relation, symbols)).splitlines()
        let = dict(line[6:].split(" = ") for line in lines if line.startswith("where "))
        claim = f"({expression}{relation}) = ({text})"
        assert proofs.check(claim, symbols, let=let, suggest=False, timeout=2).verdict != "refuted"
