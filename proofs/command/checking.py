"""What `lemmata check` and `lemmata papers` do."""

import itertools
from collections.abc import Sequence

import typer

from proofs.audit import Audit
from proofs.command.errors import tell
from proofs.command.progress import Progress
from proofs.command.table import Table
from proofs.running.audits import Place, decide_all, prepare
from proofs.running.outcomes import AuditRun, Outcome, exit_status
from proofs.running.pool import Pool
from proofs.running.settings import Settings
from proofs.running.sources import Source, load


def check_sources(
    sources: Sequence[Source],
    settings: Settings,
    *,
    only: Sequence[str],
    reports: Sequence[str],
    json: bool,
    verbose: bool,
) -> int:
    """Decide the claims, print the verdicts, write the reports, and return the exit status."""
    if reports:
        from proofs.reports.writing import require_writable

        for report in reports:
            require_writable(report)
    audits = load(sources, settings)
    places = prepare(audits, settings, only)
    table = None if json else Table(verbose=verbose)
    with Pool(sources, audits, settings) as pool:
        runs = _decide(pool, audits, places, table)
        if table is not None:
            table.summary(list(runs.values()))
        if reports:
            _write_reports(pool, runs, reports, json=json)
    if json:
        from proofs.command.json_output import as_json

        typer.echo(as_json(list(runs.values())))
    return exit_status(list(runs.values()))


def _decide(
    pool: Pool, audits: Sequence[Audit], places: Sequence[Place], table: Table | None
) -> dict[int, AuditRun]:
    runs = {}
    with Progress([audits[number].claims[position].id for number, position in places]) as progress:
        outcomes = decide_all(pool, audits, places, progress.show)
        for number, group in itertools.groupby(places, key=lambda place: place[0]):
            audit = audits[number]
            finished: list[Outcome] = []
            claims = [audit.claims[position] for _, position in group]
            for outcome in itertools.islice(outcomes, len(claims)):
                progress.clear()
                if table is not None:
                    if not finished:
                        table.heading(audit, claims)
                    table.row(outcome)
                elif outcome.internal_error:
                    tell(f"internal error in claim {outcome.claim.id}: {outcome.result.reason}")
                finished.append(outcome)
            runs[number] = AuditRun(audit, tuple(finished), pool.settings)
            if table is not None:
                table.omissions(audit)
    return runs


def _write_reports(
    pool: Pool, runs: dict[int, AuditRun], reports: Sequence[str], *, json: bool
) -> None:
    from proofs.reports.exhibits import exhibit_names, gather
    from proofs.reports.writing import write_sections

    with Progress(exhibit_names(runs)) as progress:
        sections = gather(pool, runs, progress.show)
    for section in sections:
        for problem in section.problems:
            tell(f"warning: {section.run.audit.name}: {problem}")
    for report in reports:
        written = write_sections(sections, report)
        typer.echo(f"Report written to {written}", err=json)
