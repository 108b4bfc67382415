"""Random admissible schedules."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import sympy
from hypothesis import strategies as st

from symbolic.errors import InputError
from symbolic.inputs import as_count, as_pair, as_positive, as_real
from symbolic.pontryagin import Schedule

_GRID = 120


def schedules(
    bounds: Sequence[tuple[Any, Any]],
    horizon: Any,
    *,
    totals: Sequence[Any] | None = None,
    max_pieces: int = 6,
) -> st.SearchStrategy[Schedule]:
    """Exact piecewise-constant schedules over `horizon`, with each control in its `bounds`.

    `totals` caps the integral of each control, with None for no cap. A control that would exceed
    its cap is scaled towards its lower bound, so many schedules spend exactly what they may.
    """
    horizon = as_positive(as_real(horizon, "horizon"), "horizon")
    most_cuts = as_count(max_pieces, "max_pieces") - 1
    ranges = [_range(pair, f"bounds[{k}]") for k, pair in enumerate(bounds)]
    totals = [None] * len(ranges) if totals is None else totals
    if len(totals) != len(ranges):
        raise InputError(f"totals must have {len(ranges)} entries, like bounds, not {len(totals)}")
    spare = []
    for k, (total, (low, high)) in enumerate(zip(totals, ranges, strict=True)):
        cap = high * horizon if total is None else as_real(total, f"totals[{k}]")
        if cap < low * horizon:
            raise InputError(f"totals[{k}] must be at least {low * horizon}, not {total}")
        spare.append(cap - low * horizon)

    @st.composite
    def build(draw: st.DrawFn) -> Schedule:
        cuts = sorted(draw(st.sets(st.integers(1, _GRID - 1), max_size=most_cuts)))
        durations = [horizon * (end - start) / _GRID for start, end in pairwise([0, *cuts, _GRID])]
        # Optimal controls favour their bounds, so the rivals worth trying do too.
        share = st.sampled_from([0, _GRID]) | st.integers(0, _GRID)
        columns = []
        for (low, high), allowed in zip(ranges, spare, strict=True):
            excess = [(high - low) * draw(share) / _GRID for _ in durations]
            spent = sum(level * time for level, time in zip(excess, durations, strict=True))
            scale = allowed / spent if spent > allowed else 1
            columns.append([low + scale * level for level in excess])
        return Schedule(durations, list(zip(*columns, strict=True)))

    return build()


def _range(pair: Any, name: str) -> tuple[sympy.Expr, sympy.Expr]:
    low, high = (as_real(bound, name) for bound in as_pair(pair, name))
    if low > high:
        raise InputError(f"{name} is reversed: it must be (lower, upper), not {pair}")
    return low, high
