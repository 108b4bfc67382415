"""The switching manifolds: hyperplanes C x = level, on which the map changes its formula."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import sympy
from sympy.logic.boolalg import Boolean

from symbolic.display import Displayed
from symbolic.impulsive.inversion import real_solutions
from symbolic.impulsive.model import LINEAR_OUTPUT, PulseLoop, require
from symbolic.impulsive.pieces import Pieces, Switch, split


@dataclass(frozen=True)
class Manifold(Displayed):
    """The states whose linear output is `level`. It is a real manifold exactly when `exists`.

    `equation` is zero there, as a function of the linear output. When that cannot be solved in
    closed form, `level` and `exists` are None.
    """

    name: str
    equation: sympy.Lambda
    level: sympy.Expr | None
    exists: Boolean | None


def switching_manifolds(loop: PulseLoop) -> tuple[Manifold, ...]:
    """One entry for each solution of each switch: the dose's limits come before the period's.

    >>> from symbolic.impulsive import Modulation, Plant
    >>> k = sympy.Symbol("k", positive=True)
    >>> plant = Plant(-1, 1, 1, output=lambda z: sympy.exp(-z))
    >>> (limit,) = switching_manifolds(PulseLoop(plant, 1, Modulation.affine(k, 1, upper=3)))
    >>> limit.name, limit.level, limit.exists
    ('period at its upper limit', -log(3 - k), 3 - k > 0)
    """
    require(loop, PulseLoop, "loop")
    pieces = split(loop)
    return tuple(found for switch in pieces.switches for found in _manifolds(pieces, switch))


def _manifolds(pieces: Pieces, switch: Switch) -> Iterator[Manifold]:
    equation = sympy.Lambda(LINEAR_OUTPUT, pieces.resolve(switch.function))
    earlier = [other for other in pieces.switches if switch.function.has(other.sign)]
    regions: dict[sympy.Expr, list[Boolean]] = {}
    for sides in itertools.product((-1, 0, 1), repeat=len(earlier)):
        chosen = list(zip(earlier, map(sympy.Integer, sides), strict=True))
        function = switch.function.xreplace({other.sign: side for other, side in chosen})
        inside = [_has_sign(pieces.resolve(other.function), side) for other, side in chosen]
        regions.setdefault(function, []).append(sympy.And(*inside))
    for function, region in regions.items():
        solutions = real_solutions(function, sympy.S.Zero, LINEAR_OUTPUT)
        if solutions is None:
            yield Manifold(switch.name, equation, None, None)
        for level, exists in solutions or ():
            if exists != sympy.false:
                exists &= sympy.Or(*region).subs(LINEAR_OUTPUT, level)
            yield Manifold(switch.name, equation, level, exists)


def _has_sign(value: sympy.Expr, sign: int) -> Boolean:
    return value > 0 if sign > 0 else value < 0 if sign < 0 else sympy.Eq(value, 0)
