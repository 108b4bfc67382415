"""The Lyapunov and Stein equations, block by block and by Cayley and Hamilton's theorem."""

import sympy

from symbolic.linear import tables
from symbolic.linear.field import Field
from symbolic.linear.tables import Table

# A longer entry enters later ones as it stands: expanded, a chain's would grow factorially.
_LONGEST_NUMERATOR, _MOST_FACTORS = 24, 5


def steady_state(
    A: sympy.Matrix, mirror: sympy.Matrix, source: sympy.Matrix, *, discrete: bool
) -> sympy.Matrix:
    """The X with A*X + X*mirror.T + source = 0, or with X = A*X*mirror.T + source."""
    size = A.rows
    names = [sympy.Dummy() for _ in range(size * size)]
    field = Field([*A, *mirror, *source, *names])
    left, right, given = (tables.table_of(field, M) for M in (A, mirror, source))
    blocks, symmetric = tables.blocks(left), A == mirror and source == source.T
    X = [[field.zero] * size for _ in range(size)]
    named: dict[sympy.Expr, sympy.Expr] = {}
    every = range(size)
    for count, rows in enumerate(blocks, 1):
        for columns in blocks[:count] if symmetric else blocks:
            before = tables.part(left, rows, every)
            after = tables.transposed(tables.part(right, columns, every))
            known = tables.part(given, rows, columns)
            if discrete:
                known = tables.plus(known, tables.times(tables.times(before, X), after))
            else:
                known = tables.plus(known, tables.times(before, tables.part(X, every, columns)))
                known = tables.plus(known, tables.times(tables.part(X, rows, every), after))
            F = tables.part(left, rows, rows)
            G = tables.transposed(tables.part(right, columns, columns))
            for i, line in zip(rows, _solve(F, G, known, discrete), strict=True):
                for j, entry in zip(columns, line, strict=True):
                    if len(entry.above) > _LONGEST_NUMERATOR or len(entry.below) > _MOST_FACTORS:
                        name = names[i * size + j]
                        named[name] = field.expression(entry).xreplace(named)
                        entry = field.element(name)
                    X[i][j] = entry
                    if symmetric:
                        X[j][i] = entry
    return tables.matrix_of(field, X).xreplace(named)


def _solve(F: Table, G: Table, source: Table, discrete: bool) -> Table:
    """With H = -G, the equation is (H - F) X = source, where H acts from the right; with
    H = 1/G it is (H - F) X G = source. Either way the adjugate of H - F leaves a polynomial in G.
    """
    field = F[0][0].field
    characteristic, adjugate = tables.resolvent(F)
    one = tables.identity(field, len(G))
    step = G if discrete else [[-entry for entry in row] for row in G]
    above = [[field.zero] * len(G) for _ in F]
    below = tables.plus(one, one, -1)
    for power in adjugate[:: -1 if discrete else 1]:
        above = tables.plus(tables.times(above, step), tables.times(power, source))
    for coefficient in characteristic[:: -1 if discrete else 1]:
        below = tables.plus(tables.times(below, step), one, coefficient)
    return tables.times(above, tables.inverse(below))
