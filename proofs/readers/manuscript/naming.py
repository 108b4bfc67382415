"""The name that a declaration, or the left side of a definition, introduces."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from proofs.readers.latex import layout, spellings
from proofs.readers.latex.cursor import Cursor, Scope
from proofs.readers.latex.errors import LatexError
from proofs.readers.latex.groups import nest
from proofs.readers.latex.names import Spelling
from proofs.readers.latex.statements import Parser
from proofs.readers.latex.tokens import Token, tokenize
from proofs.readers.manuscript.displays import Display

_NAME = r"[A-Za-z][A-Za-z0-9_]*"
_PLAIN = re.compile(rf"({_NAME})\s*(?:\(\s*({_NAME}(?:\s*,\s*{_NAME})*)\s*\))?")
_WANTED = "a name is wanted here, such as W, x_f or f(t)"

Taken = dict[str, Spelling | None]
"""The names so far, each with the printed symbol that it stands for, if that is known."""


class Head(NamedTuple):
    name: str
    parameters: tuple[str, ...] = ()
    spelling: Spelling | None = None


def head_in_comment(text: str, location: str, taken: Taken) -> Head:
    if found := _PLAIN.fullmatch(text.strip()):
        return Head(found[1], tuple(re.findall(_NAME, found[2] or "")))
    display = Display.of_comment(text.replace("$", " "), location)
    with display.located():
        named = head(nest(tokenize(display.latex)), taken)
    # A lone letter may be declared in one font or form, and printed in another.
    is_lone = named.spelling and named.spelling.name == named.spelling.letter
    return named._replace(spelling=None) if is_lone else named


def head(tokens: Sequence[Token], taken: Taken) -> Head:
    """A name and its parameters. `\\frac{dx}{dt}` is `x_dot`, and `x(k+1)` is `x_kplus1`."""
    if not tokens:
        raise LatexError(_WANTED, 0)
    cursor = Parser(_dotted(tokens), Scope({}), tokens[-1].end)
    named = _name(cursor, taken)
    parameters = []
    if later := spellings.shifted(named.name, cursor.peek()):
        cursor.take()
        named = Head(later)
    elif cursor.peek().is_group("(", "["):
        group = cursor.take()
        for part in layout.split(group.children, ",", ";"):
            inner = cursor.over(part, group)
            parameters.append(_name(inner, taken).name)
            # The parameters of V(x(t), y(t)) are x and y.
            if inner.peek().is_group("(") and spellings.is_one_symbol(inner.peek().children):
                inner.take()
            _require(inner.done, inner)
    _require(cursor.done, cursor)
    return named._replace(parameters=tuple(parameters))


def take(named: Head, taken: Taken) -> None:
    taken[named.name] = named.spelling or taken.get(named.name)


def _require(holds: bool, cursor: Cursor) -> None:
    if not holds:
        raise LatexError(_WANTED, cursor.peek().start)


def _name(cursor: Cursor, taken: Taken) -> Head:
    _require(spellings.starts_symbol(cursor.tokens, cursor.position), cursor)
    if cursor.peek().text in ("Delta", "delta") and cursor.peek(1).kind == "letter":
        prefix, (name, _, inner) = cursor.take().text, _name(cursor, {})
        joined = inner and replace(inner, letter=f"{prefix}_{inner.letter}")
        return Head(f"{prefix}_{name}", (), joined)
    printed = spellings.read(cursor)
    spelling = printed.marked if printed.above or printed.primes else printed.spelling
    if spelling is None:
        raise LatexError(_WANTED, printed.token.start)
    letters = sorted(spelling.name.replace("_", ""))
    same = (name for name in spelling.candidates() if sorted(name.replace("_", "")) == letters)
    for name in (*(name for name in (spelling.exact, *same) if name in taken), spelling.name):
        if (taken.get(name) or spelling).exact == spelling.exact:
            return Head(name, (), spelling)
    return Head(spelling.exact, (), spelling)


def _dotted(tokens: Sequence[Token]) -> Sequence[Token]:
    if len(tokens) < 3 or not tokens[0].is_sign(r"\frac"):
        return tokens
    top, bottom = tokens[1].children, [token.text for token in tokens[2].children]
    if bottom != ["d", "t"] or not top or top[0].text != "d":
        return tokens
    return [replace(tokens[0], text=r"\dot"), *top[1:], *tokens[3:]]
