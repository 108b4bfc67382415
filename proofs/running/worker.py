"""One long-lived process that runs tasks on audits, and the parent's handle on it."""

import contextlib
import multiprocessing
import os
import signal
import sys
import time
import traceback
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any, Literal

from proofs.errors import Disagreement
from proofs.running.confinement import confine, end_group, memory_capped
from proofs.running.settings import Settings
from proofs.running.sources import Source, load
from symbolic.errors import InputError

_START_SECONDS = 120.0


@dataclass(frozen=True)
class Task:
    """The call `function(audits[audit], *arguments)`, where `function` can be imported."""

    audit: int
    function: Callable[..., Any]
    arguments: tuple[Any, ...] = ()


@dataclass(frozen=True)
class Failure:
    """Why a task gave no value."""

    kind: Literal["bad input", "time-out", "memory limit", "crash", "internal error"]
    message: str
    trace: str = ""


@dataclass(frozen=True)
class Reply:
    """A task's value or `Failure`, and how long it ran."""

    value: Any
    seconds: float


class Worker:
    """Runs one task at a time. After a time-out or a crash it is no longer `alive`."""

    def __init__(self, sources: Sequence[Source], settings: Settings, start_method: str) -> None:
        context: Any = multiprocessing.get_context(start_method)
        self.connection, self._far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(self._far_end, sources, settings))
        self._settings = settings
        self._started = self.deadline = 0.0
        self._loading = True
        self.alive = False

    def start(self) -> None:
        with interrupts_held(), warnings.catch_warnings():
            # A notebook has threads of its own. A worker stuck on one of their locks times out.
            warnings.filterwarnings("ignore", ".*multi-threaded.*fork", DeprecationWarning)
            self._process.start()
            self.alive = True
        self._far_end.close()

    def submit(self, task: Task) -> None:
        self._start_clock()
        with contextlib.suppress(OSError):  # If it has died meanwhile, `poll` says so.
            self.connection.send(task)

    def poll(self) -> Reply | None:
        """The reply to the submitted task, or None while it is still running."""
        running = self._process.is_alive()
        try:
            if self.connection.poll():
                return self._receive()
        except (EOFError, OSError):
            self._process.join(1)
            running = False
        if not running:
            return self._give_up(Failure("crash", _cause_of_death(self._process.exitcode)))
        if time.monotonic() >= self.deadline:
            limit = f"{self._settings.timeout:g} s"
            return self._give_up(Failure("time-out", f"no answer within {limit}"))
        return None

    def end(self) -> None:
        if self.alive:
            with interrupts_held():
                self.alive = False
                end_group(self._process.pid)
                self._process.kill()
                self._process.join()
                self._process.close()
        self.connection.close()

    def _start_clock(self) -> None:
        self._started = time.monotonic()
        allowed = _START_SECONDS if self._loading else self._settings.hard_timeout
        self.deadline = self._started + allowed

    def _receive(self) -> Reply | None:
        try:
            value = self.connection.recv()
        except (EOFError, OSError):
            raise
        except Exception as error:
            return self._give_up(_failure(error, self._settings))
        if self._loading and not isinstance(value, Failure):
            self._loading = False
            self._start_clock()
            return None
        if isinstance(value, Failure) and (self._loading or value.kind == "memory limit"):
            return self._give_up(value)
        return Reply(value, time.monotonic() - self._started)

    def _give_up(self, failure: Failure) -> Reply:
        reply = Reply(failure, time.monotonic() - self._started)
        self.end()
        return reply


@contextlib.contextmanager
def interrupts_held() -> Iterator[None]:
    """Put off Ctrl-C, which would otherwise catch a worker half started or half ended."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _cause_of_death(code: int | None) -> str:
    if code is not None and code < 0:
        return f"the worker was ended by signal {-code} ({signal.strsignal(-code)})"
    return f"the worker stopped with exit status {code}"


def _serve(connection: Connection, sources: Sequence[Source], settings: Settings) -> None:
    confine()
    with memory_capped(settings.memory):
        _answer(connection, sources, settings)


def _answer(connection: Connection, sources: Sequence[Source], settings: Settings) -> None:
    try:
        with warnings.catch_warnings(action="ignore"):  # The parent has shown them.
            audits = load(sources, settings)
    except Exception as error:
        connection.send(_failure(error, settings))
        return
    connection.send("ready")
    with contextlib.suppress(EOFError, OSError):
        while True:
            task = connection.recv()
            try:
                value = task.function(audits[task.audit], *task.arguments)
                sys.stderr.flush()
                connection.send(value)
            except BaseException as error:
                connection.send(_failure(error, settings))
    os._exit(0)


def _failure(error: BaseException, settings: Settings) -> Failure:
    if isinstance(error, InputError):
        return Failure("bad input", str(error))
    if isinstance(error, MemoryError):
        return Failure("memory limit", f"more than {settings.memory} MB of memory was needed")
    trace = "".join(traceback.format_exception(error, limit=-12))
    if isinstance(error, Disagreement):
        return Failure("internal error", f"Lemmata's own checks disagree: {error}", trace)
    return Failure("crash", f"{type(error).__name__}: {error}"[:500].removesuffix(": "), trace)
