"""The special functions in Arb's ball arithmetic, at its current precision."""

from collections.abc import Callable, Sequence
from typing import Any

import sympy
from flint import acb, acb_mat, arb, arb_mat, ctx, fmpq

from symbolic.linear.signals import Signal

_GUARD_BITS = 24
_MOST_EXTRA_BITS = 16_000
_MOST_DOUBLINGS = 4000


def _bits(ball: Any) -> int:
    """An upper bound of log2 |ball|, and at least 0."""
    mantissa, exponent = ball.abs_upper().man_exp()
    return max(int(mantissa).bit_length() + int(exponent), 0)


def _balanced(signal: Signal, kind: Any) -> tuple[Any, Any, int]:
    """The matrix, the row of weights, and log2 of a bound on the matrix's entries."""
    rows, size = signal.matrix(), len(signal.entries)
    if signal.is_chain:
        return kind(rows), kind([list(signal.weights)]), max(map(_bits, signal.entries))
    # A companion matrix has entries of the order of its roots only after this change of scale.
    bits = max(-(-_bits(entry) // k) for k, entry in enumerate(signal.entries, 1))
    step = arb(2) ** bits
    rows = [[rows[i][j] * step ** (i - j) for j in range(size)] for i in range(size)]
    return kind(rows), kind([[w / step**k for k, w in enumerate(signal.weights)]]), bits


def signal_ball(signals: Sequence[Signal]) -> Any:
    """One signal at time 1, or the integral from 0 to 1 of the product of two."""
    numbers = [number for signal in signals for number in signal.entries + signal.weights]
    if not all(isinstance(number, int) or number.is_finite() for number in numbers):
        return arb.nan()
    kind = acb_mat if any(isinstance(number, acb) for number in numbers) else arb_mat
    F, left, bits = _balanced(signals[0], kind)
    if len(signals) == 1:
        return (left * F.exp())[0, 0]
    G, right, other_bits = _balanced(signals[1], kind)
    doublings, n, m = max(bits, other_bits), F.nrows(), G.nrows()
    if doublings > _MOST_DOUBLINGS:
        return arb.nan()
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
    return (left * total * right.transpose())[0, 0]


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
    points = [node.mid() for node in nodes]
    wanted = ctx.prec
    with ctx.workprec(wanted + 64):
        table = [point.exp() for point in points]
        for gap in range(1, len(points)):
            table = [
                (table[i + 1] - table[i]) / (points[i + gap] - points[i])
                for i in range(len(table) - 1)
            ]
        value = table[0] if table[0].rel_accuracy_bits() >= wanted else general(points)
    return value * spread


def _number_ball(number: sympy.Expr) -> Any:
    if number.is_Rational:
        return arb(fmpq(int(number.p), int(number.q)))
    if number.is_Float:
        return arb(number.num)
    real, imaginary = number.evalf(ctx.dps + 5).as_real_imag()
    if not all(part.is_Float or part.is_Rational for part in (real, imaginary)):
        raise ValueError(number)
    # SymPy marks a result that cancelled to nothing by a precision of one bit.
    balls = [
        arb(0, arb(part.num).abs_upper())
        if part.is_Float and part._prec < 2
        else _number_ball(part) * arb(1, arb(2) ** -ctx.prec)
        for part in (real, imaginary)
    ]
    return acb(*balls) if imaginary else balls[0]


def _float(ball: Any, precision: int) -> sympy.Expr:
    if ball.contains(0):
        return sympy.S.Zero
    mantissa, exponent = ball.mid().man_exp()
    return sympy.Float((int(mantissa < 0), abs(int(mantissa)), int(exponent)), precision=precision)


def to_precision(
    function: Callable[..., Any], numbers: Sequence[sympy.Expr], precision: int
) -> sympy.Expr | None:
    """The function of balls at these numbers, correct to `precision` bits, for SymPy's evalf."""
    extra = _GUARD_BITS
    while True:
        with ctx.workprec(precision + extra):
            try:
                value = acb(function(*map(_number_ball, numbers)))
            except ValueError:
                return None
            if value.rel_accuracy_bits() > precision or extra > _MOST_EXTRA_BITS:
                if not value.is_finite():
                    return None
                return _float(value.real, precision) + sympy.I * _float(value.imag, precision)
        extra *= 4
