"""The verdicts as a table, printed row by row as they come."""

import os
import shutil
import textwrap
from collections.abc import Sequence

import typer

from proofs.audit import Audit, Claim
from proofs.readers.files.text import printable
from proofs.reports.details import details, placed
from proofs.running.outcomes import AuditRun, Outcome, counted, tally, unchecked, unread

_COLOURS = {"proved": "green", "supported": "cyan", "refuted": "red", "undecided": "yellow"}
_VERDICT_WIDTH = len("undecided")
_WIDEST_ID = 40
_MOST_NAMED = 10
_UNBROKEN_EQUALS = "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}"


class Table:
    def __init__(self, *, verbose: bool) -> None:
        self._verbose = verbose
        self._width = max(shutil.get_terminal_size((110, 24)).columns, 60)
        self._id_width = self._statement_width = 0
        self._has_rows = False

    def heading(self, audit: Audit, claims: Sequence[Claim]) -> None:
        self._id_width = min(max([len("claim"), *(len(claim.id) for claim in claims)]), _WIDEST_ID)
        lengths = [len(claim.says) if isinstance(claim.says, str) else 99 for claim in claims]
        room = max((self._width - self._id_width - _VERDICT_WIDTH - 6) * 3 // 5, 20)
        self._statement_width = min(max(lengths, default=0) * 3 // 2 + len("statement"), room)
        if not claims or claims[0].location != "-e":
            name = "" if audit.title == audit.name else f" ({audit.name})"
            _echo(_one_line(audit.title + name), bold=True)
        if self._verbose and (about := " ".join(filter(None, (audit.source, audit.note)))):
            _echo(textwrap.fill(printable(about), self._width))
        self._has_rows = False

    def row(self, outcome: Outcome) -> None:
        # The header waits for a row, as the first claim may turn out to be bad input.
        if not self._has_rows:
            verdict = "verdict".ljust(_VERDICT_WIDTH)
            _echo(self._columns("claim", verdict, "statement", "method"), dim=True)
            self._has_rows = True
        claim, result = outcome.claim, outcome.result
        statement = _one_line(result.statement or outcome.written)
        shown = statement
        if len(statement) > self._statement_width:
            shown = statement[: self._statement_width - 3] + "..."
        verdict = _styled(
            result.verdict.ljust(_VERDICT_WIDTH),
            fg=_COLOURS[result.verdict],
            bold=not outcome.as_expected,
        )
        typer.echo(self._columns(_one_line(claim.id), verdict, shown, _one_line(result.method)))
        if outcome.internal_error:
            _echo("INTERNAL ERROR: a fault in Lemmata. Please report it.", fg="red", bold=True)
        lines = [("but", outcome.surprise)] if outcome.surprise else []
        if claim.location not in ("", "-e") and (self._verbose or not outcome.as_expected):
            lines.append(("at", claim.location))
        if shown != statement and (self._verbose or result.verdict in ("refuted", "undecided")):
            lines.append(("statement", statement))
        lines += details(outcome, verbose=self._verbose)
        label_width = max([len("suggestion"), *(len(label) for label, _ in lines)])
        for label, text in lines:
            self._detail(label.ljust(label_width), text)

    def omissions(self, audit: Audit) -> None:
        for item in audit.omitted if self._verbose else ():
            _echo(f"{_one_line(placed(item)):{self._id_width}}  not checked")
            self._detail("", ": ".join(filter(None, (item.kind, item.reason))))
        typer.echo()

    def summary(self, runs: Sequence[AuditRun]) -> None:
        outcomes = [outcome for run in runs for outcome in run.outcomes]
        all_well = outcomes and all(outcomes)
        _echo(tally(runs) + (" All as expected." if all_well else ""), bold=True)
        if omitted := unchecked(runs):
            listed = self._verbose or not any(run.audit.omitted for run in runs)
            _echo(omitted + ("" if listed else " --verbose lists them."))
        for item in unread(runs):
            _echo(_one_line(f"Not read: {item.location}: {item.reason}"), fg="yellow")
        for label, colour, picks in (
            ("Not as expected", "red", lambda outcome: outcome.against),
            ("Queried", "yellow", lambda outcome: outcome.result.query),
            ("Undecided", "yellow", lambda each: not (each or each.against or each.excused)),
        ):
            names = [
                f"{run.audit.name} {outcome.claim.id}" if len(runs) > 1 else outcome.claim.id
                for run in runs
                for outcome in filter(picks, run.outcomes)
            ]
            if names and len(outcomes) > 1:
                _echo(f"{label}: {_listed(names)}.", fg=colour)
        if any(outcome.excused for outcome in outcomes):
            _echo("Steps without a comment were read by guess, so an undecided one is no failure.")
        if errors := [outcome.claim.id for outcome in outcomes if outcome.internal_error]:
            count = counted(len(errors), "claim")
            _echo(f"INTERNAL ERROR in {count}: {_listed(errors)}.", fg="red", bold=True)

    def _columns(self, claim: str, verdict: str, statement: str, method: str) -> str:
        return f"{claim:{self._id_width}}  {verdict}  {statement:{self._statement_width}}  {method}"

    def _detail(self, label: str, text: str) -> None:
        lead = f"{'':{min(self._id_width, 8) + 2}}{_one_line(label)}  "
        text = printable(text)
        if label.strip() == "witness":
            # A name stays on one line with its value.
            text = text.replace(" = ", _UNBROKEN_EQUALS)
        lines = [
            part.replace(_UNBROKEN_EQUALS, " = ")
            for line in text.splitlines()
            for part in textwrap.wrap(
                line, self._width - len(lead), break_long_words=False, break_on_hyphens=False
            )
        ]
        body = f"\n{'':{len(lead)}}".join(lines)
        typer.echo(_styled(lead, dim=True) + body)


def _listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return _one_line(", ".join(names[:_MOST_NAMED])) + more


def _one_line(text: str) -> str:
    return printable(" ".join(text.splitlines()))


def _styled(text: str, *, fg: str | None = None, bold: bool = False, dim: bool = False) -> str:
    if os.environ.get("NO_COLOR"):
        return text
    return typer.style(text, fg=fg, bold=bold or None, dim=dim or None)


def _echo(text: str, *, fg: str | None = None, bold: bool = False, dim: bool = False) -> None:
    typer.echo(_styled(text, fg=fg, bold=bold, dim=dim))
