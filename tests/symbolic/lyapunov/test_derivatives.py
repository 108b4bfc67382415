import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import Abs, Rational, cos, exp, log, sin, sqrt, tanh

from proofs.strategies import matrices, positive_definite_matrices
from symbolic import InputError
from symbolic.lyapunov import Dynamics, derivative, signed_squares

x, y, z, a = sympy.symbols("x y z a", real=True)
k = sympy.Symbol("k", positive=True)
p = sympy.Symbol("p", integer=True, nonnegative=True)
PIECES = [x, y, x * y, y**3, a * x, sin(x), cos(y), sin(2 * x), exp(-x), exp(x / 2 + y)]
PIECES += [1 / (1 + x**2), sqrt(1 + y**2), log(1 + x**2), tanh(y), sqrt(2), (x - y) ** (2 * p + 1)]
pieces = st.sampled_from(PIECES)
functions = st.builds(lambda f, g, h: f * g - h, pieces, pieces, pieces)


@given(functions, functions, functions, st.booleans())
def test_arranging_never_changes_the_value(f, g, V, discrete):
    if discrete:
        V = x**2 + x * y
        plain = V.subs({x: f, y: g}, simultaneous=True) - V
    else:
        plain = V.diff(x) * f + V.diff(y) * g
    point = {x: Rational(-3, 7), y: Rational(5, 4), a: -2, p: 2}
    found = derivative(Dynamics([f, g], [x, y], discrete=discrete), V)
    assert abs(found.evalf(40, subs=point) - plain.evalf(40, subs=point)) < 1e-30


@pytest.mark.parametrize(
    ("rhs", "V", "expected"),
    [
        ([y, -sin(x) - k * y], 1 - cos(x) + y**2 / 2, -k * y**2),
        ([y, -sin(2 * x) - y], sin(x) ** 2 + y**2 / 2, -(y**2)),
        ([y - x, x - y], x**2 + y**2, -2 * (x - y) ** 2),
        ([1 - exp(x), 0], exp(x) - x - 1, -((exp(x) - 1) ** 2)),
        ([y, -x - y * Abs(y)], x**2 + y**2, -2 * y**2 * Abs(y)),
        ([-x, -y], log(1 + x**2) + y**2, -2 * x**2 / (1 + x**2) - 2 * y**2),
        ([y, -x - y ** (2 * p + 1)], x**2 + y**2, -2 * y ** (2 * p + 2)),
        ([y, -x], x**2 + y**2, 0),
    ],
)
def test_the_derivative_comes_as_signed_squares(rhs, V, expected):
    assert derivative(Dynamics(rhs, [x, y]), V) == expected


def test_symbols_without_assumptions_count_as_real():
    u = sympy.Symbol("u")
    assert derivative(Dynamics([-u], [u]), Abs(u) ** 3).subs(u, -2) == -24


def test_a_symbolic_power_gains_no_pole():
    change = derivative(Dynamics([1], [x]), x ** (2 * p + 2))
    assert change.subs(x, 0) == 0


@given(positive_definite_matrices(3))
def test_a_definite_form_completes_to_squares_of_its_sign(P):
    column = sympy.Matrix([x, y**3, sin(z)])
    form = sympy.expand(-(column.T * P * column)[0])
    squares = signed_squares(form, [x, y, z])
    assert all(weight < 0 for weight in squares.weights)
    assert sympy.expand(squares.expression - form) == 0


def test_completing_squares_never_divides_by_what_may_vanish():
    squares = signed_squares(a * x**2 + 2 * x * y + y**2, [x, y])
    assert sympy.expand(squares.expression.subs(a, 0)) == 2 * x * y + y**2


def test_an_odd_function_is_no_sum_of_squares():
    assert signed_squares(x + y, [x, y]) is None


@given(matrices(2), positive_definite_matrices(2))
def test_a_quadratic_form_as_a_matrix_is_a_candidate(A, P):
    state = sympy.Matrix([x, y])
    found = derivative(Dynamics(A * state, state), state.T * P * state)
    assert sympy.expand(found - (state.T * (A.T * P + P * A) * state)[0]) == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Dynamics([x], [x, y]), "rhs must be 2 by 1"),
        (lambda: Dynamics([], []), "at least one"),
        (lambda: Dynamics(["-x"], [x]), "SymPy expression"),
        (lambda: derivative([-x], x**2), "must be a Dynamics"),
        (lambda: derivative(Dynamics([-x], [x]), sympy.Symbol("x") ** 2), "both called x"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
