"""An inequality in a form that suits the methods of analysis: no denominators, or in logarithms."""

from collections.abc import Iterator

from proofs.algebra.ring import Element
from proofs.algebra.signals import split_on
from proofs.algebra.tower import Tower
from proofs.provers.goal import Goal, Proof
from proofs.terms.logic import at_most, less
from proofs.terms.rewriting import log
from proofs.terms.term import HALF, ONE, ZERO, Term, make, mul, number, subterms
from proofs.terms.to_syntax import brief

_SKIPPED = ("clearing", "real_arithmetic")


def prove(goal: Goal) -> Proof | None:
    statement = goal.statement
    if statement.op not in ("lt", "le") or goal.depth > 2 or not 0 < len(goal.symbols) <= 3:
        return None
    for gap in dict.fromkeys(_equivalent_gaps(goal)):
        cleared = make(statement.op, ZERO, gap)
        if gap is not goal.gap and (proof := goal.lemma(cleared, skip=_SKIPPED)):
            return Proof.by("", f"{brief(statement)} is equivalent to {brief(cleared)}.", [proof])
    return None


def _equivalent_gaps(goal: Goal) -> Iterator[Term]:
    left, right = goal.statement.args
    grows = any(p.op == "exp" or (p.op == "pow" and p.args[1].free) for p in subterms(left, right))
    if grows and goal.lemma(less(ZERO, left)) and goal.lemma(less(ZERO, right)):
        gap = log(right) - log(left)
        yield from goal.algebra(lambda tower: list(_with_lone_logarithm(tower, tower.element(gap))))
        yield goal.algebra(lambda tower: tower.element(gap).term)
    # Squaring helps only if it removes a root, so that must be a factor of its side.
    factors = [f for side in (left, right) for f in (side.args if side.op == "mul" else [side])]
    roots = any(f.op == "pow" and f.free and f.args[1] is HALF for f in factors)
    if roots and goal.lemma(at_most(ZERO, left)) and goal.lemma(at_most(ZERO, right)):
        yield goal.algebra(lambda tower: same_sign(tower, right**2 - left**2))
    yield from goal.algebra(lambda tower: list(_cleared(goal, tower)))


def _cleared(goal: Goal, tower: Tower) -> Iterator[Term]:
    ring = tower.ring
    left, right = (tower.real_value(tower.element(side)) for side in goal.statement.args)
    if left is None or right is None:
        return
    value = right - left
    if not any(
        g.kind in ("exp", "log", "angle", "sin", "cos") and g.term.free for g in value.generators
    ):
        return
    below = ring.of(value.below)
    sign = tower.signs.weak(below)
    if not sign:
        raise split_on(less(ZERO, below.term), less(below.term, ZERO))
    above = ring.of(value.above) * sign
    yield from _with_lone_logarithm(tower, above)
    yield same_sign(tower, above.term)


def _with_lone_logarithm(tower: Tower, value: Element) -> Iterator[Term]:
    """Divided so that one derivative removes a logarithm or an angle."""
    ring = tower.ring
    for generator in value.generators:
        linear = value.below.is_one() and ring.degree(value.above, generator) == 1
        if generator.kind in ("log", "angle") and generator.term.free and linear:
            weight = ring.of(value.above // generator.polynomial)
            if weight.term.free and len(signs := tower.signs.of(weight)) == 1 and 0 not in signs:
                rest = value - weight * ring.of(generator.polynomial)
                yield min(signs) * (generator.term + (rest / weight).term)
                return


def same_sign(tower: Tower, term: Term) -> Term:
    """A simpler term with the same sign: the normal form, less its factors of known sign."""
    value = tower.real_value(tower.element(term))
    if value is None or value.above.is_zero():
        return term if value is None else ZERO
    kept: list[Term] = []
    for polynomial in (value.above, value.below):
        constant, factors = tower.ring.factors(polynomial)
        kept.append(ONE if constant > 0 else -ONE)
        for factor, count in factors:
            signs = tower.signs.evident_by_factors(tower.ring.of(factor))
            signs -= {0} if polynomial is value.below else set()
            base = number(min(signs)) if len(signs) == 1 else tower.ring.term_of(factor)
            kept.append(base ** (2 - count % 2))
    return mul(*kept)
