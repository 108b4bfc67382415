"""The sign test never says what the numbers contradict."""

import mpmath
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import Max, Min, Rational, atan, exp, log, oo, pi, sinh, sqrt

from symbolic.algebra.signs import extreme, holds, is_always, relation, sign_of

p, q = sympy.symbols("p q", positive=True)
b = sympy.Symbol("b", nonnegative=True)
r = sympy.Symbol("r", real=True)
n = sympy.Symbol("n", integer=True, positive=True)
c = sympy.Symbol("c")
MACHIN = atan(Rational(1, 2)) + atan(Rational(1, 3)) - pi / 4
TINY = Rational(1, 10**200)
FUNCTIONS = [exp, log, sqrt, sinh, atan, sympy.cosh, sympy.Abs, sympy.sin, lambda u: 1 / u]
OPERATIONS = [sympy.Add, sympy.Mul, lambda u, v: u - v, lambda u, v: u**2 * v, lambda u, v: u**n]

expressions = st.recursive(
    st.sampled_from([p, b, r, n, sympy.S.One, sympy.S.NegativeOne, pi - 3]),
    lambda parts: (
        st.builds(lambda f, u: f(u), st.sampled_from(FUNCTIONS), parts)
        | st.builds(lambda f, u, v: f(u, v), st.sampled_from(OPERATIONS), parts, parts)
    ),
    max_leaves=4,
)
sizes = st.sampled_from([Rational(1, 3), sympy.S.One, Rational(3, 2)])


@given(expressions, st.tuples(sizes, st.integers(0, 1), st.integers(-1, 1), st.integers(1, 2)))
def test_what_is_said_to_hold_does_at_a_point(expression, values):
    point = {symbol: sympy.S(value) for symbol, value in zip((p, b, r, n), values, strict=True)}
    value = expression.xreplace(point).evalf(30)
    for sign in (">", ">=", "<", "<=", "==", "!="):
        if holds(expression, sign):
            assert value.is_finite
            assert sympy.Rel(value, 0, sign) is sympy.true


@pytest.mark.parametrize(
    ("value", "sign", "answer"),
    [
        (p + b, ">", True),
        (b * p, ">", None),
        (r**2 + 1, ">", True),
        (c**2 + 1, "!=", None),
        (exp(c), "!=", True),
        (1 / r**2, ">", None),
        (sqrt(r), ">=", None),
        (1 - exp(-p), ">", True),
        (log(1 + p), ">", True),
        (n - 1, ">=", True),
        (n - 1, ">", None),
        (Max(r, p), "<=", False),
        (sympy.I, ">=", False),
        (p * sinh(MACHIN), "!=", None),
    ],
)
def test_evident_signs(value, sign, answer):
    assert holds(value, sign) is answer


@pytest.mark.parametrize("side", [1, -1])
def test_a_sign_beyond_sympys_digits_is_the_true_one(side):
    tiny = sinh(MACHIN + side * TINY)
    with mpmath.workdps(400):
        assert mpmath.sign(sympy.lambdify([], tiny, "mpmath")()) == side
    assert sign_of(tiny) == side
    assert relation(p * tiny, ">") is sympy.S(side > 0)
    assert extreme(Max, tiny, 0) == (tiny if side > 0 else 0)


def test_what_cannot_be_told_is_left_open():
    assert sign_of(sinh(MACHIN)) is None
    assert relation(sinh(MACHIN), ">").is_Relational
    assert extreme(Min, sinh(MACHIN), 0, oo).func is Min


def test_bounds_are_swept_with_or_without_their_ends():
    assert is_always(r * (1 - r), ">", {r: (sympy.S.Zero, sympy.S.One)}, inside=[r])
    assert not is_always(r * (1 - r), ">", {r: (sympy.S.Zero, sympy.S.One)})
