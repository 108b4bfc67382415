"""Quadratic forms in many variables, by completing squares: z3 is slow on these."""

from proofs.algebra.ring import Element
from proofs.algebra.tower import Tower
from proofs.provers.goal import Goal, Proof
from proofs.terms.logic import either, less, unequal
from proofs.terms.term import ZERO, add
from proofs.terms.to_syntax import brief

_FEWEST_VARIABLES = 3
_MAX_TERMS = 2_000


def prove(goal: Goal) -> Proof | None:
    if goal.statement.op not in ("lt", "le") or len(goal.symbols) < _FEWEST_VARIABLES:
        return None
    return goal.algebra(lambda tower: _prove(goal, tower))


def _prove(goal: Goal, tower: Tower) -> Proof | None:
    left, right = (tower.real_value(tower.element(side)) for side in goal.statement.args)
    if left is None or right is None:
        return None
    rest = right - left
    squares: list[tuple[Element, Element]] = []
    while len(squares) < len(tower.ring.generators) and (step := _one_square(tower, rest)):
        weight, base = step
        squares.append(step)
        rest -= weight * base * base
    signs = tower.signs.evident_by_factors(rest)
    if not squares or -1 in signs:
        return None
    shown = brief(add(*(weight.term * base.term**2 for weight, base in squares), rest.term), 300)
    step_text = f"{brief(goal.statement)}: the sides differ by {shown}."
    if goal.statement.op == "le" or 0 not in signs:
        return Proof.by("sum of squares", step_text)
    positive = either(less(ZERO, rest.term), *(unequal(base.term, ZERO) for _, base in squares))
    proof = goal.lemma(positive)
    return proof and Proof.by("sum of squares", step_text + " Not all of these vanish:", [proof])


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
