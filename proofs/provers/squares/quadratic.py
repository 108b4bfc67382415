"""Quadratic forms in many variables, by completing squares: z3 is slow on these."""

from proofs.kernel.certificates.algebra import SumOfSquares
from proofs.kernel.logic import ORDERINGS
from proofs.kernel.ring import Element
from proofs.kernel.theorems import Theorem
from proofs.oracles.tower import Tower
from proofs.provers.goal import Goal

_FEWEST_VARIABLES = 3
_MAX_TERMS = 2_000


def prove(goal: Goal) -> Theorem | None:
    if goal.statement.op not in ORDERINGS or len(goal.symbols) < _FEWEST_VARIABLES:
        return None
    certificate = goal.algebra(lambda tower: _completed(goal, tower))
    return goal.by(certificate) if certificate else None


def _completed(goal: Goal, tower: Tower) -> SumOfSquares | None:
    left, right = (tower.real_value(tower.element(side)) for side in goal.statement.args)
    if left is None or right is None:
        return None
    rest = right - left
    squares: list[tuple[Element, Element]] = []
    while len(squares) < len(tower.ring.generators) and (step := _one_square(tower, rest)):
        weight, base = step
        squares.append(step)
        rest -= weight * base * base
    if not squares or -1 in tower.signs.evident_by_factors(rest):
        return None
    return SumOfSquares([(weight.term, base.term) for weight, base in squares], rest.term)


def _one_square(tower: Tower, value: Element) -> tuple[Element, Element] | None:
    """(w, b) with w > 0, such that value - w*b^2 is free of one more generator."""
    ring = tower.ring
    if len(value.above) > _MAX_TERMS:
        return None
    for generator in ring.generators_of(value.above):
        x = generator.polynomial
        if (
            generator.relation is None
            and ring.degree(value.above, generator) == 2
            and ring.degree(value.below, generator) == 0
        ):
            curve, lower = divmod(value.above, x * x)
            weight = ring.quotient(curve, value.below)
            if tower.signs.evident_by_factors(weight) == {1}:
                return weight, ring.of(x) + ring.quotient(lower // x, 2 * curve)
    return None
