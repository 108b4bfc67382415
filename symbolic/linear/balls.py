"""The special functions in Arb's ball arithmetic, at its current precision."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import sympy
from flint import acb, acb_mat, arb, arb_mat, ctx

from symbolic.conversions import to_fmpq
from symbolic.linear.impulse_responses import Signal
from symbolic.precision import working_precision

_GUARD_BITS = 24
_MOST_EXTRA_BITS = 16_000
_MOST_DOUBLINGS = 400


def _bits(ball: Any) -> int:
    """An upper bound of log2 |ball|, and at least 0."""
    mantissa, exponent = ball.abs_upper().man_exp()
    return max(int(mantissa).bit_length() + int(exponent), 0)


@dataclass(frozen=True)
class _Dynamics:
    """A signal without its weights, hashed by the exact contents of its balls."""

    is_chain: bool
    contents: tuple[Any, ...]
    entries: tuple[Any, ...] = field(compare=False)

    @classmethod
    def of(cls, signal: Signal) -> "_Dynamics":
        parts = [part for entry in signal.entries for part in (entry.real, entry.imag)]
        contents = tuple(x.man_exp() for part in parts for x in (part.mid(), part.rad()))
        return cls(signal.is_chain, contents, signal.entries)

    def balanced(self, kind: Any) -> tuple[Any, Any, int]:
        """The matrix, the scale of its states, and log2 of a bound on its entries."""
        rows, states = Signal(self.is_chain, self.entries, ()).matrix(), range(len(self.entries))
        # A companion matrix has entries of the order of its roots only after a change of scale.
        orders = [1 if self.is_chain else k + 1 for k in states]
        bits = max(-(-_bits(entry) // k) for entry, k in zip(self.entries, orders, strict=True))
        step = arb(2) ** (0 if self.is_chain else bits)
        scale = kind([[int(i == j) / step**i for j in states] for i in states])
        return kind([[rows[i][j] * step ** (i - j) for j in states] for i in states]), scale, bits


def signal_ball(signals: Sequence[Signal]) -> Any:
    """One signal at time 1, or the integral from 0 to 1 of the product of two."""
    numbers = [number for signal in signals for number in signal.entries + signal.weights]
    if not all(isinstance(number, int) or number.is_finite() for number in numbers):
        return arb.nan()
    kind = acb_mat if any(isinstance(number, acb) for number in numbers) else arb_mat
    states = _states(tuple(map(_Dynamics.of, signals)), kind, ctx.prec)
    if states is None:
        return arb.nan()
    row = kind([list(signals[0].weights)]) * states
    return (row * kind([[w] for w in signals[1].weights]) if signals[1:] else row)[0, 0]


@lru_cache(maxsize=32)
def _states(dynamics: tuple[_Dynamics, ...], kind: Any, precision: int) -> Any:
    """exp(F), or the integrals of the products of states. A matrix's entries mostly share it."""
    F, left, bits = dynamics[0].balanced(kind)
    if len(dynamics) == 1:
        return left * F.exp() if bits <= _MOST_DOUBLINGS else None
    G, right, other_bits = dynamics[1].balanced(kind)
    doublings, n, m = max(bits, other_bits), F.nrows(), G.nrows()
    if doublings > _MOST_DOUBLINGS:
        return None
    # Van Loan's block exponential holds exp(-F), so it is used on a short interval only.
    step = arb(2) ** -doublings
    upper = [[*row, int(i == 0)] + [0] * (m - 1) for i, row in enumerate((-F).tolist())]
    lower = [[0] * n + row for row in G.transpose().tolist()]
    block = (kind(upper + lower) * step).exp().tolist()
    forward, backward = (F * step).exp(), kind([row[n:] for row in block[n:]])
    total = forward * kind([row[n:] for row in block[:n]])
    for _ in range(doublings):
        total += forward * total * backward
        forward, backward = forward * forward, backward * backward
    return left * total * right


def difference_ball(nodes: Sequence[Any], general: Callable[[Sequence[Any]], Any]) -> Any:
    """A divided difference of exp. `general` is the method that needs no distinct nodes."""
    if any(isinstance(node, acb) or not node.is_finite() for node in nodes):
        return general(nodes)
    if any(node.rad() > 2.0**-20 for node in nodes):
        # It increases with each real node, so two corners bound it over a whole box.
        low = difference_ball([node.lower() for node in nodes], general)
        return low.union(difference_ball([node.upper() for node in nodes], general))
    # Each partial derivative is positive, and their sum is the function itself.
    spread = arb(0, max(node.rad() for node in nodes)).exp()
    points = sorted(node.mid() for node in nodes)
    wanted = ctx.prec
    with working_precision(wanted + 64):
        table = [point.exp() for point in points]
        for gap in range(1, len(points)):
            table = [
                table[i] / gap
                if points[i + gap] == points[i]
                else (table[i + 1] - table[i]) / (points[i + gap] - points[i])
                for i in range(len(table) - 1)
            ]
        value = table[0]
        if value.rel_accuracy_bits() < wanted and (steadier := general(points)).is_finite():
            value = steadier
    return value * spread


def _exact_ball(number: sympy.Expr) -> Any:
    if number.is_Rational:
        return arb(to_fmpq(number))
    if not number.is_Float:
        raise ValueError(number)
    sign, mantissa, exponent, _ = number._mpf_
    return arb((int(-mantissa if sign else mantissa), int(exponent)))


def _number_ball(number: sympy.Expr) -> Any:
    if number.is_Rational or number.is_Float:
        return _exact_ball(number)
    real, imaginary = number.evalf(ctx.dps + 5, maxn=2 * ctx.dps + 100).as_real_imag()
    # A part that lost bits to cancellation says so in its precision.
    balls = [
        _exact_ball(part) * arb(1, arb(2) ** (2 - getattr(part, "_prec", ctx.prec)))
        for part in (real, imaginary)
    ]
    return acb(*balls) if imaginary else balls[0]


def _float(ball: Any, precision: int) -> sympy.Expr:
    if ball.contains(0):
        return sympy.S.Zero
    mantissa, exponent = ball.mid().man_exp()
    return sympy.Float((int(mantissa < 0), abs(int(mantissa)), int(exponent)), precision=precision)


@lru_cache(maxsize=4096)
def to_precision(
    function: Callable[..., Any], numbers: tuple[sympy.Expr, ...], precision: int
) -> sympy.Expr | None:
    """The function of balls at these numbers, correct to `precision` bits, for SymPy's evalf."""
    extra = _GUARD_BITS
    while True:
        with working_precision(precision + extra):
            try:
                value = acb(function(*map(_number_ball, numbers)))
            except ValueError:
                return None
            if value.rel_accuracy_bits() > precision or extra > _MOST_EXTRA_BITS:
                if not value.is_finite():
                    return None
                return _float(value.real, precision) + sympy.I * _float(value.imag, precision)
        extra *= 4
