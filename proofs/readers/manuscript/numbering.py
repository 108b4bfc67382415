"""The numbers that TeX would give to the headings and the rows of displays."""

import os
import re
from collections.abc import Iterator
from string import ascii_lowercase, ascii_uppercase

from proofs.document import Printed, Row, Title
from proofs.readers.latex.tokens import lexemes
from proofs.readers.manuscript.displays import Display
from proofs.readers.manuscript.pieces import Piece, Stream, text_of

LEVELS = {r"\chapter": 0, r"\section": 1, r"\subsection": 2, r"\subsubsection": 3}

_NAMES = {"chapter": 0, "section": 1, "subsection": 2}
_BOOKS = re.compile("book|report|reprt|memoir|thesis")
_BY_ROW = re.compile(r"(?:x*|fl)align(?:at)?|gather|(?:IEEE)?eqnarray")
_OUTERMOST = re.compile(
    r"\s*\\begin\{(?:empheq\}\s*(?:\[.*?\]\s*)?\{)?([A-Za-z]+)(\*?)\}(.*)\\end\{[A-Za-z]+\*?\}\s*",
    re.DOTALL,
)
_UNPRINTED = r"(?:[\s.,]|\\(?:label|tag)\*?\{[^{}]*\}|\\(?:nonumber|notag|relax))*+"
_INNER = re.compile(
    rf"{_UNPRINTED}\\begin\{{(aligned|split|gathered)\}}(?:\[[tbc]\])?(.*)\\end\{{\1\}}{_UNPRINTED}",
    re.DOTALL,
)
_COLUMNS = re.compile(r"\s*(?:\[[^\]]*\])?\{[^{}]*\}")
_SKIP = re.compile(r"\*?\[\s*-?[0-9.]+\s*[a-z\\]+\s*\]")
_UNNUMBERED = re.compile(r"\\(?:nonumber|notag|IEEEnonumber)(?![A-Za-z])")
_TAG = re.compile(r"\\tag\*?\s*\{([^{}]*)\}")
_LABEL = re.compile(r"\\label\s*\{([^{}]*)\}")


class Numbering:
    """`parts` are the headings and displays so far."""

    def __init__(self, folder: str) -> None:
        self.parts: list[Title | Printed] = []
        self._folder = folder or os.curdir
        self._headings = [0, 0, 0, 0]
        self._top, self._within = 1, -1
        self._equation = 0
        self._letter: int | None = None
        self._in_appendix = False

    def follow(self, command: Piece, stream: Stream) -> None:
        """Take in a command that moves a counter, with its arguments."""
        match command.text:
            case r"\documentclass":
                stream.optional()
                if _BOOKS.search(text_of(stream.argument(command))):
                    self._top = self._within = 0
            case r"\numberwithin" | r"\counterwithin" | r"\setcounter":
                counter, value = (text_of(stream.argument(command)).strip() for _ in range(2))
                if counter == "equation" and value in _NAMES:
                    self._within = _NAMES[value]
                elif counter == "equation" and re.fullmatch("[0-9]{1,6}", value):
                    self._equation = int(value)
                elif counter in _NAMES and re.fullmatch("[0-9]{1,6}", value):
                    self._headings[_NAMES[counter]] = int(value)
            case r"\appendix" | r"\appendices":
                self._headings, self._in_appendix = [0, 0, 0, 0], True
            case r"\begin{subequations}":
                self._equation, self._letter = self._equation + 1, 0
            case r"\end{subequations}":
                self._letter = None

    def heading(self, level: int, text: str, *, numbered: bool) -> None:
        if numbered:
            if level == 0 and self._top:
                self._top, self._within = 0, max(self._within, 0)
            self._headings[level:] = [self._headings[level] + 1, *[0] * (3 - level)]
            self._equation *= level > self._within
        self.parts.append(Title(level, self._number_of(level) if numbered else "", text))

    def _number_of(self, level: int) -> str:
        first, *rest = self._headings[self._top : level + 1] or [0]
        is_lettered = self._in_appendix and 0 < first <= len(ascii_uppercase)
        return ".".join(
            [ascii_uppercase[first - 1] if is_lettered else str(first), *map(str, rest)]
        )

    def _next(self) -> str:
        if self._letter is None:
            self._equation += 1
        else:
            self._letter += 1
        letter = ascii_lowercase[(self._letter - 1) % 26] if self._letter else ""
        has_prefix = self._within >= self._top and any(self._headings)
        return (
            f"{self._number_of(self._within) + '.' if has_prefix else ''}{self._equation}{letter}"
        )

    def display(self, display: Display) -> None:
        found = _OUTERMOST.fullmatch(display.latex)
        name, star = (found[1], found[2]) if found else ("", "*")
        start, end = found.span(3) if found else (0, len(display.latex))
        if name.endswith(("alignat", "IEEEeqnarray")) and (
            spec := _COLUMNS.match(display.latex, start)
        ):
            start = spec.end()
        inner = None if _BY_ROW.fullmatch(name) else _INNER.fullmatch(display.latex, start, end)
        if inner and rf"\end{{{inner[1]}}}" not in inner[2]:
            start, end = inner.span(2)
        outside = display.latex[:start] + display.latex[end:]
        spans = list(_rows(display.latex, start, end))
        rows, labels = [], []
        for first, last in spans:
            latex = display.latex[first:last]
            marks = latex + outside * (last == spans[-1][1])
            is_counted = _BY_ROW.fullmatch(name) or last == spans[-1][1]
            is_counted = is_counted and not (
                star or name == "displaymath" or _UNNUMBERED.search(marks)
            )
            tag = _TAG.search(marks)
            is_next = tag[1].strip() == r"\theequation" if tag else is_counted
            number = self._next() if is_next else tag[1] if tag else ""
            labels += [(label.strip(), number) for label in _LABEL.findall(marks)]
            ends = (first + len(latex) - len(latex.lstrip()), first + len(latex.rstrip()) - 1)
            if text := _LABEL.sub("", _TAG.sub("", _UNNUMBERED.sub("", latex))).strip():
                rows.append(Row(text, number, *(_line(display.location(at)) for at in ends)))
        file = os.path.relpath(display.location().rpartition(":")[0], self._folder)
        lines = _line(display.location()), _line(display.ends_at)
        self.parts.append(Printed(file, *lines, tuple(rows), tuple(labels)))


def _line(location: str) -> int:
    return int(location.rpartition(":")[2])


def _rows(latex: str, start: int, end: int) -> Iterator[tuple[int, int]]:
    """The spans between the line breaks that no braces or environment hold."""
    depth = 0
    for found in lexemes(latex[:end], start):
        depth += found[0] == "{" or found[0].startswith(r"\begin{")
        depth -= found[0] == "}" or found[0].startswith(r"\end{")
        if found[0] == r"\\" and not depth:
            yield start, found.start()
            start = (_SKIP.match(latex, found.end()) or found).end()
    if latex[start:end].strip():
        yield start, end
