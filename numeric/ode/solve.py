"""`solve_ode`: two runs of different accuracy, whose disagreement is the error estimate."""

import math
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from flint import arb

from numeric.ode.driver import Run, integrate
from numeric.ode.errors import IntegrationError
from numeric.ode.problem import Event, Problem, Reader
from numeric.ode.series import log_size
from numeric.ode.solution import Occurrence, Solution, Trajectory, state_at
from numeric.ode.taylor import TaylorStepper, working_bits
from symbolic.errors import InputError
from symbolic.inputs import as_count
from symbolic.precision import working_precision

_METHODS = ("LSODA", "Radau", "BDF", "DOP853", "RK45")
_ATTEMPTS = 4


def solve_ode(
    rhs: Any,
    states: Any,
    x0: Any,
    t_end: Any,
    digits: int | None = None,
    *,
    time: Any = None,
    t_start: Any = 0,
    parameters: Mapping[Any, Any] | None = None,
    jumps: Mapping[Any, Any] | None = None,
    switches: Mapping[Any, Any] | None = None,
    events: Event | Sequence[Event] = (),
    method: str | None = None,
    tolerance: float | None = None,
    max_steps: int = 200_000,
) -> Solution:
    """Integrate states' = rhs from `x0` at `t_start` to `t_end`, forwards or backwards.

    With `digits`, a Taylor method raises its precision until two runs agree to that many digits
    of the state's largest entry. It is explicit, and so slow on stiff problems. With
    `digits=None`, SciPy's `method` runs in float64 with a relative `tolerance` for each step: by
    default LSODA, which detects stiffness, and 1e-10.

    `time` is the symbol for time, by default one named t. `parameters` gives other symbols their
    values. `jumps` maps a time to the new state, in terms of the old one: a vector, or a dictionary
    of the states that change. `switches` maps a time to the right-hand side from then on. `events`
    do the same where an expression changes sign. The corners of Piecewise, Abs, Max, Min, sign,
    Heaviside, floor and Mod are located without being asked, and so are narrow pulses.

    >>> import mpmath, sympy
    >>> x, v = sympy.symbols("x v")
    >>> mpmath.nstr(solve_ode([v, -x], [x, v], [0, 1], 1, 30).final[0], 30)
    '0.84147098480789650665250232163'
    >>> sympy.sin(1).evalf(30)
    0.841470984807896506652502321630
    """
    reader = Reader(states, time, parameters)
    problem = reader.problem(rhs, x0, (t_start, t_end), jumps, switches, events)
    max_steps = as_count(max_steps, "max_steps")
    if digits is None:
        return _in_floats(problem, "LSODA" if method is None else method, tolerance, max_steps)
    if method is not None or tolerance is not None:
        raise InputError(f"method and tolerance need digits=None, not digits={digits!r}")
    return _to_digits(problem, as_count(digits, "digits"), max_steps)


def _in_floats(problem: Problem, method: str, tolerance: float | None, max_steps: int) -> Solution:
    from numeric.ode.float_stepper import FloatStepper

    tolerance = 1e-10 if tolerance is None else tolerance
    if method not in _METHODS:
        raise InputError(f"method must be one of {', '.join(_METHODS)}, not {method!r}")
    if not isinstance(tolerance, float) or not 1e-13 <= tolerance <= 1e-2:
        raise InputError(f"tolerance must be a float from 1e-13 to 1e-2, not {tolerance!r}")
    span = float(problem.end - problem.start) or 1.0
    # The lock also guards LSODA and the filters of warnings, which threads share as well.
    with working_precision(53), np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "lsoda")  # Its failures are raised as errors.
        # Different caps on the step keep both runs from overlooking the same brief feature.
        sharp = FloatStepper(problem, method, tolerance, span / 50)
        rough = FloatStepper(problem, method, 100 * tolerance, span / 23)
        fine, coarse = (integrate(problem, stepper, max_steps) for stepper in (sharp, rough))
    floor = sharp.absolute_tolerance + sharp.rounding
    if [event[0] for event in fine.events] != [event[0] for event in coarse.events]:
        warnings.warn(
            f"a rougher run saw other events ({len(coarse.events)} against {len(fine.events)}): "
            "the solution is sensitive, or grazes an event; use digits",
            RuntimeWarning,
            stacklevel=3,
        )
    trajectory = Trajectory(fine, coarse, problem.orientation, None, 10 * tolerance, floor)
    return _solution(trajectory, f"{method} in float64, tolerance {tolerance:g}")


def _to_digits(problem: Problem, digits: int, max_steps: int) -> Solution:
    def run(accuracy: int) -> Run:
        with working_precision(working_bits(accuracy)):
            return integrate(problem, TaylorStepper(problem, accuracy), max_steps)

    working = max(digits, 10) + 2
    for _ in range(_ATTEMPTS):
        coarse, fine, bits = run(working), run(working + 4), working_bits(working + 4)
        with working_precision(bits):
            agreed = _digits_agreed(fine, coarse, digits)
            accuracy = arb(10) ** -(working + 2)
        if agreed >= digits:
            trajectory = Trajectory(fine, coarse, problem.orientation, bits, accuracy)
            return _solution(trajectory, f"Taylor method at {digits} digits")
        working += math.ceil(digits - agreed) + 3 if agreed > 2 else max(working, digits)
    raise IntegrationError(
        f"runs at rising precision still agree to only {max(agreed, 0):.0f} digits: the solution "
        "is too sensitive, or grazes an event; ask for more digits or a shorter time",
        problem.orientation * float(fine.end),
    )


def _digits_agreed(fine: Run, coarse: Run, digits: int) -> float:
    """The worst agreement at the end, at the events and at points along the way."""
    if [event[0] for event in fine.events] != [event[0] for event in coarse.events]:
        return 0.0
    if not fine.pieces:
        return _agreement(fine.final, coarse.final, fine.first, -math.inf)
    middles = [(piece.start + piece.end).mid() / 2 for piece in fine.pieces]
    longest = fine.end - fine.start
    probes = [
        (piece.state(middle), state_at(coarse, middle), piece.state(piece.start))
        for piece, middle in list(zip(fine.pieces, middles, strict=True))[:: len(middles) // 16 + 1]
        if piece.end - piece.start > longest * 1e-9
    ]
    probes.append((fine.final, coarse.final, fine.pieces[-1].state(middles[-1])))
    # A state that has come to rest at zero has no digits of its own to agree on.
    floor = max(log_size(x) for probe in probes for x in probe[2]) - digits * math.log(10)
    pairs = zip(fine.events, coarse.events, strict=True)
    probes += [([ours[1]], [theirs[1]], [longest]) for ours, theirs in pairs]
    return min(_agreement(ours, theirs, nearby, floor) for ours, theirs, nearby in probes)


def _agreement(
    ours: Sequence[arb], theirs: Sequence[arb], nearby: Sequence[arb], floor: float
) -> float:
    gap = max(log_size(a - b) for a, b in zip(ours, theirs, strict=True))
    size = max(floor, *map(log_size, [*ours, *nearby]))
    return math.inf if gap == -math.inf else (size - gap) / math.log(10)


def _solution(path: Trajectory, method: str) -> Solution:
    fine = path.fine
    events = tuple(
        Occurrence(index, path.export_time(time), path.export(before), path.export(after))
        for index, time, before, after in fine.events
    )
    error = path.distance(fine.final, path.coarse.final)
    return Solution(
        path.export(fine.final), path.export_time(fine.end), error, method, events, path
    )
