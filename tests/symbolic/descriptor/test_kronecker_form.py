import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import I, Matrix, cos, exp, pi, sin, sqrt

from proofs.strategies import matrices, pencils
from symbolic import InputError, LemmataError, kronecker_form
from symbolic.descriptor import SingularPencilError, weierstrass_form

a, b, z = sympy.symbols("a b z")


def sizes(least):
    return st.lists(st.integers(least, 3), max_size=2).map(lambda found: tuple(sorted(found)))


def structure(form):
    return form.finite_size, form.infinite_blocks, form.right_indices, form.left_indices


def assert_equivalent(form, E, A, tidy=sympy.cancel):
    for original, reduced in ((E, form.E), (A, form.A)):
        assert not any((form.P * Matrix(original) * form.Q - reduced).applyfunc(tidy))
    assert all(tidy(M.det()) != 0 for M in (form.P, form.Q))


@settings(max_examples=3 * settings.default.max_examples)
@given(st.data(), st.integers(0, 3), sizes(1), sizes(0), sizes(0))
def test_a_hidden_structure_is_recovered(data, finite, infinite, right, left):
    E, A = data.draw(
        pencils(finite, infinite_blocks=infinite, right_indices=right, left_indices=left)
    )
    form = kronecker_form(E, A)
    assert structure(form) == (finite, infinite, right, left)
    assert (form.P * E * form.Q, form.P * A * form.Q) == (form.E, form.A)
    assert all(M.to_DM().rank() == M.rows for M in (form.P, form.Q))
    assert all(entry.is_Rational for entry in form.A)


@given(st.data(), st.integers(1, 5), st.integers(1, 5))
def test_transposing_swaps_the_right_and_left_indices(data, rows, columns):
    sparse = matrices(rows, columns, entries=st.sampled_from([0, 0, 0, 1, -1]))
    E, A = data.draw(sparse), data.draw(sparse)
    form = kronecker_form(E, A)
    assert_equivalent(form, E, A)
    finite, infinite, left, right = structure(kronecker_form(E.T, A.T))
    assert structure(form) == (finite, infinite, right, left)


def test_the_blocks_come_in_the_documented_order():
    blocks = [Matrix([[z, -1]]), Matrix([[z - 5]]), Matrix([[-1, z], [0, -1]]), Matrix([z, -1])]
    scrambled = sympy.diag(*reversed(blocks))
    form = kronecker_form(scrambled.diff(z), -scrambled.subs(z, 0))
    assert z * form.E - form.A == sympy.diag(*blocks)
    assert form.finite_part == Matrix([[5]])


@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (2, 0), (1, 1), (2, 3)])
def test_a_zero_pencil_has_only_indices_of_zero(shape):
    zero = sympy.zeros(*shape)
    form = kronecker_form(zero, zero)
    assert structure(form) == (0, (), (0,) * shape[1], (0,) * shape[0])
    assert_equivalent(form, zero, zero)


def test_no_tolerance_decides_a_rank():
    E = np.array([[1, 1], [1, 1 + 1e-15]])
    assert kronecker_form(E, np.eye(2)).finite_size == 2
    assert kronecker_form([[0.1, 0.2], [0.3, 0.6]], np.eye(2)).finite_size == 1


def test_a_symbolic_form_needs_only_the_determinant_to_be_nonzero():
    E = Matrix(2, 2, sympy.symbols("e:4"))
    form = kronecker_form(E, sympy.eye(2))
    assert [sympy.cancel(c.lhs / E.det()) ** 2 for c in form.conditions] == [1]
    assert_equivalent(form, E, sympy.eye(2))


def test_assumptions_settle_conditions():
    mass = sympy.Symbol("m", positive=True)
    assert kronecker_form([[mass, 0], [0, a]], sympy.eye(2)).conditions == (sympy.Ne(a, 0),)


def test_a_pole_of_an_entry_is_a_condition():
    assert kronecker_form([[1]], [[1 / (a - 1)]]).conditions == (sympy.Ne(a - 1, 0),)


@given(st.data(), st.integers(1, 3), st.integers(1, 4))
def test_a_symbolic_form_holds_wherever_its_conditions_do(data, rows, columns):
    entries = st.sampled_from([0, 0, 0, 1, a, b, a - 1, a + b])
    E, A = (data.draw(matrices(rows, columns, entries=entries)) for _ in range(2))
    form = kronecker_form(E, A)
    for point in ({a: x, b: y} for x in (-1, 0, 1, 7) for y in (-1, 0, 3)):
        if all(condition.subs(point) for condition in form.conditions):
            P, Q = form.P.xreplace(point), form.Q.xreplace(point)
            assert P * E.subs(point) * Q == form.E
            assert P * A.subs(point) * Q == form.A.subs(point)
            assert P.det() * Q.det() != 0


@pytest.mark.parametrize(
    "E",
    [
        [[sqrt(2), 2], [1, sqrt(2)]],
        [[sqrt(6), sqrt(2)], [sqrt(3), 1]],
        [[I, 1], [1, -I]],
        [[pi, pi**2], [1, pi]],
        [[1 - cos(a), sin(a)], [sin(a), 1 + cos(a)]],
        [[exp(a), exp(2 * a)], [1, exp(a)]],
        [[sqrt(a), a], [1, sqrt(a)]],
        [[sqrt(3 + 2 * sqrt(2)), 1], [1 + sqrt(2), 1]],
    ],
)
def test_relations_between_irrational_entries_are_seen(E):
    A = [[1, 2], [3, 5]]
    form = kronecker_form(E, A)
    assert structure(form) == (1, (1,), (), ())
    assert_equivalent(form, E, A, lambda entry: entry.subs(a, 2).evalf(30, chop=1e-20))


def test_a_constant_that_may_be_zero_is_never_a_pivot():
    zero = sympy.atan(sympy.S.Half) + sympy.atan(sympy.S(1) / 3) - pi / 4
    with pytest.raises(LemmataError, match="cannot tell whether"):
        kronecker_form([[zero]], [[1]])


@given(st.data(), st.integers(0, 3), sizes(1))
def test_the_weierstrass_form_keeps_the_determinant_and_finds_the_index(data, finite, infinite):
    E, A = data.draw(pencils(finite, infinite_blocks=(1, *infinite)))
    form = weierstrass_form(E, A)
    assert (form.N**form.index).is_zero_matrix
    assert not (form.N ** (form.index - 1)).is_zero_matrix
    scale = form.P.to_DM().det() * form.Q.to_DM().det() * (-1) ** form.N.rows
    assert (7 * E - A).to_DM().det() * scale == (7 * sympy.eye(finite) - form.J).to_DM().det()
    assert A * form.consistent_states == E * form.consistent_states * form.J


def test_a_forced_state_has_the_derivatives_that_a_constraint_demands():
    # x1' = x2 and 0 = x1 - f give x = (f, f').
    form = weierstrass_form([[1, 0], [0, 0]], [[0, 1], [1, 0]])
    assert form.index == 2
    assert form.forced_state([[0, -a], [0, -b]]) == Matrix([a, b])


def test_an_invertible_e_has_index_zero():
    form = weierstrass_form([[2]], [[1]])
    assert (form.index, form.forced_state([])) == (0, Matrix([0]))


@pytest.mark.parametrize(
    ("E", "A", "error", "message"),
    [
        ([[1, 0]], [[0, 1]], SingularPencilError, "it is 1 by 2"),
        ([[1, 0], [0, 0]], [[0, 1], [0, 0]], SingularPencilError, "determinant is 0"),
        ([[1, 0]], [[1]], InputError, "A must be 1 by 2, not 1 by 1"),
    ],
)
def test_a_wrong_pencil_is_refused(E, A, error, message):
    with pytest.raises(error, match=message):
        weierstrass_form(E, A)


def test_the_strategy_refuses_an_empty_infinite_block():
    with pytest.raises(InputError, match="infinite_blocks"):
        pencils(infinite_blocks=[0])
