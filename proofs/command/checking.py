"""What `lemmata check` and `lemmata papers` do."""

import itertools
import os
from collections.abc import Sequence
from pathlib import Path

import typer

from proofs.audit import Audit
from proofs.command.errors import BAD_INPUT, UNDECIDED, tell
from proofs.command.json_output import as_json
from proofs.command.progress import Progress
from proofs.command.table import Table
from proofs.reports.destination import require_writable
from proofs.running.audits import Place, decide_all, prepare
from proofs.running.outcomes import AuditRun, Outcome, exit_status
from proofs.running.pool import Pool
from proofs.running.settings import Settings
from proofs.running.sources import Source, load
from symbolic.errors import InputError


def check_sources(
    sources: Sequence[Source],
    settings: Settings,
    only: Sequence[str],
    reports: Sequence[str],
    *,
    json: bool,
    verbose: bool,
) -> int:
    """Decide the claims, print the verdicts, write the reports, and return the exit status."""
    paths = [Path(report) for report in reports]
    files = [each for each in (*sources, *settings.preamble) if isinstance(each, str)]
    for path in paths:
        require_writable(path)
        if os.path.realpath(path) in map(os.path.realpath, files):
            raise InputError(f"{path}: this file is being read, so the report needs another name")
    audits = load(sources, settings)
    places = prepare(audits, settings, only)
    shown = {number for number, _ in places} if only else range(len(audits))
    for path in paths:
        require_writable(path, sum(len(audits[number].figures) for number in shown))
    table = None if json else Table(verbose=verbose)
    with Pool(sources, audits, settings) as pool:
        runs = _decide(pool, audits, sorted(shown), places, table)
        if table is None:
            typer.echo(as_json(list(runs.values())))
        else:
            table.summary(list(runs.values()))
        trouble = _write_reports(pool, runs, paths, json=json) if paths else 0
    return trouble if trouble == BAD_INPUT else exit_status(list(runs.values())) or trouble


def _decide(
    pool: Pool,
    audits: Sequence[Audit],
    shown: Sequence[int],
    places: Sequence[Place],
    table: Table | None,
) -> dict[int, AuditRun]:
    runs = {}
    with Progress([audits[number].claims[position].id for number, position in places]) as progress:
        outcomes = decide_all(pool, audits, places, progress.show)
        for number in shown:
            audit = audits[number]
            finished: list[Outcome] = []
            claims = [audit.claims[position] for owner, position in places if owner == number]
            if table is not None:
                table.heading(audit, claims)
            for outcome in itertools.islice(outcomes, len(claims)):
                progress.clear()
                if table is not None:
                    table.row(outcome)
                elif outcome.internal_error:
                    tell(f"internal error in claim {outcome.claim.id}: {outcome.result.reason}")
                finished.append(outcome)
            runs[number] = AuditRun(audit, tuple(finished), pool.settings)
            if table is not None:
                table.omissions(audit)
    return runs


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
