"""What to say after a misspelt name."""

from collections.abc import Sequence

_MOST_LISTED = 12


def suggestion(word: str, choices: Sequence[str]) -> str:
    """The nearest choice, or else the first few.

    >>> suggestion("Claims", ["claim", "let"])
    "did you mean 'claim'?"
    """
    import difflib

    by_lower_case = {choice.lower(): choice for choice in choices}
    if close := difflib.get_close_matches(word.lower()[:100], by_lower_case, n=1, cutoff=0.7):
        return f"did you mean {by_lower_case[close[0]]!r}?"
    more = ", ..." if len(choices) > _MOST_LISTED else ""
    return f"choose from {', '.join(choices[:_MOST_LISTED])}{more}"
