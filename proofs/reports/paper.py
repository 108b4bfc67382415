"""A manuscript's report as the paper itself: its displays in order, each with its outcome."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain

from proofs.audit import Omitted
from proofs.document import Printed, Row, Title
from proofs.readers.syntax.parsing import parse
from proofs.reports import blocks as b
from proofs.reports.author_latex import cells
from proofs.reports.authors import Author
from proofs.reports.corrections import in_notation
from proofs.reports.details import reason_of
from proofs.running.outcomes import AuditRun, Outcome, counted, tally, unread
from symbolic.errors import LemmataError

# From the gravest down: a display is marked with the first that it has.
_MARKS = ("refuted", "query", "undecided", "unchecked", "supported", "proved", "given")
_COVERAGE = {
    "refuted": "refuted", "query": "queried", "undecided": "undecided", "unchecked": "not checked",
    "supported": "supported", "proved": "proved", "given": "taken as given",
}  # fmt: skip
_SIDES = {"left": "Left side", "right": "Right side"}
_IN_PROSE = re.compile(
    r"(?P<quoted>`[^`]*`|\$[^$]+\$)|(?P<formula>(?<=would hold: ).*?(?=\.(?: |$)))"
    r"|(?P<place>(?<![\w./:-])[\w./:-]*\w:\d+\b)|(?P<name>\b[A-Za-z]\w*)"
)
_IN_THE_TEXT = "text near "
_NO_REASON = {"unmarked": "No comment marks it; --infer reads it.", "skipped": "It is skipped."}


def _mark(entry: Outcome | Omitted) -> str:
    if isinstance(entry, Omitted):
        return "given" if entry.kind in ("given", "definition") else "unchecked"
    is_query = entry.result.query and entry.result.verdict == "undecided"
    return "query" if is_query else entry.result.verdict


def _location(entry: Outcome | Omitted) -> str:
    return entry.location if isinstance(entry, Omitted) else entry.claim.location


class Paper:
    """One manuscript. Anchors are numbered, since a label may hold any character."""

    def __init__(self, run: AuditRun, number: int) -> None:
        assert run.audit.document
        self._run, self._author = run, Author(run.audit)
        self._parts = list(run.audit.document.parts)
        self._entries: dict[int, list[Outcome | Omitted]] = defaultdict(list)
        self._by_name: dict[str, str] = {}
        self._rows: dict[int, list[Outcome | Omitted]] = defaultdict(list)
        for outcome in run.outcomes:
            self._by_name.setdefault(outcome.claim.id, outcome.claim.location)
            self._place(outcome, self._author.row(outcome.claim) or self._in_the_text(outcome))
        for item in (item for item in run.audit.omitted if item.kind != "unread"):
            self._by_name.setdefault(item.item, item.location)
            pairs = [
                (d, row)
                for d in self._author.displays(item.location)
                for row in self._author.rows(item.location, d)
            ]
            if pairs:
                self._place(item, min(pairs, key=lambda pair: len(self._rows[id(pair[1])])))
        self._displays = [part for part in self._parts if isinstance(part, Printed)]
        self._anchors = {
            id(d): f"paper-{number}-display-{n}" for n, d in enumerate(self._displays, 1)
        }

    def _place(self, entry: Outcome | Omitted, place: tuple[Printed, Row]) -> None:
        self._entries[id(place[0])].append(entry)
        self._rows[id(place[1])].append(entry)

    def _in_the_text(self, entry: Outcome) -> tuple[Printed, Row]:
        """A claim that stands in the prose is shown as a display of its own, in its place."""
        assert self._run.audit.document
        file, line = self._author.file_and_line(entry.claim.location)
        file = os.path.relpath(file or os.curdir, self._run.audit.document.folder or os.curdir)
        display = Printed(
            file,
            line,
            line,
            [Row(self._author.latex(entry.claim) or entry.result.latex, "", line, line)],
        )
        own = [
            (at, p) for at, p in enumerate(self._parts) if isinstance(p, Printed) and p.file == file
        ]
        earlier = [at + 1 for at, part in own if part.first_line <= line]
        self._parts.insert(
            earlier[-1] if earlier else own[0][0] if own else len(self._parts), display
        )
        return display, display.rows[0]

    def _mark_of(self, entries: Sequence[Outcome | Omitted]) -> str:
        return min(map(_mark, entries), key=_MARKS.index, default="unchecked")

    def _link(self, display: Printed, location: str = "") -> b.Link:
        rows = (*self._author.rows(location, display), *reversed(display.rows))
        numbers = [row.number for row in rows]
        number = next(filter(None, numbers), "")
        line = self._author.file_and_line(location)[1] or display.first_line
        text = f"({number})" if number else f"{os.path.basename(display.file)}:{line}"
        return b.Link(text, self._anchors[id(display)])

    def _reference(self, name: str) -> b.Span:
        """A premise, by the id of its claim, its label or its location."""
        if name.startswith(_IN_THE_TEXT):
            link = self._reference(name.removeprefix(_IN_THE_TEXT))
            return (
                replace(link, text=f"the {_IN_THE_TEXT}{link.text}")
                if isinstance(link, b.Link)
                else name
            )
        location = self._by_name.get(name) or self._by_name.get(f"{name}/1", name)
        labelled = (d for d in self._displays if any(label == name for label, _ in d.labels))
        display = next(chain(self._author.displays(location), labelled), None)
        return self._link(display, location) if display else name

    def summary(self) -> Iterator[b.Block]:
        run = self._run
        marks = Counter(self._mark_of(self._entries[id(display)]) for display in self._displays)
        found = Counter(map(_mark, run.outcomes))
        headline = [
            f"{counted(found['refuted'], 'step')} {'is' if found['refuted'] == 1 else 'are'} false"
        ]
        headline = headline if found["refuted"] else ["No step is refuted"]
        headline += [f"{found['query']} {'is' if found['query'] == 1 else 'are'} queried"] * bool(
            found["query"]
        )
        yield b.Heading(1, "What is wrong" if found["refuted"] else "Summary")
        yield b.Paragraph(
            [
                b.Strong(
                    ", and ".join(headline) + "." if run.outcomes else "Nothing could be checked."
                )
            ]
        )
        findings = [
            [
                self._link(display, entry.claim.location),
                " ",
                b.Badge(_mark(entry)),
                " ",
                *self._gist(entry),
            ]
            for mark in ("refuted", "query", "undecided", "supported", "proved")
            for display in self._displays
            for entry in self._entries[id(display)]
            if isinstance(entry, Outcome) and _mark(entry) == mark and _is_finding(entry)
        ]
        if findings:
            yield b.Bullets(findings)
        shares = ", ".join(f"{marks[mark]} {_COVERAGE[mark]}" for mark in _MARKS if marks[mark])
        displays = ": ".join(filter(None, (counted(len(self._displays), "display"), shares)))
        yield b.Paragraph([f"{displays}. {tally([run])}"])
        caveats: list[b.Line] = [
            [f"Not read: {item.location}: {item.reason}"] for item in unread([run])
        ]
        if any(outcome.claim.guess for outcome in run.outcomes):
            caveats.append(
                ["The names and roles were inferred: a verdict is about the reading beside it."]
            )
        if marks["given"]:
            caveats.append(["What is taken as given is a premise, and was not checked itself."])
        if left_out := len(run.audit.claims) - len(run.outcomes):
            caveats.append([f"{counted(left_out, 'claim')} left out by --only."])
        yield from (b.Paragraph(line, muted=True) for line in caveats)

    def _gist(self, outcome: Outcome) -> b.Line:
        result = outcome.result
        said = outcome.surprise or reason_of(result) or result.query or "It is false at a witness."
        return self._prose(said, self._author.printed(outcome.claim))

    def body(self) -> Iterator[b.Block]:
        top = min((part.level for part in self._parts if isinstance(part, Title)), default=0)
        if not self._parts or not isinstance(self._parts[0], Title):
            yield b.Heading(1, "The displays")
        for part in self._parts:
            if isinstance(part, Title):
                line = [
                    _inline(text) if at % 2 else text
                    for at, text in enumerate(part.text.split("$"))
                ]
                yield b.Caption(min(part.level - top + 1, 3), part.number, line)
            else:
                yield self._equation(part)

    def _equation(self, display: Printed) -> b.Equation:
        entries = self._entries[id(display)]
        rows = []
        for row in display.rows:
            own = self._rows[id(row)]
            parts = cells(row.latex)
            spans: list[b.Span] = (
                [b.Math(part, part) if part else "" for part in parts]
                if parts
                else [b.Code(row.latex)]
            )
            rows.append(b.EquationRow(spans, row.number, self._mark_of(own) if own else ""))
        place = f"{display.file}:{display.first_line}"
        notes = [
            block
            for entry in entries
            for block in self._notes(entry, len(entries) > 1 and len(rows) > 1)
        ]
        notes = [note for at, note in enumerate(notes) if note not in notes[:at]]
        notes += self._reading(entries)
        return b.Equation(self._anchors[id(display)], self._mark_of(entries), place, rows, notes)

    def _notes(self, entry: Outcome | Omitted, has_others: bool) -> Iterator[b.Block]:
        line = self._author.file_and_line(_location(entry))[1]
        lead: b.Line = [f"Line {line}: "] if has_others else []
        if isinstance(entry, Omitted):
            if _mark(entry) == "unchecked":
                said = entry.reason or _NO_REASON.get(entry.kind, "")
                yield b.Paragraph(
                    [*lead, *self._prose(said, self._author.printed(None))], muted=True
                )
            return
        result, printed = entry.result, self._author.printed(entry.claim)
        names = dict.fromkeys([*result.premises, *self._author.definitions_used(entry)])
        links = list(dict.fromkeys(self._reference(name) for name in names))
        premises = b.joined([[link] for link in links], ", ")
        caveats = [
            ("Conditions", b.joined([[_math(each, printed)] for each in result.conditions], ", ")),
            ("Assumed", self._prose(" ".join(_sentence(each) for each in result.assumed), printed)),
        ]
        if _is_finding(entry):
            rows = [*self._evidence(entry, printed), ("Premises", premises), *caveats]
            yield b.Card(
                "",
                "",
                _mark(entry),
                "".join(map(str, lead)).rstrip(": "),
                [b.Fields(_filled(rows))],
            )
        else:
            how = (
                [f"{result.verdict.capitalize()} by {result.method}"]
                if result
                else self._prose(reason_of(result), printed)
            )
            end = [", from ", *premises, "."] if premises and result else ["."] * bool(result)
            stops = {"Conditions": "."}
            later = [
                span
                for label, spans in _filled(caveats)
                for span in (f" {label}: ", *spans, stops.get(label, ""))
            ]
            yield b.Paragraph([*lead, *how, *end, *later], muted=True)

    def _reading(self, entries: Sequence[Outcome | Omitted]) -> list[b.Block]:
        outcomes = [entry for entry in entries if isinstance(entry, Outcome)]
        names = {
            (name, re.sub(r"; printed .*", "", how)): self._author.printed(each.claim)
            for each in outcomes
            for name, how in each.result.reading.items()
        }
        lines = [
            [_math(name, printed), ": ", *self._prose(how, printed)]
            for (name, how), printed in names.items()
        ]
        trusts = dict.fromkeys(name for each in outcomes for name in each.result.trusts)
        rows = _filled([("Names", b.series(lines)), ("Trusts", [", ".join(trusts)])])
        return [b.Folded("What this rests on", b.Fields(rows))] if rows else []

    def _evidence(self, outcome: Outcome, printed: Mapping[str, str]) -> list[tuple[str, b.Line]]:
        result, correction = outcome.result, self._author.correction(outcome)
        witness = [
            [_math(f"{name} = {value}", printed)] for name, value in (outcome.witness or {}).items()
        ]
        rows: list[tuple[str, b.Line]] = [
            ("But", [outcome.surprise]),
            ("Query", self._prose(result.query or "", printed)),
            ("Reason", self._prose(reason_of(result), printed)),
        ]
        if correction:
            wrong, right = (
                " ".join(cells(each) or [each]) for each in (correction.before, correction.latex)
            )
            rows += [
                ("Printed", [b.Math(wrong, wrong, right)]),
                ("Correction", [b.Math(right, right, wrong)]),
            ]
            rows += [("LaTeX", [b.Code(correction.latex)])]
        else:
            rows += [("Step", [_inline(self._author.latex(outcome.claim))])]
        rows += [("Witness", b.series(witness))]
        rows += [
            (_SIDES.get(key, key.capitalize()), [_math(text, printed)])
            for key, text in result.values.items()
        ]
        return [*rows, ("Note", [outcome.claim.note])]

    def _prose(self, text: str, printed: Mapping[str, str]) -> b.Line:
        """With formulas and names as the author prints them, steps as links, comments as code."""
        spans: list[b.Span] = []
        end = 0
        for found in _IN_PROSE.finditer(text):
            part = found[0]
            if found.lastgroup == "name" and "_" not in part and not (part[1:] and part in printed):
                continue
            spans.append(text[end : found.start()])
            if found.lastgroup == "quoted":
                spans.append(b.Code(part[1:-1]) if part[0] == "`" else _inline(part[1:-1]))
            else:
                is_place = found.lastgroup == "place"
                spans.append(self._reference(part) if is_place else _math(part, printed))
            end = found.end()
        return [*spans, text[end:]]


def _is_finding(outcome: Outcome) -> bool:
    is_settled = outcome.as_expected or outcome.excused
    return outcome.result.verdict == "refuted" or bool(outcome.result.query) or not is_settled


def _sentence(text: str) -> str:
    return text if text.endswith(".") else f"{text}."


def _filled(rows: Sequence[tuple[str, b.Line]]) -> list[tuple[str, b.Line]]:
    return [(label, line) for label, line in rows if any(line)]


def _inline(latex: str) -> b.Span:
    parts = cells(latex) if latex else None
    return b.Math(" ".join(parts), latex) if parts else b.Code(latex) if latex else ""


def _math(text: str, printed: Mapping[str, str]) -> b.Span:
    """Text in the claims language, in the author's notation."""
    try:
        span = _inline(in_notation(parse(text), printed))
    except (LemmataError, RecursionError):
        return b.Code(text)
    return replace(span, text=text) if isinstance(span, b.Math) else b.Code(text)
