"""From an instance at which an inequality holds, towards one at which it fails."""

from collections.abc import Iterator
from math import inf
from random import Random

from flint import fmpq

from proofs.kernel import operators as ops
from proofs.kernel.logic import ORDERINGS, conjuncts
from proofs.kernel.points import ball_at
from proofs.kernel.term import number
from proofs.search.instances import Point, Trial
from proofs.search.linear_parts import with_equations_met

_STEPS = [fmpq(sign, size) for sign in (1, -1) for size in (1, 1, 2, 4, 10)]


def slack(trial: Trial, point: Point) -> float:
    """How far the tightest inequality is from failing, relative to its sides. A tie is no lead."""
    shares = [inf]
    for part in (part for part in conjuncts(trial.statement) if part.op in ORDERINGS):
        left, right = (ball_at(side, point).real for side in part.args)
        share = (right - left) / (abs(left) + abs(right) + 1)
        if share.is_finite():
            shares.append(1.0 if share.contains(0) else float(share.mid()))
    return min(shares)


def descent(trial: Trial, point: Point, moves: int, random: Random) -> Iterator[Point]:
    """The points that meet the assumptions, and have less slack than any before."""
    least = slack(trial, point)
    free = [s for s, value in point.items() if value.op is ops.NUMBER and not s.integer]
    for _ in range(moves if free else 0):
        chosen = random.sample(free, min(len(free), random.choice((1, 1, 2))))
        moved = point | {s: point[s] + number(random.choice(_STEPS)) for s in chosen}
        if trial.equations:
            moved = with_equations_met(trial.equations, moved, random)
        if (found := slack(trial, moved)) < least and trial.admits(moved):
            point, least = moved, found
            yield point
