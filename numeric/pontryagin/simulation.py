"""Direct simulation of a schedule, and the sensitivities of its cost."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import mpmath
import sympy

from numeric.ode import Solution, solve_ode
from numeric.pontryagin.equations import Equations, equations_of
from symbolic.conversions import to_rational
from symbolic.display import Displayed
from symbolic.errors import InputError
from symbolic.inputs import as_count, as_exact, as_matrix
from symbolic.pontryagin import ControlProblem, Schedule
from symbolic.pontryagin.schedule import as_schedule


@dataclass(frozen=True, eq=False)
class Outcome(Displayed):
    """What a schedule led to, in floats or mpmath numbers.

    `final` holds the states and then the constrained integrals, and `error` estimates its error.
    `violation` is the largest excess over a constraint, or over a bound at the ends of a piece.
    `path(t)` gives the same variables at any time, followed by the running cost so far.
    """

    cost: Any
    final: tuple[Any, ...]
    violation: Any
    error: Any
    path: Solution = field(repr=False)


def simulate(
    problem: ControlProblem,
    schedule: Schedule,
    *,
    parameters: Mapping[sympy.Symbol, Any] | None = None,
    digits: int | None = None,
) -> Outcome:
    """Integrates the problem's own equations. A level may depend on the time and the states.

    >>> x, u = sympy.symbols("x u")
    >>> problem = ControlProblem({x: u}, {u: (-1, 1)}, {x: 1}, 2, running_cost=x**2)
    >>> mpmath.nstr(simulate(problem, Schedule([1, 1], [-1, 0]), digits=20).cost, 20)
    '0.33333333333333333333'
    """
    equations = equations_of(problem, parameters)
    schedule = _with_numbers(schedule, equations)
    path = _integrate(equations, schedule, sympy.S.Zero, equations.start, schedule.horizon, digits)
    end = _point(equations, schedule.horizon, path.final)
    excesses = [
        abs(excess.xreplace(end)) if equality else excess.xreplace(end)
        for excess, equality in zip(equations.excesses, equations.equalities, strict=True)
    ]
    for start, duration, level in schedule.pieces():
        for value, (low, high) in zip(level, equations.controls.values(), strict=True):
            for excess in (low - value, value - high):
                times = () if excess.is_number else (start, start + duration)
                points = [_point(equations, time, path(time)) for time in times] or [{}]
                excesses += [excess.xreplace(point) for point in points]
    return Outcome(
        cost=_rounded(equations.cost.xreplace(end), digits),
        final=tuple(path.final[:-1]),
        violation=max(_rounded(excess, digits) for excess in [sympy.S.Zero, *excesses]),
        error=path.error,
        path=path,
    )


def cost_sensitivities(
    problem: ControlProblem,
    schedule: Schedule,
    time: Any,
    *,
    multipliers: Sequence[Any] = (),
    parameters: Mapping[sympy.Symbol, Any] | None = None,
    digits: int = 30,
) -> tuple[mpmath.mpf, ...]:
    """How the cost changes with each state and constrained integral, when that is nudged at `time`.

    Each constraint joins the cost with its weight in `multipliers`. Along an extremal, these are
    the costates of the "minimum" convention. They come from central differences of simulations,
    with an absolute error of about 10^-digits when the states and the cost are of moderate size.
    """
    equations = equations_of(problem, parameters)
    schedule = _with_numbers(schedule, equations)
    time = as_exact(time, "time")
    if not (time.is_number and time.is_nonnegative and (schedule.horizon - time).is_nonnegative):
        raise InputError(f"time must lie from 0 to {schedule.horizon}, not at {time}")
    weights = list(as_matrix(multipliers, "multipliers"))
    if len(weights) != len(equations.excesses) or not all(w.is_number for w in weights):
        raise InputError(
            f"multipliers must hold {len(equations.excesses)} numbers, one for each constraint, "
            f"not {multipliers}"
        )
    objective = equations.cost + sum(
        w * e for w, e in zip(weights, equations.excesses, strict=True)
    )
    # A step of 10^-k leaves an error of 10^-2k, and costs k digits in the subtraction.
    lost = as_count(digits, "digits") // 2 + 2
    working = digits + lost + 2
    before = _integrate(equations, schedule, sympy.S.Zero, equations.start, time, working)
    state = [_rational(value) for value in before.final]

    def nudged(index: int, step: sympy.Expr) -> sympy.Expr:
        start = [value + step * int(k == index) for k, value in enumerate(state)]
        path = _integrate(equations, schedule, time, start, schedule.horizon, working)
        return objective.xreplace(_point(equations, schedule.horizon, path.final))

    step = sympy.Rational(1, 10**lost)
    return tuple(
        _rounded((nudged(index, step) - nudged(index, -step)) / (2 * step), working)
        for index in range(len(state) - 1)
    )


def _with_numbers(schedule: Schedule, equations: Equations) -> Schedule:
    schedule = as_schedule(schedule, list(equations.controls))
    schedule = Schedule(
        [duration.xreplace(equations.parameters) for duration in schedule.durations],
        [[value.xreplace(equations.parameters) for value in level] for level in schedule.levels],
    )
    if not all(duration.is_number for duration in schedule.durations):
        raise InputError(f"the durations of schedule must be numbers, not {schedule.durations}")
    horizon = equations.horizon
    if horizon is not None and abs(float(schedule.horizon / horizon) - 1) > 1e-14:
        raise InputError(f"schedule must last for the horizon, {horizon}, not {schedule.horizon}")
    return schedule


def _integrate(
    equations: Equations, schedule: Schedule, first: Any, state: Any, last: Any, digits: int | None
) -> Solution:
    rates, switches = None, {}
    for start, _, level in schedule.pieces():
        applied = dict(zip(equations.controls, level, strict=True))
        piece = [rate.xreplace(applied) for rate in equations.rates]
        if start <= first:
            rates = piece
        elif start < last:
            switches[start] = piece
    return solve_ode(
        rates,
        equations.variables,
        state,
        last,
        digits,
        time=equations.time,
        t_start=first,
        switches=switches,
    )


def _point(equations: Equations, time: sympy.Expr, state: Any) -> dict[sympy.Symbol, sympy.Expr]:
    return {
        equations.time: time,
        **dict(zip(equations.variables, map(_rational, state), strict=True)),
    }


def _rational(value: Any) -> sympy.Rational:
    return to_rational(value) if isinstance(value, mpmath.mpf) else sympy.Rational(float(value))


def _rounded(value: sympy.Expr, digits: int | None) -> Any:
    if digits is None:
        return float(value)
    return value._to_mpmath(mpmath.libmp.dps_to_prec(digits + 2), allow_ints=False)
