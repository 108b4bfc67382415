"""Ball arithmetic with derivatives, for mean-value enclosures over a box."""

import operator
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache, reduce
from typing import Any

import sympy
from flint import arb, arb_mat, ctx

import numeric
from numeric.impulsive.listing import LIBRARY
from symbolic.catalogue import REWRITES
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
    return _real(numeric.enclose([], number, digits=bits // 3)())


def _real(value: Any) -> arb:
    return value if isinstance(value, arb) else value.real if value.imag == 0 else arb.nan()


def _unary(function: Callable[[arb], arb], derivative: Callable[[arb], arb]) -> Callable[..., Any]:
    return lambda x: x.apply(function, derivative) if type(x) is Jet else function(x)


def _reciprocal(x: arb) -> arb:
    # From the ends, since dividing by a wide ball gives a much wider one.
    return (1 / x.lower()).union(1 / x.upper()) if x > 0 or x < 0 else arb.nan()


_exp = _unary(arb.exp, arb.exp)
_log = _unary(arb.log, _reciprocal)
_inverse = _unary(_reciprocal, lambda x: -_reciprocal(x) * _reciprocal(x))


def _whole_power(x: Any, exponent: int) -> Any:
    if exponent < 0:
        return _whole_power(_inverse(x), -exponent)
    half = _whole_power(x * x, exponent // 2) if exponent > 1 else None
    return x if half is None else half * x if exponent % 2 else half


@lru_cache(maxsize=64)
def _library_function(function: Any, bits: int) -> Callable[..., Any]:
    x = sympy.Dummy(real=True)
    value, rate = (
        numeric.enclose([x], f, digits=bits // 3) for f in (function(x), function(x).diff(x))
    )
    return _unary(lambda ball: _real(value(ball)), lambda ball: _real(rate(ball)))


class Program:
    """Smooth expressions as operations on balls or jets, sharing what they have in common.

    Wherever an expression is not real, or not known to be differentiable, a ball is not finite.
    """

    def __init__(self, arguments: Iterable[sympy.Symbol], expressions: Iterable[Any]) -> None:
        self._slots = {argument: slot for slot, argument in enumerate(arguments)}
        self._operations: list[tuple[Callable[..., Any], list[int]]] = []
        self._results = [self._slot(sympy.S(expression)) for expression in expressions]

    def __call__(self, *arguments: Any) -> list[Any]:
        values = list(arguments)
        for operation, slots in self._operations:
            values.append(operation(*[values[slot] for slot in slots]))
        return [values[slot] for slot in self._results]

    def _slot(self, node: sympy.Expr) -> int:
        if node not in self._slots:
            operation, operands = _operation(node)
            slots = [self._slot(operand) for operand in operands]
            self._operations.append((operation, slots))
            self._slots[node] = len(self._slots)
        return self._slots[node]


def _operation(node: sympy.Expr) -> tuple[Callable[..., Any], Sequence[sympy.Expr]]:
    if node is sympy.nan:
        return arb.nan, ()
    if not node.free_symbols:
        return lambda: ball(node), ()
    if node.is_Add or node.is_Mul:
        join = operator.add if node.is_Add else operator.mul
        return lambda *terms: reduce(join, terms), node.args
    if node.is_Pow and node.exp.is_Integer:
        return lambda base: _whole_power(base, int(node.exp)), (node.base,)
    if node.is_Pow:
        return lambda logarithm, power: _exp(logarithm * power), (
            sympy.log(node.base, evaluate=False),
            node.exp,
        )
    if isinstance(node, sympy.exp):
        return _exp, node.args
    if isinstance(node, sympy.log):
        return _log, node.args
    if node.func in LIBRARY:
        return lambda x: _library_function(node.func, ctx.prec)(x), node.args
    if node.func in REWRITES:
        return lambda value: value, (REWRITES[node.func](*node.args),)
    raise InputError(f"a certificate takes elementary functions only, not {node.func.__name__}")
