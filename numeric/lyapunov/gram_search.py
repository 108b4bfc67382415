"""Exact positive semidefinite Gram matrices, found in floats and then rounded."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
import sympy
from sympy.polys.matrices import DomainMatrix

from numeric.lyapunov.semidefinite import feasible_matrix
from symbolic.algebra.gram import Monomial, Terms, positions, product

Block = tuple[list[Monomial], Terms]
Equations = dict[int, dict[int, Any]]
_LARGEST = 64


def gram_matrices(terms: Terms, blocks: Sequence[Block]) -> list[sympy.Matrix] | None:
    """A G >= 0 for each block (m, multiplier), with `terms` the sum of multiplier * m' G m."""
    sizes = [len(basis) for basis, _ in blocks]
    if not 0 < sum(sizes) <= _LARGEST:
        return None
    scale = max(map(abs, terms.values()))
    targets = {monomial: coefficient / scale for monomial, coefficient in terms.items()}
    # The blocks are the diagonal of one matrix, face X face'. The face shrinks if X is singular.
    face = sympy.eye(sum(sizes))
    while face.cols:
        equations = _equations(blocks, face, targets)
        inner = None if equations is None else _solve(equations, face.cols)
        if equations is None or inner is None:
            return None
        if (exact := _rounded(inner, equations)) is not None:
            outer = face.to_DM(domain=sympy.QQ).to_dense()
            whole = (outer * exact * outer.transpose()).to_Matrix() * scale
            ends = np.cumsum(sizes).tolist()
            return [whole[e - n : e, e - n : e] for e, n in zip(ends, sizes, strict=True)]
        face = face * _range(inner)
    return None


def _equations(blocks: Sequence[Block], face: sympy.Matrix, targets: Terms) -> Equations | None:
    """Reduced equations on X's upper triangle, by pivot. The last column is the right-hand side."""
    size, start = face.cols, 0
    entries = face.to_DM(domain=sympy.QQ).to_dod()
    rows = {m: {size * size: sympy.QQ.from_sympy(target)} for m, target in targets.items()}
    for basis, multiplier in blocks:
        for monomial, pairs in positions(basis).items():
            shares: dict[int, Any] = {}
            for i, j in pairs:
                for a, first in entries.get(start + i, {}).items():
                    for b, second in entries.get(start + j, {}).items():
                        place = min(a, b) * size + max(a, b)
                        shares[place] = shares.get(place, 0) + first * second * (1 if i == j else 2)
            for powers, coefficient in multiplier.items():
                row = rows.setdefault(product(monomial, powers), {})
                for place, share in shares.items():
                    row[place] = row.get(place, 0) + share * sympy.QQ.from_sympy(coefficient)
        start += len(basis)
    shape = (len(rows), size * size + 1)
    reduced, pivots = DomainMatrix.from_dod(dict(enumerate(rows.values())), shape, sympy.QQ).rref()
    table = reduced.to_dod()
    return None if size * size in pivots else {p: table[row] for row, p in enumerate(pivots)}


def _solve(equations: Equations, size: int) -> Any:
    table = np.zeros((len(equations), size * size + 1))
    for number, row in enumerate(equations.values()):
        table[number, list(row)] = [float(value) for value in row.values()]
    upper = table[:, :-1].reshape(-1, size, size)
    return feasible_matrix((upper + upper.transpose(0, 2, 1)) / 2, table[:, -1])


def _rounded(inner: Any, equations: Equations) -> DomainMatrix | None:
    """Round the free entries as coarsely as keeps X positive definite, and solve for the rest."""
    size = len(inner)
    for denominator in (10**digits for digits in range(1, 11)):
        values = [sympy.QQ(round(entry * denominator), denominator) for entry in inner.ravel()]
        values.append(sympy.QQ(-1))
        for pivot, row in equations.items():
            values[pivot] = -sum(c * values[place] for place, c in row.items() if place != pivot)
        table = [[values[min(i, j) * size + max(i, j)] for j in range(size)] for i in range(size)]
        if np.linalg.eigvalsh([[float(entry) for entry in row] for row in table])[0] > 1e-13:
            return DomainMatrix(table, (size, size), sympy.QQ)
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
