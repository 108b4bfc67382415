"""The hand-over to the provers for scalars, which see each form and norm as a symbol."""

from contextlib import suppress
from functools import partial

from proofs.errors import OutOfReach
from proofs.kernel import matrix_terms as mt
from proofs.kernel import operators as ops
from proofs.kernel.certificates.reductions import (
    Scalarised,
    gap_between,
    is_finite_comparison,
    is_transcendental,
)
from proofs.kernel.domain import Domain
from proofs.kernel.laws.law import lemma
from proofs.kernel.logic import equal
from proofs.kernel.obligations import CONVERGES
from proofs.kernel.term import Term, subterms
from proofs.kernel.theorems import Theorem
from proofs.provers.general import norms
from proofs.provers.general.completion import atoms_in, word_of
from proofs.provers.general.workspace import GUESS, Workspace
from proofs.provers.goal import Goal

# A system of polynomial equations has had its best chance with rewriting.
_SCALAR_WORK = {True: 250_000, False: 2_000_000}
_ANALYSIS = ("subdivision", "monotony", "clearing", "induction", "periods")


def attempt(goal: Goal, statement: Term, domain: Domain) -> Theorem | None:
    stand_ins = any(s.data.origin == "stand-in" for s in statement.free)
    analytic = any(p.op.slope or p.op.binds for p in subterms(statement))
    skip = _ANALYSIS if goal.skip == GUESS or (stand_ins and not analytic) else ()
    part = Goal(statement, domain, goal.session, goal.patient, goal.depth, skip=skip)
    if not stand_ins:
        return goal.session.attempt(part)
    equations = sum(fact.op is ops.EQUAL for fact in domain.facts)
    algebraic = statement.op is ops.EQUAL and not analytic and equations > 2
    return goal.session.attempt_within(part, _SCALAR_WORK[algebraic])


def rewrite(space: Workspace) -> None:
    """Add what the equations say of each form."""
    algebra = space.algebra
    facts = _relevant(space)
    for atom in atoms_in(*space.quantities(space.statement, *facts)) if space.system.rules else ():
        value, taken = space.system.reduce_scalar(algebra.scalar(atom))
        if taken and not atom.plain:
            space.add(lemma, equal(atom, value.term), guess=True)
    space.commit()


def prove(space: Workspace) -> Theorem | None:
    goal = space.goal
    norms.signs(space)
    rewrite(space)
    facts = _binding(space, _relevant(space))
    # Functions that are merely carried along would cost the provers for scalars their time.
    modes = (
        (True, False)
        if any(map(is_transcendental, subterms(space.statement, *facts)))
        else (False,)
    )
    attempts = (
        space.close(Scalarised(facts, bare), prove=partial(attempt, goal)) for bare in modes
    )
    return next(filter(None, attempts), None)


def _relevant(space: Workspace) -> list[Term]:
    """The facts that a prover for scalars could use."""
    inner = (
        f
        for f in (space.statement, *space.facts)
        if f.op in (ops.OR, ops.NOT, ops.AND) or f is space.statement
    )
    mentioned = {p.op for f in inner for p in subterms(f, enter_binders=False)}

    def is_of_use(fact: Term) -> bool:
        if fact.op.plain and fact.op is not CONVERGES:
            return True
        return fact.op in mentioned and not fact.op.binds

    return list(filter(is_of_use, space.facts))


def _binding(space: Workspace, facts: list[Term]) -> list[Term]:
    """A form that the goal lacks, and that is bounded on one side only, can meet its facts."""
    ring = space.algebra.ring
    signs: dict[Term, dict[Term, int | None]] = {}
    for fact in (space.statement, *facts):
        gap = None
        if (
            fact is not space.statement
            and is_finite_comparison(fact)
            and not fact.args[0].sort.shape
        ):
            with suppress(OutOfReach):
                gap = space.algebra.scalar(gap_between(fact))
        slopes = {}
        for g in gap.generators if gap and gap.below.is_one() else ():
            slopes[g.term] = gap and ring.of(gap.above // g.polynomial).rational
        # A form that stands inside anything else, or cancels, counts as used in every way.
        found = atoms_in(*space.quantities(fact))
        inner = subterms(*(arg for atom in found if not word_of(atom) for arg in atom.args))
        slopes |= dict.fromkeys(inner)
        for atom in (x for x in {*found, *slopes} if word_of(x) and not x.sort.shape):
            slope = slopes.get(atom)
            side = 0 if fact.op is ops.EQUAL else 1 if slope and slope > 0 else -1
            signs.setdefault(atom, {})[fact] = side if slope else None
    for norm in space.leaves(mt.NORM):
        for atom in atoms_in(space.algebra.of(mt.inner(*norm.args * 2))):
            signs.pop(atom, None)
    kept, count = dict.fromkeys((space.statement, *facts)), 0
    while count != len(kept):
        count = len(kept)
        for uses in signs.values():
            sides = [side for fact, side in uses.items() if fact in kept]
            if sides == [0] or set(sides) in ({1}, {-1}):
                kept = {fact: None for fact in kept if fact not in uses}
    return [fact for fact in facts if fact in kept]
