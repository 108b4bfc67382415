"""Reports on disk. A file is either as it was, or complete."""

import os
import re
import uuid
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from proofs.running.outcomes import AuditRun
from symbolic.errors import InputError

if TYPE_CHECKING:
    from proofs.reports.exhibits import Section

_SUFFIXES = (".html", ".htm", ".tex", ".md")
_TEX_SIGNATURE = b"% A Lemmata report."


def write_report(runs: AuditRun | Sequence[AuditRun], path: str | os.PathLike[str]) -> Path:
    """Write a `.html`, `.tex` or `.md` report of `run_audit`'s results, and return its path."""
    from proofs.reports.exhibits import gather
    from proofs.running.pool import Pool

    runs = [runs] if isinstance(runs, AuditRun) else list(runs)
    if not runs or not all(isinstance(run, AuditRun) for run in runs):
        raise InputError("runs must be what run_audit returns, or a list of those")
    require_writable(path)
    audits = [run.audit for run in runs]
    with Pool(audits, audits, runs[0].settings) as pool:
        sections = gather(pool, dict(enumerate(runs)))
    return write_sections(sections, path)


def require_writable(path: str | os.PathLike[str]) -> None:
    """Refuse a report's path before the run, not after it."""
    target = Path(path)
    if target.suffix.lower() not in _SUFFIXES:
        raise InputError(f"{path}: a report's name must end in .html, .tex or .md")
    if target.is_dir():
        raise InputError(f"{path}: this is a folder, not a file for the report")
    folder = next(parent for parent in target.absolute().parents if parent.exists())
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"{path}: the report cannot be written in {folder}")
    if target.suffix.lower() == ".tex" and target.is_file():
        with target.open("rb") as file:
            start = file.read(len(_TEX_SIGNATURE))
        if start not in (b"", _TEX_SIGNATURE):
            raise InputError(
                f"{path}: this file is not an earlier report, and may be a manuscript: "
                "choose another name, or delete it first"
            )


def write_sections(sections: Sequence["Section"], path: str | os.PathLike[str]) -> Path:
    """LaTeX and Markdown keep their figures in a folder beside the report."""
    from proofs.reports.outline import outline

    target, content = Path(path), outline(sections)
    folder = re.sub(r"[^A-Za-z0-9-]", "-", target.stem) + "-figures"
    pictures = {f"{folder}/{n}.png": each.png for n, each in enumerate(content.pictures, 1)}
    if target.suffix.lower() == ".tex":
        from proofs.reports.as_latex import as_latex

        text = as_latex(content, list(pictures))
    elif target.suffix.lower() == ".md":
        from proofs.reports.as_markdown import as_markdown

        text = as_markdown(content, list(pictures))
    else:
        from proofs.reports.as_html import as_html

        text, pictures = as_html(content), {}
    files = {target.parent / name: png for name, png in pictures.items()}
    try:
        _replace_all(files | {target: text.encode("utf-8")})
    except OSError as error:
        raise InputError(f"{path}: the report cannot be written: {error.strerror}") from None
    return target


def _replace_all(files: dict[Path, bytes]) -> None:
    """Every file is written in full before any is moved into place."""
    drafts: dict[Path, Path] = {}
    try:
        for path, data in files.items():
            final = path.resolve()  # A symbolic link keeps pointing at the report.
            final.parent.mkdir(parents=True, exist_ok=True)
            drafts[final] = final.with_name(f".lemmata-{uuid.uuid4().hex}.tmp")
            with drafts[final].open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
        for final, draft in drafts.items():
            os.replace(draft, final)
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)
