"""Matrices of terms."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, reduce
from itertools import combinations, product
from math import comb

from flint import fmpq_mat

from numeric.spectra import ExponentialEntry, LargestEigenvalue
from proofs.kernel import operators as ops
from proofs.kernel.logic import at_most, both, choose, either, equal, given, is_real, less, unequal
from proofs.kernel.obligations import conditions_of
from proofs.kernel.sorts import SortError
from proofs.kernel.term import ONE, ZERO, Term, add, make, number, sqrt
from symbolic.errors import InputError

MAX_MATRIX_SIDE = 200
# Expansion by minors gives the most readable terms, but takes 2^n steps.
_LARGEST_BY_MINORS = 8
_MOST_MINORS = 300


@dataclass(frozen=True)
class Matrix:
    rows: tuple[tuple[Term, ...], ...]

    @staticmethod
    def build(height: int, width: int, entry: Callable[[int, int], Term]) -> "Matrix":
        if not (0 < height <= MAX_MATRIX_SIDE and 0 < width <= MAX_MATRIX_SIDE):
            raise InputError(
                f"a matrix has 1 to {MAX_MATRIX_SIDE} rows and columns, not {height} by {width}"
            )
        return Matrix(tuple(tuple(entry(i, j) for j in range(width)) for i in range(height)))

    @staticmethod
    def identity(size: int) -> "Matrix":
        return Matrix.build(size, size, lambda i, j: ONE if i == j else ZERO)

    @staticmethod
    def of_unknowns(
        height: int, width: int, structure: str, unknown: Callable[[str], Term]
    ) -> "Matrix":
        """`unknown` makes an entry from its label, such as [1,2]."""

        def entry(i: int, j: int) -> Term:
            if structure == "skew" and i >= j:
                return -entry(j, i) if i > j else ZERO
            return entry(j, i) if structure and i > j else unknown(f"[{i + 1},{j + 1}]")

        return Matrix.build(height, width, entry)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.rows[0])

    @property
    def size_text(self) -> str:
        return "{} by {}".format(*self.shape)

    def __iter__(self) -> Iterator[Term]:
        return (entry for row in self.rows for entry in row)

    def __repr__(self) -> str:
        if self.shape[1] == 1:
            return str(list(self))
        return str([list(row) for row in self.rows])

    def map(self, function: Callable[[Term], Term]) -> "Matrix":
        return Matrix(tuple(tuple(map(function, row)) for row in self.rows))

    def transposed(self) -> "Matrix":
        return Matrix(tuple(zip(*self.rows, strict=True)))

    def adjoint(self) -> "Matrix":
        return self.transposed().map(ops.CONJ)

    @property
    def free(self) -> frozenset[Term]:
        return frozenset().union(*(entry.free for entry in self))

    def __add__(self, other: "Matrix") -> "Matrix":
        if self.shape != other.shape:
            raise SortError(f"cannot add a {self.size_text} matrix and a {other.size_text} one")
        return Matrix.build(*self.shape, lambda i, j: self.rows[i][j] + other.rows[i][j])

    def __matmul__(self, other: "Matrix") -> "Matrix":
        if self.shape[1] != other.shape[0]:
            raise SortError(f"cannot multiply a {self.size_text} matrix by a {other.size_text} one")
        if (left := self._rational()) is not None and (right := other._rational()) is not None:
            return _from_rational(left * right)
        columns = other.transposed().rows
        return Matrix(tuple(tuple(_dot(row, column) for column in columns) for row in self.rows))

    def _rational(self) -> fmpq_mat | None:
        if any(entry.op is not ops.NUMBER for entry in self):
            return None
        return fmpq_mat([[entry.data for entry in row] for row in self.rows])

    def side(self, purpose: str) -> int:
        if self.shape[0] != self.shape[1]:
            raise SortError(f"{purpose} needs a square matrix, not a {self.size_text} one")
        return self.shape[0]

    def trace(self) -> Term:
        return add(*(self.rows[i][i] for i in range(self.side("trace"))))

    def part(self, rows: Sequence[int], columns: Sequence[int]) -> "Matrix":
        return Matrix(tuple(tuple(self.rows[i][j] for j in columns) for i in rows))

    def determinant(self) -> Term:
        size = self.side("det")
        if (rational := self._rational()) is not None:
            return number(rational.det())
        if size > _LARGEST_BY_MINORS:
            return self.characteristic()[0][-1] * (-1) ** size

        @cache
        def minor(columns: tuple[int, ...]) -> Term:
            if not columns:
                return ONE
            row = self.rows[size - len(columns)]
            return add(
                *(
                    (-1) ** k * row[j] * minor(columns[:k] + columns[k + 1 :])
                    for k, j in enumerate(columns)
                    if row[j] is not ZERO
                )
            )

        return minor(tuple(range(size)))

    def characteristic(self) -> tuple[list[Term], "Matrix"]:
        """The coefficients of det(z - M) after the first, and the adjugate (Faddeev-LeVerrier)."""
        size = self.shape[0]
        coefficients: list[Term] = []
        step = identity = Matrix.identity(size)
        for order in range(1, size + 1):
            moved = self @ step
            coefficients.append(-moved.trace() / order)
            if order < size:
                step = moved + identity.map(coefficients[-1].__mul__)
        return coefficients, step.map(lambda entry: entry * (-1) ** (size - 1))

    def power(self, order: int, check: Callable[["Matrix"], None] = lambda _: None) -> "Matrix":
        """`check` sees each intermediate result."""
        result = Matrix.identity(self.side("a power"))
        factor = self.inverse() if order < 0 else self
        for bit in f"{abs(order):b}":
            result = result @ result @ factor if bit == "1" else result @ result
            check(result)
        return result

    def kron(self, other: "Matrix") -> "Matrix":
        return from_blocks([[other.map(x.__mul__) for x in row] for row in self.rows])

    def vec(self) -> "Matrix":
        return Matrix(tuple((entry,) for entry in self.transposed()))

    def exponential(self) -> "Matrix":
        """For evaluation only: `symbolic.linear` has the closed form."""
        if self.shape == (1, 1):
            return self.map(ops.EXP)
        return Matrix.build(
            *self.shape, lambda i, j: make(ops.COMPUTED, *self, data=ExponentialEntry(i, j))
        )

    def norm(self) -> Term:
        return sqrt(add(*((x if x.real else ops.ABS(x)) ** 2 for x in self)))

    def norm_1(self) -> Term:
        return reduce(ops.MAX, (add(*map(ops.ABS, column)) for column in self.transposed().rows))

    def gain(self) -> Term:
        if 1 in self.shape:
            return self.norm()
        gram = self.adjoint() @ self if self.shape[0] >= self.shape[1] else self @ self.adjoint()
        if not all(entry.real for entry in gram):
            real, imaginary = gram.map(ops.RE), gram.map(ops.IM)
            gram = from_blocks([[real, imaginary.map(Term.__neg__)], [imaginary, real]])
        return sqrt(ops.ABS(gram._largest_eigenvalue()))

    def lambda_max(self) -> Term:
        needed = (self.is_symmetric(), *(is_real(entry) for entry in self if not entry.real))
        return given(self._largest_eigenvalue(), *needed)

    def _largest_eigenvalue(self) -> Term:
        if self.shape == (2, 2):
            a, b, _, d = self
            return (a + d + Matrix(((a - d, 2 * b),)).norm()) / 2
        small = self.shape == (1, 1)
        return self.rows[0][0] if small else make(ops.COMPUTED, *self, data=LargestEigenvalue())

    def is_symmetric(self) -> Term:
        places = combinations(range(self.side("symmetric")), 2)
        pairs = ((self.rows[j][i], self.rows[i][j]) for i, j in places)
        return both(*(equal(a, b) for a, b in pairs if a is not b or not a.total))

    def is_definite(self, strict: bool) -> Term:
        """That x'Mx is positive, or not negative: only the Hermitian part counts."""
        size, rows = self.side("definiteness"), self.rows

        def hermitian(i: int, j: int) -> Term:
            mirror = ops.CONJ(rows[j][i])
            return mirror if mirror is rows[i][j] else (rows[i][j] + mirror) / 2

        part = Matrix.build(size, size, hermitian)
        if strict:
            leading = (part.part(range(k), range(k)).determinant() for k in range(1, size + 1))
            return both(*(less(ZERO, ops.RE(minor)) for minor in leading))
        # Real roots are all nonnegative exactly when the coefficients alternate in sign.
        coefficients = enumerate(part.characteristic()[0], 1)
        return both(*(at_most(ZERO, ops.RE((-1) ** k * c)) for k, c in coefficients))

    def rank(self) -> Term:
        """The rank at every point, those where it drops included."""
        if (rational := self._rational()) is not None:
            return number(rational.rank())
        (height, width), rank = self.shape, ZERO
        if comb(height + width, height) <= _MOST_MINORS:
            tests = [
                [
                    self.part(rows, columns).determinant()
                    for rows, columns in product(
                        combinations(range(height), k), combinations(range(width), k)
                    )
                ]
                for k in range(1, min(height, width) + 1)
            ]
        else:
            # Each coefficient is a sum of squared minors of one size.
            mirror = self.adjoint()
            gram = self @ mirror if height <= width else mirror @ self
            tests = [[coefficient] for coefficient in gram.characteristic()[0]]
        for size, minors in enumerate(tests, 1):
            certain = any(minor.op is ops.NUMBER and minor is not ZERO for minor in minors)
            some = either(*(unequal(minor, ZERO) for minor in minors if minor is not ZERO))
            rank = number(size) if certain else choose(some, number(size), rank)
        return given(rank, *conditions_of(*self))

    def inverse(self) -> "Matrix":
        size = self.side("inv")
        determinant = self.determinant()
        if determinant is ZERO:
            raise InputError(f"this {self.size_text} matrix is singular, and has no inverse")
        if (rational := self._rational()) is not None:
            return _from_rational(rational.inv())
        if size > _LARGEST_BY_MINORS:
            return self.characteristic()[1].map(lambda entry: entry / determinant)

        def entry(i: int, j: int) -> Term:
            if size == 1:
                return 1 / determinant
            others = [[k for k in range(size) if k != dropped] for dropped in (j, i)]
            cofactor = (-1) ** (i + j) * self.part(*others).determinant()
            if cofactor is ZERO:
                return given(ZERO, unequal(determinant, ZERO))
            return cofactor / determinant

        return Matrix.build(size, size, entry)


def is_stable(matrix: Matrix, *, discrete: bool = False) -> Term:
    matrix.side("stability")
    return has_stable_roots([ONE, *matrix.characteristic()[0]], discrete=discrete)


def has_stable_roots(coefficients: list[Term], *, discrete: bool = False) -> Term:
    """That the roots of a monic polynomial are in the open left half-plane, or the unit disc.

    This is Hurwitz's criterion, which holds whatever minors vanish.
    """
    if not all(c.real for c in coefficients):
        coefficients = list(
            map(ops.RE, polynomial_product(coefficients, list(map(ops.CONJ, coefficients))))
        )
    size = len(coefficients) - 1
    if discrete:
        # z = (1 + s)/(1 - s) takes the half-plane to the disc.
        factors = ([[ONE, ONE]] * (size - k) + [[-ONE, ONE]] * k for k in range(size + 1))
        rows = [
            reduce(polynomial_product, lines, [c])
            for c, lines in zip(coefficients, factors, strict=True)
        ]
        coefficients = [add(*column) for column in zip(*rows, strict=True)]
    places = dict(enumerate(coefficients))
    table = Matrix.build(size, size, lambda i, j: places.get(2 * j + 1 - i, ZERO))
    minors = [table.part(range(k), range(k)).determinant() for k in range(1, size)]
    return both(
        *(less(ZERO, x) for x in (coefficients[0], *minors, coefficients[-1]) if x is not ONE)
    )


def polynomial_product(first: list[Term], second: list[Term]) -> list[Term]:
    """Of two polynomials, given by their coefficients."""
    pairs = list(product(enumerate(first), enumerate(second)))
    degrees = range(len(first) + len(second) - 1)
    return [add(*(a * b for (i, a), (j, b) in pairs if i + j == k)) for k in degrees]


def _dot(row: tuple[Term, ...], column: tuple[Term, ...]) -> Term:
    return add(*(a * b for a, b in zip(row, column, strict=True)))


def _from_rational(matrix: fmpq_mat) -> Matrix:
    return Matrix.build(matrix.nrows(), matrix.ncols(), lambda i, j: number(matrix[i, j]))


def from_blocks(blocks: list[list[Matrix]]) -> Matrix:
    rows: list[tuple[Term, ...]] = []
    for position, line in enumerate(blocks, 1):
        if len(heights := {block.shape[0] for block in line}) > 1:
            raise InputError(f"the blocks in row {position} differ in height: {sorted(heights)}")
        rows += [sum(parts, ()) for parts in zip(*(block.rows for block in line), strict=True)]
    if len(widths := {len(row) for row in rows}) > 1:
        raise InputError(f"the rows of a matrix must be equally long, not {sorted(widths)}")
    return Matrix.build(len(rows), len(rows[0]), lambda i, j: rows[i][j])
