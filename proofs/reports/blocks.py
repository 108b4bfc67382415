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
    """A formula, and the text to show where it cannot be typeset.

    Where it differs from the formula `other`, it is highlighted.
    """

    latex: str
    text: str
    other: str = ""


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


@dataclass(frozen=True)
class Caption:
    """A heading of a manuscript. This and the three below are for HTML alone."""

    level: int
    number: str
    line: Line


@dataclass(frozen=True)
class Folded:
    summary: str
    fields: Fields


@dataclass(frozen=True)
class EquationRow:
    """One or two `cells`, which meet where the rows are aligned."""

    cells: Line
    number: str
    mark: str


@dataclass(frozen=True)
class Equation:
    anchor: str
    mark: str
    place: str
    rows: Sequence[EquationRow]
    notes: Sequence["Block"]


Block = (
    Heading | Paragraph | Contents | Bullets | Counts | Fields | Formula | Card | Picture
    | Caption | Folded | Equation
)  # fmt: skip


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
