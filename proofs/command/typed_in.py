"""Audits made from `-e`, `--let` and `--assume`."""

import dataclasses
import re
from collections.abc import Sequence

from proofs.audit import Audit, Claim
from proofs.running.sources import Extended, Source
from symbolic.errors import InputError

_LET = re.compile(r"([^:=<>!]+)(:=|:|=)(.+)", re.DOTALL)


def check_inputs(
    files: Sequence[str], statements: Sequence[str], let: Sequence[str], assume: Sequence[str]
) -> list[Source]:
    """The sources that `lemmata check` was given."""
    if not files and not statements:
        raise InputError("nothing to check: name a file, or give a statement with -e 'x + x = 2*x'")
    if not statements and (let or assume):
        raise InputError("--let and --assume go with -e; a file makes its own declarations")
    sources: list[Source] = [*dict.fromkeys(files)]
    if statements:
        claims = [Claim(str(n), says, location="-e") for n, says in enumerate(statements, 1)]
        sources.append(dataclasses.replace(_scope(let, assume), claims=claims))
    return sources


def derive_scope(file: str | None, let: Sequence[str], assume: Sequence[str]) -> Source:
    """The names that `lemmata derive` may use. Those on the command line win over the file's."""
    scope = _scope(let, assume)
    return scope if file is None else Extended(file, scope)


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
