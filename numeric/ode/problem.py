"""An initial value problem with its jumps, switches and events, validated and made exact."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import sympy

from numeric.ode.closed_forms import in_elementary_functions, with_constants_packed
from symbolic.catalogue import REWRITES, rewritten
from symbolic.display import Displayed
from symbolic.errors import InputError
from symbolic.inputs import (
    as_choice,
    as_exact,
    as_flag,
    as_instance,
    as_matrix,
    as_symbol,
    as_symbols,
)

Vector = tuple[sympy.Expr, ...]

_REAL_REWRITES = REWRITES | {
    # Each branch must be smooth up to its corner, which atan(1/x) is not.
    sympy.acot: lambda x: sympy.Piecewise((sympy.atan2(1, x), x >= 0), (-sympy.atan2(1, -x), True))
}


@dataclass(frozen=True)
class Event(Displayed):
    """What happens whenever `expression`, of the states and time, changes sign.

    `direction` is 1 for rising only, -1 for falling only and 0 for both. `jump` is the new state
    in terms of the old, `switch` is the right-hand side from then on, and `stop` ends the
    simulation. With none of them the event is only recorded. A zero at the start, or one that a
    jump lands on or leaps over, is not a change of sign.
    """

    expression: Any
    _: KW_ONLY
    direction: int = 0
    jump: Any = None
    switch: Any = None
    stop: bool = False

    def __post_init__(self) -> None:
        as_choice(self.direction, (-1, 0, 1), "direction")
        as_flag(self.stop, "stop")


@dataclass(frozen=True)
class Change:
    """A jump or a switch at a given time."""

    time: sympy.Expr
    jump: Vector | None = None
    switch: Vector | None = None


@dataclass(frozen=True)
class Problem:
    """Time always runs forwards here: the caller's time is `orientation` times this one."""

    rhs: Vector
    states: tuple[sympy.Symbol, ...]
    time: sympy.Symbol
    x0: Vector
    start: sympy.Expr
    end: sympy.Expr
    changes: tuple[Change, ...]
    events: tuple[Event, ...]
    orientation: int


class Reader:
    """Checks the caller's expressions, and renames their symbols to real ones of our own.

    A state declared positive may still turn negative, and any name must be safe in generated code.
    """

    def __init__(self, states: Any, time: Any, parameters: Mapping[Any, Any] | None) -> None:
        self.given = as_symbols(states, "states")
        if not self.given:
            raise InputError("states must hold at least one symbol, not none")
        self.given_time = None if time is None else as_symbol(time, "time")
        self.parameters: dict[sympy.Symbol, sympy.Expr] = {}
        self._by_name: dict[str, sympy.Expr] = {}
        exact = {
            key: self.constant(value, f"parameters[{key}]")
            for key, value in _as_mapping(parameters, "parameters").items()
        }
        self._by_name = {key: exact.pop(key) for key in list(exact) if isinstance(key, str)}
        self.parameters = {as_symbols(key, "parameters")[0]: exact[key] for key in exact}
        timing = [] if self.given_time is None else [self.given_time]
        named = [symbol for symbol in (*self.given, *timing) if symbol.name in self._by_name]
        everything = [*self.given, *timing, *self.parameters, *named]
        as_symbols(everything, "states, with time and parameters,")
        self.states = sympy.symbols(f"x:{len(self.given)}", real=True)
        self.time = sympy.Symbol("t", real=True)
        self.orientation = 1

    def _values_in(self, expression: sympy.Expr) -> dict[sympy.Symbol, sympy.Expr]:
        named = (symbol for symbol in expression.free_symbols if str(symbol) in self._by_name)
        return {symbol: self._by_name[str(symbol)] for symbol in named} | self.parameters

    def constant(self, value: Any, name: str) -> sympy.Expr:
        exact = as_exact(value, name)
        exact = as_exact(exact.subs(self._values_in(exact)), name)
        if exact.free_symbols or not (exact.is_Rational or exact.evalf(20, chop=True).is_real):
            raise InputError(f"{name} must be a real number, not {value}")
        return exact

    def expression(self, value: Any, name: str) -> sympy.Expr:
        exact = with_constants_packed(as_exact(value, name))
        names = dict(zip(self.given, self.states, strict=True)) | self._values_in(exact)
        for symbol in sorted(exact.free_symbols - names.keys(), key=str):
            if symbol != self.given_time and (self.given_time is not None or str(symbol) != "t"):
                raise InputError(
                    f"{name} holds the symbol {symbol}, which is not a state; "
                    "give it a value in parameters, or name it as time"
                )
            names[symbol] = self.orientation * self.time
        exact = exact.xreplace(names)
        # A train of pulses is often written as a sum.
        exact = exact.xreplace({total: total.doit() for total in exact.atoms(sympy.Sum)})
        return rewritten(in_elementary_functions(exact, self.time), _REAL_REWRITES)

    def vector(self, value: Any, name: str) -> Vector:
        entries = _entries(value, name, len(self.given))
        return tuple(self.expression(entry, name) for entry in entries)

    def field(self, value: Any, name: str) -> Vector:
        return tuple(self.orientation * entry for entry in self.vector(value, name))

    def jump(self, value: Any, name: str) -> Vector:
        if isinstance(value, Mapping):
            for key in value.keys() - set(self.given):
                raise InputError(f"{name} must assign to states, not to {key!r}")
            value = [value.get(state, state) for state in self.given]
        return self.vector(value, name)

    def event(self, event: Any, name: str) -> Event:
        as_instance(event, Event, name)
        return Event(
            self.expression(event.expression, name),
            direction=event.direction,
            jump=None if event.jump is None else self.jump(event.jump, f"{name}.jump"),
            switch=None if event.switch is None else self.field(event.switch, f"{name}.switch"),
            stop=event.stop,
        )

    def problem(
        self, rhs: Any, x0: Any, span: tuple[Any, Any], jumps: Any, switches: Any, events: Any
    ) -> Problem:
        start, end = self.constant(span[0], "t_start"), self.constant(span[1], "t_end")
        self.orientation = sign = -1 if end < start else 1

        def moment(value: Any, name: str) -> sympy.Expr:
            time = self.constant(value, f"a time in {name}")
            if not sign * start <= sign * time <= sign * end:
                raise InputError(f"a time in {name} must lie from {start} to {end}, not at {value}")
            return sign * time

        changes = [
            Change(moment(time, "jumps"), jump=self.jump(jump, f"jumps[{time}]"))
            for time, jump in _as_mapping(jumps, "jumps").items()
        ] + [
            Change(moment(time, "switches"), switch=self.field(field, f"switches[{time}]"))
            for time, field in _as_mapping(switches, "switches").items()
        ]
        events = events if isinstance(events, Sequence) else [events]
        return Problem(
            self.field(rhs, "rhs"),
            self.states,
            self.time,
            tuple(self.constant(entry, "x0") for entry in _entries(x0, "x0", len(self.given))),
            sign * start,
            sign * end,
            tuple(sorted(changes, key=lambda change: change.time)),
            tuple(self.event(event, f"events[{i}]") for i, event in enumerate(events)),
            sign,
        )


def _entries(value: Any, name: str, size: int) -> list[sympy.Expr]:
    matrix = as_matrix(value, name)
    if len(matrix) != size or 1 not in matrix.shape:
        raise InputError(
            f"{name} must have one entry for each of the {size} states, "
            f"not be {matrix.rows} by {matrix.cols}"
        )
    return list(matrix)


def _as_mapping(value: Any, name: str) -> Mapping[Any, Any]:
    if value is not None and not isinstance(value, Mapping):
        raise InputError(f"{name} must be a dictionary, not {value!r}")
    return value or {}
