"""`--annotate`: a copy of a manuscript with the inferred reading as comments."""

import hashlib
import os
import re
from collections.abc import Sequence
from pathlib import Path

from proofs.readers.files.main_file import is_manuscript, main_file
from proofs.reports.destination import replace_files, require_room
from proofs.running.allowance import reading_allowance
from proofs.running.settings import Settings
from proofs.running.sources import Source
from symbolic.errors import InputError

_SIGNED = re.compile(
    rb"(.*\n)(?:%|<!--) Annotated by Lemmata \(([0-9a-f]+)\)\.(?: -->)?\n", re.DOTALL
)


def require_annotatable(sources: Sequence[Source], copy: Path) -> str:
    """The manuscript's main file, if the copy can be written and would cost nobody's work."""
    if len(sources) != 1 or not isinstance(sources[0], str) or not is_manuscript(sources[0]):
        raise InputError("--annotate is for one manuscript: name just that")
    main = main_file(sources[0])
    suffix = Path(main).suffix.lower()
    if suffix == ".ipynb":
        raise InputError("--annotate does not write notebooks: put the comments in a Markdown cell")
    if copy.suffix.lower() != suffix:
        raise InputError(f"{copy}: the name of the annotated copy must end in {suffix}")
    if os.path.realpath(copy) == os.path.realpath(main):
        raise InputError(f"{copy}: your file is never changed, so the copy needs another name")
    require_room(copy, _is_untouched, "an annotated copy as Lemmata wrote it")
    return main


def _checksum(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:12]


def _is_untouched(data: bytes) -> bool:
    found = _SIGNED.fullmatch(data.replace(b"\r\n", b"\n"))
    return found is not None and _checksum(found[1]) == found[2].decode()


def write_annotated(sources: Sequence[Source], copy: Path, settings: Settings) -> None:
    from proofs.readers.manuscript import annotated

    main = require_annotatable(sources, copy)
    with reading_allowance(main, settings):
        data = (annotated(main, preamble=settings.preamble).rstrip("\n") + "\n").encode()
    signature = f"Annotated by Lemmata ({_checksum(data)})."
    is_tex = copy.suffix.lower() in (".tex", ".ltx")
    data += (f"% {signature}\n" if is_tex else f"<!-- {signature} -->\n").encode()
    replace_files({copy: data}, lambda: require_annotatable(sources, copy))
