"""Numbers and outcomes that come from a computation, with how far each can be trusted."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from symbolic.errors import InputError


@dataclass(frozen=True)
class Certified:
    """A real constant, or a matrix of them, known rigorously to lie in Arb balls.

    A claim about it is proved when it holds on the whole ball, and refuted when it fails on the
    whole ball. `balls` is a `flint.arb`, a `flint.arb_mat` or nested lists of `flint.arb`.
    """

    balls: Any
    method: str


@dataclass(frozen=True)
class Measured:
    """A real number, or a matrix of them, from a simulation with an estimated absolute error.

    A claim that uses it is at best supported, and at worst undecided.
    """

    value: Any
    error: Any
    method: str


@dataclass(frozen=True)
class Observation:
    """What an experiment saw: whether the claim survived, to what accuracy, and the figures.

    It is true when the claim survived.
    """

    holds: bool
    accuracy: str
    detail: str = ""

    def __bool__(self) -> bool:
        return bool(self.holds)


@dataclass(frozen=True)
class Experiment:
    """A statement in words, tried by `run(seed)`. It ends supported or undecided, never more."""

    statement: str
    run: Callable[[int], Observation]


@dataclass(frozen=True)
class Argument:
    """A theorem in words, as a chain of `steps`: claims, which share the audit's names.

    It is proved when every step is, and otherwise undecided. How the steps add up to the statement
    is not checked, so `cites` must name the theorem that joins them, and is listed under `trusts`.
    """

    statement: str
    steps: Sequence[Any]
    cites: Sequence[str]

    def __post_init__(self) -> None:
        if isinstance(self.cites, str):
            object.__setattr__(self, "cites", (self.cites,))
        if not self.steps or not all(self.cites or [""]):
            raise InputError("an argument needs steps, and the name of a theorem that joins them")
