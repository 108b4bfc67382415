"""Why an attempt at a verdict stopped. None of these reaches the user as an exception."""

from symbolic.errors import LemmataError


class OutOfReach(LemmataError):
    """This method cannot handle this statement. Another one may."""


class OutOfTime(LemmataError):
    """The claim's time limit has passed."""


class Disagreement(LemmataError):
    """Two independent routes gave different answers: a fault in Lemmata itself."""
