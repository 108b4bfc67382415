"""What the words around a display say about it. Only English is understood."""

import re
from collections.abc import Iterator
from typing import Literal

Sort = Literal["real", "complex", "vector", "matrix", "operator"]

_FORMULA = re.compile(r"\$([^$]*)\$")
_SENTENCE_END = re.compile(r"(?<=[a-z$)]{2}[.!?])\s|(?<=\$[.!?])\s|\f")


def _words(alternatives: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(alternatives.split())})\b".replace("~", " "), re.I)


# The display is imposed, or is to be solved.
IMPOSED = _words(
    r"""solv\w* roots? zeros equilibri\w+ fixed~points? requir\w+ must need\w* want\w* impos\w+
    satisf\w+ such~that so~that subject~to constrain\w+ conditions? equat(?:e|es|ing) match\w*
    setting find determine seek look\w*~for defin\w+ model\w* governed described choose
    only~(?:if|when|for) iff intersect\w* unknowns?"""
)
# The display may hold only under something that the words say.
CONDITIONAL = _words(
    r"""if when(?:ever)? suppos\w+ assum\w+ provided unless case hypothes\w+ consider\w* given
    let equation substitut\w+ at solutions? orthogonal uncorrelated independent idempotent
    binary boolean"""
)
ASSUMED = _words(r"suppos\w+ assum\w+ provided hypothes\w+ orthogonal uncorrelated binary boolean")
# The display is not meant as an exact truth about numbers.
INEXACT = _words(
    r"""approx\w* neglect\w* negligible ignor\w+ drop\w* small linearis\w+ lineariz\w+ truncat\w+
    first.order~(?:terms?|in) to~(?:first|second|leading).order higher.order rough\w* contradict\w+
    absurd impossible false wrong\w* incorrect\w* mistak\w+ erroneous\w* fallac\w+ tempt\w+ naive\w*
    not~(?:true|hold|valid|satisfied) fails? violat\w+ mod(?:ul[oa]r?)? finite~field tropical
    max.plus min.plus dioid semiring"""
)
DERIVED = _words(
    r"""thus hence therefore then gives? yields? obtain\w* gets? follows~that becomes? leads?
    results? implies reduces? simplif\w+"""
)
_ENGLISH = _words("the of and we is are that this with for by to it which gives then")
_NOUNS: dict[Sort, str] = {
    "operator": r"operators?|quaternions?|group elements?",
    "matrix": r"matri(?:x|ces)",
    "vector": r"vectors?",
    "complex": r"complex(?: numbers?| scalars?)?",
    "real": r"scalars?|real numbers?|reals",
}
_LIST = r"(?:\$[^$]*\$(?:,? and |, ?)?)+"
_STATED = [
    (sort, re.compile(pattern, re.I))
    for sort, noun in _NOUNS.items()
    for pattern in (
        rf"\b(?:{noun}) ({_LIST})",
        rf"({_LIST}),? (?:is|are|be|denotes?) (?:(?!and |of |in )[\w-]+ |\$[^$]*\$ ){{0,4}}?"
        rf"(?:{noun})\b(?![- ](?:valued|matri|vector|product|multiple))",
    )
]
_MEMBER = re.compile(
    r"(.+?)\\in\s*\{?\\math(?:bb|bf|ds|rm)\s*\{?([RCSH])\}*\s*(?:_\S*?\s*)?(\^.*|[,.]?\s*)"
)


def formulas(prose: str) -> list[str]:
    return _FORMULA.findall(prose)


def lead_in(before: str, sentences: int = 1) -> str:
    """The last sentences before a display, with a $ for each formula."""
    parts = _SENTENCE_END.split(_plain(before.rpartition("\f")[2]))
    return " ".join(parts[-sentences:])


def follow_up(after: str) -> str:
    """The rest of the sentence after a display, or else the next one in its paragraph."""
    return _SENTENCE_END.split(_plain(re.split("\n\n|\f", after)[0]))[0]


def is_understood(prose: str) -> bool:
    """Whether the cues would have shown: this is English, or has hardly any words."""
    words = re.findall(r"[^\W\d_]{2,}", _plain(prose))
    return len(words) < 6 or len(_ENGLISH.findall(" ".join(words))) >= len(words) / 12


def _plain(prose: str) -> str:
    return " ".join(re.sub("[{}~]", " ", _FORMULA.sub("$$", prose)).split())


def stated_sorts(prose: str) -> Iterator[tuple[str, Sort]]:
    r"""The LaTeX of symbols, each with what the text calls it.

    >>> list(stated_sorts(r"Let $a$ and $b$ be square matrices, and $K \in \mathbb{R}$."))
    [('a', 'matrix'), ('b', 'matrix'), ('K ', 'real')]
    """
    prose = " ".join(prose.replace("~", " ").split())
    for sort, pattern in _STATED:
        for found in pattern.finditer(prose):
            yield from ((latex, sort) for latex in formulas(found[1]))
    for latex in formulas(prose):
        if member := _MEMBER.fullmatch(latex):
            yield member[1], _sort_of_set(member[2], member[3])


def _sort_of_set(letter: str, size: str) -> Sort:
    if letter in ("S", "H"):
        return "matrix" if letter == "S" else "operator"
    if not size.startswith("^") or re.match(r"\^\{?[+*-]", size):
        return "complex" if letter == "C" else "real"
    return "matrix" if re.search(r"\\times|×|\wx\w", size) else "vector"
