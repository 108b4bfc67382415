"""Polynomial identities that are linear in unknown scalars and unknown sums of squares.

They have no constant term: a known polynomial comes with a positive scalar of its own.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, takewhile
from operator import add
from typing import Any, TypeAlias

import numpy as np
from flint import fmpq, fmpq_mat, fmpq_mpoly
from scipy import linalg
from scipy import sparse as sp

from numeric.semidefinite import minimise, triangle
from numeric.squares import faces

Polynomial: TypeAlias = fmpq_mpoly
Monomial = tuple[int, ...]
Column = dict[int, fmpq]

_LEAST_MARGIN, _INFEASIBLE = 2e-9, -1e-6
_MOST_REDUCTIONS, _MOST_EQUATIONS = 6, 2_000
#: In units of work, each roughly a microsecond.
_LARGEST_SOLVE = 6_000_000


class TooLarge(Exception):
    """The program would take too long to solve."""


#: Why floats can stop a search, short of a fault.
BEYOND_FLOATS = (TooLarge, OverflowError, np.linalg.LinAlgError)


def terms_of(polynomial: Polynomial) -> dict[Monomial, fmpq]:
    return {tuple(map(int, powers)): value for powers, value in polynomial.terms()}


def times(first: Monomial, second: Monomial) -> Monomial:
    return tuple(map(add, first, second))


@dataclass(eq=False)
class Scalar:
    """An unknown number. One that is not `free` is nonnegative."""

    free: bool = True


@dataclass(eq=False)
class Squares:
    """The unknown m' G m times the product of `factors`, for a column m of monomials and G >= 0."""

    factors: tuple[Polynomial, ...]
    multiplier: Polynomial
    basis: list[Monomial]
    #: Vectors that G is known to annihilate.
    kernel: list[list[fmpq]] = field(default_factory=list)


@dataclass
class Identity:
    """The sum of the scalars times their polynomials is that of the squares and the multiples.

    A multiple is a free scalar, a polynomial, and an equation that they multiply.
    Monomials with the same `representative` are not told apart.
    """

    left: Sequence[tuple[Scalar, Polynomial]]
    squares: Sequence[Squares]
    multiples: Sequence[tuple[Scalar, Polynomial, Polynomial]] = ()
    representative: Callable[[Monomial], Monomial] = lambda monomial: monomial


@dataclass(frozen=True)
class Solution:
    """Exact values. Each sum of squares is b' G b, for its polynomials b and a definite G."""

    scalars: Mapping[Scalar, fmpq]
    squares: Mapping[Squares, tuple[list[Polynomial], fmpq_mat]]

    def value(self, parts: Sequence[tuple[Scalar, Polynomial]]) -> Polynomial:
        return sum(self.scalars.get(scalar, 0) * part for scalar, part in parts)


class _Block:
    """The matrix face X face', whose entry (i, j) adds `columns[places[i, j]]` to the equations."""

    def __init__(self, columns: list[Column], places: Any) -> None:
        self.columns, self.places = columns, places
        self.face = faces.identity(len(places))

    @property
    def size(self) -> int:
        return self.face.shape[1]

    def floats(self, height: int) -> Any:
        """What each entry of X's upper triangle adds to the equations."""
        size, (rows, columns) = self.size, triangle(self.size)
        face = sp.csc_array(self.face.astype(float))
        pairs = sp.kron(face, face, format="csc")
        both = pairs[:, rows * size + columns] @ sp.diags_array(np.where(rows == columns, 1.0, 2.0))
        count = self.places.size
        gather = (np.ones(count), (self.places.ravel(), np.arange(count)))
        shares = sp.csr_array(gather, shape=(len(self.columns), count)) @ both
        return _sparse(self.columns, height) @ shares

    def image(self, entries: Any) -> Column:
        """What the whole matrix with these entries adds, exactly."""
        shares: Column = defaultdict(fmpq)
        for i, j in zip(*np.nonzero(entries), strict=True):
            shares[self.places[i, j]] += entries[i, j]
        return _combination([(share, self.columns[k]) for k, share in shares.items()])

    def column(self, entry: int) -> Column:
        i, j = (int(side[entry]) for side in triangle(self.size))
        return self.image(np.outer(self.face[:, i], self.face[:, j] * (1 + (i != j))))


def _combination(parts: Sequence[tuple[Any, Column]]) -> Column:
    total: Column = defaultdict(fmpq)
    for weight, column in parts:
        for row, value in column.items():
            total[row] += weight * value
    return total


def _sparse(columns: Sequence[Column], height: int) -> Any:
    values = [float(value) for column in columns for value in column.values()]
    rows = [row for column in columns for row in column]
    starts = [0, *accumulate(map(len, columns))]
    return sp.csc_array((values, rows, starts), shape=(height, len(columns)), dtype=float)


def _symmetric(entries: Any, size: int) -> Any:
    matrix, (rows, columns) = np.zeros((size, size), entries.dtype), triangle(size)
    matrix[rows, columns] = matrix[columns, rows] = entries
    return matrix


class Program:
    """Not all the scalars that are `wanted` may vanish. `spend` is told of work beforehand."""

    def __init__(
        self,
        identities: Sequence[Identity],
        wanted: Sequence[Scalar | Squares],
        spend: Callable[[int], None] = lambda work: None,
    ) -> None:
        self._wanted, self._spend = wanted, spend
        self._rows: dict[tuple[int, Monomial], int] = {}
        self._blocks: dict[Scalar | Squares, _Block] = {}
        scalars: dict[Scalar, Column] = defaultdict(lambda: defaultdict(fmpq))
        for number, identity in enumerate(identities):
            spend(sum(len(s.basis) ** 2 * (4 + len(s.multiplier)) for s in identity.squares))
            moved = [(scalar, -part * equation) for scalar, part, equation in identity.multiples]
            for scalar, polynomial in (*identity.left, *moved):
                for powers, value in terms_of(polynomial).items():
                    scalars[scalar][self._row(number, identity, powers)] -= value
            self._blocks |= {s: self._block(number, identity, s) for s in identity.squares}
        self._free = {scalar: column for scalar, column in scalars.items() if scalar.free}
        for scalar in (scalar for scalar in scalars if not scalar.free):
            self._blocks[scalar] = _Block([scalars[scalar]], np.zeros((1, 1), int))
        self._drop_idle_monomials()
        for squares, block in self._blocks.items():
            if isinstance(squares, Squares) and squares.kernel and block.size:
                known = np.array(squares.kernel, object) @ block.face
                block.face = block.face @ faces.orthogonal_to(known.tolist(), block.size)

    def _row(self, number: int, identity: Identity, monomial: Monomial) -> int:
        return self._rows.setdefault((number, identity.representative(monomial)), len(self._rows))

    def _block(self, number: int, identity: Identity, squares: Squares) -> _Block:
        products: dict[Monomial, int] = {}
        basis, multiplier = squares.basis, terms_of(squares.multiplier).items()
        places = [[products.setdefault(times(a, b), len(products)) for a in basis] for b in basis]
        columns: list[Column] = [defaultdict(fmpq) for _ in products]
        for product, column in zip(products, columns, strict=True):
            for powers, value in multiplier:
                column[self._row(number, identity, times(product, powers))] += value
        return _Block(columns, np.array(places))

    @property
    def _live(self) -> list[_Block]:
        return [block for block in self._blocks.values() if block.size]

    @property
    def _is_hopeless(self) -> bool:
        return not any(part in self._blocks and self._blocks[part].size for part in self._wanted)

    def _equations(self) -> Any:
        height = len(self._rows)
        parts = [block.floats(height) for block in self._live]
        matrix = sp.hstack([*parts, _sparse(list(self._free.values()), height)], format="csr")
        matrix.data[np.abs(matrix.data) < 1e-13] = 0
        matrix.eliminate_zeros()
        return matrix

    def _diagonal(self) -> Any:
        parts = [np.equal(*triangle(block.size)) for block in self._live]
        return np.concatenate([*parts, np.zeros(len(self._free))]).astype(float)

    def _drop_idle_monomials(self) -> None:
        """Diagonal entries that add up to nothing vanish. This leaves the Newton polytope."""
        live, matrix, diagonal = self._live, self._equations().sign(), self._diagonal()
        starts = list(accumulate((block.size for block in live), initial=0))
        ends = [np.add(triangle(b.size), start) for b, start in zip(live, starts, strict=False)]
        first, second = np.hstack([*ends, np.full((2, len(self._free)), -1)])
        kept, pattern = np.ones(starts[-1] + 1, bool), abs(matrix)
        while True:
            active = (kept[first] & kept[second]).astype(float)
            forcing = np.abs(matrix @ (active * diagonal)) == pattern @ active
            if not (idle := (pattern.T @ forcing) * active > 0).any():
                break
            kept[first[idle]] = False
        for block, start in zip(live, starts, strict=False):
            block.face = block.face[:, kept[start : start + block.size]]

    def _drop_idle_bases(self) -> None:
        """The same for any combination of the equations, which a linear program looks for."""
        while not self._is_hopeless:
            matrix, diagonal = self._equations(), self._diagonal() > 0
            self._spend(3_000 + 10 * matrix.nnz)
            idle = faces.idle_entries(matrix[:, diagonal], matrix[:, ~diagonal])
            if not idle.any():
                return
            for block in self._live:
                kept, idle = ~idle[: block.size], idle[block.size :]
                block.face = block.face[:, kept]

    def _independent_equations(self) -> tuple[Any, Any]:
        """The rows' numbers, and the rows at unit length."""
        matrix = self._equations()
        lengths = np.sqrt((matrix * matrix).sum(axis=1))
        if len(used := np.flatnonzero(lengths)) > _MOST_EQUATIONS or np.isinf(lengths).any():
            raise TooLarge
        matrix = sp.diags_array(1 / lengths[used]) @ matrix[used]
        if not len(used):
            return used, matrix
        _, order, rank, _ = linalg.lapack.dpstrf((matrix @ matrix.T).toarray(), tol=1e-13)
        rows = np.sort(order[:rank] - 1)
        return used[rows], matrix[rows]

    def _grams(self, point: Any) -> list[Any]:
        sizes = [block.size for block in self._live]
        parts = np.split(point, list(accumulate(n * (n + 1) // 2 for n in sizes)))
        return [_symmetric(part, size) for part, size in zip(parts, sizes, strict=False)]

    def _minimise(self, costs: Any, matrix: Any, targets: Any, extra: int = 0) -> Any:
        sizes = [1] * extra + [block.size for block in self._live]
        entries = [size * (size + 1) // 2 for size in sizes]
        work = 3_000 + 8 * matrix.nnz + sum(n * (n + len(targets)) ** 2 for n in entries) // 500
        if work > _LARGEST_SOLVE:
            raise TooLarge
        self._spend(work)
        return minimise(costs, matrix, targets.astype(float), sizes)

    def _innermost(self, *more: Any) -> tuple[Any, float]:
        """The point whose least eigenvalue is highest, and that margin, or 0 if it is but noise.

        The eigenvalues average 1. Each of `more` is a further equation.
        """
        (_, matrix), diagonal = self._independent_equations(), self._diagonal()
        matrix = sp.vstack([matrix, sp.csr_array(np.array([*more, diagonal / diagonal.sum()]))])
        matrix = sp.hstack([matrix, sp.csc_array((matrix @ diagonal)[:, None])], format="csr")
        targets, costs = np.zeros(matrix.shape[0]), np.zeros(matrix.shape[1])
        targets[-1], costs[-1] = 1, -1
        if (found := self._minimise(costs, matrix, targets)) is None or found[-1] < _INFEASIBLE:
            return None, 0
        noise = max(_LEAST_MARGIN, 10 * np.abs(matrix @ found - targets).max())
        return found[:-1] + found[-1] * diagonal, found[-1] * (found[-1] > noise)

    def centre(self, reductions: int = _MOST_REDUCTIONS) -> Any:
        """A point well inside the smallest face of the cones that holds all solutions, or None."""
        while True:
            if reductions and self._free:
                self._drop_idle_bases()
            if self._is_hopeless:
                return None
            point, margin = self._innermost()
            if margin:
                return point
            if point is None or not reductions or not self._reduce(self._grams(point)):
                return None
            reductions -= 1

    def _selector(self, scalars: Sequence[Scalar]) -> Any:
        """Rows that pick these scalars out of a point."""
        rows, free = np.zeros((len(scalars), len(self._diagonal()))), list(self._free)
        for row, scalar in zip(rows, scalars, strict=True):
            if scalar.free:
                row[free.index(scalar) - len(free)] = 1
            elif self._blocks[scalar].size:
                row[self._start(scalar)] = 1
        return rows

    def allows(self, values: Mapping[Scalar, int]) -> bool:
        """Whether a positive multiple of these values lies well inside the faces."""
        wanted, selector = np.array(list(values.values()), float), self._selector(list(values))
        point, margin = self._innermost(*(linalg.null_space(wanted[None, :]).T @ selector))
        return bool(margin) and wanted @ selector @ point > 0

    def sparsest(self, scalars: Sequence[Scalar]) -> Any:
        """A point with no eigenvalue below 1, at which these scalars are small or zero."""
        (_, matrix), diagonal = self._independent_equations(), self._diagonal()
        count, selector = len(scalars), sp.csr_array(self._selector(scalars))
        # Each scalar is the difference of two that are nonnegative, and cost.
        whole = sp.block_array([[None, None, matrix], [-sp.eye(count), sp.eye(count), selector]])
        costs = np.zeros(whole.shape[1])
        costs[: 2 * count] = np.tile(np.linspace(1, 2, count), 2)
        targets = -sp.vstack([matrix, selector]) @ diagonal
        found = self._minimise(costs, whole.tocsr(), targets, 2 * count)
        return None if found is None else found[2 * count :] + diagonal

    def _reduce(self, grams: list[Any]) -> bool:
        before, level = sum(map(len, grams)), faces.null_level(grams)
        for block, gram in zip(self._live, grams, strict=True) if level else ():
            block.face = block.face @ faces.face_of(gram, level or 0)
        return sum(block.size for block in self._live) < before

    def values(self, point: Any) -> dict[Scalar, float]:
        """The scalars at a point."""
        live = [unknown for unknown, block in self._blocks.items() if block.size]
        grams = zip(live, self._grams(point), strict=True)
        found = {unknown: 0.0 for unknown in self._blocks if isinstance(unknown, Scalar)}
        found |= {unknown: gram[0, 0] for unknown, gram in grams if isinstance(unknown, Scalar)}
        return found | dict(zip(self._free, point[len(point) - len(self._free) :], strict=True))

    def optimum(self, costs: Mapping[Scalar, float], unit: Scalar) -> Any:
        """The point of least cost at which `unit` is 1."""
        _, matrix = self._independent_equations()
        weights = np.array(list(costs.values())) @ self._selector(list(costs))
        matrix = sp.vstack([matrix, sp.csr_array(self._selector([unit]))], format="csr")
        return self._minimise(weights, matrix, np.arange(matrix.shape[0]) == matrix.shape[0] - 1)

    def _start(self, unknown: Scalar | Squares) -> int:
        earlier = takewhile(lambda block: block is not self._blocks[unknown], self._live)
        return sum(block.size * (block.size + 1) // 2 for block in earlier)

    def form(self, point: Any, squares: Squares) -> dict[Monomial, float]:
        """The coefficients of m' G m at a point."""
        block, found = self._blocks[squares], defaultdict[Monomial, float](float)
        entries = point[self._start(squares) :][: block.size * (block.size + 1) // 2]
        face = block.face.astype(float)
        for (i, j), value in np.ndenumerate(face @ _symmetric(entries, block.size) @ face.T):
            found[times(squares.basis[i], squares.basis[j])] += value
        return found

    def directions(self, scalars: Sequence[Scalar]) -> Any:
        """Rows that span the values which the equations allow these scalars, within the faces."""
        matrix = self._independent_equations()[1].toarray()
        selector = self._selector(scalars)
        others = linalg.null_space(matrix[:, ~selector.any(axis=0)].T, rcond=1e-9)
        dead = np.diag(~selector.any(axis=1))
        _, values, vectors = np.linalg.svd(np.vstack([others.T @ matrix @ selector.T, dead]))
        return vectors[(values > 1e-8).sum() :]

    def solve(self) -> Solution | None:
        point = self.centre()
        return None if point is None else self.rounded(point)

    def rounded(self, point: Any) -> Solution | None:
        """Round as coarsely as keeps each matrix definite, and mend the equations exactly."""
        rows, matrix = self._independent_equations()
        first = next((v for s, v in self.values(point).items() if s in self._wanted and v), 1.0)
        point, dense = point / first, matrix.toarray()
        preference = np.where(np.arange(len(point)) < len(point) - len(self._free), 1.0, 30.0)
        live = (unknown for unknown, block in self._blocks.items() if block.size)
        preference[[self._start(unknown) for unknown in live if isinstance(unknown, Scalar)]] = 1e-3
        order, _, _ = linalg.lu(dense.T * preference[:, None], p_indices=True)
        pivots = np.argsort(order)[: len(rows)]
        for scale in (1, 2, 12, *(10**digits for digits in range(2, 13))):
            near = np.rint(point * scale)
            mended = near / scale
            mended[pivots] -= np.linalg.lstsq(dense[:, pivots], dense @ mended)[0]
            values = [np.linalg.eigvalsh(gram) for gram in self._grams(mended)]
            if min(v[0] for v in values) > 1e-12 * max(v[-1] for v in values):
                exact = np.array([fmpq(int(value), scale) for value in near], object)
                return self._mended(exact, rows, pivots)
        return None

    def _residual(self, point: Any) -> Column:
        free = zip(point[len(point) - len(self._free) :], self._free.values(), strict=True)
        parts = list(free)
        for block, gram in zip(self._live, self._grams(point), strict=True):
            face = fmpq_mat(block.face.tolist())
            whole = face * fmpq_mat(gram.tolist()) * face.transpose()
            parts.append((1, block.image(np.array(whole.tolist(), object))))
        return _combination(parts)

    def _mended(self, point: Any, rows: Any, pivots: Any) -> Solution | None:
        self._spend(len(rows) ** 3 // 100 + 200 * len(rows) + 20 * len(point))
        owners = [(b, k) for b in self._live for k in range(b.size * (b.size + 1) // 2)]
        free = list(self._free.values())
        columns = [
            owners[k][0].column(owners[k][1]) if k < len(owners) else free[k - len(owners)]
            for k in pivots
        ]
        residual = self._residual(point)
        system = fmpq_mat([[column.get(row, 0) for column in columns] for row in rows])
        try:
            change = system.solve(fmpq_mat([[residual[row]] for row in rows])) if columns else None
        except ZeroDivisionError:
            return None
        point[pivots] -= np.array(change.entries() if columns and change else [0] * len(pivots))
        if any(self._residual(point).values()):
            return None
        live = [unknown for unknown, block in self._blocks.items() if block.size]
        squares = {}
        for unknown, gram in zip(live, self._grams(point), strict=True):
            if isinstance(unknown, Squares):
                context, face = unknown.multiplier.context(), self._blocks[unknown].face
                bases = [
                    context.from_dict(dict(zip(unknown.basis, c, strict=True))) for c in face.T
                ]
                squares[unknown] = bases, fmpq_mat(gram.tolist())
        scalars: Any = self.values(point)
        return Solution({scalar: value or fmpq(0) for scalar, value in scalars.items()}, squares)
