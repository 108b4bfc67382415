"""The input of least energy within bounds, for any system given in numbers."""

from dataclasses import dataclass, field
from typing import Any, Literal

import mpmath
import numpy as np
from flint import arb, arb_poly

from numeric.energy.dual import Response
from numeric.energy.newton import Dual, ExactBounds, prepare
from numeric.energy.saturation import FREE, LOWER, UPPER
from numeric.ode.roots import sign_changes
from numeric.ode.series import constant
from symbolic.conversions import to_mpf
from symbolic.display import Displayed
from symbolic.energy.transfer import Transfer, as_bounds, as_transfer, reach
from symbolic.errors import InputError
from symbolic.inputs import as_count, as_positive, as_real
from symbolic.linear.state_space import unpack_system
from symbolic.precision import working_precision

Status = Literal["lower", "free", "upper"]
_STATUS: dict[int, Status] = {LOWER: "lower", FREE: "free", UPPER: "upper"}


@dataclass(frozen=True)
class Arc(Displayed):
    """From `start` to `end`, each input is free or sits at one of its bounds."""

    start: mpmath.mpf
    end: mpmath.mpf
    status: tuple[Status, ...]


@dataclass(frozen=True, eq=False)
class OptimalInput(Displayed):
    """The optimum, in mpmath numbers. Call it with a time, or many, for the input there.

    `peak` and `trough` are each input's largest and smallest value. At time t the input is the
    point of the box that maximises p'u - u'Qu/2, with p = B' exp(A'(T - t)) `multiplier`.
    """

    energy: mpmath.mpf
    arcs: tuple[Arc, ...]
    peak: tuple[mpmath.mpf, ...]
    trough: tuple[mpmath.mpf, ...]
    multiplier: tuple[mpmath.mpf, ...]
    _dual: Dual = field(repr=False)
    _response: Response = field(repr=False)
    _bits: int = field(repr=False)

    @property
    def switch_times(self) -> tuple[mpmath.mpf, ...]:
        """When an input reaches or leaves a bound."""
        return tuple(arc.start for arc in self.arcs[1:])

    def __call__(self, time: Any) -> Any:
        if np.ndim(time):
            return [self(each) for each in time]
        dual, cells = self._dual, self._dual.cells
        with working_precision(self._bits):
            now = arb(time) if isinstance(time, mpmath.mpf) else constant(as_real(time, "time"))
            if not -1e-15 <= now / dual.horizon <= 1 + 1e-15:
                raise InputError(f"time must lie from 0 to {float(dual.horizon):g}, not at {time}")
            position = (dual.horizon - now) / cells.width
            cell = min(max(int(float(position)), 0), cells.count - 1)
            point, stretches = (position - cell).mid(), self._response.stretches[cell]
            stretch = next((each for each in stretches if point <= each.end), stretches[-1])
            inputs = stretch.regime.inputs(self._response.drives[cell])
            return tuple(_clipped(dual, i, u(point)) for i, u in enumerate(inputs))


def read_problem(
    A: Any, B: Any, target: Any, weight: Any, x0: Any, lower: Any, upper: Any
) -> tuple[Transfer, tuple[ExactBounds, ExactBounds]]:
    """The data and the bounds, with no symbol left in them."""
    data = as_transfer(A, B, target, weight, x0)
    for name, matrix in vars(data).items():
        if matrix.free_symbols:
            names = ", ".join(sorted(map(str, matrix.free_symbols)))
            raise InputError(
                f"{name} must hold numbers, not {names}; symbolic.energy takes symbols"
            )
    low, high = (
        [
            bound if bound is None else as_real(bound, name)
            for bound in as_bounds(side, name, data.B.cols)
        ]
        for name, side in (("lower", lower), ("upper", upper))
    )
    for index, (least, most) in enumerate(zip(low, high, strict=True), 1):
        if least is not None and most is not None and least > most:
            raise InputError(f"lower must not exceed upper, but input {index} has {least} > {most}")
    return data, (low, high)


def optimal_input(
    A: Any,
    B: Any = None,
    target: Any = None,
    horizon: Any = None,
    *,
    lower: Any = None,
    upper: Any = None,
    weight: Any = None,
    x0: Any = None,
    digits: int = 15,
) -> OptimalInput:
    """The input of least energy from `x0` (or 0) to `target`, with lower <= u <= upper.

    A bound is one number for all inputs or a list, and None is no bound; a positive system has
    `lower=0`. A target that no such input reaches raises `UnreachableError`, which says why.

    A double integrator with |u| <= 5 saturates for (1 - sqrt(3/5))/2 at each end:

    >>> best = optimal_input([[0, 1], [0, 0]], [0, 1], [1, 0], 1, lower=-5, upper=5)
    >>> [arc.status for arc in best.arcs]
    [('upper',), ('free',), ('lower',)]
    >>> round(float(best.switch_times[0]), 12), round((1 - 0.6**0.5) / 2, 12)
    (0.112701665379, 0.112701665379)
    """
    A, B, target, horizon = unpack_system("AB", A, B, target, horizon, discrete=False)
    data, bounds = read_problem(A, B, target, weight, x0, lower, upper)
    horizon = as_positive(as_real(horizon, "horizon"), "horizon")
    dual, bits = prepare(data, reach(data.A, data.B), horizon, bounds, as_count(digits, "digits"))
    with working_precision(bits):
        response = dual.solve()
        trough, peak = (
            tuple(_clipped(dual, i, value) for i, value in enumerate(side))
            for side in extremes(response)
        )
        # The multiplier keeps every bit: its entries can be huge and cancel.
        multiplier = tuple(map(to_mpf, response.multiplier.entries()))
        energy, arcs = rounded(response.energy, dual.digits), _arcs(dual, response)
    return OptimalInput(energy, arcs, peak, trough, multiplier, dual, response, bits)


def rounded(value: arb, digits: int) -> mpmath.mpf:
    return mpmath.fadd(to_mpf(value), 0, dps=digits + 1)


def _clipped(dual: Dual, index: int, value: arb) -> mpmath.mpf:
    low, high = dual.box.bounds[LOWER][index], dual.box.bounds[UPPER][index]
    value = value.mid() if low is None else max(value.mid(), low)
    return rounded(value if high is None else min(value, high), dual.digits)


def extremes(response: Response) -> tuple[list[arb], list[arb]]:
    """Each input's least and greatest value, among the ends of stretches and its turning points."""
    values: list[list[arb]] = [[] for _ in response.drives[0]]
    for drives, stretches in zip(response.drives, response.stretches, strict=True):
        for stretch in stretches:
            span = arb_poly([stretch.start, stretch.end - stretch.start])
            for seen, u in zip(values, stretch.regime.inputs(drives), strict=True):
                u = u(span)
                seen += [u(point).mid() for point in (0, 1, *sign_changes(u.derivative()))]
    return [min(seen) for seen in values], [max(seen) for seen in values]


def _arcs(dual: Dual, response: Response) -> tuple[Arc, ...]:
    """In the order of time, which is the reverse of the cells'."""
    cells = dual.cells
    starts: list[tuple[arb, tuple[int, ...]]] = []
    for cell in reversed(range(cells.count)):
        for stretch in reversed(response.stretches[cell]):
            real = stretch.end - stretch.start > dual.tolerance
            if real and (not starts or starts[-1][1] != stretch.regime.pattern):
                time = (cells.count - cell - stretch.end) * cells.width if starts else arb(0)
                starts.append((time, stretch.regime.pattern))
    times = [rounded(time, dual.digits) for time in (*(time for time, _ in starts), dual.horizon)]
    return tuple(
        Arc(times[k], times[k + 1], tuple(_STATUS[status] for status in pattern))
        for k, (_, pattern) in enumerate(starts)
    )
