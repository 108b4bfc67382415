"""Where audits come from. A worker that cannot be forked loads its own from the same source."""

import contextlib
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager

from proofs.audit import Audit
from proofs.readers.files import read_audits
from proofs.readers.files.main_file import is_manuscript
from proofs.running.allowance import reading_allowance
from proofs.running.cache import Cache
from proofs.running.settings import Settings

Source = Audit | str | Callable[[], Audit]
"""An audit, the path of a file, or a function that makes an audit."""


def load(sources: Sequence[Source], settings: Settings, cache: Cache | None = None) -> list[Audit]:
    """The audits, in order. Whatever their code prints goes to standard error."""
    with _prints_to_stderr(), _recalling(cache, sources):
        return [audit for source in sources for audit in _audits(source, settings)]


def _recalling(cache: Cache | None, sources: Sequence[Source]) -> AbstractContextManager[None]:
    if cache is None or not any(isinstance(each, str) and is_manuscript(each) for each in sources):
        return contextlib.nullcontext()
    from proofs.readers.manuscript.inference.recall import recalling

    return recalling(cache)


def _audits(source: Source, settings: Settings) -> list[Audit]:
    if isinstance(source, str):
        return read_limited(source, settings)
    return [source if isinstance(source, Audit) else source()]


def read_limited(path: str, settings: Settings, *, need_claims: bool = True) -> list[Audit]:
    """A file's audits. A `.py` file is its author's own program, and is not limited."""
    is_program = path.lower().endswith(".py")
    with contextlib.nullcontext() if is_program else reading_allowance(path, settings):
        return read_audits(
            path, need_claims=need_claims, preamble=settings.preamble, infer=settings.infer
        )


@contextlib.contextmanager
def _prints_to_stderr() -> Iterator[None]:
    # The descriptor moves too, for compiled code and child processes.
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        with contextlib.redirect_stdout(sys.stderr):
            yield
    finally:
        sys.stdout.flush()
        os.dup2(saved, 1)
        os.close(saved)
