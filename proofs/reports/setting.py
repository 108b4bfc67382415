"""Symbols, definitions and assumptions, typeset where they can be."""

import re
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

from proofs.readers.syntax.parsing import parse
from proofs.readers.syntax.printing import sympy_text
from proofs.readers.syntax.scope import Scope
from proofs.readers.syntax.typesetting import latex_of
from proofs.reports.blocks import Code, Line, Math, Span, joined
from symbolic.errors import LemmataError

_LOGIC = r"(?:and|or|not|implies|iff)\b"
# Two words side by side would parse, as a product, but are more likely a phrase.
_PHRASE = re.compile(rf"\b(?!{_LOGIC})[A-Za-z]{{2,}} (?!{_LOGIC})[A-Za-z]")


def typeset(text: str, scope: Scope | None = None) -> Span:
    """Text in the claims language as mathematics, and anything else as code.

    LaTeX between `$` signs is read only with a `scope`, whose names settle what it means.
    """
    if scope is None and ("$" in text or _PHRASE.search(text)):
        return Code(text)
    try:
        return Math(latex_of(parse(text) if scope is None else scope.parse(text)), text)
    except (LemmataError, RecursionError):
        return Code(text)


def _text(value: Any) -> str:
    try:
        return str(value)
    except ValueError:  # Python refuses to write an integer of more than 4,300 digits.
        return sympy_text(value)


def declarations(symbols: Mapping[str, str]) -> list[Line]:
    """The symbols, with those of one kind together."""
    by_kind: dict[str, list[Line]] = {}
    for name, kind in symbols.items():
        by_kind.setdefault(str(kind), []).append([typeset(name)])
    return [[*joined(names, ", "), *_kind(kind)] for kind, names in by_kind.items()]


def _kind(kind: str) -> Line:
    if kind.startswith(("[", "(")):
        return [" in ", Code(kind)]
    return [": " + kind.replace(" x ", "\u00a0×\u00a0")]


def definitions(let: Mapping[str, Any], scope: Scope) -> list[Line]:
    """Definitions as written, and then the names whose values come from Python."""
    written = {key: _text(value) for key, value in let.items() if isinstance(value, str | Real)}
    lines: list[Line] = [[_definition(key, text.strip(), scope)] for key, text in written.items()]
    if computed := [key for key in let if key not in written]:
        lines.append(["computed in Python: ", Code(", ".join(computed))])
    return lines


def _definition(key: str, text: str, scope: Scope) -> Span:
    rounded = text.startswith(("~", "≈"))
    plain = f"{key} {text}" if rounded else f"{key} = {text}"
    parameters = next((d.parameters for d in scope.definitions.values() if d.key == key), ())
    try:
        head, body = parse(key), scope.parse(text[1:] if rounded else text, parameters)
        if body.kind in ("chain", "and", "or", "implies", "iff"):
            return Math(rf"{latex_of(head)} \iff {latex_of(body)}", plain)
        return Math(latex_of(head) + (r" \approx " if rounded else " = ") + latex_of(body), plain)
    except (LemmataError, RecursionError):
        return Code(plain)


def relations(statements: Sequence[Any], scope: Scope | None = None) -> Line:
    spans = [
        typeset(each, scope) if isinstance(each, str) else Code(_text(each)) for each in statements
    ]
    return joined([[span] for span in spans], ", ")
