"""Stability of a cycle for every value of the parameters in a box, by branch and bound."""

import itertools
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import sympy

from numeric.impulsive.arguments import floats_of, parameter_values
from numeric.impulsive.certificates import (
    Certificate,
    CertificationError,
    certify_cycle,
)
from numeric.impulsive.cycles import (
    Cycle,
    describe,
    find_cycles,
    least_order,
    polish,
)
from numeric.impulsive.float_maps import float_map
from numeric.impulsive.tiles import Box, Tile
from symbolic.display import Displayed
from symbolic.errors import InputError
from symbolic.impulsive import PulseLoop
from symbolic.impulsive.model import as_real
from symbolic.inputs import as_count, as_instance


@dataclass(frozen=True, eq=False)
class BoxStability(Displayed):
    """What is known of the claim that a stable cycle exists everywhere in a box: true if proved.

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

    def __bool__(self) -> bool:
        return self.verdict == "stable"


def certify_stability(
    loop: PulseLoop,
    box: Mapping[Any, Any],
    order: int = 1,
    *,
    parameters: Mapping[Any, Any] | None = None,
    starts: Any = None,
    max_boxes: int = 5000,
) -> BoxStability:
    """Prove that a stable cycle of `order` firings exists throughout `box`, or find where it fails.

    `box` maps parameters to closed ranges (low, high). Stability is local: the loop may have other
    attractors too. `starts` are states to begin the search for cycles from, as in `find_cycles`.
    """
    whole, max_boxes = _as_box(loop, box, parameters), as_count(max_boxes, "max_boxes")
    fixed = parameter_values(loop, parameters, _centre(whole))
    corners = [dict(zip(whole, ends, strict=True)) for ends in itertools.product(*whole.values())]
    cycle = None
    for point in [_centre(whole), *corners]:
        cycle = _most_stable(loop, order, fixed | point, cycle, starts)
        if cycle is None or not cycle.stable:
            return _failure(cycle, order, point, 0)

    waiting, proved, off_manifolds = deque([(whole, cycle)]), 0, False
    for _ in range(max_boxes):
        part, nearby = waiting.popleft()
        cycle = _most_stable(loop, order, fixed | _centre(part), nearby, starts)
        if cycle is None or not cycle.stable:
            return _failure(cycle, order, _centre(part), proved)
        tile = Tile(cycle, part)
        if tile.is_proved():
            proved, off_manifolds = proved + 1, off_manifolds or tile.meets_manifold
        else:
            waiting += [(half, cycle) for half in _halves(part, tile.to_split(whole))]
        if not waiting:
            reason = f"the cycle is enclosed, and stable, on each of {proved} boxes that cover it"
            return BoxStability("stable", reason, proved, off_manifolds)
    place = ", ".join(f"{key} = {float(x):.6g}" for key, x in _centre(waiting[0][0]).items())
    reason = f"{len(waiting)} boxes are left, as near {place}: raise max_boxes or shrink the box"
    return BoxStability("undecided", reason, proved)


def _as_box(loop: PulseLoop, box: Mapping[Any, Any], parameters: Mapping[Any, Any] | None) -> Box:
    as_instance(loop, PulseLoop, "loop")
    if not isinstance(box, Mapping):
        raise InputError(f"box must map parameters to their ranges, not {box!r}")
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
        parameter_values(loop, parameters, dict(zip(ranges, corner, strict=True)))
    return ranges


def _centre(box: Box) -> dict[sympy.Symbol, sympy.Expr]:
    return {symbol: (low + high) / 2 for symbol, (low, high) in box.items()}


def _halves(box: Box, symbol: sympy.Symbol) -> list[Box]:
    (low, high), middle = box[symbol], _centre(box)[symbol]
    return [box | {symbol: (low, middle)}, box | {symbol: (middle, high)}]


def _most_stable(
    loop: PulseLoop,
    order: int,
    parameters: dict[sympy.Symbol, Any],
    nearby: Cycle | None,
    starts: Any,
) -> Cycle | None:
    if nearby is not None:
        for states in polish(float_map(loop), nearby.states[None], floats_of(parameters)):
            if (cycle := describe(loop, states, parameters)).stable and least_order(
                states
            ) == order:
                return cycle
    if starts is None and nearby is not None:
        starts = [*nearby.states, 0 * nearby.states[0]]
    return next(iter(find_cycles(loop, order, parameters=parameters, starts=starts)), None)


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
    if certificate.stable:
        return BoxStability("undecided", f"{reason} in float64, yet is proved stable", proved)
    if certificate.stable is None:
        return BoxStability("undecided", reason, proved)
    return BoxStability("unstable", reason, proved, witness=point, certificate=certificate)
