"""An expression at one point: exact rationals while they last, and Arb balls after that."""

from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Any

import sympy
from flint import acb, acb_poly, arb, ctx, fmpq, fmpz_poly

from symbolic.ball_functions import Pole, applied, as_ball, ball_function, is_undefined, narrowed
from symbolic.catalogue import CONSTANTS
from symbolic.conversions import to_fmpq
from symbolic.walker import COMPARISONS, Walker

# Truths, with those of a condition that the balls do not settle and of one that may mean nothing.
_TRUE, _FALSE, _EITHER, _UNDEFINED = "true", "false", "either", "undefined"
_OPPOSITES = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}


class Balls(Walker[Any]):
    """Values at Arb's current precision. An undefined or unknown one is a ball that is not finite.

    With `ties`, a comparison that the balls cannot settle counts as a tie. That is a guess, for
    the highest precision of an evaluation that promises no rigour.
    """

    def __init__(self, point: Mapping[sympy.Basic, Any], *, ties: bool = False) -> None:
        super().__init__(point)
        self.ties = ties

    def enclosure(self, node: sympy.Basic) -> Any:
        """Always a ball, which is NaN at a pole and wherever the value is not finite."""
        try:
            value = as_ball(self(node))
        except Pole:
            return arb.nan()
        return value if value.is_finite() else arb.nan()

    def visit(self, node: sympy.Basic) -> Any:
        return narrowed(super().visit(node))

    def constant(self, node: sympy.Basic) -> Any:
        if node.is_Rational:
            return to_fmpq(node)
        if node in CONSTANTS:
            return getattr(arb, CONSTANTS[node])()
        return acb(0, 1) if node is sympy.I else None

    def power(self, base: sympy.Expr, exponent: sympy.Expr) -> Any:
        return ball_function("pow")(self(base), self(exponent))

    def function(self, name: str, node: sympy.Expr) -> Any:
        values = list(map(self, node.args))
        if self.ties and name in ("floor", "sign") and not isinstance(values[0], fmpq):
            parts = (values[0].real, values[0].imag)
            values = [narrowed(acb(*(x if (k := x.unique_fmpz()) is None else k for x in parts)))]
        return ball_function(name)(*values)

    def other(self, node: sympy.Basic) -> Any:
        if isinstance(node, sympy.RootSum):
            return self._root_sum(node)
        if isinstance(node, sympy.CRootOf):
            return _algebraic(node)
        if hasattr(node, "ball"):
            return applied(node.ball, *(as_ball(self(argument)) for argument in node.args))
        return arb.nan()

    def piecewise(self, pairs: Sequence[Any]) -> Any:
        possible = []
        for value, condition in pairs:
            if (truth := self.truth(condition)) == _UNDEFINED:
                break
            if truth != _FALSE:
                possible.append(self(value))
            if truth == _TRUE:
                return applied(_union, *possible) if possible[1:] else possible[0]
        return arb.nan()

    def truth(self, condition: sympy.Basic) -> str:
        try:
            return super().truth(condition)
        except Pole:
            return _UNDEFINED

    def comparison(self, relation: str, left: Any, right: Any) -> str:
        if is_undefined(left) or is_undefined(right):
            return _UNDEFINED
        if not isinstance(left, fmpq) or not isinstance(right, fmpq):
            left, right = as_ball(left), as_ball(right)
        if relation not in ("==", "!=") and acb in (type(left), type(right)):
            if not (self.ties and left.imag.contains(0) and right.imag.contains(0)):
                return _UNDEFINED
            left, right = left.real, right.real
        if COMPARISONS[relation](left, right):
            return _TRUE
        if COMPARISONS[_OPPOSITES[relation]](left, right):
            return _FALSE
        if self.ties and (left - right).is_finite():
            return _TRUE if COMPARISONS[relation](0, 0) else _FALSE
        return _EITHER

    def negation(self, truth: str) -> str:
        return {_TRUE: _FALSE, _FALSE: _TRUE}.get(truth, truth)

    def junction(self, either: bool, truths: list[str]) -> str:
        """One part that decides it guards the others, as x > 0 does in (x > 0) & (1/x < 2)."""
        decisive, neutral = (_TRUE, _FALSE) if either else (_FALSE, _TRUE)
        return next(
            (truth for truth in (decisive, _UNDEFINED, _EITHER) if truth in truths), neutral
        )

    def _root_sum(self, node: sympy.RootSum) -> Any:
        coefficients = [acb(self(c)) for c in reversed(node.poly.all_coeffs())]
        if not all(c.is_finite() for c in coefficients) or coefficients[-1].contains(0):
            return arb.nan()
        try:
            roots = acb_poly(coefficients).roots(tol=arb(2) ** (-3 * ctx.prec // 4))
        except ValueError:
            return arb.nan()
        point = {symbol: self(symbol) for symbol in node.free_symbols}
        terms = (Balls(point | {node.fun.variables[0]: root})(node.fun.expr) for root in roots)
        return sum(terms, acb(0))


def _union(*values: Any) -> acb:
    return reduce(acb.union, map(acb, values))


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
