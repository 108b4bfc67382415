"""Stable and unstable cycles, by Newton's method on all their states at once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

import numpy as np
import sympy

from numeric.impulsive.arguments import Array, as_state, as_states, floats_of, parameter_values
from numeric.impulsive.float_maps import Firing, FloatMap, float_map
from numeric.impulsive.simulation import Corridor, Trajectory
from symbolic.display import Displayed
from symbolic.errors import InputError
from symbolic.impulsive import PulseLoop
from symbolic.inputs import as_count

_SAME, _LOST = 1e-6, 1e-13


@dataclass(frozen=True, eq=False)
class Cycle(Displayed):
    """A periodic solution, with one row of `states` for the state just before each firing.

    `multipliers` are the eigenvalues of the Jacobian over the whole cycle, largest first.
    """

    loop: PulseLoop = field(repr=False)
    parameters: Mapping[sympy.Symbol, Any]
    states: Array
    linear_outputs: Array
    doses: Array
    periods: Array
    multipliers: Array

    @property
    def order(self) -> int:
        """The number of firings."""
        return len(self.states)

    @property
    def stable(self) -> bool:
        """By the multipliers in float64. `certify_cycle` gives a proof."""
        return bool(abs(self.multipliers[0]) < 1)

    def trajectory(self) -> Trajectory:
        """Once around."""
        times = np.concatenate([[0.0], np.cumsum(self.periods)])
        states = np.vstack([self.states, self.states[:1]])
        return Trajectory(self.loop, self.parameters, times, states, self.doses, self.periods)

    def corridor(self) -> Corridor:
        return self.trajectory().corridor()


def multipliers_of(firing: Firing) -> Array:
    product = reduce(lambda earlier, later: later @ earlier, firing.jacobian)
    if not np.isfinite(product).all():
        return np.full(len(product), np.nan)
    multipliers = np.linalg.eigvals(product)
    # From NumPy 2.5 on, real eigenvalues come as complex numbers too.
    multipliers = multipliers if multipliers.imag.any() else multipliers.real
    return multipliers[np.argsort(-np.abs(multipliers), kind="stable")]


def describe(
    loop: PulseLoop,
    states: Array,
    parameters: Mapping[sympy.Symbol, Any],
    signs: Array | None = None,
) -> Cycle:
    firing = float_map(loop).fire(states, floats_of(parameters), signs)
    parts = (firing.linear_output, firing.dose, firing.period, multipliers_of(firing))
    return Cycle(loop, parameters, states, *parts)


def shooting(firing: Firing, states: Array) -> tuple[Array, Array]:
    """The residuals Q(x_k) - x_(k+1) of states of shape (..., m, n), flat, and their Jacobian."""
    *batch, m, n = states.shape
    residual = firing.following - np.roll(states, -1, axis=-2)
    matrix = np.zeros((*batch, m, n, m, n))
    for k in range(m):
        matrix[..., k, :, k, :] = firing.jacobian[..., k, :, :]
        matrix[..., k, :, (k + 1) % m, :] -= np.eye(n)
    return residual.reshape(*batch, m * n), matrix.reshape(*batch, m * n, m * n)


def scale_of(states: Array) -> Array:
    """The size of each entry of the state over a cycle, to measure errors against."""
    size = np.abs(states).max(axis=-2, keepdims=True)
    return size + 1e-6 * size.max(axis=-1, keepdims=True) + 1e-300


def polish(floats: FloatMap, guesses: Array, values: Sequence[float]) -> Array:
    """The cycles that guesses of shape (count, m, n) converge to. Failures are dropped."""
    found, accepted = [guesses[:0]], guesses
    error, change = np.full(len(guesses), np.inf), np.zeros_like(guesses)
    scale = scale_of(guesses)
    with np.errstate(all="ignore"):
        for _ in range(60):
            trial = accepted + change
            residual, matrix = shooting(floats.fire(trial, values), trial)
            now = np.linalg.norm(residual.reshape(trial.shape) / scale, axis=(1, 2))
            better = (now < error) & (np.abs(np.linalg.slogdet(matrix)[1]) < np.inf)
            accepted = np.where(better[:, None, None], trial, accepted)
            error, change = np.where(better, now, error), change / 2
            steps = np.linalg.solve(matrix[better], -residual[better, :, None])
            change[better] = steps.reshape(-1, *guesses.shape[1:])
            size = np.abs(change / scale_of(accepted)).max(axis=(1, 2))
            converged = better & (size < 1e-10)
            found.append((accepted + change)[converged])
            going = ~converged & (size > 1e-13)
            if not going.any():
                break
            accepted, error, change, scale = (a[going] for a in (accepted, error, change, scale))
    cycles = np.concatenate(found)
    # At resonance there is no cycle, but a huge state repeats once its pulses are lost in rounding.
    pulses = floats.fire(cycles, values).dose.max(axis=1) * np.abs(floats.matrices(values)[1]).max()
    return cycles[(pulses == 0) | (pulses > _LOST * np.abs(cycles).max(axis=(1, 2)))]


def least_order(states: Array) -> int:
    """After how many firings the states repeat."""
    shifts = range(1, len(states) + 1)
    return next(k for k in shifts if _same(states, np.roll(states, k, axis=0)))


def _same(states: Array, others: Array) -> bool:
    return bool((np.abs(states - others) <= _SAME * scale_of(states)).all())


def _orbits(floats: FloatMap, starts: Array, firings: int, values: Sequence[float]) -> Array:
    path = [starts]
    for _ in range(firings - 1):
        path.append(floats.fire(path[-1], values).following)
    return np.stack(path, axis=-2)


def cycle_through(
    loop: PulseLoop, state: Any, order: int = 1, *, parameters: Mapping[Any, Any] | None = None
) -> Cycle:
    """The cycle that Newton's method reaches from the first `order` firings after `state`."""
    values, floats = parameter_values(loop, parameters), float_map(loop)
    state = as_state(state, "state", loop.plant.order)
    guess = _orbits(floats, state[None], as_count(order, "order"), floats_of(values))
    found = polish(floats, guess, floats_of(values))
    if not len(found):
        raise InputError(f"state must be near an isolated cycle of {order} firings, not {state}")
    return describe(loop, found[0][: least_order(found[0])], values)


def find_cycles(
    loop: PulseLoop,
    order: int = 1,
    *,
    parameters: Mapping[Any, Any] | None = None,
    starts: Any = None,
    attempts: int = 200,
    seed: int = 0,
) -> tuple[Cycle, ...]:
    """The cycles of exactly `order` firings that a random search finds, the most stable first.

    The guesses come from orbits around the states in `starts`, by default around rest. The search
    can miss a cycle. Each cycle begins at its firing of lowest linear output.

    >>> from symbolic.impulsive import Plant
    >>> (cycle,) = find_cycles(PulseLoop(Plant(-1, 1, 1), dose=8, period=sympy.log(2)))
    >>> cycle.states.round(12).tolist(), cycle.multipliers.round(12).tolist()
    ([[8.0]], [0.5])
    """
    values, floats, n = parameter_values(loop, parameters), float_map(loop), loop.plant.order
    order, attempts = as_count(order, "order"), as_count(attempts, "attempts")
    random, numbers = np.random.default_rng(as_count(seed, "seed", minimum=0)), floats_of(values)
    starts = as_states(np.zeros(n) if starts is None else starts, "starts", n).reshape(-1, n)
    visited = _orbits(floats, starts, 12, numbers).reshape(-1, n)
    visited = visited[np.isfinite(visited).all(axis=1)]
    if not visited.any():
        visited = floats.matrices(numbers)[1][None]
    spread = np.exp(
        random.uniform(-1, 1, (attempts, 1)) * random.choice([0.3, 1, 4], (attempts, 1))
    )
    paths = _orbits(floats, random.choice(visited, attempts) * spread, order + 4, numbers)
    windows = random.integers(5, size=(attempts, 1)) + np.arange(order)
    guesses = paths[np.arange(attempts)[:, None], windows]
    # Half follow the map, and half put visited states in any order, to come near repelling cycles.
    guesses[::2] = random.choice(paths.reshape(-1, n), guesses[::2].shape[:2])
    guesses = np.concatenate([_orbits(floats, starts, order, numbers), guesses])

    distinct: list[Array] = []
    for states in polish(floats, guesses, numbers):
        turns = [np.roll(states, -k, axis=0) for k in range(order)]
        known = any(_same(turn, other) for other in distinct for turn in turns)
        if not known and least_order(states) == order:
            distinct.append(turns[int(np.argmin(floats.fire(states, numbers).linear_output))])
    cycles = [describe(loop, states, values) for states in distinct]
    return tuple(sorted(cycles, key=lambda cycle: abs(cycle.multipliers[0])))
