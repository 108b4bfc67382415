"""An expression on a vector of points in any NumPy precision, with a bound for each value."""

import operator
from collections.abc import Mapping, Sequence
from functools import lru_cache, reduce
from typing import Any

import numpy as np
import sympy
from flint import arb

from numeric.evaluation import exponentials
from numeric.evaluation.adaptive_precision import accurate, real_part_if_real
from numeric.evaluation.rounding import Bounded, choose, stacked
from numeric.operators import FLOATS, VALUES
from symbolic.linear import ExpDifference, ExpFunction
from symbolic.precision import working_precision
from symbolic.walker import COMPARISONS, Walker, by_squaring

TOLERANCE = 0.9e-12


@lru_cache(maxsize=4096)
@np.errstate(all="ignore")
def constant(node: sympy.Expr, dtype: Any) -> Bounded:
    """A number, rounded once."""
    real = np.finfo(dtype).dtype.type
    if node in (sympy.oo, -sympy.oo):
        return Bounded(dtype(float(node)), real(0))
    if node.is_Rational and abs(node.p) < 2**53 and node.q < 2**53:
        value = dtype(real(node.p) / real(node.q))
        return Bounded.rounded(value, 0) if node.q & (node.q - 1) else Bounded(value, real(0))
    ball = real_part_if_real(accurate([node], {}, 120)[0])
    if ball is None or (not isinstance(ball, arb) and real is dtype):
        return Bounded(dtype(np.nan), real(np.nan))
    value = _rounded_ball(ball.real, real)
    if real is not dtype:
        value = value + 1j * _rounded_ball(ball.imag, real)
    return Bounded.rounded(dtype(value), 0, 2)


def _rounded_ball(ball: Any, real: Any) -> Any:
    with working_precision(np.finfo(real).nmant + 11):
        mantissa, exponent = map(int, (+ball.mid()).mid().man_exp())
    high, low = divmod(mantissa, 2**32)
    return np.ldexp(real(high) * real(2**32) + real(low), max(min(exponent, 2**20), -(2**20)))


class ErrorBounds(Walker[Bounded]):
    """Floating-point warnings must be off: an unselected branch is evaluated too.

    A truth is a pair: where the condition holds, and where rounding leaves that in doubt.
    """

    def __init__(self, point: Mapping[sympy.Basic, Any], constants: set[Any], dtype: Any) -> None:
        self.dtype, self.constants = dtype, constants
        self.is_complex = np.dtype(dtype).kind == "c"
        self.exact = np.finfo(dtype).dtype.type(0)
        self.unknown = Bounded(dtype(np.nan), self.exact + np.nan)
        super().__init__(
            {x: Bounded(array.astype(dtype), self.exact) for x, array in point.items()}
        )
        self._states: dict[Any, Bounded] = {}

    def constant(self, node: sympy.Basic) -> Bounded | None:
        return constant(node, self.dtype) if node in self.constants or node.is_Rational else None

    def product(self, factors: Sequence[sympy.Expr]) -> Bounded:
        return -super().product(factors[1:]) if factors[0] == -1 else super().product(factors)

    def function(self, name: str, node: sympy.Expr) -> Bounded:
        parts = list(map(self, node.args))
        if name == "exp":
            return parts[0].exp()
        return self._smooth(name, *parts) if name in FLOATS else self._nonanalytic(name, parts)

    def other(self, node: sympy.Basic) -> Bounded:
        return self._special(node) if isinstance(node, ExpFunction) else self.unknown

    def piecewise(self, pairs: Sequence[Any]) -> Bounded:
        result = self.unknown
        for branch, condition in reversed(pairs):
            holds, unsure = self.truth(condition)
            result = _doubted(choose(holds, self(branch), result), unsure)
        return result

    def comparison(self, relation: str, left: Bounded, right: Bounded) -> tuple[Any, Any]:
        error, gap = left.error + right.error, abs(left.value - right.value)
        # Sides that agree to the promised accuracy are on the boundary: either branch will do.
        clear = (gap > error) | ((error <= TOLERANCE * abs(left.value)) & (error < np.inf))
        real = (left.value.imag == 0) & (right.value.imag == 0)
        return COMPARISONS[relation](left.value.real, right.value.real), ~(clear & real)

    def negation(self, truth: Any) -> tuple[Any, Any]:
        return ~truth[0], truth[1]

    def junction(self, either: bool, truths: list[Any]) -> tuple[Any, Any]:
        met = decided = doubted = np.False_
        for holds, unsure in truths:
            met, doubted = met | (holds == either), doubted | unsure
            decided = decided | ((holds == either) & ~unsure)
        return met == either, doubted & ~decided

    def _off_the_cut(self, x: Bounded) -> Bounded:
        """For sqrt and log: -0 becomes +0, and a point that may cross the cut is unknown."""
        if not self.is_complex:
            return x
        height = abs(x.value.imag)
        crosses = (x.value.real < 0) & (height > 0) & (height <= x.error)
        return _doubted(Bounded(x.value + 0j, x.error), crosses)

    def _smooth(self, name: str, x: Bounded) -> Bounded:
        function = FLOATS[name]
        if function.is_double_only and self.dtype is not np.float64:
            return self.unknown
        if name == "log":
            x = self._off_the_cut(x)
        elif self.is_complex and (VALUES[name].has_cut or name == "expm1"):
            return self.unknown
        value = function.on_arrays(x.value)
        # The slope at one point is a bound only while the uncertainty is small beside the point.
        small = x.error <= 1e-6 * np.minimum(abs(x.value), 1) + (name != "log") * 1e-13
        error = np.where(x.error == 0, 0, 2 * abs(function.slope(x.value, value)) * x.error)
        return _doubted(Bounded.rounded(value, error, function.units), ~small)

    def power(self, base: sympy.Expr, exponent: sympy.Expr) -> Bounded:
        return self._power(exponent, self(base), self(exponent))

    def _power(self, exact: sympy.Expr, base: Bounded, exponent: Bounded) -> Bounded:
        if exact.is_Rational and exact.q <= 2 and abs(exact.p) <= 1024:
            root = base if exact.q == 1 else self._off_the_cut(base).sqrt()
            power = by_squaring(root, abs(exact.p))
            return power if exact.p > 0 else self(sympy.S.One) / power
        base = self._off_the_cut(base)
        value, size = base.value**exponent.value, abs(base.value)
        logarithm = abs(np.log(base.value if self.is_complex else size))
        drift = -np.log1p(-base.error / size) * abs(exponent.value) + logarithm * exponent.error
        units = 8 + self.is_complex * 4 * logarithm * abs(exponent.value)
        result = Bounded.rounded(value, abs(value) * np.expm1(drift), units)
        zero = (size == 0) & (exponent.value.real > exponent.error) & (base.error == 0)
        return choose(zero, self(sympy.S.Zero), result)

    def _nonanalytic(self, name: str, parts: list[Bounded]) -> Bounded:
        if name not in VALUES or (code := VALUES[name].floats) is None:
            return self.unknown
        x, ufunc = parts[0], code.on_arrays
        if name in ("abs", "re", "im", "conj"):
            value = np.asarray(ufunc(x.value), self.dtype)
            return Bounded.rounded(value, x.error) if self.is_complex else Bounded(value, x.error)
        real = [part.value.real for part in parts]
        error = reduce(np.maximum, (part.error for part in parts))
        if name in ("max", "min"):
            result = Bounded(reduce(ufunc, real), error)
        elif name == "atan2":
            y, x = parts
            slope = (abs(x.value) * y.error + abs(y.value) * x.error) / np.hypot(*real) ** 2
            result = Bounded.rounded(ufunc(real[0] + 0.0, real[1]), 2 * slope, 8)
            result = _doubted(result, (real[1] < x.error) & (abs(real[0]) < y.error))
        elif name in ("floor", "sign"):
            jumps = ufunc(real[0] - error) != ufunc(real[0] + error)
            vague = error > TOLERANCE * abs(real[0])
            result = _doubted(Bounded(ufunc(real[0]), 0 * error), jumps & vague)
        else:
            return self.unknown
        unreal = reduce(operator.or_, (part.value.imag != 0 for part in parts))
        return _doubted(Bounded(result.value.astype(self.dtype), result.error), unreal)

    def _special(self, node: ExpFunction) -> Bounded:
        if isinstance(node, ExpDifference) and not self.is_complex:
            return exponentials.real_difference(stacked(list(map(self, node.args))))
        signals = [signal.trimmed() for signal in node.signals(node.args)]
        key = tuple((signal.is_chain, signal.entries) for signal in signals)
        if key not in self._states:
            self._states[key] = exponentials.states(
                [(is_chain, stacked(list(map(self, entries)))) for is_chain, entries in key]
            )
        second = signals[1].weights if signals[1:] else (1,)
        terms = [
            self(sympy.S(u)) * self(sympy.S(v)) * self._states[key][:, i, j]
            for i, u in enumerate(signals[0].weights)
            for j, v in enumerate(second)
            if u != 0 and v != 0
        ]
        return reduce(operator.add, terms)


def _doubted(x: Bounded, where: Any) -> Bounded:
    return Bounded(x.value, np.where(where, np.nan, x.error))
