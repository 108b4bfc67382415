"""The built-in functions whose arguments are plain values."""

from collections.abc import Callable
from functools import partial

from flint import fmpz

from proofs.errors import OutOfReach
from proofs.kernel import operators as ops
from proofs.kernel.logic import FALSE, at_most, both, choose, either, equal, given, less
from proofs.kernel.matrices import MAX_MATRIX_SIDE, Matrix
from proofs.kernel.term import ONE, ZERO, Operator, Term, add, mul, number, sqrt
from proofs.readers.syntax import values
from proofs.readers.syntax.abstract import Abstract, MatrixAlgebra
from proofs.readers.syntax.limits import MAX_FACTORIAL
from proofs.readers.syntax.values import Value, as_matrix, as_scalar, as_statement, as_whole
from symbolic.errors import InputError

_ENTRYWISE = frozenset({"abs", "sign", "re", "im", "conj"})


def _factorial(n: Term) -> Term:
    if n.op is ops.NUMBER and n.integer and n.data >= 0:
        return number(fmpz.fac_ui(as_whole(n, "the argument of factorial", 0, MAX_FACTORIAL)))
    return ops.GAMMA(n + 1)


def _binomial(n: Term, k: Term) -> Term:
    if k.op is ops.NUMBER and k.integer and k.data <= MAX_FACTORIAL:
        return mul(*((n - j) / (j + 1) for j in range(int(k.data.p)))) if k.data >= 0 else ZERO
    ratio = _factorial(n) / (_factorial(k) * _factorial(n - k))
    if not k.integer:
        return ratio
    beyond = both(at_most(ZERO, n), less(n, k)) if n.integer else FALSE
    return choose(either(less(k, ZERO), beyond), ZERO, ratio)


def _extreme(name: str, first: Value, *others: Value) -> Term:
    entries = [entry for value in (first, *others) for entry in as_matrix(value, name)]
    while len(entries) > 1:
        pairs = [entries[i : i + 2] for i in range(0, len(entries), 2)]
        entries = [ops.FUNCTIONS[name](*pair) if len(pair) == 2 else pair[0] for pair in pairs]
    return entries[0]


_SCALAR: dict[str, Callable[..., Term]] = {
    **{name: op for name, op in ops.FUNCTIONS.items() if op not in (ops.MAX, ops.MIN)},
    **ops.SHORTHANDS,
    "log": lambda z, base=None: ops.LOG(z) if base is None else ops.LOG(z) / ops.LOG(base),
    "ln": ops.LOG,
    "atan2": lambda y, x: ops.ATAN2(y, x),
    "gamma": lambda z: _factorial(z - 1) if z.op is ops.NUMBER else ops.GAMMA(z),
    "factorial": _factorial,
    "binomial": _binomial,
}
_SCALAR |= {
    f"arc{name[1:]}": _SCALAR[name]
    for name in ["asin", "acos", "atan", "acot", "asinh", "acosh", "atanh"]
}
_SCALAR |= {"sgn": _SCALAR["sign"], "ceiling": _SCALAR["ceil"]}


def _size(algebra: MatrixAlgebra, value: Value, purpose: str) -> int | str:
    term = as_scalar(value, purpose)
    if term.op is ops.SYMBOL and term.name in algebra.sizes:
        return term.name
    if term.free and all(part.integer for part in term.free):
        raise OutOfReach(f"{purpose} must be a number, or a size of a declared matrix")
    return as_whole(term, purpose, 1, MAX_MATRIX_SIDE)


def _eye(algebra: MatrixAlgebra, size: Value) -> Value:
    side = _size(algebra, size, "the size of eye")
    return Matrix.identity(side) if isinstance(side, int) else Abstract.of({(): ONE}, side, side)


def _zeros(algebra: MatrixAlgebra, rows: Value, columns: Value | None = None) -> Value:
    height, width = (_size(algebra, side, "the size of zeros") for side in (rows, columns or rows))
    if isinstance(height, int) and isinstance(width, int):
        return Matrix.build(height, width, lambda i, j: ZERO)
    return Abstract.of({}, str(height), str(width))


def _ones(algebra: MatrixAlgebra, rows: Value, columns: Value | None = None) -> Value:
    return as_matrix(_zeros(algebra, rows, columns), "ones").map(lambda _: ONE)


def _diag(first: Value, *others: Value) -> Value:
    blocks = [first, *others]
    if not others and isinstance(first, Abstract):
        raise OutOfReach("diag of one matrix of unspecified size is not derived")
    if not others and isinstance(first, Matrix):
        if 1 not in first.shape:
            return Matrix(tuple((first.rows[i][i],) for i in range(first.side("diag"))))
        blocks = list(first)
    as_whole(number(len(blocks)), "the size of a matrix", 1, MAX_MATRIX_SIDE)
    places = range(len(blocks))
    return values.joined([[blocks[i] if i == j else ZERO for j in places] for i in places])


def _piecewise(first: Value, condition: Value, *rest: Value) -> Value:
    choice = as_statement(condition, "the condition of piecewise")
    then = as_matrix(first, "piecewise")
    if not rest:
        return then.map(lambda entry: given(entry, choice))
    other = as_matrix(_piecewise(*rest) if len(rest) > 1 else rest[0], "piecewise")
    if other.shape != then.shape:
        raise InputError(f"the pieces are {then.size_text} and {other.size_text}: they must agree")
    return Matrix.build(*then.shape, lambda i, j: choose(choice, then.rows[i][j], other.rows[i][j]))


def _norm(algebra: MatrixAlgebra, vector: Value) -> Term:
    if isinstance(vector, Term):
        return ops.ABS(as_scalar(vector, "norm"))
    if isinstance(vector, Matrix) and 1 in vector.shape:
        return sqrt(add(*((x if x.real else ops.ABS(x)) ** 2 for x in vector)))
    if isinstance(vector, Abstract) and ("1",) in vector.shape:
        column = vector if vector.widths == ("1",) else vector.transposed()
        mirrored = column.transposed().map(ops.CONJ)
        return sqrt(as_scalar(values.times(mirrored, column, algebra), "norm"))
    raise InputError(f"norm needs a vector, not {values.describe(vector)}")


def _symmetric(algebra: MatrixAlgebra, matrix: Value) -> Term:
    if isinstance(matrix, Abstract):
        return algebra.is_zero(matrix + matrix.transposed().map(Term.__neg__))
    square = as_matrix(matrix, "symmetric")
    pairs = ((i, j) for i in range(square.side("symmetric")) for j in range(i))
    return both(*(equal(square.rows[i][j], square.rows[j][i]) for i, j in pairs))


def _definite(sign: int, strict: bool) -> Callable[[MatrixAlgebra, Value], Term]:
    def statement(algebra: MatrixAlgebra, value: Value) -> Term:
        """That x'Mx has this sign for real x other than 0: only M's symmetric part counts."""
        value = values.entrywise(values.as_quantity(value, "definiteness"), lambda x: sign * x)
        if isinstance(value, Abstract):
            halves = (value + value.transposed()).map(lambda x: x / 2)
            return algebra.is_definite(halves, strict=strict)
        matrix = as_matrix(value, "definiteness")
        size, rows = matrix.side("definiteness"), matrix.rows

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

    return statement


def _det(algebra: MatrixAlgebra, matrix: Value) -> Term:
    if isinstance(matrix, Abstract):
        return algebra.determinant(matrix)
    return as_matrix(matrix, "det").determinant()


def _trace(algebra: MatrixAlgebra, matrix: Value) -> Term:
    return (
        algebra.trace(matrix)
        if isinstance(matrix, Abstract)
        else as_matrix(matrix, "trace").trace()
    )


_STRUCTURAL: dict[str, Callable[..., Value]] = {
    **{"diag": _diag, "piecewise": _piecewise},
    **{"max": partial(_extreme, "max"), "min": partial(_extreme, "min")},
    "rank": lambda matrix: as_matrix(matrix, "rank").rank(),
    "transpose": lambda matrix: values.transposed(values.as_quantity(matrix, "transpose")),
}
_WITH_ALGEBRA: dict[str, Callable[..., Value]] = {
    **{"eye": _eye, "zeros": _zeros, "ones": _ones},
    **{"det": _det, "trace": _trace, "norm": _norm, "symmetric": _symmetric},
    "inv": lambda algebra, matrix: values.inverse(values.as_quantity(matrix, "inv"), algebra),
    **{"positive_definite": _definite(1, True), "positive_semidefinite": _definite(1, False)},
    **{"negative_definite": _definite(-1, True), "negative_semidefinite": _definite(-1, False)},
}
NAMES = (*_SCALAR, *_STRUCTURAL, *_WITH_ALGEBRA)


def function_named(name: str, algebra: MatrixAlgebra) -> Callable[..., Value]:
    """A function whose signature gives its number of arguments."""
    if name in _WITH_ALGEBRA:
        return partial(_WITH_ALGEBRA[name], algebra)
    function = _STRUCTURAL.get(name) or _SCALAR[name]
    return (lambda z: function(z)) if isinstance(function, Operator) else function


def call(name: str, args: list[Value], algebra: MatrixAlgebra) -> Value:
    function = function_named(name, algebra)
    if name in _ENTRYWISE and not isinstance(args[0], Term):
        return as_matrix(args[0], name).map(_SCALAR[name])
    if name == "exp" and not isinstance(args[0], Term):
        raise InputError("exp needs a scalar: write expm for the exponential of a matrix")
    return function(*([as_scalar(arg, name) for arg in args] if name in _SCALAR else args))
