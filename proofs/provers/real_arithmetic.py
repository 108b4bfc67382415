"""z3's decision procedure for polynomial statements, with lemmas for the other functions."""

from proofs.algebra.theory import PATIENT, QUICK
from proofs.algebra.tower import Tower
from proofs.provers.goal import GiveUp, Goal, Proof
from proofs.terms.to_syntax import brief


def prove(goal: Goal) -> Proof | None:
    return goal.algebra(lambda tower: _prove(goal, tower))


def _prove(goal: Goal, tower: Tower) -> Proof | None:
    theory = tower.signs.theory
    denial = ~theory.formula(goal.statement)
    generators = [tower.ring.generators[index] for index in sorted(denial.variables)]
    algebraic = all(g.kind in ("sym", "root", "abs", "ball") for g in generators)
    # Where other methods have a better chance, z3 gets a short one.
    effort = PATIENT if goal.patient and algebraic and goal.symbols else 2 * QUICK
    for answer in theory.attempts(denial, effort):
        if answer.impossible:
            named = ", ".join(brief(g.term, 40) for g in generators if g.kind != "sym")
            using = f", given what is known of {named}" if named else ""
            return Proof.by(
                "z3", f"{brief(goal.statement)}: z3 shows that no real values break it{using}."
            )
        if answer.solution is not None:
            goal.session.hint(answer.solution)
            if answer.exact and goal.samples and theory.is_complete:
                raise GiveUp
    if theory.wanted_cases is not None:
        raise theory.wanted_cases
    for answer in () if goal.samples else theory.about_the_facts():
        if answer.impossible:
            return Proof.by("z3", "z3 shows that no point meets the assumptions here.")
        goal.session.hint(answer.solution or {})
    return None
