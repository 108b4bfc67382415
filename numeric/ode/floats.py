"""Steps in float64, by SciPy's integrators."""

from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import scipy.integrate
import sympy

from numeric.evaluation.numpy_code import numpy_routine, real_or_nan
from numeric.ode.branches import Field, Signs
from numeric.ode.driver import Piece
from numeric.ode.errors import BLOW_UP, NOT_REAL, BlowUpError, IntegrationError
from numeric.ode.problem import Problem
from numeric.ode.special import in_decimals

Routine = Callable[[Any, Any], Any]
_EPSILON = float(np.finfo(float).eps)


@lru_cache(maxsize=256)
def _routine(entries: sympy.Tuple, variables: tuple[sympy.Symbol, ...]) -> Routine:
    entries = in_decimals(entries, 30).xreplace({sympy.zoo: sympy.nan})
    function = numpy_routine(variables, entries)

    def routine(t: Any, x: Any) -> Any:
        values = np.array(function(*x, np.float64(t)))
        return real_or_nan(values) if values.dtype.kind == "c" else values.astype(float, copy=False)

    return routine


class _Compiled:
    def __init__(self, field: Field, variables: tuple[sympy.Symbol, ...]) -> None:
        self._field, self._variables = field, variables
        self._smooth = _routine(sympy.Tuple(*field.rhs), variables)
        self.rhs = self._smooth if field.rhs == field.whole else self._continued
        self.watched = _routine(sympy.Tuple(*field.watched), variables)

    def _continued(self, t: float, x: Any) -> Any:
        """A step oversteps a corner before it is cut back, and the branch may not exist there."""
        slope = self._smooth(t, x)
        if np.isfinite(slope).all():
            return slope
        return _routine(sympy.Tuple(*self._field.whole), self._variables)(t, x)

    @cached_property
    def _jacobian(self) -> Routine:
        entries = (entry.diff(x) for entry in self._field.rhs for x in self._variables[:-1])
        return _routine(sympy.Tuple(*entries), self._variables)

    def jacobian(self, t: float, x: Any) -> Any:
        # It only guides Newton's method, so an infinite entry, as of sqrt(x) at 0, may be dropped.
        return np.nan_to_num(self._jacobian(t, x), posinf=0, neginf=0).reshape(len(x), len(x))


class FloatStepper:
    """Holds each step's error to `tolerance`. Use it with NumPy's warnings off."""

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
        self._largest = self.absolute_tolerance = 0.0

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
        return _signs(compiled.watched(self.time + nudge, self.state + nudge * slope))

    def jump(self, target: Field) -> None:
        self.state, self._following = self._compile(target).rhs(self.time, self.state), None
        if not np.isfinite(self.state).all():
            raise IntegrationError("a jump leads to a state that is not real", self.time)

    def advance(self, field: Field, signs: Signs, limit: float) -> Piece:
        compiled, start = self._compile(field), self.time
        if limit - start <= 8 * _EPSILON * abs(limit):
            self.time, self._following, state = limit, None, self.state
            return Piece(start, limit, lambda _: state)
        if field is not self._following or self._solver.status != "running":
            self._restart(field, limit)
        reach = min(self._max_step, limit - start)
        while not self._stepped():
            # A trial point may have left the domain of a root or a logarithm: go less far.
            reach /= 4
            if reach <= 64 * _EPSILON * max(abs(start), 1e-6 * self._max_step):
                raise self._failure(compiled)
            self._restart(field, start + reach)
        solver = self._solver
        path = solver.dense_output()
        self.time, self.state, self._signs = solver.t, solver.y.copy(), signs
        if signs:
            self._largest = max(self._largest, np.abs(self.state).max())
            self._stop_at_crossing(compiled, path, start, signs)
        self._step = max(solver.t - start, self._step / 2)
        return Piece(start, self.time, path)

    def _stepped(self) -> bool:
        solver = self._solver
        solver.step()
        return solver.status != "failed" and solver.t > self.time and np.isfinite(solver.y).all()

    def _nudge(self) -> float:
        """Long enough to get clear of a root's rounding error, and short beside any step."""
        return 1e-9 * self._step + 256 * _EPSILON * abs(self.time)

    def _compile(self, field: Field) -> _Compiled:
        if field not in self._compiled:
            self._compiled[field] = _Compiled(field, self._variables)
        return self._compiled[field]

    def _restart(self, field: Field, limit: float) -> None:
        compiled = self._compile(field)
        slope = compiled.rhs(self.time, self.state)
        if not np.isfinite(slope).all():
            raise IntegrationError(NOT_REAL, self.time)
        self._largest = max(self._largest, np.abs(self.state).max())
        scale = min(1.0, self._largest or np.abs(slope).max() * self._step or 1.0)
        self.absolute_tolerance = self._tolerance * scale * 1e-3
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
            **options,
        )

    def _stop_at_crossing(self, compiled: _Compiled, path: Any, start: float, signs: Signs) -> None:
        def changed(time: float) -> bool:
            return _signs(compiled.watched(time, path(time))) != signs

        low = max(start, self._clear)
        for high in np.linspace(low, self.time, 5)[1:] if low < self.time else ():
            if changed(high):
                while low < (middle := (low + high) / 2) < high:
                    low, high = (low, middle) if changed(middle) else (middle, high)
                self.time, self.state, self._following = float(high), path(high), None
                return
            low = high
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
