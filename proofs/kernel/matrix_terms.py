"""Matrices of any size as terms. Here a scalar is a 1 by 1 matrix, and so is nothing else."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise, product
from math import prod
from typing import Any

from proofs.errors import OutOfReach
from proofs.kernel import operators as ops
from proofs.kernel.logic import at_most, either, equal, is_real, less, relation, unequal
from proofs.kernel.regularity import is_complex
from proofs.kernel.sorts import SCALAR, Sort, SortError
from proofs.kernel.term import (
    ONE,
    ZERO,
    Operator,
    Smooth,
    Term,
    add,
    always,
    is_whole_number,
    make,
    mul,
    never,
    number,
    of_reals,
)

Shape = tuple[Term, Term]


def size(term: Term) -> Term:
    """A number of rows in one fixed form, so that n + m is m + n."""
    parts = sorted(_monomials(term).items(), key=repr)
    return add(*(mul(number(count), *factors) for factors, count in parts if count))


def _monomials(term: Term) -> "Counter[tuple[Term, ...]]":
    total: Counter[tuple[Term, ...]] = Counter()
    if is_whole_number(term):
        total[()] = int(term.data.p)
    elif term.op is ops.ADD:
        for arg in term.args:
            total.update(_monomials(arg))
    elif term.op is ops.MUL:
        for chosen in product(*(_monomials(arg).items() for arg in term.args)):
            factors = sorted((x for part, _ in chosen for x in part), key=repr)
            total[tuple(factors)] += prod(count for _, count in chosen)
    elif term.op is ops.POWER and is_whole_number(term.args[1]) and 0 < term.args[1].data < 9:
        return _monomials(mul(*term.args[:1] * int(term.args[1].data.p)))
    else:
        total[term,] = 1
    return total


def sort_of(rows: Term, columns: Term) -> Sort:
    return SCALAR if rows is columns is ONE else Sort("matrix", (rows, columns))


def shape(term: Term) -> Shape:
    if term.sort is not SCALAR and term.sort.noun != "matrix":
        raise SortError(f"a scalar or a matrix is needed, not {term.sort}")
    return term.sort.shape or (ONE, ONE)


def side(term: Term, purpose: str) -> Term:
    rows, columns = shape(term)
    if rows is not columns:
        raise SortError(f"cannot take {purpose} of {term.sort}")
    return rows


def identity(rows: Term) -> Term:
    return ONE if rows is ONE else make(IDENTITY, rows)


def zeros(rows: Term, columns: Term) -> Term:
    return ZERO if rows is columns is ONE else make(ZEROS, rows, columns)


def zero_like(term: Term) -> Term:
    return zeros(*term.sort.shape) if term.sort.shape else ZERO


def is_zero(term: Term) -> bool:
    return term is ZERO or term.op is ZEROS


def plus(first: Term, *others: Term) -> Term:
    for other in others:
        if shape(other) != shape(first):
            raise SortError(f"cannot add {first.sort} and {other.sort}")
    if first.sort is SCALAR:
        return add(first, *others)
    parts = [p for x in (first, *others) for p in (x.args if x.op is SUM else (x,))]
    parts = [part for part in parts if part.op is not ZEROS] or [first]
    return parts[0] if len(parts) == 1 else make(SUM, *parts)


def minus(left: Term, right: Term) -> Term:
    return plus(left, times(-ONE, right))


def times(*factors: Term) -> Term:
    """From left to right. Scalars, and products that come to 1 by 1, move to the front."""
    scale, ends = ONE, None
    chain: list[Term] = []
    for factor in factors:
        if factor.op is SCALED:
            scale, factor = scale * factor.args[0], factor.args[1]
        if factor.sort is SCALAR:
            scale *= factor
            continue
        rows, columns = shape(factor)
        if ends and ends[1] is not rows:
            raise SortError(f"cannot multiply {sort_of(*ends)} by {factor.sort}")
        ends = (ends[0] if ends else rows, columns)
        chain += factor.args if factor.op is PRODUCT else [factor] * (factor.op is not IDENTITY)
        if ends == (ONE, ONE):
            scale, chain, ends = scale * _chained(chain, ends), [], None
    if ends is None:
        return scale
    matrix = _chained(chain, ends)
    if scale.total and matrix.total and (scale is ZERO or matrix.op is ZEROS):
        return zeros(*ends)
    return matrix if scale is ONE else make(SCALED, scale, matrix)


def _chained(chain: list[Term], ends: Shape) -> Term:
    if any(factor.op is ZEROS for factor in chain) and all(factor.total for factor in chain):
        return zeros(*ends)
    return make(PRODUCT, *chain) if chain[1:] else chain[0] if chain else identity(ends[0])


def _sort_of_product(term: Term) -> Sort:
    shapes = list(map(shape, term.args))
    if any(left[1] is not right[0] for left, right in pairwise(shapes)):
        raise SortError("the factors of a product do not fit")
    return sort_of(shapes[0][0], shapes[-1][1])


def transpose(term: Term) -> Term:
    if term.sort is SCALAR or term.op is IDENTITY or structure_of(term) == "symmetric":
        return term
    if term.op is SCALED:
        return times(term.args[0], transpose(term.args[1]))
    if term.op is ZEROS:
        return zeros(*reversed(term.args))
    return term.args[0] if term.op is TRANSPOSE else make(TRANSPOSE, term)


def structure_of(term: Term) -> str:
    declared = term.args[0] if term.op is ops.VALUE_OF else term
    return declared.data.structure if declared.op is ops.SYMBOL else ""


def blocks(rows: Sequence[Sequence[Term]]) -> Term:
    flat = [block for row in rows for block in row]
    return flat[0] if len(flat) == 1 else make(BLOCKS, *flat, data=len(rows[0]))


def grid(term: Term) -> list[tuple[Term, ...]]:
    return [term.args[k : k + term.data] for k in range(0, len(term.args), term.data)]


def partitions(term: Term) -> tuple[list[Term], list[Term]]:
    """The heights and the widths of a block matrix's blocks."""
    return [shape(row[0])[0] for row in grid(term)], [shape(x)[1] for x in grid(term)[0]]


def _sort_of_blocks(term: Term) -> Sort:
    heights, widths = partitions(term)
    for block, wanted in zip(term.args, product(heights, widths), strict=True):
        if shape(block) != wanted:
            raise SortError(f"{block.sort} stands where {sort_of(*wanted)} would fit the blocks")
    return sort_of(size(add(*heights)), size(add(*widths)))


def injection(sizes: Sequence[Term], position: int) -> Term:
    """The columns of the identity that belong to one block of a partition."""
    return make(INJECTION, *sizes, data=position) if sizes[1:] else identity(sizes[0])


def same(left: Term, right: Term) -> Term:
    """An equation between scalars, or between matrices."""
    if shape(left) != shape(right):
        raise SortError(f"cannot compare {left.sort} with {right.sort}")
    return equal(left, right) if left.sort is SCALAR else make(SAME, left, right)


def vanishes(term: Term) -> Term:
    return same(term, zero_like(term))


def definite(term: Term, strict: bool) -> Term:
    """That x'Mx is positive, or not negative, for real x other than 0."""
    return (DEFINITE if strict else SEMIDEFINITE)(term)


def is_invertible(term: Term) -> Term:
    return unequal(DET(term), ZERO)


def inner(left: Term, right: Term) -> Term:
    return TRACE(times(transpose(left), right))


def kron(left: Term, right: Term) -> Term:
    return times(left, right) if SCALAR in (left.sort, right.sort) else make(KRON, left, right)


def _reality(term: Term) -> Iterator[Term]:
    """That the scalars in a matrix are real."""
    if not term.real and term.sort is SCALAR:
        yield is_real(term)
    elif not term.real:
        if is_complex(term) or term.op.binds or term.op is ops.CHOICE:
            raise OutOfReach("complex matrices of unspecified size have no order or norm here")
        for arg in term.args[: 1 if term.op is ops.GIVEN else None]:
            yield from _reality(arg)


def _operator(name: str, gives: Any = SCALAR, **facets: Any) -> Operator:
    if "defined" in facets:
        facets.setdefault("total", never)
    return Operator(name, None, gives, plain=False, **facets)


def _extension(
    name: str, of_scalar: Callable[..., Term], square: str = "", **facets: Any
) -> Operator:
    """An operator on matrices that is a familiar one on scalars."""

    def build(matrix: Term, *others: Term) -> Term:
        side(matrix, square) if square else shape(matrix)
        return of_scalar(matrix, *others) if matrix.sort is SCALAR else make(op, matrix, *others)

    op = _operator(name, build=build, **facets)
    return op


def _as_first(term: Term) -> Sort:
    return term.args[0].sort


def _itself(term: Term) -> Term:
    return term


def _on_reals(name: str, of_scalar: Callable[..., Term], square: str = "", **more: Any) -> Operator:
    facets = {"defined": _reality, "total": of_reals, "real": always, "smooth": Smooth.KINKED}
    return _extension(name, of_scalar, square, **(facets | more))


def _property(name: str, of_scalar: Callable[[Term], Term], square: str) -> Operator:
    return _on_reals(name, of_scalar, square, gives=SAME.gives, real=never)


IDENTITY = _operator("eye", lambda term: sort_of(term.args[0], term.args[0]), build=identity)
ZEROS = _operator("zeros", lambda term: sort_of(*term.args), build=zeros)
SUM = _operator("matrix sum", _as_first, build=plus)
SCALED = _operator("scaled", lambda term: term.args[1].sort, build=times)
PRODUCT = _operator("matrix product", _sort_of_product, build=times)
TRANSPOSE = _operator("transpose", lambda t: sort_of(*shape(t.args[0])[::-1]), build=transpose)
BLOCKS = _operator("blocks", _sort_of_blocks)
INJECTION = _operator("injection", lambda t: sort_of(size(add(*t.args)), t.args[t.data]))
KRON = _operator("kron", lambda t: sort_of(*map(size, map(mul, *map(shape, t.args)))), build=kron)
VEC = _extension("vec", _itself, gives=lambda t: sort_of(size(mul(*shape(t.args[0]))), ONE))
TRACE = _extension("trace", _itself, "the trace")
DET = _extension("det", _itself, "the determinant")
EXPM = _extension("expm", ops.EXP, "the exponential", gives=_as_first)
INVERSE = _extension(
    "inv",
    lambda x: 1 / x,
    "the inverse",
    gives=_as_first,
    defined=lambda matrix: [is_invertible(matrix)],
    smooth=Smooth.MEROMORPHIC,
)
POWER = _extension(
    "matrix power",
    ops.POWER,
    "a power",
    gives=_as_first,
    defined=lambda matrix, k: [
        *[equal(k, ops.FLOOR(k))] * (not k.integer),
        either(at_most(ZERO, k), is_invertible(matrix)),
    ],
    smooth=Smooth.JUMPING,
)
#: The Euclidean norm of all the entries, the spectral norm, and two norms of a vector.
NORM, GAIN, NORM_1, NORM_INF = NORMS = tuple(
    _on_reals(name, ops.ABS, nonnegative=True) for name in ("norm", "gain", "norm 1", "norm inf")
)
LAMBDA_MAX, LAMBDA_MIN = (
    _on_reals(
        name,
        _itself,
        "an eigenvalue",
        defined=lambda matrix: [*_reality(matrix), same(matrix, transpose(matrix))],
        total=lambda term: structure_of(term.args[0]) == "symmetric",
    )
    for name in ("lambda_max", "lambda_min")
)
#: Some unit eigenvector for the largest eigenvalue, and the same one each time.
EIGENVECTOR = _operator(
    "leading_eigenvector",
    lambda term: sort_of(side(term.args[0], "an eigenvector"), ONE),
    real=always,
    defined=LAMBDA_MAX.defined,
    smooth=Smooth.JUMPING,
)

SAME = relation("matrix eq", None, build=same, plain=False)
DEFINITE = _property("positive_definite", lambda x: less(ZERO, x), "definiteness")
SEMIDEFINITE = _property("positive_semidefinite", lambda x: at_most(ZERO, x), "definiteness")
HURWITZ = _property("hurwitz", lambda x: less(ops.RE(x), ZERO), "the spectrum")
SCHUR_STABLE = _property("schur_stable", lambda x: less(ops.ABS(x), ONE), "the spectrum")
EQUATIONS = (ops.EQUAL, SAME)
