"""A direct simulation, with the value of a Lyapunov function along it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np
import sympy

from numeric.evaluation import lambdify
from numeric.ode import solve_ode
from symbolic.display import Displayed
from symbolic.errors import InputError
from symbolic.inputs import as_matrix, as_parameters
from symbolic.lyapunov.dynamics import Dynamics, as_candidate, as_dynamics, partial


@dataclass(frozen=True, eq=False)
class Motion(Displayed):
    """One row of `states` and one entry of `V` for each of `times`, in NumPy arrays.

    With `digits` the arrays hold mpmath numbers. `state_error` and `V_error` estimate the
    absolute errors at each time; they are not rigorous bounds.
    """

    times: Any
    states: Any
    V: Any
    method: str
    state_error: Any = field(repr=False)
    V_error: Any = field(repr=False)


def simulate(
    system: Dynamics,
    V: Any,
    x0: Any,
    times: Any,
    *,
    parameters: Mapping[Any, Any] | None = None,
    digits: int | None = None,
) -> Motion:
    """Follow a flow from `x0` at time 0, and sample it at the rising `times`.

    In float64 the method switches to an implicit one wherever the flow is stiff. With `digits`
    it is a Taylor method, which takes short steps there.

    >>> x = sympy.Symbol("x")
    >>> simulate(Dynamics([-x**3], [x]), x**2, [1], [0, 4]).V.round(8).tolist()  # 1/(1 + 2t)
    [1.0, 0.11111111]
    """
    system, V = as_dynamics(system), as_candidate(V)
    if system.discrete:
        raise InputError("system must be a flow to be simulated, not a map")
    if system.time is not None:
        start = [*as_matrix(x0, "x0", rows=len(system.states), columns=1), 0]
        clocked = Dynamics([*system.rhs, 1], system.moving)
        motion = simulate(clocked, V, start, times, parameters=parameters, digits=digits)
        return replace(motion, states=motion.states[:, :-1])
    symbols = (system.rhs.free_symbols | V.free_symbols) - set(system.states)
    given = as_parameters({} if parameters is None else parameters, symbols)
    system, V = Dynamics(system.rhs.subs(given), system.states), V.subs(given)
    if unknown := symbols - set(given):
        names = ", ".join(sorted(map(str, unknown)))
        raise InputError(f"a simulation needs numbers in place of the parameters {names}")
    exact = list(as_matrix(times, "times", columns=1))
    in_order = all(t.is_comparable for t in exact) and all(a <= b for a, b in pairwise([0, *exact]))
    if not (exact and in_order):
        raise InputError(f"times must be numbers that rise from 0 or later, not {times}")
    solution = solve_ode(system.rhs, system.states, x0, exact[-1], digits)
    samples = [float(t) for t in exact] if digits is None else exact
    states = np.array(solution(samples))
    errors = np.array([solution.error_at(t) for t in samples])
    slope = sympy.Add(*(sympy.Abs(partial(V, x), evaluate=False) for x in system.states))
    values, slopes = (_along(states, system, function, digits) for function in (V, slope))
    return Motion(np.array(samples), states, values, solution.method, errors, slopes * errors)


def _along(states: Any, system: Dynamics, function: sympy.Expr, digits: int | None) -> Any:
    evaluate = lambdify(system.states, function, digits=digits)
    if digits is None:
        return np.broadcast_to(evaluate(*states.T), len(states)).copy()
    return np.array([evaluate(*row) for row in states])
