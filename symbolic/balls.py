"""An expression at one point: exact rationals while they last, and Arb balls after that."""

import operator
from collections.abc import Mapping
from functools import reduce
from typing import Any

import sympy
from flint import acb, acb_poly, arb, ctx, fmpq, fmpz_poly

from symbolic.catalogue import BALL_METHODS, CONSTANTS, REWRITES
from symbolic.conversions import to_fmpq

_LARGEST_EXACT_POWER = 64


class Pole(ArithmeticError):
    """A division by an exact zero, or its logarithm."""


def as_ball(value: Any) -> Any:
    return arb(value) if isinstance(value, fmpq) else value


def narrowed(value: Any) -> Any:
    """A real ball in place of a complex one whose imaginary part is exactly zero."""
    return value.real if isinstance(value, acb) and value.imag.is_zero() else value


class Balls:
    """Values at Arb's current precision. An undefined or unknown one is a ball that is not finite.

    With `ties`, a comparison that the balls cannot settle counts as a tie. That is a guess, for
    the highest precision of an evaluation that promises no rigour.
    """

    def __init__(self, point: Mapping[sympy.Basic, Any], *, ties: bool = False) -> None:
        self.known, self.ties = dict(point), ties

    def __call__(self, node: sympy.Basic) -> Any:
        value = self.known.get(node)
        if value is None:
            value = self.known[node] = narrowed(self._compute(node))
        return value

    def _compute(self, node: sympy.Basic) -> Any:
        if node.is_Rational:
            return to_fmpq(node)
        if isinstance(node, sympy.Piecewise):
            return self._branch(node)
        if isinstance(node, sympy.RootSum):
            return self._root_sum(node)
        if isinstance(node, sympy.CRootOf):
            return _algebraic(node)
        if type(node) in REWRITES:
            return self(REWRITES[type(node)](*node.args))
        if not node.args:
            return acb(0, 1) if node is sympy.I else getattr(arb, CONSTANTS.get(node, "nan"))()
        values = [self(argument) for argument in node.args]
        if node.is_Add or node.is_Mul:
            return reduce(operator.add if node.is_Add else operator.mul, values)
        if node.is_Pow:
            return _power(*values)
        kind, balls = type(node), [as_ball(value) for value in values]
        if hasattr(node, "ball"):
            return node.ball(*balls)
        if kind is sympy.log and values[0] == 0:
            raise Pole
        if kind in BALL_METHODS:
            return _analytic(BALL_METHODS[kind], balls[-1], *balls[:-1])
        if kind is sympy.LambertW:
            return acb(balls[0]).lambertw(int(node.args[1]) if balls[1:] else 0)
        if kind in (sympy.floor, sympy.ceiling, sympy.sign):
            return self._step(kind, values[0])
        return _nonanalytic(kind, values, balls)

    def _step(self, kind: Any, value: Any) -> Any:
        if isinstance(value, acb):
            if kind is sympy.sign:
                return value.sgn()
            return acb(self._step(kind, value.real), self._step(kind, value.imag))
        if isinstance(value, arb) and self.ties and (whole := value.unique_fmpz()) is not None:
            value = fmpq(whole)
        if kind is sympy.sign:
            return as_ball(value).sgn()
        rounded = value.floor() if kind is sympy.floor else value.ceil()
        return fmpq(rounded) if isinstance(value, fmpq) else rounded

    def _branch(self, node: sympy.Piecewise) -> Any:
        possible = []
        for value, condition in node.args:
            truth = self.truth(condition)
            if truth is not False:
                possible.append(self(value))
            if truth:
                break
        else:
            return arb.nan()
        if len(possible) == 1:
            return possible[0]
        return reduce(acb.union, map(acb, possible))

    def truth(self, condition: sympy.Basic) -> bool | None:
        """None when the balls do not settle it."""
        if not condition.args:
            return bool(condition)
        if not condition.is_Relational:
            truths = [self.truth(part) for part in condition.args]
            if isinstance(condition, sympy.Not):
                return None if truths[0] is None else not truths[0]
            decisive = isinstance(condition, sympy.Or)
            return decisive if decisive in truths else None if None in truths else not decisive
        left, right = self(condition.lhs), self(condition.rhs)
        test, opposite = COMPARISONS[condition.rel_op]
        if condition.rel_op not in ("==", "!=") and acb in (type(left), type(right)):
            return None
        if not isinstance(left, fmpq) or not isinstance(right, fmpq):
            left, right = as_ball(left), as_ball(right)
        if test(left, right) or opposite(left, right):
            return bool(test(left, right))
        return test(0, 0) if self.ties and (left - right).is_finite() else None

    def _root_sum(self, node: sympy.RootSum) -> Any:
        polynomial = acb_poly([acb(self(c)) for c in reversed(node.poly.all_coeffs())])
        try:
            roots = polynomial.roots(tol=arb(2) ** (-3 * ctx.prec // 4))
        except ValueError:
            return arb.nan()
        point = {symbol: self(symbol) for symbol in node.free_symbols}
        terms = (Balls(point | {node.fun.variables[0]: root})(node.fun.expr) for root in roots)
        return sum(terms, acb(0))


COMPARISONS = {
    "<": (operator.lt, operator.ge),
    "<=": (operator.le, operator.gt),
    ">": (operator.gt, operator.le),
    ">=": (operator.ge, operator.lt),
    "==": (operator.eq, operator.ne),
    "!=": (operator.ne, operator.eq),
}


def _analytic(method: str, ball: Any, *parameters: Any) -> Any:
    if all(isinstance(x, arb) for x in (ball, *parameters)) and hasattr(ball, method):
        value = getattr(ball, method)(*parameters)
        if value.is_finite():
            return value
    return getattr(acb(ball), method)(*parameters)


def _power(base: Any, exponent: Any) -> Any:
    is_whole = isinstance(exponent, fmpq) and exponent.q == 1
    if base == 0 and not isinstance(exponent, acb):
        if exponent < 0:
            raise Pole
        if exponent > 0 or exponent == 0:
            return fmpq(int(exponent == 0))
    if is_whole:
        if isinstance(base, fmpq) and abs(exponent) <= _LARGEST_EXACT_POWER:
            return base ** int(exponent.p)
        power = as_ball(base) ** int(exponent.p)
        return power.nonnegative_part() if isinstance(power, arb) and exponent.p % 2 == 0 else power
    base = as_ball(base)
    if isinstance(exponent, fmpq) and exponent.q == 2:
        return _analytic("sqrt", base) ** int(exponent.p)
    if isinstance(base, arb) and not isinstance(exponent, acb):
        if base > 0:
            return base ** as_ball(exponent)
        if base >= 0 and exponent > 0:
            return arb(0).union(base.upper() ** as_ball(exponent))
    return acb(base) ** acb(exponent)


def _nonanalytic(kind: Any, values: list[Any], balls: list[Any]) -> Any:
    if kind is sympy.Abs:
        return abs(values[0]) if isinstance(values[0], fmpq) else abs(balls[0]).nonnegative_part()
    if kind in (sympy.re, sympy.im):
        return balls[0].real if kind is sympy.re else balls[0].imag
    if kind in (sympy.arg, sympy.conjugate):
        return acb(balls[0]).arg() if kind is sympy.arg else acb(balls[0]).conjugate()
    is_known = kind in (sympy.atan2, sympy.Max, sympy.Min)
    if not is_known or any(isinstance(ball, acb) for ball in balls):
        return arb.nan()
    if kind is sympy.atan2:
        return arb.atan2(*balls)
    if all(isinstance(value, fmpq) for value in values):
        return max(values) if kind is sympy.Max else min(values)
    return reduce(arb.max if kind is sympy.Max else arb.min, balls)


def _algebraic(root: sympy.CRootOf) -> Any:
    """The one ball among Arb's isolated roots that meets SymPy's isolating box."""
    polynomial = fmpz_poly([int(c) for c in reversed(root.poly.all_coeffs())])
    balls = [ball for ball, _ in polynomial.complex_roots()]
    width = sympy.Rational(1, 16)
    while True:
        centre = root.eval_rational(width, width).as_real_imag()
        box = acb(*(arb(to_fmpq(x), fmpq(1, int(width.q))) for x in centre))
        if len(meeting := [ball for ball in balls if ball.overlaps(box)]) == 1:
            return meeting[0]
        width **= 2
