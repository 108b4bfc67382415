"""The text files of a .zip or a .tar.gz. They are read into memory, and nothing is unpacked."""

import gzip
import io
import os
import posixpath
import re
import stat
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from typing import IO, Any

from proofs.readers.files.text import MAX_FILE_BYTES, printable
from symbolic.errors import InputError

MAX_UNPACKED_BYTES = 200_000_000
MAX_MEMBERS = 10_000

_FIGURES = re.compile(r"\.(?:pdf|png|jpe?g|gif|e?ps|svg|tiff?|mp4|zip|gz|mat|[ot]tf)$", re.I)
_LITTER = re.compile(r"(?:^|/)(?:__MACOSX/|\._|\.git/)")
# A name, a size, what it is if it is no plain file, and a way to open it.
_Member = tuple[str, int, str, Callable[[], IO[bytes] | None]]


def kind_of(path: str) -> str | None:
    """One of zip, gzip, tar and pdf, by the first bytes: arXiv's downloads have no suffix."""
    try:
        if not stat.S_ISREG(os.stat(path).st_mode):
            return None
        with open(path, "rb") as file:
            head = file.read(512)
    except (OSError, ValueError):
        return None
    marks = {b"PK\x03\x04": "zip", b"PK\x05\x06": "zip", b"\x1f\x8b": "gzip", b"%PDF-": "pdf"}
    found = next((kind for mark, kind in marks.items() if head.startswith(mark)), None)
    return found or ("tar" if head[257:262] == b"ustar" else None)


def members(path: str) -> dict[str, bytes]:
    """The contents by name, less figures. A file past the limit of size keeps one byte too many."""
    found: dict[str, bytes] = {}
    total = 0
    try:
        if os.path.getsize(path) > MAX_UNPACKED_BYTES:
            raise _too_large(path)
        listed = _zipped(path) if kind_of(path) == "zip" else _tarred(path)
        for count, (name, size, oddity, opener) in enumerate(listed, 1):
            total += size
            if count > MAX_MEMBERS or total > MAX_UNPACKED_BYTES:
                raise _too_large(path)
            inner = _inside(path, name, oddity)
            if _FIGURES.search(inner) or _LITTER.search(inner) or not (file := opener()):
                continue
            with file:
                found[inner] = file.read(MAX_FILE_BYTES + 1)
    except InputError:
        raise
    except (
        OSError, EOFError, ValueError, RuntimeError, zlib.error, tarfile.TarError,
        zipfile.BadZipFile,
    ) as error:  # fmt: skip
        cause = printable(str(error)[:200])
        raise InputError(f"{path}: this archive is damaged, and cannot be read: {cause}") from None
    return found


def _too_large(path: str) -> InputError:
    return InputError(
        f"{path}: this archive is past the limit of {MAX_UNPACKED_BYTES // 10**6} MB unpacked, or "
        f"{MAX_MEMBERS} files: unpack it, and name the folder"
    )


def _inside(path: str, name: str, oddity: str) -> str:
    parts = name.replace("\\", "/")
    if ".." in parts.split("/") or re.match("/|[A-Za-z]:", parts):
        oddity = "leads outside it"
    if oddity:
        raise InputError(f"{path}: this archive is refused: {printable(name[:200])} {oddity}")
    return posixpath.normpath(parts)


def _zipped(path: str) -> Iterator[_Member]:
    with zipfile.ZipFile(path) as archive:
        for entry in archive.infolist():
            oddity = "is a link" if stat.S_ISLNK(entry.external_attr >> 16) else ""
            if entry.flag_bits & 1:
                oddity = "is encrypted"
            elif entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                # Python puts no bound on what the other methods unpack at a time.
                oddity = "is not compressed by deflate"
            opener = (lambda: None) if entry.is_dir() else partial(archive.open, entry)
            yield entry.filename, entry.file_size, oddity, opener


class _Counted(io.RawIOBase):
    """Stops at the limit, which the headers of a tar file could pass before any member does."""

    def __init__(self, path: str, stream: Any) -> None:
        self._path, self._stream, self._count = path, stream, 0

    def read(self, size: int = -1) -> bytes:
        data = self._stream.read(size)
        self._count += len(data)
        if self._count > MAX_UNPACKED_BYTES:
            raise _too_large(self._path)
        return data


def _tarred(path: str) -> Iterator[_Member]:
    with gzip.open(path) if kind_of(path) == "gzip" else open(path, "rb") as stream:
        head = stream.read(512)
        stream.seek(0)
        if head.startswith(b"%PDF-"):
            raise pdf_refusal(path)
        if head[257:262] != b"ustar":
            # arXiv sends a paper of one file without the tar around it.
            yield "main.tex", 0, "", lambda: io.BytesIO(stream.read(MAX_FILE_BYTES + 1))
            return
        with tarfile.open(fileobj=_Counted(path, stream), mode="r|") as archive:
            for entry in archive:
                is_plain = entry.isfile() or entry.isdir()
                oddity = "is a link" if entry.issym() or entry.islnk() else "is no plain file"
                yield (
                    entry.name,
                    entry.size,
                    "" if is_plain else oddity,
                    partial(archive.extractfile, entry),
                )


def pdf_refusal(path: str) -> InputError:
    return InputError(
        f"{path}: a PDF does not keep the structure of its formulas, so check its source. On arXiv "
        'that is "TeX Source" on the abstract\'s page, and on Overleaf "Download", "Source". Name '
        "that archive as it is. For a few formulas, use -e or a claims file"
    )
