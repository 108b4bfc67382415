"""Enclosures of terms over a box."""

from collections.abc import Mapping
from functools import reduce
from weakref import WeakKeyDictionary

from flint import ctx

from numeric.intervals import WHOLE_LINE, Interval
from numeric.operators import POWER, VALUES, as_ball
from proofs.kernel import operators as ops
from proofs.kernel.logic import COMPARISONS, SIGNS
from proofs.kernel.points import Evaluator
from proofs.kernel.regularity import is_branched
from proofs.kernel.term import Term

Box = Mapping[Term, Interval]


class _NotReal(Exception):
    """The term may be complex somewhere in the box."""


_constants: WeakKeyDictionary[Term, dict[int, Interval | None]] = WeakKeyDictionary()


def _constant(term: Term) -> Interval | None:
    by_precision = _constants.setdefault(term, {})
    if ctx.prec not in by_precision:
        value = as_ball(Evaluator({}).value(term))
        real = value.is_finite() and value.imag.is_zero()
        by_precision[ctx.prec] = Interval.around(value.real) if real else None
    return by_precision[ctx.prec]


class Encloser:
    """Encloses the values of terms at the points of a box where they are defined.

    With `known_real`, the caller has shown that every subterm is real at the points that matter,
    so an argument that seems to leave a function's real range is cut back to it.
    """

    def __init__(self, box: Box, *, known_real: bool = False) -> None:
        self.known: dict[Term, Interval] = dict(box)
        self.known_real = known_real

    def interval(self, term: Term) -> Interval | None:
        try:
            return self._interval(term)
        except _NotReal:
            return None

    def outermost_real(self, term: Term) -> Interval:
        """For a real-valued function of real arguments, whose inner parts may be complex."""
        if term.op.name not in VALUES or term.op in (ops.GAMMA, ops.RE, ops.IM):
            return WHOLE_LINE
        arguments = {arg: self.interval(arg) or WHOLE_LINE for arg in term.args}
        return Encloser(arguments, known_real=True).interval(term) or WHOLE_LINE

    def _interval(self, term: Term) -> Interval:
        found = self.known.get(term)
        if found is None:
            found = self.known[term] = self._compute(term)
        return found

    def _compute(self, term: Term) -> Interval:
        op, args = term.op, term.args
        if not term.free and (constant := _constant(term)) is not None:
            return constant
        if op is ops.ADD or op is ops.MUL:
            operation = Interval.__add__ if op is ops.ADD else Interval.__mul__
            return reduce(operation, map(self._interval, args))
        if op.name in VALUES and op is not ops.IM:
            return self._function(term)
        if op is ops.CHOICE:
            choice = self.truth(args[0])
            branches = args[1:] if choice is None else [args[1 if choice else 2]]
            return reduce(Interval.hull, map(self._interval, branches))
        if op is ops.GIVEN:
            return self._interval(args[0])
        if op is ops.SPECIAL:
            return self._special(term)
        if not term.real:
            raise _NotReal
        return WHOLE_LINE

    def _function(self, term: Term) -> Interval:
        record, first = VALUES[term.op.name], self._interval(term.args[0])
        span = record.real_range if is_branched(term) and not self.known_real else None
        if span is not None and not (first.lower >= span.lower and first.upper <= span.upper):
            raise _NotReal
        if term.op is not ops.POWER:
            return record.over(first, *map(self._interval, term.args[1:]))
        order = term.args[1]
        exponent = order.data if order.op is ops.NUMBER else self._interval(order)
        return POWER.over(first, exponent, whole=order.integer)

    def _special(self, term: Term) -> Interval:
        values = [self._interval(arg) for arg in term.args]
        if not all(value.bounded for value in values):
            return WHOLE_LINE
        evaluator = Evaluator({})
        evaluator.known = {a: as_ball(v.as_ball()) for a, v in zip(term.args, values, strict=True)}
        return Interval.around(as_ball(evaluator.value(term)).real)

    def truth(self, statement: Term) -> bool | None:
        """True or False if the statement is so throughout the box, and otherwise None."""
        op, args = statement.op, statement.args
        if op in COMPARISONS:
            left, right = self.interval(args[0]), self.interval(args[1])
            if left is None or right is None:
                return None
            signs = (right - left).signs
            return True if signs <= SIGNS[op] else None if signs & SIGNS[op] else False
        if op in (ops.AND, ops.OR):
            truths, decisive = [self.truth(arg) for arg in args], op is ops.OR
            return decisive if decisive in truths else None if None in truths else not decisive
        if op is ops.NOT:
            inner = self.truth(args[0])
            return None if inner is None else not inner
        if op is ops.REAL:
            return None if self.interval(args[0]) is None else True
        return statement.data if op is ops.TRUTH else None
