"""Symbols, definitions and assumptions, typeset where they can be."""

import re
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

from proofs.language.parsing import parse
from proofs.language.typesetting import latex_of
from proofs.reports.blocks import Code, Line, Math, Span, joined
from symbolic.errors import LemmataError

_LOGIC = r"(?:and|or|not|implies|iff)\b"
# Two words side by side would parse, as a product, but are more likely a phrase.
_PHRASE = re.compile(rf"\b(?!{_LOGIC})[A-Za-z]{{2,}} (?!{_LOGIC})[A-Za-z]")


def typeset(text: str) -> Span:
    """Text in the claims language as mathematics, and anything else as code."""
    if "$" in text or _PHRASE.search(text):
        return Code(text)
    try:
        return Math(latex_of(parse(text)), text)
    except LemmataError:
        return Code(text)


def declarations(symbols: Mapping[str, str]) -> list[Line]:
    """The symbols, with those of one kind together."""
    by_kind: dict[str, list[str]] = {}
    for name, kind in symbols.items():
        by_kind.setdefault(kind, []).append(name)
    return [
        [*_names(names), *([" in ", Code(kind)] if kind.startswith(("[", "(")) else [_sized(kind)])]
        for kind, names in by_kind.items()
    ]


def definitions(let: Mapping[str, Any]) -> list[Line]:
    """Definitions as written, and then the names whose values come from Python."""
    written = {name: str(value) for name, value in let.items() if isinstance(value, str | Real)}
    lines: list[Line] = [
        [typeset(f"{name} {text}" if text.startswith("~") else f"{name} = {text}")]
        for name, text in written.items()
    ]
    if computed := [name for name in let if name not in written]:
        lines.append(["computed in Python: ", Code(", ".join(computed))])
    return lines


def relations(statements: Sequence[Any]) -> Line:
    return joined([[typeset(str(statement))] for statement in statements], ", ")


def _names(names: Sequence[str]) -> Line:
    return joined([[typeset(name)] for name in names], ", ")


def _sized(kind: str) -> str:
    return ": " + kind.replace(" x ", "\u00a0×\u00a0")
