import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from proofs.strategies import positive_definite_matrices, stable_matrices
from symbolic import InputError
from symbolic.lyapunov import solve_lyapunov

pairs = st.integers(1, 4).flatmap(
    lambda n: st.tuples(stable_matrices(n), positive_definite_matrices(n))
)
a, b = sympy.symbols("a b", real=True)


@given(pairs)
def test_a_stable_matrix_gives_a_definite_solution(pair):
    A, Q = pair
    P = solve_lyapunov(A, Q)
    assert A.T * P + P * A == -Q
    assert P.is_positive_definite


@given(pairs)
def test_the_cayley_transform_gives_a_definite_discrete_solution(pair):
    A, Q = pair
    A = (sympy.eye(A.rows) + A) * (sympy.eye(A.rows) - A).inv()
    P = solve_lyapunov(A, Q, discrete=True)
    assert A.T * P * A - P == -Q
    assert P.is_positive_definite


@pytest.mark.parametrize(
    "rows",
    [
        [[0, 1], [-a, -b]],
        [[2, 1], [0, 3]],
        [[sympy.sqrt(2), 1], [a, 3]],
        [[sympy.sqrt(3), 1], [0, 2]],
    ],
)
@pytest.mark.parametrize("discrete", [False, True])
def test_symbolic_irrational_and_unstable_matrices_are_solved(rows, discrete):
    A = sympy.Matrix(rows)
    P = solve_lyapunov(A, discrete=discrete)
    left = A.T * P * A - P if discrete else A.T * P + P * A
    assert (
        (left + sympy.eye(2)).applyfunc(lambda e: sympy.numer(e.together()).expand()).is_zero_matrix
    )


def test_a_singular_equation_says_why():
    with pytest.raises(InputError, match="sum to zero"):
        solve_lyapunov([[0, 1], [-1, 0]])
    with pytest.raises(InputError, match="sum to zero"):
        solve_lyapunov([[a, 1], [0, -a]])
    with pytest.raises(InputError, match="multiply to 1"):
        solve_lyapunov([[2, 0], [0, 0.5]], discrete=True)
    with pytest.raises(InputError, match="Q must be symmetric"):
        solve_lyapunov([[-1, 0], [0, -1]], [[1, 2], [0, 1]])
