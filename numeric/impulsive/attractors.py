"""Which attractor each start leads to."""

from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from numeric.impulsive.arguments import Array, as_states, parameter_values
from numeric.impulsive.batches import APERIODIC, FAILED
from numeric.impulsive.cycles import Cycle, cycle_through
from numeric.impulsive.sweeps import SAME_PEAK, sweep
from symbolic.display import Displayed
from symbolic.impulsive import PulseLoop


@dataclass(frozen=True, eq=False)
class Basins(Displayed):
    """`labels` has the shape of the starts, less their last axis, and counts `cycles` from 1.

    The label 0 means that no cycle was reached, and -1 that the orbit left the model.
    """

    cycles: tuple[Cycle, ...]
    labels: Array
    starts: Array = field(repr=False)


def basins(
    loop: PulseLoop,
    starts: Any,
    *,
    parameters: Mapping[Any, Any] | None = None,
    transient: int = 2000,
    max_order: int = 32,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> Basins:
    """Follow every start, in an array whose last axis is the state, to the cycle it settles on."""
    values = parameter_values(loop, parameters)
    starts = as_states(starts, "starts", loop.plant.order)
    swept = sweep(
        loop,
        {},
        starts,
        parameters=values,
        transient=transient,
        max_order=max_order,
        executor=executor,
        progress=progress,
    )
    labels = np.where(swept.order == FAILED, FAILED, APERIODIC)
    cycles: list[Cycle] = []
    for order in np.unique(swept.order[swept.order > 0]):
        while (left := (swept.order == order) & (labels == APERIODIC)).any():
            first = np.argmax(left)
            cycles.append(cycle_through(loop, swept.final[first], int(order), parameters=values))
            labels[left & np.isclose(swept.peak, swept.peak[first], SAME_PEAK, 0)] = len(cycles)
    return Basins(tuple(cycles), labels.reshape(starts.shape[:-1]), starts)
