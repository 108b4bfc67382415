"""A problem's defining equations with numbers for its parameters, and nothing derived from them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import sympy

from symbolic.errors import InputError
from symbolic.inputs import as_parameters, as_positive, as_real
from symbolic.pontryagin.problem import ControlProblem, as_bounds, as_problem


@dataclass(frozen=True)
class Equations:
    """`variables` are the states, the constrained integrals, and last the running cost so far.

    `cost` and `excesses` are functions of the final variables and of `time`. A constraint holds
    when its excess is zero or, unless it is among the `equalities`, below zero. They are in the
    order of the multipliers: terminal constraints first, and lower bounds before upper ones.
    """

    time: sympy.Symbol
    variables: tuple[sympy.Symbol, ...]
    rates: tuple[sympy.Expr, ...]
    start: tuple[sympy.Expr, ...]
    controls: Mapping[sympy.Symbol, tuple[sympy.Expr, sympy.Expr]]
    horizon: sympy.Expr | None
    cost: sympy.Expr
    excesses: tuple[sympy.Expr, ...]
    equalities: tuple[bool, ...]
    parameters: Mapping[sympy.Symbol, sympy.Expr]


def equations_of(
    problem: ControlProblem, parameters: Mapping[sympy.Symbol, Any] | None
) -> Equations:
    """The equations, with numbers put in for the parameters."""
    problem = as_problem(problem)
    time = problem.time
    numbers = _as_numbers(problem, parameters)
    known = numbers | ({problem.horizon: time} if problem.free_horizon else {})
    integrals = [sympy.Dummy("integral", real=True) for _ in problem.integral_constraints]
    running = sympy.Dummy("cost", real=True)
    constraints = [
        (c.lhs - c.rhs, True) if isinstance(c, sympy.Eq) else (c.lts - c.gts, False)
        for c in problem.terminal_constraints
    ]
    for total, constraint in zip(integrals, problem.integral_constraints, strict=True):
        low, high = constraint.at_least, constraint.at_most
        if low is not None and low != high:
            constraints.append((low - total, False))
        if high is not None:
            constraints.append((total - high, low == high))
    integrands = [constraint.integrand for constraint in problem.integral_constraints]
    rates = [*problem.dynamics.values(), *integrands, problem.running_cost]
    start = [value.xreplace(known) for value in problem.x0.values()]
    horizon = problem.horizon.xreplace(known)
    return Equations(
        time=time,
        variables=(*problem.states, *integrals, running),
        rates=tuple(rate.xreplace(known) for rate in rates),
        start=(*start, *[sympy.S.Zero] * (len(integrals) + 1)),
        controls={
            u: as_bounds([end.xreplace(known) for end in bounds], f"the control {u}")
            for u, bounds in problem.controls.items()
        },
        horizon=None if problem.free_horizon else as_positive(horizon, "horizon"),
        cost=problem.terminal_cost.xreplace(known) + running,
        excesses=tuple(excess.xreplace(known) for excess, _ in constraints),
        equalities=tuple(equality for _, equality in constraints),
        parameters=numbers,
    )


def _as_numbers(problem: ControlProblem, parameters: Any) -> dict[sympy.Symbol, sympy.Expr]:
    wanted = set(problem.parameters)
    if not problem.free_horizon:
        wanted |= problem.horizon.free_symbols
    numbers = as_parameters({} if parameters is None else parameters, wanted)
    for symbol in sorted(wanted, key=str):
        if symbol not in numbers:
            raise InputError(f"{symbol} needs a number: pass parameters={{{symbol.name!r}: ...}}")
        as_real(numbers[symbol], symbol.name)
    return numbers
