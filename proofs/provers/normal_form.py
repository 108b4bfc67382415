"""Equations whose sides have the same normal form, and inequalities whose sign it makes evident."""

from proofs.kernel import operators as ops
from proofs.kernel.certificates.algebra import RingIdentity
from proofs.kernel.ring import atoms_of
from proofs.kernel.theorems import Theorem
from proofs.oracles.tower import Tower
from proofs.oracles.towers import NormalForm
from proofs.provers.goal import Goal


def prove(goal: Goal) -> Theorem | None:
    is_equation, towers = goal.statement.op is ops.EQUAL, goal.session.towers
    rational = is_equation and not any(atom.args for atom in atoms_of(*goal.statement.args))
    if rational and (theorem := goal.by(RingIdentity())):
        return theorem
    goal.algebra(Tower.use_an_equation)
    theorem = goal.by(NormalForm(towers, goal.thorough))
    if theorem or not is_equation or goal.looks_false():
        return theorem
    return goal.by(NormalForm(towers, goal.thorough, squaring=True))
