"""What a worker does first, so that it cannot outlive, flood or starve the command."""

import contextlib
import multiprocessing
import os
import signal
import sys
import threading


def confine(memory: int) -> None:
    """Tie this process to its parent, keep it off standard output, and cap it at `memory` MB."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        # In a group of its own, the worker can be ended along with any processes that it starts.
        os.setpgid(0, 0)
        signal.signal(signal.SIGTTOU, signal.SIG_IGN)
    _die_with_parent()
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    # Workers already fill the cores, and every BLAS thread reserves memory against the cap.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    _cap_memory(memory)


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


def _cap_memory(megabytes: int) -> None:
    if sys.platform != "linux":
        return  # No other system enforces a limit on the address space.
    import resource

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with contextlib.suppress(OSError, OverflowError):
        with open("/proc/self/statm") as sizes:
            inherited = int(sizes.read().split()[0]) * resource.getpagesize()
        cap = inherited + megabytes * 2**20
        soft, hard = resource.getrlimit(resource.RLIMIT_AS)
        if soft == resource.RLIM_INFINITY or cap < soft:
            resource.setrlimit(resource.RLIMIT_AS, (cap, hard))
