"""Where enclosures in one variable never settle: contacts, singular ends and infinity."""

from collections.abc import Iterator

from flint import arb

from numeric.intervals import WHOLE_LINE, Interval
from numeric.rationals import exact_value, simplest_between
from proofs.arithmetic import taylor
from proofs.arithmetic.points import ball_at
from proofs.provers.goal import Goal, Proof
from proofs.terms.calculus import derivative
from proofs.terms.domain import Domain
from proofs.terms.logic import at_most, both, equal, negate
from proofs.terms.poles import conditions_of
from proofs.terms.rewriting import exp, log, substitute
from proofs.terms.term import PI, ZERO, Term, number, sqrt, subterms
from proofs.terms.to_syntax import brief

_MAX_ORDER = 16
_GUESS_BELOW = arb(2) ** -24
_MAX_DETOURS = 8


class Contacts:
    """Finds zones around such places, and proves the goal in each by an argument of its own."""

    def __init__(self, goal: Goal) -> None:
        self.goal, self.gap = goal, goal.gap
        (self.x,) = goal.symbols
        self.proofs: list[Proof] = []
        self._zones: list[Interval] = []
        self._tried: set[Term] = set()
        self._detours = 0
        # Each exact end, with the side on which the domain lies.
        self._ends: dict[Term, int] = {}
        boxed = goal.domain.box.get(self.x, WHOLE_LINE).ends()
        for side, (facts, edge) in enumerate(zip(goal.domain.bounds(self.x), boxed, strict=True)):
            ends = [fact.args[side] for fact in facts if not fact.args[side].free]
            ends += [number(edge)] if edge is not None and edge.height_bits() < 64 else []
            self._ends |= dict.fromkeys(ends, 1 - 2 * side)

    def cover(self, side: Interval) -> bool:
        """Whether the goal has been shown on this interval."""
        for point in self._candidates(side):
            if point not in self._tried:
                self._tried.add(point)
                self.goal.session.hint({self.x: point})
                self._at_contact(point)
        if any(zone.lower <= side.lower and side.upper <= zone.upper for zone in self._zones):
            return True
        return self._by_other_methods(side)

    def _candidates(self, side: Interval) -> Iterator[Term]:
        if not side.bounded:
            return
        ball = side.as_ball()
        guesses = [*self._ends, ZERO]
        if ball.rad() < _GUESS_BELOW * (1 + abs(ball.mid())) and not ball.contains(0):
            near = arb(ball.mid(), 4 * ball.rad())
            guesses += [part for part in subterms(self.gap) if not part.free and part.real]
            for image, undo in (
                (near, lambda r: r),
                (near / arb.pi(), lambda r: r * PI),
                (near * near, lambda r: sqrt(r) if near > 0 else -sqrt(r)),
                (near.log(), exp),
                (near.exp(), log),
            ):
                if image.is_finite() and 2.0**-64 < abs(image) < 2.0**64:
                    simple = simplest_between(
                        exact_value(image.lower()), exact_value(image.upper())
                    )
                    guesses += [undo(number(simple))] if simple.q**2 * image.rad() < 0.001 else []
            ball = near
        yield from (guess for guess in guesses if ball_at(guess, {}, 256).real.overlaps(ball))

    def _holds(self, statement: Term, point: Term) -> bool:
        at_point = substitute(statement, {self.x: point})
        return all(self.goal.lemma(part, Domain()) for part in (*conditions_of(at_point), at_point))

    def _at_contact(self, point: Term) -> None:
        """If the first derivatives vanish exactly, the next one decides the sign nearby."""
        centre = ball_at(point, {}, 256).real
        series = taylor.coefficients(self.gap, self.x, centre, _MAX_ORDER + 1)
        order = next((k for k, c in enumerate(series or ()) if not c.contains(0)), 0)
        if not series or not order:
            return
        directions = [self._ends[point]] if point in self._ends else [1, -1]
        if not all(series[order] * direction**order > 0 for direction in directions):
            return
        slope = self.gap
        for k in range(order):
            # An exact zero of ball arithmetic needs no further proof.
            if any(not c.is_zero() for c in series[k:order]):
                if not series[k].is_zero() and not self._holds(equal(slope, ZERO), point):
                    return
                slope = derivative(slope, self.x)
        if self.goal.statement.op == "lt" and not self._is_left_out(point):
            return
        for halvings in range(1, 100):
            zone = arb(centre.mid(), 2.0**-halvings).union(centre)
            nearby = taylor.coefficients(self.gap, self.x, zone, order + 1)
            if nearby and not nearby[order].contains(0):
                reach = arb(2) ** -halvings
                self._zones.append(
                    Interval((centre.mid() - reach).upper(), (centre.mid() + reach).lower())
                )
                step = (
                    f"At {self.x.name} = {brief(point)} the sides touch to order {order}, "
                    f"and that derivative keeps its sign within 2^-{halvings}."
                )
                self.proofs.append(Proof.by("Taylor models", step))
                return

    def _is_left_out(self, point: Term) -> bool:
        facts = (fact for fact in self.goal.domain.facts if fact.free == {self.x})
        return any(self._holds(negate(fact), point) for fact in facts)

    def _by_other_methods(self, side: Interval) -> bool:
        """For a tail, or for a short interval at an end where the gap is not analytic."""
        if self._detours >= _MAX_DETOURS or self.goal.depth > 3:
            return False
        if side.bounded:
            ball = side.as_ball()
            at_end = any(ball_at(end, {}, 256).real.overlaps(ball) for end in (*self._ends, ZERO))
            short = ball.rad() < 2.0 ** (-4 - 2 * self._detours)
            if not at_end or not short or taylor.coefficients(self.gap, self.x, ball, 2):
                return False
        elif not 1 < abs(side).lower < 2**70:
            return False
        self._detours += 1
        lower, upper = side.ends()
        bounds = [at_most(number(lower), self.x)] if lower is not None else []
        bounds += [at_most(self.x, number(upper))] if upper is not None else []
        proof = self.goal.lemma(
            self.goal.statement, self.goal.domain.assuming(*bounds), skip=("subdivision",)
        )
        if proof is not None:
            self.proofs.append(Proof.by("", f"Where {brief(both(*bounds))}:", [proof]))
        return proof is not None
