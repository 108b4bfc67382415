"""The printed form of a symbol: its letter, accents, subscript and marks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from proofs.readers.latex.cursor import Cursor, Scope
from proofs.readers.latex.errors import LatexError
from proofs.readers.latex.groups import MAX_NESTING
from proofs.readers.latex.names import Spelling
from proofs.readers.latex.tokens import Token
from proofs.readers.latex.vocabulary import ACCENTS

# A word in this font is a declared name itself, however that name is printed elsewhere.
VERBATIM = "mathtt"
_UPRIGHT = (r"\mathrm", r"\mathit", r"\mathsf", r"\mathnormal", r"\rm")
_SHIFT = ["letter", "sign", "number"]
_MARKS = {"*": "star", r"\star": "star", "+": "plus", "-": "minus", r"\prime": "prime",
          r"\circ": "circ", r"\dagger": "dagger", r"\perp": "perp"}  # fmt: skip
_IN_SUBSCRIPTS = {r"\infty": "inf", r"\max": "max", r"\min": "min", ",": ",", "|": "|"}
_IN_SUBSCRIPTS |= _MARKS | ACCENTS


@dataclass(frozen=True)
class Printed:
    """A symbol with its scripts as tokens, since a script may be part of the name or not."""

    token: Token
    letter: str
    accents: tuple[str, ...] = ()
    upright: bool = False
    font: str = ""
    below: Sequence[Token] | None = None
    above: Sequence[Token] | None = None
    primes: int = 0

    @property
    def spelling(self) -> Spelling | None:
        """With the subscript as part of the name, if it can be."""
        subscript = _pieces(self.below or ())
        if subscript is None:
            return None
        return Spelling(self.letter, self.accents, subscript, font=self.font)

    @property
    def marked(self) -> Spelling | None:
        """With its superscript as part of the name: `x^*`, `x^{(i)}`, `x'`, `x^{\\mathrm{ref}}`."""
        marks = ("prime",) * self.primes
        if self.above and len(self.above) == 1 and not marks:
            token = self.above[0]
            if token.kind == "sign" and token.text in _MARKS:
                marks = (_MARKS[token.text],)
            elif token.kind in ("word", "text") and token.text != "T":
                marks = _pieces([token]) or ()
            elif token.is_group("(") and (inside := _pieces(token.children)):
                marks = ("sup", "".join(piece for piece in inside if piece.isalnum()))
        return replace(self.spelling, marks=marks) if self.spelling and marks else None


def starts_symbol(tokens: Sequence[Token], position: int = 0) -> bool:
    for token in tokens[position : position + MAX_NESTING]:
        if token.is_group("{"):
            is_accented = token is not tokens[position]
            return is_one_symbol(_without_star(token.children) if is_accented else token.children)
        if not token.is_sign(*ACCENTS, *_UPRIGHT):
            return token.kind in ("letter", "word") or _is_word(token)
    return False


def _is_word(token: Token) -> bool:
    return token.kind == "text" and bool(re.fullmatch("[A-Za-z][A-Za-z0-9]*", token.text))


def is_one_symbol(tokens: Sequence[Token]) -> bool:
    """Whether this is a letter, perhaps with accents and a subscript, and nothing else."""
    if len(tokens) > 3 and tokens[-3].is_sign("_") and tokens[-2].is_sign(*ACCENTS):
        tokens = tokens[:-3]
    if len(tokens) > 2 and tokens[-2].is_sign("_"):
        tokens = tokens[:-2]
    if not tokens or not all(token.is_sign(*ACCENTS, *_UPRIGHT) for token in tokens[:-1]):
        return False
    last = tokens[-1]
    if last.is_group("{"):
        return is_one_symbol(last.children)
    return last.kind in ("letter", "word") or _is_word(last)


def _without_star(tokens: Sequence[Token]) -> Sequence[Token]:
    """An accent may be set on all of `p^*`."""
    if len(tokens) < 3 or not tokens[-2].is_sign("^"):
        return tokens
    above = [part.text for part in tokens[-1].children or tokens[-1:]]
    return tokens[:-2] if above in (["*"], [r"\star"]) else tokens


def read(cursor: Cursor, *, superscript: bool = True) -> Printed:
    printed = _letter(cursor)
    while sign := cursor.accept(*(("_", "^", "'") if superscript else ("_",))):
        script = () if sign.text == "'" else cursor.argument(sign)
        if sign.text == "'" or (script and all(token.is_sign(r"\prime") for token in script)):
            printed = replace(printed, primes=printed.primes + max(len(script), 1))
        elif not script:
            raise LatexError(f"something is missing after {sign.text}", sign.start)
        elif printed.below if sign.text == "_" else printed.above:
            raise LatexError(f"a second {sign.text} needs brackets", sign.start)
        elif sign.text == "_":
            printed = replace(printed, below=script)
        else:
            printed = replace(printed, above=script)
    return printed


def _letter(cursor: Cursor) -> Printed:
    token = cursor.take()
    if token.kind in ("letter", "word") or _is_word(token):
        return Printed(token, token.text, upright=token.kind != "letter", font=_font(token))
    if not token.is_sign(*ACCENTS, *_UPRIGHT) and not token.is_group("{"):
        raise LatexError("a symbol is wanted here", token.start)
    with cursor.scope.deeper(token):
        if token.kind == "sign" and not cursor.peek().is_group("{"):
            printed = _letter(cursor)
        else:
            tokens = token.children if token.is_group("{") else cursor.take().children
            if not is_one_symbol(_without_star(tokens)):
                raise LatexError(f"{token.text} is read on one symbol only", token.start)
            printed = read(cursor.over(tokens, token))
    accent = (ACCENTS[token.text],) if token.text in ACCENTS else ()
    # A font comes first, whichever command is outermost.
    accents = sorted(printed.accents + accent, key=lambda name: name not in ("bold", "cal"))
    return replace(printed, token=token, accents=tuple(accents))


def _font(token: Token) -> str:
    """An upright letter is not the italic one. A word is the same word in every font."""
    if token.font != VERBATIM and (len(token.text) > 1 or token.font == "mathit"):
        return ""
    return "mathrm" if token.font in ("text", "operatorname") else token.font


def _pieces(tokens: Sequence[Token]) -> tuple[str, ...] | None:
    pieces: list[str] = []
    joinable = False
    for position, token in enumerate(tokens):
        is_inner = position > 0 and tokens[position - 1].is_sign("_")
        pieces += "(" * is_inner
        is_latin = token.kind == "letter" and len(token.text) == 1
        if is_latin and joinable:
            pieces[-1] += token.text
        elif token.kind in ("letter", "word") or (token.kind == "number" and token.text.isdigit()):
            pieces.append(token.text)
        elif token.kind == "text" and re.fullmatch(r"\s*[A-Za-z0-9]+\s*", token.text):
            pieces.append(token.text.strip())
        elif token.kind == "sign" and token.text in _IN_SUBSCRIPTS:
            pieces.append(_IN_SUBSCRIPTS[token.text])
        elif token.is_group("{") and (inner := _pieces(token.children)):
            pieces.extend(inner)
        elif not token.is_sign(*_UPRIGHT, "_"):
            return None
        pieces += ")" * is_inner
        joinable = is_latin and not is_inner
    return tuple(pieces) if pieces or not tokens else None


def shifted(name: str, group: Token) -> str | None:
    """The name that `x(k+1)` may have been given, which is that of `x_{k+1}`."""
    if not group.is_group("(", "[") or [t.kind for t in group.children] != _SHIFT:
        return None
    pieces = _pieces(group.children)
    return f"{name}_{''.join(pieces)}" if pieces and pieces[1] in ("plus", "minus") else None


def bind(scope: Scope, name: str, spelling: Spelling, start: int) -> None:
    """A name stands for one printed symbol, and so for no other that is spelt like it."""
    if spelling.font == VERBATIM:
        return
    known = scope.get(name)
    shared = known.printed if known else None
    printed = scope.seen.setdefault(name, []) if shared is None else shared
    if not printed:
        printed.append(spelling)
    elif printed[0].exact != spelling.exact:
        names = (printed[0].name, spelling.name)
        hint = f"this one as {spelling.exact}" if names[1] == name else "each"
        what = "two different symbols" if names[0] == names[1] else " and ".join(names)
        raise LatexError(f"{what} would both be read as {name}: declare {hint}", start)


def variable(cursor: Cursor) -> str:
    """The name of a variable of integration, summation or differentiation."""
    printed = read(cursor, superscript=False)
    if (spelling := printed.spelling) is None:
        raise LatexError("a variable is wanted here", printed.token.start)
    name = cursor.scope.find(spelling) or spelling.name
    bind(cursor.scope, name, spelling, printed.token.start)
    return name
