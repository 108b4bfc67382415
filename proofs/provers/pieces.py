"""Kinks and jumps, removed by cases, so that the methods for smooth functions apply."""

from proofs.kernel import operators as ops
from proofs.kernel.certificates.logic import Pieces, as_choice
from proofs.kernel.logic import COMPARISONS, at_most
from proofs.kernel.term import ZERO, subterms
from proofs.kernel.theorems import Theorem
from proofs.provers.goal import Goal

_MAX_KINKS = 4


def prove(goal: Goal) -> Theorem | None:
    if goal.statement.op not in COMPARISONS:
        return None
    parts = subterms(goal.statement, enter_binders=False)
    kinks = [part for part in parts if part.free and as_choice(part) is not None]
    if not kinks or len(kinks) > _MAX_KINKS:
        return None
    # Inner kinks give simpler cases, but one inside a branch need not be defined outside it.
    kink = kinks[-1 if any(part.op is ops.CHOICE for part in kinks) else 0]
    signs = (1, -1) if kink.op is ops.ABS else ()
    known = (sign for sign in signs if goal.lemma(at_most(ZERO, sign * kink.args[0])))
    return goal.by(Pieces(kink, next(known, 0)))
