"""Equations used up, so that a search has fewer variables or only one degree."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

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
    if graded := _homogenised(question):
        yield graded
    if not graded or degree_of(graded.target) > degree_of(question.target) + 2:
        yield question


def _substituted(question: Question) -> Question | None:
    """A variable that equals a monomial in the others, as x does the square of its root."""
    region = question.region
    for equation in (equation for equation in region.equations if len(equation) == 2):
        for k, x in enumerate(region.ring.gens()):
            slope = equation.derivative(k)
            if slope and slope.is_constant():
                values = [y - equation / slope if y == x else y for y in region.ring.gens()]
                simpler = region.mapped(lambda p, values=values: p.compose(*values)).tidied()  # type: ignore[misc]
                target = question.target.compose(*values)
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
