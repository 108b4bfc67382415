"""Jury's test: when the eigenvalues of a matrix all lie inside the unit circle."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import sympy


def characteristic(matrix: Sequence[Sequence[Any]]) -> list[Any]:
    """c_1, ..., c_n in det(mu*I - matrix) = mu^n + c_1 mu^(n-1) + ... + c_n.

    The Faddeev-LeVerrier recursion divides by integers only, so the entries may be of any ring
    that holds the rationals: expressions, polynomials or enclosures.
    """
    indices = range(len(matrix))
    product, coefficients = [list(row) for row in matrix], []
    for k in range(1, len(matrix) + 1):
        coefficients.append(sum(product[i][i] for i in indices) / -k)
        if k < len(matrix):
            for i in indices:
                product[i][i] = product[i][i] + coefficients[-1]
            product = [
                [sum(row[m] * product[m][j] for m in indices) for j in indices] for row in matrix
            ]
    return coefficients


@cache
def jury_tests(order: int) -> tuple[tuple[sympy.Dummy, ...], tuple[sympy.Expr, ...]]:
    """Symbols for c_1, ..., c_n, and polynomials in them that are all positive exactly when
    every root lies inside the unit circle.

    The first vanishes at a root 1, and the second at a root -1. The rest are the determinants of
    Jury's inners, of which the first vanishes at a complex pair on the circle.
    """
    symbols = sympy.symbols(f"c1:{order + 1}", cls=sympy.Dummy)
    c = (1, *symbols)
    tests = [sum(c), sum((-1) ** k * c[k] for k in range(order + 1))]
    size = order - 1
    X = sympy.Matrix(size, size, lambda i, j: c[j - i] if j >= i else 0)
    Y = sympy.Matrix(size, size, lambda i, j: c[2 * size - i - j] if i + j >= size - 1 else 0)
    for margin in range((size + 1) // 2):
        for whole in (X - Y, X + Y):
            inner = whole[margin : size - margin, margin : size - margin].to_DM()
            tests.append(inner.domain.to_sympy(inner.det()))
    return symbols, tuple(tests)
