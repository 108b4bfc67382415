"""Semidefinite Gram matrices that meet linear equations, whose coefficients may hold parameters.

Floats at one value of the parameters only suggest which entries and directions vanish. The
equations are then solved exactly, for every value.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from math import prod
from typing import Any

from flint import fmpq

from proofs.kernel.ring import Element, Generator, Ring

#: An entry (block, i, j) with i <= j, or (None, k, k) for a free multiplier.
Unknown = tuple[int | None, int, int]
Row = dict[Unknown | None, Element]
Solution = dict[Unknown, Element]

_NEGLIGIBLE = 1e-5


def pruned(rows: list[Row]) -> list[Row]:
    """Diagonal entries that add up to nothing vanish, and their rows and columns with them.

    Under None, each row holds its constant: the row adds up to zero.
    """
    while True:
        dead: set[tuple[int | None, int]] = set()
        for row in rows:
            diagonal = all(u is not None and u[0] is not None and u[1] == u[2] for u in row)
            signs = (
                {None if (q := c.rational) is None else q > 0 for c in row.values()}
                if diagonal
                else {None}
            )
            if None not in signs and len(signs) == 1:
                dead.update(u[:2] for u in row if u)
        if not dead:
            return rows
        alive = (
            {u: c for u, c in row.items() if u is None or dead.isdisjoint((u[:2], u[::2]))}
            for row in rows
        )
        rows = [row for row in alive if row]


def by_powers(
    rows: list[Row], ring: Ring, is_free: Callable[[Generator], bool]
) -> list[Row] | None:
    """Equations that hold for all values of some generators, if there are any in them."""
    values = [c for row in rows for c in row.values() if c.rational is None]
    free = {g for c in values for g in c.generators if is_free(g)}
    if not free or any(g in free for c in values for g in ring.generators_of(c.below)):
        return None
    found: dict[tuple[int, Any], Row] = {}
    for position, row in enumerate(rows):
        for unknown, c in row.items():
            for count, powers in ring.monomials(c.above):
                key = tuple((g.index, k) for g, k in powers if g in free)
                rest = prod(
                    (g.polynomial**k for g, k in powers if g not in free), start=ring.one.above
                )
                part, line = (
                    ring.quotient(rest * count, c.below),
                    found.setdefault((position, key), {}),
                )
                line[unknown] = line[unknown] + part if unknown in line else part
    return list(found.values())


def solved(
    rows: Sequence[Row], ring: Ring, guess: Callable[[Unknown], fmpq], spend: Callable[[int], None]
) -> Solution | None:
    """By elimination. Unknowns that stay free are guessed."""
    pivots: dict[Unknown, Row] = {}
    for row in sorted(rows, key=len):
        row = dict(row)
        for unknown, known in pivots.items():
            if (factor := row.pop(unknown, None)) is not None:
                spend(30 * len(known))
                for u, c in known.items():
                    row[u] = row[u] + factor * c if u in row else factor * c
                    if row[u].above.is_zero():
                        del row[u]
        if not (unknowns := [u for u in row if u is not None]):
            if row:
                return None
            continue
        pivot = min(
            unknowns,
            key=lambda u: (row[u].rational is None, u[0] is not None, -abs(guess(u)), u[1] + u[2]),
        )
        scale = -row.pop(pivot).inverse()
        pivots[pivot] = {u: c * scale for u, c in row.items()}
    values: Solution = {u: ring.constant(guess(u)) for row in rows for u in row if u is not None}
    for unknown, known in reversed(pivots.items()):
        parts = (
            c if u is None else c * values[u]
            for u, c in known.items()
            if u is None or not values[u].above.is_zero()
        )
        values[unknown] = sum(parts, ring.zero)
    return {unknown: value for unknown, value in values.items() if not value.above.is_zero()}


def solutions(
    rows: list[Row],
    ring: Ring,
    sample: Callable[[], Callable[[Element], float] | None],
    spend: Callable[[int], None],
) -> Iterator[Solution]:
    """Candidates, which the caller has to factor."""
    rows = pruned(rows)
    if (plain := solved(rows, ring, lambda _: fmpq(0), spend)) is None:
        return
    yield plain
    if (at := sample()) is None:
        return
    from numeric.semidefinite import gram_matrices

    floats = [{u: at(c) for u, c in row.items()} for row in rows]
    for sparse in (True, False):
        spend(5_000 + 30 * sum(map(len, rows)))
        found = gram_matrices(floats, sparse=sparse)
        if found is None:
            return
        yield from _rounded(rows, found, ring, spend)


def _rounded(
    rows: list[Row], found: dict[Unknown, float], ring: Ring, spend: Callable[[int], None]
) -> Iterator[Solution]:
    from numeric.semidefinite import null_vectors

    def is_alive(u: Unknown | None) -> bool:
        return u is None or u[0] is None or min(found[u[0], k, k] for k in u[1:]) > _NEGLIGIBLE

    rows = [{u: c for u, c in row.items() if is_alive(u)} for row in rows]
    alive = {u: x for u, x in found.items() if is_alive(u)}
    for block, vector in null_vectors(alive):
        exact = {k: _near(x, 12) for k, x in vector.items()}
        if all(abs(float(exact[k]) - x) < 2e-3 for k, x in vector.items()):
            for i in {u[1] for u in alive if u[0] == block}:
                entries = ((block, min(i, j), max(i, j)) for j in exact)
                pairs = zip(entries, exact.values(), strict=True)
                rows.append({u: ring.constant(c) for u, c in pairs if c != 0 and u in alive})
    for denominator in (4, 60, 10_000):
        guess: Any = lambda u, d=denominator: _near(found.get(u, 0.0), d)  # noqa: E731
        if (solution := solved(rows, ring, guess, spend)) is None:
            return
        yield solution


def _near(value: float, denominator: int) -> fmpq:
    return fmpq(*Fraction(value).limit_denominator(denominator).as_integer_ratio())


def squares_of(
    entries: dict[tuple[int, int], Element], is_positive: Callable[[Element], bool]
) -> list[tuple[Element, dict[int, Element]]] | None:
    """Pairs (d, v) for which the symmetric matrix is the sum of the d*v*v'."""
    found = []
    while entries:
        diagonal = [i for i, j in entries if i == j]
        coupled = {k for i, j in entries if i != j for k in (i, j)}
        ordered = sorted(
            diagonal,
            key=lambda i: (i in coupled, entries[i, i].rational is None, len(entries[i, i].above)),
        )
        k = next((i for i in ordered if i not in coupled or is_positive(entries[i, i])), None)
        if k is None or (entries[k, k].rational or 0) < 0:
            return None
        pivot = entries[k, k]
        column = {i + j - k: c / pivot for (i, j), c in entries.items() if k in (i, j)}
        found.append((pivot, column))
        for i, j in ((i, j) for i in column for j in column if i <= j):
            entries[i, j] = entries.get((i, j), pivot.ring.zero) - pivot * column[i] * column[j]
        entries = {place: c for place, c in entries.items() if not c.above.is_zero()}
    return found
