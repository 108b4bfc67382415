"""A manuscript as it is printed: its headings and displays in order, with their numbers."""

import os
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Title:
    """A heading. A chapter has the `level` 0, and a section 1. The text may hold `$...$`."""

    level: int
    number: str
    text: str


@dataclass(frozen=True)
class Row:
    """One printed line of a display, with its macros expanded."""

    latex: str
    number: str
    first_line: int
    last_line: int


@dataclass(frozen=True)
class Printed:
    """A display. Its `file` is relative to the document's folder."""

    file: str
    first_line: int
    last_line: int
    rows: Sequence[Row]
    labels: Sequence[tuple[str, str]] = ()


@dataclass(frozen=True)
class Document:
    """`folder` is that of the main file, and `files` are all that were read, as paths to open."""

    folder: str
    files: Sequence[str]
    parts: Sequence[Title | Printed]

    def place(self, location: str) -> tuple[str, int]:
        """The file of a location, as a path to open, and the line."""
        file, _, line = location.rpartition(":")
        joined = os.path.normpath(os.path.join(self.folder, file))
        path = joined if joined in self.files else os.path.normpath(file)
        return (path, int(line)) if line.isdigit() else (location, 0)
