"""A polynomial as m' G m for a column m of monomials, and the squares that G completes to."""

from collections.abc import Iterator, Sequence
from itertools import combinations, combinations_with_replacement

import sympy

from symbolic.algebra.polynomials import lowest_terms
from symbolic.algebra.signs import holds

Monomial = tuple[int, ...]
Terms = dict[Monomial, sympy.Expr]
Square = tuple[sympy.Expr, sympy.Expr]
_MOST_CANDIDATES = 300


def product(first: Monomial, second: Monomial) -> Monomial:
    return tuple(a + b for a, b in zip(first, second, strict=True))


def positions(basis: Sequence[Monomial]) -> dict[Monomial, list[tuple[int, int]]]:
    """The entries of the upper triangle that contribute to each monomial, a diagonal one first."""
    table: dict[Monomial, list[tuple[int, int]]] = {}
    pairs = combinations_with_replacement(range(len(basis)), 2)
    for i, j in sorted(pairs, key=lambda pair: pair[0] != pair[1]):
        table.setdefault(product(basis[i], basis[j]), []).append((i, j))
    return table


def plain_gram_matrices(
    terms: Terms,
) -> Iterator[tuple[list[Monomial], sympy.Matrix]]:
    """Gram matrices that put each term in one place, over the roots of the square terms."""
    roots = [tuple(p // 2 for p in powers) for powers in terms if not any(p % 2 for p in powers)]
    roots.sort(key=lambda powers: (sum(powers), [-power for power in powers]))
    mixed = {product(first, second) for first, second in combinations(roots, 2)}
    corners = [root for root in roots if product(root, root) not in mixed]
    for basis in [roots] if corners == roots else [roots, corners]:
        places = positions(basis)
        if all(powers in places for powers in terms):
            half = sympy.zeros(len(basis))
            for powers, coefficient in terms.items():
                half[places[powers][0]] = coefficient / 2
            yield basis, half + half.T


def complete_squares(gram: sympy.Matrix, column: Sequence[sympy.Expr]) -> list[Square] | None:
    """Weights and bases that sum to column' gram column, by symmetric elimination.

    Only an entry that cannot vanish is divided by, so the result has no new pole.
    """
    rows = {i: dict(enumerate(row)) for i, row in enumerate(gram.tolist())}
    squares = []
    while rows:
        alone = [i for i in rows if all(rows[i][j] == 0 for j in rows if j != i)]
        usable = alone or [i for i in rows if holds(rows[i][i], "!=")]
        if not usable:
            return None
        pivot = min(usable, key=lambda i: not rows[i][i].is_number)
        row = rows.pop(pivot)
        ratios = {j: _tidy(row[j] / row[pivot]) for j in rows if row[j] != 0}
        for i, ratio in ratios.items():
            for j in ratios:
                rows[i][j] = _tidy(rows[i][j] - ratio * row[j])
        if row[pivot] != 0:
            base = column[pivot] + sympy.Add(*(ratio * column[j] for j, ratio in ratios.items()))
            squares.append((row[pivot], base))
    return squares


def _tidy(entry: sympy.Expr) -> sympy.Expr:
    return entry if entry.is_Rational else lowest_terms(entry)


def newton_basis(terms: Terms) -> list[Monomial]:
    """The monomials that can occur in squares of one sign that add up to `terms`."""
    basis: list[Monomial] = [()]
    for powers in zip(*terms, strict=True):
        span = range((min(powers) + 1) // 2, max(powers) // 2 + 1)
        basis = [(*m, p) for m in basis for p in span if 2 * (sum(m) + p) <= max(map(sum, terms))]
        if len(basis) > _MOST_CANDIDATES:
            return []
    while True:
        # A square that is no term, and that no other product can cancel, must have weight zero.
        possible = terms.keys() | {product(*pair) for pair in combinations(basis, 2)}
        kept = [monomial for monomial in basis if product(monomial, monomial) in possible]
        if kept == basis:
            return sorted(basis, key=lambda powers: (sum(powers), [-power for power in powers]))
        basis = kept
