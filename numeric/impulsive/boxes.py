"""Stability of a cycle for every value of the parameters in a box, by branch and bound."""

import itertools
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import sympy
from flint import arb, ctx

from numeric.impulsive.balls import ball_map
from numeric.impulsive.certificates import (
    Certificate,
    CertificationError,
    certify_cycle,
    require_cycle,
    residuals,
    stability,
)
from numeric.impulsive.cycles import (
    Cycle,
    describe,
    find_cycles,
    least_order,
    polish,
    scale_of,
    shooting,
)
from numeric.impulsive.floats import float_map, floats_of, parameter_values
from numeric.impulsive.jets import Jet, ball, hull
from numeric.impulsive.krawczyk import Inconclusive, enclose_root
from symbolic.display import Displayed
from symbolic.errors import InputError
from symbolic.impulsive import PulseLoop
from symbolic.impulsive.model import as_real, require
from symbolic.inputs import as_count

Box = dict[sympy.Symbol, tuple[sympy.Expr, sympy.Expr]]


@dataclass(frozen=True, eq=False)
class BoxStability(Displayed):
    """What is known of the claim that a stable cycle exists everywhere in a box.

    When it fails, `witness` holds exact values at which `certificate` proves a cycle unstable, and
    a search found no stable one. `off_manifolds` says that the proof leaves out any values at which
    the cycle lies exactly on a switching manifold: it exists there, but has no Jacobian.
    """

    verdict: Literal["stable", "unstable", "undecided"]
    reason: str
    boxes: int
    off_manifolds: bool = False
    witness: Mapping[sympy.Symbol, sympy.Expr] | None = None
    certificate: Certificate | None = None


def certify_stability(
    loop: PulseLoop,
    box: Mapping[Any, Any],
    order: int = 1,
    *,
    at: Mapping[Any, Any] | None = None,
    max_boxes: int = 5000,
) -> BoxStability:
    """Prove that a stable cycle of `order` firings exists throughout `box`, or find where it fails.

    `box` maps parameters to closed ranges (low, high). Stability is local: the loop may have other
    attractors too.
    """
    whole, max_boxes = _as_box(loop, box, at), as_count(max_boxes, "max_boxes")
    fixed = parameter_values(loop, at, _centre(whole))
    corners = [dict(zip(whole, ends, strict=True)) for ends in itertools.product(*whole.values())]
    cycle = None
    for point in [_centre(whole), *corners]:
        cycle = _most_stable(loop, order, fixed | point, cycle)
        if cycle is None or not cycle.stable:
            return _failure(cycle, order, point, 0)

    waiting, proved, off_manifolds = deque([(whole, cycle)]), 0, False
    for _ in range(max_boxes):
        part, nearby = waiting.popleft()
        cycle = _most_stable(loop, order, fixed | _centre(part), nearby)
        if cycle is None or not cycle.stable:
            return _failure(cycle, order, _centre(part), proved)
        attempt = _Attempt(cycle, part)
        if attempt.succeeds():
            proved, off_manifolds = proved + 1, off_manifolds or attempt.meets_manifold
        else:
            waiting += [(half, cycle) for half in _halves(part, attempt.to_split(whole))]
        if not waiting:
            reason = f"Krawczyk's and Jury's tests hold on each of {proved} boxes that cover it"
            return BoxStability("stable", reason, proved, off_manifolds)
    place = ", ".join(f"{key} = {float(x):.6g}" for key, x in _centre(waiting[0][0]).items())
    reason = f"{len(waiting)} boxes are left, as near {place}: raise max_boxes or shrink the box"
    return BoxStability("undecided", reason, proved)


def _as_box(loop: PulseLoop, box: Mapping[Any, Any], at: Mapping[Any, Any] | None) -> Box:
    require(loop, PulseLoop, "loop")
    require(box, Mapping, "box")
    if not box:
        raise InputError("box must give a range for at least one parameter, not for none")
    ranges = {}
    for key, pair in box.items():
        if np.shape(pair) != (2,):
            raise InputError(f"box must give {key} a pair (low, high), not {pair!r}")
        low, high = (as_real(end, str(key)) for end in pair)
        if not (high - low).is_nonnegative or not (low.is_number and high.is_number):
            raise InputError(f"box must give {key} two numbers in rising order, not {pair!r}")
        ranges[loop.parameter(key)] = (low, high)
    for corner in itertools.product(*ranges.values()):
        parameter_values(loop, at, dict(zip(ranges, corner, strict=True)))
    return ranges


def _centre(box: Box) -> dict[sympy.Symbol, sympy.Expr]:
    return {symbol: (low + high) / 2 for symbol, (low, high) in box.items()}


def _halves(box: Box, symbol: sympy.Symbol) -> list[Box]:
    (low, high), middle = box[symbol], _centre(box)[symbol]
    return [box | {symbol: (low, middle)}, box | {symbol: (middle, high)}]


def _most_stable(
    loop: PulseLoop, order: int, at: dict[sympy.Symbol, Any], nearby: Cycle | None
) -> Cycle | None:
    if nearby is not None:
        for states in polish(float_map(loop), nearby.states[None], floats_of(at)):
            if (cycle := describe(loop, states, at)).stable and least_order(states) == order:
                return cycle
    starts = None if nearby is None else [*nearby.states, 0 * nearby.states[0]]
    return next(iter(find_cycles(loop, order, at=at, starts=starts)), None)


def _failure(
    cycle: Cycle | None, order: int, point: dict[sympy.Symbol, sympy.Expr], proved: int
) -> BoxStability:
    place = ", ".join(f"{symbol} = {float(value):.6g}" for symbol, value in point.items())
    if cycle is None:
        return BoxStability("undecided", f"no {order}-cycle was found at {place}", proved)
    try:
        certificate = certify_cycle(cycle)
    except CertificationError as error:
        return BoxStability("undecided", f"at {place}, {error}", proved)
    size = f"a multiplier of modulus {abs(cycle.multipliers[0]):.6g}"
    reason = f"at {place}, the {order}-cycle has {size}"
    if certificate.stable is not False:
        return BoxStability("undecided", reason, proved)
    return BoxStability("unstable", reason, proved, witness=point, certificate=certificate)


class _Attempt:
    """One box. The unknowns are what is left of the states after their linear drift across it."""

    def __init__(self, cycle: Cycle, box: Box) -> None:
        self.cycle, self.box, self.balls = cycle, box, ball_map(cycle.loop)
        self.meets_manifold = False
        floats, scale = float_map(cycle.loop), scale_of(cycle.states)
        firing = floats.fire(cycle.states, floats_of(cycle.at))
        matrix = shooting(firing, cycle.states)[1]
        self.drift = np.zeros((cycle.states.size, len(box)))
        self.effects = dict.fromkeys(box, 0.0)
        for k, (symbol, (low, high)) in enumerate(box.items()):
            if (nudge := 1e-4 * float(high - low)) > 0:
                values = floats_of({**cycle.at, symbol: float(cycle.at[symbol]) + nudge})
                nudged = floats.fire(cycle.states, values)
                moved = np.nan_to_num(nudged.following - firing.following)
                turned = np.nan_to_num(nudged.jacobian - firing.jacobian) * scale / scale.T
                self.drift[:, k] = np.linalg.solve(matrix, -moved.ravel() / nudge)
                self.effects[symbol] = 1e4 * (np.abs(moved / scale).max() + np.abs(turned).max())

    def to_split(self, whole: Box) -> sympy.Symbol:
        """The parameter that changes the map most across the box. Each has its turn in the end."""

        def urgency(symbol: sympy.Symbol) -> float:
            here, first = (float(box[symbol][1] - box[symbol][0]) for box in (self.box, whole))
            return self.effects[symbol] + 0.01 * here / first if first else -1.0

        return max(self.box, key=urgency)

    def succeeds(self) -> bool:
        with ctx.workprec(53):
            radii = [ball((high - low) / 2).abs_upper() for low, high in self.box.values()]
            scale = np.broadcast_to(scale_of(self.cycle.states), self.cycle.states.shape)
            try:
                states, choices = enclose_root(
                    self._equations, [arb(1e-6 * x) for x in scale.ravel()], radii
                )
                self.meets_manifold = any(len(choice) > 1 for choice in choices)
                for firings in itertools.product(*choices):
                    require_cycle(states, firings)
                    if not stability(self.balls.jury(self.balls.monodromy(firings))):
                        return False
            except Inconclusive:
                return False
        return True

    def _equations(self, box: list[Jet]) -> tuple[list[Jet], Any]:
        (m, n), balls = self.cycle.states.shape, self.balls
        offsets = dict(zip(self.box, box[m * n :], strict=True))
        values = [offsets.get(symbol, 0) + ball(value) for symbol, value in self.cycle.at.items()]
        flat = [
            rest + centre + sum(u * rate for u, rate in zip(offsets.values(), rates, strict=True))
            for rest, centre, rates in zip(
                box, self.cycle.states.ravel().tolist(), self.drift.tolist(), strict=False
            )
        ]
        states, choices = [flat[k * n : (k + 1) * n] for k in range(m)], []
        for state in states:
            z = balls.linear_output(state, values)
            pieces = balls.possible_signs(z, values)
            if len(pieces) > 1 and not balls.pieces.continuous:
                raise Inconclusive("the modulation may jump there")
            choices.append([balls.fire(state, signs, values) for signs in pieces])
        following = [
            [hull(entries) for entries in zip(*(f.following for f in choice), strict=True)]
            for choice in choices
        ]
        return residuals(following, states), (states, choices)
