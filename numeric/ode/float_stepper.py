"""Steps in float64, by SciPy's integrators."""

from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import scipy.integrate
import scipy.optimize
import sympy

from numeric.evaluation.numpy_code import numpy_routine, real_or_nan
from numeric.ode.branches import Field, Signs
from numeric.ode.closed_forms import in_decimals
from numeric.ode.driver import Piece
from numeric.ode.errors import BLOW_UP, NOT_REAL, BlowUpError, IntegrationError
from numeric.ode.problem import Problem, Vector
from numeric.ode.pulses import Trace, bend, trace_routine

Routine = Callable[[Any, Any], Any]
_EPSILON = float(np.finfo(float).eps)
_FRACTIONS = np.linspace(0, 1, 9)


def _in_floats(entries: Any) -> Any:
    return in_decimals(sympy.Tuple(*entries), 30).xreplace({sympy.zoo: sympy.nan})


@lru_cache(maxsize=256)
def _traces(rhs: Vector, watched: Vector, variables: tuple[sympy.Symbol, ...]) -> Any:
    return trace_routine(variables, _in_floats(rhs), _in_floats(watched))


@lru_cache(maxsize=256)
def _routine(entries: Vector, variables: tuple[sympy.Symbol, ...]) -> Routine:
    function = numpy_routine(variables, _in_floats(entries))

    def routine(t: Any, x: Any) -> Any:
        values = np.array(function(*x, np.float64(t)))
        return real_or_nan(values) if values.dtype.kind == "c" else values.astype(float, copy=False)

    return routine


class _Compiled:
    def __init__(self, field: Field, variables: tuple[sympy.Symbol, ...]) -> None:
        self._field, self._variables = field, variables
        self._smooth = _routine(field.rhs, variables)
        self.rhs = self._smooth if field.rhs == field.whole else self._continued
        self.watched = _routine(field.watched, variables)
        self.traces = _traces(field.rhs, field.watched, variables)

    def _continued(self, t: float, x: Any) -> Any:
        """A step oversteps a corner before it is cut back, and the branch may not exist there."""
        slope = self._smooth(t, x)
        if np.isfinite(slope).all():
            return slope
        return _routine(self._field.whole, self._variables)(t, x)

    @cached_property
    def _jacobian(self) -> Routine:
        rhs = sympy.Tuple(*self._field.rhs)
        held = {level: sympy.Dummy(real=True) for level in rhs.atoms(sympy.floor)}
        entries = (entry.diff(x) for entry in rhs.xreplace(held) for x in self._variables[:-1])
        back = {symbol: level for level, symbol in held.items()}
        return _routine(tuple(entry.xreplace(back) for entry in entries), self._variables)

    def jacobian(self, t: float, x: Any) -> Any:
        # It only guides Newton's method, so an infinite entry, as of sqrt(x) at 0, may be dropped.
        return np.nan_to_num(self._jacobian(t, x), posinf=0, neginf=0).reshape(len(x), len(x))


class FloatStepper:
    """Holds each step's error to `tolerance`. Use it with NumPy's warnings off.

    `rounding` is the error that comes of not placing corners and pulses exactly in time.
    """

    resolution = 1e-8

    def __init__(self, problem: Problem, method: str, tolerance: float, max_step: float) -> None:
        self._variables = (*problem.states, problem.time)
        self._method, self._tolerance, self._max_step = method, tolerance, max_step
        self._compiled: dict[Field, _Compiled] = {}
        self._solver: Any = None
        self._following: Field | None = None
        self.time = self._start = self.number(problem.start)
        self.state: Any = np.array([self.number(entry) for entry in problem.x0])
        self._step = 1e-3 * (self.number(problem.end) - self.time)
        self._signs: Signs | None = None
        self._largest = self.absolute_tolerance = self.rounding = 0.0
        self._events = len(problem.events)
        self._tick = _EPSILON * max(abs(self.time), abs(self.number(problem.end)))
        self._blur = 1 + 64 * _EPSILON * np.cos(np.arange(len(self.state)))

    def number(self, value: sympy.Expr) -> float:
        return float(value if value.is_Rational else sympy.re(value.evalf(20)))

    def sides(self, field: Field) -> Signs:
        return _signs(self._compile(field).watched(self.time, self.state))

    def signs(self, field: Field) -> Signs:
        if not field.watched:
            return ()
        if field is self._following and self._signs is not None:
            return self._signs
        compiled, nudge = self._compile(field), self._nudge()
        slope = np.nan_to_num(compiled.rhs(self.time, self.state))
        slope = np.nan_to_num(compiled.rhs(self.time + nudge / 2, self.state + nudge / 2 * slope))
        signs = _signs(compiled.watched(self.time + nudge, self.state + nudge * slope))
        time, state = self.time + self._instant(), self.state + self._instant() * slope
        soon = compiled.watched(time, state)
        if (brief := np.sign(soon) != signs)[self._events :].any():
            brief &= abs(soon) > abs(compiled.watched(time, state * self._blur) - soon)
            if brief[self._events :].any():
                self._step = 0.0  # The nudge would carry us over a whole branch.
                return _signs(soon)
        return signs

    def jump(self, target: Field) -> None:
        self.state, self._following = self._compile(target).rhs(self.time, self.state), None
        if not np.isfinite(self.state).all():
            raise IntegrationError("a jump leads to a state that is not real", self.time)

    def advance(self, field: Field, signs: Signs, limit: float) -> Piece:
        compiled, start = self._compile(field), self.time
        if limit - start <= self._instant() / 32:
            self.time, self._following, state = limit, None, self.state
            return Piece(start, limit, lambda _: state)
        if field is not self._following or self._solver.status != "running":
            self._restart(field, limit)
        path, times, watched = self._take_step(field, min(self._max_step, limit - start))
        solver = self._solver
        self.time, self.state, self._signs = solver.t, solver.y.copy(), signs
        if signs:
            self._largest = max(self._largest, np.abs(self.state).max())
            self._stop_at_crossing(compiled, path, times, watched)
        self._step = max(solver.t - start, self._step / 2)
        return Piece(start, self.time, path)

    def _take_step(self, field: Field, reach: float) -> tuple[Any, Any, list[Trace]]:
        """The path of a step that passes over nothing, and what is watched at some of its times."""
        compiled, start = self._compile(field), self.time
        while True:
            while not self._stepped():
                # A trial point may have left the domain of a root or a logarithm: go less far.
                reach /= 4
                if reach <= self._instant() / 4:
                    raise self._failure(compiled)
                self._restart(field, start + reach, at_once=True)
            path, taken = self._solver.dense_output(), self._solver.t - start
            if compiled.traces is None:
                return path, None, []
            reach = taken
            while True:
                times = start + reach * _FRACTIONS
                traces = compiled.traces(*self._without_noise(path(times)), times)
                if self._misses_nothing(traces, reach):
                    break
                reach /= 3
            if reach == taken:
                times[-1] = self._solver.t
                return path, times, traces[len(self.state) :]
            self._restart(field, start + reach, at_once=True)

    def _without_noise(self, states: Any) -> Any:
        """A state that has sunk below the tolerance has no path worth following."""
        is_noise = abs(states).max(axis=1, keepdims=True) < 10 * self.absolute_tolerance
        return np.where(is_noise, states[:, -1:], states)

    def _misses_nothing(self, traces: list[Trace], length: float) -> bool:
        if not any(trace.hidden for trace in traces):
            return True
        slopes, watched = traces[: len(self.state)], traces[len(self.state) :]
        if length <= 8 * self._instant():
            lost = max((slope.hidden for slope in slopes if slope.bounds.bounded), default=0.0)
            if lost == np.inf:
                raise IntegrationError("a pulse is too narrow for float64; use digits", self.time)
            self.rounding += lost * length
            return True
        allowed = self.absolute_tolerance + self._tolerance * abs(self.state)
        return all(
            slope.hidden * length <= most for slope, most in zip(slopes, allowed, strict=True)
        ) and all(
            not guard.hidden > 1e-13 * abs(guard.samples).max() or guard.interval().excludes_zero
            for guard in watched
        )

    def _stepped(self) -> bool:
        solver = self._solver
        solver.step()
        return solver.status != "failed" and solver.t > self.time and np.isfinite(solver.y).all()

    def _nudge(self) -> float:
        """Long enough to get clear of a root's rounding error, and short beside any step."""
        return 1e-9 * self._step + self._instant()

    def _instant(self) -> float:
        return 256 * _EPSILON * max(abs(self.time), 1e-6 * self._max_step)

    def _compile(self, field: Field) -> _Compiled:
        if field not in self._compiled:
            self._compiled[field] = _Compiled(field, self._variables)
        return self._compiled[field]

    def _restart(self, field: Field, limit: float, *, at_once: bool = False) -> None:
        compiled = self._compile(field)
        slope = compiled.rhs(self.time, self.state)
        if not np.isfinite(slope).all():
            raise IntegrationError(NOT_REAL, self.time)
        self._largest = max(self._largest, np.abs(self.state).max())
        if not self._largest:  # From rest, at a corner, the slope may be nothing but rounding.
            slope = np.fmax(abs(slope), abs(compiled.rhs(self.time + self._step, self.state)))
        scale = min(1.0, self._largest or abs(slope).max() * self._step or 1.0)
        # In the far tail of a pulse, the state is no guide to the scale.
        least = self.absolute_tolerance if field is self._following else 0.0
        self.absolute_tolerance = max(least, self._tolerance * scale * 1e-3)
        options = {} if self._method in ("DOP853", "RK45") else {"jac": compiled.jacobian}
        self._following, self._clear = field, self.time + self._nudge()
        self._solver = getattr(scipy.integrate, self._method)(
            compiled.rhs,
            self.time,
            self.state,
            limit,
            rtol=self._tolerance,
            atol=self.absolute_tolerance,
            max_step=self._max_step,
            first_step=limit - self.time if at_once else None,
            **options,
        )

    def _stop_at_crossing(
        self, compiled: _Compiled, path: Any, times: Any, watched: list[Trace]
    ) -> None:
        signs = self._signs or ()

        def values(time: float) -> Any:
            return compiled.watched(time, path(time))

        suspects = {
            time
            for k, (trace, sign) in enumerate(zip(watched, signs, strict=True))
            for time in _suspects(times, trace.samples, sign, lambda t, k=k: values(t)[k])
        }
        for high in sorted(time for time in suspects if time > self._clear):
            if _signs(values(high)) != signs:
                low = max(self._clear, times[times < high].max(initial=times[0]))
                while low < (middle := (low + high) / 2) < high:
                    low, high = (low, middle) if _signs(values(middle)) != signs else (middle, high)
                speed = np.nan_to_num(abs(compiled.rhs(low, path(low)))).max()
                self.rounding += speed * self._tick + _EPSILON * abs(self.state).max()
                self.time, self.state, self._following = float(high), path(high), None
                return
        if self._solver.status == "finished":
            self._signs = None

    def _failure(self, compiled: _Compiled) -> IntegrationError:
        slope = np.abs(compiled.rhs(self.time, self.state)).max()
        if slope * (self.time - self._start) > 1e4 * np.abs(self.state).max() > 1e-6:
            return BlowUpError(BLOW_UP, self.time)
        return IntegrationError(
            f"{self._method} cannot take a step: the right-hand side is singular or not real "
            "just ahead",
            self.time,
        )


def _signs(values: Any) -> Signs:
    return tuple((value > 0) - (value < 0) for value in values.tolist())


def _suspects(times: Any, samples: Any, sign: int, value: Callable[..., float]) -> Iterator[float]:
    """The times at which a smooth curve may have lost its sign, at a sample or in a dip between."""
    if not samples.ndim:
        return
    samples = real_or_nan(samples) if samples.dtype.kind == "c" else samples
    heights = (sign * samples).tolist()
    margin = bend(heights)
    if sign and all(height > margin for height in heights):
        return
    yield from times[np.sign(samples) != sign].tolist()
    rises = np.diff(heights)
    if not sign or rises.min() > 4 * margin or rises.max() < -4 * margin:
        return
    for k, height in enumerate(heights):
        first, last = max(k - 1, 0), min(k + 1, len(heights) - 1)
        if 0 <= height <= min(margin, heights[first], heights[last]) and margin:
            origin, length = times[first], times[last] - times[first]
            dip = scipy.optimize.minimize_scalar(
                lambda share, t=origin, h=length: sign * value(t + share * h),
                bounds=(0, 1),
                options={"xatol": 1e-9},
            )
            if dip.fun < -1e-13 * max(heights):
                yield origin + dip.x * length
