"""What `lemmata check` and `lemmata papers` do."""

import itertools
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import typer

from proofs.audit import Audit
from proofs.command.annotating import require_annotatable, write_annotated
from proofs.command.errors import BAD_INPUT, UNDECIDED, tell
from proofs.command.json_output import as_json
from proofs.command.progress import Progress
from proofs.command.terminal import Table, Terminal
from proofs.reports.as_sarif import annotations
from proofs.reports.destination import require_writable
from proofs.running.audits import Place, decide_all, prepare
from proofs.running.cache import Cache
from proofs.running.outcomes import AuditRun, Outcome, exit_status
from proofs.running.pool import Pool
from proofs.running.settings import Settings
from proofs.running.sources import Source, load
from symbolic.errors import InputError


@dataclass(frozen=True)
class Outputs:
    """What is to be printed and written."""

    reports: Sequence[str] = ()
    annotate: str | None = None
    json: bool = False
    verbose: bool = False


def check_sources(
    sources: Sequence[Source],
    settings: Settings,
    only: Sequence[str],
    outputs: Outputs,
    cache: Cache | None,
    read: set[str] | None = None,
) -> int:
    """Decide the claims, print the verdicts, write the reports, and return the exit status.

    The files that a manuscript reads in are added to `read`.
    """
    read = set() if read is None else read
    read.update(each for each in (*sources, *settings.preamble) if isinstance(each, str))
    paths = [Path(report) for report in outputs.reports]
    copies = [Path(outputs.annotate)] if outputs.annotate is not None else []
    for path in paths:
        require_writable(path)
    for copy in copies:
        require_annotatable(sources, copy)
    _require_unread([*paths, *copies], read)
    audits = load(sources, settings, cache)
    opened = [file for audit in audits if audit.document for file in audit.document.files]
    read.update(opened)
    _require_unread([*paths, *copies], opened)
    places = prepare(audits, settings, only)
    shown = {number for number, _ in places} if only else range(len(audits))
    for path in paths:
        require_writable(path, sum(len(audits[number].figures) for number in shown))
    terminal = (
        None if outputs.json else Table() if outputs.verbose else Terminal(everything=bool(only))
    )
    # A manuscript is all text, and too slow to read again in each worker that cannot be forked.
    with Pool(audits if all(a.document for a in audits) else sources, audits, settings) as pool:
        runs = _decide(pool, audits, sorted(shown), places, terminal, cache)
        _conclude(list(runs.values()), terminal)
        trouble = _write_reports(pool, runs, paths, json=outputs.json) if paths else 0
    for copy in copies:
        write_annotated(sources, copy, settings)
        typer.echo(f"Annotated copy written to {copy}", err=outputs.json)
    return trouble if trouble == BAD_INPUT else exit_status(list(runs.values())) or trouble


def _require_unread(paths: Sequence[Path], files: Iterable[str]) -> None:
    read = set(map(os.path.realpath, files)) if paths else ()
    for path in paths:
        if os.path.realpath(path) in read:
            raise InputError(f"{path}: this file is being read, so the report needs another name")


def _decide(
    pool: Pool,
    audits: Sequence[Audit],
    shown: Sequence[int],
    places: Sequence[Place],
    terminal: Terminal | None,
    cache: Cache | None,
) -> dict[int, AuditRun]:
    runs = {}
    with Progress([audits[number].claims[position].id for number, position in places]) as progress:
        outcomes = decide_all(pool, audits, places, progress.show, cache)
        for number in shown:
            audit = audits[number]
            finished: list[Outcome] = []
            claims = [audit.claims[position] for owner, position in places if owner == number]
            if terminal is not None:
                terminal.begin(audit, claims)
            for outcome in itertools.islice(outcomes, len(claims)):
                progress.clear()
                if terminal is not None:
                    terminal.row(outcome)
                elif outcome.internal_error:
                    tell(f"internal error in claim {outcome.claim.id}: {outcome.result.reason}")
                finished.append(outcome)
            runs[number] = AuditRun(audit, tuple(finished), pool.settings)
            if terminal is not None:
                terminal.end(runs[number])
    return runs


def _conclude(runs: Sequence[AuditRun], terminal: Terminal | None) -> None:
    if os.environ.get("GITHUB_ACTIONS") == "true":
        for line in annotations(runs):
            typer.echo(line, err=terminal is None)
    if terminal is None:
        typer.echo(as_json(runs))
    else:
        terminal.summary(runs)


def _write_reports(
    pool: Pool, runs: dict[int, AuditRun], paths: Sequence[Path], *, json: bool
) -> int:
    """Write as many as can be, and return the exit status that any trouble calls for."""
    from proofs.reports.exhibits import exhibit_names, gather
    from proofs.reports.writing import write_sections

    with Progress(exhibit_names(runs)) as progress:
        sections = gather(pool, runs, progress.show)
    for section in sections:
        for problem in section.problems:
            tell(f"warning: {section.run.audit.name}: {problem}")
    status = UNDECIDED if any(section.internal_error for section in sections) else 0
    for path in paths:
        try:
            write_sections(sections, path)
            typer.echo(f"Report written to {path}", err=json)
        except InputError as error:
            tell(f"error: {error}")
            status = BAD_INPUT
    return status
