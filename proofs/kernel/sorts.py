"""The sorts of terms."""

from dataclasses import dataclass
from typing import Any

from symbolic.errors import InputError


class SortError(InputError):
    """An operator was given an argument of the wrong sort or shape."""

    #: Whether the message says yet where that was.
    placed = False


@dataclass(frozen=True)
class Sort:
    """`shape` holds the numbers of rows and columns of a matrix, or of a function's values."""

    noun: str
    shape: tuple[Any, ...] = ()

    def __str__(self) -> str:
        return "a {!r} by {!r} matrix".format(*self.shape) if self.shape else f"a {self.noun}"


SCALAR, STATEMENT, MULTISET = Sort("scalar"), Sort("statement"), Sort("multiset")
