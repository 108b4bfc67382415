"""Functions of exact rationals and of Arb balls, by name, at Arb's current precision.

A value is an `fmpq`, an `arb` if it is certainly real, or an `acb`. What may be undefined is NaN,
and so is every function of it. Branches are the principal ones.
"""

from collections.abc import Callable
from functools import cache, partial, reduce
from typing import Any

from flint import acb, arb, fmpq

_MOST_EXACT_BITS = 50_000


class Pole(ArithmeticError):
    """A division by an exact zero, or its logarithm: more precision will not help."""


def as_ball(value: Any) -> Any:
    return arb(value) if isinstance(value, fmpq) else value


def narrowed(value: Any) -> Any:
    """A real ball in place of a complex one whose imaginary part is exactly zero."""
    return value.real if isinstance(value, acb) and value.imag.is_zero() else value


def is_undefined(value: Any) -> bool:
    if isinstance(value, fmpq) or value.is_finite():
        return False
    return value.real.is_nan() or value.imag.is_nan()


def applied(function: Callable[..., Any], *values: Any) -> Any:
    """The function's value. Arb alone would make 1 of NaN**0, and 0 of the imaginary part."""
    if any(map(is_undefined, values)):
        return arb.nan()
    result = function(*values)
    return narrowed(result) if isinstance(result, fmpq) or result.is_finite() else arb.nan()


@cache
def ball_function(name: str) -> Callable[..., Any]:
    """Unless it has a rule here, a function is Arb's method on the last argument."""
    return partial(applied, _RULES.get(name) or partial(_analytic, name))


def _analytic(method: str, *values: Any) -> Any:
    *parameters, ball = balls = list(map(as_ball, values))
    if all(isinstance(x, arb) for x in balls) and hasattr(ball, method):
        value = getattr(ball, method)(*parameters)
        if value.is_finite():
            return value
    return getattr(acb(ball), method)(*parameters)


def _log(value: Any) -> Any:
    if value == 0:
        raise Pole
    return _analytic("log", value)


def _power(base: Any, exponent: Any) -> Any:
    if base == 0:
        order = as_ball(exponent).real
        if order < 0:
            raise Pole
        return fmpq(1) if exponent == 0 else fmpq(0) if order > 0 else arb.nan()
    if isinstance(exponent, fmpq):
        if isinstance(base, fmpq) and (exact := _exact_power(base, exponent)) is not None:
            return exact
        if exponent.q == 1:
            return _whole_power(as_ball(base), exponent.p)
        if exponent.q == 2:
            return _whole_power(_analytic("sqrt", base), exponent.p)
    base, exponent = as_ball(base), as_ball(exponent)
    if isinstance(base, arb) and isinstance(exponent, arb):
        if base > 0:
            return base**exponent
        if base >= 0 and exponent > 0:
            return arb(0).union(base.upper() ** exponent)
    return acb(base) ** acb(exponent)


def _whole_power(base: Any, exponent: Any) -> Any:
    if isinstance(base, acb):
        return base**exponent
    if exponent > 0 and base.is_finite() and base.contains(0):
        # Arb's own power is NaN for a ball centred on zero. The extremes are at the ends or at 0.
        power = arb(0).union(base.lower() ** exponent).union(base.upper() ** exponent)
    else:
        power = base**exponent
    return power.nonnegative_part() if exponent % 2 == 0 and power.is_finite() else power


def _exact_power(base: fmpq, exponent: fmpq) -> fmpq | None:
    if exponent.q != 1:
        if base < 0 or exponent.q >= 100:
            return None
        root = fmpq(base.p.root(int(exponent.q)), base.q.root(int(exponent.q)))
        if root ** int(exponent.q) != base:
            return None
        base = root
    if (size := base.height_bits()) <= 1:
        return base ** int(exponent.p % 2)
    return base ** int(exponent.p) if size * abs(exponent.p) <= _MOST_EXACT_BITS else None


def _floor(value: Any) -> Any:
    if isinstance(value, acb):
        return acb(value.real.floor(), value.imag.floor())
    return fmpq(value.floor()) if isinstance(value, fmpq) else value.floor()


def _angle(y: Any, x: Any) -> Any:
    y, x = as_ball(y), as_ball(x)
    if acb in (type(y), type(x)) or (y.contains(0) and x.contains(0)):
        return arb.nan()
    return arb.atan2(y, x)


def _extreme(union: Callable[[arb, arb], arb], is_greatest: bool, *values: Any) -> Any:
    def of_two(first: Any, second: Any) -> Any:
        is_exact = isinstance(first, fmpq) and isinstance(second, fmpq)
        x, y = (first, second) if is_exact else (as_ball(first), as_ball(second))
        if is_exact or x > y or x < y:
            return first if (x > y) == is_greatest else second
        return union(x, y)

    return arb.nan() if acb in map(type, values) else reduce(of_two, values)


def _lambert(value: Any, branch: Any = 0) -> Any:
    index = acb(branch).unique_fmpz()
    return arb.nan() if index is None else acb(value).lambertw(int(index))


_RULES: dict[str, Callable[..., Any]] = {
    "pow": _power,
    "log": _log,
    "abs": lambda x: abs(x) if isinstance(x, fmpq) else abs(x).nonnegative_part(),
    "sign": lambda x: fmpq((x > 0) - (x < 0)) if isinstance(x, fmpq) else x.sgn(),
    "floor": _floor,
    "re": lambda x: x if isinstance(x, fmpq) else x.real,
    "im": lambda x: x.imag if isinstance(x, acb) else fmpq(0),
    "conj": lambda x: x.conjugate() if isinstance(x, acb) else x,
    "arg": lambda x: _angle(as_ball(x).imag, as_ball(x).real),
    "atan2": _angle,
    "max": partial(_extreme, arb.max, True),
    "min": partial(_extreme, arb.min, False),
    "lambertw": _lambert,
}
