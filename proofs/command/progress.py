"""A line on the terminal that says what is running."""

import os
import shutil
import sys
import time
from collections.abc import Sequence
from typing import Self

from proofs.readers.files.text import printable

_QUIET_SECONDS = 0.4


class Progress:
    """Silent unless standard error is a terminal, and until the run has lasted a moment."""

    def __init__(self, names: Sequence[str]) -> None:
        self._names = names
        self._enabled = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
        self._started = time.monotonic()
        self._shown = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.clear()

    def show(self, done: int, running: list[int]) -> None:
        elapsed = time.monotonic() - self._started
        if not self._enabled or elapsed < _QUIET_SECONDS:
            return
        names = " ".join(", ".join(self._names[index] for index in running).split())
        line = f"{done} of {len(self._names)} done in {elapsed:.0f} s; working on {names}"
        self._draw(printable(line)[: shutil.get_terminal_size().columns - 1])

    def clear(self) -> None:
        if self._shown:
            self._draw("")

    def _draw(self, line: str) -> None:
        sys.stderr.write(f"\r{line.ljust(self._shown)}\r")
        sys.stderr.flush()
        self._shown = len(line)
