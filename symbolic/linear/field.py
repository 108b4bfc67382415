"""Rational functions on FLINT polynomials, with their denominators kept factored.

Whatever is not rational, such as `pi` or `sin(a)`, becomes one more independent variable. An
identity between such variables stays true when their values are put back.
"""

from collections.abc import Iterable
from typing import Any

import sympy
from flint import fmpq_mpoly_ctx

from symbolic.conversions import to_fmpq

_LONGEST_FACTORED = 400


class Ratio:
    """A polynomial over a product of irreducible ones, in lowest terms.

    `below` maps a position in `field.factors` to its power.
    """

    __slots__ = ("_key", "above", "below", "field")

    def __init__(self, field: "Field", above: Any, below: dict[int, int]) -> None:
        self.field, self.above, self.below = field, above, below
        self._key: tuple[str, tuple[tuple[int, int], ...]] | None = None

    @property
    def key(self) -> tuple[str, tuple[tuple[int, int], ...]]:
        if self._key is None:
            self._key = (str(self.above), tuple(sorted(self.below.items())))
        return self._key

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Ratio) and self.above == other.above and self.below == other.below

    def __bool__(self) -> bool:
        return not self.above.is_zero()

    def __neg__(self) -> "Ratio":
        return Ratio(self.field, -self.above, self.below)

    def __add__(self, other: "Ratio") -> "Ratio":
        if not (self.below or other.below):
            return Ratio(self.field, self.above + other.above, self.below)
        below = self.below | {k: max(p, self.below.get(k, 0)) for k, p in other.below.items()}
        return self.field.lowest(self.over(below) + other.over(below), below)

    def __sub__(self, other: "Ratio") -> "Ratio":
        return self + -other

    def __mul__(self, other: "Ratio | int") -> "Ratio":
        if isinstance(other, int):
            return Ratio(self.field, self.above * other, self.below if other else {})
        below = self.below | {k: p + self.below.get(k, 0) for k, p in other.below.items()}
        return self.field.lowest(self.field.reduced(self.above * other.above), below)

    def __truediv__(self, other: "Ratio | int") -> "Ratio":
        if isinstance(other, int):
            return Ratio(self.field, self.above / other, self.below)
        return self * other.inverse()

    def __pow__(self, power: int) -> "Ratio":
        if power < 0:
            return self.inverse() ** -power
        below = {k: p * power for k, p in self.below.items()} if power else {}
        return self.field.lowest(self.field.reduced(self.above**power), below)

    def over(self, below: dict[int, int]) -> Any:
        """The numerator over `below`, which is a multiple of this ratio's denominator."""
        above = self.above
        for position, power in below.items():
            if missing := power - self.below.get(position, 0):
                above = above * self.field.factors[position] ** missing
        return self.field.reduced(above)

    def inverse(self) -> "Ratio":
        field, norm = self.field, self.above
        above = field.one.over(self.below)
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


class Field:
    """The rational functions of `expressions`, with room for `radicals` more square roots.

    Variable 0 is the transform variable. The radicals follow, newest first, so that dividing by
    r**2 - square in lexicographic order removes the powers of r. Each expression in `whole` is one
    variable.
    """

    def __init__(
        self, expressions: Iterable[sympy.Expr], radicals: int = 0, whole: Iterable[sympy.Expr] = ()
    ) -> None:
        found = set(whole)
        for expression in expressions:
            _collect_variables(expression, found)
        variables = sorted(found, key=sympy.default_sort_key)
        # Radicals are cleared from denominators, which would give 1/(a + sqrt(2)) a false pole.
        is_numeric = not any(variable.free_symbols for variable in variables)
        surds = [variable for variable in variables if is_numeric and _is_surd(variable)]
        plain = [variable for variable in variables if variable not in surds]
        self._vacant = 1 + len(surds) + radicals
        self.meanings = [sympy.Dummy("z"), *[sympy.S.One] * self._vacant, *plain]
        self.ring = fmpq_mpoly_ctx.get(("x", len(self.meanings)), "lex")
        self.factors: list[Any] = []
        self.squares: dict[int, Any] = {}
        self._positions: dict[str, int] = {}
        self._expressions: dict[str, sympy.Expr] = {}
        self._written: dict[Ratio, sympy.Expr] = {}
        self.zero, self.one = self.constant(0), self.constant(1)
        self._known = {v: self.variable(1 + self._vacant + i) for i, v in enumerate(plain)}
        self.imaginary = self._vacant
        for surd in [sympy.I, *surds]:
            self._known[surd] = self.radical(self.ring.constant(int(surd**2)))

    def constant(self, value: Any) -> Ratio:
        return Ratio(self, self.ring.constant(value), {})

    def variable(self, index: int) -> Ratio:
        return Ratio(self, self.ring.gen(index), {})

    def radical(self, square: Any) -> Ratio:
        """The square root of a polynomial, as a variable."""
        for index, known in self.squares.items():
            if known == square:
                return self.variable(index)
        index, self._vacant = self._vacant, self._vacant - 1
        assert index > 0
        self.meanings[index] = sympy.sqrt(self.expanded(square))
        self.squares[index] = square
        return self.variable(index)

    def reduced(self, polynomial: Any) -> Any:
        if polynomial.total_degree() < 2:
            return polynomial
        degrees = polynomial.degrees()
        for index in reversed(self.squares):
            if degrees[index] > 1:
                polynomial %= self.ring.gen(index) ** 2 - self.squares[index]
                degrees = polynomial.degrees()
        return polynomial

    def position(self, factor: Any) -> int:
        position = self._positions.setdefault(str(factor), len(self.factors))
        if position == len(self.factors):
            self.factors.append(factor)
        return position

    def lowest(self, above: Any, below: dict[int, int]) -> Ratio:
        remaining = {}
        for position, power in below.items():
            while power:
                quotient, remainder = divmod(above, self.factors[position])
                if not remainder.is_zero():
                    remaining[position] = power
                    break
                above, power = quotient, power - 1
        return Ratio(self, above, remaining)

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
            product = self.one
            for factor in expression.args:
                product = product * self.element(factor)
            return product
        return self.element(expression.base) ** int(expression.exp)

    def expanded(self, polynomial: Any) -> sympy.Expr:
        text = str(polynomial)
        if text not in self._expressions:
            terms = [
                sympy.Mul(
                    sympy.Rational(int(coefficient.p), int(coefficient.q)),
                    *(v ** int(k) for v, k in zip(self.meanings, powers, strict=True) if k),
                )
                for powers, coefficient in polynomial.terms()
            ]
            self._expressions[text] = sympy.Add(*terms)
        return self._expressions[text]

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
            parts.append(self.expanded(self.ring.constant(content)))
            parts += [self.expanded(factor) ** int(power) for factor, power in factors]
        parts += [self.expanded(self.factors[k]) ** -power for k, power in ratio.below.items()]
        return sympy.Mul(*parts)

    def is_number(self, ratio: Ratio) -> bool:
        """Whether no symbol occurs in the ratio."""
        return all(
            degree <= 0 or not meaning.free_symbols
            for polynomial in (ratio.above, *(self.factors[k] for k in ratio.below))
            for degree, meaning in zip(polynomial.degrees(), self.meanings, strict=True)
        )


def _is_surd(variable: sympy.Expr) -> bool:
    return bool(variable.is_Pow and variable.base.is_Integer and variable.exp == sympy.S.Half)


def _has_complex_pole(power: sympy.Pow) -> bool:
    return bool(power.exp < 0 and power.base.has(sympy.I) and power.base.free_symbols)


def _collect_variables(expression: sympy.Expr, found: set[sympy.Expr]) -> None:
    if expression in found:
        return
    if expression.is_Add or expression.is_Mul:
        for argument in expression.args:
            _collect_variables(argument, found)
    elif expression.is_Pow and expression.exp.is_Integer and not _has_complex_pole(expression):
        _collect_variables(expression.base, found)
    elif not expression.is_Rational and expression is not sympy.I:
        found.add(expression)
