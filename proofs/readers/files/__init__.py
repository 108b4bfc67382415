"""Reading audits from claims files, Python files and manuscripts."""

import os
from collections.abc import Sequence
from pathlib import Path

from proofs.audit import Audit
from proofs.readers.files.archives import pdf_refusal
from proofs.readers.files.main_file import is_manuscript
from symbolic.errors import InputError

__all__ = ["read_audits"]


def read_audits(
    path: str | os.PathLike[str],
    *,
    need_claims: bool = True,
    preamble: Sequence[str | Path] = (),
    infer: bool = False,
) -> list[Audit]:
    """The audits in a `.toml` or `.py` file or a manuscript. Only a `.py` file is run.

    A manuscript is a `.tex`, Markdown, Quarto or Jupyter file, or a folder or an archive with one.
    The `preamble` files lend it their macros, and `infer` reads its unmarked displays.
    """
    audits = _read(path, preamble, infer)
    suffix = Path(path).suffix.lower()
    if need_claims and suffix in (".toml", ".py") and not all(audit.claims for audit in audits):
        hint = ": add a [[claim]] with id and says" if suffix == ".toml" else ""
        raise InputError(f"{os.fspath(path)}: the file has no claims{hint}")
    return audits


def _read(path: str | os.PathLike[str], preamble: Sequence[str | Path], infer: bool) -> list[Audit]:
    suffix = Path(path).suffix.lower()
    if suffix == ".toml":
        from proofs.readers.files.claims_file import read_claims_file

        return [read_claims_file(path)]
    if suffix != ".py" and is_manuscript(os.fspath(path)):
        from proofs.readers.manuscript import read_manuscript

        return [read_manuscript(path, preamble=preamble, infer=infer)]
    if suffix == ".py":
        from proofs.readers.files.python_file import read_python_file

        return read_python_file(path)
    name = os.fspath(path)
    if not os.path.exists(name):
        looks_typed = any(sign in name for sign in "=<>~")
        hint = "; a statement goes after -e" if looks_typed else ""
        raise InputError(f"{name}: no such file{hint}")
    if suffix == ".pdf":
        raise pdf_refusal(name)
    if suffix in (".zip", ".gz", ".tgz", ".tar"):
        raise InputError(f"{name}: this is not an archive, whatever its name says: get it again")
    raise InputError(
        f"{name}: the name must end in .toml, .tex or .py, or in .md, .qmd or .ipynb, which says "
        "how to read it"
    )
