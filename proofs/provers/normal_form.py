"""Equations whose sides have the same normal form, and inequalities whose sign it makes evident."""

from proofs.algebra.ring import Polynomial
from proofs.algebra.signals import Split
from proofs.algebra.tower import Tower
from proofs.arithmetic.points import ball_at
from proofs.provers.goal import Goal, Proof
from proofs.terms.logic import COMPARISONS
from proofs.terms.to_syntax import brief

_SHOWN_GENERATORS = 8
_MAX_SQUARED_TERMS = 300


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


def _vanishes_by_squaring(tower: Tower, polynomial: Polynomial, rounds: int = 4) -> bool:
    """a + b*r is zero if a^2 - b^2*r^2 is, unless it is a - b*r that vanishes."""
    ring = tower.ring
    if tower.is_zero(ring.of(polynomial)):
        return True
    roots = [g for g in ring.generators_of(polynomial) if g.kind in ("root", "abs")]
    if not roots or not rounds or roots[-1].degree != 2 or len(polynomial) > _MAX_SQUARED_TERMS:
        return False
    b, a = divmod(polynomial, roots[-1].polynomial)
    mirror = ring.of(a - b * roots[-1].polynomial)
    if not _vanishes_by_squaring(tower, ring.product(polynomial, mirror.above), rounds - 1):
        return False
    if not mirror.term.free:
        return not ball_at(mirror.term, {}, 512).contains(0)
    real = all(g.real for g in ring.generators_of(polynomial))
    return real and 1 not in tower.signs.of(ring.of(ring.product(a, b)))


def _equation(goal: Goal, tower: Tower) -> Proof | None:
    left, right = map(tower.element, goal.statement.args)
    if not tower.is_zero(left - right):
        if goal.looks_false() or not _vanishes_by_squaring(tower, (left - right).above):
            return None
        step = f"{brief(goal.statement)}: squaring gives an identity, and the signs agree."
        return Proof.by("exact algebra", step)
    if len(left.above) + len(left.below) <= 8 and len(shown := brief(left.term)) < 100:
        return Proof.by("exact algebra", f"{brief(goal.statement)}: both sides reduce to {shown}.")
    names = [brief(g.term, 40) for g in left.generators]
    listed = ", ".join(names[:_SHOWN_GENERATORS]) + ", ..." * (len(names) > _SHOWN_GENERATORS)
    return Proof.by(
        "exact algebra",
        f"{brief(goal.statement)}: both sides are the same rational function of {listed}.",
    )
