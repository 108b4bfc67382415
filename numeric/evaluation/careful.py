"""An expression on a vector of points in any NumPy precision, with a bound for each value."""

import operator
from collections.abc import Mapping
from functools import lru_cache, reduce
from typing import Any

import numpy as np
import sympy
from flint import arb, ctx

from numeric.evaluation import catalogue, kernels
from numeric.evaluation.bounded import Bounded, choose, stacked
from numeric.evaluation.precise import accurate, real_part_if_real
from symbolic.balls import COMPARISONS
from symbolic.linear import ExpDifference, ExpFunction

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
    with ctx.workprec(np.finfo(real).nmant + 11):
        mantissa, exponent = map(int, (+ball.mid()).mid().man_exp())
    high, low = divmod(mantissa, 2**32)
    return np.ldexp(real(high) * real(2**32) + real(low), max(min(exponent, 2**20), -(2**20)))


class Careful:
    """Floating-point warnings must be off: an unselected branch is evaluated too."""

    def __init__(self, point: Mapping[sympy.Basic, Any], constants: set[Any], dtype: Any) -> None:
        self.dtype, self.constants = dtype, constants
        self.is_complex = np.dtype(dtype).kind == "c"
        self.exact = np.finfo(dtype).dtype.type(0)
        self.unknown = Bounded(dtype(np.nan), self.exact + np.nan)
        self.known = {x: Bounded(array.astype(dtype), self.exact) for x, array in point.items()}
        self._states: dict[Any, Bounded] = {}

    def __call__(self, node: sympy.Basic) -> Bounded:
        if node not in self.known:
            is_constant = node in self.constants or node.is_Rational
            self.known[node] = constant(node, self.dtype) if is_constant else self._compute(node)
        return self.known[node]

    def _compute(self, node: sympy.Basic) -> Bounded:
        if isinstance(node, sympy.Piecewise):
            result = self.unknown
            for branch, condition in reversed(node.args):
                holds, unsure = self._truth(condition)
                result = _doubted(choose(holds, self(branch), result), unsure)
            return result
        if isinstance(node, ExpFunction):
            return self._special(node)
        if isinstance(node, sympy.RootSum):
            return self.unknown
        if node.is_Mul and node.args[0] == -1:
            return -reduce(operator.mul, map(self, node.args[1:]))
        parts = [self(argument) for argument in node.args]
        if node.is_Add or node.is_Mul:
            return reduce(operator.add if node.is_Add else operator.mul, parts)
        if node.is_Pow:
            return self._power(node.exp, *parts)
        if isinstance(node, sympy.exp):
            return parts[0].exp()
        if type(node) in catalogue.SMOOTH:
            return self._smooth(catalogue.SMOOTH[type(node)], parts[0])
        return self._nonanalytic(type(node), parts)

    def _off_the_cut(self, x: Bounded) -> Bounded:
        """For sqrt and log: -0 becomes +0, and a point that may cross the cut is unknown."""
        if not self.is_complex:
            return x
        height = abs(x.value.imag)
        crosses = (x.value.real < 0) & (height > 0) & (height <= x.error)
        return _doubted(Bounded(x.value + 0j, x.error), crosses)

    def _smooth(self, function: catalogue.Smooth, x: Bounded) -> Bounded:
        if self.is_complex and (function.has_cut or function.name == "expm1"):
            return self.unknown
        x = self._off_the_cut(x) if function.name == "log" else x
        value = function.array(x.value)
        # The slope at one point is a bound only while the uncertainty is small beside the point.
        small = x.error <= 1e-6 * np.minimum(abs(x.value), 1) + (function.name != "log") * 1e-13
        error = np.where(x.error == 0, 0, 2 * abs(function.slope(x.value, value)) * x.error)
        return _doubted(Bounded.rounded(value, error, function.units), ~small)

    def _power(self, exact: sympy.Expr, base: Bounded, exponent: Bounded) -> Bounded:
        if exact.is_Rational and exact.q <= 2 and abs(exact.p) <= 1024:
            root = base if exact.q == 1 else self._off_the_cut(base).sqrt()
            power = root
            for bit in bin(abs(exact.p))[3:]:
                power = power * power * root if bit == "1" else power * power
            return power if exact.p > 0 else self(sympy.S.One) / power
        base = self._off_the_cut(base)
        value, size = base.value**exponent.value, abs(base.value)
        logarithm = abs(np.log(base.value if self.is_complex else size))
        drift = -np.log1p(-base.error / size) * abs(exponent.value) + logarithm * exponent.error
        units = 8 + self.is_complex * 4 * logarithm * abs(exponent.value)
        result = Bounded.rounded(value, abs(value) * np.expm1(drift), units)
        zero = (size == 0) & (exponent.value.real > exponent.error) & (base.error == 0)
        return choose(zero, self(sympy.S.Zero), result)

    def _nonanalytic(self, kind: Any, parts: list[Bounded]) -> Bounded:
        x = parts[0]
        simple: dict[Any, Any] = {
            sympy.Abs: abs,
            sympy.re: np.real,
            sympy.im: np.imag,
            sympy.conjugate: np.conj,
        }
        if kind in simple:
            value = np.asarray(simple[kind](x.value), self.dtype)
            return Bounded.rounded(value, x.error) if self.is_complex else Bounded(value, x.error)
        real = [part.value.real for part in parts]
        error = reduce(np.maximum, (part.error for part in parts))
        if kind in (sympy.Max, sympy.Min):
            result = Bounded(reduce(np.maximum if kind is sympy.Max else np.minimum, real), error)
        elif kind is sympy.atan2:
            y, x = parts
            slope = (abs(x.value) * y.error + abs(y.value) * x.error) / np.hypot(*real) ** 2
            result = Bounded.rounded(np.arctan2(real[0] + 0.0, real[1]), 2 * slope, 8)
            result = _doubted(result, (real[1] < x.error) & (abs(real[0]) < y.error))
        elif kind in STEPS:
            step = STEPS[kind]
            jumps = step(real[0] - error) != step(real[0] + error)
            vague = error > TOLERANCE * abs(real[0])
            result = _doubted(Bounded(step(real[0]), 0 * error), jumps & vague)
        else:
            return self.unknown
        unreal = reduce(operator.or_, (part.value.imag != 0 for part in parts))
        return _doubted(Bounded(result.value.astype(self.dtype), result.error), unreal)

    def _truth(self, condition: sympy.Basic) -> tuple[Any, Any]:
        """Where the condition holds, and where rounding leaves that in doubt."""
        if not condition.args:
            return np.bool_(bool(condition)), np.False_
        if condition.is_Relational:
            left, right = self(condition.lhs), self(condition.rhs)
            error, gap = left.error + right.error, abs(left.value - right.value)
            # Sides that agree to the promised accuracy are on the boundary: either branch will do.
            clear = (gap > error) | (error <= TOLERANCE * abs(left.value))
            real = (left.value.imag == 0) & (right.value.imag == 0)
            test = COMPARISONS[condition.rel_op][0]
            return test(left.value.real, right.value.real), ~(clear & real)
        holds, unsure = zip(*map(self._truth, condition.args), strict=True)
        if isinstance(condition, sympy.Not):
            return ~holds[0], unsure[0]
        either = isinstance(condition, sympy.Or)
        decided = [(h == either) & ~u for h, u in zip(holds, unsure, strict=True)]
        return (
            reduce(operator.or_ if either else operator.and_, holds),
            reduce(operator.or_, unsure) & ~reduce(operator.or_, decided),
        )

    def _special(self, node: ExpFunction) -> Bounded:
        if isinstance(node, ExpDifference) and not self.is_complex:
            return kernels.real_difference(stacked(list(map(self, node.args))))
        signals = [signal.trimmed() for signal in node.signals(node.args)]
        key = tuple((signal.is_chain, signal.entries) for signal in signals)
        if key not in self._states:
            self._states[key] = kernels.states(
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


STEPS = {sympy.floor: np.floor, sympy.ceiling: np.ceil, sympy.sign: np.sign}


def _doubted(x: Bounded, where: Any) -> Bounded:
    return Bounded(x.value, np.where(where, np.nan, x.error))
