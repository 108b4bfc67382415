"""Claims about differential equations and minimum energy, as a user writes them."""

import mpmath
import pytest

import proofs
from symbolic import InputError

SYMBOLS = {"t": "nonnegative", "x": "real", "v": "real", "a": "positive", "k": "real"}
CART = "[[0, 1], [0, 0]], [0, 1], [1, 0]"


@pytest.mark.parametrize(
    ("statement", "verdict"),
    [
        ("solves(exp(-a*t), -a*x, x, t, 1)", "proved"),
        ("solves([cos(t), -sin(t)], [v, -x], [x, v], t, [1, 0])", "proved"),
        ("solves(t^2, 2*t, x, t, 4, 2)", "proved"),
        ("solves(exp(-a*t), -a*x, x, t, 2)", "refuted"),
        ("solves([cos(t), sin(t)], [v, -x], [x, v], t, [1, 0])", "refuted"),
        # As a state, a is not bound by being declared positive.
        ("solves(-exp(t), abs(a), a, t, -1)", "refuted"),
        ("solves(-exp(-t), abs(a), a, t, -1)", "proved"),
        ("ode_value(x, x, t, 1, 1) ~ 2.718281828459045235360287", "supported"),
        ("ode_value(x, x, t, 1, 1) ~ 2.7", "supported"),
        ("ode_value(x, x, t, 1, 1) ~ 2.8", "undecided"),
        ("ode_value(x^2, x, t, 1, 2) ~ -1.0", "undecided"),
        (f"minimum_energy({CART}, a, 2) = 24/a^3", "proved"),
        (f"optimal_input({CART}, 1, t) = 6 - 12*t", "proved"),
        (f"peak_input({CART}, a) = 6/a^2", "proved"),
        ("peak_input([[0, 1], [-1, 0]], [0, 1], [1, 0], 2*pi) ~ 0.3183098862", "supported"),
        ("bounded_energy(-1, 1, 1, 2, 0, 1.5) ~ 2.0857123598186480", "proved"),
        ("bounded_energy(-1, 1, 1, 2, -inf, inf) ~ 2.0373147", "supported"),
        ("bounded_energy(0, 1, -1, 2, -1, 1) ~ 0.500000", "supported"),
        (f"bounded_energy({CART}, 1, -4.5, 4.5) ~ 12.455771", "supported"),
        (f"bounded_energy({CART}, 1, -3, 3) > 0", "undecided"),
        ("shortest_horizon(0, 1, a, 2) = a/2", "proved"),
        ("metzler([[k, a], [0, -1]])", "proved"),
        ("metzler([[a, k], [0, -1]])", "refuted"),
        ("positive_system(k, a) and positively_reachable(k, a) and monomial(a)", "proved"),
    ],
)
def test_statements_get_their_verdicts(statement, verdict):
    assert proofs.check(statement, SYMBOLS).verdict == verdict


def test_a_pendulums_value_is_the_elliptic_functions():
    with mpmath.workdps(45):
        modulus = mpmath.sin(0.5)
        angle = 2 * mpmath.asin(modulus * mpmath.ellipfun("cd", 2, k=modulus))
    statement = f"ode_value([v, -sin(x)], [x, v], t, [1, 0], 2)[1] ~ {mpmath.nstr(angle, 40)}"
    assert proofs.check(statement, SYMBOLS).verdict == "supported"


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("solves(piecewise(1, t < 1, 2), 0, x, t, 1)", "must be continuous"),
        ("solves(floor(t), 0, x, t, 0)", "must be continuous"),
        ("solves(abs(t), 1, x, t, -1, -1)", "interval that holds -1"),
        ("solves(x, 0, x, t, 1)", "must not hold a state"),
        ("solves(t, 1, x, t, t)", "must not depend on t"),
        ("solves([t, t], 1, x, t, 0)", "must be 1 by 1"),
        ("ode_value(a*x, x, t, 1, 1) > 0", "symbol a"),
    ],
)
def test_bad_input_is_named(statement, message):
    with pytest.raises(InputError, match=message):
        proofs.check(statement, SYMBOLS)
