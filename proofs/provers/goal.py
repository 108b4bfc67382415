"""The one interface between the provers."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Protocol, TypeVar

from proofs.kernel import operators as ops
from proofs.kernel.domain import Domain
from proofs.kernel.logic import gap_of
from proofs.kernel.points import Point, apparent_truth_at
from proofs.kernel.term import Term, contains, symbols_of
from proofs.kernel.theorems import Certificate, Prover, Step, Theorem, certify
from proofs.oracles.tower import Tower
from proofs.oracles.towers import Towers
from proofs.search.sampling import Sampler

T = TypeVar("T")

_SAMPLES = 8


class GiveUp(Exception):
    """A part that the goal cannot do without was not proved, so no other prover need try."""


class Search(Protocol):
    """What a prover may ask of the session."""

    towers: Towers

    def attempt(self, goal: "Goal") -> Theorem | None: ...

    def attempt_within(self, goal: "Goal", most: int) -> Theorem | None: ...

    def evaluate(self, goal: "Goal", binder: Term) -> Theorem: ...

    def spend(self, work: int) -> None: ...

    def hint(self, point: Point) -> None: ...


@dataclass(frozen=True)
class Goal:
    """A statement to prove at every point of a domain. It answers the kernel's questions too.

    `patient` allows long searches. `depth` counts the derivatives and other detours that led here.
    `thorough` is the mode of the normal forms, and `skip` names provers to leave out this once.
    `detours` counts the hypotheses of laws that led here, and `derived` are the facts that those
    laws added to the domain.
    """

    statement: Term
    domain: Domain
    session: Search
    patient: bool = True
    depth: int = 0
    thorough: bool = False
    skip: tuple[str, ...] = ()
    detours: int = 0
    derived: frozenset[Term] = frozenset()

    def by(self, certificate: Certificate, prover: Prover | None = None) -> Theorem | None:
        """Hand a certificate to the kernel."""
        return certify(self.statement, self.domain, certificate, prover or self)

    def prove(self, statement: Term, domain: Domain | None = None) -> Theorem | None:
        """Prove a part of this goal."""
        part = replace(self, statement=statement, domain=domain or self.domain, skip=())
        return self.session.attempt(part)

    def lemma(
        self, statement: Term, domain: Domain | None = None, *, skip: tuple[str, ...] = ()
    ) -> Theorem | None:
        """Prove something that may help, with less effort."""
        domain = domain or self.domain
        return self.session.attempt(
            Goal(statement, domain, self.session, False, self.depth + 1, skip=skip)
        )

    def value_of(self, binder: Term, domain: Domain | None = None) -> Theorem:
        """Raises `OutOfReach`, with the reason, where no value is found."""
        return self.session.evaluate(replace(self, domain=domain or self.domain), binder)

    def algebra(self, action: Callable[[Tower], T], domain: Domain | None = None) -> T:
        thorough = self.thorough and domain is None
        return self.session.towers.run(domain or self.domain, action, thorough=thorough)

    @property
    def trial(self) -> Step:
        """For asking beforehand what the kernel will."""
        return Step(self.statement, self.domain, self)

    @cached_property
    def symbols(self) -> list[Term]:
        return symbols_of(self.statement)

    @cached_property
    def samples(self) -> list[dict[Term, Term]]:
        return Sampler(self.domain, self.symbols).generic_points(_SAMPLES)

    def looks_false(self) -> bool:
        """Whether a sample speaks against the goal, so that trying is a waste."""
        if contains(self.statement, ops.INTEGRAL) and self.statement.free:
            return False
        for point in self.samples:
            if apparent_truth_at(self.statement, point, 256) is False:
                self.session.hint(point)
                return True
        return False

    @property
    def gap(self) -> Term:
        """For a comparison, the right side less the left."""
        return gap_of(self.statement)


@dataclass(frozen=True)
class Answers:
    """A prover put together from three functions."""

    prove: Any
    lemma: Any
    value_of: Any

    @staticmethod
    def like(goal: Goal, **changed: Callable[[Term, Domain], Theorem | None]) -> "Answers":
        return replace(Answers(goal.prove, goal.lemma, goal.value_of), **changed)
