"""A loop's modulation split into smooth pieces, which the signs of switching functions select."""

from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import Any

import sympy

from symbolic.errors import InputError
from symbolic.impulsive.model import LINEAR_OUTPUT, Modulation, PulseLoop


@dataclass(frozen=True)
class Switch:
    """The formula changes where `function` is zero. `sign` is the symbol for its sign.

    `function` depends on the linear output, and may hold the signs of earlier switches.
    """

    name: str
    function: sympy.Expr
    sign: sympy.Dummy


@dataclass(frozen=True)
class Pieces:
    """The measured output, dose and period, in the linear output and the switches' signs.

    With the signs fixed each is smooth, also beyond the region where those signs hold.
    `continuous` is true when every switch comes from a limit, Min, Max or Abs.
    """

    output: sympy.Expr
    dose: sympy.Expr
    period: sympy.Expr
    switches: tuple[Switch, ...]
    continuous: bool

    @property
    def signs(self) -> tuple[sympy.Dummy, ...]:
        return tuple(switch.sign for switch in self.switches)

    def resolve(self, expression: Any) -> Any:
        """`expression` as a function of the linear output alone."""
        for switch in reversed(self.switches):
            expression = expression.xreplace({switch.sign: switch.function})
        return expression


def slope(expression: sympy.Expr) -> sympy.Expr:
    """The derivative in the linear output, in a form that is also defined at z = 0."""
    if isinstance(expression, sympy.Piecewise):
        return sympy.Piecewise(*((slope(piece), when) for piece, when in expression.args))
    # SymPy writes the derivative of z**k as k*z**k/z.
    powers = {
        power: sympy.Function(f"power{k}")(LINEAR_OUTPUT)
        for k, power in enumerate(sympy.ordered(expression.atoms(sympy.Pow)))
        if power.base.has(LINEAR_OUTPUT)
        and not power.exp.has(LINEAR_OUTPUT)
        and not power.exp.is_Integer
    }
    back: dict[Any, Any] = {stand_in: power for power, stand_in in powers.items()}
    for power, stand_in in powers.items():
        derivative = power.exp * power.base ** (power.exp - 1) * slope(power.base)
        back[stand_in.diff(LINEAR_OUTPUT)] = derivative
    return expression.xreplace(powers).diff(LINEAR_OUTPUT).xreplace(back)


@lru_cache(maxsize=64)
def split(loop: PulseLoop) -> Pieces:
    """Find every switch of the loop."""
    splitter = _Splitter()
    output = splitter.rewrite(loop.plant.output(LINEAR_OUTPUT), "output")
    dose = splitter.modulation(loop.dose, output, "dose")
    period = splitter.modulation(loop.period, output, "period")
    return Pieces(output, dose, period, tuple(splitter.switches), splitter.continuous)


class _Splitter:
    def __init__(self) -> None:
        self.switches: list[Switch] = []
        self.continuous = True

    def modulation(self, modulation: Modulation, output: sympy.Expr, owner: str) -> sympy.Expr:
        value = self.rewrite(modulation.law(output), owner)
        pieces = []
        if (lower := modulation.lower) is not None:
            pieces.append((lower, self.sign(value - lower, f"{owner} at its lower limit") < 0))
        if (upper := modulation.upper) is not None:
            pieces.append((upper, self.sign(value - upper, f"{owner} at its upper limit") > 0))
        return sympy.Piecewise(*pieces, (value, True))

    def sign(self, function: sympy.Expr, name: str) -> sympy.Expr:
        if function.is_Rational:
            return function
        for switch in self.switches:
            if switch.function in (function, -function):
                return switch.sign if switch.function == function else -switch.sign
        self.switches.append(Switch(name, function, sympy.Dummy("sign", real=True)))
        return self.switches[-1].sign

    def rewrite(self, node: Any, owner: str) -> Any:
        signs = {switch.sign for switch in self.switches}
        is_number = isinstance(node, sympy.Expr) and node.is_number
        if node.is_Atom or is_number or (node.is_Relational and node.free_symbols <= signs):
            return node
        if isinstance(node, sympy.floor | sympy.ceiling | sympy.frac | sympy.Mod):
            raise InputError(
                f"{owner} must have finitely many pieces: write {node} with Piecewise instead"
            )
        arguments = [self.rewrite(argument, owner) for argument in node.args]

        def sign(function: sympy.Expr) -> sympy.Expr:
            return self.sign(function, f"switch in the {owner}")

        if isinstance(node, sympy.Abs):
            return sympy.Piecewise((-arguments[0], sign(arguments[0]) < 0), (arguments[0], True))
        if isinstance(node, sympy.Min | sympy.Max):
            way = 1 if isinstance(node, sympy.Max) else -1
            return reduce(
                lambda a, b: sympy.Piecewise((a, way * sign(a - b) > 0), (b, True)), arguments
            )
        if isinstance(node, sympy.Heaviside | sympy.sign):
            self.continuous = False
            below, at = (-1, 0) if isinstance(node, sympy.sign) else (0, arguments[1])
            side = sign(arguments[0])
            return sympy.Piecewise((below, side < 0), (1, side > 0), (at, True))
        if node.is_Relational:
            self.continuous = False
            return node.func(sign(arguments[0] - arguments[1]), 0)
        return node if tuple(arguments) == node.args else node.func(*arguments)
