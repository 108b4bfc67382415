"""A Taylor method of high order on the midpoints of Arb numbers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import sympy
from flint import arb, arb_poly

from numeric.ode.branches import Field, Signs
from numeric.ode.driver import Piece
from numeric.ode.errors import BLOW_UP, NOT_REAL, BlowUpError, IntegrationError
from numeric.ode.problem import Problem
from numeric.ode.roots import sign_changes, sign_of
from numeric.ode.series import Series, Tape, constant, log_size


def working_bits(digits: int) -> int:
    """Enough that rounding stays well below truncation."""
    return math.ceil(digits * math.log2(10)) + 40


@dataclass(frozen=True)
class _Polynomials:
    origin: arb
    components: list[arb_poly]

    def __call__(self, time: arb) -> Series:
        offset = time - self.origin
        return [component(offset).mid() for component in self.components]


@dataclass(frozen=True)
class _Expansion:
    """Series about the present point. `watched` has lost the leading terms that are only noise."""

    field: Field
    states: list[Series]
    watched: list[Series]
    step: arb


class TaylorStepper:
    """Keeps each step's relative error near 10**-digits. Use it under `working_bits(digits)`."""

    def __init__(self, problem: Problem, digits: int) -> None:
        self._variables = (*problem.states, problem.time)
        self._tolerance = (arb(10) ** -digits).mid()
        self._log_tolerance = -digits * math.log(10)
        self._order = max(10, math.ceil(-self._log_tolerance / 2))
        self._tapes: dict[Field, Tape] = {}
        self._expansion: _Expansion | None = None
        self._crawled = 0
        self.resolution = self._tolerance.sqrt()
        self.time = self._start = self.number(problem.start)
        self._span = (self.number(problem.end) - self.time).mid()
        self.state: Sequence[arb] = [self.number(entry) for entry in problem.x0]
        self._noise = [self._tolerance * abs(entry) for entry in self.state]

    def number(self, value: sympy.Expr) -> arb:
        return constant(value).mid()

    def signs(self, field: Field) -> Signs:
        return tuple(sign_of(series[0]) if series else 0 for series in self._expand(field).watched)

    def sides(self, field: Field) -> Signs:
        values = self._tape(field).start(self._blurred())[len(self.state) :]
        return tuple(int(value > 0) - int(value < 0) for value in values)

    def jump(self, target: Field) -> None:
        tape, count = self._tape(target), len(self.state)
        state = [value.mid() for value in tape.start([*self.state, self.time])[:count]]
        if not all(value.is_finite() for value in state):
            raise IntegrationError("a jump leads to a state that is not real", float(self.time))
        self._noise = [
            value.rad() / 16 if value.is_finite() else arb(0)
            for value in tape.start(self._blurred())[:count]
        ]
        self.state, self._expansion = state, None

    def advance(self, field: Field, signs: Signs, limit: arb) -> Piece:
        expansion = self._expand(field)
        shortest = self._tolerance * (abs(self.time - self._start) + self._tolerance * self._span)
        path = _Polynomials(self.time, [arb_poly(series) for series in expansion.states])
        step = expansion.step
        while step > shortest:
            end = min((self.time + step).mid(), limit)
            sizes = [_size(series, end - self.time) for series in expansion.states]
            if self._meets_equation(field, path, end, sizes):
                end, self._crawled = self._first_crossing(expansion, end), 0
                break
            step = (min(step, (end - self.time).mid()) / 2).mid()
        else:
            end = min((self.time + shortest * 2**self._crawled).mid(), limit)
            path = self._crawl(expansion, end)
        piece = Piece(self.time, end, path)
        taken = end - self.time
        # The state is no better known than the time at which it is taken.
        self._noise = [
            self._tolerance * (_size(line.coeffs(), taken) + abs(line.derivative()(taken) * end))
            for line in path.components
        ]
        self.time, self.state, self._expansion = end, path(end), None
        return piece

    def _tape(self, field: Field) -> Tape:
        if field not in self._tapes:
            self._tapes[field] = Tape(self._variables, field.rhs + field.watched)
        return self._tapes[field]

    def _blurred(self) -> Series:
        values = zip(self.state, self._noise, strict=True)
        time = arb(self.time, self._tolerance * abs(self.time))
        return [*(arb(value, 16 * noise) for value, noise in values), time]

    def _series(self, tape: Tape, point: Series, order: int) -> list[Series]:
        tape.start(point)
        pairs = list(zip(tape.inputs[:-1], tape.outputs, strict=False))
        for k in range(1, order + 1):
            for state, slope in pairs:
                state.append(slope[k - 1] / k)
            tape.inputs[-1].append(arb(int(k == 1)))
            tape.extend(k)
        return [list(series) for series in tape.inputs[:-1] + tape.outputs[len(pairs) :]]

    def _expand(self, field: Field) -> _Expansion:
        if self._expansion is None or self._expansion.field is not field:
            tape, count = self._tape(field), len(self.state)
            series = self._series(tape, [*self.state, self.time], self._order)
            step = self._step(series[:count], series[count:], tape.functions)
            blurred = self._series(tape, self._blurred(), 2)[count:] if field.watched else []
            instant = self._tolerance * abs(self.time)
            pairs = zip(series[count:], blurred, strict=True)
            watched = [_without_noise(sharp, rough, instant) for sharp, rough in pairs]
            self._expansion = _Expansion(field, series[:count], watched, step)
        return self._expansion

    def _step(self, states: list[Series], watched: list[Series], functions: list[Series]) -> arb:
        if not all(series[-1].is_finite() for series in states):
            return arb(0)
        floor = max(log_size(value) for value in self.state) + self._log_tolerance
        reaches = [_log_reach(series, self._log_tolerance, floor) for series in states]
        reaches += [_log_reach(series, self._log_tolerance) for series in watched]
        # A pulse such as exp(-100*(t - 5)**2) is invisible in the states until it is too late.
        reaches += [_log_reach(series, 0) for series in functions]
        return arb(min(*reaches, log_size(self._span) + 1)).exp().mid()

    def _first_crossing(self, expansion: _Expansion, end: arb) -> arb:
        for series in expansion.watched:
            if series and series[-1].is_finite():
                step = (end - self.time).mid()
                root = next(sign_changes(arb_poly(series)(arb_poly([0, step]))), None)
                if root is not None:
                    end = min(end, (self.time + root * step).mid())
        return end

    def _meets_equation(self, field: Field, path: _Polynomials, end: arb, sizes: Series) -> bool:
        """The last coefficients can vanish by accident; the defect at the far end does not."""
        step, floor = end - self.time, self._tolerance * max(sizes)
        slopes = self._tape(field).start([*path(end), end])
        allowed = 100 * self._order * self._tolerance
        return all(
            slope.is_finite()
            and (abs(component.derivative()(step) - slope) * step).mid()
            <= (allowed * (size + floor)).mid()
            for component, slope, size in zip(path.components, slopes, sizes, strict=False)
        )

    def _crawl(self, expansion: _Expansion, end: arb) -> _Polynomials:
        """A negligible Euler step, to get off a point such as t = 0 in x' = sqrt(t)."""
        lines = [series[:2] for series in expansion.states]
        if not all(slope.is_finite() for _, slope in lines):
            raise IntegrationError(NOT_REAL, float(self.time))
        move = max(abs(slope).mid() for _, slope in lines) * (end - self.time)
        if move > self.resolution * (1 + max(abs(value) for value in self.state)):
            raise BlowUpError(BLOW_UP, float(self.time))
        self._crawled += 1
        if self._crawled > 12:
            raise IntegrationError(
                "the right-hand side is not analytic along the solution; use digits=None",
                float(self.time),
            )
        return _Polynomials(self.time, [arb_poly(line) for line in lines])


def _size(series: Series, step: arb) -> arb:
    return arb_poly([abs(term.mid()) for term in series[: max(3, len(series) // 3)]])(step).mid()


def _log_reach(series: Series, log_tolerance: float, floor: float = -math.inf) -> float:
    """The log of the step at which the last two terms are that small beside the first ones."""
    if not series[-1].is_finite():
        return math.inf
    first = [max(log_size(series[0]), floor), log_size(series[1]), log_size(series[2])]
    reach = math.inf
    for j in (len(series) - 2, len(series) - 1):
        last = log_size(series[j])
        if last > -math.inf and max(first) > -math.inf:
            steps = ((log_tolerance + size - last) / (j - k) for k, size in enumerate(first))
            reach = min(reach, max(steps))
    return reach


def _without_noise(series: Series, blurred: Series, instant: arb) -> Series:
    """Drop the leading terms that the error in the state, or in the time, could explain."""
    for k, term in enumerate(series):
        noise = blurred[k].rad() if k < len(blurred) and blurred[k].is_finite() else arb(0)
        if not term.is_finite():
            break
        if k + 1 < len(series) and series[k + 1].is_finite():
            noise += abs(series[k + 1]) * instant
        if abs(term.mid()) > noise:
            return series[k:]
    return []
