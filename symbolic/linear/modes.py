"""Sums of c * t**k * exp(rate*t): from fractions, through products and integrals, to real form."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from math import factorial, prod
from typing import NamedTuple

import sympy

from symbolic.algebra.field import Ratio
from symbolic.linear import polynomials
from symbolic.linear.polynomials import Polynomial
from symbolic.linear.roots import NotElementary, roots_of
from symbolic.linear.splitting_field import SplittingField
from symbolic.linear.transforms import Factors, Fraction

# Over one denominator, the constant term of a long chain's Gramian has millions of terms.
_LONGEST_NUMERATOR = 3000


class Mode(NamedTuple):
    coefficient: Ratio
    power: int
    rate: Ratio


class Modes:
    """Partial fractions in one field. It remembers what fractions with the same poles share."""

    def __init__(self, field: SplittingField) -> None:
        self.field = field
        self._roots: dict[Polynomial, list[Ratio]] = {}
        self._series: dict[tuple[Factors, Polynomial, Ratio], list[Ratio]] = {}

    def roots(self, factor: Polynomial) -> list[Ratio]:
        if factor not in self._roots:
            self._roots[factor] = roots_of(factor)
        return self._roots[factor]

    def of(self, fraction: Fraction) -> list[Mode]:
        """The inverse Laplace transform."""
        poles = [(f, root) for f in dict.fromkeys(fraction.factors) for root in self.roots(f)]
        return [mode for factor, root in poles for mode in self.at(fraction, factor, root)]

    def at(self, fraction: Fraction, factor: Polynomial, root: Ratio) -> list[Mode]:
        """The residue of exp(z*t) times the fraction, at one root of one of its factors."""
        order = fraction.factors.count(factor)
        if (key := (fraction.factors, factor, root)) not in self._series:
            series = [self.field.one] + [self.field.zero] * (order - 1)
            for other, count in Counter(fraction.factors).items():
                skip = other == factor
                divisor = polynomials.taylor(other, root, order + skip)[skip:]
                for _ in range(count):
                    series = _quotient(series, divisor)
            self._series[key] = series
        series = self._series[key]
        above = polynomials.taylor(fraction.numerator, root, order)
        modes = []
        for power in range(order):
            last = order - 1 - power
            total = sum((above[k] * series[last - k] for k in range(last + 1)), self.field.zero)
            modes.append(Mode(total / factorial(power), power, root))
        return [mode for mode in modes if mode.coefficient]


def _quotient(series: list[Ratio], divisor: list[Ratio]) -> list[Ratio]:
    scale = reciprocal(divisor[0])
    result: list[Ratio] = []
    for order, value in enumerate(series):
        for k, known in enumerate(result):
            value -= known * divisor[order - k]
        result.append(value * scale)
    return result


def reciprocal(ratio: Ratio) -> Ratio:
    """1/ratio, refusing what may be zero in disguise."""
    try:
        inverse = ratio.inverse()
    except ZeroDivisionError:
        raise NotElementary from None
    if not all(map(ratio.field.is_usable_divisor, inverse.below)):
        raise NotElementary
    return inverse


def product(left: Iterable[Mode], right: list[Mode]) -> list[Mode]:
    return collected(
        Mode(a.coefficient * b.coefficient, a.power + b.power, a.rate + b.rate)
        for a in left
        for b in right
    )


def scaled(modes: Iterable[Mode], factor: Ratio) -> list[Mode]:
    return [mode._replace(coefficient=mode.coefficient * factor) for mode in modes]


def integral(modes: Iterable[Mode]) -> list[Mode]:
    """The integral from 0 to t."""
    result = []
    for coefficient, power, rate in modes:
        if not rate:
            result.append(Mode(coefficient / (power + 1), power + 1, rate))
            continue
        scale = reciprocal(rate)
        for lower in range(power, -1, -1):
            coefficient *= scale
            result.append(Mode(coefficient, lower, rate))
            coefficient *= -(lower or 1)
        result.append(Mode(coefficient, 0, rate.field.zero))
    return collected(result)


def collected(modes: Iterable[Mode]) -> list[Mode]:
    """With like modes added up, where that does not make the coefficient much longer."""
    groups: dict[tuple[int, Ratio], list[Ratio]] = defaultdict(list)
    for coefficient, power, rate in modes:
        groups[power, rate].append(coefficient)
    return [
        Mode(coefficient, power, rate)
        for (power, rate), coefficients in groups.items()
        for coefficient in _summed(coefficients)
        if coefficient
    ]


def _summed(ratios: list[Ratio]) -> list[Ratio]:
    field, total = ratios[0].field, ratios[0]
    for ratio in ratios[1:]:
        apart = total.below.keys() ^ ratio.below.keys()
        growth = prod(len(field.factors[position]) for position in apart)
        if apart and growth * len(total.above) > 300 * _LONGEST_NUMERATOR:
            return ratios
        total += ratio
        if total.below and len(total.above) > _LONGEST_NUMERATOR:
            return ratios
    length = sum(len(r.above) + sum(len(field.factors[k]) for k in r.below) for r in ratios)
    return [total] if len(total.above) <= 2 * length else ratios


def real_form(
    field: SplittingField, modes: Iterable[Mode], time: sympy.Expr
) -> tuple[sympy.Expr, tuple[sympy.Expr, ...]]:
    """The sum in exp, cos and sin, and the factors of its denominators."""
    unit = field.variable(field.imaginary)
    waves: dict[tuple[type[sympy.Function], Ratio], list[Mode]] = defaultdict(list)
    for coefficient, power, rate in modes:
        decay, frequency = rate.split(field.imaginary)
        if frequency:
            sign = 1 if frequency.above.leading_coefficient() > 0 else -1
            frequency *= sign
            waves[sympy.sin, frequency].append(Mode(coefficient * unit * sign, power, decay))
        waves[sympy.cos, frequency].append(Mode(coefficient, power, decay))
    by_decay: dict[Ratio, list[sympy.Expr]] = defaultdict(list)
    below: set[int] = set()
    for (function, frequency), group in waves.items():
        wave = function(field.expression(frequency) * time) if frequency else sympy.S.One
        for coefficient, power, decay in collected(group):
            by_decay[decay].append(sympy.Mul(field.expression(coefficient), time**power, wave))
            below |= coefficient.below.keys()
    total = sympy.Add(
        *(
            sympy.Add(*terms) * sympy.exp(field.expression(decay) * time)
            for decay, terms in by_decay.items()
        )
    )
    factors = (field.expanded(field.factors[position]) for position in sorted(below))
    return total, tuple(factor for factor in factors if factor.free_symbols)
