"""Statements without symbols, by exact rationals and Arb balls."""

from proofs.algebra.algebraic import is_algebraic_zero
from proofs.arithmetic.points import truth_at
from proofs.provers.goal import Goal, Proof
from proofs.terms.logic import comparisons
from proofs.terms.term import contains
from proofs.terms.to_syntax import brief


def prove(goal: Goal) -> Proof | None:
    statement = goal.statement
    if statement.free:
        return None
    if truth_at(statement, {}):
        sides = [side for comparison in comparisons(statement) for side in comparison.args]
        if all(side.op == "num" for side in sides):
            return Proof.by("exact arithmetic", f"{brief(statement)} holds exactly.")
        return Proof.by(
            "ball arithmetic", f"{brief(statement)} holds on rigorous enclosures of its sides."
        )
    if statement.op == "eq" and not contains(statement, "integral") and is_algebraic_zero(goal.gap):
        return Proof.by(
            "algebraic numbers",
            f"{brief(statement)}: the sides are algebraic, and closer than two different "
            "algebraic numbers of their degree and size can be.",
        )
    return None
