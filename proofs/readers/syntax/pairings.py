"""The expectation of a polynomial in random vectors, by pairing off their deviations.

A monomial is a set of strands u'*M*v. The ends u and v are deviations from the mean, the row or the
column of the whole, or nothing. Pairing two deviations joins their strands by a covariance.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import reduce
from typing import Any, NamedTuple

from proofs.errors import OutOfReach
from proofs.kernel import matrix_terms as mt
from proofs.kernel import operators as ops
from proofs.kernel.term import HALF, ONE, Term, is_whole_number, mul

_ROW, _COLUMN = "row", "column"
_MOST_MONOMIALS, _HIGHEST_DEGREE = 20_000, 8


class Strand(NamedTuple):
    start: Any
    matrix: Term
    end: Any

    def turned(self) -> "Strand":
        return Strand(self.end, mt.transpose(self.matrix), self.start)


Monomial = tuple[Strand, ...]


def expectation(
    term: Term,
    means: Mapping[Term, Term],
    covariance: Callable[[Term, Term], Term],
    require_paired: Callable[[list[Term]], None],
) -> Term:
    """`require_paired` raises unless the deviations' moment is a sum over their pairings."""
    parts: list[Term] = []
    for monomial in _expanded(term, means):
        require_paired(_deviations(monomial))
        parts += map(_value, _paired(monomial, covariance))
    return mt.plus(mt.zero_like(term), *parts)


def _deviations(monomial: Monomial) -> list[Term]:
    return [x for strand in monomial for x in (strand.start, strand.end) if isinstance(x, Term)]


def _taken(monomial: Monomial, end: Any) -> tuple[Strand, Monomial]:
    """A strand that is turned to finish in this end, and the others."""
    k, strand = next((k, s) for k, s in enumerate(monomial) if end in (s.start, s.end))
    return strand if strand.end == end else strand.turned(), monomial[:k] + monomial[k + 1 :]


def _joined(first: Strand, link: Term, second: Strand) -> Strand:
    return Strand(first.start, mt.times(first.matrix, link, second.matrix), second.end)


def _looped(strand: Strand, link: Term) -> Strand:
    return Strand(None, mt.TRACE(mt.times(strand.matrix, link)), None)


def _renamed(monomial: Monomial, names: Mapping[Any, Any]) -> Monomial:
    return tuple(Strand(names.get(a, a), matrix, names.get(b, b)) for a, matrix, b in monomial)


def _times(left: Monomial, right: Monomial) -> Monomial:
    (first, others), (second, rest) = _taken(left, _COLUMN), _taken(right, _ROW)
    return (*others, _joined(first, ONE, second.turned()), *rest)


def _traced(monomial: Monomial) -> Monomial:
    first, rest = _taken(monomial, _COLUMN)
    if first.start == _ROW:
        return (*rest, _looped(first, ONE), Strand(_ROW, ONE, _COLUMN))
    second, rest = _taken(rest, _ROW)
    return (*rest, _joined(first, ONE, second.turned()), Strand(_ROW, ONE, _COLUMN))


def _product(left: list[Monomial], right: list[Monomial]) -> list[Monomial]:
    if len(left) * len(right) > _MOST_MONOMIALS:
        raise OutOfReach("the expectation has too many terms")
    return [_times(a, b) for a in left for b in right]


def _expanded(term: Term, means: Mapping[Term, Term]) -> list[Monomial]:
    op, args = term.op, term.args

    def of(*factors: Term) -> list[Monomial]:
        return reduce(_product, (_expanded(factor, means) for factor in factors))

    if term.free.isdisjoint(means):
        return [] if mt.is_zero(term) else [(Strand(_ROW, term, _COLUMN),)]
    match op:
        case ops.SYMBOL:
            deviation = Strand(_ROW, mt.identity(mt.shape(term)[0]), term)
            return [*of(means[term]), (deviation, Strand(None, ONE, _COLUMN))]
        case ops.GIVEN:
            return of(args[0])
        case ops.ADD | mt.SUM:
            return [monomial for arg in args for monomial in of(arg)]
        case ops.MUL | mt.PRODUCT:
            return of(*args)
        case mt.SCALED:
            scales = [_renamed(scale, {_ROW: None, _COLUMN: None}) for scale in of(args[0])]
            return [scale + monomial for monomial in of(args[1]) for scale in scales]
        case mt.TRANSPOSE:
            return [_renamed(monomial, {_ROW: _COLUMN, _COLUMN: _ROW}) for monomial in of(args[0])]
        case mt.TRACE:
            return list(map(_traced, of(args[0])))
        case mt.BLOCKS:
            heights, widths = mt.partitions(term)
            return [
                monomial
                for i, row in enumerate(mt.grid(term))
                for j, block in enumerate(row)
                for monomial in of(
                    mt.injection(heights, i), block, mt.transpose(mt.injection(widths, j))
                )
            ]
        case ops.POWER if is_whole_number(args[1]) and 0 < args[1].data <= _HIGHEST_DEGREE:
            base, count = args[0], int(args[1].data.p)
            if count % 2 == 0 and base.op is ops.POWER and base.args[1] is HALF:
                return of(*[base.args[0]] * (count // 2))
            if count % 2 == 0 and base.op in (mt.NORM, ops.ABS) and base.args[0].real:
                return of(*[mt.inner(base.args[0], base.args[0])] * (count // 2))
            return of(*[base] * count)
    raise OutOfReach(f"an expectation is derived for polynomials only, and not for {term!r}")


def _paired(monomial: Monomial, covariance: Callable[[Term, Term], Term]) -> Iterator[Monomial]:
    if not (deviations := _deviations(monomial)):
        yield monomial
        return
    x = deviations[0]
    first, rest = _taken(monomial, x)
    if isinstance(first.start, Term) and not mt.is_zero(link := covariance(x, first.start)):
        yield from _paired((*rest, _looped(first, link)), covariance)
    for k, strand in enumerate(rest):
        for second in (strand, strand.turned()):
            if isinstance(second.start, Term) and not mt.is_zero(
                link := covariance(x, second.start)
            ):
                joined = _joined(first, link, second)
                yield from _paired((*rest[:k], joined, *rest[k + 1 :]), covariance)


def _value(monomial: Monomial) -> Term:
    rows, rest = _taken(monomial, _ROW)
    value = rows.turned().matrix
    if rows.start != _COLUMN:
        columns, rest = _taken(rest, _COLUMN)
        value = mt.times(value, columns.matrix)
    return mt.times(mul(*(strand.matrix for strand in rest)), value)
