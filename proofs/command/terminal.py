"""The verdicts for a person: what is wrong comes first, and what holds is counted."""

import textwrap
from collections.abc import Sequence

import typer

from proofs.audit import Audit, Claim
from proofs.command.lines import COLOURS, echo, labelled, listed, one_line, styled, width
from proofs.readers.files.text import printable
from proofs.reports.authors import Author
from proofs.reports.details import details, placed
from proofs.running.outcomes import AuditRun, Outcome, counted, tally, unchecked, unread

_VERDICT_WIDTH = len("undecided")
_WIDEST_ID = 40
_MOST_OBSTACLES = 5
_LONGEST_CONDITIONS = 80


class Terminal:
    """A surprise is printed as it comes, and the rest when its audit is done.

    With `everything`, which is for claims that were asked for one by one, what holds is shown too.
    """

    def __init__(self, *, everything: bool) -> None:
        self._everything = everything
        self._title = ""

    def begin(self, audit: Audit, claims: Sequence[Claim]) -> None:
        self._author = Author(audit)
        self._is_typed = bool(claims) and claims[0].location == "-e"
        name = "" if audit.title == audit.name else f" ({audit.name})"
        self._title = "" if self._is_typed else one_line(audit.title + name)
        self._is_blank = True

    def row(self, outcome: Outcome) -> None:
        if self._is_urgent(outcome):
            self._block(outcome)

    def _is_urgent(self, outcome: Outcome) -> bool:
        return self._is_typed or self._everything or outcome.against or outcome.internal_error

    def end(self, run: AuditRun) -> None:
        rest = [outcome for outcome in run.outcomes if not self._is_urgent(outcome)]
        for outcome in rest:
            if outcome.result.verdict == "refuted":
                self._known(outcome, run)
        queried = [each for each in rest if each.result.query and each.result.verdict != "refuted"]
        failed = [each for each in rest if not (each or each.excused or each.result.query)]
        # A verdict that rests on something assumed is never just counted, unless all was guessed.
        remarked = [
            each
            for each in rest
            if each.result and each.result.assumed and not (each.claim.guess or each.result.query)
        ]
        for outcome in (*queried, *failed, *remarked):
            self._block(outcome)
        if self._title:
            echo(self._title, bold=True)
        if run.audit.document and not (run.audit.claims or run.audit.omitted):
            echo("It has no displayed equation.", fg="yellow")
        if not self._is_blank:
            typer.echo()

    def _head(self, outcome: Outcome, remark: str) -> str:
        # The title waits for a finding, as the first claim may turn out to be bad input.
        if self._title:
            echo(self._title, bold=True)
        self._title, self._is_blank = "", False
        claim, result = outcome.claim, outcome.result
        place = self._author.place(claim.location)
        is_query = result.query and result.verdict == "undecided"
        verdict = styled(
            "query" if is_query else result.verdict, fg=COLOURS[result.verdict], bold=True
        )
        name = self._author.name(claim)
        lead = styled(one_line(f"{place}: "), bold=True) if place else ""
        lead += styled(one_line(f"{name}: ")) if name else ""
        return lead + verdict + styled(one_line(remark))

    def _block(self, outcome: Outcome) -> None:
        result = outcome.result
        typer.echo(self._head(outcome, f" by {result.method}" if result else ""))
        if outcome.internal_error:
            echo("INTERNAL ERROR: a fault in Lemmata. Please report it.", fg="red", bold=True)
        written, statement = self._author.latex(outcome.claim), result.statement or outcome.written
        lines = (
            [("written", written), ("read as", statement)]
            if written
            else [("statement", statement)]
        )
        lines += [("but", outcome.surprise), *details(outcome)]
        correction = self._author.correction(outcome)
        lines += [("in LaTeX", correction.latex if correction else "")]
        labelled([(label, text) for label, text in lines if text])

    def _known(self, outcome: Outcome, run: AuditRun) -> None:
        """A refutation that was expected takes three lines."""
        claim, result = outcome.claim, outcome.result
        head = self._head(outcome, f", {claim.finding or 'as expected'}: ")
        typer.echo(head + styled(one_line(result.statement or outcome.written)))
        sides = [result.values[side] for side in ("left", "right") if side in result.values]
        evidence = ": ".join(filter(None, (outcome.witness_text, " against ".join(sides))))
        mended = [
            f"{each.result.statement or each.written} ({each.claim.id}, {each.result.verdict})"
            for each in run.outcomes
            if each.claim.corrects == claim.id
        ]
        lines = [("assumed", " ".join(result.assumed)), ("query", result.query or "")]
        lines += [
            ("witness", evidence),
            ("correction", "; ".join(mended) or result.suggestion or ""),
        ]
        for label, text in lines:
            if text:
                typer.echo(styled(f"    {label:10}  ", dim=True) + styled(one_line(text)))

    def summary(self, runs: Sequence[AuditRun]) -> None:
        outcomes = [outcome for run in runs for outcome in run.outcomes]
        all_well = outcomes and all(outcomes)
        echo(tally(runs) + (" All as expected." if all_well else ""), bold=True)
        self._left_out(runs)
        for run in (run for run in runs if run.audit.document):
            self._obstacles(run.audit)
        for item in unread(runs):
            echo(one_line(f"Not read: {item.location}: {item.reason}"), fg="yellow")
        for label, colour, picks in (
            ("Not as expected", "red", lambda outcome: outcome.against),
            ("Queried", "yellow", lambda outcome: outcome.result.query),
            ("Undecided", "yellow", lambda each: not (each or each.against or each.excused)),
        ):
            names = [_name(run, each, runs) for run in runs for each in filter(picks, run.outcomes)]
            if names and len(outcomes) > 1:
                echo(f"{label}: {listed(names)}.", fg=colour)
        if any(outcome.excused for outcome in outcomes):
            echo("Steps without a comment were read by guess, so an undecided one is no failure.")
        if errors := [outcome.claim.id for outcome in outcomes if outcome.internal_error]:
            count = counted(len(errors), "claim")
            echo(f"INTERNAL ERROR in {count}: {listed(errors)}.", fg="red", bold=True)

    def _obstacles(self, audit: Audit) -> None:
        from proofs.readers.manuscript import obstacles

        found = obstacles(audit)
        shown = found if self._everything else found[:_MOST_OBSTACLES]
        labelled([(f"blocks {count}", text) for count, text in shown], indent=2)
        if len(found) > len(shown):
            echo(f"  {counted(len(found) - len(shown), 'more obstacle')}: --verbose lists them.")

    def _left_out(self, runs: Sequence[AuditRun]) -> None:
        if omitted := unchecked(runs):
            has_list = any(run.audit.omitted for run in runs)
            echo(omitted + " --verbose lists them." * has_list)
        conditional = [
            f"{_name(run, each, runs)} ({_conditions(each)})"
            for run in runs
            for each in run.outcomes
            if each.result and each.result.conditions and each.claim.location != "-e"
            if not each.claim.guess
        ]
        guessed = [each.result for run in runs for each in run.outcomes if each.claim.guess]
        if count := sum(bool(result and result.conditions) for result in guessed):
            conditional.append(f"{counted(count, 'step')} that --verbose shows")
        if conditional and not self._everything:
            echo(f"Holding under conditions: {listed(conditional)}.")


def _conditions(outcome: Outcome) -> str:
    text = ", ".join(outcome.result.conditions)
    return text if len(text) <= _LONGEST_CONDITIONS else "see --verbose"


def _name(run: AuditRun, outcome: Outcome, runs: Sequence[AuditRun]) -> str:
    return f"{run.audit.name} {outcome.claim.id}" if len(runs) > 1 else outcome.claim.id


class Table(Terminal):
    """A row for each claim, with all that is known of it, and what was not checked."""

    def __init__(self) -> None:
        super().__init__(everything=True)

    def begin(self, audit: Audit, claims: Sequence[Claim]) -> None:
        super().begin(audit, claims)
        self._id_width = min(max([len("claim"), *(len(claim.id) for claim in claims)]), _WIDEST_ID)
        if self._title:
            echo(self._title, bold=True)
        if about := " ".join(filter(None, (audit.source, audit.note))):
            echo(textwrap.fill(printable(about), width()))

    def row(self, outcome: Outcome) -> None:
        if self._is_blank:
            echo(f"{'claim':{self._id_width}}  {'verdict':{_VERDICT_WIDTH}}  statement", dim=True)
        self._is_blank = False
        claim, result = outcome.claim, outcome.result
        verdict = result.verdict.ljust(_VERDICT_WIDTH)
        verdict = styled(verdict, fg=COLOURS[result.verdict], bold=not outcome.as_expected)
        statement = styled(one_line(result.statement or outcome.written))
        typer.echo(f"{styled(one_line(claim.id).ljust(self._id_width))}  {verdict}  {statement}")
        if outcome.internal_error:
            echo("INTERNAL ERROR: a fault in Lemmata. Please report it.", fg="red", bold=True)
        lines = [("but", outcome.surprise), ("at", self._author.place(claim.location))]
        lines += [("written", self._author.latex(claim)), ("method", result.method)]
        lines += details(outcome, verbose=True)
        labelled([(label, text) for label, text in lines if text])

    def end(self, run: AuditRun) -> None:
        for item in run.audit.omitted:
            echo(f"{one_line(placed(item)):{self._id_width}}  not checked")
            labelled([("", ": ".join(filter(None, (item.kind, item.reason))))])
        typer.echo()

    def _left_out(self, runs: Sequence[AuditRun]) -> None:
        if omitted := unchecked(runs):
            echo(omitted)
