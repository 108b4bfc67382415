"""Polynomials in the transform variable: tuples of ratios, highest power first."""

from collections.abc import Iterable

from symbolic.algebra.field import Ratio
from symbolic.linear.splitting_field import SplittingField

Polynomial = tuple[Ratio, ...]

_MOST_TERMS = 24


def stripped(coefficients: Iterable[Ratio]) -> Polynomial:
    """Without leading zeros: the zero polynomial is empty."""
    values = tuple(coefficients)
    return values[next((i for i, value in enumerate(values) if value), len(values)) :]


def is_long(p: Polynomial) -> bool:
    """Whether determinants in its coefficients are better left unexpanded."""
    return len(p) > 4 and sum(len(c.above) - 1 for c in p) > _MOST_TERMS


def add(p: Polynomial, q: Polynomial) -> Polynomial:
    longer, shorter = (p, q) if len(p) >= len(q) else (q, p)
    head = len(longer) - len(shorter)
    return stripped((*longer[:head], *(a + b for a, b in zip(longer[head:], shorter, strict=True))))


def multiply(p: Polynomial, q: Polynomial) -> Polynomial:
    if not (p and q):
        return ()
    result = [p[0].field.zero] * (len(p) + len(q) - 1)
    for i, a in enumerate(p):
        for j, b in enumerate(q):
            if a and b:
                result[i + j] += a * b
    return stripped(result)


def product(field: SplittingField, factors: Iterable[Polynomial]) -> Polynomial:
    result: Polynomial = (field.one,)
    for factor in factors:
        result = multiply(result, factor)
    return result


def divide(p: Polynomial, monic: Polynomial) -> tuple[Polynomial, Polynomial]:
    """Quotient and remainder. The divisor is monic, so no parameter is divided by."""
    work, steps = list(p), max(len(p) - len(monic) + 1, 0)
    for i in range(steps):
        for j, coefficient in enumerate(monic[1:], i + 1):
            work[j] -= work[i] * coefficient
    return tuple(work[:steps]), stripped(work[steps:])


def taylor(p: Polynomial, point: Ratio, count: int) -> list[Ratio]:
    """The first `count` coefficients of p(point + z), lowest power first."""
    field, coefficients = point.field, []
    for _ in range(count):
        p, remainder = divide(p, (field.one, -point))
        coefficients.append(remainder[0] if remainder else field.zero)
    return coefficients


def shifted(p: Polynomial, point: Ratio) -> Polynomial:
    """p(point + z)."""
    return tuple(reversed(taylor(p, point, len(p))))


def inverse_modulo(p: Polynomial, monic: Polynomial) -> Polynomial:
    """The q with p*q = 1 modulo `monic`, or ZeroDivisionError if the two share a root."""
    previous, current = monic, divide(p, monic)[1]
    earlier: Polynomial = ()
    result: Polynomial = (monic[0],)
    while current:
        scale = (current[0].inverse(),)
        current, result = multiply(current, scale), multiply(result, scale)
        if len(current) == 1:
            return result
        quotient, remainder = divide(previous, current)
        previous, current = current, remainder
        earlier, result = result, add(earlier, multiply(tuple(-c for c in quotient), result))
    raise ZeroDivisionError


def irreducible_factors(monic: Polynomial) -> list[Polynomial]:
    """The monic irreducible factors, each as often as it divides."""
    if len(monic) <= 2:
        return [monic] if len(monic) == 2 else []
    field = monic[0].field
    whole = field.zero
    for coefficient in monic:
        whole = whole * field.variable(0) + coefficient
    factors = []
    for factor, power in whole.above.factor()[1]:
        coefficients = []
        for order in range(1, int(factor.degrees()[0]) + 2):
            coefficients.append(Ratio(field, factor.subs({0: 0}), {}))
            factor = factor.derivative(0) / order
        if len(coefficients) > 1:
            scale = coefficients[-1].inverse()
            factors += [tuple(c * scale for c in reversed(coefficients))] * int(power)
    return factors
