"""The files of a manuscript, none of which may lie outside its folder or a preamble's."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from proofs.readers.files import archives, markdown
from proofs.readers.files.main_file import archive_of
from proofs.readers.files.text import MAX_FILE_BYTES, decoded, printable, read_text
from proofs.readers.manuscript.pieces import File, Piece, pieces_of
from symbolic.errors import InputError

MAX_INPUTS = 1_000
MAX_CHARACTERS = 10_000_000
_MAX_DEPTH = 5


def source_text(path: str) -> str:
    """A file as its author wrote it, which may be in an archive."""
    return Folder(path).text(path)


class Folder:
    """Names are looked up as TeX does when it is run in the folder of the main file."""

    def __init__(self, main: str, others: Sequence[str] = ()) -> None:
        self._main = main
        self._folders = list(dict.fromkeys(map(os.path.dirname, (main, *others))))
        self._inputs = self._characters = 0
        self.opened = [os.path.normpath(main)]
        self._members = {
            os.path.realpath(os.path.join(archive, name)): data
            for archive in filter(None, {archive_of(file) for file in (main, *others)})
            for name, data in archives.members(archive).items()
        }

    def main(self) -> Iterator[Piece]:
        return pieces_of(self._tex(self._main), File(self._main, os.path.realpath(self._main)))

    def text(self, name: str) -> str:
        if (data := self._members.get(os.path.realpath(name))) is not None:
            return decoded(data, name, lenient=True)
        if self._members and archive_of(name):
            raise InputError(f"{name}: no such file in the archive")
        is_notebook = name.lower().endswith(".ipynb")
        limit = markdown.MAX_NOTEBOOK_BYTES if is_notebook else MAX_FILE_BYTES
        return read_text(name, lenient=True, limit=limit)

    def _tex(self, name: str) -> str:
        text = self.text(name)
        if name.lower().endswith(".ipynb"):
            return markdown.notebook_as_tex(text, name)
        return markdown.as_tex(text) if name.lower().endswith(markdown.SUFFIXES) else text

    def package(self, name: str, command: Piece) -> Iterator[Piece]:
        """A style file beside the manuscript. Installed packages are not read."""
        file = next(self._files([f"{name}.sty"], command), None)
        return iter(()) if file is None or _is_open(file) else self._read(file, command)

    def input(self, name: str, command: Piece, *, optional: bool = False) -> Iterator[Piece]:
        said = printable(f"{command.text}{{{name[:200]}}}")
        if name.startswith("|"):
            raise command.error(f"{said} would run a program, which is never done")
        names = [name] if name.endswith(".tex") else [f"{name}.tex", name]
        if file := next(self._files(names, command), None):
            if _is_open(file):
                raise command.error(f"{said} is a loop: {file.name} is already being read")
            return self._read(file, command)
        if not all(self._is_inside(os.path.join(self._folders[0], each)) for each in names):
            raise command.error(
                f"{said} is outside the manuscript's folder, and is not read; --preamble lends "
                "its macros"
            )
        if optional:
            return iter(())
        raise command.error(f"{said}: no such file in the manuscript's folder")

    def _files(self, names: Sequence[str], command: Piece) -> Iterator[File]:
        """A chapter names its files from a folder above its own, and a subfile from its own."""
        first = self._folders[0]
        above = (os.path.join(first, *[os.pardir] * count) for count in range(1, _MAX_DEPTH))
        for folder in (*self._folders, os.path.dirname(command.file.name), *above):
            for shown in (os.path.join(folder, name) for name in names):
                path = os.path.realpath(shown)
                if self._is_inside(shown) and (path in self._members or os.path.isfile(shown)):
                    inner = os.path.relpath(path, os.path.realpath(first))
                    shown = shown if folder in self._folders else os.path.join(first, inner)
                    yield File(os.path.normpath(shown), path, command.file)

    def _is_inside(self, name: str) -> bool:
        path = Path(os.path.realpath(name))
        return any(path.is_relative_to(os.path.realpath(folder)) for folder in self._folders)

    def _read(self, file: File, command: Piece) -> Iterator[Piece]:
        try:
            name = file.name if os.path.realpath(file.name) == file.path else file.path
            text = self._tex(name)
        except InputError as error:
            raise command.error(str(error)) from None
        self._inputs += 1
        self.opened.append(file.name)
        self._characters += len(text)
        if self._inputs > MAX_INPUTS or self._characters > MAX_CHARACTERS:
            raise InputError(
                f"{command.location}: the manuscript reads in more than the limit of {MAX_INPUTS} "
                f"files or {MAX_CHARACTERS} characters"
            )
        return pieces_of(text + "\n", file)


def _is_open(file: File) -> bool:
    reader = file.parent
    while reader is not None and reader.path != file.path:
        reader = reader.parent
    return reader is not None
