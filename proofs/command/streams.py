"""Standard output and error, made so that a closed pipe or a full disk cannot stop a run."""

import io
import os
import sys
from typing import Any


class Outlet(io.FileIO):
    """Drops whatever is written after a write has failed, and keeps the `error`."""

    error: OSError | None = None

    def write(self, data: Any) -> int:
        if self.error is None:
            try:
                return super().write(data)
            except OSError as error:
                self.error = error
        return len(data)


def guard(name: str, descriptor: int) -> Outlet | None:
    """Put an `Outlet` under `sys.stdout` or `sys.stderr`, unless that is a terminal."""
    stream = getattr(sys, name)
    if stream is None:  # The descriptor was closed, and the next file opened would take its place.
        os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
    elif stream is not getattr(sys, f"__{name}__") or stream.isatty():
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
        return None
    outlet = Outlet(descriptor, "w", closefd=False)
    encoding = stream.encoding if stream else "utf-8"
    buffer = io.BufferedWriter(outlet)
    setattr(sys, name, io.TextIOWrapper(buffer, encoding, "backslashreplace", line_buffering=True))
    return outlet
