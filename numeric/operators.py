"""One record an operator: its values at a point, over intervals, as a series, and in floats.

Balls are computed at Arb's current precision, and series to its current length. Branches are the
principal ones, as in SymPy and mpmath.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial, reduce
from importlib import import_module
from typing import Any, ClassVar, TypeAlias

from flint import acb, arb, arb_series, fmpq

from numeric import intervals
from numeric.intervals import FROM_ONE, NONNEGATIVE, POSITIVE, UNIT, WHOLE_LINE, Interval
from symbolic.ball_functions import Pole, ball_function, narrowed

Value: TypeAlias = fmpq | acb


def unknown() -> acb:
    return acb(arb.nan(), arb.nan())


def as_ball(value: Value) -> acb:
    return value if isinstance(value, acb) else acb(arb(value))


def leading(series: arb_series) -> arb:
    return next(iter(series.coeffs()), arb(0))


@dataclass(frozen=True)
class Floats:
    """Float code. `math` has an analytic function under the operator's own name.

    `slope(x, y)` bounds |f'(x)| given y = f(x), and `units` its own error in roundings.
    """

    ufunc: str
    slope: Callable[[Any, Any], Any] = lambda x, y: math.inf
    units: int = 8
    #: Whether a small relative error of the argument can grow.
    amplifies: bool = True

    @property
    def is_double_only(self) -> bool:
        return self.ufunc.startswith("scipy.")

    @property
    def on_arrays(self) -> Callable[..., Any]:
        return _imported(self.ufunc)


def _imported(path: str) -> Any:
    module, _, name = path.rpartition(".")
    return getattr(import_module(module), name)


@dataclass(frozen=True)
class Values:
    """An analytic function of one argument, which Arb has under the same name."""

    name: str
    on_intervals: Callable[..., Interval]
    floats: Floats | None = None
    #: Only where Arb's series lack the function.
    on_series: Callable[..., Any] | None = None
    #: Where a real first argument gives a real value; None for everywhere. The rest of the real
    #: axis is a branch cut.
    real_range: Interval | None = None
    #: Whether there are cuts from i and -i outwards.
    has_imaginary_cuts: bool = False
    is_analytic: ClassVar[bool] = True

    @property
    def has_cut(self) -> bool:
        return self.real_range is not None or self.has_imaginary_cuts

    def at(self, *values: Value) -> Value:
        """The value at a point: a ball that is not finite where it may be undefined."""
        for value in values:
            if isinstance(value, acb) and not value.is_finite():
                return unknown()
        try:
            result = ball_function(self.name)(*map(narrowed, values))
        except Pole:
            return unknown()
        if isinstance(result, arb):
            return acb(result) if result.is_finite() else unknown()
        return result

    def over(self, x: Interval, *others: Any) -> Interval:
        """The values at those real arguments where it is defined, with `x` in `real_range`."""
        return self.on_intervals(x.within(self.real_range) if self.real_range else x, *others)

    def series(self, x: arb_series, *others: Any) -> arb_series | None:
        """None unless it is real and analytic on the whole of the leading balls."""
        try:
            result = self._series(x, *others)
        except (ValueError, ZeroDivisionError):
            return None
        if result is None or result.prec < x.prec:
            return None
        return result if all(c.is_finite() for c in result.coeffs()) else None

    def holomorphic(self, *balls: acb, analytic: bool, real: bool = False) -> acb:
        """For Arb's quadrature: with `analytic`, not finite unless it is holomorphic on the balls.

        `real` promises that the arguments are real on the path. Only then do abs, sign, floor,
        max and min have holomorphic extensions.
        """
        if analytic and self._may_meet_cut(balls[0]):
            return unknown()
        return as_ball(self.at(*balls))

    def _series(self, x: arb_series, *others: Any) -> arb_series | None:
        if self._may_meet_cut(acb(leading(x))):
            return None
        return self.on_series(x) if self.on_series else getattr(x, self.name)()

    def _may_meet_cut(self, z: acb) -> bool:
        if self.has_imaginary_cuts:
            return z.real.contains(0) and not abs(z.imag) < 1
        allowed = self.real_range
        return bool(allowed and z.imag.contains(0) and not allowed.lower < z.real < allowed.upper)


@dataclass(frozen=True, kw_only=True)
class _Nonanalytic(Values):
    """Analytic at most piece by piece, and only on the real axis."""

    #: Arb's method that extends each piece off the axis.
    extension: str | None = None
    is_analytic: ClassVar[bool] = False

    def holomorphic(self, *balls: acb, analytic: bool, real: bool = False) -> acb:
        if real and self.extension and all(z.is_finite() for z in balls):
            extended = partial(getattr(acb, self.extension), analytic=analytic)
            return reduce(extended, balls) if balls[1:] else extended(balls[0])
        return unknown() if analytic else as_ball(self.at(*balls))

    def at(self, *values: Value) -> Value:
        is_complex = any(isinstance(narrowed(value), acb) for value in values)
        return unknown() if is_complex and self.name == "floor" else super().at(*values)

    def _series(self, x: arb_series, *others: Any) -> arb_series | None:
        return self.on_series(x, *others) if self.on_series else None


class Power(Values):
    """base**exponent, with 0**0 = 1. A constant rational exponent is best given as an `fmpq`."""

    def over(self, x: Interval, *others: Any, whole: bool = False) -> Interval:
        """`whole` promises an integer exponent. With one, `real_range` does not apply."""
        (exponent,) = others
        if isinstance(exponent, fmpq) and exponent.q == 1:
            return x ** int(exponent.p)
        if whole and x.lower < 0:
            size = super().over(abs(x), exponent)
            return size.hull(-size)
        return super().over(x, exponent)

    def holomorphic(self, *balls: acb, analytic: bool, real: bool = False) -> acb:
        base, exponent = map(as_ball, balls)
        if not (base.is_finite() and exponent.is_finite()):
            return unknown()
        if exponent == fmpq(1, 2):
            return base.sqrt(analytic=analytic)
        return base.pow(exponent, analytic=analytic)

    def _series(self, x: arb_series, *others: Any) -> arb_series | None:
        (exponent,) = others
        if not isinstance(exponent, fmpq) or exponent.q != 1:
            order = arb(exponent) if isinstance(exponent, fmpq) else exponent
            return (x.log() * order).exp() if leading(x) > 0 else None
        if exponent < 0 and leading(x).contains(0):
            return None
        factor, result = x.inv() if exponent < 0 else x, arb_series([1], prec=x.prec)
        for bit in f"{abs(int(exponent.p)):b}":
            result = result * result * factor if bit == "1" else result * result
        return result


def _extreme(name: str, pick: Callable[..., Any]) -> Values:
    return _Nonanalytic(
        name,
        lambda *xs: Interval(pick(x.lower for x in xs), pick(x.upper for x in xs)),
        Floats(f"numpy.{name}imum"),
        extension=f"real_{name}",
    )


def _rising(function: Callable[[arb], arb], limits: Interval | None = None) -> Any:
    return lambda x: x.rising(function, limits)


def _odd(function: Callable[[arb], arb], limits: Interval | None = None) -> Any:
    return lambda x: x.rising(function, limits, keeps_sign=True)


def _quarter_turn(function: Callable[[arb], arb]) -> Any:
    return lambda x: x.rising(function, intervals.angles(0.5), keeps_sign=True)


def _wave_slope(x: Any, y: Any) -> Any:
    return 1 + abs(y) if y.dtype.kind == "c" else 1


def _bell(x: Any, y: Any) -> Any:
    return 2 * math.e ** (-x * x)


_RECORDS = (
    Values("exp", _rising(arb.exp, POSITIVE), Floats("numpy.exp", lambda x, y: abs(y), 4)),
    Values(
        "expm1",
        _odd(arb.expm1, intervals.FROM_MINUS_ONE),
        Floats("numpy.expm1", lambda x, y: abs(y + 1), 4),
        lambda x: x.exp() - 1,
    ),
    Values(
        "log",
        _rising(arb.log),
        Floats("numpy.log", lambda x, y: 1 / abs(x), 4),
        real_range=NONNEGATIVE,
    ),
    Values(
        "log1p",
        _odd(arb.log1p),
        Floats("numpy.log1p", lambda x, y: 1 / abs(1 + x), 4),
        lambda x: (1 + x).log(),
        real_range=intervals.FROM_MINUS_ONE,
    ),
    Values("sin", intervals.sine, Floats("numpy.sin", _wave_slope, 4)),
    Values("cos", intervals.cosine, Floats("numpy.cos", _wave_slope, 4)),
    Values(
        "tan",
        lambda x: x.rising(arb.tan) if intervals.cosine(x).excludes_zero else WHOLE_LINE,
        Floats("numpy.tan", lambda x, y: 1 + abs(y * y)),
    ),
    Values(
        "sinh",
        _odd(arb.sinh),
        Floats("numpy.sinh", lambda x, y: 1 + abs(y)),
        lambda x: (x.exp() - (-x).exp()) / 2,
    ),
    Values(
        "cosh",
        lambda x: abs(x).rising(arb.cosh, FROM_ONE),
        Floats("numpy.cosh", lambda x, y: 1 + abs(y)),
        lambda x: (x.exp() + (-x).exp()) / 2,
    ),
    Values(
        "tanh",
        _odd(arb.tanh, UNIT),
        Floats("numpy.tanh", lambda x, y: abs(1 - y * y), amplifies=False),
        lambda x: (x.exp() - (-x).exp()) / (x.exp() + (-x).exp()),
    ),
    Values(
        "asin",
        _quarter_turn(arb.asin),
        Floats("numpy.arcsin", lambda x, y: abs(1 - x * x) ** -0.5),
        real_range=UNIT,
    ),
    Values(
        "acos",
        lambda x: -x.rising(lambda end: -end.acos(), -abs(intervals.angles(1))),
        Floats("numpy.arccos", lambda x, y: abs(1 - x * x) ** -0.5),
        real_range=UNIT,
    ),
    Values(
        "atan",
        _quarter_turn(arb.atan),
        Floats("numpy.arctan", lambda x, y: 1 / (1 + x * x), amplifies=False),
        has_imaginary_cuts=True,
    ),
    Values(
        "asinh",
        _odd(arb.asinh),
        Floats("numpy.arcsinh", lambda x, y: (1 + x * x) ** -0.5, amplifies=False),
        lambda x: (x + (x * x + 1).sqrt()).log(),
        has_imaginary_cuts=True,
    ),
    Values(
        "acosh",
        _rising(arb.acosh, NONNEGATIVE),
        Floats("numpy.arccosh", lambda x, y: abs(x * x - 1) ** -0.5),
        lambda x: (x + (x + 1).sqrt() * (x - 1).sqrt()).log(),
        real_range=FROM_ONE,
    ),
    Values(
        "atanh",
        _odd(arb.atanh),
        Floats("numpy.arctanh", lambda x, y: 1 / abs(1 - x * x)),
        lambda x: ((1 + x).log() - (1 - x).log()) / 2,
        real_range=UNIT,
    ),
    Values("erf", _odd(arb.erf, UNIT), Floats("scipy.special.erf", _bell, 16, amplifies=False)),
    Values(
        "erfc",
        lambda x: (-x).rising(
            lambda end: end.neg(exact=True).erfc(), Interval(arb(0), arb(2), True)
        ),
        Floats("scipy.special.erfc", _bell, 1500),
    ),
    Values("erfi", _odd(arb.erfi)),
    Values(
        "gamma",
        intervals.gamma,
        Floats(
            "scipy.special.gamma", lambda x, y: abs(y * _imported("scipy.special.digamma")(x)), 1500
        ),
    ),
    Power("pow", intervals.power, Floats("numpy.power"), real_range=NONNEGATIVE),
    _Nonanalytic(
        "abs",
        abs,
        Floats("numpy.abs"),
        lambda x: x if leading(x) > 0 else -x if leading(x) < 0 else None,
        extension="real_abs",
    ),
    _Nonanalytic("sign", intervals.sign, Floats("numpy.sign"), extension="real_sgn"),
    _Nonanalytic("floor", _rising(arb.floor), Floats("numpy.floor"), extension="real_floor"),
    _Nonanalytic("re", lambda x: x, Floats("numpy.real")),
    _Nonanalytic("im", lambda x: Interval.around(0), Floats("numpy.imag")),
    _Nonanalytic("conj", lambda x: x, Floats("numpy.conj")),
    _extreme("max", max),
    _extreme("min", min),
    _Nonanalytic("atan2", intervals.angle, Floats("numpy.arctan2")),
)

VALUES: dict[str, Values] = {record.name: record for record in _RECORDS}
POWER = next(record for record in _RECORDS if isinstance(record, Power))
#: The analytic functions of one argument that have float code.
FLOATS = {r.name: r.floats for r in _RECORDS if r.floats and r.is_analytic and r is not POWER}
