"""An equation with impulses in it: the ordinary parts agree, and so do the impulses' weights."""

from itertools import combinations
from math import comb

from proofs.errors import OutOfReach
from proofs.kernel import operators as ops
from proofs.kernel.derivatives import derivative
from proofs.kernel.fractions import line_in, normal, polynomial_in
from proofs.kernel.logic import FALSE, both, either, equal, given, unequal
from proofs.kernel.obligations import conditions_of
from proofs.kernel.regularity import is_smooth
from proofs.kernel.rewriting import fresh, substitute
from proofs.kernel.term import ZERO, Smooth, Term, contains, subterms, symbol, symbols_of


def same_distribution(left: Term, right: Term) -> Term:
    gap = left - right
    impulses = [part for part in subterms(gap) if part.op is ops.IMPULSE]
    t = _time_of(impulses)
    marker = fresh(symbol("impulse"), gap)
    weights: dict[tuple[Term, int], Term] = {}
    for impulse in impulses:
        line = polynomial_in(substitute(gap, {impulse: marker}), marker)
        start, slope = line_in(impulse.args[0], t)
        weight, order = [*line, ZERO, ZERO][1], impulse.data
        if line[2:] or contains(weight, ops.IMPULSE) or not is_smooth(weight, Smooth.ENTIRE, t):
            raise OutOfReach("an impulse can be multiplied by a smooth function only")
        moment, weight = normal(-start / slope), weight / (ops.ABS(slope) * slope**order)
        for j in range(order + 1):
            share = (-1) ** j * comb(order, j) * substitute(weight, {t: moment})
            weights[moment, order - j] = weights.get((moment, order - j), ZERO) + share
            weight = derivative(weight, t)
    moments = dict.fromkeys(moment for moment, _ in weights)
    ordinary = equal(*(substitute(side, dict.fromkeys(impulses, ZERO)) for side in (left, right)))
    # An impulse on one side alone is not missed at times that the claim does not speak of.
    everywhere = contains(left, ops.IMPULSE) and contains(right, ops.IMPULSE)
    balanced = (
        either(FALSE if everywhere else unequal(t, moment), equal(weight, ZERO))
        for (moment, _), weight in weights.items()
    )
    statement = both(either(ordinary, *(equal(t, moment) for moment in moments)), *balanced)
    apart = (unequal(a, b) for a, b in combinations(moments, 2))
    return given(statement, *apart, *conditions_of(*(impulse.args[0] for impulse in impulses)))


def _time_of(impulses: list[Term]) -> Term:
    """The one real symbol with which the argument of every impulse grows."""
    slopes = {
        x: [normal(derivative(i.args[0], x)) for i in impulses] for x in symbols_of(*impulses)
    }
    times = [
        x for x, found in slopes.items() if all(c.op is ops.NUMBER and c.data > 0 for c in found)
    ]
    if len(times) != 1 or times[0].integer or not all(i.args[0].real for i in impulses):
        raise OutOfReach("it is not clear which symbol is the time of the impulses")
    return times[0]
