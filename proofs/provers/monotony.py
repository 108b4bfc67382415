"""The derivative has a sign, or vanishes, along a segment, and the value at its start is right."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from numeric.intervals import WHOLE_LINE
from proofs.algebra.signals import Split
from proofs.arithmetic.points import ball_at
from proofs.errors import OutOfReach
from proofs.provers.clearing import same_sign
from proofs.provers.goal import Goal, Proof
from proofs.provers.limits import one_sided_limit
from proofs.provers.regularity import (
    continuity_conditions,
    has_jumps,
    is_defined,
    is_real_throughout,
)
from proofs.terms.calculus import derivative
from proofs.terms.domain import Domain
from proofs.terms.logic import TRUE, at_most, between, less, unequal
from proofs.terms.rewriting import substitute
from proofs.terms.term import (
    INFINITY,
    ONE,
    ZERO,
    Term,
    infinite_sign,
    make,
    number,
    subterms,
    symbol,
)
from proofs.terms.to_syntax import brief

_MAX_VARIABLES = 5
_MAX_SIZE = 1_500
_METHOD = {"eq": "vanishing derivative", "lt": "monotonicity", "le": "monotonicity"}


@dataclass(frozen=True)
class _Segment:
    """The domain lies between `lower` and `upper` in x, with the other symbols in `base`."""

    x: Term
    lower: Term
    upper: Term
    base: Domain

    def beside(self, anchor: Term, direction: int) -> Domain:
        ends = (anchor, self.upper) if direction > 0 else (self.lower, anchor)
        return self.base.assuming(between(ends[0], self.x, ends[1]))


def prove(goal: Goal) -> Proof | None:
    if goal.statement.op not in _METHOD or len(goal.symbols) > _MAX_VARIABLES or not goal.samples:
        return None
    if sum(1 for _ in subterms(goal.statement)) > _MAX_SIZE or not all(
        s.real for s in goal.symbols
    ):
        return None
    if goal.depth > (7 if len(goal.symbols) == 1 else 3):
        return None
    for x in goal.symbols:
        if x.integer or has_jumps(goal.gap, x):
            continue
        segment = _segment(goal, x)
        for anchor, directions in _anchors(goal, segment):
            with suppress(OutOfReach, Split):
                if proof := _from_anchor(goal, segment, anchor, directions):
                    return proof
    return _with_integers_relaxed(goal)


def _with_integers_relaxed(goal: Goal) -> Proof | None:
    reals = {n: symbol(f"real({n.name})") for n in goal.symbols if n.integer}
    if not reals or goal.statement.op == "eq":
        return None
    domain = goal.domain.substituted(reals)
    for n, real in reals.items():
        lower, upper = goal.domain.box.get(n, WHOLE_LINE).ends()
        domain = domain.assuming(
            TRUE if lower is None else at_most(number(lower), real),
            TRUE if upper is None else at_most(real, number(upper)),
        )
    proof = goal.lemma(substitute(goal.statement, reals), domain)
    return proof and Proof.by("", "It holds for real values too.", [proof])


def _segment(goal: Goal, x: Term) -> _Segment:
    ends, point = [], goal.samples[0]
    boxed = goal.domain.box.get(x, WHOLE_LINE).ends()
    for side, facts in enumerate(goal.domain.bounds(x)):
        options = [f.args[side] for f in facts if f.args[side].real and f.args[side].total]
        edge = boxed[side]
        options += (
            [number(edge)] if edge is not None and (not options or edge.height_bits() < 64) else []
        )
        tightest = min if side else max
        far = INFINITY if side else -INFINITY
        ends.append(tightest(options, key=lambda end: ball_at(end, point).real.mid(), default=far))
    base = goal.domain.without(x)
    if not any(map(infinite_sign, ends)) and (ends[0].free or ends[1].free):
        base = base.assuming(at_most(*ends))
    return _Segment(x, ends[0], ends[1], base)


def _anchors(goal: Goal, segment: _Segment) -> Iterator[tuple[Term, tuple[int, ...]]]:
    ends = ((segment.lower, (1,)), (segment.upper, (-1,)))
    yield from (end for end in ends if not infinite_sign(end[0]))
    inner = [ZERO, ONE, *(s for s in goal.symbols if s is not segment.x)]
    others = (p for p in subterms(goal.gap) if p.op == "exp" and p.real and p.total)
    inner += [part for part in others if segment.x not in part.free][:2]
    for anchor in inner:
        inside = between(segment.lower, anchor, segment.upper)
        if (
            anchor not in (segment.lower, segment.upper)
            and segment.base.encloser.truth(inside) is not False
        ):
            yield anchor, (1, -1)
    yield from (end for end in ends if infinite_sign(end[0]))


def _from_anchor(
    goal: Goal, segment: _Segment, anchor: Term, directions: tuple[int, ...]
) -> Proof | None:
    x, gap, op = segment.x, goal.gap, goal.statement.op
    slope = derivative(gap, x)
    sides = [(direction, segment.beside(anchor, direction)) for direction in directions]
    weak = "eq" if op == "eq" else "le"
    if any(
        Goal(make(weak, ZERO, d * slope), side, goal.session).looks_false() for d, side in sides
    ):
        return None
    avoided = bool(infinite_sign(anchor)) or goal.lemma(unequal(x, anchor)) is not None
    starts = [_start(goal, segment, anchor, direction, avoided) for direction in directions]
    firm = op == "lt" and all(
        v is INFINITY or goal.lemma(less(ZERO, v), segment.base) for v in starts
    )
    if op == "lt" and not firm and not avoided:
        return None
    proofs = []
    for start in dict.fromkeys(starts):
        if infinite_sign(start):
            return None
        proofs.append(goal.lemma(make("lt" if firm else weak, ZERO, start), segment.base))
    if not all(proofs) or not all(goal.lemma(c) for c in continuity_conditions(gap, x)):
        return None
    for direction, side in sides:
        regular = is_defined(goal, gap, side) and is_defined(goal, slope, side)
        if not regular or not all(is_real_throughout(goal, s, side) for s in goal.statement.args):
            return None
        rate = direction * slope
        if op != "eq":
            with suppress(OutOfReach, Split):
                rate = goal.session.algebra(side, lambda tower, rate=rate: same_sign(tower, rate))  # type: ignore[misc]
        proofs.append(goal.lemma(make("lt" if op == "lt" and not firm else weak, ZERO, rate), side))
        if proofs[-1] is None:
            return None
    trend = "does not change" if op == "eq" else "does not fall"
    step = (
        f"{brief(goal.statement)}: it holds as {x.name} leaves {brief(anchor)}, "
        f"and from there the difference of the sides {trend}."
    )
    return Proof.by(_METHOD[op], step, filter(None, proofs))


def _start(goal: Goal, segment: _Segment, anchor: Term, direction: int, avoided: bool) -> Term:
    """The value from which the gap sets out, continuously."""
    if not infinite_sign(anchor):
        value = substitute(goal.gap, {segment.x: anchor})
        needed = (
            substitute(c, {segment.x: anchor}) for c in continuity_conditions(goal.gap, segment.x)
        )
        if is_defined(goal, value, segment.base) and all(
            goal.lemma(c, segment.base) for c in needed
        ):
            sides = (substitute(side, {segment.x: anchor}) for side in goal.statement.args)
            if avoided or all(is_real_throughout(goal, side, segment.base) for side in sides):
                return value
    if not avoided:
        raise OutOfReach("the value at the start is not known")
    return one_sided_limit(goal, goal.gap, segment.x, anchor, direction, segment.base)
