"""Where orbits end up, over a grid of parameters and from several starts."""

import itertools
import math
import sys
from collections.abc import Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import sympy

from numeric.arrays import as_floats
from numeric.impulsive.arguments import Array, as_states, parameter_values
from numeric.impulsive.batches import APERIODIC, FAILED, Batch, cores, run_batches
from numeric.impulsive.float_maps import float_map, routine
from numeric.impulsive.sweep_kernel import LANES, generate
from symbolic.display import Displayed
from symbolic.errors import InputError
from symbolic.impulsive import PulseLoop
from symbolic.inputs import as_count, as_flag, as_instance

_FIRINGS_A_BATCH = 30_000_000
SAME_PEAK = 1e-5


@dataclass(frozen=True, eq=False)
class Sweep(Displayed):
    """The arrays have one axis for each of `axes`, and then one for the starts.

    `order` is the number of firings in the cycle that the orbit reached: 0 when it reached none,
    and -1 when it diverged or met a dose or period that is not positive. `peak` is the highest
    linear output at the firings after the transient, and `outputs` holds the first few of those.
    `exponent` is the largest Lyapunov exponent a firing, or NaN. `final` is the last state.
    """

    axes: Mapping[str, Array]
    order: Array
    peak: Array = field(repr=False)
    outputs: Array = field(repr=False)
    exponent: Array = field(repr=False)
    final: Array = field(repr=False)

    def distinct(self) -> Array:
        """Marks, at each point of the grid, the first start that reached each attractor.

        Cycles are told apart by their order and peak. All orbits without a cycle count as one
        attractor, unless their exponent is negative: those are only slow to settle.
        """
        counted = (self.order != FAILED) & ~((self.order == APERIODIC) & (self.exponent < 0))
        first = counted.copy()
        for earlier, later in itertools.combinations(range(self.order.shape[-1]), 2):
            same = self.order[..., earlier] == self.order[..., later]
            close = np.isclose(self.peak[..., earlier], self.peak[..., later], SAME_PEAK, 0)
            same &= close | (self.order[..., later] == APERIODIC)
            first[..., later] &= ~(same & counted[..., earlier])
        return first

    def attractors(self) -> Array:
        """How many attractors were found at each point of the grid."""
        return self.distinct().sum(axis=-1)


def sweep(
    loop: PulseLoop,
    grid: Mapping[Any, Any],
    starts: Any = None,
    *,
    parameters: Mapping[Any, Any] | None = None,
    transient: int = 2000,
    max_order: int = 32,
    keep: int = 0,
    lyapunov: int = 0,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> Sweep:
    """Iterate the map from every start, at every combination of the parameters' values in `grid`.

    `starts` lists states, and by default holds only rest. Several reveal coexisting attractors.
    After `transient` firings, cycles of up to `max_order` firings are recognised, the linear output
    at `keep` firings is kept, and the largest exponent is averaged over `lyapunov` firings.
    The progress bar shows by default when standard error is a terminal.
    """
    as_instance(loop, PulseLoop, "loop")
    if executor is not None and not callable(getattr(executor, "submit", None)):
        raise InputError(f"executor must be an Executor, not {type(executor).__name__}")
    axes, values = _grid_values(loop, grid, parameters)
    n = loop.plant.order
    starts = as_states(np.zeros(n) if starts is None else starts, "starts", n).reshape(-1, n)
    counts = (
        as_count(transient, "transient", minimum=0),
        as_count(max_order, "max_order"),
        as_count(keep, "keep", minimum=0),
        as_count(lyapunov, "lyapunov", minimum=0),
    )
    closed_form = float_map(loop).has_elementary_form(list(values.values()))
    kernels = [generate(loop, closed_form, tangent) for tangent in (False, lyapunov > 0)]
    constants = [routine(tuple(values), kernel.constants) for kernel in kernels]
    shape = (*(len(axis) for axis in axes.values()), len(starts))
    total = math.prod(shape)
    size = min(_FIRINGS_A_BATCH // sum(counts), total // (4 * cores()), 2**14)
    size = LANES * max(1, size // LANES)

    def batches() -> Iterator[Batch]:
        for first in range(0, total, size):
            *point, start = np.unravel_index(np.arange(first, min(first + size, total)), shape)
            here = [np.broadcast_to(value, shape[:-1])[tuple(point)] for value in values.values()]
            plain, tangent = (
                np.broadcast_to(table(*here), (len(start), len(kernel.constants))).T
                for table, kernel in zip(constants, kernels, strict=True)
            )
            states = starts[start].T
            yield Batch(kernels[0].source, kernels[1].source, states, plain, tangent, *counts)

    results = run_batches(batches(), executor)
    if sys.stderr.isatty() if progress is None else as_flag(progress, "progress"):
        results = _with_progress_bar(results, -(-total // size))
    arrays: dict[str, Array] = {}
    for number, result in enumerate(results):
        for key, part in result.items():
            if key not in arrays:
                arrays[key] = np.empty((total, *part.shape[1:]), part.dtype)
            arrays[key][number * size : (number + 1) * size] = part
    return Sweep(axes, **{key: a.reshape(shape + a.shape[1:]) for key, a in arrays.items()})


def _grid_values(
    loop: PulseLoop, grid: Mapping[Any, Any], parameters: Mapping[Any, Any] | None
) -> tuple[dict[str, Array], dict[sympy.Symbol, Array]]:
    """The axes by name, and every parameter's values in a shape that broadcasts to the grid's."""
    if not isinstance(grid, Mapping):
        raise InputError(f"grid must map parameters to their ranges, not {grid!r}")
    axes = {loop.parameter(key): as_floats(axis, str(key)).copy() for key, axis in grid.items()}
    for symbol, axis in axes.items():
        if axis.ndim != 1 or not len(axis):
            raise InputError(
                f"grid must give {symbol} a flat list of values, not shape {axis.shape}"
            )
    for corner in itertools.product(*({axis.min(), axis.max()} for axis in axes.values())):
        exact = parameter_values(loop, parameters, dict(zip(axes, corner, strict=True)))
    values = {symbol: np.asarray(float(value)) for symbol, value in exact.items()}
    values |= dict(zip(axes, np.meshgrid(*axes.values(), indexing="ij", sparse=True), strict=True))
    return {symbol.name: axis for symbol, axis in axes.items()}, values


def _with_progress_bar(results: Iterator[Any], total: int) -> Iterator[Any]:
    from rich.console import Console
    from rich.progress import track

    return iter(track(results, "Sweeping", total=total, console=Console(stderr=True)))
