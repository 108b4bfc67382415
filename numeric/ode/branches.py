"""A right-hand side with corners, split into smooth fields by the signs of its guards."""

from dataclasses import dataclass
from itertools import combinations

import sympy
from sympy.core.relational import Relational

from numeric.ode.problem import Vector

Signs = tuple[int, ...]
_CORNERS = (Relational, sympy.Abs, sympy.sign, sympy.floor, sympy.Max, sympy.Min)


class _Parity(sympy.Function):
    """The guard of floor(u): positive where that is even, negative where odd, and 0 between."""


@dataclass(frozen=True, eq=False)
class Field:
    """A smooth right-hand side, valid until one of `watched` changes sign. `whole` has corners."""

    rhs: Vector
    watched: Vector
    whole: Vector


class Branches:
    """Watches the events' expressions first, and then the guard of every corner."""

    def __init__(self, rhs: Vector, events: Vector) -> None:
        self._rhs, self._events = rhs, events
        corners = sympy.Tuple(*rhs, *events).atoms(*_CORNERS)
        self.guards: Vector = tuple(sympy.ordered({g for each in corners for g in _guards(each)}))
        self._fields: dict[Signs, Field] = {}

    def field(self, signs: Signs) -> Field:
        """The smooth field that holds where the guards have these signs."""
        if signs not in self._fields:
            sides = dict(zip(self.guards, signs, strict=True))
            self._fields[signs] = Field(
                tuple(_select(entry, sides) for entry in self._rhs),
                tuple(_select(entry, sides) for entry in self._events + self.guards),
                self._rhs,
            )
        return self._fields[signs]


def _guards(corner: sympy.Basic) -> list[sympy.Expr]:
    if isinstance(corner, Relational | sympy.Max | sympy.Min):
        return [left - right for left, right in combinations(corner.args, 2)]
    return [_Parity(*corner.args) if isinstance(corner, sympy.floor) else corner.args[0]]


def _select(node: sympy.Basic, sides: dict[sympy.Expr, int]) -> sympy.Basic:
    if not node.has(_Parity, *_CORNERS):
        return node
    if isinstance(node, sympy.Piecewise):
        chosen = (value for value, condition in node.args if _select(condition, sides))
        return _select(next(chosen, sympy.nan), sides)
    if isinstance(node, Relational):
        return node.func(sides[node.lhs - node.rhs], 0)
    if isinstance(node, sympy.Abs):
        return (sides[node.args[0]] or 1) * _select(node.args[0], sides)
    if isinstance(node, sympy.sign):
        return sympy.Integer(sides[node.args[0]])
    if isinstance(node, sympy.floor):
        return _level(_select(node.args[0], sides), sides[_Parity(*node.args)])
    if isinstance(node, _Parity):
        u, side = _select(node.args[0], sides), sides[node] or 1
        level = _level(u, side)
        # Unevaluated, so that the guards of both sides round alike.
        gaps = (sympy.Add(u, -whole, evaluate=False) for whole in (level, level + 1))
        return sympy.Mul(-side, *gaps, evaluate=False)
    if isinstance(node, sympy.Max | sympy.Min):
        best, losing = node.args[0], -1 if isinstance(node, sympy.Max) else 1
        for other in node.args[1:]:
            best = other if sides[best - other] == losing else best
        return _select(best, sides)
    return node.func(*(_select(arg, sides) for arg in node.args))


def _level(u: sympy.Expr, side: int) -> sympy.Expr:
    """floor(u) on that side of its guard, and for half a unit beyond: a constant to a stepper."""
    if not side:
        return sympy.floor(u + sympy.S.Half)
    return 2 * sympy.floor(u / 2 + sympy.Rational(side, 4)) + int(side < 0)
