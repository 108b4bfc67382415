"""The options of a run."""

import os
from dataclasses import dataclass

from symbolic.errors import InputError

DEFAULT_TIMEOUT = 60.0
DEFAULT_MEMORY = 4096
LEAST_READING_TIMEOUT = 10.0
# A whole book is one manuscript.
LEAST_MANUSCRIPT_TIMEOUT = 600.0
_LONGEST_TIMEOUT = 1_000_000


@dataclass(frozen=True, kw_only=True)
class Settings:
    """`timeout` is in seconds a claim, and `memory` in MB a worker. No `jobs` means one a core.

    The `preamble` files lend their macros to the manuscripts that are read. With `infer`,
    their unmarked displays are read too.
    """

    seed: int = 0
    strict: bool = False
    timeout: float = DEFAULT_TIMEOUT
    memory: int = DEFAULT_MEMORY
    jobs: int | None = None
    preamble: tuple[str, ...] = ()
    infer: bool = False

    def __post_init__(self) -> None:
        if not (isinstance(self.timeout, int | float) and 0 < self.timeout <= _LONGEST_TIMEOUT):
            raise InputError(
                f"timeout must be above 0 and at most {_LONGEST_TIMEOUT} seconds, "
                f"not {self.timeout!r}"
            )
        for name, least in (("seed", 0), ("memory", 512), ("jobs", 1)):
            value = getattr(self, name)
            if name == "jobs" and value is None:
                continue
            if not isinstance(value, int) or value < least:
                raise InputError(
                    f"{name} must be a whole number of at least {least}, not {value!r}"
                )

    @property
    def workers(self) -> int:
        if self.jobs is not None:
            return self.jobs
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return min(cores or 1, 8)

    @property
    def reading_timeout(self) -> float:
        """For a whole file: a short limit on each claim is no reason to refuse many claims."""
        return max(self.timeout, LEAST_READING_TIMEOUT)

    @property
    def hard_timeout(self) -> float:
        """When the worker is ended: a little late, so that the prover can give its own reason."""
        return self.timeout + min(max(0.5, self.timeout / 10), 3.0)
