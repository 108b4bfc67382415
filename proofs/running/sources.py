"""Where audits come from. A worker that cannot be forked loads its own from the same source."""

import contextlib
import importlib
import os
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from proofs.audit import Audit
from proofs.papers import NAMES
from proofs.readers.files import read_audits
from proofs.readers.files.spelling import suggestion
from proofs.running.allowance import reading_allowance
from proofs.running.settings import Settings
from symbolic.errors import InputError


@dataclass(frozen=True)
class Paper:
    """A bundled audit."""

    name: str

    def __post_init__(self) -> None:
        if self.name not in NAMES:
            raise InputError(f"there is no paper {self.name!r}; {suggestion(self.name, NAMES)}")


@dataclass(frozen=True)
class Extended:
    """A file's symbols, definitions and assumptions, without its claims, and `extra`'s on top."""

    path: str
    extra: Audit


Source = Audit | Paper | Extended | str
"""An audit, or how to get one. Text is the path of a file."""


def load(sources: Sequence[Source], settings: Settings) -> list[Audit]:
    """The audits, in order. Whatever their code prints goes to standard error."""
    with _prints_to_stderr():
        return [audit for source in sources for audit in _audits(source, settings)]


def _audits(source: Source, settings: Settings) -> list[Audit]:
    if isinstance(source, Audit):
        return [source]
    if isinstance(source, Paper):
        return [importlib.import_module(f"proofs.papers.{source.name.replace('-', '_')}").audit]
    if isinstance(source, Extended):
        return [_extended(read_limited(source.path, settings, need_claims=False)[0], source.extra)]
    return read_limited(source, settings)


def read_limited(path: str, settings: Settings, *, need_claims: bool = True) -> list[Audit]:
    """A file's audits. A `.py` file is its author's own program, and is not limited."""
    is_program = path.lower().endswith(".py")
    with contextlib.nullcontext() if is_program else reading_allowance(path, settings):
        return read_audits(path, need_claims=need_claims)


def _extended(audit: Audit, extra: Audit) -> Audit:
    replaced = {*extra.symbols, *extra.let}
    symbols = {name: kind for name, kind in audit.symbols.items() if name not in replaced}
    let = {name: value for name, value in audit.let.items() if name not in replaced}
    return replace(
        audit,
        claims=(),
        symbols={**symbols, **extra.symbols},
        let={**let, **extra.let},
        assume=(*audit.assume, *extra.assume),
        locations={**audit.locations, **extra.locations},
        implicit_reals=extra.implicit_reals,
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
