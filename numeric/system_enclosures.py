"""Enclosures of roots, Riccati solutions and peak gains, where they have no formula.

Each takes rationals or balls, and gives None where the working precision does not settle it.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import reduce
from itertools import pairwise, product
from typing import Any

from flint import acb, acb_mat, acb_poly, arb, ctx, fmpq, fmpq_mat, fmpq_mpoly_ctx, fmpq_poly

from numeric.operators import Value, as_ball
from numeric.rationals import exact_value

Rows = Sequence[Sequence[Value]]


def _is_exact(*rows: Sequence[Value]) -> bool:
    return all(isinstance(entry, fmpq) for row in rows for entry in row)


def polynomial_roots(coefficients: Sequence[Value]) -> list[Value] | None:
    """With their multiplicities, from the coefficient of the constant up.

    A real root of a real polynomial has no imaginary part, and an imaginary root of a rational one
    no real part.
    """
    if _is_exact(coefficients):
        factors = fmpq_poly(list(coefficients)).factor()[1]
        return [root for factor, count in factors for root in _irreducible_roots(factor) * count]
    if isinstance(coefficients[0], fmpq) and coefficients[0] == 0:
        others = polynomial_roots(coefficients[1:])
        return None if others is None else [fmpq(0), *others]
    balls = list(map(as_ball, coefficients))
    known = min(ctx.prec, *(c.rel_accuracy_bits() for c in balls if not c.contains(0)))
    for bits in (known * 3 // 4, known // 3):
        with suppress(ValueError):
            roots = acb_poly(balls).roots(tol=arb(2) ** -bits, maxprec=2 * ctx.prec)
            if not all(c.imag.is_zero() for c in balls):
                return roots
            # The mirror image of a root is a root, so one that meets no other's is its own.
            mirrored = ([w for w in roots if w.overlaps(z.conjugate())] for z in roots)
            pairs = zip(roots, mirrored, strict=True)
            return [acb(z.real) if len(ws) == 1 and ws[0] is z else z for z, ws in pairs]
    return None


def _irreducible_roots(factor: fmpq_poly) -> list[Value]:
    if factor.degree() == 1:
        return [-factor[0] / factor[1]]
    if any(factor.coeffs()[1::2]):
        return [root for root, _ in factor.complex_roots()]
    squares = (square for square, _ in fmpq_poly(factor.coeffs()[::2]).complex_roots())
    return [sign * square.sqrt() for square in squares for sign in (1, -1)]


def riccati_solution(A: Rows, G: Rows, Q: Rows, *, discrete: bool) -> list[list[arb]] | None:
    """The stabilising P, for real data and G = B*inv(R)*B'.

    If d has the stable eigenvalues of the Hamiltonian H, then d(H)*[I; P] = 0.
    """
    n = len(A)
    kind = fmpq_mat if _is_exact(*A, *G, *Q) else acb_mat
    left, right = kind(2 * n, 2 * n), kind(2 * n, 2 * n)
    for i, j in product(range(n), repeat=2):
        left[i, j] = right[n + j, n + i] = A[i][j]
        right[i, n + j], left[n + i, j] = G[i][j], -Q[i][j]
        left[n + i, n + j] = right[i, j] = int(discrete and i == j)
    try:
        H = (left + right).solve(left - right) if discrete else left - right
        roots = list(map(as_ball, polynomial_roots(H.charpoly().coeffs()) or []))
        stable = [root for root in roots if root.real < 0]
        if len(stable) != n or sum(root.real > 0 for root in roots) != n:
            return None
        kernel = reduce(acb_mat.__mul__, (acb_mat(H) - root for root in stable)).tolist()
        first, second = (acb_mat([row[k : k + n] for row in kernel]) for k in (0, n))
        mirror = second.conjugate().transpose()
        P = -(mirror * second).solve(mirror * first)
    except ZeroDivisionError:
        return None
    return [[entry.real for entry in row] for row in P.tolist()]


def highest_level(rows: Rows) -> Value | None:
    """The supremum over w >= 0 of the largest g at which the sum of rows[i][j]*g^i*w^j is zero.

    Those g must be the eigenvalues of a Hermitian matrix that is continuous on [0, inf].
    """
    if len(rows) == 2:
        return _peak_of_fraction(*rows)
    return _peak_of_branches(rows) if _is_exact(*rows) else None


def _largest(values: Sequence[Value]) -> Value:
    for value in (value for value in values if isinstance(value, fmpq)):
        if all(x <= value if isinstance(x, fmpq) else x.real < value for x in values):
            return value
    return acb(reduce(arb.max, (as_ball(value).real for value in values)))


def _peak_of_fraction(above: Sequence[Value], below: Sequence[Value]) -> Value | None:
    kind = fmpq_poly if _is_exact(above, below) else acb_poly
    top, bottom = kind(list(above)), kind(list(below))
    # The highest term of the slope cancels, which balls would not show.
    slope = (top.derivative() * bottom - top * bottom.derivative()).coeffs()[: 2 * len(below) - 3]
    roots = polynomial_roots(slope) if slope[1:] else []
    if roots is None:
        return None
    balls = (z for z in map(as_ball, roots) if z.imag.contains(0) and not z.real <= 0)
    inner = (-acb_poly(top)(w) / acb_poly(bottom)(w) for w in (acb(z.real.max(0)) for z in balls))
    return _largest([-above[0] / below[0], -above[-1] / below[-1], *inner])


def _real_roots(polynomial: fmpq_poly) -> list[Value]:
    roots = (root for factor, _ in polynomial.factor()[1] for root in _irreducible_roots(factor))
    real = (root for root in roots if as_ball(root).imag.is_zero())
    return sorted(real, key=lambda root: as_ball(root).real.mid())


def _peak_of_branches(rows: Rows) -> Value | None:
    """Between the levels at which a branch may turn or end, all are met or none is."""
    ring = fmpq_mpoly_ctx.get(("g", "w"))
    whole = ring.from_dict({(i, j): c for i, row in enumerate(rows) for j, c in enumerate(row)})

    def in_one(p: Any, variable: int) -> fmpq_poly:
        terms = {int(powers[variable]): c for powers, c in p.terms()}
        return fmpq_poly([terms.get(k, 0) for k in range(max(terms, default=0) + 1)])

    start, end = (fmpq_poly([row[j] for row in rows]) for j in (0, -1))
    moving = [factor for factor, _ in whole.factor()[1] if min(factor.degrees()) > 0]
    turns = (in_one(p.resultant(p.derivative("w"), "w"), 0) for p in moving)
    levels = _real_roots(reduce(fmpq_poly.__mul__, turns, start * end))
    for high, low in pairwise(reversed(levels)):
        level = exact_value(((as_ball(high) + low) / 2).real.mid())
        if not as_ball(low).real < level < as_ball(high).real:
            return None
        met = (w for p in moving for w in _real_roots(in_one(p.subs({"g": level}), 1)))
        if any(as_ball(w).real > 0 for w in met):
            return _largest([high, _real_roots(start)[-1]])
    return _real_roots(start)[-1]
