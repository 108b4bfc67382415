"""Sums of squares found by semidefinite programming. Each is an exact identity."""

from collections.abc import Iterator, Sequence
from itertools import combinations, combinations_with_replacement
from typing import Any

import sympy

from symbolic.algebra.gram import (
    Gram,
    Monomial,
    Terms,
    complete_squares,
    dominant_gram_matrix,
    newton_basis,
    plain_gram_matrices,
)
from symbolic.algebra.squares import SignedSquares, arrange
from symbolic.inputs import as_exact, as_symbols

_HIGHEST_DEGREE = 12


def sum_of_squares(expression: Any, states: Any) -> SignedSquares | None:
    """Like `symbolic.lyapunov.signed_squares`, but searches all Gram matrices for one sign.

    Floats only guide the search: the squares that come back add up to `expression` exactly.

    >>> x, y = sympy.symbols("x y", real=True)
    >>> quartic = 2*x**4 + 2*x**3*y - x**2*y**2 + 5*y**4
    >>> squares = sum_of_squares(quartic, [x, y])
    >>> squares.has_one_sign, sympy.expand(squares.expression - quartic)
    (True, 0)
    """
    return arrange(as_exact(expression, "expression"), as_symbols(states, "states"), _search)


def _search(terms: Terms) -> Iterator[tuple[list[Monomial], Gram]]:
    yield from plain_gram_matrices(terms)
    # A quadratic has only the one Gram matrix, so it needs no search, and no NumPy.
    if max(map(sum, terms)) > 2 and all(coefficient.is_Rational for coefficient in terms.values()):
        # The lexicographically last term is a corner of the Newton polytope, so it gives the sign.
        sign, basis = sympy.sign(terms[max(terms)]), newton_basis(terms)
        signed = {monomial: sign * coefficient for monomial, coefficient in terms.items()}
        if gram := dominant_gram_matrix(signed, basis) or _semidefinite(signed, basis):
            yield basis, [[sign * entry for entry in row] for row in gram]


def _semidefinite(terms: Terms, basis: list[Monomial]) -> Gram | None:
    from numeric.lyapunov.gram_search import gram_matrices

    found = gram_matrices(terms, [(basis, {(0,) * len(max(terms)): sympy.S.One})])
    return found[0].tolist() if found else None


def squares_given(
    expression: sympy.Expr, states: Sequence[sympy.Symbol], limits: Sequence[sympy.Expr]
) -> SignedSquares | None:
    """Squares whose weights are positive multiples of 1, a limit, or two linear limits' product.

    So the polynomial `expression` is nonnegative wherever all the `limits` are.
    """
    from numeric.lyapunov.gram_search import gram_matrices

    target = _rational_polynomial(expression, states)
    usable = [p for limit in limits if (p := _rational_polynomial(limit, states)) is not None]
    if target is None or not usable:
        return None
    linear = [p for p in usable if p.total_degree() == 1]
    usable = [p for p in usable if p.total_degree() > 1] + linear
    usable += [a * b for a, b in combinations(linear, 2) if a.free_symbols == b.free_symbols]
    multipliers = [sympy.Poly(1, *states), *(p.quo_ground(p.max_norm()) for p in usable)]
    low = min(map(sum, target.monoms())) // 2
    half = max(
        -(-target.total_degree() // 2), *(low - (-p.total_degree() // 2) for p in multipliers)
    )
    if 2 * half > _HIGHEST_DEGREE:
        return None
    blocks = [
        (_monomials(len(states), low, (2 * half - p.total_degree()) // 2), p.as_dict())
        for p in multipliers
    ]
    if (found := gram_matrices(target.as_dict(), blocks)) is None:
        return None
    squares = [
        (weight * multiplier.as_expr(), base)
        for gram, multiplier, (basis, _) in zip(found, multipliers, blocks, strict=True)
        for column in [[sympy.Monomial(powers).as_expr(*states) for powers in basis]]
        for weight, base in complete_squares(gram.tolist(), column) or ()
    ]
    return SignedSquares(*zip(*squares, strict=True))


def _rational_polynomial(expression: sympy.Expr, states: Sequence[sympy.Symbol]) -> Any:
    if not expression.has(*states) or not expression.is_polynomial(*states):
        return None
    polynomial = sympy.Poly(expression, *states)
    is_rational = polynomial.domain in (sympy.ZZ, sympy.QQ) and not polynomial.is_zero
    return polynomial.to_field() if is_rational else None


def _monomials(count: int, low: int, high: int) -> list[Monomial]:
    return [
        tuple(map(choice.count, range(count)))
        for degree in range(low, high + 1)
        for choice in combinations_with_replacement(range(count), degree)
    ]
