"""A sum of radicals, each of which is bounded by a quotient of polynomials."""

from contextlib import suppress
from dataclasses import replace
from math import lcm, prod

from flint import fmpq

from numeric.squares.contacts import simple_points
from numeric.squares.program import Polynomial, TooLarge
from numeric.squares.radicals import Radical, Separation, exact_root, separation
from numeric.squares.regions import Point, Region
from proofs.errors import OutOfReach
from proofs.kernel import operators as ops
from proofs.kernel.certificates.positivity import Gram, Scaled, degree_of, where_defined
from proofs.kernel.domain import Domain
from proofs.kernel.logic import at_most, gap_of
from proofs.kernel.points import ball_at
from proofs.kernel.term import ONE, ZERO, Term, add, number, symbol, symbols_of
from proofs.kernel.theorems import Theorem
from proofs.provers.goal import Answers, Goal
from proofs.provers.squares.atoms import is_rational
from proofs.provers.squares.relaxation import Variables, assumptions, certificate
from proofs.provers.squares.summands import Part

_DEGREES = ((0, 1), (1, 1), (2, 1), (1, 3), (3, 1), (2, 3), (4, 1), (2, 5))
_HIGHEST_ORDER, _MOST_SYMBOLS = 4, 5
_ROOT = symbol("root", origin="placeholder")


def prove(goal: Goal, parts: list[Part]) -> Theorem | None:
    """The parts add up to the difference of the sides."""
    facts = [fact for fact in assumptions(goal) if is_rational(gap_of(fact))]
    symbols = symbols_of(goal.statement, *facts)
    if len(symbols) > _MOST_SYMBOLS or not all(
        is_rational(p.radicand * p.coefficient) for p in parts
    ):
        return None
    signed = all(goal.domain.encloser.truth(at_most(ZERO, x)) for x in symbols)
    if signed and len(symbols) > 1 and all(degree_of(f) == 0 for f in (goal.statement, *facts)):
        scaled = Scaled(add(*symbols) / len(symbols))

        def on_unit(statement: Term, domain: Domain) -> Theorem | None:
            if domain == scaled.unit(goal.domain):
                return prove(replace(goal, domain=domain), parts)
            return goal.prove(statement, domain)

        return goal.by(scaled, Answers.like(goal, prove=on_unit))
    variables = Variables((*symbols, _ROOT))
    region = variables.region(facts, goal)
    zeros = _zeros(goal, variables, region)
    unit, parts = _at_rational_values(parts, variables, zeros)
    has_roots = any(part.order > 1 for part in parts)
    apart = [p for p in parts if p.order > 1 or not (has_roots or p.coefficient.total)]
    if len(apart) < 2 - has_roots or any(part.order > _HIGHEST_ORDER for part in parts):
        return None
    roots, radicals = zip(*(_radical(goal, variables, part) for part in apart), strict=True)
    above, positive = variables.cleared(add(*(p.term for p in parts if p not in apart)), goal)
    rest = above, prod(positive, start=region.ring.constant(1))
    named = [(Variables((*symbols, root)), r) for root, r in zip(roots, radicals, strict=True)]
    with suppress(TooLarge):
        for degrees in _DEGREES:
            found = separation(radicals, rest, region, zeros, degrees, goal.session.spend)
            if found and (theorem := _certified(goal, found, named, rest, unit)):
                return theorem
    return None


def _zeros(goal: Goal, variables: Variables, region: Region) -> list[Point]:
    """The simple points at which the sides seem to touch, the inner ones first."""
    zeros = []
    for point in dict.fromkeys(simple_points(region, spare=1, most=150)):
        value = ball_at(goal.gap, dict(zip(variables.terms, map(number, point), strict=True)))
        if value.is_finite() and abs(value) < 1e-25:
            zeros.append(point)
    return sorted(zeros, key=lambda point: point.count(fmpq(0)))


def _at_rational_values(
    parts: list[Part], variables: Variables, zeros: list[Point]
) -> tuple[Term, list[Part]]:
    """A constant root, and the parts times it, which are then rational where the sides touch."""
    constants = [part for part in parts if not part.root.free and part.order > 1]
    values = [(p.radicand.data, p.order) for p in constants if p.radicand.op is ops.NUMBER]
    for part in (part for part in parts if zeros and part.order > 1):
        top, bottom = (side(*zeros[0]) for side in variables.fraction(part.radicand))
        values += [(top / bottom, part.order)] if top * bottom > 0 else []
    value, order = values[0] if values else (fmpq(1), 1)
    if exact_root(value, order) is not None:
        return ONE, parts
    unit, scaled = number(1 / value) ** fmpq(1, order), []
    for part in parts:
        common = lcm(order, part.order)
        radicand = part.radicand ** (common // part.order) / value ** (common // order)
        if radicand.op is ops.NUMBER and (exact := exact_root(radicand.data, common)) is not None:
            scaled.append(Part(part.coefficient, number(exact), 1, number(exact)))
        else:
            scaled.append(Part(part.coefficient, part.root * unit, common, radicand))
    return unit, scaled


def _radical(goal: Goal, variables: Variables, part: Part) -> tuple[Term, Radical]:
    """With the term that its r stands for."""
    if not goal.trial.is_real(part.root):
        raise OutOfReach("sums of squares are for real terms")
    top, bottom = variables.fraction(part.radicand)
    above, positive = variables.cleared(part.coefficient, goal)
    ring = above.context()
    below, r = prod(positive, start=ring.constant(1)), ring.gens()[-1]
    if part.order == 1:
        return _ROOT, Radical(above, below, 1, ring.constant(0), ring.constant(1))
    if top.is_constant() and not bottom.is_constant():
        return 1 / part.root, Radical(above, below * r, part.order, bottom, top)
    return part.root, Radical(above * r, below, part.order, top, bottom)


def _certified(
    goal: Goal,
    found: Separation,
    radicals: list[tuple[Variables, Radical]],
    rest: tuple[Polynomial, Polynomial],
    unit: Term,
) -> Theorem | None:
    plain, domain = radicals[0][0], where_defined(goal.statement, goal.domain)
    denominator, below = plain.term(found.denominator), plain.factored(rest[1])
    values, lemmas = [plain.term(rest[0]) / below], {}
    for (variables, radical), bound, proof in zip(
        radicals, found.bounds, found.proofs, strict=True
    ):
        divisor = variables.factored(radical.below)
        values.append(variables.term(radical.above) / divisor)
        spare = denominator * values[-1] - plain.term(bound)
        lemma = Goal(at_most(ZERO, spare), domain, goal.session)
        grams, multiples = variables.grams(proof), variables.multiples(proof)
        times = [divisor, variables.factored(radical.weight)]
        lemmas[lemma.statement] = lemma.by(certificate(lemma, spare, times, grams, multiples))
    grams = plain.grams(found.total)
    grams += [Gram((below, bound.args[1]), (ONE,), ((fmpq(1),),)) for bound in lemmas]
    denominators = [unit, below, denominator]
    whole = certificate(
        goal, add(*values) / unit, denominators, grams, plain.multiples(found.total)
    )
    answers = Answers.like(goal, lemma=lambda s, d: lemmas.get(s) or goal.lemma(s, d))
    return goal.by(whole, answers)
