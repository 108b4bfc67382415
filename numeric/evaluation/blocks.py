"""A compiled routine over large arrays, a block at a time."""

import contextvars
import threading
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

# Blocks of this many points keep every intermediate array in the processor's cache.
_BLOCK = 16384
_OVERFLOW, _UNDERFLOW = 2, 4
_ARRAY, _FLOAT = np.ndarray, np.dtype(float)


class _Flags(threading.local):
    """NumPy's floating-point flags, gathered in place of its warnings."""

    raised = 0
    in_any_block = 0
    refused: Any = False

    def __call__(self, _: str, flag: int) -> None:
        self.raised |= flag
        self.in_any_block |= flag


class _Strict(threading.local):
    """Runs a function with NumPy's flags as exceptions, far sooner than `np.errstate` does."""

    def __init__(self) -> None:
        self.run = contextvars.Context().run
        self.run(np.seterr, all="raise")


_flags, _strict = _Flags(), _Strict()


def refusing(test: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """The identity, which marks as bad the points that meet `test`. Only a flag makes it look."""

    def refuse(value: Any) -> Any:
        if _flags.raised:
            _flags.refused = _flags.refused | test(value)
        return value

    return refuse


@np.errstate(all="call", call=_flags)
def run_in_blocks(routine: Callable[..., Any], arrays: list[Any], table: Any) -> Any:
    """Fills `table`, one output a row. Returns the flat positions of bad points, or None."""
    _flags.in_any_block = 0
    if table.size <= _BLOCK * len(table):
        return _run(routine, arrays, table)
    row = table[0, 0].size
    step = max(_BLOCK // row, 1)
    varies = [array.ndim == table.ndim - 1 and len(array) > 1 for array in arrays]
    failures = []
    for start in range(0, table.shape[1], step):
        parts = [a[start : start + step] if v else a for a, v in zip(arrays, varies, strict=True)]
        if (failed := _run(routine, parts, table[:, start : start + step])) is not None:
            failures.append(failed + start * row)
    return np.concatenate(failures) if failures else None


def run_directly(routine: Callable[..., Any], arrays: Sequence[Any]) -> Any:
    """The one output of `routine` on small float arrays of one shape, if no point is bad.

    Otherwise None. A short formula takes less time than the bookkeeping that this leaves out.
    The first argument must be an array.
    """
    shape = arrays[0].shape
    for array in arrays:
        if type(array) is not _ARRAY or array.dtype is not _FLOAT or array.shape != shape:
            return None
    if not shape or array.size > _BLOCK:
        return None
    try:
        (result,), passed = _strict.run(routine, *arrays)
    except FloatingPointError:
        return None
    is_good = passed is True or (type(passed) is _ARRAY and 0 not in passed.tobytes())
    return result if is_good and type(result) is _ARRAY and result.shape == shape else None


def only_underflowed() -> bool:
    """Whether this thread's last run left the range of normal numbers, and only downwards."""
    return _flags.in_any_block & (_OVERFLOW | _UNDERFLOW) == _UNDERFLOW


def _run(routine: Callable[..., Any], arrays: list[Any], block: Any) -> Any:
    _flags.raised, _flags.refused = 0, np.False_
    results, passed = routine(*arrays)
    for k, result in enumerate(results):
        block[k] = result
    raised, _flags.raised = _flags.raised, 0
    if raised & (_OVERFLOW | _UNDERFLOW):
        # The bound assumes normal numbers, and the flags do not say which point left them.
        passed = False
    elif raised:
        passed = passed & ~_flags.refused & np.isfinite(block).all(axis=0)
    if passed is True or np.count_nonzero(passed) == getattr(passed, "size", 1):
        return None
    return np.flatnonzero(~np.broadcast_to(passed, block.shape[1:]))
