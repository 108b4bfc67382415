"""The one interface between the provers."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar

from proofs.algebra.tower import Tower
from proofs.arithmetic.points import apparent_truth_at
from proofs.arithmetic.sampling import Sampler
from proofs.terms.domain import Domain
from proofs.terms.term import Term, contains, symbols_of

if TYPE_CHECKING:
    from proofs.provers.session import Session

T = TypeVar("T")
_SAMPLES = 8
_MAX_STEPS = 60


class GiveUp(Exception):
    """A part that the goal cannot do without was not proved, so no other prover need try."""


@dataclass(frozen=True)
class Proof:
    methods: tuple[str, ...]
    steps: tuple[str, ...]

    @staticmethod
    def by(method: str, step: str, parts: "Iterable[Proof]" = ()) -> "Proof":
        """One step, with the proofs that it rests on indented below it."""
        parts = list(parts)
        methods = (method, *(name for part in parts for name in part.methods))
        below = [f"  {line}" for part in parts for line in part.steps]
        if len(below) > _MAX_STEPS:
            below = [*below[:_MAX_STEPS], f"  ... and {len(below) - _MAX_STEPS} more steps"]
        return Proof(tuple(name for name in dict.fromkeys(methods) if name), (step, *below))


@dataclass(frozen=True)
class Goal:
    """A statement to prove at every point of a domain, on which it is defined.

    `patient` allows long searches. `depth` counts the derivatives and other detours that led here.
    `thorough` is the mode of the normal forms, and `skip` names provers to leave out this once.
    """

    statement: Term
    domain: Domain
    session: "Session"
    patient: bool = True
    depth: int = 0
    thorough: bool = False
    skip: tuple[str, ...] = ()

    def prove(self, statement: Term, domain: Domain | None = None) -> Proof | None:
        """Prove a part of this goal."""
        return self.session.attempt(
            replace(self, statement=statement, domain=domain or self.domain, skip=())
        )

    def lemma(
        self, statement: Term, domain: Domain | None = None, *, skip: tuple[str, ...] = ()
    ) -> Proof | None:
        """Prove something that may help, with less effort."""
        helper = Goal(
            statement, domain or self.domain, self.session, False, self.depth + 1, skip=skip
        )
        return self.session.attempt(helper)

    def algebra(self, action: Callable[[Tower], T]) -> T:
        return self.session.algebra(self.domain, action, thorough=self.thorough)

    @cached_property
    def symbols(self) -> list[Term]:
        return symbols_of(self.statement)

    @cached_property
    def samples(self) -> list[dict[Term, Term]]:
        return Sampler(self.domain, self.symbols).generic_points(_SAMPLES)

    def looks_false(self) -> bool:
        """Whether a sample speaks against the goal, so that trying is a waste."""
        if contains(self.statement, "integral") and self.statement.free:
            return False
        for point in self.samples:
            if apparent_truth_at(self.statement, point, 256) is False:
                self.session.hint(point)
                return True
        return False

    @property
    def gap(self) -> Term:
        """For a comparison, the right side less the left."""
        return self.statement.args[1] - self.statement.args[0]
