"""The symbolic map, lambdified: float64, and vectorised over states."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import sympy
from numpy.typing import NDArray

import numeric
from symbolic.errors import InputError
from symbolic.impulsive import PulseLoop
from symbolic.impulsive.maps import is_cascade, step, transition_matrix
from symbolic.impulsive.model import LINEAR_OUTPUT, require
from symbolic.impulsive.pieces import slope, split

Array = NDArray[Any]


def routine(arguments: Sequence[sympy.Symbol], expressions: Iterable[Any]) -> Callable[..., Array]:
    """A function whose result has the arguments' shape, and then an axis for the expressions."""
    column = sympy.Matrix(list(expressions))
    function = numeric.lambdify(list(arguments), column) if column.rows else None

    def evaluate(*values: Any) -> Array:
        if function is None:
            return np.empty((*np.broadcast_shapes(*map(np.shape, values)), 0))
        return function(*values)[..., 0]

    return evaluate


def as_floats(value: Any, name: str) -> Array:
    """An array of finite floats."""
    try:
        if np.iscomplexobj(value):
            raise TypeError
        array = np.array(value, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must hold real numbers, not {value!r}") from error
    if not np.isfinite(array).all():
        raise InputError(f"{name} must be finite, not {array[~np.isfinite(array)][0]}")
    return array


def as_states(value: Any, name: str, order: int) -> Array:
    """An array whose last axis is the state. One state may also be a column."""
    states = np.atleast_1d(as_floats(value, name))
    if states.shape == (order, 1) and order > 1:
        states = states[:, 0]
    if states.shape[-1] != order or not states.size:
        raise InputError(f"{name} must hold states of {order} entries, not shape {states.shape}")
    return states


def as_state(value: Any, name: str, order: int) -> Array:
    """One state, where None means rest."""
    states = as_states(np.zeros(order) if value is None else value, name, order)
    if states.size != order:
        raise InputError(f"{name} must be one state of {order} entries, not shape {states.shape}")
    return states.ravel()


def parameter_values(
    loop: PulseLoop, at: Mapping[Any, Any] | None, varied: Mapping[Any, Any] | None = None
) -> dict[sympy.Symbol, sympy.Expr]:
    """A checked, exact value for each parameter, in the loop's order. `varied` wins over `at`."""
    require(loop, PulseLoop, "loop")
    values = loop.exact_values({} if at is None else at) | loop.exact_values(varied or {})
    for symbol in loop.parameters:
        if symbol not in values or not values[symbol].is_number:
            raise InputError(f"{symbol} needs a number: pass at={{{symbol.name!r}: ...}}")
    loop.check(values)
    return {symbol: values[symbol] for symbol in loop.parameters}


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
        self._entries = tuple(zip(*formulas.transition.todok(), strict=True))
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
        # Otherwise the closed form needs the roots of a polynomial, which may hold parameters.
        self._closed_form = None
        if is_cascade(plant.A):
            time = sympy.Dummy("t", real=True)
            self._closed_form = routine((time, *parameters), transition_matrix(plant, time))

    def matrices(self, values: Sequence[float]) -> tuple[Array, Array, Array]:
        """A, and B and C as flat vectors."""
        n, entries = self.order, self._matrices(*values)
        return entries[: n * n].reshape(n, n), entries[n * n : -n], entries[-n:]

    def transition(self, time: Array, values: Sequence[float]) -> Array:
        if self._closed_form is not None:
            return self._closed_form(time, *values).reshape(*time.shape, self.order, self.order)
        from scipy.linalg import expm

        return expm(time[..., None, None] * self.matrices(values)[0])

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
            entries = self.transition(np.where(valid, period, 0.0), values)[..., *self._entries]
            result = self._step(*_columns(states), *_columns(entries), dose, *slopes, *values)
            result = np.where(valid[..., None], result, np.nan)
            jacobian = result[..., n:].reshape(*z.shape, n, n)
            return Firing(result[..., :n], jacobian, dose, period, z, self._switches(*scalars))


def _columns(array: Array) -> list[Array]:
    return [array[..., k] for k in range(array.shape[-1])]


@lru_cache(maxsize=32)
def float_map(loop: PulseLoop) -> FloatMap:
    return FloatMap(loop)


def floats_of(values: Mapping[sympy.Symbol, Any]) -> list[float]:
    return [float(value) for value in values.values()]
