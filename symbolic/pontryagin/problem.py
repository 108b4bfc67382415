"""The statement of an optimal control problem."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from difflib import get_close_matches
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from symbolic.algebra.signs import holds
from symbolic.display import Displayed
from symbolic.errors import InputError
from symbolic.inputs import (
    as_exact,
    as_flag,
    as_instance,
    as_list,
    as_pair,
    as_positive,
    as_symbol,
    as_symbols,
)


class UndeclaredSymbolError(InputError):
    """An expression uses a symbol that the problem does not declare, or not for that place."""


class ReversedBoundsError(InputError):
    """A lower bound is above its upper bound."""


@dataclass(frozen=True)
class IntegralConstraint(Displayed):
    """Bounds the integral of `integrand` over the horizon. Equal bounds make an equality.

    `state` names the auxiliary state that accumulates the integral.
    """

    integrand: Any
    _: KW_ONLY
    at_least: Any = None
    at_most: Any = None
    state: sympy.Symbol | None = None

    def __post_init__(self) -> None:
        low, high = as_bounds((self.at_least, self.at_most), f"the integral of {self.integrand}")
        if (low, high) == (-sympy.oo, sympy.oo):
            raise InputError(f"the integral of {self.integrand} needs at_least, at_most or both")
        if self.state is not None:
            as_symbol(self.state, "state")
        object.__setattr__(self, "integrand", as_exact(self.integrand, "integrand"))
        object.__setattr__(self, "at_least", None if low == -sympy.oo else low)
        object.__setattr__(self, "at_most", None if high == sympy.oo else high)


@dataclass(frozen=True)
class ControlProblem(Displayed):
    """Minimise `terminal_cost` plus the integral of `running_cost` from time 0 to `horizon`.

    `dynamics` maps each state to its rate, `controls` each control to `(lower, upper)` with None
    for no bound, and `x0` each state to its value at time 0. In `terminal_cost` and
    `terminal_constraints` (`Eq`, `<=` or `>=`), a state stands for its final value. With
    `free_horizon`, the horizon is a symbol to be optimised too. Every other symbol is the `time`
    or one of the `parameters`, and all symbols are taken to be real. Left out, `time` is the
    symbol named t that has no other role, or else a new real one.
    """

    dynamics: Mapping[sympy.Symbol, Any]
    controls: Mapping[sympy.Symbol, Any]
    x0: Mapping[sympy.Symbol, Any]
    horizon: Any
    _: KW_ONLY
    running_cost: Any = 0
    terminal_cost: Any = 0
    integral_constraints: Sequence[IntegralConstraint] = ()
    terminal_constraints: Sequence[Any] = ()
    free_horizon: bool = False
    parameters: Sequence[sympy.Symbol] = ()
    time: Any = None

    def __post_init__(self) -> None:
        dynamics, controls, x0 = (
            _as_mapping(getattr(self, name), name) for name in ("dynamics", "controls", "x0")
        )
        if set(x0) != set(dynamics):
            raise InputError(f"x0 must give the states {_names(dynamics)}, not {_names(x0)}")
        if as_flag(self.free_horizon, "free_horizon") and not isinstance(
            self.horizon, sympy.Symbol
        ):
            raise InputError(f"a free horizon must be a SymPy symbol, not {self.horizon!r}")
        if self.time is not None:
            as_symbol(self.time, "time")
        exact = {
            "dynamics": {x: as_exact(rate, f"the rate of {x}") for x, rate in dynamics.items()},
            "controls": {u: as_bounds(pair, f"the control {u}") for u, pair in controls.items()},
            "x0": {x: as_exact(x0[x], f"the initial value of {x}") for x in dynamics},
            "horizon": as_positive(self.horizon, "horizon"),
            "running_cost": as_exact(self.running_cost, "running_cost"),
            "terminal_cost": as_exact(self.terminal_cost, "terminal_cost"),
            "integral_constraints": tuple(map(_as_integral, as_list(self.integral_constraints))),
            "terminal_constraints": tuple(map(_as_relation, as_list(self.terminal_constraints))),
            "parameters": as_symbols(self.parameters, "parameters"),
        }
        for name, value in exact.items():
            object.__setattr__(self, name, value)
        if self.time is None:
            object.__setattr__(self, "time", self._default_time())
        self._check_symbols()

    def _default_time(self) -> sympy.Symbol:
        name = "t"
        while name in map(str, self.symbols):
            name += "_"
        parts = [*self.dynamics.values(), *self.controls.values(), *self.terminal_constraints]
        parts += [constraint.integrand for constraint in self.integral_constraints]
        used = sympy.Tuple(*parts, self.running_cost, self.terminal_cost).free_symbols
        named = (symbol for symbol in sympy.ordered(used) if symbol.name == name == "t")
        return next(named, sympy.Symbol(name, real=True))

    @property
    def states(self) -> tuple[sympy.Symbol, ...]:
        """The states, in the order of `dynamics`."""
        return tuple(self.dynamics)

    @property
    def symbols(self) -> tuple[sympy.Symbol, ...]:
        """Every declared symbol."""
        others = [constraint.state for constraint in self.integral_constraints] + [self.time]
        if self.horizon.is_Symbol and (self.free_horizon or self.horizon not in self.parameters):
            others.append(self.horizon)
        named = [symbol for symbol in others if symbol is not None]
        return (*self.dynamics, *self.controls, *self.parameters, *named)

    def _check_symbols(self) -> None:
        names = [symbol.name for symbol in self.symbols]
        for name in names:
            if names.count(name) > 1:
                raise InputError(f"{name} is declared twice: each symbol must have one role")
        horizon = {self.horizon} if self.horizon.is_Symbol else set()
        constants = set(self.parameters) | (set() if self.free_horizon else horizon)
        timed = constants | {self.time}
        running = timed | {*self.dynamics, *self.controls}
        final = timed | horizon | set(self.dynamics)
        self._require(self.horizon, constants | horizon, "horizon")
        for x, rate in self.dynamics.items():
            self._require(rate, running, f"the rate of {x}")
            self._require(self.x0[x], constants, f"the initial value of {x}")
        for u, bounds in self.controls.items():
            self._require(sympy.Tuple(*bounds), timed, f"a bound of {u}")
        self._require(self.running_cost, running, "running_cost")
        self._require(self.terminal_cost, final, "terminal_cost")
        for relation in self.terminal_constraints:
            self._require(relation, final, f"the terminal constraint {relation}")
        for constraint in self.integral_constraints:
            place = f"the integral of {constraint.integrand}"
            self._require(constraint.integrand, running, place)
            for bound in (constraint.at_least, constraint.at_most):
                if bound is not None:
                    self._require(bound, constants | horizon, f"a bound of {place}")

    def _require(self, expr: sympy.Basic, allowed: set[Any], place: str) -> None:
        for function in sorted(expr.atoms(AppliedUndef), key=str):
            raise UndeclaredSymbolError(
                f"{place} uses the unknown function {function}: states and controls are symbols"
            )
        declared = {symbol.name: symbol for symbol in self.symbols}
        for symbol in sorted(expr.free_symbols - allowed, key=str):
            if symbol in self.symbols:
                remedy = f"but may depend only on {_names(allowed) or 'numbers'}"
            elif symbol.name in declared:
                remedy = f"whose SymPy assumptions differ from those of the declared {symbol}"
            else:
                close = get_close_matches(symbol.name, declared, n=1)
                remedy = "which is not declared: list it in parameters"
                remedy += f" (did you mean {close[0]}?)" if close else ""
            raise UndeclaredSymbolError(f"{place} uses {symbol}, {remedy}")


def as_problem(value: Any) -> ControlProblem:
    """The value, if it is a problem."""
    return as_instance(value, ControlProblem, "problem")


def as_bounds(pair: Any, name: str) -> tuple[sympy.Expr, sympy.Expr]:
    """Exact lower and upper bounds, infinite where there is none."""
    pair = (None, None) if pair is None else as_pair(pair, f"the bounds of {name}")
    low, high = (
        default if bound is None else as_exact(bound, f"a bound of {name}", allow_infinite=True)
        for bound, default in zip(pair, (-sympy.oo, sympy.oo), strict=True)
    )
    if low.is_extended_real is False or high.is_extended_real is False:
        raise InputError(f"the bounds of {name} must be real, not {pair}")
    if low == sympy.oo or high == -sympy.oo or holds(high - low, "<"):
        raise ReversedBoundsError(
            f"the bounds of {name} are reversed: "
            f"the lower, {low}, must not exceed the upper, {high}"
        )
    return low, high


def _as_mapping(value: Any, name: str) -> Mapping[sympy.Symbol, Any]:
    if not isinstance(value, Mapping) or not value:
        raise InputError(f"{name} must be a dictionary keyed by SymPy symbols, not {value!r}")
    as_symbols(list(value), f"the keys of {name}")
    return value


def _as_integral(value: Any) -> IntegralConstraint:
    if not isinstance(value, IntegralConstraint):
        raise InputError(f"integral_constraints must hold IntegralConstraints, not {value!r}")
    return value


def _as_relation(value: Any) -> sympy.Rel:
    if not isinstance(value, sympy.Eq | sympy.Le | sympy.Ge):
        raise InputError(
            f"terminal_constraints must hold Eq(a, b), a <= b or a >= b, not {value!r} "
            "(Python's == and the assumptions on a symbol can turn a relation into True or False)"
        )
    sides = [as_exact(side, f"a side of {value}") for side in value.args]
    return value.func(*sides, evaluate=False)


def _names(symbols: Iterable[Any]) -> str:
    return ", ".join(sorted(map(str, symbols)))
