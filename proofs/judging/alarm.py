"""A time limit that can break into one long step, for work whose result is optional."""

import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

# Rung again and again, since a finaliser swallows whatever is raised inside it.
_REPEAT_SECONDS = 0.05


class _Rung(BaseException):
    """Not an `Exception`, so that no handler inside SymPy takes it for a failure of its own."""


def _is_free() -> bool:
    """Whether the process has an alarm that this thread may set, and that nobody else uses."""
    return (
        sys.platform != "win32"
        and threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGALRM) == signal.SIG_DFL
        and signal.getitimer(signal.ITIMER_REAL)[0] == 0
    )


@contextmanager
def abandoned_at(deadline: float | None) -> Iterator[None]:
    """Leave the block at a time on the monotonic clock, if an alarm is to be had."""
    if deadline is None or not _is_free():
        yield
        return
    armed = True

    def ring(*_: object) -> None:
        if armed:
            raise _Rung

    signal.signal(signal.SIGALRM, ring)
    try:
        with suppress(_Rung):
            try:
                delay = max(deadline - time.monotonic(), _REPEAT_SECONDS)
                signal.setitimer(signal.ITIMER_REAL, delay, _REPEAT_SECONDS)
                yield
            finally:
                armed = False
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
