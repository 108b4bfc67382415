"""LaTeX for a display formula. It needs amsmath."""

import re
from typing import Any

import sympy
from sympy.printing.latex import LatexPrinter

from proofs.export.naming import ascii_name, fresh_symbols, named_repeats
from proofs.readers.syntax.typesetting import latex_of_name
from symbolic.conditional import Conditional
from symbolic.walker import subexpressions

# A name costs the reader a look-up, so it must save about this many signs.
_LEAST_SAVING = 12
_STEMS = ("c", "d", "q", "kappa", "sigma", "xi")


class _Printer(LatexPrinter):
    def _print_Symbol(self, symbol: sympy.Symbol, style: str = "plain") -> str:
        name = re.sub(r"^lamda(?![a-z])", "lambda", ascii_name(symbol.name))
        return re.sub(r"^\{(\\[A-Za-z]+)\}", r"\1", latex_of_name(name))

    def _print_MatrixSymbol(self, symbol: sympy.MatrixSymbol) -> str:
        return self._print_Symbol(symbol)


def as_latex(derived: Conditional) -> str:
    """The value, then the repeated parts that it names, then its conditions."""
    write = _Printer({"mat_str": "bmatrix", "mat_delim": "", "ln_notation": True}).doprint
    value = derived.value
    entries: list[Any] = list(value) if isinstance(value, sympy.MatrixBase) else [value]
    names = [str(x) for x in subexpressions([*entries, *derived.conditions]) if x.is_symbol]
    used = {re.split(r"[\d_]", ascii_name(name))[0] for name in names}
    stem = next((stem for stem in _STEMS if stem not in used), "term")
    definitions, entries = named_repeats(
        entries, fresh_symbols(stem, names), least_saving=_LEAST_SAVING
    )
    main = write(
        sympy.Matrix(*value.shape, entries) if isinstance(value, sympy.MatrixBase) else entries[0]
    )
    conditions = r",\; ".join(map(write, derived.conditions))
    if not definitions:
        return rf"{main} \quad \text{{given}} \quad {conditions}" if conditions else main
    lines = [rf"& {main}"] + [
        rf"{word} & {write(name)} = {write(part)}"
        for word, (name, part) in zip(
            [r"\text{where} \quad", *[""] * (len(definitions) - 1)], definitions, strict=True
        )
    ]
    lines += [rf"\text{{given}} \quad & {conditions}"] if conditions else []
    return "\\begin{aligned}\n" + " \\\\\n".join(map(str.strip, lines)) + "\n\\end{aligned}"
