"""What the words around a display say about it. Only English is understood."""

import re
from collections.abc import Iterator
from typing import NamedTuple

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
    first.order~(?:terms?|in) to~(?:first|second|leading).order higher.order rough\w*"""
)
# The display is meant to be false, or is about other numbers than ours.
UNTRUE = _words(
    r"""contradict\w+ absurd impossible false wrong\w* incorrect\w* mistak\w+ erroneous\w* fallac\w+
    tempt\w+ naive\w* not~(?:true|hold|valid|satisfied) fails? violat\w+ mod(?:ul[oa]r?)?
    finite~field tropical max.plus min.plus dioid semiring"""
)
DERIVED = _words(
    r"""thus hence therefore then gives? yields? obtain\w* gets? follows~that becomes? leads?
    results? implies reduces? simplif\w+ substitut\w+ rewrit\w+ rearrang\w+ combin\w+
    insert\w* plug\w* comput\w+ calculat\w+ deriv\w+ differentiat\w+ expand\w* equivalent\w* have
    written so"""
)
_ENGLISH = _words("the of and we is are that this with for by to it which gives then")
# The display introduces something, where it may also look like a changed copy of an earlier one.
INTRODUCED = _words(
    r"""let(?!.s\b|~us) defin\w+ denot\w+
    consider\w* suppos\w+ assum\w+ choos\w+ chosen select\w* take
    taking set setting pick\w* propos\w+ introduc\w+ model\w* described governed candidate example
    instead another new modif\w+ replac\w+ similar\w* analog\w+ case if when either alternativ\w+
    general\w* form"""
)
ANOTHER = _words(r"now next if when for case instead other\w* second similar\w* likewise")
HYPOTHETICAL = _words(r"if when\w* case for at unless suppos\w+ only whether")
# The words after a display, up to the next, that explain its names.
EXPLAINING = re.compile(r"[\s,.]*(?:[Ww]here|with|[Hh]ere|in which)\b")
_PASSAGE = re.compile(
    r"\f\a*|\v(?:item|begin\{(?:example|exmp|exercise|problem|theorem|lemma|prop|corollary|remark)"
    r"|end\{(?:example|exmp|exercise|proof|solution|remark))\S*"
    r"|\b(?:Case|Example|Ex|Problem|Exercise|Question)\b(?=[ .:}]*[\d:}A-Z(])"
)
_NOUNS = {
    "operator": r"operators?|quaternions?|group elements?",
    "matrix": r"matri(?:x|ces)",
    "vector": r"vectors?",
    "complex": r"complex(?: numbers?| scalars?)?",
    "scalar": r"scalars?|real numbers?|reals|(?:positive|non-?negative|real) "
    r"(?:constants?|numbers?|gains?|parameters?|integers?)",
}
_QUALITIES = {
    "skew": r"(?:skew|anti)[- ]?symmetric",
    "positive semidefinite": r"positive[- ]semi[- ]?definite|non-?negative[- ]definite",
    "positive definite": r"positive[- ]definite",
    "symmetric": r"symmetric|covariance|diagonal",
    "nonnegative": r"non-?negative",
    "positive": r"positive",
}
_LIST = r"(?:\$[^$]*\$(?:,? and |, ?)?)+"
_WORD = r"(?:(?!and |of |in |not |if |for |to |with |by )[\w-]+,? |\$[^$]*\$ )"
_NOUN = "|".join(f"(?P<{kind}>{noun})" for kind, noun in _NOUNS.items())
_QUALITY = "|".join(_QUALITIES.values())
_STATED = [
    re.compile(
        rf"(?P<words>(?:(?:{_QUALITY}),? (?:and )?(?:\w+ )?)*)\b(?:{_NOUN}) (?P<list>{_LIST})", re.I
    ),
    re.compile(
        rf"(?<![$] )(?<!of )(?P<list>{_LIST}),? (?:is|are|be|denotes?) "
        rf"(?P<words>(?:{_WORD}|and (?=pos|sym)){{0,5}}?)"
        rf"(?:{_NOUN}|(?P<bare>{_QUALITY})(?! (?:and )?(?:{_QUALITY}|semi|def|matri|const|func)))"
        r"\b(?![- ](?:valued|matri|vector|product|multiple|field|function))",
        re.I,
    ),
]
_MEMBER = re.compile(
    r"(.+?)\\in\s*\{?\s*\\(?:math(?:bb|bf|ds|rm|cal)\s*\{?\s*|(?=Re\b))([RCSH])e?\s*\}*\s*(_\S*?\s*)?(\^.*|[,.]?\s*)"
)
_ZERO = re.compile(rf"({_LIST}) (?:is|are) (?:a |the |set to |equal to |assumed to be )?zero\b")


class Stated(NamedTuple):
    """What the text calls a symbol. The `kind` is empty where it names only a `quality`."""

    latex: str
    kind: str
    quality: str = ""


def passages(prose: str) -> Iterator[tuple[str, str]]:
    """The prose in parts, each with the heading or the like that starts it."""
    start, opener = 0, ""
    for found in _PASSAGE.finditer(prose):
        yield opener, prose[start : found.start()]
        start, opener = found.end(), found[0]
    yield opener, prose[start:]


def sentences(prose: str) -> list[str]:
    """With their formulas, and "N is zero" as one more."""
    prose = _ZERO.sub(
        lambda found: " ".join(f"${x} = 0$" for x in formulas(found[1])), " ".join(prose.split())
    )
    return _SENTENCE_END.split(prose)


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


def stated_sorts(prose: str) -> Iterator[Stated]:
    r"""The LaTeX of symbols, each with what the text calls it.

    >>> [each[:2] for each in stated_sorts(r"Let $a$ be a square matrix, and $K \in \mathbb{R}$.")]
    [('a', 'matrix'), ('K ', 'scalar')]
    """
    prose = " ".join(prose.replace("~", " ").split())
    for found in (found for pattern in _STATED for found in pattern.finditer(prose)):
        kind = next((kind for kind in _NOUNS if found[kind]), "")
        words = f"{found['words']} {found[kind or 'bare']}"
        quality = next(
            (name for name, text in _QUALITIES.items() if re.search(text, words, re.I)), ""
        )
        yield from (Stated(latex, kind, quality) for latex in formulas(found["list"]))
    for latex in formulas(prose):
        if member := _MEMBER.fullmatch(latex):
            yield Stated(member[1], *_sort_of_set(member[2], f"{member[3] or ''}", member[4]))


def _sort_of_set(letter: str, below: str, size: str) -> tuple[str, str]:
    if letter in ("S", "H"):
        signs = (below + size).count("+")
        quality = ("symmetric", "positive semidefinite", "positive definite")[min(signs, 2)]
        return ("matrix", quality) if letter == "S" else ("operator", "")
    if not size.startswith("^") or re.match(r"\^\{?[+*-]", size):
        return "complex" if letter == "C" else "scalar", "nonnegative" * ("+" in below + size)
    return "matrix" if re.search(r"\\times(?!\s*1\b)|×|\wx\w", size) else "vector", ""
