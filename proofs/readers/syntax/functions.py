"""The built-in functions whose arguments are plain values."""

from collections.abc import Callable
from functools import partial

from flint import fmpz

from proofs.errors import OutOfReach
from proofs.kernel import matrix_terms as mt
from proofs.kernel import operators as ops
from proofs.kernel.domain import Domain
from proofs.kernel.instances import of_matrices
from proofs.kernel.logic import FALSE, at_most, both, choose, either, equal, given, is_real, less
from proofs.kernel.matrices import MAX_MATRIX_SIDE, Matrix, has_stable_roots
from proofs.kernel.multisets import ROOTS, multiset_of
from proofs.kernel.term import ONE, ZERO, Operator, Term, add, make, mul, number
from proofs.readers.syntax import values
from proofs.readers.syntax.limits import MAX_DERIVATIVE_ORDER, MAX_FACTORIAL
from proofs.readers.syntax.polynomials import monic_coefficients
from proofs.readers.syntax.spectra import is_multiset, members
from proofs.readers.syntax.values import (
    AnySize,
    Value,
    as_matrix,
    as_scalar,
    as_statement,
    as_whole,
)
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


def listed(value: Value, purpose: str) -> Matrix:
    """Where the order does not matter, a multiset may stand for a list."""
    if is_multiset(value):
        return Matrix(tuple((member,) for member in members(values.term_of(value))))
    return as_matrix(value, purpose)


def _extreme(name: str, first: Value, *others: Value) -> Term:
    entries = [entry for value in (first, *others) for entry in listed(value, name)]
    while len(entries) > 1:
        pairs = [entries[i : i + 2] for i in range(0, len(entries), 2)]
        entries = [ops.FUNCTIONS[name](*pair) if len(pair) == 2 else pair[0] for pair in pairs]
    return entries[0]


def _dirac(x: Term, order: Term = ZERO) -> Term:
    return make(ops.IMPULSE, x, data=as_whole(order, "the order of dirac", 0, MAX_DERIVATIVE_ORDER))


_SIGNALS: dict[str, Callable[..., Term]] = {
    "heaviside": lambda x: given(choose(at_most(ZERO, x), ONE, ZERO), is_real(x)),
    "kronecker_delta": lambda k: choose(equal(k, ZERO), ONE, ZERO),
    "dirac": _dirac,
}
_SCALAR: dict[str, Callable[..., Term]] = {
    **_SIGNALS,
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


def _size(value: Value, purpose: str) -> Term:
    term = as_scalar(value, purpose)
    if not (term.free and term.integer):
        return number(as_whole(term, purpose, 1, MAX_MATRIX_SIDE))
    if not all(symbol.data.origin == "size" for symbol in term.free):
        raise OutOfReach(f"{purpose} must be a number, or made of the sizes of declared matrices")
    if not Domain.of(*(at_most(ONE, n) for n in term.free)).encloser.truth(at_most(ONE, term)):
        raise OutOfReach(f"{purpose} may be less than 1")
    return mt.size(term)


def _zeros(rows: Value, columns: Value | None = None) -> Value:
    return values.zeros(*(_size(side, "the size of zeros") for side in (rows, columns or rows)))


def _ones(rows: Value, columns: Value | None = None) -> Value:
    return as_matrix(_zeros(rows, columns), "ones").map(lambda _: ONE)


def _diag(first: Value, *others: Value) -> Value:
    blocks = [first, *others]
    if not others and isinstance(first, AnySize):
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
    if isinstance(first, AnySize):
        later = _piecewise(*rest) if rest[1:] else rest[0] if rest else None
        if later is None:
            return AnySize(given(first.term, choice))
        otherwise = mt.zero_like(first.term) if later is ZERO else values.term_of(later)
        return AnySize(choose(choice, first.term, otherwise))
    then = as_matrix(first, "piecewise")
    if not rest:
        return then.map(lambda entry: given(entry, choice))
    other = as_matrix(_piecewise(*rest) if len(rest) > 1 else rest[0], "piecewise")
    if other.shape != then.shape:
        raise InputError(f"the pieces are {then.size_text} and {other.size_text}: they must agree")
    return Matrix.build(*then.shape, lambda i, j: choose(choice, then.rows[i][j], other.rows[i][j]))


def _applied(op: Operator, *matrices: Value) -> Value:
    """An operator of the kernel's, on matrices that are written out or not."""
    quantities = [values.as_quantity(matrix, op.name) for matrix in matrices]
    if AnySize in map(type, quantities):
        return values.value_of(op(*map(values.term_of, quantities)))
    return of_matrices(op, *(as_matrix(matrix, op.name) for matrix in quantities))


def norm(value: Value, kind: str | None) -> Value:
    if isinstance(value, Term):
        return ops.ABS(as_scalar(value, "norm"))
    rows, columns = values.shape_of(value)
    if kind is None and ONE not in (rows, columns):
        raise InputError(
            f"norm needs a vector, not {values.describe(value)}: "
            "write norm(M, 2) for the spectral norm, or norm(M, fro)"
        )
    induced = mt.NORM if ONE in (rows, columns) else mt.GAIN
    op = {"1": mt.NORM_1, "inf": mt.NORM_INF, "2": induced}.get(kind or "", mt.NORM)
    return _applied(op, values.transposed(value) if rows is ONE else value)


def _symmetric(matrix: Value) -> Term:
    if isinstance(matrix, AnySize):
        mt.side(matrix.term, "the symmetry")
        return mt.same(matrix.term, mt.transpose(matrix.term))
    return as_matrix(matrix, "symmetric").is_symmetric()


def _definite(op: Operator, sign: int) -> Callable[[Value], Value]:
    return lambda matrix: _applied(
        op, values.times(number(sign), values.as_quantity(matrix, "definiteness"))
    )


def _stable(op: Operator, subject: Value, variable: Value | None = None) -> Value:
    if variable is None:
        named = (
            [x.name for x in subject.free if x.name in ("s", "z")]
            if isinstance(subject, Term)
            else []
        )
        if named:
            raise InputError(f"for a polynomial, name its variable: {op}(p, {min(named)})")
        return _applied(op, subject)
    coefficients = monic_coefficients(subject, variable, op.name)
    return has_stable_roots([ONE, *coefficients], discrete=op is mt.SCHUR_STABLE)


def _charpoly(matrix: Value, variable: Value) -> Value:
    s = as_scalar(variable, "the variable of charpoly")
    if isinstance(matrix, AnySize):
        unit = mt.identity(mt.side(matrix.term, "the characteristic polynomial"))
        return mt.DET(mt.minus(mt.times(s, unit), matrix.term))
    coefficients = [ONE, *_eig(matrix).args]
    return add(*(c * s**k for k, c in enumerate(reversed(coefficients))))


def _eig(matrix: Value) -> Term:
    square = as_matrix(matrix, "eig")
    square.side("eig")
    return ROOTS(*square.characteristic()[0])


def _kron(left: Value, right: Value) -> Value:
    if any(isinstance(x, Term) and values.identity_factor(x) for x in (left, right)):
        raise InputError("nothing in kron gives the size of I: write eye(n)")
    return _applied(mt.KRON, left, right)


def _entry_by_entry(operation: Callable[[Term, Term], Value], left: Value, right: Value) -> Value:
    """A scalar goes with every entry."""
    purpose = "an entrywise operation"
    if operation is values.times and not all(
        isinstance(x, Matrix | AnySize) for x in (left, right)
    ):
        return values.times(*(values.as_quantity(x, purpose) for x in (left, right)))
    first, second = as_matrix(left, purpose), as_matrix(right, purpose)
    shapes = {matrix.shape for matrix in (first, second)} - {(1, 1)} or {(1, 1)}
    if len(shapes) > 1:
        raise InputError(f"{purpose} needs one size, not {first.size_text} and {second.size_text}")

    def entry(i: int, j: int) -> Term:
        pair = (x.rows[0][0] if x.shape == (1, 1) else x.rows[i][j] for x in (first, second))
        return as_scalar(operation(*pair), purpose)

    return Matrix.build(*shapes.pop(), entry)


_STRUCTURAL: dict[str, Callable[..., Value]] = {
    **{"diag": _diag, "piecewise": _piecewise},
    **{"max": partial(_extreme, "max"), "min": partial(_extreme, "min")},
    "rank": lambda matrix: as_matrix(matrix, "rank").rank(),
    "transpose": lambda matrix: values.transposed(values.as_quantity(matrix, "transpose")),
    "eye": lambda size: values.identity(_size(size, "the size of eye")),
    **{"zeros": _zeros, "ones": _ones, "symmetric": _symmetric},
    "det": lambda matrix: _applied(mt.DET, matrix),
    "trace": lambda matrix: _applied(mt.TRACE, matrix),
    "inv": lambda matrix: values.inverse(values.as_quantity(matrix, "inv")),
    "positive_definite": _definite(mt.DEFINITE, 1),
    "positive_semidefinite": _definite(mt.SEMIDEFINITE, 1),
    "negative_definite": _definite(mt.DEFINITE, -1),
    "negative_semidefinite": _definite(mt.SEMIDEFINITE, -1),
}
OF_MATRICES: dict[str, Callable[..., Value]] = {
    **{"kron": _kron, "charpoly": _charpoly, "eig": _eig},
    "entrywise_product": partial(_entry_by_entry, values.times),
    "entrywise_quotient": partial(_entry_by_entry, Term.__truediv__),
    "entrywise_power": partial(_entry_by_entry, values.raised),
    "vec": lambda matrix: _applied(mt.VEC, matrix),
    "lambda_max": lambda matrix: _applied(mt.LAMBDA_MAX, matrix),
    "lambda_min": lambda matrix: _applied(mt.LAMBDA_MIN, matrix),
    "roots": lambda polynomial, variable: ROOTS(*monic_coefficients(polynomial, variable, "roots")),
    "hurwitz": partial(_stable, mt.HURWITZ),
    "schur_stable": partial(_stable, mt.SCHUR_STABLE),
}
_ALL = _SCALAR | _STRUCTURAL | OF_MATRICES
NAMES = (*_ALL, "norm")
#: Under `check -e`, these may be variables too.
ALSO_VARIABLES = frozenset({"gamma", "re", "im", *OF_MATRICES, *_SIGNALS})


def function_named(name: str) -> Callable[..., Value]:
    """A function whose signature gives its number of arguments."""
    function = _ALL[name]
    return (lambda z: function(z)) if isinstance(function, Operator) else function


def call(name: str, args: list[Value]) -> Value:
    function = function_named(name)
    if name in ("re", "conj") and isinstance(args[0], AnySize) and args[0].term.real:
        return args[0]
    if name in (*_ENTRYWISE, "exp", "sqrt") and is_multiset(args[0]):
        return multiset_of(map(_SCALAR[name], listed(args[0], name)))
    if name in _ENTRYWISE and not isinstance(args[0], Term):
        return as_matrix(args[0], name).map(_SCALAR[name])
    if name == "exp" and not isinstance(args[0], Term):
        raise InputError("exp needs a scalar: write expm for the exponential of a matrix")
    return function(*([as_scalar(arg, name) for arg in args] if name in _SCALAR else args))
