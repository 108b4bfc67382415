"""Characters to tokens. Spacing is kept on the token after it, since it can carry meaning."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from typing import Literal

from proofs.readers.latex.errors import LatexError
from proofs.readers.latex.vocabulary import COMBINING, GREEK, GREEK_LETTERS, SYNONYMS

MAX_CHARACTERS = 20_000


class Gap(IntEnum):
    """The widest space before a token. `BLANK` is in the source only, and prints as nothing."""

    NONE = 0
    BLANK = 1
    THIN = 2
    WIDE = 3
    QUAD = 4


@dataclass(frozen=True, slots=True)
class Token:
    """A `word` is upright letters, and `text` is prose. A `group` is named after its opening
    bracket and an `environment` after itself; both hold `children`.
    """

    kind: Literal["number", "letter", "sign", "word", "text", "group", "environment"]
    text: str
    start: int
    end: int
    gap: Gap = Gap.NONE
    children: tuple["Token", ...] = ()
    closer: str = ""

    def is_sign(self, *signs: str) -> bool:
        return self.kind == "sign" and self.text in signs

    def is_group(self, *openers: str) -> bool:
        return self.kind == "group" and self.text in openers


_BRACED = r"\s*\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_SPACES = {
    Gap.QUAD: r"\\q?quad(?![A-Za-z])|\\hspace\*?\s*\{[^{}]*\}|\\hfill(?![A-Za-z])",
    Gap.WIDE: r"\\[ \n;:>]|~|\\(?:enspace|enskip|medspace|thickspace)(?![A-Za-z])|\\\Z",
    Gap.THIN: r"\\,|\\thinspace(?![A-Za-z])|[\u2009\u202f]",
    Gap.BLANK: (
        r"[^\S\u2009\u202f]+|%\n|\\[!/]|[\u200b\u2060-\u2062\ufeff\xad]"
        rf"|\\(?:label|tag\*?|[hv]?phantom|color(?:\[\w+\])?|vspace\*?|cline){_BRACED}"
        r"|\\(?:(?:display|text|script|scriptscript)style|(?:no)?limits|nonumber|notag|hline"
        r"|qedhere|allowbreak|displaybreak|mathstrut|strut|negthinspace|relax|xspace"
        r"|MoveEqLeft(?:\[[0-9.]+\])?"
        r"|IEEE(?:yes|no)(?:sub)?number)(?![A-Za-z])"
    ),
}
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱᵀᵏᵗˣ"
_SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉₊₋ₐₑₓₖₘₙₚₛₜᵢⱼ"
_TOKEN = re.compile(
    "|".join(f"(?P<{gap.name}>{pattern})" for gap, pattern in _SPACES.items())
    + r"|(?P<row>\\\\\*?(?:\[\s*-?[0-9.]+\s*(?:pt|mm|cm|em|ex|in)\s*\])?)"
    r"|\\(?P<edge>begin|end)\s*\{(?P<environment>[A-Za-z]+)\*?\}"
    r"|\\(?:operatorname\*?|mathrm|mathit|mathsf|mathtt)\s*"
    r"(?:\{\s*(?P<word>[A-Za-z][A-Za-z0-9]*)\s*\}|(?<=\s)(?P<bare_word>[A-Za-z]))"
    r"|\\operatorname\s*\{\s*\\mathrm\s*\{(?P<inner_word>[A-Za-z]+)\}\s*\}"
    r"|\{\s*\\(?:rm|sf|it)\s+(?P<old_word>[A-Za-z][A-Za-z0-9]*)\s*\}"
    rf"|\\(?:text|textrm|textit|textnormal|textup|textsf|mbox)(?P<text>{_BRACED})"
    r"|(?P<number>(?:(?<![\[^_])[1-9][0-9]{0,2}(?:\\,[0-9]{3})+(?![0-9])|[0-9]+)"
    r"(?:\.[0-9]+)?|(?<![0-9A-Za-z})\]])\.[0-9]+)"
    rf"|(?P<above>[{_SUPERSCRIPTS}]+)|(?P<below>[{_SUBSCRIPTS}]+)"
    r"|(?P<other>\\not\s*=|\\[A-Za-z]+|\\.|:=|=:|[<>=]=|\.\.\.|.[\u0300-\u036f]?)",
    re.DOTALL,
)
_EATEN_BACKSLASH = re.compile(
    r"[\a\b\f\v]|\t(?=au|heta|imes|an|ilde|ext|op|frac|o\b|riangle)|\r(?=ho|ight|angle|floor|ceil)"
    r"|\n(?=eq\b|abla)"
)
_ESCAPES = dict(zip("\a\b\f\v\t\r\n", "abfvtrn", strict=True))
_MISREADINGS = {
    r"[0-9]\{,\}[0-9]": "this looks like a decimal comma: write a decimal point, and no separator",
    r"(?<![_^0-9])[0-9]+[eE][-+]?[0-9]": (
        r"this may be a power of ten or a product with e: write 1 \times 10^{-3}, or 1 \cdot e - 3"
    ),
    r"(?<![_^0-9])[0-9]+,0[0-9]{2}(?![0-9])": "a comma inside a number is not read: leave it out",
    r"\\doteq\s*-?[0-9]*\.[0-9]": r"before a decimal this may mean = or \approx: write which",
    r"(?<![_^0-9.])[12]0(?:\s|\\[,;!]|\\cdot|\\times)*\\log(?![A-Za-z]|\s*_)": (
        r"this may be in decibels: write \log_{10}, or \ln"
    ),
    r"(?<!\\)%(?!\n)": "a bare % would comment out the rest of the formula",
}


def tokenize(latex: str) -> list[Token]:
    """Every character is in a token, or is spacing, or is a command that prints no mathematics."""
    _refuse_damaged(latex)
    tokens, gap = [], Gap.NONE
    for found in _TOKEN.finditer(latex):
        if found.lastgroup and found.lastgroup in Gap.__members__:
            space = Gap[found.lastgroup]
            # Two thin spaces are as wide as the one that separates entries.
            gap = Gap.WIDE if gap == space == Gap.THIN else max(gap, space)
            continue
        for kind, text in _pieces(found):
            tokens.append(Token(kind, text, found.start(), found.end(), gap))
            gap = Gap.NONE
    return tokens


def _refuse_damaged(latex: str) -> None:
    if len(latex) > MAX_CHARACTERS:
        raise LatexError(f"the formula is longer than the limit of {MAX_CHARACTERS} characters", 0)
    if found := _EATEN_BACKSLASH.search(latex):
        raise LatexError(
            f"the backslash of \\{_ESCAPES[found[0]]}... became a control character: put LaTeX in "
            "single quotes in TOML, and in a raw string in Python",
            found.start(),
        )
    for pattern, cause in _MISREADINGS.items():
        if found := re.search(pattern, latex):
            raise LatexError(cause, found.start())


_Piece = tuple[Literal["number", "letter", "sign", "word", "text"], str]


def _pieces(found: re.Match[str]) -> Iterator[_Piece]:
    match found.lastgroup:
        case "row":
            yield "sign", r"\\"
        case "environment":
            yield "sign", f"\\{found['edge']}{{{found['environment']}}}"
        case "word" | "bare_word" | "inner_word" | "old_word":
            yield "word", found[found.lastgroup]
        case "text":
            yield "text", found["text"].strip()[1:-1]
        case "number":
            digits = found[0].replace(r"\,", "")
            yield "number", f"0{digits}" if digits[0] == "." else digits
        case "above" | "below":
            yield "sign", "^" if found.lastgroup == "above" else "_"
            yield "sign", "{"
            for part in re.findall(r"[0-9]+|.", unicodedata.normalize("NFKC", found[0])):
                yield ("number", part) if part.isdigit() else _piece(part)
            yield "sign", "}"
        case _:
            parts = unicodedata.normalize("NFD", found[0])
            if len(parts) == 2 and parts[1] in COMBINING:
                yield "sign", COMBINING[parts[1]]
                yield _piece(parts[0])
            else:
                yield _piece(found[0])


def _piece(text: str) -> _Piece:
    if text == "ℎ" or unicodedata.name(text[0], "").startswith("MATHEMATICAL ITALIC"):
        text = unicodedata.normalize("NFKC", text)
    if len(text) == 1 and text.isascii() and text.isalpha():
        return "letter", text
    if text in GREEK_LETTERS:
        return "letter", GREEK_LETTERS[text]
    if text[0] == "\\" and text[1:] in GREEK:
        return "letter", text[1:]
    if re.fullmatch(r"\\not\s*=", text):
        return "sign", "!="
    return "sign", SYNONYMS.get(text, text)
