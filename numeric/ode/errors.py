"""The ways in which a simulation fails."""

from symbolic.errors import LemmataError


class IntegrationError(LemmataError):
    """The simulation could not go past `time`. The message says why, and what to try."""

    def __init__(self, cause: str, time: float) -> None:
        super().__init__(cause, time)
        self.cause = cause
        self.time = time

    def __str__(self) -> str:
        return f"at t = {self.time + 0.0:.12g}, {self.cause}"


class BlowUpError(IntegrationError):
    """The solution or its slope becomes infinite."""


BLOW_UP = "the solution or its slope blows up; end the simulation before that"
NOT_REAL = "the right-hand side is not a finite real number"
