"""The symbolic map, lambdified: float64, and vectorised over states."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
import sympy

from numeric.evaluation import lambdify
from numeric.impulsive.arguments import Array
from symbolic.impulsive import PulseLoop
from symbolic.impulsive.maps import (
    TIME,
    elementary_transition,
    is_cascade,
    reachable,
    step,
)
from symbolic.impulsive.model import LINEAR_OUTPUT
from symbolic.impulsive.pieces import slope, split

_RATE_SEPARATION = 0.2


def routine(arguments: Sequence[sympy.Symbol], expressions: Iterable[Any]) -> Callable[..., Array]:
    """A function whose result has the arguments' shape, and then an axis for the expressions."""
    entries = [_with_floats(sympy.S(expression)) for expression in expressions]
    if not entries:
        return lambda *values: np.empty((*np.broadcast(0, *values).shape, 0))
    function = lambdify(list(arguments), entries)

    def evaluate(*values: Any) -> Array:
        arrays = [value for value in values if type(value) is np.ndarray]
        if all(array.size == 1 for array in arrays):
            # As plain numbers, these take the routine's much quicker way for single points.
            point = (value.item() if type(value) is np.ndarray else value for value in values)
            shape = max((array.shape for array in arrays), key=len, default=())
            return np.array(function(*point)).reshape(*shape, len(entries))
        table = np.array(function(*values))
        return table.transpose(*range(1, table.ndim), 0)

    return evaluate


def _with_floats(node: Any) -> Any:
    """Designed gains are long exact formulas, which are evaluated once here."""
    if node.is_Atom:
        return node
    if isinstance(node, sympy.Expr) and node.is_number:
        return rounded(node)
    return node.func(*(_with_floats(argument) for argument in node.args))


@lru_cache(maxsize=1024)
def rounded(number: sympy.Expr) -> sympy.Expr:
    """A number to 20 digits, or NaN when it is not real."""
    if number.is_Rational:
        return number
    value = lambdify([], number, digits=20)()
    return sympy.nan if value.imag else sympy.Float(value.real, 20)


def exponentials(A: Array, time: Array) -> Array:
    """exp(A*time) for an array of times, by Taylor's series and squaring.

    SciPy's `expm` takes the matrices one by one, each through a threaded solver. The series also
    keeps the tiny entries of a positive plant accurate, and so positive, just after a pulse.
    """
    squarings = np.maximum(np.frexp(4 * np.abs(A).sum(axis=0).max() * time)[1], 0)
    short = np.ldexp(time, -squarings)[..., None, None] * A
    result = identity = np.eye(len(A))
    for degree in range(11 + len(A), 0, -1):
        result = identity + short @ result / degree
    for done in range(squarings.max(initial=0)):
        result = np.where((done < squarings)[..., None, None], result @ result, result)
    return result


class Firing(NamedTuple):
    """One firing from each of some states. `switches` holds the switching functions' values."""

    following: Array
    jacobian: Array
    dose: Array
    period: Array
    linear_output: Array
    switches: Array


class FloatMap:
    """`values` is always the parameters' values as floats, in the loop's order."""

    def __init__(self, loop: PulseLoop) -> None:
        plant, parameters = loop.plant, loop.parameters
        formulas, pieces = step(plant), split(loop)
        self.order, self.switch_count = plant.order, len(pieces.switches)
        self._nested = any(switch.function.has(*pieces.signs) for switch in pieces.switches)
        self._entries: Any = (..., *zip(*formulas.transition.todok(), strict=True))
        self._matrices = routine(parameters, [*plant.A, *plant.B, *plant.C])

        scalars = (LINEAR_OUTPUT, *pieces.signs, *parameters)
        self._switches = routine(scalars, [switch.function for switch in pieces.switches])
        self._output = routine(scalars, [pieces.output, slope(pieces.output)])
        laws = (pieces.dose, pieces.period)
        self._laws = routine(scalars, [*laws, *map(slope, laws)])
        self._linear_output = routine((*formulas.state, *parameters), plant.C * formulas.state)
        ingredients = (
            *formulas.state,
            *formulas.transition.todok().values(),
            *(formulas.dose, formulas.dose_slope, formulas.period_slope),
        )
        self._step = routine((*ingredients, *parameters), [*formulas.following, *formulas.jacobian])
        self._plant, self._timed = plant, (TIME, *parameters)
        self._rates = routine(parameters, plant.A.diagonal())
        self._is_cascade = is_cascade(plant.A)
        self._is_elementary_at = lru_cache(maxsize=8)(self.has_elementary_form)
        pairs = [(i, j) for i, sources in enumerate(reachable(plant.A)) for j in sources]
        unequal = [(i, j) for i, j in pairs if plant.A[i, i] != plant.A[j, j]]
        self._unequal = np.array(unequal, int).reshape(-1, 2).T

    @cached_property
    def _elementary(self) -> Callable[..., Array]:
        return routine(self._timed, elementary_transition(self._plant))

    def has_elementary_form(self, values: Sequence[Any]) -> bool:
        """Whether exp(A*t) is a sum of exponentials with little cancellation, at all these values.

        It divides by differences of rates, so those must be zero always, or never small.
        """
        if not self._is_cascade:
            return False
        rates = self._rates(*values)
        a, b = rates[..., self._unequal[0]], rates[..., self._unequal[1]]
        return bool((np.abs(a - b) > _RATE_SEPARATION * np.maximum(np.abs(a), np.abs(b))).all())

    def matrices(self, values: Sequence[float]) -> tuple[Array, Array, Array]:
        """A, and B and C as flat vectors."""
        n, entries = self.order, self._matrices(*values)
        return entries[: n * n].reshape(n, n), entries[n * n : -n], entries[-n:]

    def transition(self, time: Array, values: Sequence[float]) -> Array:
        """exp(A*time), accurate in norm."""
        if self._is_elementary_at(tuple(values)):
            return self._elementary(time, *values).reshape(*time.shape, self.order, self.order)
        return exponentials(self.matrices(values)[0], time)

    def signs(self, linear_output: Array, values: Sequence[float]) -> Array:
        signs = np.zeros((*linear_output.shape, self.switch_count))
        for _ in range(self.switch_count if self._nested else 1):
            signs = np.sign(self._switches(linear_output, *_columns(signs), *values))
        return signs

    def output(self, linear_output: Array, values: Sequence[float]) -> list[Array]:
        """The measured output, and its slope."""
        with np.errstate(all="ignore"):
            signs = _columns(self.signs(linear_output, values))
            return _columns(self._output(linear_output, *signs, *values))

    def fire(self, states: Array, values: Sequence[float], signs: Array | None = None) -> Firing:
        """Apply the map, or the smooth piece that `signs` select. Outside the model it is NaN."""
        n = self.order
        with np.errstate(all="ignore"):
            z = self._linear_output(*_columns(states), *values)[..., 0]
            scalars = (z, *_columns(self.signs(z, values) if signs is None else signs), *values)
            dose, period, *slopes = _columns(self._laws(*scalars))
            valid = (dose > 0) & (period > 0) & np.isfinite(period)
            entries = self.transition(np.where(valid, period, 0.0), values)[self._entries]
            result = self._step(*_columns(states), *_columns(entries), dose, *slopes, *values)
            result = np.where(valid[..., None], result, np.nan)
            jacobian = result[..., n:].reshape(*z.shape, n, n)
            return Firing(result[..., :n], jacobian, dose, period, z, self._switches(*scalars))


def _columns(array: Array) -> list[Array]:
    return [array[..., k] for k in range(array.shape[-1])]


@lru_cache(maxsize=32)
def float_map(loop: PulseLoop) -> FloatMap:
    return FloatMap(loop)
