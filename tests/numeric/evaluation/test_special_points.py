"""Every evaluator gives SymPy's value at special points and on cuts, and none where it has none."""

from itertools import product

import numpy as np
import pytest
import sympy
from flint import arb
from sympy import I, Piecewise, Rational, gamma, sqrt

from numeric import enclose, lambdify, solve_ode
from numeric.evaluation.numpy_code import numpy_routine
from proofs.export import render

x, y = sympy.symbols("x y")
REALS = [*map(Rational, (0, 1, -1, 2, -2, "1/2", "-1/2"))]
POINTS = [*REALS, I, -I, 2 * I, -2 * I, I / 2, -1 - 2 * I]
ANALYTIC = """log sqrt tan cot sec csc tanh coth sech csch asin acos atan acot asec acsc asinh acosh
    atanh acoth asech acsch sinc erf gamma factorial arg sign"""
STEPS = "floor ceiling frac Heaviside"


def value_of(expression):
    return pytest.approx(finite_or_nan(expression.evalf(20)), rel=1e-11, abs=1e-15, nan_ok=True)


def finite_or_nan(value):
    return complex(value) if np.isfinite(complex(value)) else np.nan


@pytest.mark.parametrize("name", [*ANALYTIC.split(), *STEPS.split()])
def test_all_evaluators_agree_with_sympy(name):
    function = getattr(sympy, name)
    floats, digits, balls = (
        lambdify(x, function(x)),
        lambdify(x, function(x), 20),
        enclose(x, function(x)),
    )
    exec(render(function(x), "numpy"), exported := {})
    for point in REALS if name in STEPS.split() else POINTS:
        exact = function(point)
        found = [floats(complex(point)), digits(point), balls(point)]
        if point.is_real and exact.is_real:
            number = np.float64(point)
            with np.errstate(all="ignore"):
                found += [floats(number), floats(np.full(3, number))[0]]
                found += [
                    *numpy_routine([x], [function(x)])(number),
                    exported["closed_form"](number),
                ]
        elif point.is_real:
            assert not np.isfinite(floats(float(point))), point
        assert list(map(finite_or_nan, found)) == [value_of(exact)] * len(found), point


@pytest.mark.parametrize("digits", [None, 20])
def test_a_simulation_may_start_at_a_special_point(digits):
    t = sympy.Symbol("t")
    found = solve_ode(sympy.acot(t), x, 0, 1, digits).final[0]
    assert float(found) == pytest.approx(np.pi / 4 + np.log(2) / 2)


UNDEFINED_AT_ZERO = [gamma(x), 1 / x, sympy.log(x), sympy.cot(x), sympy.atanh(1 + x), sympy.arg(x)]


def unevaluated(function, *others):
    return lambda z: function(z, *others, evaluate=False)


ABSORBING = [
    *map(unevaluated, (sympy.im, sympy.re, sympy.sign, sympy.atan, sympy.tanh, sympy.floor)),
    lambda z: y * z,
    lambda z: z**y,
    lambda z: (1 + y) ** z,
    lambda z: sympy.Min(sympy.Abs(z), y),
    lambda z: Piecewise((1, z > 0), (2, True)),
    lambda z: Piecewise((1, sympy.Eq(z, 3)), (2, True)),
    lambda z: Piecewise((1, (z > 0) | (y > 1)), (2, True)),
    lambda z: sympy.Heaviside(z),
]


def test_nothing_makes_an_undefined_value_finite():
    for inner, outer in product(UNDEFINED_AT_ZERO, ABSORBING):
        routine = enclose([x, y], outer(inner))
        assert not routine(0, 0).is_finite(), outer(inner)
        assert not routine(arb(0, 0.125), 0).is_finite(), outer(inner)
    assert not enclose(x, sympy.im(x))(arb.nan()).is_finite()


@pytest.mark.parametrize(
    ("expression", "point"),
    [
        (sympy.atan(1 / x), 0),
        (sympy.exp(-1 / x), 0),
        (Piecewise((1, 1 / x > y), (2, True)), 0),
        (Piecewise((1, sqrt(x) > y), (2, True)), -1),
        (sympy.atan2(x, y - 1), 0),
    ],
)
def test_floats_have_no_value_where_there_is_neither_value_nor_limit(expression, point):
    routine = lambdify([x, y], expression)
    values = routine(np.array([point, 4.0]), 1.0)
    assert np.isnan([routine(float(point), 1.0), values[0]]).all()
    assert values[1] == pytest.approx(float(expression.subs({x: 4, y: 1})))
    assert not enclose([x, y], expression)(point, 1).is_finite()


def test_a_guard_keeps_an_undefined_value_out():
    guarded = Piecewise((gamma(x), (x > 0) & (1 / x < 2)), (7, True))
    assert enclose(x, guarded)(0) == lambdify(x, guarded)(0.0) == lambdify(x, guarded, 20)(0) == 7
    assert enclose(x, Piecewise((1, x < sympy.oo), (2, True)))(arb(0, 1)) == 1
