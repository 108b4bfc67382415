"""How a normal form asks for a division into cases."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

from proofs.kernel.domain import Domain
from proofs.kernel.rewriting import substitute
from proofs.kernel.term import Term
from proofs.kernel.theorems import Certificate, Rejected, Step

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


@dataclass(frozen=True, eq=False)
class Branches(Certificate):
    """Cases that cover the domain of the tower that asked for them, by the signs found there.

    Nothing checks that they do, so only those that a tower did ask for are accepted.
    """

    oracle = NORMAL_FORM
    cases: tuple[Case, ...]

    def asked_on(self, domain: Domain, trusts: frozenset[str]) -> None:
        if self in _askers and _askers[self] is None:
            _askers[self] = domain, trusts

    def check(self, step: Step) -> None:
        asker = _askers.get(self)
        if asker is None or not asker[0].known <= step.domain.known:
            raise Rejected("no normal form asked for these cases")
        step.trusts |= asker[1]
        word = "Case" if self.cases[1:] else "Put"
        used = step.statement.free | step.domain.statement.free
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


_askers: WeakKeyDictionary[Branches, tuple[Domain, frozenset[str]] | None] = WeakKeyDictionary()


def split_into(*cases: Case) -> Split:
    _askers[branches := Branches(cases)] = None
    return Split(branches)


def split_on(*facts: Term) -> Split:
    return split_into(*(Case((fact,)) for fact in facts))
