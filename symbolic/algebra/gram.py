"""A polynomial as m' G m for a column m of monomials, and the squares that G completes to."""

from collections.abc import Iterator, Sequence
from itertools import combinations, combinations_with_replacement
from operator import add, pos

import sympy

from symbolic.algebra.polynomials import lowest_terms
from symbolic.algebra.signs import holds
from symbolic.conversions import to_fmpq, to_rational

Monomial = tuple[int, ...]
Terms = dict[Monomial, sympy.Expr]
Gram = list[list[sympy.Expr]]
Square = tuple[sympy.Expr, sympy.Expr]


def product(first: Monomial, second: Monomial) -> Monomial:
    return tuple(map(add, first, second))


def positions(basis: Sequence[Monomial]) -> dict[Monomial, list[tuple[int, int]]]:
    """The entries of the upper triangle that contribute to each monomial, a diagonal one first."""
    table: dict[Monomial, list[tuple[int, int]]] = {}
    pairs = combinations_with_replacement(range(len(basis)), 2)
    for i, j in sorted(pairs, key=lambda pair: pair[0] != pair[1]):
        table.setdefault(product(basis[i], basis[j]), []).append((i, j))
    return table


def plain_gram_matrices(terms: Terms) -> Iterator[tuple[list[Monomial], Gram]]:
    """Gram matrices that put each term in one place, over the roots of the square terms."""
    roots = [tuple(p // 2 for p in powers) for powers in terms if not any(p % 2 for p in powers)]
    roots.sort(key=lambda powers: (sum(powers), [-power for power in powers]))
    mixed = {product(first, second) for first, second in combinations(roots, 2)}
    corners = [root for root in roots if product(root, root) not in mixed]
    for basis in [roots] if corners == roots else [roots, corners]:
        places = positions(basis)
        if all(powers in places for powers in terms):
            gram = [[sympy.S.Zero] * len(basis) for _ in basis]
            for powers, coefficient in terms.items():
                i, j = places[powers][0]
                gram[i][j] = gram[j][i] = coefficient if i == j else coefficient / 2
            yield basis, gram


def complete_squares(gram: Gram, column: Sequence[sympy.Expr]) -> list[Square] | None:
    """Weights and bases that sum to column' gram column, by symmetric elimination.

    Only an entry that cannot vanish is divided by, so the result has no new pole.
    """
    is_rational = all(entry.is_Rational for row in gram for entry in row)
    # FLINT's rationals are far quicker than SymPy's, and need no tidying.
    enter, leave, tidy = (to_fmpq, to_rational, pos) if is_rational else (pos, pos, _tidy)
    rows = {i: dict(enumerate(map(enter, row))) for i, row in enumerate(gram)}
    squares = []
    while rows:
        alone = [i for i in rows if all(rows[i][j] == 0 for j in rows if j != i)]
        diagonal = {i: leave(rows[i][i]) for i in alone or rows}
        usable = alone or [i for i in rows if holds(diagonal[i], "!=")]
        if not usable:
            return None
        pivot = min(usable, key=lambda i: not diagonal[i].is_number)
        row = rows.pop(pivot)
        ratios = {j: tidy(row[j] / row[pivot]) for j in rows if row[j] != 0}
        for i, ratio in ratios.items():
            for j in ratios:
                rows[i][j] = tidy(rows[i][j] - ratio * row[j])
        if row[pivot] != 0:
            terms = (leave(ratio) * column[j] for j, ratio in ratios.items())
            squares.append((diagonal[pivot], sympy.Add(column[pivot], *terms)))
    return squares


def _tidy(entry: sympy.Expr) -> sympy.Expr:
    return entry if entry.is_Rational else lowest_terms(entry)
