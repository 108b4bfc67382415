"""Conjunctions, implications and alternatives, taken apart."""

from proofs.kernel import operators as ops
from proofs.kernel.certificates.logic import Alternative, Parts, parts_of
from proofs.kernel.logic import conjuncts, is_inequation, less
from proofs.kernel.theorems import Theorem
from proofs.provers.goal import GiveUp, Goal

_MAX_ALTERNATIVES = 6


def prove(goal: Goal) -> Theorem | None:
    statement = goal.statement
    if parts_of(statement):
        if (theorem := goal.by(Parts())) is None:
            raise GiveUp
        return theorem
    # An equation may hold outright, which a normal form shows faster than z3.
    for part in statement.args[-_MAX_ALTERNATIVES:] if statement.op is ops.OR else ():
        if all(p.op is ops.EQUAL for p in conjuncts(part)):
            trial = Goal(part, goal.domain, goal.session)
            if trial.samples and not trial.looks_false() and (found := goal.by(Alternative(part))):
                return found
    return None


def prove_one_alternative(goal: Goal) -> Theorem | None:
    """One part of an `or`, assuming that the others fail. A conclusion is tried first."""
    statement, options = goal.statement, []
    if is_inequation(statement) and all(s.real for s in goal.symbols):
        left, right = statement.args[0].args
        options = [Alternative(less(*pair)) for pair in ((left, right), (right, left))]
        options *= left is not right
    elif statement.op is ops.OR:
        parts = statement.args[::-1][:_MAX_ALTERNATIVES]
        options = [Alternative(part, supposing=bool(statement.free)) for part in parts]
    return next(filter(None, map(goal.by, options)), None)
