"""Taylor coefficients in one real variable. Finite ones show that the term is analytic there."""

from contextlib import suppress
from functools import reduce
from operator import add, mul

from flint import arb, arb_series

from numeric.operators import VALUES, as_ball
from proofs.kernel import operators as ops
from proofs.kernel.points import Evaluator
from proofs.kernel.term import Term
from symbolic.precision import series_length


class _NotAnalytic(Exception):
    pass


def coefficients(term: Term, variable: Term, around: arb, count: int) -> list[arb] | None:
    """Balls that hold the first coefficients at every point of `around`, or None."""
    known, constants = {}, Evaluator({})

    def series(part: Term) -> arb_series:
        if part not in known:
            found = compute(part)
            if found is None or not all(c.is_finite() for c in found.coeffs()):
                raise _NotAnalytic
            known[part] = found
        return known[part]

    def compute(part: Term) -> arb_series | None:
        op, args = part.op, part.args
        if not part.free:
            value = as_ball(constants.value(part))
            return arb_series([value.real], prec=count) if value.imag.is_zero() else None
        if op in (ops.ADD, ops.MUL):
            return reduce(add if op is ops.ADD else mul, map(series, args))
        if op is ops.GIVEN:
            return series(args[0])
        if op.name not in VALUES:
            return None
        others = (a.data if a.op is ops.NUMBER and op is ops.POWER else series(a) for a in args[1:])
        return VALUES[op.name].series(series(args[0]), *others)

    with series_length(count), suppress(_NotAnalytic):
        known[variable] = arb_series([around, 1], prec=count)
        return [*series(term).coeffs(), *[arb(0)] * count][:count]
    return None
