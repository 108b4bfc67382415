"""Vector fields and maps, and how a function changes along them."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Any

import sympy

from symbolic.algebra.polynomials import lowest_terms, merge_powers
from symbolic.algebra.squares import signed_squares
from symbolic.display import Displayed
from symbolic.errors import InputError
from symbolic.inputs import as_exact, as_flag, as_matrix, as_symbol, as_symbols


@dataclass(frozen=True)
class Dynamics(Displayed):
    """x' = rhs(x), or with `discrete`, x(k + 1) = rhs(x(k)). Other symbols are real constants.

    `time` is the symbol for t or k, if the system varies. `equilibrium` is the state that is to
    be studied, where that is not the origin.
    """

    rhs: Any
    states: Any
    _: KW_ONLY
    discrete: bool = False
    time: Any = None
    equilibrium: Any = None

    def __post_init__(self) -> None:
        states = as_symbols(self.states, "states")
        if not states:
            raise InputError("states must hold at least one symbol, not none")
        rhs = as_matrix(self.rhs, "rhs", rows=len(states), columns=1)
        object.__setattr__(self, "states", states)
        object.__setattr__(self, "discrete", as_flag(self.discrete, "discrete"))
        object.__setattr__(self, "rhs", rhs.as_immutable())
        if self.time is not None and as_symbol(self.time, "time") in states:
            raise InputError(f"time must not be one of the states, as {self.time} is")
        if self.equilibrium is not None:
            rest = as_matrix(self.equilibrium, "equilibrium", rows=len(states), columns=1)
            if {s.name for s in rest.free_symbols} & {s.name for s in self.moving}:
                raise InputError(f"equilibrium must be free of states and time, not {list(rest)}")
            object.__setattr__(self, "equilibrium", tuple(rest))

    @property
    def moving(self) -> tuple[sympy.Symbol, ...]:
        """The states, and then the time if there is one."""
        return self.states if self.time is None else (*self.states, self.time)

    def advance(self, function: sympy.Expr) -> sympy.Expr:
        """The Lie derivative of `function`, or for a map its next value. Nothing is simplified."""
        clock = [] if self.time is None else [self.time + 1 if self.discrete else 1]
        pairs = zip(self.moving, [*self.rhs, *clock], strict=True)
        if self.discrete:
            return function.xreplace(dict(pairs))
        return sympy.Add(*(partial(function, state) * rate for state, rate in pairs))


def partial(function: sympy.Expr, variable: sympy.Symbol) -> sympy.Expr:
    """The derivative in a real variable, without the pole that SymPy gives to x**p's."""
    real = real_stand_ins(function.free_symbols)
    slope = function.xreplace(real).diff(real.get(variable, variable))
    slope = slope.replace(lambda part: part.is_Mul, merge_powers)
    slope = slope.replace(lambda part: part.is_Mul, _with_tanh)
    return slope.xreplace({stand_in: symbol for symbol, stand_in in real.items()})


def _with_tanh(product: sympy.Expr) -> sympy.Expr:
    """The slope of log(cosh(u)) as the tanh(u) of the field that it is meant to cancel."""
    factors = set(product.args)
    for wave in sympy.ordered(factors):
        if isinstance(wave, sympy.sinh) and 1 / sympy.cosh(*wave.args) in factors:
            product = product / wave * sympy.cosh(*wave.args) * sympy.tanh(*wave.args)
    return product


def real_stand_ins(symbols: Iterable[sympy.Symbol]) -> dict[sympy.Symbol, sympy.Symbol]:
    """A real namesake for each symbol that is not known to be real or not. Names must differ."""
    by_name: dict[str, sympy.Symbol] = {}
    for symbol in symbols:
        if by_name.setdefault(symbol.name, symbol) != symbol:
            raise InputError(
                f"two different symbols are both called {symbol.name}: "
                "make it once, with one set of assumptions"
            )
    return {
        symbol: sympy.Symbol(name, **(symbol.assumptions0 | {"real": True}))
        for name, symbol in by_name.items()
        if symbol.is_real is None
    }


def as_dynamics(system: Any) -> Dynamics:
    if not isinstance(system, Dynamics):
        raise InputError(f"system must be a Dynamics(rhs, states), not {system!r}")
    return system


def as_candidate(V: Any) -> sympy.Expr:
    """A scalar function; x' P x as a 1 by 1 matrix counts as one."""
    if isinstance(V, sympy.MatrixBase):
        return as_matrix(V, "V", rows=1, columns=1)[0, 0]
    return as_exact(V, "V")


def derivative(system: Dynamics, V: Any) -> sympy.Expr:
    """grad V . f along a flow, or V(f(x)) - V(x) along a map; as signed squares where it can be.

    >>> x, y = sympy.symbols("x y", real=True)
    >>> pendulum = Dynamics([y, -sympy.sin(x) - y], [x, y])
    >>> derivative(pendulum, 1 - sympy.cos(x) + y**2 / 2)
    -y**2
    """
    system, V = as_dynamics(system), as_candidate(V)
    real = real_stand_ins(V.free_symbols | system.rhs.free_symbols | set(system.moving))
    change = (system.advance(V) - (V if system.discrete else 0)).xreplace(real)
    states = [real.get(state, state) for state in system.states]
    squares = signed_squares(change, states)
    if squares and (squares.has_one_sign or not sympy.Tuple(*squares.weights).has(*states)):
        arranged = squares.expression
    else:
        arranged = lowest_terms(change)
    return arranged.xreplace({stand_in: symbol for symbol, stand_in in real.items()})
