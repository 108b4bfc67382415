"""What there is to check: claims, gathered in audits."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal, get_args

from proofs.document import Document
from symbolic.errors import InputError

Expectation = Literal["holds", "proved", "refuted"]
Finding = Literal["misprint", "gap in a proof", "limit of the method", "wrong result"]
OmittedKind = Literal["definition", "given", "not checkable", "skipped", "unmarked", "unread"]


@dataclass(frozen=True)
class Guess:
    """How a step of a manuscript was read, where no comment said how.

    `reading`, `assumed` and `premises` go to the result. `doubt` is why a failure would not show
    the step to be wrong, and `worth_asking` says that the author should still be asked about one.
    `obstacle` is why the step is not tried at all, and `query` what to ask about that. One
    `in_chain` follows another relation. One that `is_sampled` has failed at sampled points under
    every plausible reading, where the `correction`, which undoes the `slip`, has held.
    `latex` is the step as its author wrote it, and `printed` has the LaTeX of its names.
    """

    reading: Mapping[str, str] = field(default_factory=dict)
    assumed: tuple[str, ...] = ()
    premises: tuple[str, ...] = ()
    doubt: str = ""
    worth_asking: bool = False
    obstacle: str = ""
    in_chain: bool = False
    query: str = ""
    is_sampled: bool = False
    correction: str = ""
    slip: str = ""
    trusts: tuple[str, ...] = ()
    latex: str = ""
    printed: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Claim:
    """One statement, and what its author expects of it.

    `says` is text in the claims language, a SymPy relation, an `Experiment`, an `Argument`, or a
    function that returns text or a relation. `symbols` and `let` add to the audit's own, and
    win over them. `finding` says what kind of fault a refutation is, `corrects` names the claim
    that this one puts right, and `covers` lists the paper's equations or numbers that it checks.
    `location` is where the claim was written, as `file:line`. An `optional` claim is one that
    nobody asked for by itself: bad input in it leaves it undecided, and is no error. One with a
    `guess` is refuted only if no plausible reading saves it.
    """

    id: str
    says: Any
    _: KW_ONLY
    assume: Sequence[Any] = ()
    expect: Expectation = "holds"
    note: str = ""
    symbols: Mapping[str, str] = field(default_factory=dict)
    let: Mapping[str, Any] = field(default_factory=dict)
    finding: Finding | None = None
    corrects: str | None = None
    covers: Sequence[str] = ()
    location: str = ""
    optional: bool = False
    guess: Guess | None = None

    def __post_init__(self) -> None:
        _require_choice(self, "expect", get_args(Expectation))
        if self.finding is not None:
            _require_choice(self, "finding", get_args(Finding))
        for key in ("assume", "covers"):
            if isinstance(getattr(self, key), str):
                object.__setattr__(self, key, (getattr(self, key),))


def _require_choice(claim: Claim, key: str, choices: tuple[str, ...]) -> None:
    if (value := getattr(claim, key)) not in choices:
        raise InputError(
            f"claim {claim.id}: {key} must be one of {', '.join(choices)}, not {value!r}"
        )


@dataclass(frozen=True)
class Omitted:
    """Part of a paper that no claim checks, and why. What is `unread` is a file or a macro."""

    item: str
    kind: OmittedKind
    reason: str = ""
    location: str = ""


@dataclass(frozen=True)
class Figure:
    """A picture for reports. `draw` is given an empty `matplotlib.figure.Figure` to fill."""

    name: str
    caption: str
    draw: Callable[[Any], None]


@dataclass(frozen=True)
class Audit:
    """Claims that share symbols, definitions and assumptions.

    A value of `let` is text in the claims language, a number, a bool, a SymPy expression or
    matrix, a `Conditional`, a `Certified` or `Measured` value, or a function of no arguments that
    returns one of those. Such a function runs only when a claim needs it, under that claim's time
    limit. SymPy symbols are matched to `symbols` by name.

    `closed_forms` maps a caption to an expression in the claims language, for reports.
    `locations` maps a key of `symbols` or `let` to its `file:line`, for error messages.
    With `implicit_reals`, an undeclared name is a real symbol rather than an error.
    `document` is the manuscript that the claims were read from.
    """

    name: str
    title: str
    claims: Sequence[Claim]
    _: KW_ONLY
    symbols: Mapping[str, str] = field(default_factory=dict)
    let: Mapping[str, Any] = field(default_factory=dict)
    assume: Sequence[Any] = ()
    source: str = ""
    note: str = ""
    omitted: Sequence[Omitted] = ()
    figures: Sequence[Figure] = ()
    closed_forms: Mapping[str, str] = field(default_factory=dict)
    locations: Mapping[str, str] = field(default_factory=dict)
    implicit_reals: bool = False
    document: Document | None = field(default=None, repr=False, compare=False)

    def __post_init__(self) -> None:
        seen: set[str] = set()
        for claim in self.claims:
            if claim.id in seen:
                raise InputError(f"{claim.location or self.name}: the id {claim.id} is used twice")
            seen.add(claim.id)
        for claim in self.claims:
            if claim.corrects is not None and claim.corrects not in seen:
                raise InputError(
                    f"{claim.location or self.name}: claim {claim.id} corrects "
                    f"{claim.corrects}, but no claim has that id"
                )
