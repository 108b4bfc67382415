"""The continuous and discrete Lyapunov equations, solved exactly."""

from itertools import combinations_with_replacement
from typing import Any

import flint
import sympy
from sympy.polys.matrices import DomainMatrix

from symbolic.conversions import to_rational
from symbolic.errors import InputError
from symbolic.inputs import as_symmetric
from symbolic.linear.state_space import as_system_matrix
from symbolic.lyapunov.polynomials import Ring


def solve_lyapunov(A: Any, Q: Any = None, *, discrete: bool | None = None) -> sympy.Matrix:
    """The P with A'P + PA = -Q, or with `discrete`, A'PA - P = -Q. Q defaults to the identity.

    A need not be stable. With symbols, P solves the equation wherever its denominators are not 0.
    A state-space object may stand for A, and brings its own time base.

    >>> solve_lyapunov([[0, 1], [-1, -1]]).tolist()
    [[3/2, 1/2], [1/2, 1]]
    """
    A, discrete = as_system_matrix(A, discrete=discrete)
    Q = sympy.eye(A.rows) if Q is None else as_symmetric(Q, "Q", size=A.rows)
    pairs = list(combinations_with_replacement(range(A.rows), 2))
    entries = _solve(_equations(A, Q, pairs, discrete))
    if entries is None:
        clash = "multiply to 1" if discrete else "sum to zero"
        raise InputError(
            f"the Lyapunov equation has no unique solution for A = {A.tolist()}: "
            f"two eigenvalues of A, or one taken twice, {clash}"
        )
    P = sympy.zeros(A.rows)
    for (i, j), entry in zip(pairs, entries, strict=True):
        P[i, j] = P[j, i] = entry
    return P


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
    """One row and one column for each entry of P's upper triangle, then the right-hand side."""
    n, both = A.rows, A.row_join(Q).to_DM(extension=True)
    columns, one = both.transpose().to_dod(), both.domain.one
    place = {pair: index for index, (i, j) in enumerate(pairs) for pair in ((i, j), (j, i))}
    rows = {}
    for index, (i, j) in enumerate(pairs):
        left, right = columns.get(i, {}).items(), columns.get(j, {}).items()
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
