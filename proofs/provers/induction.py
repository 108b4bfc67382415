"""Induction on an integer symbol that is bounded below."""

from numeric.intervals import WHOLE_LINE
from proofs.provers.goal import Goal, Proof
from proofs.provers.regularity import is_defined
from proofs.terms.logic import COMPARISONS, at_most
from proofs.terms.rewriting import substitute
from proofs.terms.term import number
from proofs.terms.to_syntax import brief


def prove(goal: Goal) -> Proof | None:
    statement = goal.statement
    if statement.op not in COMPARISONS or goal.depth > 1:
        return None
    for n in (symbol for symbol in goal.symbols if symbol.integer):
        lowest = goal.domain.box.get(n, WHOLE_LINE).ends()[0]
        if lowest is None:
            continue
        start = number(lowest.ceil())
        onwards = goal.domain.without(n).assuming(at_most(start, n))
        if not is_defined(goal, statement, onwards):
            continue
        base = goal.lemma(substitute(statement, {n: start}), goal.domain.without(n))
        step = base and goal.lemma(substitute(statement, {n: n + 1}), onwards.assuming(statement))
        if base and step:
            text = f"{brief(statement)} holds at {n!r} = {start!r}, and passes on to {n + 1!r}."
            return Proof.by("induction", text, [base, step])
    return None
