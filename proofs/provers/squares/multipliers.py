"""An inequality as a sum of squares times its assumptions, by semidefinite programming."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from math import lcm

from flint import fmpq

from numeric.squares import positivity
from numeric.squares.contacts import negative_point, rational_zeros
from numeric.squares.program import BEYOND_FLOATS, TooLarge
from numeric.squares.simplifying import questions
from proofs.errors import OutOfReach
from proofs.kernel import operators as ops
from proofs.kernel.certificates.positivity import Gram, where_defined
from proofs.kernel.domain import Domain
from proofs.kernel.logic import at_most
from proofs.kernel.ring import atoms_of
from proofs.kernel.term import ONE, ZERO, Term, add, number
from proofs.kernel.theorems import Theorem
from proofs.provers.goal import Answers, Goal
from proofs.provers.squares import radicals
from proofs.provers.squares.atoms import is_algebraic, is_rational, is_root
from proofs.provers.squares.homogenising import homogenised
from proofs.provers.squares.relaxation import certificate, relaxed
from proofs.provers.squares.summands import Part, by_roots, summands

_MOST_SQUARINGS = 3


def prove(goal: Goal, squarings: int = 0) -> Theorem | None:
    """The methods that suit the goal's roots, the most promising first."""
    form, parts = goal.gap, by_roots(goal.gap)
    if squarings and parts is not None:
        form = add(*(part.term for part in parts))
        parts = by_roots(form)
    roots = [atom for atom in atoms_of(form) if is_root(atom) and atom.free]

    def lifted(*lifts: int) -> Callable[[], Theorem | None]:
        return lambda: _by_lifts(goal, form, lifts)

    def apart() -> Theorem | None:
        return radicals.prove(goal, summands(form) if is_rational(form) else parts or [])

    def squared() -> Theorem | None:
        return _by_powers(goal, parts or [], squarings)

    def scaled() -> Theorem | None:
        def general(statement: Term, domain: Domain) -> Theorem | None:
            return prove(replace(goal, statement=statement, domain=domain))

        rule = None if squarings else homogenised(goal)
        return goal.by(rule, Answers.like(goal, prove=general)) if rule else None

    if not is_algebraic(form):
        methods = [lifted(0)]
    elif not roots:
        methods = [lifted(0, 1), apart, squared, lifted(2, 3, 4, 6)]
    elif not parts:
        methods = [lifted(0, 1, 2, 3)]
    elif len(parts) <= 2 or (len(parts) == 3 and len(roots) > 1):
        methods = [squared, apart, lifted(0, 1, 2)]
    elif all(root.args[0].op is ops.SYMBOL for root in roots):
        methods = [lifted(0, 1, 2), apart, squared]
    else:
        methods = [apart, squared, lifted(0, 1, 2)]
    methods.insert(0 if roots else 1, scaled)
    for method in methods:
        with suppress(OutOfReach, *BEYOND_FLOATS):
            if theorem := method():
                return theorem
        goal.session.spend(0)
    return None


def _by_lifts(goal: Goal, form: Term, lifts: Sequence[int]) -> Theorem | None:
    """With denominators of these degrees."""
    variables, region = relaxed(goal, form)
    target, positive = variables.cleared(form, goal)
    if (point := negative_point(target, region)) is not None:
        values = zip(variables.terms, map(number, point), strict=True)
        goal.session.hint({term: value for term, value in values if term.op is ops.SYMBOL})
        return None
    forms = [question for question in questions(target, region) if question.target]
    for lift in lifts:
        for question in list(forms):
            try:
                found = positivity.certificate(
                    question.target, question.region, lift, goal.session.spend
                )
            except TooLarge:
                forms.remove(question)
                continue
            if found is not None:
                found = question.answered(found)
                below = map(variables.factored, (*positive, question.factor, found.denominator))
                grams, multiples = variables.grams(found), variables.multiples(found)
                if theorem := goal.by(certificate(goal, form, list(below), grams, multiples)):
                    return theorem
    return None


def _by_powers(goal: Goal, parts: list[Part], squarings: int) -> Theorem | None:
    """The positive parts outweigh the rest if a power of theirs does, which has fewer roots."""
    order, domain = lcm(*(part.order for part in parts)), where_defined(goal.statement, goal.domain)
    if order == 1 or len(parts) > (4 if order == 2 else 2) or squarings >= _MOST_SQUARINGS:
        return None
    sides: dict[bool, list[Term]] = {True: [], False: []}
    for part in parts:
        sides[bool(goal.lemma(at_most(ZERO, part.coefficient), domain))].append(part.term)
    if not all(sides.values()):
        return None
    high, low = add(*sides[True]), -add(*sides[False])
    spare = high**order - low**order
    claim = replace(goal, statement=goal.statement.op(ZERO, spare), domain=domain)
    if claim.looks_false() or (proof := prove(claim, squarings + 1)) is None:
        return None
    below = add(*(high**k * low ** (order - 1 - k) for k in range(order)))
    gram = Gram((spare,), (ONE,), ((fmpq(1),),))
    answers = Answers.like(
        goal, lemma=lambda s, d: proof if s is claim.statement else goal.lemma(s, d)
    )
    return goal.by(certificate(goal, high - low, [below], [gram], []), answers)


def is_beyond_enclosures(goal: Goal) -> bool:
    """Whether the domain is thin or unbounded, or the sides touch, so that boxes will not do."""
    box = goal.domain.box
    if not all(symbol in box and box[symbol].bounded for symbol in goal.symbols):
        return True
    if any(fact.op is ops.EQUAL for fact in goal.domain.facts):
        return True
    with suppress(*BEYOND_FLOATS):
        variables, region = relaxed(goal, goal.gap)
        return bool(rational_zeros(variables.fraction(goal.gap)[0], region))
    return False
