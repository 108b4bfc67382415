"""The verdict on one claim, with its evidence."""

import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Literal

from symbolic.display import Displayed, latex_of

Verdict = Literal["proved", "refuted", "supported", "undecided"]


@contextmanager
def _integers_of_any_length() -> Iterator[None]:
    """Python refuses to print more than 4,300 digits."""
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(limit)


class Witness(dict[str, Any]):
    """Values by name, which can be shown however long they are."""

    def __repr__(self) -> str:
        with _integers_of_any_length():
            return super().__repr__()


@dataclass(frozen=True)
class Result(Displayed):
    """A verdict, and what it rests on.

    `conditions` are the points left out, such as `x != 0`. A refutation has a `witness`, which maps
    names to exact SymPy values and is empty for a statement without symbols. `values` holds the
    `left` and `right` sides there, as text, and also the true value of a `~` claim. `suggestion`
    is a correction that has itself been checked. `reason` explains the verdict in a sentence,
    `steps` are those of a proof, and `statement` and `latex` show the claim as it was read.

    `trusts` names what the verdict rests on beyond the kernel. `assumed` says what was taken for
    granted on the user's behalf, and `reading` maps a name to its declaration and where that came
    from. `premises` are the ids of the earlier statements used, and `query` is a question for the
    author. A result is true when it is proved or supported.
    """

    verdict: Verdict
    method: str
    conditions: tuple[str, ...] = ()
    witness: Mapping[str, Any] | None = None
    values: Mapping[str, str] = field(default_factory=dict)
    suggestion: str | None = None
    reason: str = ""
    steps: tuple[str, ...] = field(default=(), repr=False)
    statement: str = field(default="", repr=False)
    latex: str = field(default="", repr=False)
    seconds: float = field(default=0.0, repr=False, compare=False)
    trusts: tuple[str, ...] = field(default=(), repr=False)
    assumed: tuple[str, ...] = ()
    reading: Mapping[str, str] = field(default_factory=dict, repr=False)
    premises: tuple[str, ...] = field(default=(), repr=False)
    query: str | None = field(default=None, repr=False)

    def __bool__(self) -> bool:
        return self.verdict in ("proved", "supported")

    def as_latex(self) -> str:
        statement = self.latex or latex_of(self.statement)
        with _integers_of_any_length():
            return rf"\begin{{array}}{{l}}{statement} \\ {super().as_latex()}\end{{array}}"
