"""What a report is made of, in no particular format. A plain `str` is text, and is escaped."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Strong:
    text: str


@dataclass(frozen=True)
class Code:
    text: str


@dataclass(frozen=True)
class Math:
    """LaTeX that Lemmata generated, and the text to show where it cannot be typeset."""

    latex: str
    text: str


@dataclass(frozen=True)
class Link:
    text: str
    anchor: str


@dataclass(frozen=True)
class Badge:
    verdict: str


@dataclass(frozen=True)
class Series:
    """Phrases with semicolons between, each kept on one line where it fits."""

    lines: Sequence["Line"]


Span = str | Strong | Code | Math | Link | Badge | Series
Line = Sequence[Span]


@dataclass(frozen=True)
class Heading:
    level: int
    text: str
    anchor: str = ""


@dataclass(frozen=True)
class Paragraph:
    line: Line
    muted: bool = False


@dataclass(frozen=True)
class Contents:
    """Links to the parts that follow, for a reader at a screen."""

    links: Sequence[Link]


@dataclass(frozen=True)
class Bullets:
    lines: Sequence[Line]


@dataclass(frozen=True)
class Counts:
    """A table with a name and then numbers in each row."""

    header: Sequence[str]
    rows: Sequence[tuple[Span, Sequence[int]]]


@dataclass(frozen=True)
class Fields:
    """Labelled lines."""

    rows: Sequence[tuple[str, Line]]


@dataclass(frozen=True)
class Formula:
    math: Math


@dataclass(frozen=True)
class Card:
    """One claim: a title line, its statement and its evidence."""

    anchor: str
    title: str
    verdict: str
    remark: str
    body: Sequence[Formula | Paragraph | Fields]


@dataclass(frozen=True)
class Picture:
    caption: str
    png: bytes


Block = Heading | Paragraph | Contents | Bullets | Counts | Fields | Formula | Card | Picture


@dataclass(frozen=True)
class Outline:
    title: str
    subtitle: str
    blocks: Sequence[Block]

    @property
    def pictures(self) -> list[Picture]:
        return [block for block in self.blocks if isinstance(block, Picture)]


def joined(lines: Sequence[Line], separator: str) -> list[Span]:
    """The spans of all the lines, with `separator` between one line and the next."""
    return [span for line in lines for span in (separator, *line)][1:]


def series(lines: Sequence[Line]) -> Line:
    return [Series(lines)] if lines else []
