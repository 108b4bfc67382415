"""Arithmetic on the values that an expression can have: scalars, matrices and statements."""

from collections.abc import Callable

from flint import fmpq

from proofs.errors import OutOfReach
from proofs.kernel import operators as ops
from proofs.kernel.matrices import Matrix, from_blocks
from proofs.kernel.sorts import STATEMENT
from proofs.kernel.term import IMAGINARY, MAX_EXACT_BITS, ONE, ZERO, Term, fits_exactly, subterms
from proofs.readers.syntax.abstract import Abstract, MatrixAlgebra
from proofs.readers.syntax.limits import MAX_MATRIX_POWER
from symbolic.errors import InputError

Value = Term | Matrix | Abstract


def is_statement(value: Value) -> bool:
    return isinstance(value, Term) and value.sort is STATEMENT


def describe(value: Value) -> str:
    if isinstance(value, Term):
        return "a statement" if is_statement(value) else "a scalar"
    return f"a {value.size_text} matrix"


def collapsed(value: Value) -> Value:
    """A 1 by 1 matrix is a scalar."""
    if isinstance(value, Matrix) and value.shape == (1, 1):
        return value.rows[0][0]
    if isinstance(value, Abstract) and value.shape == (("1",), ("1",)):
        return value.blocks[0][0].get((), ZERO)
    return value


def as_scalar(value: Value, purpose: str) -> Term:
    if not isinstance(value, Term) or is_statement(value):
        raise InputError(f"{purpose} needs a scalar, not {describe(value)}")
    return value


def as_statement(value: Value, purpose: str) -> Term:
    if not isinstance(value, Term) or not is_statement(value):
        raise InputError(
            f"{purpose} needs a statement such as a = b or a < b, not {describe(value)}"
        )
    return value


def as_quantity(value: Value, purpose: str) -> Value:
    if is_statement(value):
        raise InputError(f"{purpose} needs a scalar or a matrix, not a statement")
    return value


def as_matrix(value: Value, purpose: str) -> Matrix:
    if isinstance(value, Abstract):
        raise OutOfReach(f"{purpose} is not derived for matrices of unspecified size")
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
    return function(value) if isinstance(value, Term) else collapsed(value.map(function))


def scalars_of(value: Value) -> list[Term]:
    if isinstance(value, Abstract):
        return [factor for line in value.blocks for block in line for factor in block.values()]
    return [value] if isinstance(value, Term) else list(value)


def scalar_beside_matrix(scalar: Term, action: str, matrix: Matrix | Abstract) -> InputError:
    meant_identity = IMAGINARY in subterms(scalar)
    hint = "I is the imaginary unit; " if meant_identity else ""
    return InputError(
        f"cannot {action} a scalar and {describe(matrix)}: {hint}the identity is eye(n)"
    )


def _lifted(value: Value) -> Abstract:
    """An explicit matrix as a grid of 1 by 1 blocks."""
    if isinstance(value, Abstract):
        return value
    matrix = as_matrix(value, "a block")
    height, width = matrix.shape
    return Abstract.build(
        ("1",) * height,
        ("1",) * width,
        lambda i, j: {} if matrix.rows[i][j] is ZERO else {(): matrix.rows[i][j]},
    )


def plus(left: Value, right: Value) -> Value:
    if isinstance(left, Term) and isinstance(right, Term):
        return left + right
    if isinstance(left, Term):
        left, right = right, left
    if isinstance(right, Term):
        assert not isinstance(left, Term)
        if right is not ZERO:
            raise scalar_beside_matrix(right, "add", left)
        return left
    if isinstance(left, Matrix) and isinstance(right, Matrix):
        return left + right
    return _lifted(left) + _lifted(right)


def minus(left: Value, right: Value) -> Value:
    return plus(left, entrywise(right, Term.__neg__))


def times(left: Value, right: Value, algebra: MatrixAlgebra) -> Value:
    if isinstance(left, Term):
        return entrywise(right, left.__mul__)
    if isinstance(right, Term):
        return entrywise(left, lambda entry: entry * right)
    if isinstance(left, Matrix) and isinstance(right, Matrix):
        return collapsed(left @ right)
    return collapsed(algebra.multiply(_lifted(left), _lifted(right)))


def transposed(value: Value) -> Value:
    return value if isinstance(value, Term) else value.transposed()


def inverse(value: Value, algebra: MatrixAlgebra) -> Value:
    if isinstance(value, Term):
        return 1 / value
    return value.inverse() if isinstance(value, Matrix) else algebra.inverse(value)


def raised(base: Value, exponent: Term, algebra: MatrixAlgebra) -> Value:
    if isinstance(base, Term):
        if base.op == exponent.op is ops.NUMBER:
            _require_writable(base.data, exponent.data)
        return base**exponent
    if exponent.op is ops.SYMBOL and exponent.name in ("T", "t", "H"):
        raise InputError(f"a matrix cannot be raised to {exponent.name}: write A' for a transpose")
    order = as_whole(exponent, "the power of a matrix", -MAX_MATRIX_POWER, MAX_MATRIX_POWER)
    factor = inverse(base, algebra) if order < 0 else base
    result = identity_like(base)
    for bit in f"{abs(order):b}":
        result = times(result, result, algebra)
        result = times(result, factor, algebra) if bit == "1" else result
        require_moderate(result)
    return result


def identity_like(matrix: Matrix | Abstract) -> Value:
    if isinstance(matrix, Matrix):
        return Matrix.identity(matrix.side("a power"))
    if matrix.heights != matrix.widths:
        matrix.single("a power")
    return Abstract.build(*matrix.shape, lambda i, j: {(): ONE} if i == j else {})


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


def joined(blocks: list[list[Value]]) -> Value:
    """A matrix from rows of entries or blocks."""
    flat = [as_quantity(block, "a matrix") for line in blocks for block in line]
    if not any(isinstance(block, Abstract) for block in flat):
        return collapsed(from_blocks([[as_matrix(b, "a matrix") for b in line] for line in blocks]))
    if len({len(line) for line in blocks}) > 1:
        raise OutOfReach("blocks of unspecified size must form a regular grid")
    heights = [_common_sizes(line, 0) for line in blocks]
    widths = [_common_sizes(list(line), 1) for line in zip(*blocks, strict=True)]
    grid = [
        tuple(
            part
            for block, width in zip(line, widths, strict=True)
            for part in (({},) * len(width) if block is ZERO else _lifted(block).blocks[i])
        )
        for line, height in zip(blocks, heights, strict=True)
        for i in range(len(height))
    ]
    return Abstract(sum(heights, ()), sum(widths, ()), tuple(grid))


def _common_sizes(line: list[Value], axis: int) -> tuple[str, ...]:
    sizes = {_lifted(block).shape[axis] for block in line if block is not ZERO}
    if len(sizes) > 1:
        shown = sorted("+".join(size) for size in sizes)
        fault = InputError if all(len(size) == 1 for size in sizes) else OutOfReach
        raise fault(f"blocks that stand in line differ in size: {', '.join(shown)}")
    return sizes.pop() if sizes else ("1",)
