"""Limits on the work that is done outside the workers: reading a file and parsing its claims."""

import contextlib
import signal
import sys
import threading
from collections.abc import Iterator

from proofs.readers.files.main_file import is_manuscript
from proofs.running.confinement import memory_capped
from proofs.running.settings import LEAST_MANUSCRIPT_TIMEOUT, Settings
from symbolic.errors import InputError


class _Overdue(BaseException):
    """Not an `Exception`, so that no reader takes it for the fault of one formula."""


@contextlib.contextmanager
def reading_allowance(name: str, settings: Settings) -> Iterator[None]:
    """Refuse the file `name` once reading it passes the time or the memory that `settings` give."""
    seconds = settings.reading_timeout
    if is_manuscript(name):
        seconds = max(seconds, LEAST_MANUSCRIPT_TIMEOUT)
    try:
        with _processor_time_capped(seconds), memory_capped(settings.memory):
            yield
    except _Overdue:
        raise InputError(
            f"{name}: reading it takes more than the limit of {seconds:g} s: "
            "split the file, or allow longer with --timeout"
        ) from None
    except MemoryError:
        raise InputError(
            f"{name}: reading it takes more than the limit of {settings.memory} MB: "
            "split the file, or allow more with --memory"
        ) from None


@contextlib.contextmanager
def _processor_time_capped(seconds: float) -> Iterator[None]:
    # Processor time, so that a busy machine refuses no file that an idle one accepts.
    if sys.platform == "win32" or threading.current_thread() is not threading.main_thread():
        yield
        return

    def stop(*_: object) -> None:
        raise _Overdue

    handler = signal.signal(signal.SIGVTALRM, stop)
    timer = signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, *timer)
        signal.signal(signal.SIGVTALRM, handler)
