"""Rational functions on FLINT polynomials, with their denominators kept factored.

Whatever is not rational, such as `pi` or `sin(a)`, becomes one more independent variable. An
identity between such variables stays true when their values are put back. The converse can fail,
so whatever is divided by must pass `FunctionField.is_zero`.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from operator import mul
from typing import Any

import sympy
from flint import fmpq_mpoly_ctx

from symbolic.algebra.zeros import is_identically_zero, vanishes
from symbolic.conversions import to_fmpq, to_rational
from symbolic.errors import InputError

Polynomial = Any
_LONGEST_FACTORED, _LARGEST_TRIAL_DIVISOR = 400, 2**15


class Ratio:
    """A polynomial over a product of irreducible ones, in lowest terms.

    `below` maps a position in `field.factors` to its power. The other operand of an operation may
    be a whole number or an `fmpq`.
    """

    __slots__ = ("_key", "above", "below", "field")

    def __init__(self, field: Any, above: Polynomial, below: dict[int, int]) -> None:
        self.field, self.above, self.below = field, above, below
        self._key: tuple[str, tuple[tuple[int, int], ...]] | None = None

    @property
    def key(self) -> tuple[str, tuple[tuple[int, int], ...]]:
        if self._key is None:
            self._key = (str(self.above), tuple(sorted(self.below.items())))
        return self._key

    @property
    def denominator(self) -> Polynomial:
        return self.field.one.over(self.below)

    @property
    def is_rational(self) -> bool:
        return not self.below and self.above.is_constant()

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Ratio) and self.above == other.above and self.below == other.below

    def __bool__(self) -> bool:
        return not self.above.is_zero()

    def __neg__(self) -> "Ratio":
        return Ratio(self.field, -self.above, self.below)

    def __add__(self, other: Any) -> "Ratio":
        if not isinstance(other, Ratio):
            return Ratio(self.field, self.above + self.denominator * other, self.below)
        if not (self.below or other.below):
            return Ratio(self.field, self.above + other.above, self.below)
        below = self.below | {k: max(p, self.below.get(k, 0)) for k, p in other.below.items()}
        return self.field.lowest(self.over(below) + other.over(below), below)

    def __sub__(self, other: Any) -> "Ratio":
        return self + -other

    def __rsub__(self, other: Any) -> "Ratio":
        return -self + other

    def __mul__(self, other: Any) -> "Ratio":
        if not isinstance(other, Ratio):
            return Ratio(self.field, self.above * other, self.below if other else {})
        below = self.below | {k: p + self.below.get(k, 0) for k, p in other.below.items()}
        return self.field.lowest(self.field.reduced(self.above * other.above), below)

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> "Ratio":
        if not isinstance(other, Ratio):
            return Ratio(self.field, self.above / other, self.below)
        return self * other.inverse()

    def __pow__(self, power: int) -> "Ratio":
        if power < 0:
            return self.inverse() ** -power
        below = {k: p * power for k, p in self.below.items()} if power else {}
        return self.field.lowest(self.field.reduced(self.above**power), below)

    def over(self, below: dict[int, int]) -> Polynomial:
        """The numerator over `below`, which is a multiple of this ratio's denominator."""
        above = self.above
        for position, power in below.items():
            if missing := power - self.below.get(position, 0):
                above = above * self.field.factors[position] ** missing
        return self.field.reduced(above)

    def inverse(self) -> "Ratio":
        field, above, norm = self.field, self.denominator, self.above
        for radical in reversed(field.squares):
            if norm.degrees()[radical] > 0:
                conjugate = 2 * norm.subs({radical: 0}) - norm
                above, norm = field.reduced(above * conjugate), field.reduced(norm * conjugate)
        if norm.is_zero():
            raise ZeroDivisionError
        content, factors = norm.factor()
        return field.lowest(above / content, {field.position(f): int(p) for f, p in factors})

    def split(self, radical: int) -> tuple["Ratio", "Ratio"]:
        """The p and q, both free of this radical r, for which the ratio is p + q*r."""
        parts = self.above.subs({radical: 0}), self.above.derivative(radical)
        return self.field.lowest(parts[0], self.below), self.field.lowest(parts[1], self.below)


def is_surd(value: sympy.Expr) -> bool:
    return bool(value.is_Pow and value.base.is_Integer and value.exp is sympy.S.Half)


def common_denominator(ratios: Iterable[Ratio]) -> dict[int, int]:
    below: dict[int, int] = {}
    for ratio in ratios:
        below |= {k: max(power, below.get(k, 0)) for k, power in ratio.below.items()}
    return below


class FunctionField:
    """The rational functions of everything that `expressions` are built from.

    `meanings` lists the variables. `squares` maps the place of each one that is a square root to
    the polynomial under it.
    """

    order = "degrevlex"

    def __init__(self, expressions: Iterable[sympy.Expr], whole: Iterable[sympy.Expr] = ()) -> None:
        """Each expression in `whole` is one variable."""
        found = set(whole)
        for expression in expressions:
            self._collect(expression, found)
        self.meanings = self._arranged(sorted(found, key=sympy.default_sort_key))
        self.ring = fmpq_mpoly_ctx.get(("x", len(self.meanings)), self.order)
        self.factors: list[Polynomial] = []
        self.squares: dict[int, Polynomial] = {}
        self._positions: dict[str, int] = {}
        self._expressions: dict[str, sympy.Expr] = {}
        self._written: dict[Ratio, sympy.Expr] = {}
        self.zero, self.one = self.constant(0), self.constant(1)
        self._known = {v: self.variable(i) for i, v in enumerate(self.meanings) if v in found}

    def _arranged(self, variables: list[sympy.Expr]) -> list[sympy.Expr]:
        return variables

    def _powers(self, factor: sympy.Expr) -> Iterator[tuple[sympy.Expr, int]]:
        """Bases and whole exponents whose product is `factor`. A variable gives just itself."""
        if is_surd(factor):
            # As variables, sqrt(6) and sqrt(2)*sqrt(3) would differ.
            primes = sympy.factorint(factor.base, limit=_LARGEST_TRIAL_DIVISOR)
            yield from ((sympy.sqrt(prime), int(power)) for prime, power in primes.items())
        elif factor.is_Pow and factor.exp.is_Integer:
            yield factor.base, int(factor.exp)
        else:
            yield factor, 1

    def _collect(self, expression: sympy.Expr, found: set[sympy.Expr]) -> None:
        if expression.is_Add or expression.is_Mul:
            for argument in () if expression in found else expression.args:
                self._collect(argument, found)
        elif not (expression.is_Rational or expression in found):
            for base, _ in self._powers(expression):
                if base == expression:
                    found.add(base)
                else:
                    self._collect(base, found)

    def constant(self, value: Any) -> Ratio:
        return Ratio(self, self.ring.constant(value), {})

    def variable(self, index: int) -> Ratio:
        return Ratio(self, self.ring.gen(index), {})

    def element(self, expression: sympy.Expr | int) -> Ratio:
        if isinstance(expression, int):
            return self.constant(expression)
        if expression.is_Rational:
            return self.constant(to_fmpq(expression))
        if expression not in self._known:
            self._known[expression] = self._convert(expression)
        return self._known[expression]

    def _convert(self, expression: sympy.Expr) -> Ratio:
        if expression.is_Add:
            return sum(map(self.element, expression.args), self.zero)
        if expression.is_Mul:
            return reduce(mul, map(self.element, expression.args))
        powers = list(self._powers(expression))
        for base, power in powers:
            if power < 0:
                self._admit_divisor(base)
        return reduce(mul, (self.element(base) ** power for base, power in powers))

    def _admit_divisor(self, divisor: sympy.Expr) -> None:
        if self.is_zero(self.element(divisor).above):
            raise InputError(f"an entry divides by {divisor}, which is zero")

    def is_zero(self, polynomial: Polynomial) -> bool:
        """Whether it is zero once the variables, such as sin(a), have their meanings."""
        polynomial = self.reduced(polynomial)
        if self._has_only_symbols(polynomial):
            return bool(polynomial.is_zero())
        return is_identically_zero(self.expanded(polynomial))

    def is_usable_divisor(self, position: int) -> bool:
        """Whether this one of `factors` is shown not to be zero in disguise."""
        factor = self.factors[position]
        return self._has_only_symbols(factor) or vanishes(self.expanded(factor)) is False

    def _has_only_symbols(self, polynomial: Polynomial) -> bool:
        powers = zip(self.meanings, polynomial.degrees(), strict=True)
        return all(variable.is_Symbol for variable, degree in powers if degree > 0)

    def reduced(self, polynomial: Polynomial) -> Polynomial:
        if not self.squares or polynomial.total_degree() < 2:
            return polynomial
        degrees = polynomial.degrees()
        for index in reversed(self.squares):
            if degrees[index] > 1:
                polynomial %= self.ring.gen(index) ** 2 - self.squares[index]
                degrees = polynomial.degrees()
        return polynomial

    def position(self, factor: Polynomial) -> int:
        position = self._positions.setdefault(str(factor), len(self.factors))
        if position == len(self.factors):
            self.factors.append(factor)
        return position

    def lowest(self, above: Polynomial, below: dict[int, int]) -> Ratio:
        remaining = {}
        for position, power in below.items():
            while power:
                quotient, remainder = divmod(above, self.factors[position])
                if not remainder.is_zero():
                    remaining[position] = power
                    break
                above, power = quotient, power - 1
        return Ratio(self, above, remaining)

    def monomial(self, powers: Sequence[int], coefficient: Any = 1) -> sympy.Expr:
        factors = (v ** int(k) for v, k in zip(self.meanings, powers, strict=True) if k)
        return sympy.Mul(to_rational(coefficient), *factors)

    def expanded(self, polynomial: Polynomial) -> sympy.Expr:
        text = str(polynomial)
        if text not in self._expressions:
            terms = (self.monomial(*term) for term in polynomial.terms())
            self._expressions[text] = sympy.Add(*terms)
        return self._expressions[text]

    def factored(self, polynomial: Polynomial) -> sympy.Expr:
        return self.expression(Ratio(self, polynomial, {}))

    def expression(self, ratio: Ratio) -> sympy.Expr:
        """The ratio in SymPy, factored, with r/r**2 written as 1/r."""
        if ratio not in self._written:
            self._written[ratio] = self._factored(ratio)
        return self._written[ratio]

    def _factored(self, ratio: Ratio) -> sympy.Expr:
        parts = []
        for index in self.squares:
            if ratio.below and ratio and not ratio.split(index)[0]:
                simpler = ratio * self.variable(index)
                if sum(simpler.below.values()) < sum(ratio.below.values()):
                    ratio = simpler
                    parts.append(1 / self.meanings[index])
        if len(ratio.above) > _LONGEST_FACTORED or len(ratio.above) < 2:
            parts.append(self.expanded(ratio.above))
        else:
            content, factors = ratio.above.factor()
            parts.append(to_rational(content))
            parts += [self.expanded(factor) ** int(power) for factor, power in factors]
        parts += [self.expanded(self.factors[k]) ** -power for k, power in ratio.below.items()]
        return sympy.Mul(*parts)
