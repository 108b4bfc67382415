"""The printed symbols of a formula, found without knowing what any of them means."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from proofs.readers.latex import layout, spellings
from proofs.readers.latex.cursor import Cursor, Scope
from proofs.readers.latex.errors import LatexError
from proofs.readers.latex.spellings import Printed
from proofs.readers.latex.statements import Parser
from proofs.readers.latex.tokens import Gap, Token, leaves
from proofs.readers.latex.vocabulary import DOTS, FUNCTIONS

_ARITY = {r"\frac": 2, r"\binom": 2, r"\sqrt": 1, "^": 1, "_": 1}
_LABELS = ("*", "+", "-", r"\star", r"\circ", r"\dagger", r"\perp", r"\#", r"\sharp", ",")
INCREMENTS = ("d", "delta", "Delta")
# The fonts that mark the two lines of a derivative.
LINES = ("differentiated", "variable")
# The font of a letter that stands for an operator, such as a minimum over u.
WRAPPER = "wrapper"
INDEX = re.compile(r"(?:[ijklntNT]|ell)(?: [-+] \w+)*")
_FONTS = ("bold", "vec", "under")


@dataclass(frozen=True)
class Occurrence:
    """A printed symbol. `power` is a superscript that is no part of it, and `bracket` is what
    follows it closely, with any scripts on that. It `is_factor` if another symbol follows it.
    """

    printed: Printed
    tokens: Sequence[Token]
    power: Sequence[Token] = ()
    bracket: Sequence[Token] = ()
    is_operator: bool = False
    is_factor: bool = False

    @property
    def key(self) -> str:
        """The same for every printing of one symbol."""
        printed = self.printed
        scripts = (signature(printed.below or ()), signature(printed.above or ()))
        return "|".join(
            (printed.letter, *printed.accents, printed.font, *scripts, "'" * printed.primes)
        )

    @staticmethod
    def key_of(letter: str) -> str:
        return f"{letter}||||"

    @property
    def stem(self) -> str:
        """The key of the symbol whose rate this is, or else its own, whatever its index."""
        accents = tuple(accent for accent in self.printed.accents if accent not in DOTS)
        below = self.printed.below
        if below and INDEX.fullmatch(signature(below)):
            below = [replace(below[0], text="index")]
        return replace(self, printed=replace(self.printed, accents=accents, below=below)).key

    @property
    def is_dotted(self) -> bool:
        return any(accent in DOTS for accent in self.printed.accents)

    @property
    def is_transposed(self) -> bool:
        return any(token.is_sign(r"\top") for token in self.power)

    @property
    def is_bold(self) -> bool:
        return any(font in self.printed.accents for font in _FONTS)

    @property
    def has_arguments(self) -> bool:
        """Nobody brackets a lone factor or a list, nor multiplies by an operator."""
        if not self.bracket:
            return False
        inside = self.bracket[0].children
        is_lone = spellings.is_one_symbol(inside) or len(inside) <= 1 + inside[0].is_sign("-")
        return is_lone or self.is_operator or any(t.is_sign(",", ";", "|") for t in inside)


def signature(tokens: Sequence[Token]) -> str:
    """Equal for two runs of tokens that print alike."""
    return " ".join(
        signature(token.children)
        if token.is_group("{") and len(token.children) == 1
        else f"{token.text} {signature(token.children)} {token.closer}"
        if token.children
        else f"{token.font}{token.text}"
        for token in tokens
    )


def occurrences(tokens: Sequence[Token]) -> Iterator[Occurrence]:
    for part in parts_of(tokens):
        if isinstance(part, Token):
            yield from occurrences(part.children)
        else:
            yield part
            yield from occurrences([*part.power, *part.bracket])


def parts_of(
    tokens: Sequence[Token], *, in_derivative: bool = False
) -> Iterator[Token | Occurrence]:
    """The symbols among these tokens, and the rest, with each argument of a command in braces."""
    cursor = Parser(tokens, Scope({}), tokens[-1].end if tokens else 0)
    keeps_d = in_derivative or any(token.is_sign(r"\int") for token in tokens)
    after_function = False
    while not cursor.done:
        token = cursor.peek()
        is_function = token.kind != "letter" and token.text.strip(" \\") in FUNCTIONS
        if token.is_sign(*_ARITY):
            yield from _with_arguments(cursor)
            after_function = after_function and token.is_sign("^", "_")
            continue
        is_connective = token.kind != "sign" and all(
            t.kind == "sign" for t in layout.with_connectives([token])
        )
        if (
            is_function
            or is_connective
            or (keeps_d and token.text == "d" and not cursor.peek(1).is_sign("_"))
        ):
            yield cursor.take()
        elif spellings.starts_symbol(cursor.tokens, cursor.position):
            yield _occurrence(cursor, after_function)
        else:
            yield cursor.take()
        after_function = is_function or (after_function and token.kind != "group")


def _with_arguments(cursor: Cursor) -> Iterator[Token | Occurrence]:
    is_limit = cursor.position > 1 and cursor.peek(-2).is_sign("_")
    after_number = cursor.position > 0 and cursor.peek(-1).kind == "number" and not is_limit
    command = cursor.take()
    order = [cursor.take()] if command.text == r"\sqrt" and cursor.peek().is_group("[") else []
    arguments = [cursor.argument(command) for _ in range(_ARITY[command.text])]
    if command.text == "^" and after_number and signature(arguments[0]) in ("o", "0", "O"):
        raise LatexError("this may be an angle in degrees", command.start)
    if command.text == "^" and not is_limit and not cursor.peek().is_sign("_"):
        arguments = [_as_transpose(arguments[0])]
    groups = [braced(argument, command) for argument in arguments]
    if command.text != r"\frac" or not _is_derivative(groups):
        yield from (command, *order, *groups)
    else:
        yield from (
            command,
            *(replace(g, font=font) for g, font in zip(groups, LINES, strict=True)),
        )


def _is_derivative(lines: Sequence[Token]) -> bool:
    starts = [part.text for line in lines for part in line.children[:1]]
    return starts in (["d", "d"], [r"\partial"] * 2) and spellings.starts_symbol(
        lines[1].children, 1
    )


def braced(tokens: Sequence[Token], owner: Token) -> Token:
    end = tokens[-1].end if tokens else owner.end
    return Token("group", "{", owner.end, end, children=tuple(tokens), closer="}")


def _as_transpose(above: Sequence[Token]) -> Sequence[Token]:
    texts = [token.text for token in leaves(above) if not token.is_group("{")]
    if texts not in (["T"], ["-", "T"]):
        return above
    return [*above[:-1], replace(above[-1], kind="sign", text=r"\top", children=())]


def _occurrence(cursor: Cursor, after_function: bool) -> Occurrence:
    start, first = cursor.position, cursor.peek()
    is_increment = first.text in INCREMENTS and first.kind != "sign"
    prefix = is_increment and spellings.starts_symbol(cursor.tokens, start + 1)
    cursor.position += prefix and cursor.peek(1).gap < Gap.THIN
    fused, printed = cursor.position > start, spellings.read(cursor)
    if _is_lie_derivative(printed, cursor):
        inner = _occurrence(cursor, after_function)
        along = f"L{signature(printed.below or ())}{signature(printed.above or ())}"
        printed = replace(inner.printed, accents=(*inner.printed.accents, along.replace(" ", "")))
        return replace(
            inner,
            printed=printed,
            tokens=[*cursor.tokens[start : cursor.tokens.index(inner.tokens[-1], start) + 1]],
        )
    if fused:
        printed = replace(printed, accents=(*printed.accents, first.text))
    power = _as_transpose(printed.above or ())
    is_applied = cursor.peek().is_group("(") and signature(power) == "- 1"
    if _is_label(power) or (is_applied and printed.letter[0].islower() and printed.letter in "fgh"):
        power = ()
    else:
        printed = replace(printed, above=None)
    is_operator = (
        first.font == WRAPPER
        or bool({"cal", "bb", "scr"} & set(printed.accents))
        or (
            (printed.upright and len(printed.letter) > 1)
            or (is_increment and not fused and not printed.below)
        )
    )
    found = Occurrence(printed, cursor.tokens[start : cursor.position], power, (), is_operator)
    found = replace(found, is_factor=spellings.starts_symbol(cursor.tokens, cursor.position))
    group = cursor.peek()
    is_matrix = any(token.kind == "environment" for token in group.children[:1])
    is_policy = printed.letter == "pi" and signature(group.children)[:1] in ("x", "s", "a")
    is_number = is_constant(found) and not (is_policy and len(group.children) < 4)
    is_matrix = is_matrix and first.font != WRAPPER
    if not group.is_group("(", "[", r"\{") or not group.children or is_matrix or is_number:
        return found
    applied = replace(found, bracket=[group])
    if not applied.has_arguments and (after_function or group.gap >= Gap.WIDE):
        return found
    start = cursor.position
    cursor.take()
    if not applied.has_arguments:
        cursor.scripts()
    return replace(found, bracket=cursor.tokens[start : cursor.position])


def _is_lie_derivative(printed: Printed, cursor: Cursor) -> bool:
    is_operator = printed.letter == "L" and signature(printed.below or ()) in ("f", "g")
    return is_operator and cursor.peek().text in ("V", "h", "L", "B", "b", "lambda", "phi")


def _is_label(above: Sequence[Token]) -> bool:
    if len(above) == 1 and (above[0].is_sign("+", "-") or above[0].is_group("(", "[")):
        return len(above[0].children) < 2 or above[0].children[0].kind == "letter"
    return (
        any(
            (token.is_sign(*_LABELS) and token.text not in "+-")
            or (token.kind in ("word", "text") and len(above) == 1)
            for token in above
        )
        or signature(above) == "H"
    )


def is_constant(found: Occurrence) -> bool:
    """Pi, the imaginary unit, or the e of an exponential."""
    printed = found.printed
    if printed.accents or printed.below or printed.above or printed.primes or found.bracket:
        return False
    is_plain_power = found.is_transposed or signature(found.power) in ("", "2", "3", "4")
    is_euler = printed.letter == "e" and (printed.upright or not is_plain_power)
    return is_euler or printed.letter == "pi"
