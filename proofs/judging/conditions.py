"""The obligations that were not proved, in the order in which a reader should meet them."""

from contextlib import suppress
from dataclasses import replace
from itertools import islice, repeat
from random import Random

from proofs.errors import OutOfReach
from proofs.judging.verdicts import Judgement
from proofs.kernel import operators as ops
from proofs.kernel.derivatives import derivative
from proofs.kernel.domain import Domain
from proofs.kernel.logic import TRUE, either, gap_of, is_inequation, unequal
from proofs.kernel.obligations import conditions_of
from proofs.kernel.points import apparent_truth_at
from proofs.kernel.printing import brief
from proofs.kernel.regularity import is_evidently_thin
from proofs.kernel.term import ZERO, Smooth, Term, smoothness, subterms, symbols_of
from proofs.kernel.theorems import Step
from proofs.provers.session import Session
from proofs.readers.syntax.problem import Problem
from proofs.search.sampling import Sampler, random_recipe

_LONGEST_CONDITION = 2_000
_SAMPLES = 12


def with_conditions(
    problem: Problem, judgement: Judgement, session: Session
) -> tuple[Judgement, tuple[str, ...]]:
    """The conditions to print, those that remove more than a thin set first."""
    ledger, step = problem.ledger, Step(TRUE, Domain(), session.sparingly())
    # Under an implication, a pole that the premise rules out is not worth listing.
    needed = dict.fromkeys(ledger.unproved(step, *problem.premises))
    judgement = replace(judgement, trusts=judgement.trusts | step.trusts)
    doubtful = [c for c in needed if not is_evidently_thin(c)]
    thick = [c for c in doubtful if not _may_be_thin(c) or _often_fails(c, ledger.assumed)]
    sufficient = (c for c in doubtful if c in ledger.sufficient)
    unjust = [c for c in sufficient if c in thick or not _avoids_few(c, ledger.assumed, step)]
    if unjust and judgement.verdict in ("proved", "supported"):
        reason = (
            f"It holds where {brief(unjust[0])}, as the formula for a derivative needs. That may "
            "leave out whole intervals with a derivative: claim each piece on its own."
        )
        judgement = Judgement("undecided", "out of reach", reason)
    ordered = dict.fromkeys((*thick, *needed))
    return judgement, tuple(brief(condition, _LONGEST_CONDITION) for condition in ordered)


def _may_be_thin(condition: Term) -> bool:
    return any(map(is_inequation, subterms(condition)))


def _avoids_few(condition: Term, domain: Domain, step: Step) -> bool:
    """Whether the points that it leaves out are shown to hold no interval or box."""
    op, args = condition.op, condition.args
    if op in (ops.AND, ops.OR):
        return (all if op is ops.AND else any)(_avoids_few(arg, domain, step) for arg in args)
    if op is ops.CHOICE:
        return all(_avoids_few(arg, domain, step) for arg in args[1:])
    if not is_inequation(condition):
        return condition is TRUE or step.holds(condition, domain)
    kinds = {smoothness(part) for part in subterms(condition) if part.free}
    if kinds.isdisjoint((Smooth.BRANCHED, Smooth.KINKED, Smooth.JUMPING)):
        return True
    # The zeros at which a slope does not vanish form a thin set.
    for x in (x for x in symbols_of(condition) if x.real and not x.integer):
        with suppress(OutOfReach):
            slope = derivative(gap_of(args[0]), x)
            smooth, own = conditions_of(slope), conditions_of(condition)
            simpler = (c for c in smooth if c not in own and c is not condition)
            if step.holds(
                either(condition, unequal(slope, ZERO)), domain.assuming(*smooth)
            ) and all(c.depth <= condition.depth and _avoids_few(c, domain, step) for c in simpler):
                return True
    return False


def _often_fails(condition: Term, domain: Domain) -> bool:
    if not (condition.plain and domain.statement.plain):
        return False
    sampler, random = Sampler(domain, symbols_of(condition)), Random(0)
    recipes = (random_recipe(random, ("generic",)) for _ in repeat(None))
    points = islice((sampler.point(recipes) for _ in repeat(None)), _SAMPLES)
    return any(apparent_truth_at(condition, p) is False for p in filter(sampler.admits, points))
