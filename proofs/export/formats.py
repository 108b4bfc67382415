"""One derived result, in the format asked for."""

from collections.abc import Callable
from typing import Any

import sympy

from proofs.export.code import as_c, as_numpy, as_octave, as_sympy
from proofs.export.naming import fresh_symbols, named_repeats
from proofs.export.rounding import rounded
from proofs.export.typeset import as_latex
from proofs.readers.syntax.deriving import COMPUTED_DIGITS
from proofs.readers.syntax.printing import sympy_text
from symbolic.conditional import Conditional
from symbolic.errors import InputError
from symbolic.inputs import as_count
from symbolic.walker import subexpressions

_LINE, _LEAST_SAVING, _SHOWN_DIGITS = 100, 6, 15
# Written out in full, a nested formula can be exponentially long.
_MOST_NODES = 20_000


def _text(expression: Any) -> str:
    return sympy_text(expression, as_in_print=True)


def _length(expressions: list[Any]) -> int:
    return sum(len(_text(expression)) for expression in expressions)


def as_text(derived: Conditional) -> str:
    """The claims syntax, which reads back. A long matrix has a line for each row or entry."""
    value, is_matrix = derived.value, isinstance(derived.value, sympy.MatrixBase)
    entries = list(value) if is_matrix else [value]
    definitions: list[tuple[sympy.Symbol, Any]] = []
    counts: dict[sympy.Basic, int] = {}
    for node in subexpressions(entries):
        counts[node] = 1 + sum(counts[argument] for argument in node.args)
    names = fresh_symbols("v", [str(node) for node in counts if node.is_symbol])
    if sum(counts[entry] for entry in entries) > _MOST_NODES:
        definitions, entries = named_repeats(entries, names, least_saving=_LINE)
    elif (length := _length(entries)) > _LINE:
        named, short = named_repeats(entries, names, least_saving=_LEAST_SAVING)
        if 2 * _length([*short, *(part for _, part in named)]) <= length:
            definitions, entries = named, short
    texts = list(map(_text, entries))
    if is_matrix:
        rows = [texts[k * value.cols : (k + 1) * value.cols] for k in range(value.rows)]
        gap = ", " if all(len(", ".join(row)) < _LINE for row in rows) else ",\n  "
        between = ", " if len(", ".join(texts)) < _LINE else ",\n "
        texts = ["[" + between.join(f"[{gap.join(row)}]" for row in rows) + "]"]
    texts += [f"where {name} = {_text(part)}" for name, part in definitions]
    return "\n".join([*texts, *(f"given {_text(c)}" for c in derived.conditions)])


FORMATS: dict[str, Callable[[Conditional], str]] = {
    "text": as_text,
    "latex": as_latex,
    "sympy": as_sympy,
    "numpy": as_numpy,
    "c": as_c,
    "octave": as_octave,
}


#: The others are code, for which special functions keep their accuracy where poles nearly meet.
FOR_PRINT = ("text", "latex")


def render(derived: Any, format: str = "text", digits: int | None = None) -> str:
    """An expression, a matrix or a `Conditional`, written out with its conditions.

    With `digits`, numbers are rounded to that many digits, all of them correct.

    >>> print(render(Conditional(sympy.sqrt(2) / sympy.Symbol("a")), "latex", digits=4))
    \\frac{1.414}{a}
    """
    if format not in FORMATS:
        raise InputError(f"format must be one of {', '.join(FORMATS)}, not {format!r}")
    derived = derived if isinstance(derived, Conditional) else Conditional(derived)
    value = sympy.sympify(derived.value, strict=True)
    precision = sympy.Float(1, COMPUTED_DIGITS)._prec
    computed = [x for x in value.atoms(sympy.Float) if x._prec == precision]
    if digits is None:
        value = value.xreplace({x: sympy.Float(x, _SHOWN_DIGITS) for x in computed})
    elif computed and as_count(digits, "digits") >= COMPUTED_DIGITS:
        raise InputError(f"a number with no formula has {COMPUTED_DIGITS - 1} digits at most")
    else:
        value = rounded(value, as_count(digits, "digits"))
    return FORMATS[format](Conditional(value, derived.conditions))
