"""The special functions in LaTeX: divided differences, and inverse Laplace transforms."""

from collections.abc import Sequence
from typing import Any

import sympy
from sympy.printing.precedence import PRECEDENCE

from symbolic.linear.impulse_responses import Signal

# An upright s cannot be mistaken for one of the user's symbols.
_S = r"\mathrm{s}"


def latex_of_signals(signals: Sequence[Signal], printer: Any) -> str:
    """One signal at time 1, or the integral of the product of two."""
    if len(signals) == 1 and signals[0].is_chain:
        return rf"\exp\left[{', '.join(map(printer._print, signals[0].entries))}\right]"
    parts = [rf"\mathcal{{L}}^{{-1}}\left[{_transform(s, printer)}\right]" for s in signals]
    if len(parts) == 1:
        return rf"{parts[0]}(1)"
    product = f"{parts[0]}^{{2}}" if parts[0] == parts[1] else r"\, ".join(parts)
    return rf"\left(\int_{{0}}^{{1}} {product}\right)"


def _transform(signal: Signal, printer: Any) -> str:
    if not signal.is_chain:
        above, below = _polynomial(signal.weights, printer), (1, *signal.entries)
        return rf"\frac{{{above}}}{{{_polynomial(below, printer)}}}"
    factors = [rf"\left({_polynomial((1, -node), printer)}\right)" for node in signal.entries]
    return " + ".join(
        rf"\frac{{{printer._print(weight)}}}{{{' '.join(factors[:k])}}}"
        for k, weight in enumerate(signal.weights, 1)
        if weight != 0
    )


def _polynomial(coefficients: Sequence[Any], printer: Any) -> str:
    text = ""
    for power, coefficient in zip(range(len(coefficients))[::-1], coefficients, strict=True):
        if coefficient == 0:
            continue
        negative = sympy.S(coefficient).could_extract_minus_sign()
        size = sympy.S(-coefficient if negative else coefficient)
        shown = printer.parenthesize(size, PRECEDENCE["Mul"], strict=True)
        variable = ["", _S, f"{_S}^{{{power}}}"][min(power, 2)]
        text += " - " if negative else " + " if text else ""
        text += variable if size == 1 and power else f"{shown} {variable}".strip()
    return text.strip()
