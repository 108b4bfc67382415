"""The continuous and discrete Lyapunov equations, solved exactly."""

from typing import Any

import flint
import sympy
from sympy.polys.matrices import DomainMatrix

from symbolic.conversions import to_rational
from symbolic.errors import InputError
from symbolic.inputs import as_square, as_symmetric
from symbolic.linear.stability import conjugated
from symbolic.linear.state_space import as_system_matrix
from symbolic.lyapunov.polynomials import Ring


def solve_lyapunov(A: Any, Q: Any = None, *, discrete: bool | None = None) -> sympy.Matrix:
    """The P with A'P + PA = -Q, or with `discrete`, A'PA - P = -Q. Q defaults to the identity.

    A need not be stable. With symbols, P solves the equation wherever its denominators are not 0.
    For a complex A, A' is the conjugate transpose, as in `gramian`.
    A state-space object may stand for A, and brings its own time base.

    >>> solve_lyapunov([[0, 1], [-1, -1]]).tolist()
    [[3/2, 1/2], [1/2, 1]]
    """
    A, discrete = as_system_matrix(A, discrete=discrete)
    Q = sympy.eye(A.rows) if Q is None else as_square(Q, "Q", size=A.rows)
    if is_real := (conjugated(A), conjugated(Q)) == (A, Q):
        as_symmetric(Q, "Q")
    elif not (conjugated(Q).T - Q).expand().is_zero_matrix:
        raise InputError(f"Q must equal its conjugate transpose, but is {Q.tolist()}")
    pairs = [(i, j) for i in range(A.rows) for j in range(i if is_real else 0, A.rows)]
    entries = _solve(_equations(A, Q, pairs, discrete))
    if entries is None:
        clash = "multiply to 1" if discrete else "sum to zero"
        raise InputError(
            f"the Lyapunov equation has no unique solution for A = {A.tolist()}: "
            f"two eigenvalues of A, or one taken twice, {clash}"
        )
    found = dict(zip(pairs, entries, strict=True))
    return sympy.Matrix(*A.shape, lambda i, j: found[(i, j) if (i, j) in found else (j, i)])


def _solve(equations: DomainMatrix) -> list[sympy.Expr] | None:
    """The solution, or None if it is not unique."""
    count = equations.shape[0]
    if equations.domain in (sympy.ZZ, sympy.QQ):
        table = equations.to_field().to_list()
        rows = [[flint.fmpq(int(e.numerator), int(e.denominator)) for e in row] for row in table]
        reduced = flint.fmpq_mat(rows).rref()[0]
        unique = all(reduced[i, i] == 1 for i in range(count))
        return [to_rational(reduced[i, count]) for i in range(count)] if unique else None
    reduced, denominator, pivots = equations.rref_den()
    if tuple(pivots) != tuple(range(count)):
        return None
    bottom = reduced.domain.to_sympy(denominator)
    return [_quotient(top, bottom) for top in reduced[:, count:].to_Matrix()]


def _equations(
    A: sympy.Matrix, Q: sympy.Matrix, pairs: list[tuple[int, int]], discrete: bool
) -> DomainMatrix:
    """One row and one column for each of P's entries in `pairs`, then the right-hand side."""
    n, both = A.rows, sympy.Matrix.hstack(A, Q, conjugated(A)).to_DM(extension=True)
    columns, one = both.transpose().to_dod(), both.domain.one
    place = {pair: index for index, pair in enumerate(pairs)}
    place = {(j, i): index for (i, j), index in place.items()} | place
    rows = {}
    for index, (i, j) in enumerate(pairs):
        left, right = columns.get(2 * n + i, {}).items(), columns.get(j, {}).items()
        if discrete:
            terms = [((i, j), -one), *(((k, m), a * b) for k, a in left for m, b in right)]
        else:
            terms = [*(((k, j), a) for k, a in left), *(((i, m), b) for m, b in right)]
        row = {len(pairs): -columns.get(n + j, {}).get(i, both.domain.zero)}
        for pair, coefficient in terms:
            row[place[pair]] = row.get(place[pair], both.domain.zero) + coefficient
        rows[index] = row
    return DomainMatrix.from_dod(rows, (len(pairs), len(pairs) + 1), both.domain)


def _quotient(top: sympy.Expr, bottom: sympy.Expr) -> sympy.Expr:
    if top.is_number and bottom.is_number:
        return sympy.radsimp(top / bottom).expand()
    ring = Ring([top / bottom])
    return ring.factored(*ring.fraction(top / bottom))
