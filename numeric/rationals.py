"""Rationals from balls and from intervals."""

from flint import arb, fmpq, fmpz


def exact_value(point: arb) -> fmpq:
    """The rational that an exact finite ball stands for."""
    mantissa, exponent = point.man_exp()
    return fmpq(mantissa) * fmpq(2) ** int(exponent)


def simplest_between(lower: fmpq, upper: fmpq) -> fmpq:
    """The rational with the smallest denominator in a closed interval."""
    if lower <= 0 <= upper:
        return fmpq(0)
    if upper < 0:
        return -simplest_between(-upper, -lower)
    wholes: list[fmpz] = []
    while lower.ceil() > upper:
        wholes.append(lower.floor())
        lower, upper = 1 / (upper - wholes[-1]), 1 / (lower - wholes[-1])
    result = fmpq(lower.ceil())
    for whole in reversed(wholes):
        result = whole + 1 / result
    return result
