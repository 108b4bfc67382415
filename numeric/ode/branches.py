"""A right-hand side with corners, split into smooth fields by the signs of its guards."""

from dataclasses import dataclass
from itertools import combinations

import sympy
from sympy.core.relational import Relational

from numeric.ode.problem import Vector

Signs = tuple[int, ...]
_CORNERS = (Relational, sympy.Abs, sympy.sign, sympy.Heaviside, sympy.Max, sympy.Min)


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
    return [corner.args[0]]


def _select(node: sympy.Basic, sides: dict[sympy.Expr, int]) -> sympy.Basic:
    if not node.has(*_CORNERS):
        return node
    if isinstance(node, sympy.Piecewise):
        chosen = (value for value, condition in node.args if _select(condition, sides))
        return _select(next(chosen, sympy.nan), sides)
    if isinstance(node, Relational):
        return node.func(sides[node.lhs - node.rhs], 0)
    if isinstance(node, sympy.Abs):
        return (sides[node.args[0]] or 1) * _select(node.args[0], sides)
    if isinstance(node, sympy.sign | sympy.Heaviside):
        return node.func(sides[node.args[0]], *node.args[1:])
    if isinstance(node, sympy.Max | sympy.Min):
        best, losing = node.args[0], -1 if isinstance(node, sympy.Max) else 1
        for other in node.args[1:]:
            best = other if sides[best - other] == losing else best
        return _select(best, sides)
    return node.func(*(_select(arg, sides) for arg in node.args))
