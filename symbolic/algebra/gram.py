"""A polynomial as m' G m for a column m of monomials, and the squares that G completes to."""

from collections import defaultdict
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
_MOST_CANDIDATES = 300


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


def dominant_gram_matrix(terms: Terms, basis: Sequence[Monomial]) -> Gram | None:
    """A diagonally dominant one for rational terms, whose squares are short. None proves nothing.

    A term c*m*n is paid for with |c|/2 of m**2 and of n**2, which may then be in debt themselves.
    """
    places, rest = positions(basis), defaultdict(lambda: sympy.S.Zero, terms)
    squares = [product(monomial, monomial) for monomial in basis]
    gram = [[sympy.S.Zero] * len(basis) for _ in basis]
    for _ in range(2 * len(places)):
        debt = next((m for m, c in rest.items() if c < 0 or (c > 0 and m not in squares)), None)
        if debt is None:
            for i, square in enumerate(squares):
                gram[i][i] += rest[square]
            # With something left of every square term, the zeros of the sum are plain to see.
            return gram if all(rest[m] > 0 for m in squares if terms.get(m, 0) > 0) else None
        if not (pairs := [(i, j) for i, j in places.get(debt, ()) if i != j]):
            break
        i, j = max(pairs, key=lambda pair: sum(rest[squares[k]] for k in pair))
        half = rest.pop(debt) / 2
        gram[i][j] = gram[j][i] = gram[i][j] + half
        for k in (i, j):
            gram[k][k] += abs(half)
            rest[squares[k]] -= abs(half)
    return None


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
