"""Closed forms beside mpmath's matrix exponential, which knows nothing of them."""

import control
import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal
from sympy import I, Matrix, Rational, cos, exp, oo, sin, sqrt

import symbolic
from proofs import strategies
from symbolic import InputError, elementary_form, gramian, matrix_exponential
from symbolic.linear import ExpFunction, UnstableError, conditional_gramian, observability_gramian

a, b, c, t = sympy.symbols("a b c t")
TINY = Rational(1, 10**12)


def chain(rates):
    size = len(rates)
    return Matrix(size, size, lambda i, j: -rates[i] if i == j else int(i == j + 1))


def to_mpmath(matrix):
    return mpmath.matrix([[entry._to_mpmath(500) for entry in row] for row in matrix.tolist()])


def true_exponential(A, time):
    return mpmath.expm(to_mpmath(A * time))


def true_gramian(A, B, time, gain=None):
    """Van Loan's block exponential."""
    n, source = A.rows, B * (gain or sympy.eye(B.cols)) * B.H
    block = true_exponential(Matrix([[-A, source], [sympy.zeros(n), A.H]]), time)
    return block[n:, n:].H * block[:n, n:]


def assert_agrees(closed, reference):
    values = closed.evalf(30)
    for i, j in np.ndindex(closed.shape):
        gap = abs(values[i, j]._to_mpmath(200) - reference[i, j])
        assert gap <= 1e-28 * abs(reference[i, j]) + 1e-110


@pytest.fixture(autouse=True)
def many_digits():
    with mpmath.workdps(150):
        yield


SYMBOLIC = {
    "chain": chain([a, b, c]),
    "long chain": chain([a, b, c, a, 1]),
    "two paths": Matrix([[a, 0, 0], [1, b, 0], [c, 2, 0]]),
    "oscillator": Matrix([[0, 1], [-(a**2), -2 * a * b]]),
    "driven oscillator": Matrix([[-c, 0, 0], [0, 0, 1], [1, -a, -b]]),
    "rotation": Matrix([[a, b], [-b, a]]),
    "saddle": Matrix([[a, b], [b, a]]),
    "exchange": Matrix([[-a - c, b], [a, -b]]),
    "cubic": Matrix([[0, 1, 0], [0, 0, 1], [-a, -b, -c]]),
    "functions": Matrix([[-1 / (1 + a**2), 0], [sin(b), -sqrt(1 + c**2)]]),
}
NUMERIC = {
    "zero": sympy.zeros(2),
    "jordan": Matrix([[2, 0, 0], [1, 2, 0], [0, 1, 2]]),
    "resonance": Matrix([[0, 1, 0, 0], [-4, 0, 0, 0], [0, 0, 0, 1], [1, 0, -4, 0]]),
    "surds": Matrix([[1, 2], [3, 4]]),
    "opposite": Matrix([[0, 2], [1, 0]]),
    "two masses": Matrix([[0, 1, 0, 0], [-2, 0, 1, 0], [0, 0, 0, 1], [1, 0, -1, 0]]),
    "cubic and a pole": Matrix([[-1, 0, 0, 0], [1, 0, 1, 0], [0, 0, 0, 1], [0, -1, -1, 0]]),
    "quartic": Matrix([[0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], [-1, 0, 0, 0]]),
    "complex": Matrix([[I, 1], [2, -1 - I]]),
    "irrational": Matrix([[-sqrt(2), 0, 0], [1, -sympy.pi, 1], [0, -sqrt(3), 0]]),
    "equal in disguise": Matrix([[sqrt(3 + 2 * sqrt(2)), 0], [1, 1 + sqrt(2)]]),
    "equal logarithms": Matrix([[sympy.log(6), 0], [1, sympy.log(2) + sympy.log(3)]]),
    "nearly equal": chain([1, 1 + TINY, 1 + 2 * TINY]),
}
POINTS = [(1, 2, 3, 2), (1, 1, 1, 2), (0, 0, 0, 2), (1, -1, 0, 1), (1, 1 + TINY, TINY, TINY)]


@pytest.mark.parametrize("A", SYMBOLIC.values(), ids=SYMBOLIC)
def test_results_stay_right_where_eigenvalues_meet_or_vanish(A):
    B = Matrix([1] + [0] * (A.rows - 2) + [2])
    E, W = matrix_exponential(A, t), gramian(A, B, t)
    assert not E.has(I) and not W.has(I)
    for values in POINTS:
        point = dict(zip((a, b, c, t), map(sympy.S, values), strict=True))
        assert_agrees(E.subs(point), true_exponential(A.subs(point), point[t]))
        assert_agrees(W.subs(point), true_gramian(A.subs(point), B, point[t]))


@pytest.mark.parametrize("A", NUMERIC.values(), ids=NUMERIC)
def test_every_kind_of_numeric_spectrum(A):
    B, time = Matrix([1] + [0] * (A.rows - 2) + [2]), Rational(3, 2)
    E, W = matrix_exponential(A, t), gramian(A, B, t)
    assert A.has(I) or not (E.has(I) or W.has(I))
    assert_agrees(E.subs(t, time), true_exponential(A, time))
    assert_agrees(W.subs(t, time), true_gramian(A, B, time))


@given(strategies.matrices(st.integers(1, 4)))
def test_any_rational_matrix(A):
    assert_agrees(matrix_exponential(A, 1), true_exponential(A, 1))
    assert_agrees(gramian(A, A[:, 0], 1), true_gramian(A, A[:, 0], 1))


@pytest.mark.parametrize("name", ["jordan", "resonance", "surds", "two masses", "irrational"])
def test_explicit_eigenvalues_give_plain_functions(name):
    A = NUMERIC[name]
    assert not matrix_exponential(A, t).has(ExpFunction)
    assert not gramian(A, sympy.eye(A.rows), t).has(ExpFunction)


def test_a_symbolic_rotation_needs_no_special_function():
    turn = Matrix([[cos(b * t), sin(b * t)], [-sin(b * t), cos(b * t)]])
    assert matrix_exponential(SYMBOLIC["rotation"], t) == exp(a * t) * turn


@pytest.mark.parametrize("name", [name for name in SYMBOLIC if name != "cubic"])
def test_the_elementary_form_is_right_under_its_conditions(name):
    A = SYMBOLIC[name]
    B = Matrix([1] + [0] * (A.rows - 2) + [2])
    written = elementary_form(Matrix([[matrix_exponential(A, t), gramian(A, B, t)]]))
    assert not written.value.has(ExpFunction, I)
    assert not any(condition.has(t) for condition in written.conditions)
    for values in [
        (2, 3, 7, 1),
        (5, Rational(1, 3), 11, 1),
        (2, 3, 7, 0),
        (1, 1, 1, 1),
        (0, 2, 3, 1),
    ]:
        point = dict(zip((a, b, c, t), map(sympy.S, values), strict=True))
        if all(condition.subs(point) for condition in written.conditions):
            value, matrix = written.value.xreplace(point), A.subs(point)
            assert_agrees(value[:, : A.rows], true_exponential(matrix, point[t]))
            assert_agrees(value[:, A.rows :], true_gramian(matrix, B, point[t]))
        else:
            assert values[0] < 2


def test_an_irreducible_cubic_is_written_as_a_sum_over_roots():
    A, B = Matrix([[0, 1, 0], [0, 0, 1], [-1, -3, -2]]), Matrix([0, 0, 1])
    written = elementary_form([matrix_exponential(A, t)[0, 2], gramian(A, B, t)[0, 0]])
    assert written.value.has(sympy.RootSum) and not written.value.has(ExpFunction)
    expected = true_exponential(A, 2)[0, 2], true_gramian(A, B, 2)[0, 0]
    assert_agrees(written.value.subs(t, 2).evalf(45), mpmath.matrix(expected))


def test_the_elementary_form_of_a_reciprocal_keeps_its_condition():
    written = elementary_form(1 / gramian([[a]], [1], t)[0, 0])
    assert set(written.conditions) == {sympy.Ne(a, 0), sympy.Ne(t, 0)}
    assert sympy.cancel(written.value - 2 * a / (exp(2 * a * t) - 1)) == 0


def test_eight_compartments_in_either_direction_stay_printable():
    rates = sympy.symbols("a1:9")
    A, B = chain(rates), sympy.eye(8)[:, 0]
    point = dict(zip(rates, map(sympy.S, (1, 1, 0, 2, 2, 3, 1, 5)), strict=True))
    W = gramian(A, B, t)
    assert max(len(str(entry)) for entry in W) < 300
    assert_agrees(W.xreplace(point | {t: sympy.S(2)}), true_gramian(A.subs(point), B, 2))
    A = A + A.T - sympy.eye(8) * b
    E = matrix_exponential(A[:5, :5], t).xreplace(point | {t: sympy.S(2), b: sympy.S(1)})
    assert_agrees(E, true_exponential(A[:5, :5].subs(point).subs(b, 1), 2))


def test_a_long_chain_over_an_infinite_horizon():
    rates = sympy.symbols("a1:7")
    A, B = chain(rates), sympy.eye(6)[:, 0]
    point = dict(zip(rates, map(sympy.S, (1, 1, 7, 2, 2, 3)), strict=True))
    F, W = A.xreplace(point), gramian(A, B, oo).xreplace(point)
    assert (F * W + W * F.T + B * B.T).is_zero_matrix


def test_a_surd_beside_a_symbol_brings_no_false_pole():
    rate, point = a + sqrt(2), {a: sqrt(2)}
    assert matrix_exponential([[1 / rate]], t).subs(point)[0] == exp(t / (2 * sqrt(2)))
    assert gramian([[-rate]], [1], oo).subs(point)[0] == 1 / (4 * sqrt(2))
    assert matrix_exponential([[1 / (a + I)]], 2).subs(a, I)[0] == exp(-I)


def test_the_weight_is_inverted():
    A, B, Q = chain([a, 2]), Matrix([[1, 2], [0, 1]]), Matrix([[2, 1], [1, 3]])
    assert_agrees(gramian(A, B, 1, Q).subs(a, 2), true_gramian(A.subs(a, 2), B, 1, Q.inv()))


@pytest.mark.parametrize("entry", [sqrt(a), sympy.log(a), a ** Rational(1, 3)])
def test_a_root_or_logarithm_of_a_negative_symbol_is_conjugated(entry):
    k = sympy.Symbol("k", negative=True)
    W = gramian([[entry.subs(a, k)]], [[entry.subs(a, k)]], 1).subs(k, -2)
    value = complex(entry.subs(a, -2))
    integral = mpmath.quad(lambda s: abs(value * mpmath.exp(value * s)) ** 2, [0, 1])
    assert complex(W[0].evalf(20)) == pytest.approx(float(integral), rel=1e-12)


def test_observability_is_the_dual():
    A, C = NUMERIC["complex"], Matrix([[1, I]])
    assert_agrees(observability_gramian(A, C, 1), true_gramian(A.H, C.H, 1))
    assert observability_gramian(chain([a, b]), [0, 1], t) == gramian(chain([a, b]).T, [0, 1], t)


@given(strategies.stable_matrices(st.integers(1, 5)))
def test_an_infinite_horizon_solves_the_lyapunov_equation(A):
    W = gramian(A, A[:, 0], oo)
    assert (A * W + W * A.T + A[:, 0] * A[:, 0].T).is_zero_matrix


@pytest.mark.parametrize("discrete", [False, True])
@pytest.mark.parametrize("name", ["chain", "oscillator", "driven oscillator", "cubic"])
def test_a_symbolic_infinite_horizon_holds_exactly_where_the_matrix_is_stable(name, discrete):
    A = SYMBOLIC[name] / 2
    B = sympy.ones(A.rows, 1)
    found, verdicts = conditional_gramian(A, B, oo, discrete=discrete), set()
    for values in np.random.default_rng(1).integers(-6, 30, (30, 3)).tolist():
        point = {x: Rational(2 * value + 1, 17) for x, value in zip((a, b, c), values, strict=True)}
        F = A.xreplace(point)
        poles = np.linalg.eigvals(np.array(F, float))
        stable = bool(abs(poles).max() < 1 if discrete else poles.real.max() < 0)
        assert all(condition.xreplace(point) for condition in found.conditions) == stable
        if stable and stable not in verdicts:
            W = found.value.xreplace(point)
            assert ((F * W * F.T - W if discrete else F * W + W * F.T) + B * B.T).is_zero_matrix
        verdicts.add(stable)
    assert verdicts == {False, True}


@pytest.mark.parametrize("discrete", [False, True])
def test_a_dense_symbolic_matrix_has_an_infinite_horizon_too(discrete):
    A, B = Matrix(4, 4, sympy.symbols("m:16")), Matrix([1, 0, 2, 0])
    found = conditional_gramian(A, B, oo, discrete=discrete)
    F = Matrix(4, 4, lambda i, j: Rational(1, i + 3 * j + 9)) - sympy.eye(4) / 2
    for values, stable in [(F + 2 * sympy.eye(4), False), (F, True)]:
        point = dict(zip(A, values, strict=True))
        assert all(condition.xreplace(point) for condition in found.conditions) == stable
    W = found.value.xreplace(point)
    assert ((F * W * F.T - W if discrete else F * W + W * F.T) + B * B.T).is_zero_matrix


@pytest.mark.parametrize(
    ("A", "discrete", "named"),
    [
        ([[-1, 0], [1, 2]], False, "eigenvalue 2 "),
        ([[0, 1], [0, -1]], False, "eigenvalue 0 "),
        ([[0, 1], [-4, 0]], False, r"eigenvalue 2\*I "),
        ([[0, 1, 0], [0, 0, 1], [2, 0, 0]], False, "eigenvalue 1.2599"),
        ([[sympy.Symbol("p", positive=True)]], False, "eigenvalue p "),
        ([[a, 0], [0, -2 * a]], False, r"eigenvalue -2\*a "),
        ([[a, 0], [0, 1 / a]], True, "multiply to 1"),
        ([[I, 0], [0, -1]], False, "eigenvalue I "),
        ([[0.5, 0], [1, -1]], True, "eigenvalue -1 "),
    ],
)
def test_an_unstable_matrix_is_refused_by_its_eigenvalue(A, discrete, named):
    with pytest.raises(UnstableError, match=named):
        gramian(A, [1] * len(A), oo, discrete=discrete)


@pytest.mark.parametrize(
    "A",
    [
        chain([a, b]),
        Matrix([[1, 1, 0], [0, 1, 1], [0, 0, -1]]),
        Matrix([[0, 0, 0], [1, 0, 0], [0, 1, 2]]),
        Matrix([[1, -2], [1, 0]]),
        Matrix([[0, 1], [-1, 0]]),
        Matrix([[a, 1], [-b, 0]]),
        Matrix([[I, 0], [1, 2]]),
    ],
    ids=str,
)
def test_discrete_gramians_equal_their_sums(A):
    B, steps, point = Matrix(range(1, A.rows + 1)), sympy.Symbol("N"), {a: 2, b: 3}
    general, F, total = gramian(A, B, steps, discrete=True), A.subs(point), sympy.zeros(A.rows)
    for count in range(6):
        assert gramian(A, B, count, discrete=True).subs(point).expand() == total.expand()
        assert max(map(abs, (general.subs(point).subs(steps, count) - total).evalf(40))) < 1e-30
        total = B * B.T + F * total * F.H


def test_state_space_objects_stand_for_their_matrices():
    parts = [[-0.5, 0], [1, -0.1]], [[1], [0]], [[0, 1]], [[0]]
    A, B, C, _ = map(Matrix, ([[Rational(str(x)) for x in row] for row in M] for M in parts))
    for system in (control.ss(*parts), signal.StateSpace(*parts)):
        assert gramian(system, t) == gramian(system, horizon=t) == gramian(A, B, t)
        assert gramian(system, oo, 2) == gramian(system, oo, weight=2) == gramian(A, B, oo) / 2
        assert observability_gramian(system, oo) == observability_gramian(A, C, oo)
        assert matrix_exponential(system, t) == matrix_exponential(A, t)
    for system in (control.ss(*parts, 0.1), signal.StateSpace(*parts, dt=0.1)):
        assert gramian(system, oo) == gramian(A, B, oo, discrete=True)
        with pytest.raises(InputError, match="continuous time"):
            matrix_exponential(system, t)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: matrix_exponential([[1, 2]], t), "A must be square"),
        (lambda: gramian([[1]], [1, 2], t), "B must be 1 by 1"),
        (lambda: gramian([[1]], [1], -1), "horizon must be"),
        (lambda: gramian([[1]], [1]), "horizon must be"),
        (lambda: gramian([[1]], [1], t, -1), "weight must be positive definite"),
        (lambda: gramian([[1]], [1], 2.5, discrete=True), "whole number"),
        (lambda: gramian([[0, 1, 0], [0, 0, 1], [2, 0, 0]], [1, 0, 0], t, discrete=True), "roots"),
        (lambda: symbolic.linear.ExpResidue(1, 2, 3), "multiple of 2"),
        (lambda: elementary_form("exp(x)"), "expression must be"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
