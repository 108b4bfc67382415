"""Where enclosures never settle: contacts, singular ends and infinity."""

from collections.abc import Iterator

from flint import arb, fmpq

from numeric.intervals import WHOLE_LINE, Interval
from numeric.rationals import exact_value, simplest_between
from proofs.kernel import operators as ops
from proofs.kernel.boxes import Box
from proofs.kernel.certificates.subdivision import BITS, Bounds, Contact, Zone, covers, within
from proofs.kernel.points import ball_at
from proofs.kernel.series import coefficients
from proofs.kernel.term import PI, ZERO, Term, number, sqrt, subterms
from proofs.kernel.theorems import Theorem, certify
from proofs.provers.goal import Goal

_MAX_ORDER = 16
_GUESS_BELOW = arb(2) ** -24
_MAX_DETOURS, _MAX_CONTACTS = 8, 2


class Contacts:
    """In several variables, the simple points at which the sides touch."""

    def __init__(self, goal: Goal, bounds: Bounds) -> None:
        self.goal, self.bounds = goal, bounds
        self._found: list[dict[Term, fmpq]] = []
        self._tried: set[tuple[fmpq, ...]] = set()

    def under(self, box: Box) -> tuple[fmpq, ...] | None:
        """One from which the gap is convex throughout the box."""
        bounds, ends = self.bounds, [box[x].ends() for x in self.bounds.variables]
        values = tuple(simplest_between(a, b) for a, b in ends if a is not None and b is not None)
        if len(values) < len(ends) or not bounds.slopes:
            return None
        if values not in self._tried and len(self._found) < _MAX_CONTACTS:
            self._tried.add(values)
            point = dict(zip(bounds.variables, values, strict=True))
            there = {x: number(value) for x, value in point.items()}
            sizes = (abs(ball_at(t, there)) for t in (bounds.gap, *bounds.slopes.values()))
            if all(size < 1e-30 for size in sizes) and bounds.touches(self.goal.trial, point):
                self._found.append(point)
        convex = (point for point in self._found if bounds.is_convex(box, point))
        return next((tuple(point.values()) for point in convex), None)


class Zones:
    """In one variable, zones around such places, with a proof of its own for each."""

    def __init__(self, goal: Goal) -> None:
        self.goal, self.gap = goal, goal.gap
        (self.x,) = goal.symbols
        self._found: list[tuple[Zone, Theorem]] = []
        self._tried: set[Term] = set()
        self._detours = 0
        # Each exact end, with the side on which the domain lies.
        self._ends: dict[Term, int] = {}
        boxed = goal.domain.box.get(self.x, WHOLE_LINE).ends()
        for side, (facts, edge) in enumerate(zip(goal.domain.bounds(self.x), boxed, strict=True)):
            ends = [fact.args[side] for fact in facts if not fact.args[side].free]
            ends += [number(edge)] if edge is not None and edge.height_bits() < 64 else []
            self._ends |= dict.fromkeys(ends, 1 - 2 * side)

    def cover(self, side: Interval) -> tuple[Zone, Theorem] | None:
        """A zone that holds this interval, with the goal proved on it."""
        for point in self._candidates(side):
            if point not in self._tried:
                self._tried.add(point)
                self.goal.session.hint({self.x: point})
                self._at_contact(point)
        known = (found for found in self._found if covers(found[0], side))
        return next(known, None) or self._by_other_methods(side)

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
                (near.log(), ops.EXP),
                (near.exp(), ops.LOG),
            ):
                if image.is_finite() and 2.0**-64 < abs(image) < 2.0**64:
                    simple = simplest_between(*map(exact_value, (image.lower(), image.upper())))
                    guesses += [undo(number(simple))] if simple.q**2 * image.rad() < 0.001 else []
            ball = near
        yield from (guess for guess in guesses if ball_at(guess, {}, BITS).real.overlaps(ball))

    def _at_contact(self, point: Term) -> None:
        """If the first derivatives vanish exactly, the next one decides the sign nearby."""
        goal, centre = self.goal, ball_at(point, {}, BITS).real
        series = coefficients(self.gap, self.x, centre, _MAX_ORDER + 1)
        order = next((k for k, c in enumerate(series or ()) if not c.contains(0)), 0)
        for halvings in range(1, 100) if order else ():
            reach = arb(2) ** -halvings
            nearby = coefficients(self.gap, self.x, arb(centre.mid(), reach), order + 1)
            if nearby and not nearby[order].contains(0):
                ends = (centre.mid() + sign * reach * 0.875 for sign in (-1, 1))
                zone = tuple(exact_value(end.mid()) for end in ends)
                contact = Contact(point, order, self._ends.get(point, 0))
                if theorem := certify(
                    goal.statement, within(goal.domain, self.x, zone), contact, goal
                ):
                    self._found.append((zone, theorem))
                return

    def _by_other_methods(self, side: Interval) -> tuple[Zone, Theorem] | None:
        """For a tail, or for a short interval at an end where the gap is not analytic."""
        goal = self.goal
        if self._detours >= _MAX_DETOURS or goal.depth > 3:
            return None
        if side.bounded:
            ball = side.as_ball()
            at_end = any(ball_at(end, {}, BITS).real.overlaps(ball) for end in (*self._ends, ZERO))
            short = ball.rad() < 2.0 ** (-4 - 2 * self._detours)
            if not at_end or not short or coefficients(self.gap, self.x, ball, 2):
                return None
        elif not 1 < abs(side).lower < 2**70:
            return None
        self._detours += 1
        domain = within(goal.domain, self.x, side.ends())
        theorem = goal.lemma(goal.statement, domain, skip=("subdivision",))
        return (side.ends(), theorem) if theorem else None
