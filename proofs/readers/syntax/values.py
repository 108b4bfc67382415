"""Arithmetic on the values that an expression can have: scalars, matrices and statements."""

from collections.abc import Callable
from dataclasses import dataclass

from flint import fmpq

from proofs.errors import OutOfReach
from proofs.kernel import matrix_terms as mt
from proofs.kernel import operators as ops
from proofs.kernel.matrices import Matrix, from_blocks
from proofs.kernel.sorts import MULTISET, SCALAR, STATEMENT
from proofs.kernel.term import (
    IMAGINARY,
    MAX_EXACT_BITS,
    ONE,
    ZERO,
    Term,
    fits_exactly,
    is_whole_number,
    number,
    subterms,
)
from proofs.readers.syntax.limits import MAX_MATRIX_POWER
from symbolic.errors import InputError

_LONGEST_PRODUCT = 12


@dataclass(frozen=True)
class AnySize:
    """A matrix that is not written out. As a value, a bare term is never a matrix."""

    term: Term

    @property
    def size_text(self) -> str:
        return "{!r} by {!r}".format(*self.term.sort.shape)

    def __repr__(self) -> str:
        return repr(self.term)


Value = Term | Matrix | AnySize


def value_of(term: Term) -> Value:
    return AnySize(term) if term.sort.shape else term


def term_of(value: Value) -> Term:
    if isinstance(value, Matrix):
        return mt.blocks(value.rows)
    return value.term if isinstance(value, AnySize) else value


def shape_of(value: Value) -> mt.Shape:
    if isinstance(value, Matrix):
        return number(value.shape[0]), number(value.shape[1])
    return mt.shape(term_of(value))


def is_statement(value: Value) -> bool:
    return isinstance(value, Term) and value.sort is STATEMENT


def describe(value: Value) -> str:
    if isinstance(value, Term):
        return str(value.sort)
    return f"a {value.size_text} matrix"


def collapsed(value: Value) -> Value:
    """A 1 by 1 matrix is a scalar."""
    if isinstance(value, Matrix) and value.shape == (1, 1):
        return value.rows[0][0]
    return value


def as_scalar(value: Value, purpose: str) -> Term:
    if not isinstance(value, Term) or value.sort is not SCALAR:
        raise InputError(f"{purpose} needs a scalar, not {describe(value)}")
    return value


def as_statement(value: Value, purpose: str) -> Term:
    if not isinstance(value, Term) or not is_statement(value):
        raise InputError(
            f"{purpose} needs a statement such as a = b or a < b, not {describe(value)}"
        )
    return value


def as_quantity(value: Value, purpose: str) -> Value:
    if isinstance(value, Term) and value.sort in (STATEMENT, MULTISET):
        raise InputError(f"{purpose} needs a scalar or a matrix, not {value.sort}")
    return value


def as_matrix(value: Value, purpose: str) -> Matrix:
    if isinstance(value, AnySize):
        if not all(map(is_whole_number, shape_of(value))):
            raise OutOfReach(f"{purpose} is not derived for matrices of unspecified size")
        height, width = ([ONE] * int(side.data.p) for side in shape_of(value))

        def entry(i: int, j: int) -> Term:
            return mt.times(
                mt.transpose(mt.injection(height, i)), value.term, mt.injection(width, j)
            )

        return Matrix.build(len(height), len(width), entry)
    return value if isinstance(value, Matrix) else Matrix(((as_scalar(value, purpose),),))


def as_whole(value: Value, purpose: str, lowest: int, highest: int) -> int:
    term = as_scalar(value, purpose)
    if term.op is not ops.NUMBER or not term.integer or not lowest <= term.data <= highest:
        shown = repr(term) if term.depth < 5 else "this expression"
        raise InputError(
            f"{purpose} must be a whole number from {lowest} to {highest}, not {shown[:40]}"
        )
    return int(term.data.p)


def entrywise(value: Value, function: Callable[[Term], Term]) -> Value:
    """A matrix that is not written out is handed over whole."""
    if isinstance(value, Matrix):
        return collapsed(value.map(function))
    return value_of(function(term_of(value)))


def scalars_of(value: Value) -> list[Term]:
    return list(value) if isinstance(value, Matrix) else [term_of(value)]


def scalar_beside_matrix(scalar: Term, action: str, matrix: Value) -> InputError:
    meant_identity = IMAGINARY in subterms(scalar)
    hint = "I is the imaginary unit; " if meant_identity else ""
    return InputError(
        f"cannot {action} a scalar and {describe(matrix)}: {hint}the identity is eye(n)"
    )


def plus(left: Value, right: Value) -> Value:
    if isinstance(left, Term) and isinstance(right, Term):
        return left + right
    if isinstance(left, Term):
        left, right = right, left
    if isinstance(right, Term):
        if right is not ZERO:
            raise scalar_beside_matrix(right, "add", left)
        return left
    if isinstance(left, Matrix) and isinstance(right, Matrix):
        return left + right
    return value_of(mt.plus(term_of(left), term_of(right)))


def negative(value: Value) -> Value:
    return times(-ONE, value)


def minus(left: Value, right: Value) -> Value:
    return plus(left, negative(right))


def times(left: Value, right: Value) -> Value:
    if isinstance(left, AnySize) or isinstance(right, AnySize):
        return value_of(mt.times(term_of(left), term_of(right)))
    if isinstance(left, Term):
        return entrywise(right, left.__mul__)
    if isinstance(right, Term):
        return entrywise(left, lambda entry: entry * right)
    return collapsed(left @ right)


def transposed(value: Value) -> Value:
    return value.transposed() if isinstance(value, Matrix) else entrywise(value, mt.transpose)


def inverse(value: Value) -> Value:
    return value.inverse() if isinstance(value, Matrix) else entrywise(value, mt.INVERSE)


def identity(size: Term) -> Value:
    if is_whole_number(size):
        return collapsed(Matrix.identity(int(size.data.p)))
    return AnySize(mt.identity(size))


def zeros(rows: Term, columns: Term) -> Value:
    if is_whole_number(rows) and is_whole_number(columns):
        return collapsed(Matrix.build(int(rows.data.p), int(columns.data.p), lambda i, j: ZERO))
    return AnySize(mt.zeros(rows, columns))


def raised(base: Value, exponent: Term) -> Value:
    if isinstance(base, Term):
        if base.op == exponent.op is ops.NUMBER:
            _require_writable(base.data, exponent.data)
        return base**exponent
    if exponent.op is ops.SYMBOL and exponent.name in ("T", "t", "H") and not exponent.integer:
        raise InputError(f"a matrix cannot be raised to {exponent.name}: write A' for a transpose")
    if exponent.free and exponent.integer:
        return AnySize(mt.POWER(term_of(base), exponent))
    order = as_whole(exponent, "the power of a matrix", -MAX_MATRIX_POWER, MAX_MATRIX_POWER)
    if isinstance(base, Matrix):
        return base.power(order, require_moderate)
    if not 0 < abs(order) <= _LONGEST_PRODUCT:
        return AnySize(mt.POWER(base.term, exponent))
    mt.side(base.term, "a power")
    return AnySize(mt.times(*[base.term if order > 0 else mt.INVERSE(base.term)] * abs(order)))


def identity_factor(scalar: Term) -> Term | None:
    """The c of c*I, where it holds no I itself."""
    if scalar is IMAGINARY:
        return ONE
    holding = [arg for arg in scalar.args if IMAGINARY in subterms(arg)]
    factors = {arg: identity_factor(arg) for arg in holding}
    linear = len(holding) == (len(scalar.args) if scalar.op is ops.ADD else 1)
    if scalar.op not in (ops.ADD, ops.MUL) or not linear or None in factors.values():
        return None
    return scalar.op(*(factors.get(arg) or arg for arg in scalar.args))


def _require_writable(base: fmpq, exponent: fmpq) -> None:
    if not fits_exactly(base, exponent):
        raise _too_long()


def require_moderate(value: Value) -> None:
    if any(
        t.op is ops.NUMBER and t.data.height_bits() > 2 * MAX_EXACT_BITS for t in scalars_of(value)
    ):
        raise _too_long()


def _too_long() -> InputError:
    return InputError("this number is too large: the limit is about 100,000 digits")


def joined(
    blocks: list[list[Value]], sized: Callable[[int, int, Term], Value | None] = lambda *_: None
) -> Value:
    """A matrix from rows of entries or blocks. A bare 0 takes the size that its place demands.

    So does a block that `sized` turns into a multiple of the identity, given its place and a size.
    """
    blocks = [[as_quantity(block, "a matrix") for block in line] for line in blocks]
    scalars = all(isinstance(block, Term) for line in blocks for block in line)
    if not scalars and len({len(line) for line in blocks}) == 1:
        blocks = _fitted(blocks, sized)
    if not any(isinstance(block, AnySize) for line in blocks for block in line):
        return collapsed(from_blocks([[as_matrix(b, "a matrix") for b in line] for line in blocks]))
    rows = [list(map(term_of, line)) for line in blocks]
    widths = {tuple(mt.shape(block)[1] for block in row) for row in rows}
    return value_of(mt.blocks(rows if len(widths) == 1 else [[mt.blocks([row])] for row in rows]))


def _fitted(
    blocks: list[list[Value]], sized: Callable[[int, int, Term], Value | None]
) -> list[list[Value]]:
    cells = {(i, j): block for i, line in enumerate(blocks) for j, block in enumerate(line)}
    loose = [
        p for p, x in cells.items() if isinstance(x, Term) and (x is ZERO or identity_factor(x))
    ]
    heights, widths = {}, {}
    for i, j in (place for place in cells if place not in loose):
        heights[i], widths[j] = shape_of(cells[i, j])
    for i, j in [place for place in loose if cells[place] is not ZERO] * len(blocks):
        size = heights.get(i) or widths.get(j)
        if isinstance(cells[i, j], Term) and size not in (None, ONE) and (x := sized(i, j, size)):
            cells[i, j] = x
            heights.setdefault(i, size)
            widths.setdefault(j, size)
    for i, j in (place for place in loose if cells[place] is ZERO):
        cells[i, j] = zeros(heights.get(i, ONE), widths.get(j, ONE))
    return [[cells[i, j] for j in range(len(line))] for i, line in enumerate(blocks)]
