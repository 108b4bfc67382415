"""Which file of a folder or an archive is the paper."""

import os
import posixpath
import re
from collections.abc import Callable, Sequence
from pathlib import Path

from proofs.readers.files import archives, markdown
from proofs.readers.files.text import MAX_FILE_BYTES, printable
from symbolic.errors import InputError

SUFFIXES = (".tex", ".ltx", *markdown.SUFFIXES)

MAX_DEPTH = 4
_USUAL = re.compile(r"(?:main|ms|root|paper|manuscript|thesis|index)\.\w+", re.IGNORECASE)
_CLASS = re.compile(rb"^[^%\n]*\\document(?:class|style)\s*(?:\[[^\]]*\])?\s*\{([^{}]*)\}", re.M)
_CONTENT = re.compile(rb"^[^%\n]*(?:\\(?:input|include|begin\{(?:equation|align)|\[)|\$\$)", re.M)


def archive_of(path: str) -> str | None:
    """The archive that a path such as `paper.zip/main.tex` leads into."""
    if os.path.lexists(path):
        return None
    nearest = next((str(parent) for parent in Path(path).parents if os.path.lexists(parent)), "")
    return nearest if archives.kind_of(nearest) in ("zip", "gzip", "tar") else None


def is_manuscript(path: str) -> bool:
    """Whether this names a manuscript, or something that may hold one."""
    return path.lower().endswith(SUFFIXES) or os.path.isdir(path) or bool(archives.kind_of(path))


def main_file(path: str) -> str:
    """The path itself, or else that of the main file in it, as in `paper.zip/main.tex`."""
    if (kind := archives.kind_of(path)) == "pdf":
        raise archives.pdf_refusal(path)
    if kind:
        contents = archives.members(path)
        return os.path.join(path, _chosen(path, list(contents), contents.__getitem__))
    if not os.path.isdir(path):
        return path

    def read(name: str) -> bytes:
        with open(os.path.join(path, name), "rb") as file:
            return file.read(MAX_FILE_BYTES)

    return os.path.normpath(os.path.join(path, _chosen(path, _files_in(path), read)))


def _files_in(folder: str) -> list[str]:
    """The plain files. Links and hidden folders are passed over."""
    found: list[str] = []
    for here, folders, names in os.walk(folder):
        inner = Path(here).relative_to(folder)
        folders[:] = [name for name in folders if name[0] != "." and len(inner.parts) < MAX_DEPTH]
        paths = (Path(here, name) for name in names if name.lower().endswith(SUFFIXES))
        found += [(inner / p.name).as_posix() for p in paths if p.is_file() and not p.is_symlink()]
        if len(found) > archives.MAX_MEMBERS:
            raise InputError(f"{folder}: this folder holds too many files: name the main one")
    return found


def _chosen(holder: str, names: Sequence[str], read: Callable[[str], bytes]) -> str:
    tex = sorted(name for name in names if name.lower().endswith((".tex", ".ltx")))
    classes = {name: _CLASS.search(read(name)) for name in tex}
    whole = [
        n for n, c in classes.items() if c and c[1].strip() not in (b"standalone", b"subfiles")
    ]
    others = sorted(name for name in names if name.lower().endswith(markdown.SUFFIXES))
    if not (candidates := whole or tex or others):
        raise InputError(
            f"{holder}: there is no .tex, .md, .qmd or .ipynb file in it; a claims file or an "
            "audit in Python must be named"
        )
    candidates = [name for name in candidates if _CONTENT.search(read(name))] or candidates
    depth = min(name.count("/") for name in candidates)
    candidates = [name for name in candidates if name.count("/") == depth]
    candidates = [n for n in candidates if _USUAL.fullmatch(posixpath.basename(n))] or candidates
    if len(candidates) > 1:
        listed = ", ".join(os.path.join(holder, name) for name in candidates[:10])
        raise InputError(printable(f"{holder}: the main file is not clear: name one of {listed}"))
    return candidates[0]
