"""Closed forms under the bound 0 <= u <= upper, when each input drives one state of its own.

These are the positively reachable systems with as many inputs as states, under a diagonal weight.
`numeric.energy` handles every other system.
"""

from dataclasses import dataclass, field
from typing import Any

import sympy
from sympy import exp, log, sqrt

from symbolic.algebra.signs import extreme, holds, open_conditions, relation, without_hidden_zeros
from symbolic.display import Displayed
from symbolic.energy.errors import NoClosedFormError, UnreachableError
from symbolic.energy.optimum import as_time
from symbolic.energy.transfer import Transfer, as_bounds, as_transfer
from symbolic.errors import InputError
from symbolic.inputs import as_positive
from symbolic.linear.state_space import unpack_system


@dataclass(frozen=True)
class ShortestHorizon(Displayed):
    """From `horizon` on, the optimum without bounds keeps to them; `per_input` says which binds.

    `saturated` is the shortest horizon of all, with the slowest input at its bound throughout.
    Infinity means that no horizon will do, and the result is false if `horizon` is infinite.
    """

    horizon: sympy.Expr
    per_input: sympy.Matrix
    saturated: sympy.Expr
    conditions: tuple[sympy.Basic, ...]

    def __bool__(self) -> bool:
        return self.horizon is not sympy.oo


@dataclass(frozen=True)
class SaturatedOptimum(Displayed):
    """The optimum under the bounds, wherever `conditions` hold.

    An input sits at its bound for its `saturated_for`: at the end if its state decays, and at the
    start if it grows.
    """

    input: sympy.Matrix
    energy: sympy.Expr
    saturated_for: sympy.Matrix
    time: sympy.Symbol = field(repr=False)
    conditions: tuple[sympy.Basic, ...]


@dataclass(frozen=True)
class _Channel:
    """x' = a x + b u. `dose` is target/(b*bound): how long the bound would take if a were 0."""

    state: int
    a: sympy.Expr
    dose: sympy.Expr
    bound: sympy.Expr
    weight: sympy.Expr

    def by_sign(self, growing: Any, constant: Any, decaying: Any) -> sympy.Expr:
        """The branch for the sign of a. Each is a function, since it may not exist otherwise."""
        cases = [
            (growing, relation(self.a, ">")),
            (decaying, relation(self.a, "<")),
            (constant, sympy.true),
        ]
        possible = [case for case in cases if case[1] != sympy.false]
        last = next(k for k, case in enumerate(possible) if case[1] == sympy.true)
        return sympy.Piecewise(*((value(), when) for value, when in possible[: last + 1]))


def _log_or_never(argument: sympy.Expr, rate: sympy.Expr) -> sympy.Expr:
    if holds(argument, ">") is False:
        return sympy.oo
    return sympy.Piecewise((log(argument) / rate, relation(argument, ">")), (sympy.oo, True))


def _channels(data: Transfer, upper: Any, instead: str) -> tuple[list[_Channel], list[Any]]:
    A, B = data.A, data.B
    driven = [[i for i in range(B.rows) if B[i, j] != 0] for j in range(B.cols)]
    one_each = sorted(driven) == [[i] for i in range(B.rows)]
    if not (one_each and A.is_diagonal() and data.weight.is_diagonal()):
        raise NoClosedFormError(
            "the closed form needs A and weight diagonal and B monomial; "
            f"numeric.energy.{instead} handles any system"
        )
    channels, conditions = [], []
    for j, bound in enumerate(as_bounds(upper, "upper", B.cols)):
        (i,) = driven[j]
        if bound is None:
            raise InputError(f"upper must be finite for every input, not {upper}")
        bound = without_hidden_zeros(bound)
        b, bound = as_positive(B[i, j], f"B[{i + 1},{j + 1}]"), as_positive(bound, "upper")
        x = as_positive(data.target[i], f"target[{i + 1}]", allow_zero=True)
        conditions += [relation(b, ">"), relation(bound, ">"), relation(x, ">=")]
        conditions.append(relation(data.weight[j, j], ">"))
        channels.append(_Channel(i, A[i, i], x / (b * bound), bound, data.weight[j, j]))
    return channels, conditions


def shortest_horizon(
    A: Any, B: Any = None, target: Any = None, *, upper: Any, weight: Any = None
) -> ShortestHorizon:
    """The least horizon at which the minimum energy input from 0 stays at or below `upper`.

    >>> shortest_horizon([[2]], [1], [1], upper=1).horizon
    log(2 + sqrt(5))/2
    """
    A, B, target = unpack_system("AB", A, B, target, discrete=False)
    channels, conditions = _channels(as_transfer(A, B, target, weight), upper, "shortest_horizon")
    unsaturated, saturated = zip(*map(_horizons, channels), strict=True)
    return ShortestHorizon(
        extreme(sympy.Max, *unsaturated),
        sympy.Matrix(unsaturated),
        extreme(sympy.Max, *saturated),
        open_conditions(conditions),
    )


def _horizons(channel: _Channel) -> tuple[sympy.Expr, sympy.Expr]:
    # Over its bound, the peak is c/sinh(aT) when a > 0, and 2c/(exp(2aT) - 1) when a < 0.
    a, c = channel.a, channel.a * channel.dose
    unsaturated = channel.by_sign(
        lambda: log(c + sqrt(c**2 + 1)) / a,
        lambda: channel.dose,
        lambda: _log_or_never(1 + 2 * c, 2 * a),
    )
    saturated = channel.by_sign(
        lambda: log(1 + c) / a, lambda: channel.dose, lambda: _log_or_never(1 + c, a)
    )
    return unsaturated, saturated


def saturated_optimum(
    A: Any,
    B: Any = None,
    target: Any = None,
    horizon: Any = None,
    *,
    upper: Any,
    weight: Any = None,
    time: Any = None,
) -> SaturatedOptimum:
    """The input of least energy from 0 to `target` among those with 0 <= u <= `upper`.

    It is an exponential cut off at the bound. The state that it reaches is quadratic in the
    exponential of the time of the cut. A target known to be too far raises `UnreachableError`.

    >>> best = saturated_optimum([[-1]], [1], [1], 2, upper=1.5)
    >>> best.energy.evalf(10), (2 - best.saturated_for[0]).evalf(10)
    (2.085712360, 1.550515331)
    """
    A, B, target, horizon = unpack_system("AB", A, B, target, horizon, discrete=False)
    data, horizon = as_transfer(A, B, target, weight), as_positive(horizon, "horizon")
    channels, conditions = _channels(data, upper, "optimal_input")
    bounds = sympy.Tuple(*(channel.bound for channel in channels))
    time = as_time(time, data.free_symbols | horizon.free_symbols | bounds.free_symbols)
    solved = []
    for channel in channels:
        furthest = _integral(channel, 1, horizon)
        conditions.append(relation(channel.dose, "<=", furthest))
        if conditions[-1] == sympy.false:
            state, wanted = channel.state, data.target[channel.state]
            raise UnreachableError(
                f"the target cannot be reached: x{state + 1} is at most "
                f"{wanted * furthest / channel.dose} at the horizon, with its input at the bound "
                f"throughout, and the target needs {wanted}",
                list(sympy.eye(data.A.rows)[state, :]),
            )
        solved.append(_saturate(channel, horizon, time))
    inputs, energies, durations = zip(*solved, strict=True)
    return SaturatedOptimum(
        sympy.Matrix(inputs),
        sympy.Add(*energies),
        sympy.Matrix(durations),
        time,
        open_conditions([relation(horizon, ">"), *conditions]),
    )


def _integral(channel: _Channel, power: int, length: sympy.Expr) -> sympy.Expr:
    """The integral of exp(power*a*s) from 0 to `length`."""

    def general() -> sympy.Expr:
        return (exp(power * channel.a * length) - 1) / (power * channel.a)

    return channel.by_sign(general, lambda: length, general)


def _saturate(channel: _Channel, T: sympy.Expr, t: sympy.Symbol) -> list[sympy.Expr]:
    """One channel's input, energy and time at the bound."""
    a, c, E = channel.a, channel.a * channel.dose, exp(channel.a * T)

    def free() -> tuple[sympy.Expr, ...]:
        level = 2 * c / (E**2 - 1)
        return level * exp(a * (T - t)), level * channel.dose, sympy.S.Zero

    def growing() -> tuple[sympy.Expr, ...]:
        z = E - c + sqrt((E - c) ** 2 - 1)
        held = T - log(z) / a
        shape = sympy.Piecewise((1, t <= held), (exp(a * (T - t)) / z, True))
        return shape, held + (1 - z**-2) / (2 * a), held

    def decaying() -> tuple[sympy.Expr, ...]:
        z = 1 + c + sqrt((1 + c) ** 2 - E**2)
        held = log(z) / a
        shape = sympy.Piecewise((1, t >= T - held), (exp(a * (T - t)) / z, True))
        return shape, held + ((E / z) ** 2 - 1) / (2 * a), held

    def part(k: int) -> sympy.Expr:
        def either(cut: Any, saturates: sympy.Basic) -> sympy.Expr:
            cases = [] if saturates == sympy.false else [(cut()[k], saturates)]
            return sympy.Piecewise(*cases, (free()[k], True))

        return channel.by_sign(
            lambda: either(growing, relation(2 * c * E, ">", E**2 - 1)),
            lambda: (channel.dose / T, channel.dose**2 / T, sympy.S.Zero)[k],
            lambda: either(decaying, relation(2 * c, "<", E**2 - 1)),
        )

    return [channel.bound * part(0), channel.weight * channel.bound**2 * part(1), part(2)]
