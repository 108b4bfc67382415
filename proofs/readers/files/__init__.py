"""Reading audits from claims files, Python files and manuscripts."""

import os
from collections.abc import Sequence
from pathlib import Path

from proofs.audit import Audit
from symbolic.errors import InputError

__all__ = ["read_audits"]


def read_audits(
    path: str | os.PathLike[str],
    *,
    need_claims: bool = True,
    preamble: Sequence[str | Path] = (),
    infer: bool = False,
) -> list[Audit]:
    """The audits in a `.toml`, `.tex` or `.py` file. Only a `.py` file is run, or holds several.

    The `preamble` files lend a `.tex` file their macros, and `infer` reads its unmarked displays.
    """
    audits = _read(path, preamble, infer)
    suffix = Path(path).suffix.lower()
    if need_claims and suffix != ".tex" and not all(audit.claims for audit in audits):
        hint = ": add a [[claim]] with id and says" if suffix == ".toml" else ""
        raise InputError(f"{os.fspath(path)}: the file has no claims{hint}")
    return audits


def _read(path: str | os.PathLike[str], preamble: Sequence[str | Path], infer: bool) -> list[Audit]:
    suffix = Path(path).suffix.lower()
    if suffix == ".toml":
        from proofs.readers.files.claims_file import read_claims_file

        return [read_claims_file(path)]
    if suffix == ".tex":
        from proofs.readers.manuscript import read_manuscript

        return [read_manuscript(path, preamble=preamble, infer=infer)]
    if suffix == ".py":
        from proofs.readers.files.python_file import read_python_file

        return read_python_file(path)
    name = os.fspath(path)
    if os.path.isdir(name):
        raise InputError(f"{name}: this is a folder: name the .toml, .tex or .py files in it")
    if not os.path.exists(name):
        looks_typed = any(sign in name for sign in "=<>~")
        hint = "; a statement goes after -e" if looks_typed else ""
        raise InputError(f"{name}: no such file{hint}")
    raise InputError(f"{name}: the name must end in .toml, .tex or .py, which says how to read it")
