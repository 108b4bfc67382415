"""How a normal form asks for a division into cases."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from proofs.kernel.domain import Domain
from proofs.kernel.rewriting import substitute
from proofs.kernel.term import Term
from proofs.kernel.theorems import Certificate, Step

NORMAL_FORM = "normal form"


class Split(Exception):
    """The work can go on in each of the cases of a certificate."""

    def __init__(self, certificate: Certificate) -> None:
        super().__init__()
        self.certificate = certificate


@dataclass(frozen=True)
class Case:
    """Part of a domain: where `facts` hold, or where symbols have the given `values`."""

    facts: tuple[Term, ...] = ()
    values: Mapping[Term, Term] = field(default_factory=dict)


@dataclass
class Branches(Certificate):
    """Cases that cover the `domain` of the tower that asked for them, by the signs found there."""

    oracle = NORMAL_FORM
    cases: tuple[Case, ...]
    domain: Domain | None = None
    trusts: frozenset[str] = frozenset()

    def check(self, step: Step) -> None:
        step.expect(self.domain is not None and self.domain.known <= step.domain.known)
        step.trusts |= self.trusts
        word, used = "Case" if self.cases[1:] else "Put", step.statement.free
        for case in self.cases:
            step.expect(not case.facts or not step.domain.known.issuperset(case.facts))
            new = (s for value in case.values.values() for s in value.free)
            step.expect(used.isdisjoint(s for s in new if s.data.origin == "part of a case"))
            said = ["{}"] * len(case.facts) + ["{} = {}"] * len(case.values)
            step.part(
                substitute(step.statement, case.values),
                step.domain.assuming(*case.facts).substituted(case.values),
                f"{word} {' and '.join(said)}:",
                *case.facts,
                *(side for pair in case.values.items() for side in pair),
            )
        if self.cases[1:]:
            step.say("There are {} cases.", len(self.cases))


def split_into(*cases: Case) -> Split:
    return Split(Branches(cases))


def split_on(*facts: Term) -> Split:
    return split_into(*(Case((fact,)) for fact in facts))
