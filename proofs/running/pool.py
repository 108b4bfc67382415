"""Sharing tasks among workers, so that an audit's cached derivations are seldom repeated."""

import itertools
import multiprocessing
import pickle
import sys
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from multiprocessing.connection import wait
from typing import Self

from proofs.audit import Audit
from proofs.running.settings import Settings
from proofs.running.sources import Source
from proofs.running.worker import Reply, Task, Worker, interrupts_held

# A crash is normally seen at once, as a closed pipe, but a worker's own child may hold that open.
_POLL_SECONDS = 0.5


@dataclass
class _Lane:
    """A worker, the task that it is running, and the stretch of tasks that it will run next."""

    worker: Worker | None = None
    current: int | None = None
    queue: deque[int] = field(default_factory=deque)


class Pool:
    """Workers that live until the pool is closed. `audits` must have been loaded from `sources`.

    A worker takes a whole audit and goes through it in order. Once no audit is left, an idle
    worker takes over the later half of the longest remaining stretch.
    """

    def __init__(
        self,
        sources: Sequence[Source],
        audits: Sequence[Audit],
        settings: Settings,
        *,
        start_method: str | None = None,
    ) -> None:
        self.settings = settings
        self._start_method = start_method or _start_method(sources)
        self._sources = audits if self._start_method == "fork" else sources
        self._lanes: list[_Lane] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        with interrupts_held():
            for lane in self._lanes:
                if lane.worker is not None:
                    lane.worker.end()
        self._lanes = []

    def run(
        self, tasks: Sequence[Task], on_progress: Callable[[int, list[int]], None] | None = None
    ) -> Iterator[Reply]:
        """The replies in the tasks' order. `on_progress` gets how many are done, and which run."""
        if any(lane.current is not None or lane.queue for lane in self._lanes):
            self.close()  # An earlier run was abandoned.
        while len(self._lanes) < min(self.settings.workers, len(tasks)):
            self._lanes.append(_Lane())
        by_audit = itertools.groupby(range(len(tasks)), key=lambda index: tasks[index].audit)
        stretches = deque(deque(indices) for _, indices in by_audit)
        replies: dict[int, Reply] = {}
        for wanted in range(len(tasks)):
            while wanted not in replies:
                for lane in self._lanes:
                    if lane.current is None:
                        self._assign(lane, stretches, tasks)
                if on_progress is not None:
                    running = [lane.current for lane in self._lanes if lane.current is not None]
                    on_progress(wanted + len(replies), running)
                self._collect(replies)
            yield replies.pop(wanted)

    def _assign(self, lane: _Lane, stretches: deque[deque[int]], tasks: Sequence[Task]) -> None:
        if not lane.queue and stretches:
            lane.queue = stretches.popleft()
        elif not lane.queue:
            longest = max((other.queue for other in self._lanes), key=len)
            lane.queue.extendleft([longest.pop() for _ in range((len(longest) + 1) // 2)])
        if not lane.queue:
            return
        if lane.worker is None or not lane.worker.alive:
            lane.worker = Worker(self._sources, self.settings, self._start_method)
            lane.worker.start()
        lane.current = lane.queue.popleft()
        lane.worker.submit(tasks[lane.current])

    def _collect(self, replies: dict[int, Reply]) -> None:
        busy = [
            (lane, lane.worker, lane.current)
            for lane in self._lanes
            if lane.worker is not None and lane.current is not None
        ]
        time_left = min(worker.deadline for _, worker, _ in busy) - time.monotonic()
        wait([worker.connection for _, worker, _ in busy], min(max(time_left, 0), _POLL_SECONDS))
        for lane, worker, index in busy:
            if (reply := worker.poll()) is not None:
                replies[index], lane.current = reply, None


def _start_method(sources: Sequence[Source]) -> str:
    if "fork" not in multiprocessing.get_all_start_methods():
        return "spawn"
    if sys.platform != "darwin":
        return "fork"
    # Some macOS libraries do not survive a fork, so it is kept for audits that cannot be sent.
    try:
        pickle.dumps(sources)
    except (pickle.PicklingError, AttributeError, TypeError):
        return "fork"
    return "spawn"
