"""Branch and bound: an inequality holds if enclosures show it on every part of a box."""

import heapq
from itertools import count

from flint import arb, ctx, fmpq

from numeric.intervals import Interval
from numeric.rationals import exact_value, simplest_between
from proofs.errors import OutOfReach
from proofs.kernel.boxes import Box
from proofs.kernel.certificates.subdivision import (
    BITS,
    Bounds,
    Subdivision,
    Zone,
    bounds_of,
    halves,
)
from proofs.kernel.logic import ORDERINGS
from proofs.kernel.points import truth_at
from proofs.kernel.term import Term, number, size_of
from proofs.kernel.theorems import Theorem
from proofs.provers.goal import GiveUp, Goal
from proofs.provers.tangency import Contacts, Zones

_MAX_VARIABLES = 10
# Boxes times the size of the term.
_WORK = {True: 400_000, False: 12_000}
# After a box that cannot be cut there is no proof, and the search goes on only for a witness.
_HASTE = 8
_NARROWEST = arb(2) ** -130
_FARTHEST = arb(2) ** 1_100


def prove(goal: Goal) -> Theorem | None:
    if goal.statement.op not in ORDERINGS or not 0 < len(goal.symbols) <= _MAX_VARIABLES:
        return None
    if not all(map(goal.trial.is_real, goal.statement.args)):
        return None
    with ctx.workprec(BITS):
        bounds = bounds_of(goal.statement, goal.domain)
        certificate = _search(goal, bounds)
    return goal.by(certificate) if certificate else None


def _search(goal: Goal, bounds: Bounds) -> Subdivision | None:
    variables, order, stuck = bounds.variables, count(), False
    zones = Zones(goal) if len(variables) == 1 else None
    cuts: dict[int, tuple[Term, arb]] = {}
    covered: dict[int, tuple[Zone, Theorem]] = {}
    contacts, bowls = Contacts(goal, bounds), dict[int, tuple[fmpq, ...]]()
    queue = [(0.0, next(order), 1, bounds.whole)]
    cost = size_of(bounds.gap, *bounds.slopes.values()) + 20
    work = _WORK[goal.patient]
    while (work := work - cost * (_HASTE if stuck else 1)) > 0:
        goal.session.spend(12 * cost)
        *_, index, box = heapq.heappop(queue)
        span = bounds.doubt(box)
        if span is not None and zones and (zone := zones.cover(box[variables[0]])):
            covered[index] = zone
        elif span is not None and not zones and (lowest_point := contacts.under(box)):
            bowls[index] = lowest_point
        elif span is not None:
            _try_middle(goal, bounds, box)
            x = max(variables, key=lambda v: _breadth(box[v]))
            cut = _cut(box[x]) if zones or _breadth(box[x]) >= 1e-9 else None
            if cut is None and not goal.patient:
                return None
            stuck |= cut is None
            # Unbounded boxes wait, or the search would run off to infinity and see nothing nearer.
            lowest = float(span.lower) if all(box[v].bounded for v in variables) else 0.0
            if cut is not None:
                cuts[index] = x, cut
                for half in halves(index, box, x, cut):
                    # The newest first among equals, so that a point of contact is met early.
                    heapq.heappush(queue, (lowest, -next(order), *half))
        if not queue:
            return None if stuck else Subdivision(cuts, covered, bowls)
    return None


def _try_middle(goal: Goal, bounds: Bounds, box: Box) -> None:
    point = {x: number(_inner_point(box[x], x)) for x in bounds.variables}
    if truth_at(goal.statement, point, (BITS,)) is False:
        closed = [fact for fact in bounds.facts if fact.free <= point.keys()]
        if all(truth_at(fact, point, (BITS,)) for fact in closed):
            goal.session.hint(point)
            raise GiveUp if len(closed) == len(bounds.facts) else OutOfReach


def _breadth(side: Interval) -> float:
    """Width on a scale that shrinks far from zero, so that no side is cut for ever."""
    ends = [
        end.atan() if end.is_finite() else arb.pi() * (0.5 if end > 0 else -0.5)
        for end in (side.lower, side.upper)
    ]
    relative = (
        float(side.upper - side.lower) / (1 + float(abs(side).lower)) if side.bounded else 1.0
    )
    return float(ends[1] - ends[0]) + min(relative, 1.0) / 8


def _cut(side: Interval) -> arb | None:
    lower, upper = side.lower, side.upper
    if lower < 0 < upper:
        return arb(0)
    if upper <= 0 and lower < 0:
        mirrored = _cut(-side)
        return None if mirrored is None else mirrored.neg(exact=True)
    if not upper.is_finite():
        return None if lower > _FARTHEST else (lower * lower + 2).mid()
    if not upper - lower > _NARROWEST * upper or upper < 1 / _FARTHEST:
        return None
    if lower.is_zero() and upper < 2**-8:
        return (upper * upper).mid()
    return ((lower * upper).sqrt() if upper > 16 * lower > 0 else (lower + upper) / 2).mid()


def _inner_point(side: Interval, variable: Term) -> fmpq:
    lower, upper = side.ends()
    if lower is None or upper is None:
        cut = _cut(side)
        value = exact_value(cut) if cut is not None and abs(cut) < _FARTHEST else fmpq(0)
    else:
        margin = (upper - lower) / 4
        value = simplest_between(lower + margin, upper - margin)
    return fmpq(value.floor()) if variable.integer else value
