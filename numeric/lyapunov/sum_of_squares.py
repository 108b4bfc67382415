"""Sums of squares found by semidefinite programming, then rounded to an exact identity."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
import sympy
from sympy.polys.matrices import DomainMatrix

from numeric.lyapunov.semidefinite import feasible_matrix
from symbolic.inputs import as_exact, as_symbols
from symbolic.lyapunov.gram import Monomial, newton_basis, plain_gram_matrices, positions
from symbolic.lyapunov.squares import SignedSquares, arrange

_LARGEST_BASIS = 56
Terms = dict[Monomial, sympy.Expr]


def sum_of_squares(expression: Any, states: Any) -> SignedSquares | None:
    """Like `symbolic.lyapunov.signed_squares`, but searches all Gram matrices for one sign.

    Floats only guide the search: the squares that come back add up to `expression` exactly.

    >>> x, y = sympy.symbols("x y", real=True)
    >>> quartic = 2*x**4 + 2*x**3*y - x**2*y**2 + 5*y**4
    >>> squares = sum_of_squares(quartic, [x, y])
    >>> squares.has_one_sign, sympy.expand(squares.expression - quartic)
    (True, 0)
    """
    return arrange(as_exact(expression, "expression"), as_symbols(states, "states"), _gram_matrices)


def _gram_matrices(terms: Terms) -> Iterator[tuple[list[Monomial], sympy.Matrix]]:
    yield from plain_gram_matrices(terms)
    if not all(coefficient.is_Rational for coefficient in terms.values()):
        return
    basis = newton_basis(terms)
    if not 0 < len(basis) <= _LARGEST_BASIS or not terms.keys() <= positions(basis).keys():
        return
    # The lexicographically last term is a corner of the Newton polytope, so it gives the sign.
    scale = sympy.sign(terms[max(terms)]) * max(map(abs, terms.values()))
    face = sympy.eye(len(basis))
    while face.cols:
        equations = _equations(basis, face, terms, scale)
        inner = None if equations is None else _solve(equations, face.cols)
        if equations is None or inner is None:
            return
        if (gram := _rounded(inner, equations)) is not None:
            yield basis, (face.to_DM() * (scale * gram).to_DM() * face.T.to_DM()).to_Matrix()
            return
        face = face * _range(inner)


def _equations(
    basis: list[Monomial], face: sympy.Matrix, terms: Terms, scale: sympy.Expr
) -> dict[int, dict[int, Any]] | None:
    """Reduced equations on the upper triangle of X, for face X face' to be a Gram matrix.

    Each row is filed under its pivot, and its last column is the right-hand side.
    """
    size, rows = face.cols, {}
    entries = face.to_DM(domain=sympy.QQ).to_dod()
    for number, (monomial, pairs) in enumerate(positions(basis).items()):
        row = {size * size: sympy.QQ.from_sympy(terms.get(monomial, sympy.S.Zero) / scale)}
        for i, j in pairs:
            for a, first in entries.get(i, {}).items():
                for b, second in entries.get(j, {}).items():
                    place = min(a, b) * size + max(a, b)
                    row[place] = row.get(place, 0) + first * second * (1 if i == j else 2)
        rows[number] = row
    reduced, pivots = DomainMatrix.from_dod(rows, (len(rows), size * size + 1), sympy.QQ).rref()
    table = reduced.to_dod()
    return None if size * size in pivots else {p: table[row] for row, p in enumerate(pivots)}


def _solve(equations: dict[int, dict[int, Any]], size: int) -> Any:
    table = np.zeros((len(equations), size * size + 1))
    for number, row in enumerate(equations.values()):
        table[number, list(row)] = [float(value) for value in row.values()]
    upper = table[:, :-1].reshape(-1, size, size)
    return feasible_matrix((upper + upper.transpose(0, 2, 1)) / 2, table[:, -1])


def _rounded(inner: Any, equations: dict[int, dict[int, Any]]) -> sympy.Matrix | None:
    """Round the free entries as coarsely as keeps X positive definite, and solve for the rest."""
    size = len(inner)
    for denominator in (10**digits for digits in range(1, 11)):
        values = [sympy.QQ(round(entry * denominator), denominator) for entry in inner.ravel()]
        values.append(sympy.QQ(-1))
        for pivot, row in equations.items():
            values[pivot] = -sum(c * values[place] for place, c in row.items() if place != pivot)
        table = [[values[min(i, j) * size + max(i, j)] for j in range(size)] for i in range(size)]
        if np.linalg.eigvalsh([[float(entry) for entry in row] for row in table])[0] > 1e-13:
            return DomainMatrix(table, (size, size), sympy.QQ).to_Matrix()
    return None


def _range(inner: Any) -> sympy.Matrix:
    """A guess at a rational basis of a singular X's range; no columns if X is not singular."""
    values, vectors = np.linalg.eigh(inner)
    ratios = values[1:] / np.maximum(values[:-1], 1e-14)
    if not len(ratios) or ratios.max() < 1e3:
        return sympy.zeros(len(inner), 0)
    rows = vectors[:, ratios.argmax() + 1 :].T.copy()
    for index, row in enumerate(rows):
        pivot = np.abs(row).argmax()
        row /= row[pivot]
        others = np.arange(len(rows)) != index
        rows[others] -= np.outer(rows[others, pivot], row)
    return sympy.Matrix([[Fraction(v).limit_denominator(60) for v in row] for row in rows]).T
