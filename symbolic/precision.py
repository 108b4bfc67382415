"""Working precisions that are safe in threads. Arb's is shared, and so is behind one lock."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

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


def mpmath_context(digits: int) -> Any:
    """An mpmath of one's own: any thread that uses SymPy may change the global one's precision."""
    import mpmath

    context = mpmath.MPContext()
    context.dps = digits
    return context
