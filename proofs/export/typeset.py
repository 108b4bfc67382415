"""LaTeX for a display formula. It needs amsmath."""

import re
from contextlib import suppress
from typing import Any

import sympy
from sympy.printing.latex import LatexPrinter

from proofs.export.naming import ascii_name, fresh_symbols, named_repeats
from proofs.readers.syntax.parsing import parse
from proofs.readers.syntax.print_order import ordered_factors, ordered_terms
from proofs.readers.syntax.typesetting import latex_of, latex_of_name
from symbolic.conditional import Conditional
from symbolic.errors import InputError
from symbolic.walker import subexpressions

# A name costs the reader a look-up, so it must save about this many signs.
_LEAST_SAVING = 12
_SIGNALS = (sympy.exp, sympy.sin, sympy.cos, sympy.sinh, sympy.cosh, sympy.Heaviside)
_STEMS = ("c", "d", "q", "kappa", "sigma", "xi")


class _Printer(LatexPrinter):
    def _print_Symbol(self, symbol: sympy.Symbol, style: str = "plain") -> str:
        if "*" in symbol.name or "(" in symbol.name:
            # A quadratic form or a trace, which goes by its text.
            with suppress(InputError):
                return latex_of(parse(symbol.name))
        name = re.sub(r"^lamda(?![a-z])", "lambda", ascii_name(symbol.name))
        return re.sub(r"^\{(\\[A-Za-z]+)\}", r"\1", latex_of_name(name))

    def _as_ordered_terms(self, expr: sympy.Expr, order: Any = None) -> list[sympy.Expr]:
        return ordered_terms(expr)

    def _print_Mul(self, product: sympy.Expr) -> str:
        if product.is_number or product.is_Pow:
            return super()._print_Mul(product)
        coefficient, rest = product.as_coeff_Mul()
        above, below = ([x] * (x != 1) for x in abs(coefficient).as_numer_denom())
        for factor in ordered_factors(rest) if rest.is_Mul else [rest]:
            if factor.is_Pow and factor.exp.is_Rational and factor.exp < 0:
                base, power = factor.args
                below.append(base if power == -1 else sympy.Pow(base, -power, evaluate=False))
            else:
                above.append(factor)
        sign = "- " * bool(coefficient < 0)
        if not below:
            return sign + self._side_by_side(above, bracketed=True)
        # What moves in time stands beside a fraction of constants.
        beside = [x for x in above if isinstance(x, _SIGNALS)]
        top = self._side_by_side([x for x in above if x not in beside])
        fraction = rf"\frac{{{top or 1}}}{{{self._side_by_side(below)}}}"
        return f"{sign}{fraction} {self._side_by_side(beside)}".rstrip()

    def _side_by_side(self, factors: list[sympy.Expr], *, bracketed: bool = False) -> str:
        text = ""
        for k, factor in enumerate(factors):
            part, last = self._print(factor), k == len(factors) - 1
            if (factors[1:] or bracketed) and self._needs_mul_brackets(factor, not k, last):
                part = rf"\left({part}\right)"
            text += (r" \cdot " if part[0].isdigit() else " ") * bool(text) + part
        return text

    def _print_Heaviside(self, step: sympy.Heaviside, exp: str | None = None) -> str:
        return rf"\mathbf{{1}}\left({self._print(step.args[0])}\right)" + (
            f"^{{{exp}}}" if exp else ""
        )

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
