"""The special functions agree with their definitions, their generators and their derivatives."""

import pickle

import flint
import mpmath
import pytest
import sympy
from sympy import Rational

from symbolic.linear import ExpDifference, ExpDifferenceIntegral, ExpResidue, ExpResidueIntegral

VALUES = [Rational(k, 7) for k in (3, -5, 11, 2, -9, 4, 13, -1)]
KINDS = [(ExpDifference, 3), (ExpResidue, 4), (ExpDifferenceIntegral, 6), (ExpResidueIntegral, 8)]
every_kind = pytest.mark.parametrize(("kind", "count"), KINDS)


@pytest.fixture(autouse=True)
def many_digits():
    with mpmath.workdps(50):
        yield


def number(expression):
    return expression.evalf(45)._to_mpmath(170)


def test_values_equal_the_defining_sums_and_integrals():
    def wave(s):
        return mpmath.exp(-s) * (mpmath.cos(2 * s) + mpmath.sin(2 * s))

    def rise(s):
        return (mpmath.exp(3 * s) - mpmath.exp(s)) / 2

    pairs = [
        (ExpDifference(1, 3), rise(1)),
        (ExpResidue(1, 3, 2, 5), wave(1)),
        (
            ExpDifferenceIntegral(1, 0, 2, 0, 1, 3),
            mpmath.quad(lambda s: mpmath.exp(2 * s) * rise(s), [0, 1]),
        ),
        (
            ExpResidueIntegral(1, 3, 2, 5, 0, 1, -4, 3),
            mpmath.quad(lambda s: wave(s) * rise(s), [0, 1]),
        ),
    ]
    for function, expected in pairs:
        assert abs(number(function) - expected) < 1e-40


@every_kind
def test_the_generator_and_the_elementary_form_give_the_value(kind, count):
    symbols = sympy.symbols(f"x:{count}")
    point = dict(zip(symbols, VALUES, strict=False))
    function = kind(*symbols)
    M, row, column = function.generator()
    assert all(entry.is_polynomial(*symbols) for entry in M)
    expected = mpmath.expm(mpmath.matrix(M.xreplace(point).evalf(50).tolist()))[row, column]
    assert abs(number(function.xreplace(point)) - expected) < 1e-40
    assert abs(number(function.xreplace(point).elementary()[0]) - expected) < 1e-40


@every_kind
def test_each_partial_derivative_equals_a_difference_quotient(kind, count):
    symbols, step = sympy.symbols(f"x:{count}"), Rational(1, 10**15)
    point, function = dict(zip(symbols, VALUES, strict=False)), kind(*symbols)
    for x in symbols:
        above, below = (number(function.xreplace(point | {x: point[x] + h})) for h in (step, -step))
        slope = number(function.diff(x).xreplace(point))
        assert abs((above - below) / (2 * number(step)) - slope) < 1e-25


@every_kind
def test_they_are_real_print_and_pickle(kind, count):
    function = kind(*sympy.symbols(f"x:{count}", real=True))
    assert function.is_real and function.conjugate() == function
    assert pickle.loads(pickle.dumps(function)) == function
    assert r"x_{2}" in sympy.latex(function**2) and "Exp" not in sympy.latex(function)


def test_an_irreducible_cubic_has_no_elementary_form():
    assert ExpResidue(0, 0, 1, 0, 1, 1).elementary() is None


def test_a_ball_that_holds_zero_is_not_taken_for_zero():
    wide = ExpResidue.ball(flint.arb(1), flint.arb(0), flint.arb(1), flint.arb(0, 0.25))
    for c in (Rational(-1, 4), Rational(1, 4)):
        assert wide.contains(flint.arb(str(ExpResidue(1, 0, 1, c).evalf(20))))


def test_floats_and_stiff_nodes_evaluate():
    a, b = sympy.symbols("a b")
    assert abs(ExpDifference(0, a, b).subs({a: 0.0, b: 1e-20}) - 0.5) < 1e-15
    assert abs(ExpDifference(a, b).evalf(30, subs={a: 1, b: 1}) - sympy.E) < 1e-28
    stiff = number(ExpDifference(-1, -(10**12), -(10**12)))
    assert abs(stiff * mpmath.e * (10**12 - 1) ** 2 - 1) < 1e-40
    assert flint.ctx.prec == 53


def test_irrational_arguments_keep_their_digits_at_mpmaths_default_precision():
    with mpmath.workprec(53):
        turn = ExpResidue(0, 1, 0, sympy.pi**2).evalf(40)
        root = ExpDifference(0, sympy.sqrt(2)).evalf(40)
    assert abs(turn) < 1e-100
    assert abs(root - mpmath.expm1(mpmath.sqrt(2)) / mpmath.sqrt(2)) < 1e-39


def test_plain_lambdify_can_use_them():
    a, b = sympy.symbols("a b")
    function = ExpDifference(a, b) * ExpResidue(0, 1, 0, a**2)
    assert abs(sympy.lambdify([a, b], function, "mpmath")(1, 1) - mpmath.e * mpmath.sin(1)) < 1e-45
    assert abs(sympy.lambdify([a, b], function)(1.0, 1.0) - mpmath.e * mpmath.sin(1)) < 1e-15
