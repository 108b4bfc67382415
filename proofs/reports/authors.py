"""A claim in its author's terms: the file to open, the printed number, and the LaTeX as written."""

import os
import re
from collections import ChainMap, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from proofs.audit import Audit, Claim
from proofs.document import Printed, Row
from proofs.readers.latex import spellings
from proofs.readers.latex.cursor import Scope as LatexScope
from proofs.readers.latex.groups import nest
from proofs.readers.latex.names import Spelling
from proofs.readers.latex.statements import Parser
from proofs.readers.latex.tokens import Token, tokenize
from proofs.readers.syntax.parsing import parse
from proofs.readers.syntax.printing import text_of
from proofs.readers.syntax.scope import Scope
from proofs.reports import corrections
from proofs.reports.corrections import Correction
from proofs.reports.rereading import reads_as
from proofs.running.outcomes import Outcome
from symbolic.errors import LemmataError


@dataclass
class Author:
    audit: Audit

    def __post_init__(self) -> None:
        self._displays: dict[str, list[Printed]] = defaultdict(list)
        document = self.audit.document
        for part in document.parts if document else ():
            if document and isinstance(part, Printed):
                path = os.path.normpath(os.path.join(document.folder, part.file))
                self._displays[path].append(part)

    def file_and_line(self, location: str) -> tuple[str, int]:
        """The line is 0 where there is none."""
        if self.audit.document:
            return self.audit.document.place(location)
        file, _, line = location.rpartition(":")
        return (file, int(line)) if line.isdigit() else ("", 0)

    def place(self, location: str) -> str:
        """`file:line`, from the folder in which the command runs."""
        file, line = self.file_and_line(location)
        return f"{file}:{line}" if line else "" if location == "-e" else location

    def displays(self, location: str) -> list[Printed]:
        """There are several only where one line holds several."""
        file, line = self.file_and_line(location)
        # An id has only the name of its file.
        alike = [each for path, each in self._displays.items() if os.path.basename(path) == file]
        own = self._displays.get(file) or (alike[0] if len(alike) == 1 else ())
        return [each for each in own if each.first_line <= line <= each.last_line]

    def rows(self, location: str, display: Printed) -> list[Row]:
        line = self.file_and_line(location)[1]
        own = [row for row in display.rows if row.first_line <= line <= row.last_line]
        return (
            own
            or [row for row in display.rows if line <= row.last_line][:1]
            or [*display.rows[-1:]]
        )

    def row(self, claim: Claim) -> tuple[Printed, Row] | None:
        """Of the rows on a claim's line, the one that ends most as the claim does."""
        found = [
            (d, row) for d in self.displays(claim.location) for row in self.rows(claim.location, d)
        ]
        written = _squeezed(self.latex(claim))

        def likeness(pair: tuple[Printed, Row]) -> int:
            latex = _squeezed(pair[1].latex)
            return next(
                (size for size in range(len(written), 0, -1) if written[-size:] in latex), 0
            )

        return max(found, key=likeness) if found[1:] else next(iter(found), None)

    def name(self, claim: Claim) -> str:
        """Its id, unless that only repeats its location."""
        is_place = os.path.basename(claim.location) in (claim.id, claim.id.rpartition("/")[0])
        return "" if claim.location and is_place else claim.id

    def latex(self, claim: Claim) -> str:
        """The claim as the author wrote it in LaTeX, or nothing."""
        if claim.guess:
            return claim.guess.latex
        says = claim.says.strip() if isinstance(claim.says, str) else ""
        if sides := re.fullmatch(r"\$([^$]+)\$(?: ([=<>~]) \$([^$]+)\$)?", says):
            return " ".join(filter(None, sides.groups())).replace(" ~ ", r" \approx ").strip()
        return ""

    def correction(self, outcome: Outcome) -> Correction | None:
        """The suggestion as LaTeX: an edit of what was written where one can be confirmed."""
        claim, result = outcome.claim, outcome.result
        if not result.suggestion or not (written := self.latex(claim)):
            return None
        try:
            before, after = parse(result.statement), parse(result.suggestion)
        except (LemmataError, RecursionError):
            return None
        scope, printed = Scope(self.audit, claim), self.printed(claim)

        def confirms(latex: str) -> bool:
            if claim.guess:
                return reads_as(latex, after, claim.guess.printed)
            with suppress(LemmataError):
                return text_of(scope.parse(f"${latex}$")) == text_of(after)
            return False

        return corrections.corrected(written, before, after, printed, confirms)

    def printed(self, claim: Claim | None) -> Mapping[str, str]:
        """The LaTeX of each name."""
        return ChainMap(dict(claim.guess.printed) if claim and claim.guess else {}, self._symbols)

    @cached_property
    def _symbols(self) -> dict[str, str]:
        """The names that comments declare, each as it is first printed."""
        audit = self.audit
        tables = [
            audit.symbols,
            audit.let,
            *(c.let for c in audit.claims),
            *(c.symbols for c in audit.claims if not c.guess),
        ]
        wanted = {key.partition("(")[0] for table in tables for key in table}
        found: dict[str, str] = {}
        rows = [row for each in self._displays.values() for display in each for row in display.rows]
        for row in rows if wanted else ():
            with suppress(LemmataError):
                for spelling, latex in _symbols_in(nest(tokenize(row.latex)), row.latex):
                    if name := next((n for n in spelling.candidates() if n in wanted), None):
                        found.setdefault(name, latex)
        return found

    def definitions_used(self, outcome: Outcome) -> list[str]:
        """Where the definitions that a statement names were made."""
        names = set(re.findall(r"[A-Za-z]\w*", outcome.result.statement))
        own = {key.partition("(")[0] for key in outcome.claim.let}
        return [
            location
            for key, location in self.audit.locations.items()
            if key in self.audit.let and key.partition("(")[0] in names - own
        ]


def _squeezed(latex: str) -> str:
    return re.sub(r"[\s&]|\\[,;]", "", latex)


def _symbols_in(tokens: Sequence[Token], latex: str) -> Iterator[tuple[Spelling, str]]:
    cursor = Parser(tokens, LatexScope({}), 0)
    while not cursor.done:
        start = cursor.position
        if not spellings.starts_symbol(cursor.tokens, start):
            yield from _symbols_in(cursor.take().children, latex)
            continue
        if spelling := spellings.read(cursor, superscript=False).spelling:
            yield spelling, latex[cursor.tokens[start].start : cursor.peek(-1).end]
        end, cursor.position = cursor.position, start
        if marked := spellings.read(cursor).marked:
            yield marked, latex[cursor.tokens[start].start : cursor.peek(-1).end]
        cursor.position = end
