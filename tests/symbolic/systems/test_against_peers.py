"""Closed forms, lambdified, against python-control, SciPy, quadrature and recurrences."""

import control
import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import linalg, signal
from sympy.physics import control as lti

import numeric
from symbolic import InputError, systems

s, z, t = sympy.symbols("s z t")
k = sympy.Symbol("k", integer=True, nonnegative=True)
a, b, q, r = sympy.symbols("a b q r", positive=True)
small, positive = st.integers(-3, 3), st.integers(1, 4)


def matrices(rows, columns):
    entries = st.lists(small, min_size=rows * columns, max_size=rows * columns)
    return entries.map(lambda found: np.reshape(found, (rows, columns)))


@st.composite
def fractions(draw, coefficients=small, degrees=(1, 2, 3)):
    """Strictly proper, with factors that often repeat."""
    factor = st.sampled_from(degrees).flatmap(lambda n: st.tuples(*[coefficients] * n))
    below = sympy.Poly(1, s)
    for lower in draw(st.lists(factor, min_size=1, max_size=2)):
        below *= sympy.Poly([1, *lower], s) ** draw(st.integers(1, 2))
    above = draw(st.lists(small, min_size=1, max_size=below.degree()).filter(lambda c: c[0]))
    return above, [int(c) for c in below.all_coeffs()]


def written(fraction, x=s):
    above, below = (sympy.Poly(coefficients, x).as_expr() for coefficients in fraction)
    return above / below


def floats(value, **point):
    symbols = [sympy.Symbol(name, positive=True) for name in point]
    return np.array(numeric.lambdify(symbols, value)(*point.values()), dtype=complex)


def is_controllable(A, B):
    return np.linalg.matrix_rank(control.ctrb(A, B)) == len(A)


@given(fractions(), st.integers(0, 2))
def test_a_delayed_inverse_transform_is_the_simulated_impulse_response(fraction, delay):
    found = systems.inverse_laplace(written(fraction) * sympy.exp(-delay * s), s, t).value
    above, below = fraction
    with mpmath.workdps(40):
        n = len(below) - 1
        A = mpmath.matrix([[-c for c in below[1:]], *np.eye(n - 1, n, dtype=int).tolist()])
        state = mpmath.expm(A * 0.75)[:, 0]
        simulated = mpmath.fdot(above, list(state)[n - len(above) :])
        response = numeric.lambdify([t], found, 35)
        assert mpmath.almosteq(response(delay + 0.75), simulated, 1e-30, 1e-30)
    assert not delay or response(delay - 0.5) == 0


def test_symbolic_poles_may_meet():
    found = systems.inverse_laplace(1 / ((s + a) * (s + b)), s, t)
    assert found.conditions == ()
    assert numeric.lambdify([a, b, t], found.value)(2, 2, 3) == pytest.approx(3 * np.exp(-6))


def test_an_improper_fraction_has_impulses():
    found = systems.inverse_laplace(s**2 / (s + 1), s, t).value
    assert found == sympy.DiracDelta(t, 1) - sympy.DiracDelta(t) + sympy.exp(-t)


@given(fractions(degrees=(1, 2)))
def test_an_inverse_z_transform_follows_its_recurrence(fraction):
    found = numeric.lambdify([k], systems.inverse_z_transform(written(fraction, z), z, k).value)
    above, below = fraction
    padded = [0] * (len(below) - len(above)) + above
    simulated = signal.lfilter(padded, below, np.eye(1, 9)[0])
    assert [found(n) for n in range(9)] == pytest.approx(simulated, rel=1e-9, abs=1e-9)


@given(matrices(3, 3), matrices(3, 2), matrices(2, 3), matrices(2, 2))
def test_transfer_and_feedback_agree_with_python_control(A, B, C, D):
    plant, point = control.ss(A, B, C, D), 0.3 + 1.7j
    G = systems.transfer(plant, s=s)
    assert numeric.lambdify([s], G)(point) == pytest.approx(plant(point))
    H = np.array([[0.125, 0], [0.25, 0.0625]])
    assume(abs(np.linalg.det(np.eye(2) + H @ D)) > 1e-6)
    loop = numeric.lambdify([s], systems.feedback(G, H))(point)
    assert loop == pytest.approx(control.feedback(plant, H)(point))
    assert numeric.lambdify([s], systems.charpoly(A, s))(2.5) == pytest.approx(
        np.polyval(np.poly(A), 2.5)
    )


@given(matrices(2, 2), matrices(2, 1))
def test_a_hold_agrees_with_python_control(A, B):
    sampled = control.c2d(control.ss(A, B, np.eye(2), 0), 0.25)
    found = floats(systems.zoh(A, B, a), a=0.25)
    assert found == pytest.approx(np.hstack([sampled.A, sampled.B]))


@given(
    matrices(2, 2), st.sampled_from([1, 2]).flatmap(lambda m: matrices(2, m)), positive, positive
)
def test_riccati_solutions_agree_with_scipy(A, B, first, second):
    assume(is_controllable(A, B))
    Q, R = np.diag([first, 1]), second * np.eye(B.shape[1], dtype=int)
    peers = {
        systems.care: linalg.solve_continuous_are(A, B, Q, R),
        systems.dare: linalg.solve_discrete_are(A, B, Q, R),
        systems.lqr: control.lqr(A, B, Q, R)[0],
        systems.dlqr: control.dlqr(A, B, Q, R)[0],
    }
    for function, expected in peers.items():
        assert floats(function(A, B, Q, R).value) == pytest.approx(expected, rel=1e-7, abs=1e-8)


@pytest.mark.parametrize("order", [1, 2, 3])
def test_a_gain_with_symbolic_weights_agrees_with_python_control(order):
    A, B = np.eye(order, k=1, dtype=int), np.eye(order, dtype=int)[:, -1:]
    K = systems.lqr(A, B, sympy.diag(q, *[0] * (order - 1)), r).value
    expected = control.lqr(A, B, np.diag([3] + [0] * (order - 1)), 0.7)[0]
    assert floats(K, q=3, r=0.7) == pytest.approx(expected)


@given(matrices(3, 3), matrices(3, 1), positive)
def test_a_placed_gain_agrees_with_python_control(A, B, pole):
    assume(is_controllable(A, B))
    poles = [-pole, -1 + 2j, -1 - 2j]
    expected = control.place(A, B, poles)
    assert floats(systems.place(A, B, poles).value) == pytest.approx(expected, rel=1e-6, abs=1e-8)


@given(fractions(positive, (1, 2)))
def test_the_h2_norm_agrees_with_quadrature(fraction):
    with mpmath.workdps(25):
        above, below = (sympy.lambdify(s, sympy.Poly(c, s).as_expr(), "mpmath") for c in fraction)
        area = mpmath.quad(lambda w: abs(above(1j * w) / below(1j * w)) ** 2, [0, 1, 2, 4, "inf"])
        expected = float(mpmath.sqrt(area / mpmath.pi))
    assert float(systems.h2_norm(written(fraction), s).value) == pytest.approx(expected, rel=1e-12)


@given(small, small, positive, positive, positive)
def test_the_peak_gain_of_a_second_order_plant_agrees_with_a_sweep(b1, b0, b2, a1, a0):
    fraction = [b2, b1, b0], [1, a1, a0]
    gains = abs(signal.freqs(*fraction, [0, *np.geomspace(1e-2, 1e4, 200_000)])[1])
    found = floats(systems.hinf_norm(written(fraction), s).value)
    assert found == pytest.approx(gains.max(), rel=1e-6)


def test_the_norms_of_a_sampled_plant_use_its_time_base():
    plant = control.tf([1, 0.25], [1, -0.5, 0.25], 0.1)
    response = signal.lfilter([0, 1, 0.25], [1, -0.5, 0.25], np.eye(1, 200)[0])
    assert float(systems.h2_norm(plant, s).value) == pytest.approx(np.linalg.norm(response))
    gains = abs(np.fft.fft(response, 1 << 16))
    assert floats(systems.hinf_norm(plant, s).value) == pytest.approx(gains.max(), rel=1e-6)


@pytest.mark.parametrize(
    "plant",
    [
        control.tf([2], [1, 3, 2]),
        signal.TransferFunction([2], [1, 3, 2]),
        signal.ZerosPolesGain([], [-1, -2], 2),
        lti.TransferFunction(2, z**2 + 3 * z + 2, z),
        lti.Feedback(lti.TransferFunction(2, s**2 + 3 * s, s), lti.TransferFunction(1, 1, s)),
        lti.StateSpace(*map(sympy.Matrix, ([[-1, 2], [0, -2]], [0, 1], [[1, 0]], [0]))),
    ],
)
def test_other_libraries_systems_are_taken(plant):
    response = systems.inverse_laplace(plant, s, t).value
    assert response == 2 * sympy.exp(-t) - 2 * sympy.exp(-2 * t)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: systems.care(1, 0, 1, 1), "no stabilising solution.*B cannot move"),
        (lambda: systems.care([[0, 1], [-1, 0]], [0, 1], 0, 1), "imaginary axis"),
        (lambda: systems.dare(-1, 1, 0, 1), "unit circle"),
        (lambda: systems.care(1, 1, 1, 0), "R must be invertible"),
        (lambda: systems.place(np.eye(2), [1, 1], [-1, -2]), "not controllable"),
        (lambda: systems.place(np.eye(2), np.eye(2), [-1, -2]), "many gains"),
        (lambda: systems.h2_norm(1 / (s - a), s), "unstable.*the pole a"),
        (lambda: systems.h2_norm(s / (s + 1), s), "not strictly proper"),
        (lambda: systems.hinf_norm(1 / (s**2 + 1), s), "unstable"),
        (lambda: systems.hinf_norm(1 / (z + 2), z), "unit disc"),
        (lambda: systems.inverse_laplace(sympy.exp(s) / s, s, t), "looks ahead"),
        (lambda: systems.inverse_laplace(control.tf(1, [1, 1], 0.1), s, t), "continuous time"),
        (lambda: systems.inverse_z_transform(z, z, k), "grows"),
        (lambda: systems.feedback(-1), "not well posed"),
    ],
)
def test_what_does_not_exist_is_an_error_that_says_so(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


@given(st.tuples(*[st.sampled_from([-2, -0.5, 1, 3])] * 4), st.sampled_from([-1, 1]))
def test_a_riccati_solution_in_symbols_of_unknown_sign_agrees_with_scipy(values, sign):
    symbols = c, d, e, f = sympy.symbols("c d e f", real=True)
    point = (*values[:2], sign * abs(values[2]), sign * abs(values[3]))
    data = sympy.Matrix([[0, 1], [c, 0]]), sympy.Matrix([0, d]), sympy.diag(e, 0), sympy.diag(f)
    numbers = [numeric.lambdify(symbols, M)(*point) for M in data]
    found = numeric.lambdify(symbols, systems.care(*data).value)(*point)
    assert found == pytest.approx(linalg.solve_continuous_are(*numbers))
