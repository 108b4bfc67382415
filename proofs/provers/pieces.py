"""Kinks and jumps, removed by cases, so that the methods for smooth functions apply."""

from proofs.provers.goal import Goal, Proof
from proofs.terms.logic import at_most, choose, less, negate
from proofs.terms.rewriting import DEFINITIONS, substitute
from proofs.terms.term import ONE, ZERO, Term, subterms
from proofs.terms.to_syntax import brief

_MAX_KINKS = 4


def _as_choice(term: Term) -> Term | None:
    if not term.free or not term.args:
        return None
    first = term.args[0]
    if term.op == "abs" and first.real:
        return choose(at_most(ZERO, first), first, -first)
    if term.op == "sign" and first.real:
        return choose(less(ZERO, first), ONE, choose(less(first, ZERO), -ONE, ZERO))
    if term.op in ("max", "min"):
        return DEFINITIONS[term.op](*term.args)
    return term if term.op == "ite" else None


def prove(goal: Goal) -> Proof | None:
    if goal.statement.op not in ("lt", "le", "eq"):
        return None
    parts = list(subterms(goal.statement, enter_binders=False))
    kinks = [(part, choice) for part in parts if (choice := _as_choice(part)) is not None]
    if not kinks or len(kinks) > _MAX_KINKS:
        return None
    # Inner kinks give simpler cases, but one inside a branch need not be defined outside it.
    kink, choice = kinks[-1 if any(part.op == "ite" for part, _ in kinks) else 0]
    if choice.op != "ite":
        return goal.prove(substitute(goal.statement, {kink: choice}))
    condition, proofs = choice.args[0], []
    if kink.op == "abs":
        for sign in (1, -1):
            if known := goal.lemma(at_most(ZERO, sign * kink.args[0])):
                proof = goal.prove(substitute(goal.statement, {kink: sign * kink.args[0]}))
                return proof and Proof.by("", f"{brief(kink)} has no kink here.", [known, proof])
    for fact, branch in ((condition, choice.args[1]), (negate(condition), choice.args[2])):
        proof = goal.prove(substitute(goal.statement, {kink: branch}), goal.domain.assuming(fact))
        if proof is None:
            return None
        proofs.append(Proof.by("", f"Case {brief(fact)}:", [proof]))
    return Proof.by("", f"There are 2 cases for {brief(kink)}.", proofs)
