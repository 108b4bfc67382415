"""Direct optimisation over piecewise-constant controls. It knows no Hamiltonian and no costate."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import sympy

from numeric.arrays import Floats
from numeric.ode import IntegrationError
from numeric.pontryagin.equations import equations_of
from numeric.pontryagin.shooting import Shooting
from symbolic.display import Displayed
from symbolic.errors import InputError
from symbolic.inputs import as_count, as_positive, as_real
from symbolic.pontryagin import ControlProblem, Schedule

_REFINEMENTS = 4
_STARTS = 3


@dataclass(frozen=True, eq=False)
class DirectSolution(Displayed):
    """A local optimum: row k of `controls` acts between `times[k]` and `times[k + 1]`.

    `states` has a row for each time. `violation` is the largest excess over a constraint.
    It is false unless the search converged.
    """

    cost: float
    horizon: float
    converged: bool
    violation: float
    message: str
    times: Floats = field(repr=False)
    controls: Floats = field(repr=False)
    states: Floats = field(repr=False)

    def __bool__(self) -> bool:
        return self.converged

    @property
    def schedule(self) -> Schedule:
        """The controls, ready to be simulated."""
        count = len(self.controls)
        return Schedule(
            [as_positive(self.horizon, "horizon") / count] * count, self.controls.tolist()
        )


def optimise_directly(
    problem: ControlProblem,
    *,
    parameters: Mapping[sympy.Symbol, Any] | None = None,
    intervals: int = 40,
    steps: int = 2,
    horizon_guess: float = 1.0,
    control_guess: Any = None,
    iterations: int = 500,
) -> DirectSolution:
    """Minimises the cost over controls that are constant on each of `intervals` equal intervals.

    Each interval takes `steps` Runge-Kutta steps, and SLSQP gets its gradients from differences.
    The search starts from `control_guess`, or else from the middle of the bounds. If it fails with
    a free horizon, it starts again from a few multiples of `horizon_guess`. Where an adaptive
    simulation of the optimum disagrees, as over a narrow pulse, its steps are added to these.

    >>> x, u = sympy.symbols("x u")
    >>> problem = ControlProblem({x: u}, {u: None}, {x: 1}, 1, running_cost=x**2 + u**2)
    >>> round(optimise_directly(problem).cost, 3), round(float(np.tanh(1)), 3)
    (0.762, 0.762)
    """
    equations = equations_of(problem, parameters)
    shooting = Shooting(equations, as_count(intervals, "intervals"), as_count(steps, "steps"))
    iterations = as_count(iterations, "iterations")
    span = as_positive(as_real(horizon_guess, "horizon_guess"), "horizon_guess")
    attempts = []
    for factor in (1, 4, 1 / 4, 16) if problem.free_horizon else (1,):
        box = shooting.box(factor * float(span), control_guess)
        attempts.append(_confirmed_search(shooting, *box, iterations, len(problem.states)))
        if attempts[-1]:
            return attempts[-1]
    return min(attempts, key=lambda attempt: attempt.violation)


def _confirmed_search(
    shooting: Shooting, low: Floats, high: Floats, guess: Floats, iterations: int, states: int
) -> DirectSolution:
    for attempt in range(_REFINEMENTS):
        found, guess = _search(shooting, low, high, guess, iterations, states)
        if all(rate.is_polynomial() for rate in shooting.equations.rates):
            return found
        # A pulse that multiplies a control shows only while that control is on.
        nudge = np.where(guess - low < high - guess, 1, -1) * np.fmin(high - low, 1) / 7
        try:
            disagrees = shooting.refine(guess)
            with suppress(IntegrationError):
                disagrees = disagrees or (not attempt and shooting.refine(guess + nudge))
            if not disagrees:
                return found
        except IntegrationError as error:
            return replace(found, message=f"{found.message}; not confirmed, since {error}")
        if not np.isfinite(shooting.outputs(guess)).all():
            break
    message = "an adaptive simulation of these controls disagrees with the search's own steps"
    return replace(found, converged=False, message=message)


def _search(
    shooting: Shooting, low: Floats, high: Floats, guess: Floats, iterations: int, states: int
) -> tuple[DirectSolution, Floats]:
    from scipy.optimize import Bounds, minimize

    if not np.isfinite(first := shooting.outputs(guess)).all():
        raise InputError(
            "the first guess gives no finite cost: change control_guess, or raise steps"
        )
    # SLSQP starts from a unit Hessian, which suits variables and gradients of about unit size.
    width = np.where(np.isfinite(high - low) & (high > low), high - low, 1.0)
    steepest = np.abs(shooting.slopes(guess)[0] * width).max()
    scales = np.ones_like(first)
    scales[0] = 1 / steepest if steepest > 0 else 1

    def rows(selected: Any, sign: int) -> dict[str, Any]:
        return {
            "fun": lambda z: sign * (scales * shooting.outputs(z * width))[selected],
            "jac": lambda z: (
                sign * (scales[:, None] * shooting.slopes(z * width))[selected] * width
            ),
        }

    equal = np.array(shooting.equations.equalities, dtype=bool)
    constraints = [
        {"type": kind, **rows(1 + np.flatnonzero(mask), -1)}
        for kind, mask in (("eq", equal), ("ineq", ~equal))
        if mask.any()
    ]
    search = partial(
        minimize,
        method="SLSQP",
        bounds=Bounds(low / width, high / width),
        constraints=constraints,
        options={"maxiter": iterations, "ftol": 1e-10},
    )
    start = guess / width
    for _ in range(_STARTS):
        if constraints:
            # Meeting the constraints first keeps a free horizon from collapsing to zero.
            start = search(x0=start, **rows(0, 0)).x
        found = search(x0=start, **rows(0, 1))
        # Rounding can spoil SLSQP's Hessian close to an optimum, and a new start resets it.
        start = found.x
        if found.success or found.nit >= iterations or not np.isfinite([*start, found.fun]).all():
            break
    best = np.clip(found.x * width, low, high)
    cost, *excesses = shooting.outputs(best)
    horizon, controls, path = shooting.run(best[:, None])
    solution = DirectSolution(
        cost=float(cost),
        horizon=float(horizon[0]),
        converged=bool(found.success),
        violation=float(np.where(equal, np.abs(excesses), excesses).max(initial=0)),
        message=str(found.message),
        times=np.linspace(0, horizon[0], len(path)),
        controls=controls[..., 0],
        states=path[:, :states, 0],
    )
    return solution, best
