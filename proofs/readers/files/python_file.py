"""Audits written in Python. Reading one runs it."""

import ast
import dataclasses
import os
import sys
import traceback
import types
import zlib
from pathlib import Path

from proofs.audit import Audit, Claim
from proofs.readers.files.text import read_text
from symbolic.errors import InputError, LemmataError


def read_python_file(path: str | os.PathLike[str]) -> list[Audit]:
    """The module-level `audit` or `audits` of a Python file, which may import its neighbours."""
    name = os.fspath(path)
    text = read_text(path)
    try:
        tree = ast.parse(text, name)
        names = _run(tree, name)
    except (Exception, SystemExit) as error:
        raise InputError(_failure(error, name)) from error
    found = names.get("audits", names.get("audit"))
    audits = list(found) if isinstance(found, list | tuple) else [found]
    if found is None or not audits:
        raise InputError(f"{name}: the file has no claims: set audit = proofs.Audit(...) in it")
    lines = _claim_lines(tree)
    return [_located(audit, name, lines) for audit in audits]


def _run(tree: ast.Module, name: str) -> dict[str, object]:
    file = Path(name).resolve()
    module = types.ModuleType(f"_lemmata_audit_{zlib.crc32(os.fsencode(file)):08x}")
    module.__file__ = str(file)
    # Dataclasses and pickle look the module up, and a claim may import a neighbour much later.
    sys.modules[module.__name__] = module
    if str(file.parent) not in sys.path:
        sys.path.append(str(file.parent))
    exec(compile(tree, name, "exec"), vars(module))
    return vars(module)


def _failure(error: BaseException, name: str) -> str:
    if isinstance(error, SyntaxError) and error.filename == name:
        return f"{name}:{error.lineno}: this is not valid Python: {error.msg}"
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename == name]
    kind = "" if isinstance(error, LemmataError) else f"{type(error).__name__}: "
    return f"{name}:{lines[-1]}: {kind}{error}" if lines else f"{name}: {kind}{error}"


def _claim_lines(tree: ast.Module) -> dict[object, list[int]]:
    """The lines of the `Claim("id", ...)` calls, by id."""
    lines: dict[object, list[int]] = {}
    for node in ast.walk(tree):
        match node:
            case ast.Call(
                func=ast.Name(id="Claim") | ast.Attribute(attr="Claim"),
                args=[ast.Constant(value=claim_id), *_],
            ):
                lines.setdefault(claim_id, []).append(node.lineno)
    return lines


def _located(audit: object, name: str, lines: dict[object, list[int]]) -> Audit:
    if not isinstance(audit, Audit):
        raise InputError(f"{name}: an audit must be a proofs.Audit, not {type(audit).__name__}")

    def locate(claim: Claim) -> Claim:
        found = lines.get(claim.id, [])
        location = f"{name}:{found[0]}" if len(found) == 1 else name
        return dataclasses.replace(claim, id=str(claim.id), location=claim.location or location)

    return dataclasses.replace(audit, claims=[locate(claim) for claim in audit.claims])
