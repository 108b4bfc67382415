"""The derivative has a sign, or vanishes, along a segment, and the value at its start is right."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from numeric.intervals import WHOLE_LINE
from proofs.errors import OutOfReach
from proofs.kernel import operators as ops
from proofs.kernel.certificates.logic import Relaxed
from proofs.kernel.certificates.monotony import Monotone
from proofs.kernel.derivatives import derivative
from proofs.kernel.domain import Domain
from proofs.kernel.logic import COMPARISONS, at_most, between
from proofs.kernel.points import ball_at
from proofs.kernel.regularity import has_jumps
from proofs.kernel.rewriting import fresh
from proofs.kernel.term import (
    INFINITY,
    ONE,
    ZERO,
    Term,
    infinite_sign,
    number,
    size_of,
    subterms,
    symbol,
)
from proofs.kernel.theorems import Theorem
from proofs.oracles.cases import Split
from proofs.provers.clearing import by_way_of, without_known_factors
from proofs.provers.goal import Answers, Goal

_MAX_VARIABLES = 5
_MAX_SIZE = 1_500


def prove(goal: Goal) -> Theorem | None:
    count = len(goal.symbols)
    if goal.statement.op not in COMPARISONS or count > _MAX_VARIABLES or not goal.samples:
        return None
    if size_of(goal.statement) > _MAX_SIZE or not all(s.real for s in goal.symbols):
        return None
    if goal.depth > (7 if count == 1 else 3):
        return None
    for x in (x for x in goal.symbols if not x.integer and not has_jumps(goal.gap, x)):
        for segment in _segments(goal, x):
            with suppress(OutOfReach, Split):
                if theorem := _along(goal, segment):
                    return theorem
    return _with_integers_relaxed(goal)


def _with_integers_relaxed(goal: Goal) -> Theorem | None:
    taken, facts = (goal.statement, goal.domain.statement), []
    reals = {n: fresh(symbol(f"real({n.name})"), *taken) for n in goal.symbols if n.integer}
    if not reals or goal.statement.op is ops.EQUAL:
        return None
    for n in reals:
        lower, upper = goal.domain.box.get(n, WHOLE_LINE).ends()
        facts += [at_most(number(lower), n)] if lower is not None else []
        facts += [at_most(n, number(upper))] if upper is not None else []
    return goal.by(Relaxed(reals, tuple(facts)))


def _segments(goal: Goal, x: Term) -> Iterator[Monotone]:
    """The span of x, with each place to set out from."""
    ends, point = [], goal.samples[0]
    boxed = goal.domain.box.get(x, WHOLE_LINE).ends()
    for side, (facts, edge) in enumerate(zip(goal.domain.bounds(x), boxed, strict=True)):
        options = [f.args[side] for f in facts if f.args[side].real and f.args[side].total]
        if edge is not None and (not options or edge.height_bits() < 64):
            options.append(number(edge))
        tightest, far = (min, INFINITY) if side else (max, -INFINITY)
        ends.append(tightest(options, key=lambda end: ball_at(end, point).real.mid(), default=far))
    span = Monotone(x, ends[0], ends[1], ZERO)
    growths = (p for p in subterms(goal.gap) if p.op is ops.EXP and p.real and p.total)
    inner = [ZERO, ONE, *(s for s in goal.symbols if s is not x)]
    inner += [part for part in growths if x not in part.free][:2]
    truth = span.base(goal.domain).encloser.truth
    inner = [a for a in inner if a not in ends and truth(between(ends[0], a, ends[1])) is not False]
    anchors = sorted([*ends, *inner], key=lambda anchor: abs(infinite_sign(anchor)))
    return (replace(span, anchor=anchor) for anchor in anchors)


def _along(goal: Goal, segment: Monotone) -> Theorem | None:
    slope, is_equation = derivative(goal.gap, segment.x), goal.statement.op is ops.EQUAL
    weak = ops.EQUAL if is_equation else ops.AT_MOST
    for way, side in segment.sides(goal.domain):
        if Goal(weak(ZERO, way * slope), side, goal.session).looks_false():
            return None

    def prove_rate(statement: Term, side: Domain) -> Theorem | None:
        form = None
        with suppress(OutOfReach, Split):
            if not is_equation:
                form = goal.algebra(lambda t: without_known_factors(t, statement.args[1]), side)
        if form is None:
            return goal.lemma(statement, side)
        return by_way_of(replace(goal, statement=statement, domain=side), form)

    return goal.by(segment, Answers.like(goal, prove=prove_rate))
