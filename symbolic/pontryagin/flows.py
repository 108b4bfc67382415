"""Closed-form solutions of linear differential equations with forcing."""

from collections.abc import Mapping
from typing import Any

import sympy

from symbolic.linear import matrix_exponential

_MOST_FORCING_TERMS = 12


def linear_flow(
    rates: Mapping[sympy.Symbol, sympy.Expr],
    known: Mapping[sympy.Symbol, Any],
    time: sympy.Symbol,
    *,
    at: Any = 0,
) -> dict[sympy.Symbol, sympy.Expr] | None:
    """The solution that takes the `known` values `at` a time, or None if out of reach.

    Within reach are constant coefficients, with an exponential polynomial as forcing.
    """
    variables = list(rates)
    column = sympy.Matrix(list(rates.values()))
    slopes = column.jacobian(variables).applyfunc(sympy.expand_mul)
    if slopes.has(time, *variables) or not all(r.is_polynomial(*variables) for r in column):
        return None
    forcing = [_terms(entry, time) for entry in column.xreplace(dict.fromkeys(variables, 0))]
    signals = _generator(forcing, time)
    if signals is None:
        return None
    # The forcing solves a linear system of its own, so one exponential gives the whole answer.
    rows = [
        [*slopes.row(i), *(terms.get(signal, 0) for signal in signals)]
        for i, terms in enumerate(forcing)
    ]
    rows += [
        [0] * len(variables) + [terms.get(signal, 0) for signal in signals]
        for terms in signals.values()
    ]
    start = sympy.Matrix([known[x] for x in variables] + [s.subs(time, at) for s in signals])
    elapsed = sympy.Dummy("elapsed", real=True)
    path = matrix_exponential(sympy.Matrix(rows), elapsed)[: len(variables), :] * start
    return dict(zip(variables, path.xreplace({elapsed: time - at}), strict=True))


def _terms(expr: sympy.Expr, time: sympy.Symbol) -> dict[sympy.Expr, sympy.Expr]:
    """The constant coefficient of each function of time in a sum."""
    terms: dict[sympy.Expr, sympy.Expr] = {}
    for term in sympy.Add.make_args(sympy.expand(expr) if expr.has(time) else expr):
        coefficient, signal = term.as_independent(time, as_Add=False)
        if term != 0:
            terms[signal] = terms.get(signal, 0) + coefficient
    return terms


def _generator(
    forcing: list[dict[sympy.Expr, sympy.Expr]], time: sympy.Symbol
) -> dict[sympy.Expr, dict[sympy.Expr, sympy.Expr]] | None:
    """Functions of time that span the forcing, each with its derivative in terms of them all."""
    signals: dict[sympy.Expr, dict[sympy.Expr, sympy.Expr]] = {}
    waiting = [signal for terms in forcing for signal in terms]
    while waiting:
        signal = waiting.pop(0)
        if signal in signals:
            continue
        jumps = signal.has(sympy.Piecewise, sympy.Heaviside, sympy.sign, sympy.floor, sympy.Abs)
        if jumps or len(signals) == _MOST_FORCING_TERMS:
            return None
        signals[signal] = _terms(signal.diff(time), time)
        waiting += signals[signal]
    return signals
