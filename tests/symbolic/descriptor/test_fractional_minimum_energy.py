import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Matrix, Rational

from numeric.descriptor import least_squares_energy, residuals
from proofs.strategies import matrices, pencils, positive_definite_matrices, rationals
from symbolic import InputError
from symbolic.descriptor import (
    FractionalSystem,
    SingularPencilError,
    minimum_energy,
    reachability,
    solve,
)

INDEX_ONE = FractionalSystem(sympy.diag(1, 0), sympy.eye(2), [1, 1], 0.5)


@st.composite
def systems(draw):
    """Two regular blocks, the first driven by the second, so seldom decomposable."""
    blocks = [
        draw(pencils(draw(st.integers(0, 1)), infinite_blocks=[draw(st.integers(1, most))]))
        for most in (3, 1)
    ]
    E, A = (sympy.diag(*side) for side in zip(*blocks, strict=True))
    sizes = [block.rows for block, _ in blocks]
    A[: sizes[0], sizes[0] :] = draw(matrices(*sizes))
    B = draw(matrices(E.rows, st.integers(1, 2)))
    return FractionalSystem(E, A, B, [draw(rationals(0.25, 1.75)) for _ in sizes], sizes=sizes)


@settings(max_examples=2 * settings.default.max_examples)
@given(st.data(), systems(), st.integers(1, 3), st.booleans())
def test_the_optimum_is_that_of_the_direct_problem(data, system, steps, consistent):
    options = {
        "weight": data.draw(positive_definite_matrices(system.B.cols)),
        "consistent": consistent,
    }
    wish = data.draw(matrices(system.E.rows, 1))
    attempt = minimum_energy(system, wish, steps, **options)
    assert attempt.energy == least_squares_energy(system, wish, steps, **options).energy
    assert not any(attempt.subspace.T * (wish - attempt.nearest))

    best = minimum_energy(system, attempt.nearest, steps, **options)
    direct = least_squares_energy(system, attempt.nearest, steps, **options)
    assert (best.energy, best.inputs) == (direct.energy, direct.inputs)
    states = solve(system, best.initial_state, best.inputs).states
    assert attempt.nearest == states[steps, :].T
    assert not any(residuals(system, states, best.inputs))
    assert not (consistent and any(best.initial_state))


@given(systems(), st.integers(1, 3))
def test_the_reachable_subspace_is_the_image_of_the_admissible_inputs(system, steps):
    reach = reachability(system, steps)
    finals = sympy.zeros(system.E.rows, 0)
    for u in reach.input_constraints.col_join(0 * reach.matrix).nullspace():
        inputs = u.reshape(steps + reach.index, system.B.cols)
        final = solve(system, [0] * system.E.rows, inputs).states[steps, :].T
        assert final == reach.matrix * u
        finals = finals.row_join(final)
    assert finals.rank() == finals.row_join(reach.subspace).rank() == reach.rank


def test_starting_from_rest_forbids_the_first_input():
    assert reachability(INDEX_ONE, 2).input_constraints == Matrix([[1, 0, 0]])
    assert minimum_energy(INDEX_ONE, [1, 1], 2).inputs == Matrix([0, 1, -1])
    # x1(2) = 3/2 u(0) + u(1) = 1 has the least norm 4/13.
    loose = minimum_energy(INDEX_ONE, [1, 1], 2, consistent=False)
    assert loose.energy == 1 + Rational(4, 13)
    assert loose.initial_state == Matrix([0, -Rational(6, 13)])


def test_an_unreachable_target_gives_the_constraint_and_the_nearest_state():
    twins = FractionalSystem(sympy.zeros(2), sympy.eye(2), [1, 1], 0.5)
    best = minimum_energy(twins, [3, 1], 4)
    assert (best.reachable, best.rank, best.inputs, best.energy) == (False, 1, None, sympy.oo)
    assert [str(equation) for equation in best.broken_constraints] == ["Eq(x1 - x2, 0)"]
    assert (best.nearest, best.distance) == (Matrix([2, 2]), sympy.sqrt(2))


def test_a_symbolic_energy_comes_with_its_conditions():
    a, b, weight, alpha = sympy.symbols("a b g alpha", real=True)
    best = minimum_energy(FractionalSystem([[1]], [[a]], [b], alpha), [1], 2, weight=weight)
    assert sympy.cancel(best.energy - weight / b**2 / (1 + (a + alpha) ** 2)) == 0
    assert {sympy.Ne(b, 0), weight > 0} <= set(best.conditions)


def test_an_irrational_order_is_exact_too():
    system = FractionalSystem(sympy.diag(1, 0), [[0, 1], [1, 1]], [0, 1], 1 / sympy.sqrt(2))
    energy = minimum_energy(system, [1, 2], 3).energy
    assert sympy.expand(energy - least_squares_energy(system, [1, 2], 3).energy) == 0


def test_a_system_without_inputs_reaches_only_zero():
    system = FractionalSystem(sympy.diag(1, 0), sympy.eye(2), sympy.zeros(2, 0), 0.5)
    assert minimum_energy(system, [0, 0], 2).energy == 0
    assert minimum_energy(system, [3, 4], 2).distance == 5


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"weight": 0}, "weight must be positive definite"),
        ({"weight": sympy.eye(2)}, "weight must be 1 by 1"),
        ({"target": [1]}, "target must be 2 by 1"),
        ({"target": [1, 1j]}, "target must be real"),
        ({"steps": 0}, "steps must be a whole number of at least 1"),
        ({"consistent": "no"}, "consistent must be True or False"),
        ({"system": [[1]]}, "system must be a FractionalSystem"),
    ],
)
def test_a_wrong_problem_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        minimum_energy(**{"system": INDEX_ONE, "target": [1, 1], "steps": 2} | change)


def test_a_singular_system_is_refused():
    with pytest.raises(SingularPencilError, match="must be regular"):
        reachability(FractionalSystem([[0]], [[0]], [1], 0.5), 2)


@given(st.data(), st.integers(1, 3), st.booleans())
def test_a_symbolic_optimum_holds_wherever_its_conditions_do(data, size, consistent):
    a, alpha = sympy.symbols("a alpha")
    entries = st.sampled_from([0, 1, -1, a])
    E = sympy.diag(*data.draw(matrices(size, 1, entries=entries)))
    A = data.draw(matrices(size, entries=entries)) + 5 * sympy.eye(size)
    B, target = (data.draw(matrices(size, 1, entries=entries)) for _ in range(2))
    system = FractionalSystem(E, A, B, [alpha, 0.5, 1][:size])
    general = minimum_energy(system, target, 3, consistent=consistent)
    for point in ({a: x, alpha: y} for x in (-1, 0, 1, 3) for y in (sympy.S.Half, 1)):
        if all(condition.subs(point) for condition in general.conditions):
            special = minimum_energy(
                system.subs(point), target.subs(point), 3, consistent=consistent
            )
            assert (special.rank, special.energy) == (general.rank, general.energy.subs(point))
            assert special.nearest == general.nearest.subs(point)
