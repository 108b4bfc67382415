"""The files of a manuscript, none of which may lie outside its folder."""

import os
from collections.abc import Iterator
from pathlib import Path

from proofs.readers.files.text import printable, read_text
from proofs.readers.manuscript.pieces import File, Piece, pieces_of
from symbolic.errors import InputError

MAX_INPUTS = 1_000
MAX_CHARACTERS = 10_000_000


class Folder:
    """Names are looked up as TeX does when it is run in the folder of the main file."""

    def __init__(self, main: str) -> None:
        self._main = main
        self._folder = os.path.dirname(main)
        self._inputs = self._characters = 0

    def main(self) -> Iterator[Piece]:
        text = read_text(self._main)
        return pieces_of(text, File(self._main, os.path.realpath(self._main)))

    def package(self, name: str, command: Piece) -> Iterator[Piece]:
        """A style file beside the manuscript. Installed packages are not read."""
        file = self._file(f"{name}.sty", command)
        if file is None or not os.path.isfile(file.path) or _is_open(file):
            return iter(())
        return self._read(file, command)

    def input(self, name: str, command: Piece, *, optional: bool = False) -> Iterator[Piece]:
        said = printable(f"{command.text}{{{name[:200]}}}")
        if name.startswith("|"):
            raise command.error(f"{said} would run a program, which is never done")
        for candidate in (name,) if name.endswith(".tex") else (f"{name}.tex", name):
            if (file := self._file(candidate, command)) is None:
                raise command.error(f"{said} is outside the manuscript's folder, and is not read")
            if os.path.isfile(file.path):
                if _is_open(file):
                    raise command.error(f"{said} is a loop: {file.name} is already being read")
                return self._read(file, command)
        if optional:
            return iter(())
        raise command.error(
            f"{said}: no such file in the manuscript's folder. To leave it out, put "
            "`% lemmata: skip` on the line before it"
        )

    def _file(self, name: str, command: Piece) -> File | None:
        shown = os.path.join(self._folder, name)
        path = os.path.realpath(shown)
        if not Path(path).is_relative_to(os.path.realpath(self._folder)):
            return None
        return File(os.path.normpath(shown), path, command.file)

    def _read(self, file: File, command: Piece) -> Iterator[Piece]:
        try:
            text = read_text(file.name if os.path.realpath(file.name) == file.path else file.path)
        except InputError as error:
            raise command.error(str(error)) from None
        self._inputs += 1
        self._characters += len(text)
        if self._inputs > MAX_INPUTS or self._characters > MAX_CHARACTERS:
            raise command.error(
                f"the manuscript reads in more than the limit of {MAX_INPUTS} files "
                f"or {MAX_CHARACTERS} characters"
            )
        return pieces_of(text + "\n", file)


def _is_open(file: File) -> bool:
    reader = file.parent
    while reader is not None and reader.path != file.path:
        reader = reader.parent
    return reader is not None
