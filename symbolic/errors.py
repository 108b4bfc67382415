"""The root of every error that Lemmata raises on purpose."""


class LemmataError(Exception):
    """Something that Lemmata could not do, with the cause in its message."""


class InputError(LemmataError, ValueError):
    """The input is wrong. The message names the argument, its value and what was wanted."""


class NoClosedForm(LemmataError):
    """The answer may well exist, but no formula for it was found."""
