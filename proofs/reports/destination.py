"""Where a report may go: to a new file or over an earlier report, and never through a link."""

import os
import re
import uuid
from collections.abc import Callable, Mapping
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
    ".sarif": rb'\{\n  "\$schema": [^\n]*\n.{0,200}"name": "Lemmata",',
    ".tex": rb"% A Lemmata report\.",
    ".md": rb"# [^\n]*\n\n(?:[^#\n][^\n]*\n\n){0,2}## (?:What is wrong|Summary)\n\n\*\*.*"
    rb"\n- Versions: Lemmata [^\n]*\n- Seed: \d+\n- Limit: [^\n]*\n*\Z",
}
# RGBA at 170 dots an inch, and without the chunk in which a drawing program gives its name.
_FIGURE = rb"\x89PNG.{8}IHDR.{9}\x06.{11}pHYs(?:\x00\x00\x1a\x25){2}\x01.{8}IDAT"
DOTS_PER_INCH = 170


def figure_names(report: Path, count: int) -> list[str]:
    """The paths of the figures from the report's folder. A page of HTML holds its own."""
    if report.suffix.lower() not in (".tex", ".md"):
        return []
    folder = re.sub(r"[^A-Za-z0-9-]", "-", report.stem) + "-figures"
    return [f"{folder}/{number}.png" for number in range(1, count + 1)]


def require_writable(report: Path, figures: int = 0) -> None:
    """Refuse a report that could not be written with so many figures, or that would cost a file."""
    if report.suffix.lower() not in _REPORTS:
        raise InputError(f"{report}: a report's name must end in .html, .tex or .md, or in .sarif")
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
    def is_signed(data: bytes) -> bool:
        # Git may have changed the line ends.
        data = data if signature == _FIGURE else data.replace(b"\r\n", b"\n")
        return re.match(signature, data, re.DOTALL) is not None

    require_room(path, is_signed, kind)


def require_room(path: Path, is_ours: Callable[[bytes], bool], kind: str) -> None:
    """Refuse a path that cannot be written, or where anything but a file of this `kind` stands."""
    _require_no_link(path)
    folder = next(parent for parent in path.absolute().parents if os.path.lexists(parent))
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"{path}: the report cannot be written in {folder}")
    if path.is_dir():
        raise InputError(f"{path}: this is a folder, not a file for the report")
    if path.exists() and not (
        path.is_file() and (not (data := path.read_bytes()) or is_ours(data))
    ):
        raise InputError(
            f"{path}: this file is not {kind}, and may be a manuscript or other work of yours: "
            "choose another name, or delete it first"
        )


def save(report: Path, text: str, figures: Mapping[str, bytes]) -> None:
    files = {report.parent / name: png for name, png in figures.items()} | {report: text.encode()}
    try:
        replace_files(files, lambda: require_writable(report, len(figures)))
    except OSError as error:
        raise _unwritable(report, error) from None


def replace_files(files: Mapping[Path, bytes], recheck: Callable[[], object]) -> None:
    """Every file is written in full and then moved into place, which spares any hard link."""
    drafts: dict[Path, Path] = {}
    try:
        for path, data in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            drafts[path] = path.with_name(f".lemmata-{uuid.uuid4().hex}.tmp")
            with drafts[path].open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
        recheck()  # Again, since the run may have been long.
        for path, draft in drafts.items():
            os.replace(draft, path)
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


def _unwritable(report: Path, error: Exception) -> InputError:
    cause = getattr(error, "strerror", error)
    return InputError(f"{report}: the report cannot be written: {cause}")
