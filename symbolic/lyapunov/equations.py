"""The continuous and discrete Lyapunov equations, solved exactly."""

from typing import Any

import sympy

from symbolic.algebra.elimination import reduce, zeros
from symbolic.algebra.field import Ratio
from symbolic.algebra.generic_field import Array, GenericField
from symbolic.algebra.zeros import is_identically_zero
from symbolic.conditional import Conditional
from symbolic.errors import InputError
from symbolic.inputs import as_square, as_symmetric
from symbolic.linear.stability import conjugated
from symbolic.linear.state_space import as_system_matrix


def solve_lyapunov(A: Any, Q: Any = None, *, discrete: bool | None = None) -> sympy.Matrix:
    """The P with A'P + PA = -Q, or with `discrete`, A'PA - P = -Q. Q defaults to the identity.

    A need not be stable. With symbols, `conditional_lyapunov` says where P is the one solution.
    For a complex A, A' is the conjugate transpose, as in `gramian`.
    A state-space object may stand for A, and brings its own time base.

    >>> solve_lyapunov([[0, 1], [-1, -1]]).tolist()
    [[3/2, 1/2], [1/2, 1]]
    """
    return _solved(A, Q, discrete)[0]


def conditional_lyapunov(A: Any, Q: Any = None, *, discrete: bool | None = None) -> Conditional:
    """`solve_lyapunov`, with the conditions under which the equation has exactly one solution.

    P need not show them as poles. Here every P solves the equation at a = 0:

    >>> a = sympy.Symbol("a")
    >>> conditional_lyapunov([[a]], [[2 * a]])
    Conditional(value=Matrix([[-1]]), conditions=(Ne(a, 0),))
    """
    P, field = _solved(A, Q, discrete)
    return Conditional(P, field.conditions)


def _solved(A: Any, Q: Any, discrete: bool | None) -> tuple[sympy.Matrix, GenericField]:
    A, discrete = as_system_matrix(A, discrete=discrete)
    Q = sympy.eye(A.rows) if Q is None else as_square(Q, "Q", size=A.rows)
    if is_real := (conjugated(A), conjugated(Q)) == (A, Q):
        as_symmetric(Q, "Q")
    elif not all(map(is_identically_zero, conjugated(Q).T - Q)):
        raise InputError(f"Q must equal its conjugate transpose, but is {Q.tolist()}")
    pairs = [(i, j) for i in range(A.rows) for j in range(i if is_real else 0, A.rows)]
    field = GenericField(A, mirror := conjugated(A), Q)
    table = _equations(field.array(A), field.array(mirror), field.array(Q), pairs, discrete)
    rows, pivots = reduce(field, table, [len(pairs)])
    if pivots != list(range(len(pairs))):
        clash = "multiply to 1" if discrete else "sum to zero"
        raise InputError(
            f"the Lyapunov equation has no unique solution for A = {A.tolist()}: "
            f"two eigenvalues of A, or one taken twice, {clash}"
        )
    found = {pair: _written(field, x) for pair, x in zip(pairs, rows[:, -1], strict=True)}
    return sympy.Matrix(*A.shape, lambda i, j: found[(i, j) if (i, j) in found else (j, i)]), field


def _equations(
    A: Array, mirror: Array, Q: Array, pairs: list[tuple[int, int]], discrete: bool
) -> Array:
    """One row and one column for each of P's entries in `pairs`, then the right-hand side."""
    place = {pair: index for index, pair in enumerate(pairs)}
    place = {(j, i): index for (i, j), index in place.items()} | place
    table = zeros(len(pairs), len(pairs) + 1)
    for row, (i, j) in zip(table, pairs, strict=True):
        left, right = ([(k, x) for k, x in enumerate(line) if x] for line in (mirror.T[i], A.T[j]))
        if discrete:
            terms = [((i, j), -1), *(((k, m), a * b) for k, a in left for m, b in right)]
        else:
            terms = [*(((k, j), a) for k, a in left), *(((i, m), b) for m, b in right)]
        for pair, coefficient in terms:
            row[place[pair]] += coefficient
        row[-1] = -Q[i, j]
    return table


def _written(field: GenericField, entry: Any) -> sympy.Expr:
    if not isinstance(entry, Ratio):
        return field.quotient(entry)
    factored = field.expression(entry)
    return field.quotient(entry).expand() if factored.is_number else factored
