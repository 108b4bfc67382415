"""A statement that is periodic in a variable need only be proved over one period."""

from math import lcm

from proofs.provers.goal import Goal, Proof
from proofs.provers.regularity import is_defined
from proofs.terms.calculus import derivative
from proofs.terms.domain import Domain
from proofs.terms.logic import at_most
from proofs.terms.term import PI, Term, contains

_MAX_TURNS = 12


def _turns(term: Term, x: Term, known: dict[Term, int]) -> int:
    """n, if the term is evidently unchanged when 2*pi*n is added to x. Otherwise 0."""
    if x not in term.free or term is x:
        return int(term is not x)
    if term not in known:
        known[term] = lcm(*(_turns(arg, x, known) for arg in term.args))
        if term.op in ("sin", "cos", "tan") and _is_polynomial(term.args[0], x):
            slope = derivative(term.args[0], x)
            known[term] = int(slope.data.q) if slope.op == "num" else 0
    return known[term]


def _is_polynomial(term: Term, x: Term) -> bool:
    if x not in term.free or term is x:
        return True
    return term.op in ("add", "mul") and all(_is_polynomial(arg, x) for arg in term.args)


def prove(goal: Goal) -> Proof | None:
    if goal.statement.op not in ("lt", "le") or not contains(goal.statement, "sin", "cos", "tan"):
        return None
    for x in goal.symbols:
        bounded = x in goal.domain.box and goal.domain.box[x].bounded
        known: dict[Term, int] = {}
        if bounded or x.integer or not x.real or not _turns(goal.statement, x, known):
            continue
        facts = [fact for fact in goal.domain.facts if _turns(fact, x, known)]
        turns = lcm(*(_turns(part, x, known) for part in (goal.statement, *facts)))
        if turns <= _MAX_TURNS:
            period = Domain.of(*facts, at_most(-turns * PI, x), at_most(x, turns * PI))
            # Dropped facts may have been what kept the statement defined.
            if is_defined(goal, goal.statement, period) and (
                proof := goal.prove(goal.statement, period)
            ):
                return Proof.by(
                    "", f"It is periodic in {x.name}, so one period is enough.", [proof]
                )
    return None
