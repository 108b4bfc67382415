"""Symbols for results, named so that they cannot be mistaken for the user's."""

from collections.abc import Iterable

import sympy


def fresh_symbols(stem: str, count: int, taken: Iterable[sympy.Symbol]) -> tuple[sympy.Symbol, ...]:
    """stem1, stem2, ..., with the stem's letter repeated until no name is taken."""
    names = {symbol.name for symbol in taken}
    while any(f"{stem}{k + 1}" in names for k in range(count)):
        stem += stem[0]
    return tuple(sympy.Symbol(f"{stem}{k + 1}") for k in range(count))
