import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import poch

from numeric.descriptor import least_squares_energy, residuals, simulate
from proofs.strategies import matrices, pencils, rationals
from symbolic import InputError, LemmataError
from symbolic.descriptor import FractionalSystem, SingularPencilError, solve

COUPLED = FractionalSystem([[1, 0], [0, 0]], [[1, 1], [1, 1]], [0, 1], [0.5, 0.6])


@given(st.data(), st.integers(0, 3))
def test_simulation_agrees_with_the_exact_solution(data, index):
    E, A = data.draw(pencils(2, infinite_blocks=[index] if index else []))
    system = FractionalSystem(
        E, A, data.draw(matrices(E.rows, 2)), data.draw(rationals(0.25, 1.75))
    )
    inputs = data.draw(matrices(8, 2))
    family = solve(system, None, inputs)
    exact = family.states.subs(dict.fromkeys(family.free, 1))
    scale = float(1 + max(abs(exact)))
    floats = simulate(system, exact[0, :].T, inputs)
    assert np.abs(floats - np.array(exact, float)).max() < 1e-10 * scale
    precise = simulate(system, exact[0, :].T, inputs, digits=50)
    with mpmath.workdps(60):
        assert mpmath.norm(precise - mpmath.matrix(exact.evalf(60).tolist())) < 1e-50 * scale
    assert mpmath.norm(residuals(system, precise, inputs, digits=50)) < 1e-45 * scale


def test_precise_states_that_fit_in_a_double_leave_no_residual():
    system = FractionalSystem([[1]], [[0.75]], [0], 1)
    states = simulate(system, [1], [0] * 19, digits=50)
    assert mpmath.norm(residuals(system, states, [0] * 19, digits=50)) == 0


def test_ten_thousand_steps_keep_the_whole_memory():
    # With no input x2 = -x1, so x1 has the generating function (1 - w)^(-1/2).
    states = simulate(COUPLED, [1, -1], np.zeros(10_001))
    expected = poch(np.arange(10_001) + 1.0, -0.5) / np.sqrt(np.pi)
    np.testing.assert_allclose(states, np.column_stack([expected, -expected]), rtol=1e-10)


def test_the_global_precision_is_left_alone():
    before = mpmath.mp.prec
    simulate(COUPLED, [0, 0], [0, 1], digits=80)
    assert mpmath.mp.prec == before


def test_a_wrong_state_shows_in_the_residual():
    assert residuals(COUPLED, [[0, 0], [1, 0]], [0]) == sympy.Matrix([[1, 0]])


def test_overflow_names_its_step():
    with pytest.raises(LemmataError, match="float64 at step 4"):
        simulate(FractionalSystem([[1]], [[1e100]], [1], 1), [1], np.zeros(9))


@pytest.mark.parametrize(
    ("x0", "inputs", "message"),
    [
        ([1, 1], [0, 0], "x0 must be consistent"),
        ([0, 0], [], "at least 1 row"),
        ([0, 0], [0, np.nan], "must be finite"),
        ([0, 0], [0, 1j], "real numbers"),
        ([0, 0], [[0], [1, 2]], "equally long"),
        ([0, 0], np.zeros((1, 5)), "a row for each step"),
        ([0, sympy.Symbol("x")], [0], "x0 must hold real numbers"),
    ],
)
def test_wrong_data_are_refused(x0, inputs, message):
    with pytest.raises(InputError, match=message):
        simulate(COUPLED, x0, inputs)


def test_only_a_regular_system_of_numbers_is_simulated():
    with pytest.raises(SingularPencilError):
        simulate(FractionalSystem([[0]], [[0]], [1], 1), [0], [0])
    with pytest.raises(InputError, match="orders must hold real numbers, not q"):
        simulate(FractionalSystem([[1]], [[0]], [1], sympy.Symbol("q")), [0], [0])


def test_an_optimum_that_does_not_exist_is_false():
    assert least_squares_energy(FractionalSystem([[1]], [[0]], [1], 0.5), [0], 2)
    assert not least_squares_energy(FractionalSystem([[1]], [[0]], [0], 0.5), [1], 2)
