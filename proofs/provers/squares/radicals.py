"""A sum of radicals, each of which is bounded by a quotient of polynomials."""

from collections import defaultdict
from dataclasses import dataclass
from math import lcm, prod

from flint import fmpq

from numeric.squares.contacts import simple_points
from numeric.squares.program import Polynomial, terms_of
from numeric.squares.radicals import Radical, Separation, exact_root, separations
from numeric.squares.regions import Point, Region
from proofs.errors import OutOfReach
from proofs.kernel import operators as ops
from proofs.kernel.certificates.positivity import Gram, Scaled, degree_of, where_defined
from proofs.kernel.domain import Domain
from proofs.kernel.logic import at_most, gap_of
from proofs.kernel.points import ball_at
from proofs.kernel.ring import atoms_of
from proofs.kernel.term import ONE, ZERO, Term, add, mul, number, symbol, symbols_of
from proofs.kernel.theorems import Theorem
from proofs.provers.goal import Answers, Goal
from proofs.provers.squares.atoms import is_root
from proofs.provers.squares.relaxation import Variables, assumptions, certificate

_DEGREES = (0, 1, 2, 3, 4)
_HIGHEST_ORDER, _MOST_SYMBOLS = 4, 5
_ROOT = symbol("root", origin="placeholder")


@dataclass(frozen=True)
class _Part:
    """`coefficient` times `root`, whose power `order` is the rational function `radicand`."""

    coefficient: Term
    root: Term
    order: int
    radicand: Term


def are_of_symbols(term: Term) -> bool:
    return all(atom.args[0].depth == 1 for atom in atoms_of(term) if is_root(atom))


def _is_rational(term: Term) -> bool:
    return all(atom.op is ops.SYMBOL for atom in atoms_of(term))


def prove(goal: Goal) -> Theorem | None:
    facts = [fact for fact in assumptions(goal) if _is_rational(gap_of(fact))]
    symbols = symbols_of(goal.statement, *facts)
    if len(symbols) > _MOST_SYMBOLS or (parts := _parts(goal.gap)) is None:
        return None
    signed = all(goal.domain.encloser.truth(at_most(ZERO, x)) for x in symbols)
    if signed and len(symbols) > 1 and all(degree_of(f) == 0 for f in (goal.statement, *facts)):
        scaled = Scaled(add(*symbols) / len(symbols))

        def on_unit(statement: Term, domain: Domain) -> Theorem | None:
            if domain == scaled.unit(goal.domain):
                return prove(Goal(statement, domain, goal.session))
            return goal.prove(statement, domain)

        return goal.by(scaled, Answers.like(goal, prove=on_unit))
    variables = Variables((*symbols, _ROOT))
    region = variables.region(facts, goal)
    zeros = _zeros(goal, variables, region)
    unit, parts = _at_rational_values(parts, variables, zeros)
    rest = add(*(part.coefficient * part.root for part in parts if part.order == 1))
    parts = [part for part in parts if part.order > 1]
    if not parts or any(part.order > _HIGHEST_ORDER for part in parts):
        return None
    roots, radicals = zip(*(_radical(goal, variables, part) for part in parts), strict=True)
    above, positive = variables.cleared(rest, goal)
    quotient = above, prod(positive, start=region.ring.constant(1))
    found = separations(radicals, quotient, region, zeros, _DEGREES, goal.session.spend)
    named = [(Variables((*symbols, root)), r) for root, r in zip(roots, radicals, strict=True)]
    return next(filter(None, (_certified(goal, s, named, quotient, unit) for s in found)), None)


def _parts(gap: Term) -> list[_Part] | None:
    """The gap by its products of roots, unless one is nested, or is part of a divisor."""
    atoms = atoms_of(gap)
    roots = [atom for atom in atoms if atom.op is not ops.SYMBOL]
    if not all(is_root(root) and _is_rational(root.args[0]) for root in roots):
        return None
    variables = Variables((*roots, *(atom for atom in atoms if atom.op is ops.SYMBOL)))
    (above, below), count = variables.fraction(gap), len(roots)
    tops, bottoms = _by_roots(above, count), _by_roots(below, count)
    if len(bottoms) > 1:
        return None
    ((divided, bottom),) = bottoms.items()
    groups: dict[Term, list[Term]] = defaultdict(list)
    parts = {}
    for powers, top in tops.items():
        counts = [(root, a - b) for root, a, b in zip(roots, powers, divided, strict=True)]
        exponents = [(root, k, root.args[1].data * k) for root, k in counts if k]
        whole = [root.args[0] ** e for root, _, e in exponents if e.q == 1]
        exponents = [(root, k, e) for root, k, e in exponents if e.q > 1]
        root, order = mul(*(r**k for r, k, _ in exponents)), lcm(*(int(e.q) for *_, e in exponents))
        parts[root] = order, mul(*(r.args[0] ** (e * order) for r, _, e in exponents))
        groups[root].append(mul(variables.term(top) / variables.term(bottom), *whole))
    return [_Part(add(*groups[root]), root, *parts[root]) for root in parts]


def _by_roots(polynomial: Polynomial, count: int) -> dict[tuple[int, ...], Polynomial]:
    groups: dict[tuple[int, ...], dict[tuple[int, ...], fmpq]] = defaultdict(dict)
    for powers, value in terms_of(polynomial).items():
        groups[powers[:count]][(0,) * count + powers[count:]] = value
    return {powers: polynomial.context().from_dict(part) for powers, part in groups.items()}


def _zeros(goal: Goal, variables: Variables, region: Region) -> list[Point]:
    """The simple points at which the sides seem to touch, the inner ones first."""
    zeros = []
    for point in dict.fromkeys(simple_points(region, spare=1, most=150)):
        value = ball_at(goal.gap, dict(zip(variables.terms, map(number, point), strict=True)))
        if value.is_finite() and abs(value) < 1e-25:
            zeros.append(point)
    return sorted(zeros, key=lambda point: point.count(fmpq(0)))


def _at_rational_values(
    parts: list[_Part], variables: Variables, zeros: list[Point]
) -> tuple[Term, list[_Part]]:
    """A constant root, and the parts times it, which are then rational where the sides touch."""
    constants = [part for part in parts if not part.root.free]
    values = [(p.radicand.data, p.order) for p in constants if p.radicand.op is ops.NUMBER]
    for part in parts if zeros else ():
        top, bottom = (side(*zeros[0]) for side in variables.fraction(part.radicand))
        values += [(top / bottom, part.order)] if top * bottom > 0 else []
    if len(values) == len(constants) and len(constants) != 1:
        return ONE, parts
    value, order = values[0]
    if exact_root(value, order) is not None:
        return ONE, parts
    unit, scaled = number(1 / value) ** fmpq(1, order), []
    for part in parts:
        common = lcm(order, part.order)
        radicand = part.radicand ** (common // part.order) / value ** (common // order)
        if radicand.op is ops.NUMBER and (exact := exact_root(radicand.data, common)) is not None:
            scaled.append(_Part(part.coefficient, number(exact), 1, number(exact)))
        else:
            scaled.append(_Part(part.coefficient, part.root * unit, common, radicand))
    return unit, scaled


def _radical(goal: Goal, variables: Variables, part: _Part) -> tuple[Term, Radical]:
    """With the term that its r stands for."""
    if not goal.trial.is_real(part.root):
        raise OutOfReach("sums of squares are for real terms")
    top, bottom = variables.fraction(part.radicand)
    above, positive = variables.cleared(part.coefficient, goal)
    ring = above.context()
    below, r = prod(positive, start=ring.constant(1)), ring.gens()[-1]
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
    for (variables, radical), bound, proof in zip(radicals, found.bounds, found.proofs, strict=True):
        divisor = variables.factored(radical.below)
        values.append(variables.term(radical.above) / divisor)
        spare = denominator * values[-1] - plain.term(bound)
        lemma = Goal(at_most(ZERO, spare), domain, goal.session)
        grams, multiples = variables.grams(proof), variables.multiples(proof)
        lemmas[lemma.statement] = lemma.by(certificate(lemma, spare, [divisor], grams, multiples))
    grams = plain.grams(found.total)
    grams += [Gram((below, bound.args[1]), (ONE,), ((fmpq(1),),)) for bound in lemmas]
    denominators = [unit, below, denominator]
    whole = certificate(goal, add(*values) / unit, denominators, grams, plain.multiples(found.total))
    answers = Answers.like(goal, lemma=lambda s, d: lemmas.get(s) or goal.lemma(s, d))
    return goal.by(whole, answers)
