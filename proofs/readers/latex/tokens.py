"""The one tokeniser of TeX.

`lexemes` cuts any TeX source as TeX does, and loses nothing. `tokenize` gives those of a formula
their mathematical meaning. Spacing is kept on the token after it, since it can carry meaning.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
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
    bracket and an `environment` after itself; both hold `children`. The `font` of a
    word is the command that set it, such as "mathrm", and that of a `\\unit` is the unit.
    """

    kind: Literal["number", "letter", "sign", "word", "text", "group", "environment"]
    text: str
    start: int
    end: int
    gap: Gap = Gap.NONE
    children: tuple["Token", ...] = ()
    closer: str = ""
    font: str = ""

    def is_sign(self, *signs: str) -> bool:
        return self.kind == "sign" and self.text in signs

    def is_group(self, *openers: str) -> bool:
        return self.kind == "group" and self.text in openers


def leaves(tokens: Sequence[Token]) -> Iterator[Token]:
    """Every token, at every depth."""
    for token in tokens:
        yield token
        yield from leaves(token.children)


_VERBATIM = r"verbatim\*?|[BL]?Verbatim|lstlisting|minted|comment|filecontents\*?|alltt"
_LEXEME = re.compile(
    rf"(?P<verbatim>\\begin\s*\{{(?P<name>{_VERBATIM})\}}(?:.*?\\end\s*\{{(?P=name)\}}|.*)"
    r"|\\(?:verb\*?|lstinline)(?P<fence>[^A-Za-z\s{\[])[^\n]{0,500}?(?P=fence)"
    r"|\\(?:url|href|lstinline)\{[^{}\n]*\})"
    r"|(?P<comment>%[^\n]*(?:\n(?![ \t]*\n)[ \t]*)?)"
    r"|(?P<command>\\(?:begin|end)\s*\{[A-Za-z]+\*?\}|\\[A-Za-z@]+|\\.)"
    r"|(?P<paragraph>\n[ \t]*\n\s*)|(?P<space>[ \t]+|\n)"
    r"|(?P<text>#[1-9#]"
    r"|[^\\%{}\[\]()|$#\s*=](?:[^\\%{}\[\]()|$#\n\t]*[^\\%{}\[\]()|$#\s])?|.)",
    re.DOTALL,
)


def lexemes(source: str, start: int = 0) -> Iterator[re.Match[str]]:
    r"""Each `lastgroup` is verbatim, comment, command, paragraph, space or text.

    `\begin{name}` is one command. Text is a run of ordinary characters, or a special one alone.
    """
    return _LEXEME.finditer(source, start)


def commands_and_characters(source: str) -> list[str]:
    r"""The source cut into its commands and single characters.

    >>> commands_and_characters(r"\begin{cases}\alpha+12")
    ['\\begin{cases}', '\\alpha', '+', '1', '2']
    """
    return [
        part
        for found in lexemes(source)
        for part in ([found[0]] if found.lastgroup == "command" else found[0])
    ]


# Widths in eighteenths of a quad.
_WIDTHS = {
    spelling: width
    for width, spellings in {
        18: [r"\quad", r"\qquad", r"\hspace", r"\hfill", "\u2001", "\u2003", "\u3000"],
        9: [r"\enspace", r"\enskip", "\u2000", "\u2002"],
        6: ["\\ ", "\\\n", "\\\t", "\\", "~", "\xa0", r"\phantom", r"\hphantom"],
        5: [r"\;", r"\:", r"\>", r"\medspace", r"\thickspace", *"\u2004\u2005\u2007\u205f"],
        3: [r"\,", r"\thinspace", "\u2009", "\u202f"],
    }.items()
    for spelling in spellings
}
_INVISIBLE = re.compile(
    r"\s|\\[!/]|[\u200b\u2060-\u2062\ufeff\xad]"
    r"|\\(?:(?:display|text|script|scriptscript)style|(?:no)?limits|nonumber|notag|hline|qedhere"
    r"|allowbreak|displaybreak|mathstrut|strut|negthinspace|relax|xspace|MoveEqLeft"
    r"|(?:[lL]arge|LARGE|[hH]uge|small|tiny|(?:normal|footnote|script)size)|hdashline|centering"
    r"|neg(?:med|thick)space|(?:top|mid|bottom)rule|nobreak|protect|[hv]fil|noindent|ensuremath"
    r"|IEEE(?:yes|no)(?:sub)?number|IEEEQEDhere(?:eqn)?|IEEEeqnarraynumspace|qed|label|tag|vphantom|color|vspace|cline)"
)
_WITH_UNPRINTED_ARGUMENT = re.compile(r"\\(?:label|tag|[hv]?phantom|color|[hv]space|cline)")
_FONTS = ("operatorname", "mathrm", "mathit", "mathsf", "mathtt")
TEXT_COMMANDS = (r"\text", r"\textrm", r"\textit", r"\textnormal", r"\textup", r"\textsf", r"\mbox",
                 r"\hbox", r"\emph", r"\texttt", r"\textsc")  # fmt: skip
_LENGTH = r"(?:[0-9.]+\s*(?:pt|mm|cm|em|ex|in|bp|pc)|[0-9.]*\s*\\(?:jot|[a-z]*skip[a-z]*))"
# What belongs to a command, if it comes straight after it.
_OPTIONS = {
    r"\\": re.compile(rf"\*?(?:\[\s*-?{_LENGTH}\s*\])?"),
    r"\displaybreak": re.compile(r"(?:\s*\[[0-4]\])?"),
    r"\color": re.compile(r"(?:\[\w+\])?"),
    r"\MoveEqLeft": re.compile(r"(?:\[[0-9.]+\])?"),
    r"\smash": re.compile(r"(?:\[[tb]\])?"),
    r"\underbracket": re.compile(r"(?:\[[^\]]*\]){0,2}"),
    r"\overbracket": re.compile(r"(?:\[[^\]]*\]){0,2}"),
    r"\stackon": re.compile(r"(?:\[[^\]]*\])?"),
    r"\textcolor": re.compile(r"(?:\[\w+\])?"),
    r"\not": re.compile(r"(?:\s*=)?"),
} | dict.fromkeys((r"\tag", r"\hspace", r"\vspace", r"\operatorname"), re.compile(r"\*?"))
_GLUE = re.compile(r"\\(?:m?kern|[hm]skip)\s*(-?)[0-9.]+\s*(mu|pt|mm|cm|em|ex|in)")
_ARG_MIN = re.compile(
    r"(?:\\(?:operatorname\*?|mathrm|text)\s*\{\s*arg(?:\s|\\[,;! ]|~)*(min|max)\s*\}"
    r"|\\arg(?:\s|\\[,;! ])*\\?(min|max)(?![A-Za-z]))"
)
_WORD = r"[A-Za-z](?:[A-Za-z0-9]|\\_)*"
_SET_WORD = re.compile(
    rf"\s*\{{\s*(?:\\(?:script)+style\s+)?(?:({_WORD})|\\mathrm\s*\{{({_WORD})\}})\s*\}}"
    r"|\s+([A-Za-z])"
)
_OLD_WORD = re.compile(rf"\{{\s*\\(rm|sf|it)\s+({_WORD})\s*\}}")
_PROSE = re.compile(r"(?:\s|\\[ ,;]|~)*[A-Za-z]{3,}(?:[A-Za-z\s~:.-]|\\[ ,;])*")
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱᵀᵏᵗˣ"
_SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉₊₋ₐₑₓₖₘₙₚₛₜᵢⱼ"
_CHARACTERS = re.compile(
    r"(?P<number>(?:(?<![\[^_])[1-9][0-9]{0,2}(?:\\,[0-9]{3})+(?![0-9])|[0-9]+)"
    r"(?:\.[0-9]+)?|(?<![0-9A-Za-z})\]])\.[0-9]+)"
    rf"|(?P<above>[{_SUPERSCRIPTS}]+)|(?P<below>[{_SUBSCRIPTS}]+)"
    r"|:=|=:|[<>=]=|\.\.\.|.[\u0300-\u036f]?",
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
    tokens: list[Token] = []
    width, end = -1, 0
    for lexeme in lexemes(latex):
        while (start := end) < lexeme.end():
            read, end = _read(latex, lexeme, start)
            if isinstance(read, int):
                width = max(width, 0) + read
                continue
            for kind, text, *font in read:
                tokens.append(Token(kind, text, start, end, _gap(width), font="".join(font)))
                width = -1
    return tokens


def _gap(width: int) -> Gap:
    """Spaces add up: two thin ones separate entries, and three wide ones separate statements."""
    return Gap(sum(width >= least for least in (0, 3, 5, 15)))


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


_Kind = Literal["number", "letter", "sign", "word", "text"]
_Piece = tuple[_Kind, str] | tuple[_Kind, str, str]


def _read(latex: str, lexeme: re.Match[str], start: int) -> tuple[list[_Piece] | int, int]:
    """The tokens or the width of the space at `start`, and where they end."""
    if lexeme.lastgroup == "command":
        if glue := _GLUE.match(latex, start):
            return _WIDTHS[r"\,"] * (not glue[1]), glue.end()
        if found := _ARG_MIN.match(latex, start):
            return [("sign", rf"\arg{found[1] or found[2]}")], found.end()
        return _command(latex, lexeme[0], lexeme.end())
    if lexeme.lastgroup != "text":
        width = _WIDTHS["~"] * (lexeme.lastgroup == "paragraph")
        return [("sign", r"\verb")] if lexeme.lastgroup == "verbatim" else width, lexeme.end()
    if old := _OLD_WORD.match(latex, start):
        return [("word", old[2].replace("\\", ""), f"math{old[1]}")], old.end()
    found = _CHARACTERS.match(latex, start) or lexeme
    if found[0] in _WIDTHS or _INVISIBLE.fullmatch(found[0]):
        return _WIDTHS.get(found[0], 0), found.end()
    return list(_pieces(found)), found.end()


def _command(latex: str, command: str, end: int) -> tuple[list[_Piece] | int, int]:
    if command in _OPTIONS and (option := _OPTIONS[command].match(latex, end)):
        end = option.end()
        command = "!=" if command == r"\not" and option[0] else command
    if command[1:] in _FONTS and (word := _SET_WORD.match(latex, end)):
        return [("word", word[word.lastindex or 0].replace("\\", ""), command[1:])], word.end()
    if command == r"\unit" and (braced := _braced(latex, end)):
        return [("sign", command, braced[0])], braced[1]
    is_font = command in (r"\mathrm", r"\textbf")
    if is_font and (braced := _braced(latex, end)) and _PROSE.fullmatch(braced[0]):
        return [("text", braced[0], "text")], braced[1]
    if command in TEXT_COMMANDS or _WITH_UNPRINTED_ARGUMENT.fullmatch(command):
        if (braced := _braced(latex, end)) is None:
            return [("sign", command)], end
        text, end = braced
        if command == r"\hspace" and text.strip().startswith("-"):
            return 0, end
        if command in TEXT_COMMANDS:
            parts = commands_and_characters(text)
            if not all(part in _WIDTHS or part.isspace() for part in parts):
                return [("text", text, "text")], end
            return sum(_WIDTHS.get(part, _WIDTHS["~"]) for part in parts), end
    if command in _WIDTHS or _INVISIBLE.fullmatch(command):
        return _WIDTHS.get(command, 0), end
    if command.endswith("}") and len(command) > 2:
        return [("sign", re.sub(r"[\s*]", "", command))], end
    return [_piece(command)], end


def _braced(latex: str, start: int) -> tuple[str, int] | None:
    """What stands between the braces that come next, and where they end."""
    depth = 0
    for found in lexemes(latex, start):
        if not depth and found[0] != "{" and not found[0].isspace():
            break
        start = start if depth else found.end()
        depth += (found[0] == "{") - (found[0] == "}")
        if found[0] == "}" and not depth:
            return latex[start : found.start()], found.end()
    return None


def _pieces(found: re.Match[str]) -> Iterator[_Piece]:
    if found.lastgroup == "number":
        digits = found[0].replace(r"\,", "")
        yield "number", f"0{digits}" if digits[0] == "." else digits
    elif found.lastgroup in ("above", "below"):
        yield "sign", "^" if found.lastgroup == "above" else "_"
        yield "sign", "{"
        for part in re.findall(r"[0-9]+|.", unicodedata.normalize("NFKC", found[0])):
            yield ("number", part) if part.isdigit() else _piece(part)
        yield "sign", "}"
    elif len(parts := unicodedata.normalize("NFD", found[0])) == 2 and parts[1] in COMBINING:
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
    return "sign", SYNONYMS.get(text, text)
