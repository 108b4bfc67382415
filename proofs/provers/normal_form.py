"""Equations whose sides have the same normal form, and inequalities whose sign it makes evident."""

from proofs.algebra.signals import Split
from proofs.algebra.tower import Tower
from proofs.provers.goal import Goal, Proof
from proofs.terms.logic import COMPARISONS
from proofs.terms.to_syntax import brief

_SHOWN_GENERATORS = 8


def prove(goal: Goal) -> Proof | None:
    return goal.algebra(lambda tower: _prove(goal, tower))


def _prove(goal: Goal, tower: Tower) -> Proof | None:
    statement = goal.statement
    if statement.op == "eq" and not any(fact.op == "eq" for fact in goal.domain.facts):
        return _equation(goal, tower)
    if (case := tower.signs.theory.solved_symbol()) is not None:
        raise Split(case)
    if statement.op == "eq":
        return _equation(goal, tower)
    if statement.op == "real" and tower.real_value(tower.element(statement.args[0])):
        return Proof.by("exact algebra", f"The normal form of {brief(statement.args[0])} is real.")
    atom = statement.args[0] if statement.op == "not" else statement
    if atom.op not in COMPARISONS:
        return None
    left, right = (tower.real_value(tower.element(side)) for side in atom.args)
    if left is None or right is None:
        return None
    wanted = {"eq": {0}, "lt": {1}, "le": {0, 1}}[atom.op]
    signs = tower.signs.evident_by_factors(right - left)
    if (signs <= wanted) if atom is statement else not (signs & wanted):
        gap = brief((right - left).term)
        return Proof.by(
            "exact algebra",
            f"{brief(statement)}: the sides differ by {gap}, whose sign is evident.",
        )
    return None


def _equation(goal: Goal, tower: Tower) -> Proof | None:
    left, right = map(tower.element, goal.statement.args)
    if not tower.is_zero(left - right):
        return None
    if len(left.above) + len(left.below) <= 8 and len(shown := brief(left.term)) < 100:
        return Proof.by("exact algebra", f"{brief(goal.statement)}: both sides reduce to {shown}.")
    names = [brief(g.term, 40) for g in left.generators]
    listed = ", ".join(names[:_SHOWN_GENERATORS]) + ", ..." * (len(names) > _SHOWN_GENERATORS)
    return Proof.by(
        "exact algebra",
        f"{brief(goal.statement)}: both sides are the same rational function of {listed}.",
    )
