import mpmath
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Matrix, Rational

from numeric.descriptor import residuals
from numeric.descriptor.equations import stacked_equations
from proofs.strategies import invertible_matrices, matrices, pencils, rationals
from symbolic import InputError
from symbolic.descriptor import (
    FractionalSystem,
    NoDecompositionError,
    SingularPencilError,
    decompose,
    fractional_difference,
    grunwald_letnikov,
    solve,
    transition_matrices,
)

alpha, beta, b1, b2, g = sympy.symbols("alpha beta b1 b2 g")
SHIFT = Matrix([[0, 1], [0, 0]])
ORDERS = rationals(0.25, 1.75)


def with_determinant(upper, lower, orders):
    """A system whose pencil has the determinant ±(upper(z1) - lower(z2))."""
    # A nilpotent chain turns the last state v into polynomial(z)*v, and the last row adds them up.
    n, m = len(upper), len(lower)
    E = sympy.diag(sympy.eye(n + 1)[1:, :n], sympy.eye(m + 1)[1:, :m], 0)
    A = sympy.diag(sympy.eye(n + m), 0)
    A[n - 1, -1] = A[n + m - 1, -1] = -1
    A[-1, :-1] = Matrix([[*upper, *(-c for c in lower)]])
    return FractionalSystem(E, A, [0] * (n + m) + [1], orders, sizes=[n, m + 1])


@st.composite
def sparse_systems(draw):
    size = draw(st.integers(1, 4))
    square = matrices(size, entries=st.sampled_from([0, 0, 1, -1, 2]))
    orders = draw(st.lists(ORDERS, min_size=size, max_size=size))
    return FractionalSystem(draw(square), draw(square), draw(matrices(size, 2)), orders)


@st.composite
def decomposable_systems(draw):
    """A system, and the sizes and indices that are hidden in it."""
    shapes = draw(st.lists(st.tuples(st.integers(1, 2), st.integers(0, 3)), min_size=1, max_size=3))
    E = sympy.diag(*(sympy.diag(sympy.eye(f), sympy.eye(k + 1)[1:, :k]) for f, k in shapes))
    standard = sympy.diag(*(sympy.diag(sympy.eye(f), sympy.zeros(k)) for f, k in shapes))
    A = standard * draw(matrices(E.rows)) * standard + sympy.eye(E.rows) - standard
    sizes = [sum(shape) for shape in shapes]
    P, Q = (sympy.diag(*(draw(invertible_matrices(n)) for n in sizes)) for _ in range(2))
    orders = [draw(ORDERS) for _ in sizes]
    B = draw(matrices(E.rows, 1))
    return FractionalSystem(P * E * Q, P * A * Q, B, orders, sizes=sizes), shapes


def test_the_coefficients_are_the_series_of_a_power():
    w = sympy.Symbol("w")
    for lag in range(5):
        derivative = ((1 - w) ** alpha).diff(w, lag).subs(w, 0) / sympy.factorial(lag)
        assert sympy.expand(grunwald_letnikov(alpha, lag) - derivative) == 0
    assert grunwald_letnikov(0.5, w).subs(w, 3) == Rational(-1, 16)


@given(matrices(5, 2), ORDERS, ORDERS)
def test_the_orders_of_two_differences_add_up(sequence, first, second):
    twice = fractional_difference(first, fractional_difference(second, sequence))
    assert twice == fractional_difference(first + second, sequence)


@given(decomposable_systems())
def test_a_hidden_decomposition_is_found(case):
    system, shapes = case
    parts = decompose(system)
    assert list(zip(parts.finite_sizes, parts.indices, strict=True)) == shapes
    assert parts.P * system.A * parts.Q == parts.system.A
    assert parts.P * system.E * parts.Q == parts.system.E
    assert sympy.eye(sum(parts.finite_sizes)) == parts.standard.E
    if parts.nilpotent:
        assert sympy.eye(sum(parts.indices)) == parts.nilpotent.A
    assert transition_matrices(system, 0).index == max(parts.indices)


@pytest.mark.parametrize(
    ("E", "A", "obstacle"),
    [
        ([[1, 0], [0, 0]], [[0, 1], [0, 1]], "nilpotent states of block 2 act on block 1"),
        ([[1, 0], [0, 0]], [[0, 0], [1, 1]], "block 1 act on the nilpotent states of block 2"),
        ([[1, 0], [0, 0]], [[0, 1], [1, 0]], "of block 2 is singular"),
        ([[1, 1], [0, 1]], [[0, 0], [0, 0]], "of E is not zero"),
        ([[1, 0], [0, 0]], [[0, g], [0, 1]], "given g != 0"),
    ],
)
def test_a_missing_decomposition_has_a_reason(E, A, obstacle):
    with pytest.raises(NoDecompositionError, match=obstacle):
        decompose(FractionalSystem(E, A, [1, 1], [0.5, 0.6]))


def test_a_nilpotent_state_remembers_every_input():
    u = Matrix(sympy.symbols("u:5"))
    states = solve(FractionalSystem(SHIFT, sympy.eye(2), [b1, b2], alpha), None, u).states
    for k in range(4):
        memory = sum(
            (-1) ** j * sympy.ff(alpha, j) / sympy.factorial(j) * u[k + 1 - j] for j in range(k + 2)
        )
        assert sympy.expand(states[k, 0] + b2 * memory + b1 * u[k]) == 0


@settings(max_examples=3 * settings.default.max_examples)
@given(sparse_systems(), matrices(6, 2))
def test_the_solutions_are_exactly_those_of_the_stacked_equations(system, inputs):
    solution = solve(system, None, inputs)
    table = stacked_equations(system, 6)
    forcing = (inputs * system.B.T).reshape(table.rows, 1)
    solvable = table.to_DM().rank() == table.row_join(forcing).to_DM().rank()
    assert (solution.status != "none") == solvable
    if solvable:
        assert not any(residuals(system, solution.states, inputs))
        directions = table.to_DM().to_field().nullspace()[:, : len(solution.states)]
        assert len(solution.free) == directions.rank()


@given(st.data(), st.integers(1, 4))
def test_any_index_is_solved_exactly_and_to_fifty_digits(data, index):
    E, A = data.draw(pencils(2, infinite_blocks=[index]))
    system = FractionalSystem(E, A, data.draw(matrices(E.rows, 1)), data.draw(ORDERS))
    inputs = data.draw(matrices(index + 4, 1))
    family = solve(system, None, inputs)
    x0 = family.states[0, :].T.subs(dict.fromkeys(family.free, 1))
    states = solve(system, x0, inputs).states
    assert (len(family.free), states.rows) == (2, 5)
    assert not any(residuals(system, states, inputs))
    scale = 1 + max(abs(states))
    assert mpmath.norm(residuals(system, states, inputs, digits=50)) < 1e-45 * scale
    psi = transition_matrices(system, 4).matrices
    forced = (psi[3 - i] * system.B * inputs[i] for i in range(4 + index))
    assert sum(forced, psi[4] * E * x0) == states[4, :].T


def test_a_system_without_a_decomposition_is_solved_for_symbolic_orders():
    system = FractionalSystem([[1, 0], [0, 0]], [[0, 1], [1, 1]], [0, 1], [alpha, beta])
    inputs = [g, 1, 2, 3]
    solution = solve(system, [b1, -b1 - g], inputs)
    assert (solution.status, solution.conditions) == ("unique", ())
    assert not any(residuals(system, solution.states, inputs))


def test_symbolic_data_give_the_equations_of_consistency():
    system = FractionalSystem(sympy.zeros(2), sympy.eye(2), [1, 1], 0.5)
    (condition,) = solve(system, [1, 1], [g]).conditions
    assert sympy.solve(condition) == [-1]
    assert solve(system, [1, 2], [g]).status == "none"


def test_orders_that_meet_can_make_a_regular_pencil_singular():
    system = with_determinant([1, 0], [1, 0], [alpha, beta])  # z1 - z2
    (condition,) = transition_matrices(system, 1).conditions
    assert sympy.solve(condition.lhs, alpha) == [beta]
    with pytest.raises(SingularPencilError, match="identically 0"):
        transition_matrices(system.subs({alpha: 0.5, beta: 0.5}), 1)


def test_different_orders_can_make_a_regular_pencil_singular():
    # z1 = (1 - w)/w and z2 = sqrt(1 - w)/w satisfy z1^2 + z1 = z2^2.
    system = with_determinant([1, 1, 0], [1, 0, 0], [1, 0.5])
    with pytest.raises(SingularPencilError, match="once each z is"):
        transition_matrices(system, 1)
    assert solve(system, [0] * 7, [0] * 6).status == "not unique"
    assert solve(system, [0] * 7, [0, 0, 1, 0, 0, 0]).status == "none"


def test_a_regular_system_can_constrain_its_inputs():
    # The determinant z1 - z2 - (beta - alpha) is O(w), so the input may not start at once.
    system = with_determinant([1, 0], [1, Rational(1, 10)], [0.5, 0.6])
    inputs = [0, 0, 0, 0, 1, 2, 3, 4]
    solution = solve(system, [0] * 5, inputs)
    assert solution.status == "unique"
    assert any(solution.states)
    assert not any(residuals(system, solution.states, inputs))
    assert solve(system, None, inputs[::-1]).reason.startswith("the inputs are inconsistent")


def test_free_values_do_not_take_the_names_of_parameters():
    c1 = sympy.Symbol("c1", positive=True)
    solution = solve(FractionalSystem([[1]], [[c1]], [1], 1), None, [0])
    assert [symbol.name for symbol in solution.free] == ["cc1"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"orders": 0}, "strictly between 0 and 2, not be 0"),
        ({"orders": [1, 2]}, "strictly between 0 and 2, not be 2"),
        ({"orders": sympy.I}, "strictly between 0 and 2"),
        ({"orders": [1, 1, 1]}, "orders must have 1 entry or 2"),
        ({"sizes": [1, 1]}, "sizes must have 1 entries"),
        ({"sizes": [3]}, "sizes must add up to 2"),
        ({"A": [[1]]}, "A must be 2 by 2, not 1 by 1"),
        ({"B": [1, 2, 3]}, "B must be 2 by 1, not 3 by 1"),
        ({"E": [[1, 2]]}, "E must be square"),
    ],
)
def test_a_wrong_system_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        FractionalSystem(**{"E": SHIFT, "A": sympy.eye(2), "B": [1, 1], "orders": 0.5} | change)


@pytest.mark.parametrize(
    ("x0", "inputs", "message"),
    [([0], [0, 0], "x0 must be 2 by 1"), ([0, 0], [0], "index 2"), ([0, 0], [[0, 0]], "1 column")],
)
def test_wrong_data_are_refused(x0, inputs, message):
    with pytest.raises(InputError, match=message):
        solve(FractionalSystem(SHIFT, sympy.eye(2), [1, 1], 0.5), x0, inputs)


def test_inputs_may_be_values_of_an_unknown_function():
    u = sympy.Function("u")
    solution = solve(FractionalSystem([[0]], [[1]], [2], alpha), [1], [u(0), u(1)])
    assert solution.states[1] == -2 * u(1)
    assert solution.conditions == (sympy.Eq(2 * u(0) + 1, 0),)


def test_the_range_of_an_order_settles_conditions():
    def conditions(entry):
        return transition_matrices(FractionalSystem([[entry]], [[1]], [1], alpha), 1).conditions

    assert conditions(alpha * (alpha - 2)) == ()
    assert conditions(alpha - 1) == (sympy.Ne(alpha - 1, 0),)
