"""What a worker does first, so that it cannot outlive, flood or starve the command."""

import contextlib
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator


def confine() -> None:
    """Tie this process to its parent, and keep it off standard output."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        # In a group of its own, the worker can be ended along with any processes that it starts.
        os.setpgid(0, 0)
        signal.signal(signal.SIGTTOU, signal.SIG_IGN)
    _die_with_parent()
    sys.set_int_max_str_digits(0)  # Python's guard against slow printing: a worker has a deadline.
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    # Workers already fill the cores, and every BLAS thread reserves memory against the cap.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")


def _die_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    if sys.platform == "linux":
        import fcntl

        # The kernel kills the group when the parent's pipe closes. A watching thread would never
        # get its turn while a long integer operation holds the interpreter's lock.
        pipe = parent.sentinel
        fcntl.fcntl(pipe, fcntl.F_SETOWN, -os.getpid())
        fcntl.fcntl(pipe, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(pipe, fcntl.F_SETFL, fcntl.fcntl(pipe, fcntl.F_GETFL) | os.O_ASYNC)
        if not parent.is_alive():
            os._exit(1)
    else:

        def watch() -> None:
            parent.join()
            end_group(os.getpid())
            os._exit(1)

        threading.Thread(target=watch, daemon=True).start()


def end_group(leader: int) -> None:
    """Kill the process group that a worker leads, where the system has such groups."""
    if sys.platform != "win32":
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(leader, signal.SIGKILL)


@contextlib.contextmanager
def memory_capped(megabytes: int) -> Iterator[None]:
    """Let this process grow by `megabytes` at most."""
    if sys.platform != "linux":  # No other system enforces a limit on the address space.
        yield
        return
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_AS)
    with contextlib.suppress(OSError, OverflowError):
        with open("/proc/self/statm") as sizes:
            cap = int(sizes.read().split()[0]) * resource.getpagesize() + megabytes * 2**20
        if soft == resource.RLIM_INFINITY or cap < soft:
            resource.setrlimit(resource.RLIMIT_AS, (cap, hard))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, (soft, hard))
