"""Reports on disk. A file is either as it was, or complete."""

import os
from collections.abc import Sequence
from pathlib import Path

from proofs.reports.as_html import as_html
from proofs.reports.as_latex import as_latex
from proofs.reports.as_markdown import as_markdown
from proofs.reports.as_sarif import as_sarif
from proofs.reports.blocks import Outline
from proofs.reports.destination import figure_names, require_writable, save
from proofs.reports.exhibits import Section, gather
from proofs.reports.outline import as_paper, outline
from proofs.running.outcomes import AuditRun
from proofs.running.pool import Pool
from symbolic.errors import InputError


def write_report(runs: AuditRun | Sequence[AuditRun], path: str | os.PathLike[str]) -> Path:
    """Write `run_audit`'s results as `.html`, `.tex`, `.md` or `.sarif`, and return the path.

    It replaces an earlier report. Any other file or link in its way is an `InputError`.
    """
    runs = [runs] if isinstance(runs, AuditRun) else list(runs)
    if not runs or not all(isinstance(run, AuditRun) for run in runs):
        raise InputError("runs must be what run_audit returns, or a list of those")
    report, audits = Path(path), [run.audit for run in runs]
    require_writable(report, sum(len(audit.figures) for audit in audits))
    with Pool(audits, audits, runs[0].settings) as pool:
        write_sections(gather(pool, dict(enumerate(runs))), report)
    return report


def write_sections(sections: Sequence[Section], report: Path) -> None:
    runs = [section.run for section in sections]
    if report.suffix.lower() == ".sarif":
        return save(report, as_sarif(runs), {})
    is_paper = all(
        run.audit.document and not (run.audit.figures or run.audit.closed_forms) for run in runs
    )
    if report.suffix.lower() in (".html", ".htm") and is_paper:
        return save(report, as_html(as_paper(runs)), {})
    write_outline(outline(sections), report)


def write_outline(content: Outline, report: Path) -> None:
    """LaTeX and Markdown keep their figures in a folder beside the report."""
    names = figure_names(report, len(content.pictures))
    beside = {".tex": as_latex, ".md": as_markdown}.get(report.suffix.lower())
    text = beside(content, names) if beside else as_html(content)
    save(report, text, {name: content.pictures[n].png for n, name in enumerate(names)})
