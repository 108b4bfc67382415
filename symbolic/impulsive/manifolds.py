"""The switching manifolds: hyperplanes C x = level, on which the map changes its formula."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import sympy
from sympy.logic.boolalg import Boolean

from symbolic.algebra.signs import relation
from symbolic.algebra.zeros import approximate
from symbolic.display import Displayed
from symbolic.impulsive.inversion import real_solutions
from symbolic.impulsive.model import LINEAR_OUTPUT, PulseLoop
from symbolic.impulsive.pieces import Pieces, Switch, split
from symbolic.inputs import as_instance

_LONG = 40
_HIGHEST_ROOT = 12


@dataclass(frozen=True)
class Manifold(Displayed):
    """The states whose linear output is `level`. It is a real manifold exactly when `exists`.

    `equation` is zero there, as a function of the linear output. When that cannot be solved in
    closed form, `level` and `exists` are None. Long constants enter `exists` by 60 digits.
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
    as_instance(loop, PulseLoop, "loop")
    pieces, names = split(loop), _Names()
    short = [replace(switch, function=names.hide(switch.function)) for switch in pieces.switches]
    pieces = replace(pieces, switches=tuple(short))
    return tuple(names.reveal(found) for switch in short for found in _manifolds(pieces, switch))


class _Names:
    """Symbols in place of long constants, such as designed gains, which SymPy compares slowly."""

    def __init__(self) -> None:
        self.symbols: dict[sympy.Expr, sympy.Dummy] = {}

    def hide(self, node: Any) -> Any:
        if node.is_Add or node.is_Mul:
            numbers, others = sympy.sift(node.args, lambda part: part.is_number, binary=True)
            if others:
                return node.func(self.hide(node.func(*numbers)), *map(self.hide, others))
        if isinstance(node, sympy.Expr) and node.is_number:
            # SymPy turns a power of a high root, such as 3.2425**2.6677, into huge integers.
            roots = (power.exp.q for power in node.atoms(sympy.Pow) if power.exp.is_Rational)
            is_long = sympy.count_ops(node) > _LONG or max(roots, default=1) > _HIGHEST_ROOT
            return self.symbols.setdefault(node, sympy.Dummy(real=True)) if is_long else node
        return node.func(*map(self.hide, node.args)) if node.args else node

    def reveal(self, manifold: Manifold) -> Manifold:
        if not self.symbols:
            return manifold
        exact = {symbol: number for number, symbol in self.symbols.items()}
        exists = manifold.exists
        if exists is not None:
            exists = exists.subs({symbol: approximate(number) for symbol, number in exact.items()})
        with sympy.evaluate(False):
            level = None if manifold.level is None else manifold.level.xreplace(exact)
            return Manifold(manifold.name, manifold.equation.xreplace(exact), level, exists)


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
    return relation(value, ">" if sign > 0 else "<" if sign < 0 else "==")
