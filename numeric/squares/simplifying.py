"""Equations used up, so that a search has fewer variables or only one degree."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import product

from numeric.squares.positivity import Positivity
from numeric.squares.program import Polynomial, terms_of
from numeric.squares.regions import Region, degree_of, normalised


@dataclass(frozen=True)
class Question:
    """`target` is the first target times `factor`, less cofactors times equations."""

    target: Polynomial
    region: Region
    factor: Polynomial
    multiples: tuple[tuple[Polynomial, Polynomial], ...] = ()

    def answered(self, found: Positivity) -> Positivity:
        """For the first target times `factor`."""
        earlier = [(found.denominator * cofactor, zero) for cofactor, zero in self.multiples]
        return replace(found, multiples=[*found.multiples, *earlier])

    def _rewritten(
        self, target: Polynomial, equation: Polynomial, region: Region, factor: Polynomial
    ) -> "Question":
        step = ((factor * self.target - target) / equation, equation)
        multiples = (*((factor * cofactor, zero) for cofactor, zero in self.multiples), step)
        return Question(target, region, self.factor * factor, multiples)


def questions(target: Polynomial, region: Region) -> Iterator[Question]:
    """Forms of the question whether `target` is nonnegative, the most promising first."""
    question = Question(target, region, region.ring.constant(1))
    while simpler := _substituted(question):
        question = simpler
    for equation in question.region.equations:
        if degree_of(rest := question.target % equation) < degree_of(question.target):
            question = question._rewritten(rest, equation, question.region, region.ring.constant(1))
    if graded := _homogenised(question):
        yield graded
    if not graded or degree_of(graded.target) > degree_of(question.target) + 2:
        yield question
    if not graded and (solved := _solved(question)):
        yield solved


def _solved(question: Question) -> Question | None:
    """Without a variable that an equation gives as a quotient with a positive divisor."""
    region = question.region
    for equation, k in product(region.equations, range(region.count)):
        slope, x = equation.derivative(k), region.ring.gen(k)
        if equation.degrees()[k] == 1 and region.evidently_holds(slope):
            put = partial(_put, index=k, above=slope * x - equation, below=slope)
            factor = slope ** int(question.target.degrees()[k])
            target, simpler = put(question.target), region.mapped(put).tidied()
            return question._rewritten(target, equation, simpler, factor)
    return None


def _put(polynomial: Polynomial, index: int, above: Polynomial, below: Polynomial) -> Polynomial:
    """A quotient in place of a variable, with the denominator cleared."""
    ring, degree = polynomial.context(), int(polynomial.degrees()[index])
    total = ring.constant(0)
    for powers, value in terms_of(polynomial).items():
        rest = ring.from_dict({(*powers[:index], 0, *powers[index + 1 :]): value})
        total += rest * above ** powers[index] * below ** (degree - powers[index])
    return total


def _substituted(question: Question) -> Question | None:
    """A variable that equals a monomial in the others, as x does the square of its root."""
    region = question.region
    for equation in (equation for equation in region.equations if len(equation) == 2):
        for k, x in enumerate(region.ring.gens()):
            slope = equation.derivative(k)
            if slope and slope.is_constant():
                put = partial(_put, index=k, above=x - equation / slope, below=x**0)
                target, simpler = put(question.target), region.mapped(put).tidied()
                return question._rewritten(target, equation, simpler, region.ring.constant(1))
    return None


def _by_degree(polynomial: Polynomial) -> dict[int, Polynomial]:
    parts: dict[int, dict[tuple[int, ...], object]] = defaultdict(dict)
    for powers, value in terms_of(polynomial).items():
        parts[sum(powers)][powers] = value
    return {degree: polynomial.context().from_dict(part) for degree, part in parts.items()}


def _homogenised(question: Question) -> Question | None:
    """By an equation high = low between two forms, whose ratio may multiply any term."""
    region = question.region
    for equation in region.equations:
        others = [other for other in region.equations if other != equation]
        if len(sides := _by_degree(equation)) != 2:
            continue
        high, low = sides[max(sides)], -sides[min(sides)]
        high, low = (high, low) if low.leading_coefficient() > 0 else (-high, -low)
        if not low.is_constant() and not region.evidently_holds(low):
            continue
        forms = [_graded(p, high, low) for p in (question.target, *others, *region.facts)]
        if None in forms:
            continue
        (target, factor), *rest = filter(None, forms)
        equations = [form for form, _ in rest[: len(others)] if form]
        facts = [normalised(form) for form, _ in rest[len(others) :]]
        # The cone over the region lies where the ratio is positive.
        cone = Region(region.ring, facts, equations)
        facts += [normalised(high)] * (not cone.evidently_holds(high))
        return question._rewritten(target, equation, replace(cone, facts=facts).tidied(), factor)
    return None


def _graded(
    polynomial: Polynomial, high: Polynomial, low: Polynomial
) -> tuple[Polynomial, Polynomial] | None:
    """A form that equals the polynomial times a power of `low`, and that power."""
    parts, step = _by_degree(polynomial), degree_of(high) - degree_of(low)
    if not parts or any((max(parts) - degree) % step for degree in parts):
        return None
    counts = {degree: (max(parts) - degree) // step for degree in parts}
    most = max(counts.values())
    return sum(parts[d] * high**k * low ** (most - k) for d, k in counts.items()), low**most
