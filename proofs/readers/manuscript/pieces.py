"""A file's lexemes, each with its place. Comments and verbatim text are left behind."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from proofs.readers.latex.tokens import lexemes
from symbolic.errors import InputError

_MAX_ARGUMENT = 50_000


class Unread(InputError):
    """A fault of the TeX source, which costs only the displays that it touches."""

    def __init__(self, location: str, cause: str) -> None:
        super().__init__(location, cause)
        self.location, self.cause = location, cause

    def __str__(self) -> str:
        return f"{self.location}: {self.cause}"


@dataclass(eq=False)
class File:
    """`name` is for messages, `path` has its links resolved, and `parent` is what read it in."""

    name: str
    path: str
    parent: "File | None" = None
    ended: bool = False

    @property
    def is_style(self) -> bool:
        return self.name.endswith((".sty", ".cls"))


class Piece(NamedTuple):
    """A `directive` is a `% lemmata:` comment. It is `trailing` when its line has text before it.

    `depth` counts the macros that a piece came out of. A `primitive` is a command that stays as it
    is, whatever is defined under its name.
    """

    kind: Literal["command", "primitive", "directive", "trailing", "space", "paragraph", "text"]
    text: str
    file: File
    line: int
    depth: int = 0

    @property
    def location(self) -> str:
        return f"{self.file.name}:{self.line}"

    def error(self, cause: str) -> Unread:
        return Unread(self.location, cause)


_DIRECTIVE = re.compile(
    r"%[%!\s]*lem+at+a(?:\s*:|\s+(?=(?:claim|definition|skip|assume)\b))(.*)", re.IGNORECASE
)


def pieces_of(text: str, file: File, line: int = 1) -> Iterator[Piece]:
    last_text_line = 0
    for found in lexemes(text):
        if file.ended:
            return
        kind, source = found.lastgroup, found[0]
        if kind == "comment":
            if directive := _DIRECTIVE.match(source.partition("\n")[0]):
                placed = "trailing" if last_text_line == line else "directive"
                yield Piece(placed, directive[1].strip(), file, line)  # type: ignore[arg-type]
        elif kind in ("space", "verbatim"):
            yield Piece("space", " ", file, line)
        elif kind == "paragraph":
            yield Piece("paragraph", " ", file, line)
        else:
            last_text_line = line
            if kind == "command":
                yield Piece("command", "".join(source.split()).ljust(2), file, line)
            else:
                yield Piece("text", source, file, line)
        line += source.count("\n")


class Stream:
    """Pieces in order, where more can be put in front: a macro's body, or an input file."""

    def __init__(self, pieces: Iterable[Piece]) -> None:
        self._sources = [iter(pieces)]

    def push(self, pieces: Iterable[Piece]) -> None:
        self._sources.append(iter(pieces))

    def take(self) -> Piece | None:
        while self._sources:
            if (piece := next(self._sources[-1], None)) is not None:
                return piece
            self._sources.pop()
        return None

    def drop_expansions(self) -> None:
        """Go on from the next piece that came out of no macro."""
        while (piece := self.take()) is not None and piece.depth:
            pass
        self.push([piece] if piece else [])

    def accept(self, text: str) -> Piece | None:
        """Take the next piece that is not a space, if it is this one."""
        passed = []
        while (piece := self.take()) is not None:
            if piece.text == text and piece.kind == "text":
                return piece
            passed.append(piece)
            if piece.kind != "space":
                break
        self.push(passed)
        return None

    def argument(self, owner: Piece) -> list[Piece]:
        """The contents of the next braces, or else the next command or character."""
        piece = self.take()
        while piece is not None and piece.kind == "space":
            piece = self.take()
        if piece is None or piece.text == "}" or piece.text.startswith(r"\end{"):
            self.push([piece] if piece else [])
            raise owner.error(f"an argument of {owner.text} is missing")
        if piece.kind == "text" and piece.text == "{":
            return self.until("}", piece)
        if piece.kind == "text" and len(piece.text) > 1 and piece.text[0] != "#":
            rest = piece.text[1:].lstrip()
            space = [piece._replace(kind="space", text=" ")] if piece.text[1].isspace() else []
            self.push([*space, piece._replace(text=rest)])
            piece = piece._replace(text=piece.text[0])
        return [piece]

    def optional(self) -> list[Piece] | None:
        return self.until("]", opener) if (opener := self.accept("[")) else None

    def until(self, closer: str, opener: Piece, *, paired: bool = False) -> list[Piece]:
        """All before the closer that stands outside braces. Without one, nothing is taken."""
        inside: list[Piece] = []
        openers: tuple[str, ...]
        closers: tuple[str, ...]
        openers, closers = ("{",), ("}",)
        if closer == ")" or (paired and closer == "]"):
            openers, closers = ("{", opener.text), ("}", closer)
        depth = 0
        while len(inside) < _MAX_ARGUMENT and (piece := self.take()) is not None:
            if piece.kind == "text":
                if piece.text == closer and depth == 0:
                    return inside
                depth += (piece.text in openers) - (piece.text in closers)
            inside.append(piece)
        self.push(inside)
        raise opener.error(f"this {opener.text} is never closed")


def spelled(pieces: Iterable[Piece]) -> Iterator[tuple[Piece, str]]:
    """Each piece's text, with a space where a command would run into a letter."""
    after_word = False
    for piece in pieces:
        text = "" if piece.kind in ("directive", "trailing") else piece.text
        yield piece, f" {text}" if after_word and text[:1].isalpha() else text
        after_word = (text[0] == "\\" and text[-1].isalpha()) if text else after_word


def text_of(pieces: Iterable[Piece]) -> str:
    return "".join(text for _, text in spelled(pieces))
