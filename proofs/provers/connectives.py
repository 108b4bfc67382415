"""Conjunctions, implications and alternatives, taken apart."""

from proofs.provers.goal import GiveUp, Goal, Proof
from proofs.terms.domain import Domain
from proofs.terms.logic import both, conjuncts, less, negate
from proofs.terms.term import Term, make
from proofs.terms.to_syntax import brief

_MAX_ALTERNATIVES = 6


def prove(goal: Goal) -> Proof | None:
    statement = goal.statement
    match statement.op:
        case "given":
            return goal.prove(statement.args[0])
        case "ite":
            condition, then, otherwise = statement.args
            branches = ((then, condition), (otherwise, negate(condition)))
            return _each(goal, [(part, goal.domain.assuming(fact)) for part, fact in branches])
        case "and":
            return _each(goal, [(part, goal.domain) for part in statement.args])
        case "lt" | "le" if (parts := _without_extremes(statement)) is not None:
            return _each(goal, [(part, goal.domain) for part in conjuncts(parts)])
        case "or":
            # An equation may hold outright, which a normal form shows faster than z3.
            for part in statement.args[-_MAX_ALTERNATIVES:]:
                if all(p.op == "eq" for p in conjuncts(part)) and (proof := _outright(goal, part)):
                    return proof
    return None


def _outright(goal: Goal, part: Term) -> Proof | None:
    trial = Goal(part, goal.domain, goal.session)
    return None if not trial.samples or trial.looks_false() else goal.prove(part)


def _each(goal: Goal, parts: list[tuple[Term, Domain]]) -> Proof:
    proofs = []
    for statement, domain in parts:
        if (proof := goal.prove(statement, domain)) is None:
            raise GiveUp
        proofs.append(proof)
    return Proof.by("", f"Each of the {len(proofs)} parts holds.", proofs)


def _without_extremes(comparison: Term) -> Term | None:
    """|u| < c as two inequalities, and likewise for a maximum or minimum."""
    left, right = comparison.args
    if left.op == "abs" and left.args[0].real:
        return both(*(make(comparison.op, sign * left.args[0], right) for sign in (1, -1)))
    if left.op == "max":
        return both(*(make(comparison.op, part, right) for part in left.args))
    if right.op == "min":
        return both(*(make(comparison.op, left, part) for part in right.args))
    return None


def prove_one_alternative(goal: Goal) -> Proof | None:
    """One part of an `or`, assuming that the others fail. A conclusion is tried first."""
    statement = goal.statement
    if statement.op == "not" and statement.args[0].op == "eq":
        left, right = statement.args[0].args
        if left is right or not all(s.real for s in goal.symbols):
            return None
        return goal.prove(less(left, right)) or goal.prove(less(right, left))
    if statement.op != "or":
        return None
    for part in statement.args[::-1][:_MAX_ALTERNATIVES]:
        premises = [negate(other) for other in statement.args if other is not part]
        domain = goal.domain.assuming(*premises) if statement.free else goal.domain
        if proof := goal.prove(part, domain):
            return Proof.by("", f"Suppose that {brief(both(*premises))}.", [proof])
    return None
