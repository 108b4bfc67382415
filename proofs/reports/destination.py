"""Where a report may go: to a new file or over an earlier report, and never through a link."""

import os
import re
import uuid
from collections.abc import Mapping
from pathlib import Path

from symbolic.errors import InputError

# How every release begins each kind of file. Markdown has no preamble, so its whole frame counts.
_HTML = (
    rb'<!DOCTYPE html>\n<html lang="en">\n<head>\n.*?</style>\n</head>\n<body>\n<main>\n'
    rb'<p class="kicker">Lemmata report</p>\n'
)
_REPORTS = {
    ".html": _HTML,
    ".htm": _HTML,
    ".tex": rb"% A Lemmata report\.",
    ".md": rb"# [^\n]*\n\n(?:[^#\n][^\n]*\n\n){0,2}## (?:What is wrong|Summary)\n\n\*\*.*"
    rb"\n- Versions: Lemmata [^\n]*\n- Seed: \d+\n- Limit: [^\n]*\n*\Z",
}
# RGBA at 170 dots an inch, and without the chunk in which a drawing program gives its name.
_FIGURE = rb"\x89PNG.{8}IHDR.{9}\x06.{11}pHYs(?:\x00\x00\x1a\x25){2}\x01.{8}IDAT"
DOTS_PER_INCH = 170


def figure_names(report: Path, count: int) -> list[str]:
    """The paths of the figures from the report's folder. A page of HTML holds its own."""
    if _REPORTS[report.suffix.lower()] == _HTML:
        return []
    folder = re.sub(r"[^A-Za-z0-9-]", "-", report.stem) + "-figures"
    return [f"{folder}/{number}.png" for number in range(1, count + 1)]


def require_writable(report: Path, figures: int = 0) -> None:
    """Refuse a report that could not be written with so many figures, or that would cost a file."""
    if report.suffix.lower() not in _REPORTS:
        raise InputError(f"{report}: a report's name must end in .html, .tex or .md")
    try:
        if ".." in report.parts and not report.parent.exists():
            # Such as new/../notes.md, which names a file only once the folder has been made.
            report = Path(os.path.realpath(report.parent), report.name)
        _require_replaceable(report, _REPORTS[report.suffix.lower()], "an earlier report")
        for name in figure_names(report, figures):
            _require_no_link((report.parent / name).parent)
            _require_replaceable(report.parent / name, _FIGURE, "a figure of an earlier report")
    except (OSError, ValueError) as error:
        raise error if isinstance(error, InputError) else _unwritable(report, error) from None


def _require_no_link(path: Path) -> None:
    if path.is_symlink():
        raise InputError(f"{path}: this is a link, and a report is never written through one")


def _require_replaceable(path: Path, signature: bytes, kind: str) -> None:
    _require_no_link(path)
    folder = next(parent for parent in path.absolute().parents if os.path.lexists(parent))
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"{path}: the report cannot be written in {folder}")
    if path.is_dir():
        raise InputError(f"{path}: this is a folder, not a file for the report")
    if path.exists() and not (path.is_file() and _is_blank_or_signed(path, signature)):
        raise InputError(
            f"{path}: this file is not {kind}, and may be a manuscript or other work of yours: "
            "choose another name, or delete it first"
        )


def _is_blank_or_signed(path: Path, signature: bytes) -> bool:
    data = path.read_bytes()
    # Git may have changed the line ends.
    data = data if signature == _FIGURE else data.replace(b"\r\n", b"\n")
    return not data or re.match(signature, data, re.DOTALL) is not None


def save(report: Path, text: str, figures: Mapping[str, bytes]) -> None:
    """Every file is written in full and then moved into place, which spares any hard link."""
    files = {report.parent / name: png for name, png in figures.items()} | {report: text.encode()}
    drafts: dict[Path, Path] = {}
    try:
        for path, data in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            drafts[path] = path.with_name(f".lemmata-{uuid.uuid4().hex}.tmp")
            with drafts[path].open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
        require_writable(report, len(figures))  # Again, since the run may have been long.
        for path, draft in drafts.items():
            os.replace(draft, path)
    except OSError as error:
        raise _unwritable(report, error) from None
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


def _unwritable(report: Path, error: Exception) -> InputError:
    cause = getattr(error, "strerror", error)
    return InputError(f"{report}: the report cannot be written: {cause}")
