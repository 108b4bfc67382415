"""A statement that is periodic in a variable need only be proved over one period."""

from math import lcm

from proofs.kernel import operators as ops
from proofs.kernel.certificates.monotony import Periodic, turns_of
from proofs.kernel.logic import ORDERINGS
from proofs.kernel.term import contains
from proofs.kernel.theorems import Theorem
from proofs.provers.goal import Goal

_MAX_TURNS = 12


def prove(goal: Goal) -> Theorem | None:
    if goal.statement.op not in ORDERINGS or not contains(goal.statement, *ops.WAVES):
        return None
    for x in goal.symbols:
        own, *others = (turns_of(part, x, {}) for part in (goal.statement, *goal.domain.facts))
        bounded = x in goal.domain.box and goal.domain.box[x].bounded
        turns = lcm(own, *filter(None, others))
        if not bounded and 0 < turns <= _MAX_TURNS and (theorem := goal.by(Periodic(x, turns))):
            return theorem
    return None
