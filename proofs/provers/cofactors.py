"""An equation as a combination of assumed ones, by division."""

from proofs.kernel import operators as ops
from proofs.kernel.certificates.algebra import Cofactors
from proofs.kernel.logic import gap_of
from proofs.kernel.ring import rational_function
from proofs.kernel.theorems import Theorem
from proofs.provers.goal import Goal


def prove(goal: Goal) -> Theorem | None:
    equations = [fact for fact in goal.domain.facts if fact.op is ops.EQUAL]
    if goal.statement.op is not ops.EQUAL or not equations:
        return None
    target, *divisors = rational_function(goal.gap, *map(gap_of, equations))
    ring, rest, multiples = target.ring, target.above, []
    for equation, divisor in [*zip(equations, divisors, strict=True)] * 2:
        if not divisor.above.is_zero():
            quotient, rest = divmod(rest, divisor.above)
            cofactor = ring.quotient(quotient * divisor.below, target.below)
            multiples += [(cofactor.term, equation)] * (not quotient.is_zero())
    return goal.by(Cofactors(multiples)) if rest.is_zero() else None
