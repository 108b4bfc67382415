"""One batch of a sweep's orbits, and the running of many on an executor."""

import os
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass

import numpy as np

from numeric.impulsive.arguments import Array
from numeric.impulsive.sweep_kernel import LANES, compiled

APERIODIC, FAILED = 0, -1
_RETURNED, _SAME = 1e-9, 1e-5
_IN_FLIGHT = 256


@dataclass(frozen=True)
class Batch:
    """All that a worker needs, as text and arrays. The last axis of an array counts the orbits."""

    source: str
    tangent_source: str
    states: Array
    constants: Array
    tangent_constants: Array
    transient: int
    max_order: int
    keep: int
    lyapunov: int


class _Blocks:
    """Orbits in the kernel's layout, with the last block filled up by repeating an orbit."""

    def __init__(self, source: str, states: Array, constants: Array) -> None:
        n, self.count = states.shape
        # A vector in general position: no plant has it for an eigenvector, but by design.
        tangent = np.sqrt(np.arange(2.0, n + 2))[:, None] * np.ones(self.count)
        blank = np.zeros((1, self.count))
        rows = np.vstack([states, blank, tangent / tangent.sum(axis=0), blank, constants])
        rows = np.pad(rows, ((0, 0), (0, -self.count % LANES)), mode="edge")
        self._cells = rows.reshape(len(rows), -1, LANES).transpose(1, 0, 2).copy()
        self._kernel = compiled(source)

    def advance(self, firings: int) -> None:
        self._kernel(self._cells.reshape(len(self._cells), -1), firings)

    def rows(self, first: int, count: int = 1) -> Array:
        cells = self._cells[:, first : first + count].transpose(1, 0, 2)
        return cells.copy().reshape(count, -1)[:, : self.count]


def run_batch(batch: Batch) -> dict[str, Array]:
    """Iterate, then watch for a return to the same state. The first axis counts the orbits."""
    n, count = batch.states.shape
    blocks = _Blocks(batch.source, batch.states, batch.constants)
    blocks.advance(batch.transient)
    settled = blocks.rows(0, n)
    size = np.abs(settled)
    size += 1e-6 * size.max(axis=0) + 1e-300
    order, nearly = np.zeros(count, dtype=np.int32), np.zeros(count, dtype=np.int32)
    peak, outputs = np.full(count, -np.inf), np.empty((count, batch.keep))
    with np.errstate(all="ignore"):
        for firing in range(1, max(batch.max_order, batch.keep) + 1):
            blocks.advance(1)
            rows = blocks.rows(0, n + 1)
            np.maximum(peak, rows[n], out=peak)
            if firing <= batch.keep:
                outputs[:, firing - 1] = rows[n]
            if firing <= batch.max_order and not order.all():
                # An orbit that spirals in comes closest after several turns. Its order is that of
                # the first near return, which the close one confirms.
                distance = (np.abs(rows[:n] - settled) / size).max(axis=0)
                nearly[(nearly == 0) & (distance < _SAME)] = firing
                order = np.where((order == 0) & (distance < _RETURNED), nearly, order)
    final = blocks.rows(0, n)
    order[~np.isfinite(final).all(axis=0)] = FAILED
    exponent = _exponent(batch, final) if batch.lyapunov else np.full(count, np.nan)
    return {
        "order": order,
        "peak": peak,
        "outputs": outputs,
        "final": final.T,
        "exponent": exponent,
    }


def _exponent(batch: Batch, states: Array) -> Array:
    blocks = _Blocks(batch.tangent_source, states, batch.tangent_constants)
    growth = 2 * len(states) + 1
    blocks.advance(64)  # lets the tangent vector turn into the direction of fastest growth
    before = blocks.rows(growth)[0]
    blocks.advance(batch.lyapunov)
    return (blocks.rows(growth)[0] - before) / batch.lyapunov


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_batches(batches: Iterable[Batch], executor: Executor | None) -> Iterator[dict[str, Array]]:
    """The results in order, with a bounded number of batches waiting at any time.

    The default is a thread a core. Unlike Numba's own pools, that also works after a fork.
    """
    waiting: deque[Future[dict[str, Array]]] = deque()
    with ExitStack() as stack:
        limit = _IN_FLIGHT if executor else 4 * cores()
        executor = executor or stack.enter_context(ThreadPoolExecutor(cores()))
        try:
            for batch in batches:
                waiting.append(executor.submit(run_batch, batch))
                if len(waiting) >= limit:
                    yield waiting.popleft().result()
            while waiting:
                yield waiting.popleft().result()
        finally:
            for future in waiting:
                future.cancel()
