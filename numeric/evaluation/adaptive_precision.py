"""Values to a stated accuracy: Arb's precision rises until its balls are narrow enough."""

import random
from collections.abc import Mapping, Sequence
from typing import Any

import sympy
from flint import acb, arb, fmpq

from numeric.evaluation.arguments import at_precision
from symbolic.ball_functions import Pole, as_ball
from symbolic.balls import Balls
from symbolic.precision import working_precision

Point = Mapping[sympy.Basic, Any]

_EXTRA_BITS = (64, 256, 1280, 6400)
_DIRECTIONS = 3


def accurate(outputs: Sequence[sympy.Expr], point: Point, bits: int, zero: Any = 0) -> list[Any]:
    """Balls with `bits` correct bits, or within `zero` of 0, or None where there is no value.

    At a removable singularity the value is the limit.
    """
    values = _refined(outputs, point, bits, zero)
    missing = [k for k, value in enumerate(values) if value is None]
    if missing:
        limits = _limits([outputs[k] for k in missing], point, bits)
        for k, limit in zip(missing, limits, strict=True):
            values[k] = limit
    return values


def _refined(
    outputs: Sequence[sympy.Expr], point: Point, bits: int, zero: Any, offset: int = 0
) -> list[Any]:
    values: list[Any] = [None] * len(outputs)
    pending = list(range(len(outputs)))
    for extra in _EXTRA_BITS:
        last = extra == _EXTRA_BITS[-1]
        with working_precision(bits + offset + extra):
            balls, unsettled = Balls({x: at_precision(v) for x, v in point.items()}, ties=last), []
            for k in pending:
                try:
                    value = as_ball(balls(outputs[k]))
                except Pole:
                    continue
                if not value.is_finite():
                    unsettled.append(k)
                elif value.rel_accuracy_bits() >= bits:
                    values[k] = value
                elif value.abs_upper() <= (arb(2) ** (-extra // 2) if last else zero):
                    values[k] = arb(0)
                else:
                    unsettled.append(k)
        if not (pending := unsettled):
            break
    return values


def _limits(outputs: Sequence[sympy.Expr], point: Point, bits: int) -> list[Any]:
    """The value that is approached from several directions, on both sides and at two distances.

    This is numerical evidence of a limit, which is why `enclose` does not use it.
    """
    draws, samples = random.Random(0), []
    with working_precision(64):
        sizes = [_exponent(value) for value in point.values()]
    depth = bits + 64 + 2 * max(map(abs, sizes), default=0)
    for count in range(_DIRECTIONS):
        direction = [fmpq(draws.randint(-(2**20), 2**20) | 1, 2**20) for _ in point]
        near = 2 * depth if count == 0 else depth
        for step in (fmpq(1, 2**near), fmpq(-1, 2**near)):
            with working_precision(4 * near):
                moved = {
                    x: _moved(x, point[x], step * d) for x, d in zip(point, direction, strict=True)
                }
            samples.append(_refined(outputs, moved, bits + 4, 0, offset=2 * near))
            if all(value is None for value in samples[-1]):
                return samples[-1]
    return [_common(values, bits) for values in zip(*samples, strict=True)]


def _moved(symbol: sympy.Basic, value: Any, offset: Any) -> Any:
    """A symbol of known sign approaches zero from its own side."""
    if value == 0 and (symbol.is_nonnegative or symbol.is_nonpositive):
        return abs(offset) if symbol.is_nonnegative else -abs(offset)
    return at_precision(value) + offset


def _exponent(value: Any) -> int:
    mantissa, exponent = as_ball(at_precision(value)).abs_upper().man_exp()
    return min(abs(int(mantissa).bit_length() + int(exponent)), 1100)


def _common(values: Sequence[Any], bits: int) -> Any:
    if any(value is None for value in values):
        return None
    with working_precision(bits + 64):
        if all(
            abs(acb(value) - values[0]) <= abs(values[0]) * arb(2) ** (3 - bits) for value in values
        ):
            return values[0]
        shrink = arb(2) ** (-bits // 4)
        nearer, farther = values[:2], values[2:]
        if all(abs(a) <= abs(b) * shrink and abs(b) < shrink for a in nearer for b in farther):
            return arb(0)
    return None


def real_part_if_real(value: Any) -> Any:
    """Drops an imaginary part that cannot be told from zero at the ball's own accuracy."""
    return value.real if isinstance(value, acb) and value.imag.contains(0) else value
