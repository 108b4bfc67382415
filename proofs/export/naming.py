"""Names for symbols in other languages, and for subexpressions that repeat."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import count
from typing import Any

import sympy

from symbolic.walker import subexpressions


def ascii_name(name: str) -> str:
    """Letters, digits and underscores, with Greek letters spelt out.

    >>> ascii_name("α₁"), ascii_name("Δt"), ascii_name("x'")
    ('alpha1', 'Delta_t', 'x')
    """
    text = ""
    for sign in unicodedata.normalize("NFKD", name):
        greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(sign, ""))
        if greek:
            word = greek[2].lower().replace("lamda", "lambda")
            text += f"_{word.title() if greek[1] == 'CAPITAL' else word} "
        elif not unicodedata.combining(sign):
            text += sign
    text = re.sub(r"[^A-Za-z0-9]+", "_", re.sub(r" (?=\d)", "", text)).strip("_")
    return text if text[:1].isalpha() else f"x{text}"


def identifiers(symbols: Collection[sympy.Symbol], reserved: Collection[str]) -> dict[Any, str]:
    """A distinct legal name for each symbol, in alphabetical order, with a2 before a10."""

    def order(symbol: sympy.Symbol) -> tuple[Any, ...]:
        parts = re.split(r"(\d+)", ascii_name(symbol.name).lower())
        return [int(part) if part.isdigit() else part for part in parts], symbol.name

    names: dict[Any, str] = {}
    own = {symbol.name for symbol in symbols}
    for symbol in sorted(symbols, key=order):
        name = ascii_name(symbol.name)
        while name in reserved or name in names.values() or (name != symbol.name and name in own):
            name += "_"
        names[symbol] = name
    return names


def fresh_symbols(stem: str, taken: Collection[str]) -> Iterator[sympy.Symbol]:
    return (sympy.Symbol(f"{stem}{k}") for k in count(1) if f"{stem}{k}" not in taken)


def named_repeats(
    expressions: Sequence[sympy.Basic], symbols: Iterator[sympy.Symbol], *, least_saving: int
) -> tuple[list[tuple[sympy.Symbol, Any]], list[Any]]:
    """Definitions, each before its first use, and the expressions in terms of them.

    A subexpression is named when that saves at least `least_saving` signs.
    """
    nodes = subexpressions(expressions)
    size: dict[sympy.Basic, int] = {}
    for node in nodes:
        own = len(node.args) - 1 if node.is_Add else 0 if node.is_Mul or node.is_Pow else 2
        size[node] = own + sum(size[a] for a in node.args) if node.args else _width(node)
    # A name must not carry a bound variable out of its scope.
    bound = {x for node in nodes for x in getattr(node, "bound_symbols", ())}
    uses, chosen = Counter(expressions), set()
    for node in reversed(nodes):
        saving = (uses[node] - 1) * size[node] - 2 * uses[node] - 3
        is_formula = node.args and isinstance(node, sympy.Expr) and not node.is_Matrix
        # A named reciprocal would take a fraction's denominator up into its numerator.
        is_divisor = node.is_Pow and node.exp.is_Rational and node.exp < 0
        if is_formula and not is_divisor and uses[node] > 1 and saving >= least_saving:
            chosen |= set() if bound and node.has(*bound) else {node}
        for argument in node.args:
            uses[argument] += 1 if node in chosen else uses[node]
    definitions = []
    written: dict[sympy.Basic, Any] = {}
    for node in nodes:
        parts = tuple(written[argument] for argument in node.args)
        written[node] = node if parts == node.args else node.func(*parts)
        if node in chosen:
            definitions.append((symbol := next(symbols), written[node]))
            written[node] = symbol
    return definitions, [written[expression] for expression in expressions]


def _width(atom: sympy.Basic) -> int:
    return len(str(atom)) if atom.is_Number else 1 + (len(str(atom)) > 1)
