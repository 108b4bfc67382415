"""Controls given piece by piece."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import sympy

from symbolic.algebra.signs import holds
from symbolic.display import Displayed
from symbolic.errors import InputError
from symbolic.inputs import as_exact, as_instance, as_list, as_positive


@dataclass(frozen=True)
class Schedule(Displayed):
    """From time 0, the controls take the values `levels[k]` for a time `durations[k]`.

    Each level lists the controls in their model's order; a bare value stands for a single control.
    Pieces of no duration are dropped.

    >>> schedule = Schedule([1, 0.5], [(0, 3), (15, 3)])
    >>> schedule.horizon, schedule.switching_times, schedule.totals
    (3/2, (1,), (15/2, 9/2))
    """

    durations: Sequence[Any]
    levels: Sequence[Any]

    def __post_init__(self) -> None:
        durations = [
            as_positive(duration, f"durations[{k}]", allow_zero=True)
            for k, duration in enumerate(as_list(self.durations))
        ]
        levels = [
            tuple(as_exact(value, f"levels[{k}]") for value in as_list(level))
            for k, level in enumerate(as_list(self.levels))
        ]
        if len(levels) != len(durations):
            raise InputError(
                f"levels must have one entry for each of the {len(durations)} durations, "
                f"not {len(levels)}"
            )
        if len(widths := sorted({len(level) for level in levels})) > 1:
            raise InputError(f"every level must list as many controls, not {widths}")
        kept = [k for k, duration in enumerate(durations) if not holds(duration, "==")]
        if not kept:
            raise InputError(f"durations must add up to a positive time, not {self.durations}")
        object.__setattr__(self, "durations", tuple(durations[k] for k in kept))
        object.__setattr__(self, "levels", tuple(levels[k] for k in kept))

    @property
    def horizon(self) -> sympy.Expr:
        """When the last piece ends."""
        return sympy.Add(*self.durations)

    @property
    def switching_times(self) -> tuple[sympy.Expr, ...]:
        """When each piece but the first starts."""
        return tuple(start for start, _, _ in self.pieces())[1:]

    @property
    def totals(self) -> tuple[sympy.Expr, ...]:
        """The integral of each control, when the levels are constant in time."""
        return tuple(sympy.Matrix([self.durations]) * sympy.Matrix(self.levels))

    def pieces(self) -> Iterator[tuple[sympy.Expr, sympy.Expr, tuple[sympy.Expr, ...]]]:
        """The start, duration and level of each piece."""
        start = sympy.S.Zero
        for duration, level in zip(self.durations, self.levels, strict=True):
            yield start, duration, level
            start += duration


def as_schedule(value: Any, controls: Sequence[Any]) -> Schedule:
    """A schedule that gives a value to each of the controls."""
    as_instance(value, Schedule, "schedule")
    if len(value.levels[0]) != len(controls):
        raise InputError(
            f"each level of schedule must give {', '.join(map(str, controls))}, "
            f"not {value.levels[0]}"
        )
    return value
