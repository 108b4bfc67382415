import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from proofs.strategies import second_order_systems
from symbolic import InputError, LemmataError
from symbolic.lyapunov import (
    CompensatedFeedback,
    SecondOrderSystem,
    characteristic_polynomial,
    closed_loop,
    energy_balance,
    is_controllable,
    is_observable,
    mass_spring_chain,
    spectrum,
    undamped_modes,
)

EYE = sympy.eye(2)
LINEAR = CompensatedFeedback(k=1, alpha=1, beta=1)
systems = second_order_systems(st.integers(1, 3))
z = sympy.Symbol("z")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"E": [[1, 1], [0, 1]]}, "E must be symmetric"),
        ({"E": [[1, 0], [0, 0]]}, "E must be positive definite"),
        ({"A": [[1, 2], [2, 1]]}, "A must be positive definite"),
        ({"A": [[1]]}, "A must be 2 by 2"),
        ({"F": [[0, 0], [0, -1]]}, "F must be positive semidefinite"),
        ({"F": [[0, 1], [1, 0]]}, "F must be positive semidefinite"),
        ({"F": [[1, 1], [0, 1]]}, "F must be symmetric"),
        ({"G": [[0, 1], [1, 0]]}, "G must be skew-symmetric"),
        ({"G": [[1, 0], [0, 0]]}, r"G\[1,1\] is 1"),
        ({"B": [1, 0, 0]}, "B must be 2 by 1"),
        ({"B": [1j, 0]}, "B must be real"),
    ],
)
def test_a_matrix_without_its_structure_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        SecondOrderSystem(**({"E": EYE, "A": EYE, "B": [1, 0]} | changes))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mass_spring_chain([1, 0], [1, 1]), r"masses\[2\] must be positive"),
        (lambda: mass_spring_chain([1, 1], [1]), "springs must have 2 or 3"),
        (lambda: mass_spring_chain([1], [1], driven=2), "driven"),
        (lambda: mass_spring_chain([1], [1], dampers=[-1]), "dampers"),
        (lambda: CompensatedFeedback(k=0, alpha=1, beta=1), "k must be positive"),
        (lambda: CompensatedFeedback(k=1, alpha=1, beta=1, s=0.5), "s must be 0, 1, 2"),
        (lambda: closed_loop(SecondOrderSystem(EYE, EYE, EYE), LINEAR), "one column"),
        (lambda: closed_loop(mass_spring_chain([sympy.Symbol("w")], [1]), LINEAR), "another name"),
    ],
)
def test_bad_chains_and_laws_are_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


@given(systems)
def test_the_first_order_form_has_the_quadratic_pencils_determinant(system):
    pencil = z**2 * system.E + z * (system.F + system.G) + system.A
    expected = pencil.det(method="berkowitz") / system.E.det()
    assert sympy.expand(characteristic_polynomial(system, z) - expected) == 0


@given(second_order_systems(st.integers(1, 3), damped=False))
def test_a_gyroscopic_spectrum_is_imaginary_and_agrees_with_numpy(system):
    expected = np.linalg.eigvals(np.array(system.first_order_form().A, dtype=float))
    found = np.array([complex(value) for value in spectrum(system)])
    assert not found.real.any()
    assert np.sort(found.imag) == pytest.approx(np.sort(expected.imag), abs=1e-6)


def test_damped_and_symbolic_spectra():
    assert set(spectrum(SecondOrderSystem([[1]], [[2]], [1], F=[[3]]))) == {-1, -2}
    m, k = sympy.symbols("m k", positive=True)
    assert {value**2 for value in spectrum(mass_spring_chain([m], [k]))} == {-k / m}
    with pytest.raises(LemmataError, match="characteristic_polynomial"):
        spectrum(mass_spring_chain([m, 1, 2], [k, 1, 1]))


@given(systems | second_order_systems(2, damped=False, gyroscopic=False))
def test_observability_and_controllability_agree_with_the_full_rank_tests(system):
    form, order = system.first_order_form(), 2 * system.size
    rows = sympy.Matrix.vstack(*(form.C * form.A**i for i in range(order)))
    columns = sympy.Matrix.hstack(*(form.A**i * form.B for i in range(order)))
    assert is_observable(system) == (rows.to_DM().rank() == order)
    assert is_controllable(system) == (columns.to_DM().rank() == order)


def test_symbolic_observability_is_a_condition():
    m = sympy.Symbol("m", positive=True)
    condition = is_observable(mass_spring_chain([m, 1, 2], [1, 1, 1, 1], driven=2))
    assert [condition.subs(m, value) for value in (1, 2, 3)] == [True, False, True]


@pytest.mark.parametrize(
    ("system", "count"),
    [
        (mass_spring_chain([1] * 7, [1] * 8, driven=4), 3),
        (mass_spring_chain([1] * 3, [sympy.sqrt(2)] * 4, driven=2), 1),
        (mass_spring_chain([1] * 3, [1] * 4, driven=2, dampers=[1, 0, 0, 1]), 0),
        (mass_spring_chain([1] * 12, [1] * 12), 0),
        (SecondOrderSystem(sympy.eye(3), sympy.eye(3), [1, 0, 0]), 2),
        (SecondOrderSystem(EYE, EYE, [0, 0], G=[[0, 1], [-1, 0]]), 2),
        (SecondOrderSystem(EYE, EYE, [1, 1], F=[[1, 1], [1, 1]]), 1),
    ],
)
def test_undamped_modes_are_free_motions_that_nothing_sees(system, count):
    modes = undamped_modes(system)
    assert len(set(modes)) == count
    assert closed_loop(system, LINEAR).undamped_modes == modes
    for mode in modes:
        root = sympy.I * mode.frequency
        conditions = (root**2 * system.E + root * system.G + system.A, system.B.T, system.F)
        residual = sympy.Matrix.vstack(*conditions) * mode.shape
        assert residual.expand().is_zero_matrix
        assert 1 in mode.shape


@given(systems, st.integers(0, 1), st.integers(0, 2), st.integers(0, 1))
def test_the_general_derivative_is_the_chain_rule_at_any_size(system, s, p, gamma):
    loop = closed_loop(system, CompensatedFeedback(k=2, alpha=3, beta=5, gamma=gamma, s=s, p=p))
    states = loop.dynamics.states
    point = {state: sympy.Rational(2 - i, 3 + i) for i, state in enumerate(states)}
    chain_rule = sympy.Matrix([loop.V]).jacobian(states).dot(loop.dynamics.rhs)
    assert loop.derivative.xreplace(point) == chain_rule.xreplace(point)


def test_the_energy_balance_keeps_the_size_and_the_exponents_symbolic():
    s, p = sympy.symbols("s p", integer=True, nonnegative=True)
    change = energy_balance(CompensatedFeedback(k=1, alpha=1, beta=1, s=s, p=p)).derivative
    matrices = change.atoms(sympy.MatrixSymbol)
    assert {matrix.name for matrix in matrices} == {"B", "F", "x", "v"}
    assert all(matrix.rows.is_Symbol for matrix in matrices)
    assert change.has(s)
    assert change.has(p)
