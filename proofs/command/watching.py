"""`--watch`: check again whenever a file that was read is saved."""

import os
import time
from collections.abc import Callable, Iterable
from pathlib import Path

from proofs.command.errors import tell
from proofs.readers.files.main_file import archive_of
from symbolic.errors import LemmataError

# A few known files are polled, which also works on network drives and in containers.
_POLL_SECONDS = 0.2

_State = dict[str, tuple[int, int, int] | None]


def watch(check: Callable[[set[str]], int], named: Iterable[str]) -> int:
    """`check` adds the files that it reads to its argument. This ends only on Ctrl-C."""
    files = set(named)
    while True:
        before, started = _state(files), time.time_ns()
        try:
            check(files)
        except (LemmataError, OSError) as error:
            tell(f"error: {error}")
            files.update(_beside(files))
        # A file that came to light in this run may have been saved while the run went on.
        fresh = _state(files - before.keys())
        before |= {name: None if now and now[0] > started else now for name, now in fresh.items()}
        tell("Watching for changes. Ctrl-C ends this.")
        while (now := _state(files)) == before:
            time.sleep(_POLL_SECONDS)
        while now != before:  # An editor may save in several steps.
            time.sleep(_POLL_SECONDS)
            before, now = now, _state(files)
        tell(f"\nChecking again at {time.strftime('%H:%M:%S')}.")


def _state(files: Iterable[str]) -> _State:
    state: _State = {}
    for name in files:
        try:
            found = os.stat(archive_of(name) or name)
        except (OSError, ValueError):
            state[name] = None
        else:
            is_folder = os.path.isdir(name)  # It changes whenever TeX or a report writes in it.
            state[name] = None if is_folder else (found.st_mtime_ns, found.st_size, found.st_ino)
    return state


def _beside(files: Iterable[str]) -> list[str]:
    """After an error it is not known which files a manuscript reads in."""
    folders = {Path(name) if os.path.isdir(name) else Path(name).parent for name in files}
    patterns = ("*.tex", "*.sty", "*/*.tex", "*/*/*.tex")
    return [str(path) for folder in folders for each in patterns for path in folder.glob(each)]
