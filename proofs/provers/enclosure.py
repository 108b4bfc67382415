"""What one pass of interval arithmetic shows, and what is simply assumed."""

from proofs.provers.goal import Goal, Proof
from proofs.terms.to_syntax import brief


def prove(goal: Goal) -> Proof | None:
    statement, domain = goal.statement, goal.domain
    if statement in domain.facts:
        return Proof.by("assumption", f"{brief(statement)} is assumed.")
    if statement.op == "eq" and statement.args[0] is statement.args[1]:
        return Proof.by("exact algebra", f"{brief(statement)}: the sides are the same expression.")
    if statement.op != "eq" and domain.encloser.truth(statement):
        return Proof.by(
            "interval arithmetic", f"{brief(statement)} holds on enclosures of its sides."
        )
    for fact in domain.facts:
        if domain.encloser.truth(fact) is False:
            return Proof.by("", f"No point meets {brief(fact)} here.")
    return None
