"""What an integrator that only samples the field could have missed during a step.

The path of a step is a smooth curve, and so is any polynomial of it. A pulse needs a function whose
argument moves further than the function's own scale: exp(u) while u moves by hundreds, or 1/u while
u shrinks to a fraction of itself. Only there do intervals take over from samples. Intervals alone
would see pulses everywhere, as in tanh(1000*(x - y)) while x and y move together.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import sympy
from flint import arb, fmpq

from numeric.evaluation.numpy_code import NumPyProgram
from numeric.intervals import WHOLE_LINE, Interval
from numeric.operators import POWER, VALUES

_SCALE = 2.0
_HIGHEST_GENTLE_POWER = 8


def bend(samples: list[float]) -> float:
    """A bound on how far a smooth curve strays from the chords between its even samples."""
    triples = zip(samples, samples[1:], samples[2:], strict=False)
    return max(abs(a - 2 * b + c) for a, b, c in triples) / 4


class Trace:
    """A quantity during a step: within `hidden` of the smooth curve through its even `samples`."""

    __slots__ = ("bounds", "hidden", "samples")
    __array_ufunc__ = None

    def __init__(self, samples: Any, hidden: float = 0.0, bounds: Interval = WHOLE_LINE) -> None:
        self.samples, self.hidden, self.bounds = samples, hidden, bounds

    def extent(self) -> tuple[float, float]:
        """NaN where the samples say nothing, as beyond the corner at which a branch ends."""
        if self.samples.dtype.kind == "c":
            return math.nan, math.nan
        if not self.samples.ndim:
            return float(self.samples), float(self.samples)
        values = self.samples.tolist()
        margin = bend(values) + self.hidden + 0 * sum(values)
        return min(values) - margin, max(values) + margin

    def interval(self) -> Interval:
        low, high = self.extent()
        return Interval(arb(low), arb(high)).within(self.bounds) if low <= high else self.bounds

    def __add__(self, other: Any) -> "Trace":
        other = as_trace(other)
        samples = self.samples + other.samples
        if not (self.hidden or other.hidden):
            return Trace(samples)
        return Trace(samples, self.hidden + other.hidden, self.interval() + other.interval())

    def __mul__(self, other: Any) -> "Trace":
        other = as_trace(other)
        samples = self.samples * other.samples
        if not (self.hidden or other.hidden):
            return Trace(samples)
        left, right = self.interval(), other.interval()
        parts = ((self.hidden, float(abs(right).upper)), (other.hidden, float(abs(left).upper)))
        hidden, bounds = sum(own * size for own, size in parts if own and size), left * right
        return Trace(samples, min(hidden, _width(bounds)), bounds)

    __radd__, __rmul__ = __add__, __mul__


def as_trace(value: Any) -> Trace:
    return value if type(value) is Trace else Trace(np.asarray(value))


def _width(interval: Interval) -> float:
    return float(interval.upper - interval.lower) if interval.bounded else math.inf


def _image(samples: Any, is_resolved: bool, over: Callable[..., Interval], *parts: Trace) -> Trace:
    """What is hidden in an argument is passed on in proportion."""
    if is_resolved and not any(part.hidden for part in parts):
        return Trace(samples)
    spans = [part.interval() for part in parts]
    bounds, share = over(*spans), 1.0
    if is_resolved:
        pairs = zip(parts, map(_width, spans), strict=True)
        share = max(p.hidden / span if p.hidden < span else 1.0 for p, span in pairs if p.hidden)
    return Trace(samples, _width(bounds) * share if share else 0.0, bounds)


def _function(name: str, ufunc: Callable[..., Any], *arguments: Any) -> Trace:
    record, parts = VALUES[name], list(map(as_trace, arguments))
    samples, is_resolved = ufunc(*(part.samples for part in parts)), True
    if name == "floor":
        first, last = np.floor(parts[0].extent())
        is_resolved = not first < last
    elif record.is_analytic and not record.real_range:
        low, high = parts[0].extent()
        scale = max(1, low, -high) if record.has_imaginary_cuts else 1
        is_resolved = not high - low > _SCALE * scale
    return _image(samples, is_resolved, record.over, *parts)


def _power(base: Any, exponent: Any) -> Trace:
    base = as_trace(base)
    if not isinstance(exponent, float):
        return _function("exp", np.exp, exponent * _function("log", np.log, base))
    if not math.isfinite(exponent):
        return Trace(base.samples**exponent)
    is_resolved = 0 <= exponent <= _HIGHEST_GENTLE_POWER
    if not is_resolved:
        low, high = base.extent()
        limit = math.expm1(min(_SCALE / abs(exponent), 100)) * max(low, -high, 0)
        # A pole, removable or not, is no pulse: the integrator deals with it.
        is_pole = exponent < 0 and low < high and base.samples.min() <= 0 <= base.samples.max()
        is_resolved = not high - low > limit or (is_pole and not base.hidden)
    order = fmpq(*exponent.as_integer_ratio())
    return _image(base.samples**exponent, is_resolved, lambda x: POWER.over(x, order), base)


def _library(name: str) -> Callable[..., Trace]:
    code = VALUES[name].floats
    return _power if name == "pow" or not code else partial(_function, name, code.on_arrays)


class _TraceProgram(NumPyProgram):
    has_functions = False

    def call(self, name: str, *arguments: str) -> str:
        self.has_functions = True
        return super().call(name, *arguments)

    def power(self, base: sympy.Expr, exponent: sympy.Expr) -> str:
        if exponent.is_Integer and 0 < exponent <= _HIGHEST_GENTLE_POWER:
            return super().power(base, exponent)
        return self.call("pow", self(base), self(exponent))

    def piecewise(self, pairs: Sequence[Any]) -> str:
        return self.other(sympy.Piecewise(*pairs, evaluate=False))

    def foreign(self, symbols: list[sympy.Symbol], node: sympy.Basic) -> Callable[..., Any]:
        function = super().foreign(symbols, node)
        return lambda *parts: Trace(np.array([*map(function, *(part.samples for part in parts))]))


def trace_routine(
    variables: Sequence[sympy.Symbol], rhs: Sequence[sympy.Expr], watched: Sequence[sympy.Expr]
) -> Callable[..., list[Trace]] | None:
    """From the variables' samples to the traces of the rest; None if nothing can be missed."""
    program = _TraceProgram(variables)
    routine = program.define([*rhs, *watched], _library)
    if not (watched or program.has_functions):
        return None
    return lambda *samples: list(map(as_trace, routine(*map(Trace, samples))))
