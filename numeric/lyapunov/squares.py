"""Sums of squares found by semidefinite programming. Each is an exact identity."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import sympy
from flint import fmpq_mat

from symbolic.algebra.gram import Gram, Monomial, Terms, plain_gram_matrices
from symbolic.algebra.squares import SignedSquares, arrange
from symbolic.conversions import to_fmpq, to_rational
from symbolic.inputs import as_exact, as_symbols

if TYPE_CHECKING:
    from numeric.squares.positivity import Block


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
        sign = sympy.sign(terms[max(terms)])
        blocks = _blocks({monomial: sign * value for monomial, value in terms.items()})
        used = {
            tuple(map(int, m)) for block in blocks for base in block.bases for m in base.monoms()
        }
        basis = sorted(used, key=lambda powers: (sum(powers), [-power for power in powers]))
        gram = fmpq_mat(len(basis), len(basis))
        for block in blocks:
            face = fmpq_mat([[base[monomial] for monomial in basis] for base in block.bases])
            gram += face.transpose() * block.gram * face
        if basis:
            yield basis, [[sign * to_rational(entry) for entry in row] for row in gram.tolist()]


def _blocks(target: Terms) -> list["Block"]:
    from numeric.squares.positivity import certificate
    from numeric.squares.program import BEYOND_FLOATS
    from numeric.squares.regions import Region, polynomial_ring

    ring = polynomial_ring(len(max(target)))
    polynomial = ring.from_dict({monomial: to_fmpq(value) for monomial, value in target.items()})
    try:
        found = certificate(polynomial, Region(ring))
    except BEYOND_FLOATS:
        return []
    return found.blocks if found else []
