"""The text of one formula in a manuscript, and the way back from an offset in it to a line."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from proofs.readers.latex.errors import LatexError
from proofs.readers.latex.tokens import TEXT_COMMANDS, Gap, Token
from proofs.readers.manuscript.pieces import File, Piece, Stream, spelled, text_of
from symbolic.errors import InputError

Edit = tuple[int, int, str]

_SPACING = {Gap.NONE: "", Gap.BLANK: " ", Gap.THIN: r"\,", Gap.WIDE: r"\;", Gap.QUAD: r" \quad "}
_LABEL = re.compile(r"\\(label|tag)\*?\s*\{([^{}]*)\}")
_UNPRINTED = re.compile(r"\\(?:label|tag)\*?\s*\{[^{}]*\}|\\(?:nonumber|notag)(?![A-Za-z])")


class Display:
    """`latex` has its macros expanded. `comments` are the directives inside, each at the offset
    of the row that it is about: the one before it on its line, or else the one after it.
    `interjections` is the prose between its rows.
    """

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self.comments: list[tuple[int, Piece]] = []
        self._starts: list[int] = []
        self._pieces: list[Piece] = []
        prose: list[str] = []
        texts, length, last_content = [], 0, 0
        for piece, text in spelled(_without_prose(pieces, prose)):
            if piece.kind in ("directive", "trailing"):
                self.comments.append((last_content if piece.kind == "trailing" else length, piece))
            elif text.strip() and text != r"\\":
                last_content = length + len(text) - 1
            self._starts.append(length)
            self._pieces.append(piece)
            texts.append(text)
            length += len(text)
        self.latex = "".join(texts)
        self.interjections = " ".join(prose).strip()
        self.ends_at = pieces[-1].location
        found = list(_LABEL.finditer(self.latex))
        found = [label for label in found if label[1] == "label"] or found
        self.labels = [(label.start(), label[2].strip()) for label in found]

    @staticmethod
    def of_comment(latex: str, location: str) -> "Display":
        name, _, line = location.rpartition(":")
        return Display([Piece("text", latex, File(name, name), int(line))])

    def location(self, offset: int = 0) -> str:
        return self._pieces[max(bisect_right(self._starts, offset) - 1, 0)].location

    @contextmanager
    def located(self) -> Iterator[None]:
        try:
            yield
        except LatexError as error:
            pointed = LatexError(error.cause, error.offset, self.latex)
            raise InputError(f"{self.location(error.offset)}: {pointed}") from None

    def written(self, tokens: Sequence[Token], edits: Iterable[Edit] = ()) -> str:
        """The tokens as the author wrote them, on one line and without alignment marks."""
        changes = sorted(set(edits))
        parts, end = [], -1
        for token in tokens:
            if token.start == token.end:
                parts.append(token.text)
            elif token.start >= end:
                gap = max(token.gap, Gap.BLANK) if token.start > end else Gap.NONE
                is_needless = not parts or (gap == Gap.QUAD and token.kind == "sign")
                parts.append(" " if is_needless else _SPACING[gap])
                parts.append(self._edited(token.start, token.end, changes))
                end = token.end
        text = " ".join(_UNPRINTED.sub(" ", "".join(parts)).split())
        return re.sub(r"(?<!\\) (?=[\^_,])", "", text)

    def _edited(self, start: int, end: int, changes: Sequence[Edit]) -> str:
        parts = []
        for first, last, text in changes:
            if start <= first and last <= end:
                parts += [self.latex[start:first], text]
                start = last
        return "".join(parts) + self.latex[start:end]


def _without_prose(pieces: Sequence[Piece], prose: list[str]) -> Iterator[Piece]:
    """End a row at `\\intertext`, and lift the mathematics out of `\\text{if $x > 0$}`."""
    stream = Stream(pieces)
    while (piece := stream.take()) is not None:
        if piece.text in (r"\intertext", r"\shortintertext"):
            yield piece._replace(text=r"\\")
            prose.append(text_of(said := stream.argument(piece)))
            yield from (part for part in said if part.kind == "directive")
        elif piece.text == r"\noalign":
            prose.append(re.sub(r"\\[A-Za-z]+|[{}]", " ", text_of(stream.argument(piece))).strip())
        elif piece.text in TEXT_COMMANDS and (opener := stream.accept("{")):
            yield from (piece, opener)
            in_math = False
            for part in stream.until("}", opener):
                if part.text in ("$", r"\(", r"\)") and part.kind in ("text", "command"):
                    in_math = not in_math
                    part = part._replace(kind="text", text="} " if in_math else r" \text{")
                yield part
            yield opener._replace(text="}")
        else:
            yield piece
