"""An inequality in a form that suits the methods of analysis: no denominators, or in logarithms."""

from collections.abc import Iterator
from functools import partial

from proofs.kernel import operators as ops
from proofs.kernel.certificates.algebra import Cleared, through
from proofs.kernel.certificates.logic import Cases
from proofs.kernel.logic import ORDERINGS, at_most, gap_of, less
from proofs.kernel.ring import Element
from proofs.kernel.term import HALF, ZERO, Term, mul, number, subterms
from proofs.kernel.theorems import Theorem
from proofs.oracles.cases import Split
from proofs.oracles.tower import Tower
from proofs.provers.goal import Answers, Goal

_SKIPPED = ("clearing", "real_arithmetic")


def prove(goal: Goal) -> Theorem | None:
    if goal.statement.op not in ORDERINGS or goal.depth > 2 or not 0 < len(goal.symbols) <= 3:
        return None
    for form in {form.gap: form for form in _equivalent_forms(goal)}.values():
        if form.gap is not goal.gap and (theorem := by_way_of(goal, form, skip=_SKIPPED)):
            return theorem
    return None


def by_way_of(goal: Goal, form: Cleared, *, skip: tuple[str, ...] = ()) -> Theorem | None:
    return goal.by(form, Answers.like(goal, prove=partial(goal.lemma, skip=skip)))


def _equivalent_forms(goal: Goal) -> Iterator[Cleared]:
    left, right = goal.statement.args
    parts = subterms(left, right)
    grows = any(p.op is ops.EXP or (p.op is ops.POWER and p.args[1].free) for p in parts)
    if grows and goal.lemma(less(ZERO, left)) and goal.lemma(less(ZERO, right)):
        gap = gap_of(through(goal.statement, "log"))
        yield from goal.algebra(lambda tower: _lone_logarithm(tower, tower.element(gap), (), "log"))
        yield Cleared(goal.algebra(lambda tower: tower.element(gap).term), (), "log")
    # Squaring helps only if it removes a root, so that must be a factor of its side.
    factors = [f for side in (left, right) for f in (side.args if side.op is ops.MUL else [side])]
    roots = any(f.op is ops.POWER and f.free and f.args[1] is HALF for f in factors)
    if roots and goal.lemma(at_most(ZERO, left)) and goal.lemma(at_most(ZERO, right)):
        yield goal.algebra(lambda tower: without_known_factors(tower, right**2 - left**2, "square"))
    yield from goal.algebra(lambda tower: _cleared(goal, tower))


def _cleared(goal: Goal, tower: Tower) -> list[Cleared]:
    left, right = (tower.real_value(tower.element(side)) for side in goal.statement.args)
    if left is None or right is None:
        return []
    value, kinds = right - left, ("exp", "log", "angle", "sin", "cos")
    if not any(g.kind in kinds and g.term.free for g in value.generators):
        return []
    below = tower.ring.of(value.below)
    if not (sign := tower.signs.weak(below)):
        raise Split(Cases(less(ZERO, below.term)))
    above, factor = tower.ring.of(value.above) * sign, 1 / (below * sign).term
    rest = without_known_factors(tower, above.term)
    return [*_lone_logarithm(tower, above, (factor,)), Cleared(rest.gap, (*rest.factors, factor))]


def _lone_logarithm(
    tower: Tower, value: Element, factors: tuple[Term, ...], rising: str = ""
) -> list[Cleared]:
    """Divided so that one derivative removes a logarithm or an angle."""
    ring = tower.ring
    for generator in value.generators:
        linear = value.below.is_one() and ring.degree(value.above, generator) == 1
        if generator.kind in ("log", "angle") and generator.term.free and linear:
            weight = ring.of(value.above // generator.polynomial)
            if weight.term.free and len(signs := tower.signs.of(weight)) == 1 and 0 not in signs:
                rest, sign = value - weight * ring.of(generator.polynomial), min(signs)
                gap = sign * (generator.term + (rest / weight).term)
                return [Cleared(gap, (*factors, sign * weight.term), rising)]
    return []


def without_known_factors(tower: Tower, term: Term, rising: str = "") -> Cleared:
    """A simpler term with the same sign: the normal form, less its factors of known sign."""
    value = tower.real_value(tower.element(term))
    if value is None or value.above.is_zero():
        return Cleared(term if value is None else ZERO, (), rising)
    kept, dropped = [], []
    for polynomial, side in ((value.above, 1), (value.below, -1)):
        constant, factors = tower.ring.factors(polynomial)
        kept.append(number(1 if constant > 0 else -1))
        dropped.append(number(abs(constant) ** side))
        for factor, count in factors:
            signs = tower.signs.evident_by_factors(tower.ring.of(factor)) - {
                0 if side < 0 else None
            }
            base, known = tower.ring.term_of(factor), len(signs) == 1
            kept.append((number(min(signs)) if known else base) ** (2 - count % 2))
            if known:
                dropped += [(min(signs) * base) ** (side * count)] * (0 not in signs)
            else:
                dropped.append(base ** (side * count - 2 + count % 2))
    return Cleared(mul(*kept), dropped, rising)
