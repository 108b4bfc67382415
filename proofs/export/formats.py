"""One derived result, in the format asked for."""

from collections.abc import Callable
from typing import Any

import sympy

from proofs.export.code import as_c, as_numpy, as_octave, as_sympy
from proofs.export.rounding import rounded
from proofs.export.typeset import as_latex
from proofs.language.printing import sympy_text
from symbolic.conditional import Conditional
from symbolic.errors import InputError
from symbolic.inputs import as_count

_LINE = 100


def as_text(derived: Conditional) -> str:
    """The claims syntax, which reads back. A long matrix has a line for each row or entry."""
    text = sympy_text(derived.value)
    if isinstance(derived.value, sympy.MatrixBase) and len(text) > _LINE:
        rows = [list(map(sympy_text, row)) for row in derived.value.tolist()]
        gap = ", " if all(len(", ".join(row)) < _LINE for row in rows) else ",\n  "
        text = "[" + ",\n ".join(f"[{gap.join(row)}]" for row in rows) + "]"
    return "\n".join([text, *(f"given {sympy_text(c)}" for c in derived.conditions)])


FORMATS: dict[str, Callable[[Conditional], str]] = {
    "text": as_text,
    "latex": as_latex,
    "sympy": as_sympy,
    "numpy": as_numpy,
    "c": as_c,
    "octave": as_octave,
}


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
    if digits is not None:
        value = rounded(value, as_count(digits, "digits"))
    return FORMATS[format](Conditional(value, derived.conditions))
