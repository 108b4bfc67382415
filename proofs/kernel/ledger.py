"""The ledger of one claim: every obligation of its statements, definitions and assumptions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from proofs.kernel import operators as ops
from proofs.kernel.certificates.closed_forms import with_values
from proofs.kernel.domain import Domain
from proofs.kernel.logic import conjuncts
from proofs.kernel.obligations import conditions_of, existence_of, listed_conditions
from proofs.kernel.term import Term, subterms
from proofs.kernel.theorems import Certificate, Step, Theorem


@dataclass(frozen=True)
class Ledger:
    """`presumed` is what was taken for granted in reading the claim."""

    assumptions: tuple[Term, ...]
    statements: tuple[Term, ...]
    presumed: tuple[Term, ...] = ()

    @cached_property
    def assumed(self) -> Domain:
        """The points at which the assumptions are defined and true."""
        return Domain.of(*conditions_of(*self.assumptions), *self.assumptions)

    @cached_property
    def conditions(self) -> tuple[Term, ...]:
        """What the statements need beyond that."""
        presumed = (*listed_conditions(*self.presumed), *self.presumed)
        needed = dict.fromkeys((*presumed, *listed_conditions(*self.statements)))
        return tuple(c for c in needed if c not in self.assumed.known)

    @cached_property
    def domain(self) -> Domain:
        return self.assumed.assuming(*self.conditions)

    @cached_property
    def sufficient(self) -> frozenset[Term]:
        """The conditions of a formula, beyond which the claim may well have a meaning."""
        parts = subterms(*self.assumptions, *self.statements)
        marked = (part.args[1] for part in parts if part.op is ops.GIVEN and part.data)
        return frozenset(condition for whole in marked for condition in conjuncts(whole))

    def unproved(self, step: Step, *premises: Term) -> list[Term]:
        """The conditions that are not shown to follow, and so have to be printed.

        An assumption cannot vouch for its own poles. `premises` are those of an implication.
        """
        plain = Domain.of(*(fact for fact in self.assumptions if fact.total))
        return [
            *_unproved(step, conditions_of(*self.assumptions), plain),
            *_unproved(step, self.conditions, self.assumed.assuming(*premises)),
        ]


def _unproved(step: Step, conditions: Sequence[Term], domain: Domain) -> Iterator[Term]:
    for condition in conditions:
        if not step.holds(condition, domain):
            yield condition
            domain = domain.assuming(condition)


@dataclass(frozen=True)
class Established(Certificate):
    """A statement is true, and each integral, sum and limit in it exists. So a claim is proved."""

    values: Sequence[Theorem] = ()

    def check(self, step: Step) -> None:
        statement = with_values(step, step.statement, self.values)
        step.expect(all(map(step.holds, existence_of(statement))))
        step.part(statement)
        step.say(method="closed forms" * bool(self.values))
