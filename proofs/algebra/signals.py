"""How a normal form asks for more: a division into cases, or a fresh start."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from proofs.terms.term import Term


@dataclass(frozen=True)
class Case:
    """Part of a domain: where `facts` hold, or where symbols have the given `values`."""

    facts: tuple[Term, ...] = ()
    values: Mapping[Term, Term] = field(default_factory=dict)


class Split(Exception):
    """The work can go on in each of these cases, which together cover the domain."""

    def __init__(self, *cases: Case) -> None:
        super().__init__()
        self.cases = cases


def split_on(*facts: Term) -> Split:
    return Split(*(Case((fact,)) for fact in facts))


class Restart(Exception):
    """A generator was too coarse: exp(x) was made, and now exp(x/2) is needed."""

    def __init__(self, key: Any, setting: Any) -> None:
        super().__init__()
        self.key, self.setting = key, setting
