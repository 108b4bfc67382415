"""Taylor coefficients as terms, through Laurent series, so that removable poles cancel."""

from functools import reduce
from math import factorial
from typing import NamedTuple

from flint import fmpq

from proofs.errors import OutOfReach
from proofs.kernel import operators as ops
from proofs.kernel.derivatives import derivative, derivative_where_defined
from proofs.kernel.fractions import normal
from proofs.kernel.logic import conjuncts, given
from proofs.kernel.obligations import conditions_of
from proofs.kernel.points import Evaluator, truth_at
from proofs.kernel.regularity import is_complex, may_cross_a_cut
from proofs.kernel.rewriting import fresh, substitute
from proofs.kernel.term import ONE, ZERO, Term, add, is_whole_number, number, symbol
from symbolic.errors import InputError

_SPARE_ORDERS = (0, 2, 6, 14)


class _Series(NamedTuple):
    """The coefficients of the powers from `low` on, as far as they are known."""

    low: int
    known: list[Term]

    @property
    def end(self) -> int:
        return self.low + len(self.known)

    def at(self, power: int) -> Term:
        return self.known[power - self.low] if power >= self.low else ZERO


class _TooShort(Exception):
    pass


def taylor_coefficients(term: Term, x: Term, centre: Term, degree: int) -> list[Term]:
    for spare in _SPARE_ORDERS:
        expansion = _Expansion(x, centre, degree + 1 + spare)
        try:
            series = expansion.of(term)
        except _TooShort:
            continue
        if series.known and series.low < 0:
            raise _singular(series.known[0])
        if series.end > degree:
            return [given(series.at(k), *expansion.needed) for k in range(degree + 1)]
    raise OutOfReach("too many terms of the series cancel")


def _singular(weight: Term) -> Exception:
    if not weight.free and truth_at(ops.EQUAL(weight, ZERO), {}) is False:
        return InputError("there is no Taylor polynomial: the function is singular at the centre")
    return OutOfReach("the function may be singular at the centre of the series")


class _Expansion:
    def __init__(self, x: Term, centre: Term, length: int) -> None:
        self.x, self.centre, self.length = x, centre, length
        self.needed: dict[Term, None] = {}
        self._done: dict[Term, _Series] = {}

    def _tidy(self, term: Term) -> Term:
        for condition in conditions_of(term):
            if not condition.free and truth_at(condition, {}) is False:
                raise OutOfReach("the function is not smooth at the centre of the series")
            self.needed[condition] = None
        value = None if term.free else Evaluator({}).value(term)
        return number(value) if isinstance(value, fmpq) else normal(term)

    def _series(self, low: int, terms: list[Term]) -> _Series:
        known = list(map(self._tidy, terms))
        zeros = next((k for k, c in enumerate(known) if c is not ZERO), len(known))
        return _Series(low + zeros, known[zeros:])

    def of(self, term: Term) -> _Series:
        if term not in self._done:
            self._done[term] = self._compute(term)
        return self._done[term]

    def _compute(self, term: Term) -> _Series:
        x, op, args = self.x, term.op, term.args
        if x not in term.free or term is x:
            start = [self.centre, ONE] if term is x else [term]
            return self._series(0, [*start, *[ZERO] * self.length])
        if op in (ops.ADD, ops.MUL):
            return reduce(self._plus if op is ops.ADD else self._times, map(self.of, args))
        if op is ops.GIVEN and all(x not in c.free for c in conjuncts(args[1])):
            self._tidy(given(ZERO, args[1]))
            return self.of(args[0])
        if op is ops.POWER and is_whole_number(args[1]) and abs(args[1].data) < 100:
            base = self.of(args[0]) if args[1].data > 0 else self._reciprocal(self.of(args[0]))
            return reduce(self._times, [base] * abs(int(args[1].data.p)), self.of(ONE))
        if op is ops.POWER and x in args[1].free:
            return self.of(ops.EXP(args[1] * ops.LOG(args[0])))
        if (op.slope or op is ops.POWER) and not (may_cross_a_cut(term) and is_complex(args[0])):
            return self._composed(term)
        slopes = [term]
        while len(slopes) < self.length:
            slopes.append(derivative_where_defined(slopes[-1], x))
        there = (substitute(slope, {x: self.centre}) for slope in slopes)
        return self._series(0, [slope / factorial(k) for k, slope in enumerate(there)])

    def _plus(self, a: _Series, b: _Series) -> _Series:
        end = min(a.end, b.end)
        low = min(a.low, b.low, end)
        return self._series(low, [a.at(k) + b.at(k) for k in range(low, end)])

    def _times(self, a: _Series, b: _Series) -> _Series:
        count = min(len(a.known), len(b.known))
        terms = [add(*(a.known[j] * b.known[k - j] for j in range(k + 1))) for k in range(count)]
        return self._series(a.low + b.low, terms)

    def _reciprocal(self, a: _Series) -> _Series:
        if not a.known:
            raise _TooShort
        found = [self._tidy(1 / a.known[0])]
        for k in range(1, len(a.known)):
            found.append(
                self._tidy(-add(*(found[j] * a.known[k - j] for j in range(k))) * found[0])
            )
        return _Series(-a.low, found)

    def _composed(self, term: Term) -> _Series:
        inner = self.of(term.args[0])
        if inner.known and inner.low < 0:
            raise OutOfReach("the function may be singular at the centre of the series")
        if inner.end < 1:
            raise _TooShort
        u = fresh(symbol("u"), term)
        outer, start = term.op(u, *term.args[1:]), inner.at(0)
        step = self._plus(inner, self.of(-start))
        total, power = self.of(substitute(outer, {u: start})), self.of(ONE)
        for k in range(1, self.length):
            outer, power = derivative(outer, u), self._times(power, step)
            weight = self.of(substitute(outer, {u: start}) / factorial(k))
            total, outer = self._plus(total, self._times(weight, power)), normal(outer)
        # The first derivative must exist even for degree 0, or the centre may be a branch point.
        self._tidy(substitute(derivative(term.op(u, *term.args[1:]), u), {u: start}))
        return self._plus(total, _Series(self.length, []))
