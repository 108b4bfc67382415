"""Intervals for symbols, from the inequalities that they meet."""

from collections.abc import Sequence

from flint import arb, fmpq

from numeric.intervals import NONNEGATIVE, POSITIVE, WHOLE_LINE, Interval
from proofs.kernel import operators as ops
from proofs.kernel.boxes import Encloser
from proofs.kernel.term import Term, add

_PASSES = 3
_DEEPEST = 6
_GAPS = {ops.LESS: POSITIVE, ops.AT_MOST: NONNEGATIVE, ops.EQUAL: Interval.around(0)}
_NONZERO = Interval(WHOLE_LINE.lower, WHOLE_LINE.upper, True)


def box_of(
    facts: Sequence[Term], start: dict[Term, Interval] | None = None
) -> dict[Term, Interval]:
    """A box that holds every point of `start` at which the facts are true."""
    box = dict(start or {})
    for _ in range(_PASSES):
        for fact in facts:
            if fact.depth <= _DEEPEST:
                _use(fact, box)
    return box


def _use(fact: Term, box: dict[Term, Interval]) -> None:
    gap = _GAPS.get(fact.op)
    if fact.op is ops.NOT and fact.args[0].op is ops.EQUAL:
        fact, gap = fact.args[0], _NONZERO
    if gap is None:
        return
    encloser = Encloser(box)
    left, right = fact.args
    for side, other, offset in ((right, left, gap), (left, right, -gap)):
        value = encloser.interval(other)
        if value is None or not side.real:
            continue
        if side.integer and other.integer and fact.op is ops.LESS:
            offset += Interval.around(1 if side is right else -1)
        is_zero = value.lower.is_zero() and value.upper.is_zero()
        _narrow(side, offset if is_zero else value + offset, box)


def _narrow(term: Term, allowed: Interval, box: dict[Term, Interval]) -> None:
    if not term.free or not term.real:
        return
    args = term.args
    if term.op is ops.SYMBOL:
        narrowed = whole_numbers(allowed) if term.integer else allowed
        narrowed = narrowed.meet(box.get(term, WHOLE_LINE))
        # An empty box is of no use to interval arithmetic; other methods find the contradiction.
        if narrowed.signs and narrowed.lower <= narrowed.upper:
            box[term] = narrowed
    elif term.op is ops.ADD:
        for position, part in enumerate(args):
            others = Encloser(box).interval(add(*args[:position], *args[position + 1 :]))
            if others is not None and len(args) <= 12:
                _narrow(part, allowed - others, box)
    elif term.op is ops.MUL and len(args) == 2 and args[0].op is ops.NUMBER and args[0].data != 0:
        _narrow(args[1], allowed * Interval.around(1 / args[0].data), box)
    elif term.op is ops.ABS and allowed.upper >= 0:
        _narrow(args[0], _within_radius(allowed.upper, allowed), box)
    elif (
        term.op is ops.POWER
        and args[1].op is ops.NUMBER
        and args[1].data == fmpq(2)
        and allowed.upper >= 0
    ):
        radius = allowed.upper.sqrt().upper() if allowed.upper.is_finite() else allowed.upper
        _narrow(args[0], _within_radius(radius, allowed), box)


def _within_radius(radius: arb, size: Interval) -> Interval:
    return Interval(radius.neg(exact=True), radius, size.excludes_zero)


def whole_numbers(interval: Interval) -> Interval:
    lower = interval.lower.ceil().lower() if interval.lower.is_finite() else interval.lower
    upper = interval.upper.floor().upper() if interval.upper.is_finite() else interval.upper
    if interval.nonzero:
        lower, upper = (arb(1) if lower.is_zero() else lower, arb(-1) if upper.is_zero() else upper)
    return Interval(lower, upper, interval.nonzero)
