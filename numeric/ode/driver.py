"""One pass from start to end: branches, events and timed changes, whatever the stepper."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

import sympy

from numeric.ode.branches import Branches, Field, Signs
from numeric.ode.errors import IntegrationError
from numeric.ode.problem import Problem, Vector


@dataclass(frozen=True)
class Piece:
    """One step: `state(t)` is the solution from `start` to `end`."""

    start: Any
    end: Any
    state: Callable[[Any], Sequence[Any]]


class Stepper(Protocol):
    """Integrates smooth fields, in its own kind of number."""

    time: Any
    state: Sequence[Any]
    resolution: Any  # Events closer than this share of the time elapsed cannot be told apart.

    def number(self, value: sympy.Expr) -> Any: ...

    def signs(self, field: Field) -> Signs:
        """The sign of each watched expression just after now, if `field` is followed."""

    def advance(self, field: Field, signs: Signs, limit: Any) -> Piece:
        """Take one step, to `limit` or to the first change of sign at the furthest."""

    def sides(self, field: Field) -> Signs:
        """The sign of each watched expression now."""

    def jump(self, target: Field) -> None:
        """Replace the state by the value of `target.rhs`."""


@dataclass
class Run:
    """What one pass saw. An entry of `events` is (index, time, state before, state after)."""

    first: Sequence[Any]
    start: Any
    final: Sequence[Any] = ()
    end: Any = None
    pieces: list[Piece] = field(default_factory=list)
    events: list[tuple[int, Any, Sequence[Any], Sequence[Any]]] = field(default_factory=list)


def integrate(problem: Problem, stepper: Stepper, max_steps: int) -> Run:
    """Simulate `problem` once."""
    try:
        return _Pass(problem, stepper).run(max_steps)
    except IntegrationError as error:
        raise type(error)(error.cause, float(problem.orientation * error.time)) from None


class _Pass:
    def __init__(self, problem: Problem, stepper: Stepper) -> None:
        self.problem, self.stepper = problem, stepper
        self.record = Run(stepper.state, stepper.time)
        self.count = len(problem.events)
        self.known: dict[Vector, Branches] = {}
        self.jumps: dict[Vector, Branches] = {}
        self.switch(problem.rhs)

    def switch(self, rhs: Vector) -> None:
        if rhs not in self.known:
            self.known[rhs] = Branches(rhs, tuple(each.expression for each in self.problem.events))
        self.branches = self.known[rhs]
        self.sides: Signs = (1,) * len(self.branches.guards)

    def run(self, max_steps: int) -> Run:
        stepper, record = self.stepper, self.record
        end = stepper.number(self.problem.end)
        pending = [(stepper.number(each.time), each) for each in reversed(self.problem.changes)]
        while True:
            while pending and pending[-1][0] <= stepper.time:
                change = pending.pop()[1]
                self.apply(change.jump, change.switch)
            if stepper.time >= end:
                break
            if len(record.pieces) >= max_steps:
                raise IntegrationError(
                    f"{max_steps} steps are used up; raise max_steps, or use digits=None if the "
                    "problem is stiff",
                    float(stepper.time),
                )
            if not (settled := self.settle()):
                raise IntegrationError(
                    "the solution slides along a discontinuity of the right-hand side; smooth it, "
                    "or give the sliding motion as the switch of an event",
                    float(stepper.time),
                )
            smooth, signs = settled
            record.pieces.append(stepper.advance(smooth, signs, pending[-1][0] if pending else end))
            if self.count and self.fire(signs, self.signs_after(smooth, signs)):
                break
        record.final, record.end = stepper.state, stepper.time
        return record

    def apply(self, jump: Vector | None, switch: Vector | None) -> None:
        if jump is not None:
            if jump not in self.jumps:
                self.jumps[jump] = Branches(jump, ())
            branches = self.jumps[jump]
            sides = (1,) * len(branches.guards)
            for _ in branches.guards:  # Each round settles one more level of nesting.
                sides, last = self.stepper.sides(branches.field(sides)), sides
                if sides == last:
                    break
            self.stepper.jump(branches.field(sides))
        if switch is not None:
            self.switch(switch)

    def signs_after(self, smooth: Field, before: Signs) -> Signs:
        """An event's expression may also leap across zero, at a corner of its own."""
        after = self.stepper.signs(smooth)
        if after[self.count :] == before[self.count :] or not (settled := self.settle()):
            return after
        triples = zip(before, after, settled[1], strict=True)
        return tuple(flowed if old * flowed < 0 else leapt for old, flowed, leapt in triples)

    def settle(self) -> tuple[Field, Signs] | None:
        """The branch whose own flow keeps its guards on their sides, or else on their edges."""
        tried: list[Signs] = []
        on_edge = None
        while self.sides not in tried:
            tried.append(self.sides)
            smooth = self.branches.field(self.sides)
            signs = self.stepper.signs(smooth)
            pairs = zip(signs[self.count :], self.sides, strict=True)
            if all(sign in (0, side) for sign, side in pairs):
                on_edge = smooth, signs
            if signs[self.count :] == self.sides:
                return smooth, signs
            self.sides = signs[self.count :]
            if self.sides in tried:
                # Both sides push back. The branch on the boundary itself may still stay there.
                cycle = zip(*tried[tried.index(self.sides) :], strict=True)
                self.sides = tuple(seen[0] if len(set(seen)) == 1 else 0 for seen in cycle)
        return on_edge

    def fire(self, before: Signs, after: Signs) -> bool:
        """Act on the events that have just happened, in their order. True means stop."""
        stepper, seen, stop = self.stepper, self.record.events, False
        for index, event in enumerate(self.problem.events):
            if before[index] * after[index] < 0 and event.direction in (0, after[index]):
                state = stepper.state
                self.apply(event.jump, event.switch)
                seen.append((index, stepper.time, state, stepper.state))
                stop = stop or event.stop
                times = [entry[1] for entry in seen[-4 * self.count :] if entry[0] == index]
                elapsed = float(stepper.time - self.record.start)
                if len(times) > 2 and float(times[-1] - times[-3]) < stepper.resolution * elapsed:
                    raise IntegrationError(
                        f"events[{index}] happens ever more often without end (Zeno behaviour); "
                        "end the simulation before that",
                        float(stepper.time),
                    )
        return stop
