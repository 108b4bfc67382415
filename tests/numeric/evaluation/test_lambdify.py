"""Float64, many digits and enclosures, beside mpmath at a precision that hides all cancellation."""

import pickle
from fractions import Fraction
from itertools import product

import flint
import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import Matrix, Piecewise, Rational, cos, exp, log, sin, sqrt

from numeric import enclose, lambdify
from symbolic import InputError, elementary_form, gramian, matrix_exponential

pytestmark = pytest.mark.filterwarnings("error")
x, y, t = sympy.symbols("x y t")
HARD = [1e-300, 1e-17, 1e-8, -1e-5, 0.3, 1 + 1e-15, 1 - 1e-8, 1.00001, 2.5, -7.0, 90.0, -800.0]


def assert_close(value, expected, tolerance=1e-12):
    assert abs(mpmath.mpmathify(value) - expected) <= tolerance * abs(expected) + 1e-305


def assert_accurate(expression, points):
    """On a short array, on a long one, and on plain floats: each takes its own route."""
    routine, peer = lambdify([x, y], expression), sympy.lambdify([x, y], expression, "mpmath")
    columns = np.array(points).T
    short, long = routine(*columns), routine(*np.tile(columns, 3))
    with mpmath.workdps(1000):
        for k, point in enumerate(points):
            expected = peer(*map(mpmath.mpf, point))
            for value in (short[k], long[k], routine(*point)):
                if abs(expected.imag) > 1e-500 * abs(expected):
                    assert np.isnan(value) or abs(expected.imag) < 1e-12 * abs(expected) + 1e-305
                elif abs(expected) > np.finfo(float).max:
                    assert np.isinf(value)
                else:
                    assert_close(value, expected)


@pytest.mark.parametrize(
    "expression",
    [
        (exp(x) - exp(y)) / (x - y),
        (1 - exp(-x * y)) / x,
        (1 - cos(x * y)) / x**2,
        (exp(x) - 1 - x) / x**2 + y,
        log(1 + x * y) / x,
        sqrt(1 + x**2) - sqrt(1 + y**2),
        (sympy.sinh(x) - sin(x)) / sympy.tanh(y),
        exp(x) * exp(y) ** -1 / (1 + exp(x)),
        sin(sqrt(x * y)) / sqrt(x * y),
        (1 + x) ** (1 / y) - 1,
        1 + x**3 / (exp(x) - 1 - x),
        sympy.Max(x - y, x * y - x) + sympy.atan2(x, y) - sympy.Abs(y),
        sympy.acos(1 - x**2 / 10**6) - sympy.atan(y),
        Piecewise((log(x) - log(y), (x > 0) & (y > 0)), (sympy.cot(x) - 1 / x, True)),
    ],
    ids=str,
)
def test_cancelling_expressions_keep_twelve_digits(expression):
    assert_accurate(expression, [*product(HARD[::2], HARD[1::2]), (1.0, 1 + 1e-9)])


LEAVES = st.sampled_from([x, y, x, y, sympy.S.One, Rational(1, 3)])
FORMS = [
    *(lambda p, q: p - q, lambda p, q: p * q, lambda p, q: p / (1 + q**2), lambda p, q: p + q),
    *(lambda p, q: sin(p) - q, lambda p, q: sympy.tanh(p) - q, lambda p, q: log(1 + p**2) * q),
]


@given(
    st.recursive(
        LEAVES,
        lambda inner: st.builds(lambda f, p, q: f(p, q), st.sampled_from(FORMS), inner, inner),
    )
)
def test_any_expression_keeps_twelve_digits(expression):
    assert_accurate(x * expression, list(product(HARD[1::3], HARD[2::3])))


MODELS = {
    "chain": Matrix([[-x, 0, 0], [1, -y, 0], [0, 1, -1]]),
    "long chain": Matrix(4, 4, lambda i, j: -(x, y, 1, x)[i] if i == j else int(i == j + 1)),
    "oscillator": Matrix([[0, 1], [-x, -2 * y]]),
    "cubic": Matrix([[0, 1, 0], [0, 0, 1], [-x, -3, -y]]),
    "numbers": Matrix([[-1, 0, 0], [1, -2, 0], [0, 1, -3]]),
}


@pytest.mark.parametrize("A", MODELS.values(), ids=MODELS)
def test_closed_forms_at_coincident_rates_zero_rates_and_tiny_horizons(A):
    B, n = sympy.eye(A.rows)[:, 0], A.rows
    points = [
        (1, 1, 2),
        (1 + 1e-8, 1 - 1e-5, 2),
        (0, 0, 3),
        (1e-9, 2, 1e-7),
        (2, 0.5, 0),
        (30, 0.25, 2),
    ]
    closed = Matrix([[matrix_exponential(A, t), gramian(A, B, t)]])
    routine, precise = lambdify([x, y, t], closed), lambdify([x, y, t], closed, digits=40)
    table = routine(*np.tile(np.array(points).T, 40))
    for k, point in enumerate(points):
        with mpmath.workdps(160):
            exact = [mpmath.mpf(value) for value in point]
            block = sympy.lambdify([x, y], Matrix([[-A, B * B.T], [0 * A, A.T]]), "mpmath")(
                *exact[:2]
            )
            block = mpmath.expm(block * exact[2])
            E, W = block[n:, n:].T, block[n:, n:].T * block[:n, n:]
            single, digits = routine(*point), precise(*exact)
            for i, j in np.ndindex(n, 2 * n):
                expected = E[i, j] if j < n else W[i, j - n]
                assert_close(table[i, j, k], expected)
                assert_close(single[i, j], expected)
                assert_close(digits[i, j], expected, 1e-40)


def test_an_elementary_form_is_real_and_right_when_overdamped_or_critical():
    closed = gramian([[0, 1], [-1, -2 * x]], [0, 1], t)
    damping = np.array([0.5, 1 - 1e-9, 1, 1.5, 400])
    written = lambdify([x, t], elementary_form(closed).value)(damping, 2)
    for k, value in enumerate(damping):
        expected = np.array(closed.subs({x: Rational(value), t: 2}).evalf(20), float)
        np.testing.assert_allclose(written[..., k], expected, rtol=1e-12)


def test_a_removable_singularity_gives_its_limit_and_a_true_one_does_not():
    assert_close(lambdify([x, y], (exp(x) - exp(y)) / (x - y))(2, 2), mpmath.exp(2))
    assert lambdify(x, (1 - cos(x)) / x)(0) == 0
    assert lambdify(x, sin(x) / x, digits=30)(0) == 1
    assert lambdify(x, 1 / x)(0) == np.inf and lambdify(x, log(x))(0) == -np.inf
    assert np.isnan(lambdify(x, sympy.Abs(x) / x)(0))
    assert np.isnan(lambdify([x, y], x * y / (x**2 + y**2))(0, 0))
    assert mpmath.isnan(lambdify(x, 1 / x, digits=20)(0))
    lag = sympy.Symbol("tau", positive=True)
    assert lambdify(lag, exp(-1 / lag))(0) == 0


def test_an_identity_evaluates_to_zero():
    assert lambdify(x, sin(x) ** 2 + cos(x) ** 2 - 1)([0.3, 7]).tolist() == [0, 0]
    assert lambdify(x, sin(x) ** 2 + cos(x) ** 2 - 1, digits=20)(0.3) == 0


def test_any_symbol_name_is_safe():
    names = ["lambda", "exp", "x0", "v1", "a b", "__import__('os')", "α", "I", "1", "inf"]
    symbols = [*map(sympy.Symbol, names), sympy.Dummy("x0"), sympy.Function("f")(t)]
    expression = exp(sum(k * symbol for k, symbol in enumerate(symbols)))
    for digits in (None, 20):
        assert_close(lambdify(symbols, expression, digits)(*[0.5] * 12), mpmath.exp(33))


def test_an_unselected_branch_raises_no_warning():
    routine = lambdify(
        x, Piecewise((log(x), x > 0), (0, x >= 0), (sqrt(-x) + exp(-1 / x**2), True))
    )
    assert routine([1, 0, -1e-4]).tolist() == [0, 0, 0.01]
    assert (routine(1), routine(0), routine(-1e-4)) == (0, 0, 0.01)


def test_a_float_on_a_decimal_boundary_is_on_it():
    for digits in (None, 20):
        step = lambdify(x, Piecewise((1, x <= Rational(1, 10)), (2, True)), digits)
        assert step(0.1) == 1 and list(step([0.1, 0.2])) == [1, 2]
    repaired = lambdify([x, y], Piecewise(((exp(y) - 1) / y, x <= Rational(1, 10)), (2, True)))
    assert repaired(0.1, 1e-30) == 1


def test_shapes_follow_the_expression_and_broadcast():
    M = Matrix([[1, x], [0, x * y]])
    grid = lambdify([x, y], M)(np.arange(300.0)[:, None], np.arange(200.0))
    assert grid.shape == (2, 2, 300, 200)
    assert grid[:, :, 250, 3].tolist() == [[1, 250], [0, 750]]
    assert lambdify([x, y], M)(2, 3).tolist() == [[1, 2], [0, 6]]
    assert lambdify([[x, y], t], [x, (y, t)])([1, 2], 3) == [1, (2, 3)]
    assert lambdify([Matrix([x, y])], x - y)(np.array([[5], [2]])) == 3
    assert lambdify(x, 2)(np.zeros(3)).tolist() == [2, 2, 2]
    assert lambdify(x, sin(x))([]).shape == (0,)
    assert lambdify([x, y], M, digits=20)(2, [3, 4]).shape == (2, 2, 2)
    assert lambdify([], sqrt(2))() == 2**0.5


def test_bad_points_are_repaired_in_place_in_a_long_array():
    values = np.linspace(1, 2, 50_000)
    values[[7, 20_000, 49_999]] = 1e-12, 0, 1e-300
    expected = np.divide(np.expm1(values), values, out=np.ones(50_000), where=values > 0)
    np.testing.assert_allclose(lambdify(x, (exp(x) - 1) / x)(values), expected, rtol=1e-12)


def test_an_underflow_is_repaired_where_it_matters():
    values = np.linspace(0, 1000, 2001)
    decays = lambdify([x, y], [exp(-x) + exp(-x / 100), y * exp(-x)])(values, 1e300)
    np.testing.assert_allclose(
        decays[0], np.exp(-values / 100) * (1 + np.exp(-0.99 * np.minimum(values, 99))), rtol=1e-12
    )
    np.testing.assert_allclose(
        decays[1], 1e300 * np.exp(-values / 2) * np.exp(-values / 2), rtol=1e-12
    )


def test_complex_numbers_and_values_that_are_not_finite():
    assert_close(lambdify(x, (exp(x) - 1) / x)(1e-12j), 1 + 0.5e-12j)
    assert_close(lambdify(x, exp(sympy.I * x) - 1)(1e-10), -0.5e-20 + 1e-10j)
    assert np.isnan(lambdify(x, sqrt(x))(-4)) and lambdify(x, sqrt(x), digits=20)(-4) == 2j
    np.testing.assert_equal(lambdify(x, exp(-x))([np.inf, np.nan, -np.inf]), [0, np.nan, np.inf])


FUNCTIONS = (
    "asin acos atan acot asec acsc asinh acosh atanh acoth sec csc cot sech csch coth erf erfc "
    "gamma loggamma factorial floor ceiling sign arg Heaviside sinc LambertW Ei Si frac"
)


@pytest.mark.parametrize("name", FUNCTIONS.split())
def test_each_function_takes_the_branch_that_sympy_takes(name):
    function = getattr(sympy, name)
    precise, routine = lambdify(x, function(x), digits=25), lambdify(x, function(x))
    for value in (Rational(k, 4) for k in (-9, -1, 1, 9)):
        expected = function(value).evalf(30)
        with mpmath.workdps(30):
            assert_close(precise(value), expected._to_mpmath(100), 1e-24)
        if expected.is_real:
            assert_close(routine(float(value)), float(expected))


def test_roots_and_sums_over_roots():
    root = sympy.CRootOf(x**5 - x - 1, 0)
    assert_close(lambdify(y, y * root)(2), 2 * mpmath.findroot(lambda z: z**5 - z - 1, 1))
    E = matrix_exponential(MODELS["cubic"], t)[0, 2]
    written = lambdify([x, y, t], elementary_form(E).value)
    assert_close(written(1, 2, 1e-6), float(E.subs({x: 1, y: 2, t: Rational(1e-6)})))


def test_digits_take_a_float_as_its_shortest_decimal_and_leave_precisions_alone():
    routine = lambdify(x, exp(x), digits=60)
    values = [routine(value) for value in (0.1, "0.1", Fraction(1, 10), Rational(1, 10))]
    assert (mpmath.mp.prec, flint.ctx.prec) == (53, 53)
    with mpmath.workdps(80):
        for value in values:
            assert_close(value, mpmath.exp(mpmath.mpf(1) / 10), 1e-60)
        third = mpmath.mpf(1) / 3
    value = routine(third)
    with mpmath.workdps(80):
        assert_close(value, mpmath.exp(third), 1e-60)
        assert_close(routine(sympy.pi), mpmath.exp(mpmath.pi), 1e-60)


@pytest.mark.parametrize("digits", [None, 20])
def test_a_routine_can_be_sent_to_another_process(digits):
    routine = lambdify([x, t], gramian([[x]], [1], t)[0, 0], digits)
    assert pickle.loads(pickle.dumps(routine))(0, 3) == 3


@pytest.mark.parametrize(
    "expression",
    [
        gramian([[-x, 0], [1, -1]], [1, 0], 2)[1, 1],
        gramian([[0, 1], [-1, -2 * x]], [0, 1], 2)[0, 0],
        Piecewise((x**2, x < 1), (5 - x, True)),
        sympy.Abs(x - 1) ** Rational(3, 4) + sympy.floor(x),
    ],
)
def test_an_enclosure_holds_every_value_over_its_ball(expression):
    function = enclose(x, expression)
    wide = function(flint.arb(1, 2.0**-6))
    assert wide.is_finite()
    for step in range(-4, 5):
        point = 1 + Rational(step, 256)
        expected = expression.subs(x, point).evalf(40)
        with flint.ctx.workdps(50):
            assert wide.contains(flint.arb(str(expected)))
            assert abs(function(point) - flint.arb(str(expected))) < 1e-29


def test_an_enclosure_claims_nothing_at_a_singularity():
    assert not enclose(x, sin(x) / x)(0).is_finite()
    assert not enclose(x, 1 / x)(flint.arb(0, 1)).is_finite()
    assert isinstance(enclose(x, sqrt(x))(flint.arb(0, 1)), flint.acb)
    assert enclose(x, Matrix([[x, 1]]))(2) == flint.arb_mat([[2, 1]])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lambdify(x, x + y), "depends on y"),
        (lambda: lambdify([x, x], x), "twice"),
        (lambda: lambdify([1], x), "args must hold"),
        (lambda: lambdify(x, "x + 1"), "expr must be"),
        (lambda: lambdify(x, sympy.Function("f")(x)), "cannot be evaluated"),
        (lambda: lambdify(x, x, digits=0), "digits must be"),
        (lambda: lambdify([x, y], x)(1), "needs 2 values"),
        (lambda: lambdify(x, x)("one"), "x must be a number"),
        (lambda: lambdify(x, x, 20)(y), "x must be a number"),
        (lambda: lambdify([x, y], x + y)([1, 2], [1, 2, 3]), "broadcast"),
        (lambda: lambdify([x, y], x + y, 20)([1, 2], [1, 2, 3]), "broadcast"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize("power", [lambda s: s, lambda s: sympy.Pow(s, 1, evaluate=False)])
def test_a_result_is_never_the_callers_own_array(power):
    symbol, points = sympy.Symbol("s"), np.arange(3.0)
    lambdify([symbol], power(symbol))(points)[:] = -1
    assert points.tolist() == [0, 1, 2]


def test_small_arrays_leave_numpys_error_state_and_the_arguments_alone():
    u, points = sympy.Symbol("u"), np.array([1.0, -800.0])
    before = np.geterr()
    assert lambdify(u, sympy.exp(u))(points) == pytest.approx([np.e, 0])
    for same in (u, sympy.Pow(u, 1, evaluate=False)):
        assert not np.shares_memory(lambdify(u, same)(points), points)
    assert np.geterr() == before
