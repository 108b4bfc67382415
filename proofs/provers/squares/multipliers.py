"""An inequality as a sum of squares times its assumptions, by semidefinite programming."""

from collections.abc import Iterator

from numeric.squares.contacts import negative_point, rational_zeros
from numeric.squares.positivity import certificates
from numeric.squares.simplifying import questions
from proofs.kernel import operators as ops
from proofs.kernel.certificates.positivity import Positivstellensatz
from proofs.kernel.ring import atoms_of
from proofs.kernel.term import number
from proofs.kernel.theorems import Theorem
from proofs.provers.goal import Goal
from proofs.provers.squares import radicals
from proofs.provers.squares.atoms import is_algebraic, is_root
from proofs.provers.squares.relaxation import certificate, relaxed

_LIFTS = (0, 1, 2, 3, 4, 6)


def prove(goal: Goal) -> Theorem | None:
    roots = sum(is_root(atom) and bool(atom.free) for atom in atoms_of(goal.gap))
    plain = _by_lifts(goal, _LIFTS[:3] if roots else _LIFTS if is_algebraic(goal.gap) else (0,))
    if not roots:
        return next(filter(None, map(goal.by, plain)), None)
    if radicals.are_of_symbols(goal.gap):
        return next(filter(None, map(goal.by, plain)), None) or radicals.prove(goal)
    return radicals.prove(goal) or next(filter(None, map(goal.by, plain)), None)


def _by_lifts(goal: Goal, lifts: tuple[int, ...]) -> Iterator[Positivstellensatz]:
    variables, region = relaxed(goal)
    target, positive = variables.cleared(goal.gap, goal)
    if not target:
        return
    if (point := negative_point(target, region)) is not None:
        values = zip(variables.terms, map(number, point), strict=True)
        goal.session.hint({term: value for term, value in values if term.op is ops.SYMBOL})
        return
    forms = [question for question in questions(target, region) if question.target]
    for lift, question in ((lift, question) for lift in lifts for question in forms):
        spend = goal.session.spend
        for found in certificates(question.target, question.region, lifts=[lift], spend=spend):
            found = question.answered(found)
            denominators = map(variables.factored, (*positive, question.factor, found.denominator))
            grams, multiples = variables.grams(found), variables.multiples(found)
            yield certificate(goal, goal.gap, list(denominators), grams, multiples)


def is_beyond_enclosures(goal: Goal) -> bool:
    """Whether the domain is thin or unbounded, or the sides touch, so that boxes will not do."""
    box = goal.domain.box
    if not all(symbol in box and box[symbol].bounded for symbol in goal.symbols):
        return True
    if any(fact.op is ops.EQUAL for fact in goal.domain.facts):
        return True
    variables, region = relaxed(goal)
    return bool(rational_zeros(variables.fraction(goal.gap)[0], region))
