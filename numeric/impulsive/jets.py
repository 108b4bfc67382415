"""Ball arithmetic with derivatives, for mean-value enclosures over a box."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache, partial, reduce
from typing import Any

import sympy
from flint import arb, arb_mat, ctx

from numeric.evaluation import enclose
from numeric.evaluation.straight_line_code import Program
from numeric.operators import FLOATS
from symbolic.balls import Balls
from symbolic.catalogue import NAMES
from symbolic.conversions import to_fmpq
from symbolic.errors import InputError


class Jet:
    """A function on a box: its value at the centre, and its range and gradient over the box.

    `gradient` is a row. `offsets` is the column of the box's coordinates less their centres.
    """

    __slots__ = ("centre", "gradient", "offsets", "range")

    def __init__(self, centre: arb, range: arb, gradient: arb_mat, offsets: arb_mat) -> None:
        self.centre, self.range, self.gradient, self.offsets = centre, range, gradient, offsets

    def __add__(self, other: Any) -> "Jet":
        if type(other) is not Jet:
            return Jet(self.centre + other, self.range + other, self.gradient, self.offsets)
        gradient = self.gradient + other.gradient
        return Jet(self.centre + other.centre, self.range + other.range, gradient, self.offsets)

    def __mul__(self, other: Any) -> "Jet":
        if type(other) is not Jet:
            return Jet(self.centre * other, self.range * other, self.gradient * other, self.offsets)
        gradient = self.gradient * other.range + other.gradient * self.range
        return Jet(self.centre * other.centre, self.range * other.range, gradient, self.offsets)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: Any) -> "Jet":
        return self + other * -1

    def __truediv__(self, divisor: int) -> "Jet":
        return self * (1 / arb(divisor))

    def apply(self, function: Callable[[arb], arb], derivative: Callable[[arb], arb]) -> "Jet":
        over = self.tight().range
        gradient = self.gradient * derivative(over)
        return Jet(function(self.centre), function(over), gradient, self.offsets)

    def tight(self) -> "Jet":
        """The same, with the narrower of its range and what the mean value theorem gives."""
        spread = self.centre + (self.gradient * self.offsets)[0, 0]
        if not (self.range.is_finite() and spread.rad() < self.range.rad()):
            return self
        return Jet(self.centre, spread, self.gradient, self.offsets)


def hull(jets: Sequence[Jet]) -> Jet:
    """Encloses any continuous function that equals one of `jets` at each point of the box."""
    if len(jets) == 1:
        return jets[0]
    centre, over, *gradient = (
        reduce(arb.union, balls)
        for balls in zip(*([j.centre, j.range, *j.gradient.entries()] for j in jets), strict=True)
    )
    return Jet(centre, over, arb_mat([gradient]), jets[0].offsets)


def as_jet(value: Any, like: Jet) -> Jet:
    """A jet as it is, or a constant as a jet on the same box."""
    if type(value) is Jet:
        return value
    return Jet(arb(value), arb(value), arb_mat(1, like.gradient.ncols()), like.offsets)


def ball(number: sympy.Expr) -> arb:
    """An exact real number, enclosed at the working precision."""
    return _ball(number, ctx.prec)


@lru_cache(maxsize=4096)
def _ball(number: sympy.Expr, bits: int) -> arb:
    if number.is_Rational:
        return arb(to_fmpq(number))
    return _real(enclose([], number, digits=bits // 3)())


def _real(value: Any) -> arb:
    return value if isinstance(value, arb) else value.real if value.imag == 0 else arb.nan()


def _on_jets(function: Callable[[arb], arb], slope: Callable[[arb], arb]) -> Callable[..., Any]:
    return lambda x: x.apply(function, slope) if type(x) is Jet else function(x)


def _reciprocal(x: arb) -> arb:
    # From the ends, since dividing by a wide ball gives a much wider one.
    return (1 / x.lower()).union(1 / x.upper()) if x > 0 or x < 0 else arb.nan()


@cache
def _library(name: str) -> Callable[..., Any]:
    """Arb's real functions are NaN wherever they are not real, and their slopes are SymPy's."""
    if name == "reciprocal":
        return _on_jets(_reciprocal, lambda x: -_reciprocal(x) * _reciprocal(x))
    function = getattr(arb, name)
    if name in ("exp", "log"):
        return _on_jets(function, function if name == "exp" else _reciprocal)
    x = sympy.Dummy(real=True)
    rate = next(kind for kind in NAMES if NAMES[kind] == name)(x).diff(x)
    return _on_jets(function, lambda ball: _real(Balls({x: ball}).enclosure(rate)))


class _JetProgram(Program):
    def literal(self, constant: sympy.Expr) -> str:
        return self.call(self.listing.bind(partial(ball, constant)))

    def power(self, base: sympy.Expr, exponent: sympy.Expr) -> str:
        if exponent.is_Integer:
            return super().power(base, exponent)
        return self.call("exp", self.emit(f"{self.call('log', self(base))} * {self(exponent)}"))

    def function(self, name: str, node: sympy.Expr) -> str:
        return super().function(name, node) if name in FLOATS else self.other(node)

    def piecewise(self, pairs: Sequence[Any]) -> str:
        return self.other(sympy.Piecewise(*pairs, evaluate=False))

    def other(self, node: sympy.Basic) -> str:
        raise InputError(f"a certificate takes elementary functions only, not {node.func.__name__}")


def jet_routine(inputs: Iterable[sympy.Symbol], outputs: Iterable[Any]) -> Callable[..., list[Any]]:
    """Smooth expressions as a function of balls or jets, at the precision of each call.

    Wherever an expression is not real, or not known to be differentiable, a ball is not finite.
    """
    return _JetProgram(list(inputs)).define(outputs, _library)
