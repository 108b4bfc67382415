"""From Laplace transforms to closed forms in time: values, and integrals of products."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import combinations

import sympy

from symbolic.algebra.field import Ratio
from symbolic.linear import modes, polynomials
from symbolic.linear.impulse_responses import Signal
from symbolic.linear.modes import Mode, Modes
from symbolic.linear.roots import NotElementary
from symbolic.linear.special_functions import (
    ExpDifference,
    ExpDifferenceIntegral,
    ExpResidue,
    ExpResidueIntegral,
)
from symbolic.linear.splitting_field import SplittingField
from symbolic.linear.transforms import Fraction

# Up to three compartments, a Gramian reads best as a sum of divided differences.
_LONGEST_PLAIN_CHAIN = 3


class Responses:
    """Closed forms at one time. Explicit numeric poles give exp, sin and cos; the others give
    special functions, which need no condition."""

    def __init__(self, field: SplittingField, time: sympy.Expr) -> None:
        self.field, self.time, self.modes = field, time, Modes(field)
        self._split: dict[Fraction, tuple[list[Mode], Fraction | None]] = {}
        self._companions: dict[Fraction, tuple[sympy.Expr, Signal]] = {}
        self._nodes: dict[Ratio, sympy.Expr] = {}

    def value(self, fractions: Iterable[Fraction]) -> sympy.Expr:
        """The inverse transform of the sum."""
        plain: list[Mode] = []
        terms = []
        for fraction in fractions:
            explicit, rest = self._separated(fraction)
            plain += explicit
            terms += [] if rest is None else self._special(rest)
        return sympy.Add(modes.real_form(self.field, plain, self.time)[0], *terms)

    def integral(self, products: Iterable[tuple[Ratio, Fraction, Fraction]]) -> sympy.Expr:
        """The integral of the sum of weight*f*g, where f and g are inverse transforms."""
        plain: list[Mode] = []
        terms: list[sympy.Expr] = []
        for weight, left, right in products:
            if left.has_numeric_poles and right.has_numeric_poles:
                (f, f_rest), (g, g_rest) = self._separated(left), self._separated(right)
                with suppress(NotElementary):
                    if f_rest is None and g_rest is None:
                        plain += modes.integral(modes.product(modes.scaled(f, weight), g))
                        continue
            terms += self._special_integral(weight, left, right)
        return sympy.Add(modes.real_form(self.field, plain, self.time)[0], *terms)

    def _separated(self, fraction: Fraction) -> tuple[list[Mode], Fraction | None]:
        """The modes that can be written out with no condition, and the fraction that remains."""
        if fraction not in self._split:
            self._split[fraction] = [], fraction
            with suppress(NotElementary, ZeroDivisionError):
                if fraction.has_numeric_poles:
                    self._split[fraction] = self._numeric_modes(fraction)
                elif self._is_plain_pair(fraction):
                    self._split[fraction] = self.modes.of(fraction), None
        return self._split[fraction]

    def _is_plain_pair(self, fraction: Fraction) -> bool:
        """Whether the poles are a ± w or a ± i*w, with a w that cancels from the coefficients."""
        degree = sum(len(factor) - 1 for factor in fraction.factors)
        # A lone divided difference is as short as its two exponentials, and does not cancel.
        if degree != 2 or len(fraction.numerator) < len(fraction.factors):
            return False
        denominator = polynomials.product(self.field, fraction.factors)
        square = denominator[2] - denominator[1] * denominator[1] / 4
        powers = [*square.below.values(), *(power for _, power in square.above.factor()[1])]
        if not square or any(power % 2 for power in powers):
            return False
        return not any(mode.coefficient.below for mode in self.modes.of(fraction))

    def _numeric_modes(self, fraction: Fraction) -> tuple[list[Mode], Fraction | None]:
        explicit, implicit = [], []
        for factor in fraction.factors:
            try:
                self.modes.roots(factor)
                explicit.append(factor)
            except NotElementary:
                implicit.append(factor)
        found = [
            mode
            for factor in dict.fromkeys(explicit)
            for root in self.modes.roots(factor)
            for mode in self.modes.at(fraction, factor, root)
        ]
        if not implicit:
            return found, None
        modulus = polynomials.product(self.field, implicit)
        inverse = polynomials.inverse_modulo(polynomials.product(self.field, explicit), modulus)
        if any(coefficient.below for coefficient in inverse):
            raise NotElementary
        numerator = polynomials.divide(polynomials.multiply(fraction.numerator, inverse), modulus)
        return found, Fraction(numerator[1], tuple(implicit))

    def _node(self, pole: Ratio) -> sympy.Expr:
        if pole not in self._nodes:
            self._nodes[pole] = self.field.expression(pole) * self.time
        return self._nodes[pole]

    def _difference(self, weight: Ratio, poles: tuple[Ratio, ...]) -> sympy.Expr:
        function = ExpDifference(*map(self._node, poles))
        return sympy.Mul(self.field.expression(weight), self.time ** (len(poles) - 1), function)

    def _companion(self, fraction: Fraction) -> tuple[sympy.Expr, Signal]:
        """A factor and a signal whose product at time s is the inverse transform at s*time."""
        if fraction not in self._companions:
            self._companions[fraction] = self._scaled(fraction)
        return self._companions[fraction]

    def _scaled(self, fraction: Fraction) -> tuple[sympy.Expr, Signal]:
        denominator = polynomials.product(self.field, fraction.factors)[1:]
        lag = len(denominator) - len(fraction.numerator)
        weights = [
            self.field.expression(c) * self.time**k for k, c in enumerate(fraction.numerator)
        ]
        factor = self.time**lag
        if not any(fraction.numerator[1:]):
            factor, weights[0] = factor * weights[0], sympy.S.One
        entries = (self.field.expression(c) * self.time**k for k, c in enumerate(denominator, 1))
        return factor, Signal(False, tuple(entries), (*[sympy.S.Zero] * lag, *weights))

    def _special(self, fraction: Fraction) -> list[sympy.Expr]:
        if fraction.has_linear_factors:
            return [self._difference(weight, poles) for weight, poles in fraction.newton_terms()]
        factor, signal = self._companion(fraction)
        return [factor * ExpResidue(*signal.weights, *signal.entries)]

    def _special_integral(self, weight: Ratio, left: Fraction, right: Fraction) -> list[sympy.Expr]:
        if left.has_linear_factors and right.has_linear_factors:
            return [
                term
                for u, x in left.newton_terms()
                for v, y in right.newton_terms()
                for term in self._chain_integral(weight * u * v, x, y)
            ]
        for low, high in ((left, right), (right, left)):
            if high == Fraction((*low.numerator, self.field.zero), low.factors):
                # One signal is the derivative of the other, which starts from zero.
                return [self.field.expression(weight) * self.value([low]) ** 2 / 2]
        # In a fixed order, f*g and g*f are one expression.
        (u, f), (v, g) = map(self._companion, sorted((left, right), key=Fraction.order))
        return [
            sympy.Mul(self.field.expression(weight), u, v, self.time, ExpResidueIntegral.of(f, g))
        ]

    def _chain_integral(
        self, weight: Ratio, x: tuple[Ratio, ...], y: tuple[Ratio, ...]
    ) -> list[sympy.Expr]:
        steps = len(x) + len(y) - 2
        if min(len(x), len(y)) > 1 and max(len(x), len(y)) > _LONGEST_PLAIN_CHAIN:
            nodes = sorted(
                ([*map(self._node, poles)] for poles in (x, y)), key=sympy.default_sort_key
            )
            function = ExpDifferenceIntegral.of(*nodes)
            return [sympy.Mul(self.field.expression(weight), self.time ** (steps + 1), function)]
        paths = Counter(tuple(sorted(path, key=lambda pole: pole.key)) for path in _paths(x, y))
        return [
            self._difference(weight * count, (self.field.zero, *path))
            for path, count in paths.items()
        ]


def _paths(x: tuple[Ratio, ...], y: tuple[Ratio, ...]) -> Iterator[list[Ratio]]:
    """A product of two chains is the sum of the chains along the monotone paths of x[i] + y[j]."""
    steps = len(x) + len(y) - 2
    for down in combinations(range(steps), len(x) - 1):
        rows = [sum(step < k for step in down) for k in range(steps + 1)]
        yield [x[i] + y[k - i] for k, i in enumerate(rows)]
