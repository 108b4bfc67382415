"""The Lyapunov and Stein equations, block by block and by Cayley and Hamilton's theorem."""

from typing import Any

import sympy

from symbolic.linear import matrices, polynomials
from symbolic.linear.impulse_responses import Signal
from symbolic.linear.matrices import Table
from symbolic.linear.polynomials import Polynomial
from symbolic.linear.splitting_field import SplittingField

# A longer entry enters later ones as it stands: expanded, a chain's would grow factorially.
_LONGEST_NUMERATOR, _MOST_FACTORS = 24, 5


def steady_state(
    A: sympy.Matrix, mirror: sympy.Matrix, source: sympy.Matrix, *, discrete: bool
) -> sympy.Matrix:
    """The X with A*X + X*mirror.T + source = 0, or with X = A*X*mirror.T + source."""
    size = A.rows
    names = sympy.Matrix(size, size, lambda i, j: sympy.Dummy())
    field = matrices.field_of(A, mirror, source, names)
    left, right, given = (matrices.table_of(field, M) for M in (A, mirror, source))
    blocks, symmetric = matrices.blocks(left), mirror == A and source == source.T
    X = [[field.zero] * size for _ in range(size)]
    named: dict[sympy.Expr, sympy.Expr] = {}
    every = range(size)
    for count, rows in enumerate(blocks, 1):
        for columns in blocks[:count] if symmetric else blocks:
            before = matrices.part(left, rows, every)
            after = matrices.transposed(matrices.part(right, columns, every))
            known = matrices.part(given, rows, columns)
            if discrete:
                known = matrices.plus(known, matrices.times(matrices.times(before, X), after))
            else:
                known = matrices.plus(
                    known, matrices.times(before, matrices.part(X, every, columns))
                )
                known = matrices.plus(known, matrices.times(matrices.part(X, rows, every), after))
            F = matrices.part(left, rows, rows)
            G = matrices.transposed(matrices.part(right, columns, columns))
            for i, line in zip(rows, _block(F, G, known, discrete), strict=True):
                for j, entry in zip(columns, line, strict=True):
                    if isinstance(entry, sympy.Expr):
                        named[names[i, j]] = entry.xreplace(named) if named else entry
                        entry = field.element(names[i, j])
                    X[i][j] = entry
                    if symmetric:
                        X[j][i] = entry
    return matrices.matrix_of(field, X).xreplace(named)


def _block(F: Table, G: Table, source: Table, discrete: bool) -> list[list[Any]]:
    """One block of the solution: ratios where they are short, and otherwise expressions."""
    field = F[0][0].field
    (p, left), (q, right) = matrices.resolvent(F), matrices.resolvent(G)
    if not (polynomials.is_long(p) or polynomials.is_long(q)):
        return [
            [
                field.expression(x)
                if len(x.above) > _LONGEST_NUMERATOR or len(x.below) > _MOST_FACTORS
                else x
                for x in row
            ]
            for row in _solve(p, left, G, source, discrete)
        ]
    H = _companion_solution(p, q, discrete)
    ahead = [matrices.matrix_of(field, matrices.times(power, source)) for power in left]
    behind = [matrices.matrix_of(field, power) for power in right]
    pairs = [(a, b, k) for a in range(len(F)) for b in range(len(G)) for k in range(len(G))]
    return [
        [
            sympy.Add(*(H[a, b] * ahead[a][i, k] * behind[b][k, j] for a, b, k in pairs))
            for j in range(len(G))
        ]
        for i in range(len(F))
    ]


def _companion_solution(p: Polynomial, q: Polynomial, discrete: bool) -> sympy.Matrix:
    """The solution for two companion matrices, found with a symbol for each coefficient."""
    names = {coefficient: sympy.Dummy() for coefficient in p[1:] + q[1:]}
    field = SplittingField(names.values())
    F, G = (
        matrices.table_of(
            field, sympy.Matrix(Signal(False, tuple(map(names.get, r[1:])), ()).matrix())
        )
        for r in (p, q)
    )
    corner = [[field.constant(int(i == j == 0)) for j in range(len(G))] for i in range(len(F))]
    solution = _solve(*matrices.resolvent(F), matrices.transposed(G), corner, discrete)
    meanings = {name: value.field.expression(value) for value, name in names.items()}
    return matrices.matrix_of(field, solution).xreplace(meanings)


def _solve(
    characteristic: Polynomial, adjugate: list[Table], G: Table, source: Table, discrete: bool
) -> Table:
    """With H = -G, the equation is (H - F) X = source, where H acts from the right; with
    H = 1/G it is (H - F) X G = source. Either way the adjugate of H - F leaves a polynomial in G.
    """
    one = matrices.identity(G[0][0].field, len(G))
    step = G if discrete else [[-entry for entry in row] for row in G]
    above, below = matrices.plus(source, source, -1), matrices.plus(one, one, -1)
    for power in adjugate[:: -1 if discrete else 1]:
        above = matrices.plus(matrices.times(above, step), matrices.times(power, source))
    for coefficient in characteristic[:: -1 if discrete else 1]:
        below = matrices.plus(matrices.times(below, step), one, coefficient)
    return matrices.times(above, matrices.inverse(below))
