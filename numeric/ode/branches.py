"""A right-hand side with corners, split into smooth fields by the signs of its guards."""

from dataclasses import dataclass

import sympy
from sympy.core.relational import Relational

from numeric.ode.problem import Vector

Signs = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Field:
    """A smooth right-hand side, valid until one of `watched` changes sign."""

    rhs: Vector
    watched: Vector


class Branches:
    """Watches the events' expressions first, and then the guard of every corner."""

    def __init__(self, rhs: Vector, events: Vector) -> None:
        self._rhs = tuple(map(_with_piecewise, rhs))
        self._events = tuple(map(_with_piecewise, events))
        relations = sympy.Tuple(*self._rhs, *self._events).atoms(Relational)
        self.guards: Vector = tuple(sympy.ordered({each.lhs - each.rhs for each in relations}))
        self._fields: dict[Signs, Field] = {}

    def field(self, signs: Signs) -> Field:
        """The smooth field that holds where the guards have these signs."""
        if signs not in self._fields:
            sides = dict(zip(self.guards, signs, strict=True))
            self._fields[signs] = Field(
                tuple(_select(entry, sides) for entry in self._rhs),
                tuple(_select(entry, sides) for entry in self._events + self.guards),
            )
        return self._fields[signs]


def _with_piecewise(expression: sympy.Expr) -> sympy.Expr:
    if not expression.has(sympy.Abs, sympy.sign, sympy.Heaviside, sympy.Max, sympy.Min):
        return expression
    args = [_with_piecewise(arg) for arg in expression.args]

    def cases(*pairs: tuple[sympy.Expr, sympy.Basic]) -> sympy.Expr:
        return sympy.Piecewise(*pairs, evaluate=False)

    def above(left: sympy.Expr, right: sympy.Expr) -> sympy.Basic:
        return sympy.Gt(left, right, evaluate=False)

    if isinstance(expression, sympy.Abs):
        return cases((args[0], above(args[0], 0)), (-args[0], True))
    if isinstance(expression, sympy.sign | sympy.Heaviside):
        low, middle = (-1, 0) if isinstance(expression, sympy.sign) else (0, args[1])
        below = sympy.Lt(args[0], 0, evaluate=False)
        return cases((1, above(args[0], 0)), (low, below), (middle, True))
    if isinstance(expression, sympy.Max | sympy.Min):
        best = args[0]
        for other in args[1:]:
            first, second = (best, other) if isinstance(expression, sympy.Max) else (other, best)
            best = cases((first, above(best, other)), (second, True))
        return best
    return expression.func(*args)


def _select(expression: sympy.Basic, sides: dict[sympy.Expr, int]) -> sympy.Basic:
    if isinstance(expression, Relational):
        return expression.func(sides[expression.lhs - expression.rhs], 0)
    if not expression.has(Relational):
        return expression
    if isinstance(expression, sympy.Piecewise):
        chosen = (value for value, condition in expression.args if _select(condition, sides))
        return _select(next(chosen, sympy.nan), sides)
    return expression.func(*(_select(arg, sides) for arg in expression.args))
