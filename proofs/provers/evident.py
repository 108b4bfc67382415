"""Statements without symbols, assumptions, and what one pass of interval arithmetic shows."""

from proofs.kernel import operators as ops
from proofs.kernel.certificates.logic import Evaluated, Evident
from proofs.kernel.term import contains
from proofs.kernel.theorems import Theorem
from proofs.oracles.towers import AlgebraicZero
from proofs.provers.goal import Goal


def prove(goal: Goal) -> Theorem | None:
    if goal.statement.free:
        return goal.by(Evident())
    algebraic = goal.statement.op is ops.EQUAL and not contains(goal.statement, ops.INTEGRAL)
    return goal.by(Evaluated()) or (algebraic and goal.by(AlgebraicZero())) or goal.by(Evident())
