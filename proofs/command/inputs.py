"""The audits that the arguments name, or make from `-e`, `--let` and `--assume`."""

import importlib
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from proofs.audit import Audit, Claim
from proofs.papers import NAMES
from proofs.readers.files.main_file import is_manuscript
from proofs.readers.files.spelling import suggestion
from proofs.running.settings import Settings
from proofs.running.sources import Source, read_limited
from symbolic.errors import InputError

_LET = re.compile(r"([^:=<>!]+)(:=|:|=)(.+)", re.DOTALL)


def check_inputs(
    files: Sequence[str],
    statements: Sequence[str],
    let: Sequence[str],
    assume: Sequence[str],
    settings: Settings,
) -> list[Source]:
    """The sources that `lemmata check` was given."""
    if not files and not statements:
        raise InputError("nothing to check: name a file, or give a statement with -e 'x + x = 2*x'")
    if not statements and (let or assume):
        raise InputError("--let and --assume go with -e; a file makes its own declarations")
    for flag, given in (("--preamble", settings.preamble), ("--infer", settings.infer)):
        if given and not any(map(is_manuscript, files)):
            raise InputError(f"{flag} is for a manuscript: name a .tex file too")
    sources: list[Source] = [*dict.fromkeys(files)]
    if statements:
        claims = [Claim(str(n), says, location="-e") for n, says in enumerate(statements, 1)]
        sources.append(replace(_scope(let, assume), claims=claims))
    return sources


def paper_inputs(names: Sequence[str]) -> list[Source]:
    """The bundled audits that `lemmata papers` was given, or else all."""
    for name in names:
        if name not in NAMES:
            raise InputError(f"there is no paper {name!r}; {suggestion(name, NAMES)}")
    return [partial(_paper, name) for name in dict.fromkeys(names or NAMES)]


def _paper(name: str) -> Audit:
    return importlib.import_module(f"proofs.papers.{name.replace('-', '_')}").audit


def derive_scope(
    file: str | None, let: Sequence[str], assume: Sequence[str], settings: Settings
) -> Source:
    """The names that `lemmata derive` may use. Those on the command line win over the file's."""
    scope = _scope(let, assume)
    return scope if file is None else partial(_extended, file, scope, settings)


def _extended(file: str, extra: Audit, settings: Settings) -> Audit:
    audit = read_limited(file, settings, need_claims=False)[0]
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


def _scope(let: Sequence[str], assume: Sequence[str]) -> Audit:
    symbols: dict[str, str] = {}
    definitions: dict[str, str] = {}
    for text in let:
        if not (found := _LET.fullmatch(text.strip())):
            hint = "; a condition goes after --assume" if re.search("[<>≤≥≠!]", text) else ""
            raise InputError(
                f"--let must look like 'x: positive' or 'A = [[1, 2], [3, 4]]', not {text!r}{hint}"
            )
        declares = found[2] == ":"
        for name in map(str.strip, found[1].split(",") if declares else [found[1]]):
            if name in symbols or name in definitions:
                raise InputError(f"--let gives {name} twice")
            (symbols if declares else definitions)[name] = found[3].strip()
    return Audit(
        "command line",
        "Statements from the command line",
        [],
        symbols=symbols,
        let=definitions,
        assume=tuple(assume),
        locations=dict.fromkeys([*symbols, *definitions], "--let"),
        implicit_reals=True,
    )
