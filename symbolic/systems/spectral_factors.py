"""The stable d with d(s)*d(-s) = ±p(s), in square roots, without finding the roots of p."""

from contextlib import suppress

import sympy

from symbolic.algebra.field import Ratio
from symbolic.algebra.signs import is_always, relation, sign_of
from symbolic.errors import NoClosedForm
from symbolic.linear import polynomials
from symbolic.linear.polynomials import Polynomial
from symbolic.linear.splitting_field import SplittingField


class OnTheAxis(ArithmeticError):
    """The polynomial has a root on the imaginary axis."""


class SpectralFactor:
    """Of a monic, even and real p. The product of `factors` is stable under `conditions`."""

    def __init__(self, p: Polynomial) -> None:
        self.field: SplittingField = p[0].field
        self.conditions: list[sympy.Basic] = []
        self._signed: set[Ratio] = set()
        self._roots: dict[Ratio, Ratio] = {}
        in_the_square = polynomials.irreducible_factors(p[::2])
        for factor in in_the_square:
            if all(c.is_rational for c in factor):
                exact = sympy.Poly(map(self.field.expression, factor), sympy.Dummy())
                if exact.count_roots(sup=0):
                    raise OnTheAxis
        self.factors = [self._half(factor) for factor in in_the_square]

    def _half(self, factor: Polynomial) -> Polynomial:
        one = self.field.one
        if len(factor) == 2:
            return one, self._root(-factor[1])
        if len(factor) == 3:
            last = self._root(factor[2])
            return one, self._root(2 * last - factor[1]), last
        raise NoClosedForm("the poles of the optimal loop are beyond square roots")

    def _root(self, square: Ratio) -> Ratio:
        """The positive one."""
        if square not in self._roots:
            self._roots[square] = self._new_root(square)
        return self._roots[square]

    def _new_root(self, square: Ratio) -> Ratio:
        field, written = self.field, self.field.expression(square)
        positive = sympy.true if is_always(written, ">") else relation(written, ">")
        if positive is sympy.false:
            raise OnTheAxis
        self.conditions.append(positive)
        below = Ratio(field, square.denominator, {})
        content, factors = (square * below * below).above.factor()
        whole, rest = sympy.sqrt(abs(int(content.p * content.q))).as_coeff_Mul()
        outside = field.element(whole / int(content.q))
        inside = field.constant(int(rest**2) * (1 if content > 0 else -1))
        for factor, power in factors:
            part = Ratio(field, factor, {})
            sign = self._sign(part)
            outside *= (part * sign) ** int(power // 2) if sign else field.one
            inside *= part ** int(power % 2 if sign else power)
        if sign := self._sign(below):
            root = field.one if inside == field.one else self._positive_root(inside)
            return outside * root * sign / below
        # The root of a/b is that of a*b over b, if the former takes the sign of b.
        known = len(field.squares)
        root = field.radical(inside.above)
        if len(field.squares) == known:
            return outside * self._positive_root(inside * below * below) / (below * below)
        meaning = field.expression(below) * sympy.sqrt(field.expression(inside / below / below))
        field.meanings[list(field.squares)[-1]] = meaning
        self._signed.add(root)
        return outside * root / below

    def _positive_root(self, square: Ratio) -> Ratio:
        root = self.field.radical(square.above)
        if root in self._signed:
            raise NoClosedForm("two roots in the optimal loop differ by a sign that is not known")
        return root

    def _sign(self, part: Ratio) -> int | None:
        written = self.field.expanded(part.above)
        return sign_of(written) or (1 if is_always(written, ">") else None)

    def _has_roots(self, ratio: Ratio) -> bool:
        return any(ratio.above.degrees()[index] > 0 for index in self.field.squares)

    def quotient(self, above: Ratio, below: Ratio) -> sympy.Expr:
        """Clearing the roots from a denominator with symbols in it would add false poles."""
        field = self.field
        if not self._has_roots(below) or field.is_number(below):
            with suppress(ZeroDivisionError):
                return field.expression(above / below)
        return field.expression(above) / field.expression(below)

    def divisors(self, ratio: Ratio) -> list[sympy.Expr]:
        return [self.field.expanded(factor) for factor, _ in ratio.above.factor()[1]]
