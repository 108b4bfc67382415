"""An assumed equation spent on making an inequality homogeneous.

Its domain can then be a simplex, which is bounded, and on which the sides touch at rational points.
"""

from flint import fmpq

from proofs.errors import OutOfReach
from proofs.kernel import operators as ops
from proofs.kernel.certificates.positivity import Homogenised, degree_of
from proofs.kernel.logic import ORDERINGS, gap_of
from proofs.kernel.rewriting import rebuild
from proofs.kernel.term import ZERO, Term, add
from proofs.provers.goal import Goal
from proofs.provers.squares.atoms import is_rational


def homogenised(goal: Goal) -> Homogenised | None:
    """None unless there is just one equation, not linear, and no root ends up inside another."""
    equations = [fact for fact in goal.domain.facts if fact.op is ops.EQUAL]
    if len(equations) != 1 or not is_rational(gap_of(equations[0])):
        return None
    if any(fact.op in ORDERINGS and degree_of(fact) != 0 for fact in goal.domain.facts):
        return None
    (left, right), degrees = equations[0].args, list(map(degree_of, equations[0].args))
    if (
        degrees[0] is None
        or degrees[1] is None
        or degrees[0] == degrees[1]
        or ZERO in (left, right)
    ):
        return None
    unit = left / right if degrees[0] > degrees[1] else right / left
    step = abs(degrees[0] - degrees[1])
    if step == 1 and unit.total:
        return None

    def levelled(parts: tuple[Term, ...], *, whole: bool) -> list[Term]:
        """With each one raised to the highest degree among them."""
        graded = [(part, degree_of(part)) for part in map(lifted, parts)]
        known = [degree for part, degree in graded if degree is not None and part is not ZERO]
        if any(degree is None for _, degree in graded):
            raise OutOfReach
        powers = [(max(known) - (degree or 0)) / step for _, degree in graded]
        if whole and any(fmpq(power).q != 1 for power in powers):
            raise OutOfReach
        return [
            part * unit**power if power else part
            for (part, _), power in zip(graded, powers, strict=True)
        ]

    def lifted(term: Term) -> Term:
        if term.op is ops.ADD:
            return add(*levelled(term.args, whole=True))
        return rebuild(term, list(map(lifted, term.args)))

    sides = [side.args if side.op is ops.ADD else (side,) for side in goal.statement.args]
    try:
        parts = levelled((*sides[0], *sides[1]), whole=False)
    except OutOfReach:
        return None
    count = len(sides[0])
    return Homogenised(unit, goal.statement.op(add(*parts[:count]), add(*parts[count:])))
