"""Arb's working precision, which all threads share, behind one lock."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx

_lock = threading.RLock()


def _forget_other_threads() -> None:
    global _lock
    _lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_other_threads)


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """Set the precision for a block. Other threads wait until it ends."""
    with _lock, ctx.workprec(bits):
        yield


@contextmanager
def series_length(length: int) -> Iterator[None]:
    """Set the number of terms of Arb's series for a block, under the same lock."""
    with _lock:
        saved, ctx.cap = ctx.cap, length
        try:
            yield
        finally:
            ctx.cap = saved
