"""Induction on an integer symbol that is bounded below."""

from numeric.intervals import WHOLE_LINE
from proofs.kernel.certificates.logic import Induction
from proofs.kernel.term import number
from proofs.kernel.theorems import Theorem
from proofs.provers.goal import Goal


def prove(goal: Goal) -> Theorem | None:
    for n in (symbol for symbol in goal.symbols if symbol.integer and goal.depth <= 1):
        lowest = goal.domain.box.get(n, WHOLE_LINE).ends()[0]
        if lowest is not None and (theorem := goal.by(Induction(n, number(lowest.ceil())))):
            return theorem
    return None
