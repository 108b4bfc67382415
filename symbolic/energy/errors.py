"""Why there is no optimal input to give."""

from collections.abc import Sequence
from typing import Any

from symbolic.errors import LemmataError


class UnreachableError(LemmataError):
    """No allowed input reaches the target.

    `direction` is a row c such that c*x at the horizon cannot take the value c*target.
    """

    def __init__(self, message: str, direction: Sequence[Any] = ()) -> None:
        super().__init__(message)
        self.direction = tuple(direction)


class NoClosedFormError(LemmataError):
    """The answer exists but has no closed form here. The message names the numerical routine."""
