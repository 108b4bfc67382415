"""Notebook rendering for models and results."""

import dataclasses
from collections.abc import Mapping
from typing import Any

_MOST_ENTRIES_A_SIDE = 12
_TEX_ESCAPES = str.maketrans(
    {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}"}
    | {sign: "\\" + sign for sign in "&%$#_{}"}
)


def latex_of(value: object) -> str:
    """Mathematics as mathematics, and text as text."""
    import sympy

    if isinstance(value, Displayed):
        return value.as_latex()
    if isinstance(value, str):
        return rf"\text{{{value.translate(_TEX_ESCAPES)}}}"
    if isinstance(value, Mapping):
        return r",\; ".join(f"{latex_of(key)}: {latex_of(item)}" for key, item in value.items())
    if isinstance(value, tuple | list):
        return r"\left(" + r",\; ".join(latex_of(item) for item in value) + r"\right)"
    if isinstance(value, sympy.Basic | sympy.MatrixBase):
        return sympy.latex(value)
    if hasattr(value, "tolist"):
        return _array(value)
    return latex_of(str(value))


def _array(value: Any) -> str:
    """A NumPy, mpmath or Arb array: its entries if they are few, and otherwise its shape."""
    import numpy as np

    array = value if isinstance(value, np.ndarray) else np.array(value.tolist(), object)
    if not array.ndim:
        return latex_of(str(value))
    if array.ndim > 2 or not 0 < min(array.shape) <= max(array.shape) <= _MOST_ENTRIES_A_SIDE:
        return latex_of(f"an array of shape {array.shape}")
    rows = (
        " & ".join(latex_of(f"{x:.8g}" if isinstance(x, float) else x) for x in row)
        for row in np.atleast_2d(array)
    )
    return r"\begin{bmatrix}" + r" \\ ".join(rows) + r"\end{bmatrix}"


class Displayed:
    """Makes a dataclass render in a notebook, one field a row. `repr=False` hides a field."""

    def as_latex(self) -> str:
        instance: Any = self
        rows = [
            f"{latex_of(field.name.replace('_', ' '))} & {latex_of(value)}"
            for field in dataclasses.fields(instance)
            if field.repr and not _is_blank(value := getattr(self, field.name))
        ]
        return r"\begin{array}{ll}" + r" \\ ".join(rows) + r"\end{array}"

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.as_latex()}$"


def _is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str | tuple | list | Mapping) and not value)
