"""A floating-point guess at the lowest value of V on a set, to start an exact search from."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import sympy

from numeric.evaluation.numpy_code import numpy_routine
from symbolic.errors import InputError

_SAMPLES, _ROUNDS, _STARTS = 250, 70, 12


def estimate_level(
    V: sympy.Expr, states: Sequence[sympy.Symbol], region: sympy.Basic, *, seed: int = 0
) -> float | None:
    """The least V that a random search finds where `region` is true; None if it finds no point.

    >>> x, y = sympy.symbols("x y")
    >>> round(estimate_level(x**2 + y**2, [x, y], x * y > 1), 3)
    2.0
    """
    try:
        return _search(numpy_routine(states, [V, region]), len(states), seed)
    except InputError:
        return None  # NumPy lacks one of the functions.


def _search(evaluate: Callable[..., Any], size: int, seed: int) -> float | None:
    random = np.random.default_rng(seed)

    def heights(points: Any) -> Any:
        with np.errstate(all="ignore"):
            values, inside = evaluate(*np.moveaxis(points, -1, 0))
            return np.where(
                inside & np.isfinite(values), values, np.full(points.shape[:-1], np.inf)
            )

    # The radii span many decades, since a candidate may fail only far from the origin.
    count = _SAMPLES * _ROUNDS
    cloud = random.normal(size=(count, size)) * 10 ** random.uniform(-3, 5, (count, 1))
    best = cloud[np.argsort(heights(cloud))[:_STARTS]]
    for spread in np.geomspace(0.5, 1e-5, _ROUNDS):
        radii = np.linalg.norm(best, axis=1)[:, None, None]
        steps = random.normal(size=(_STARTS, _SAMPLES, size))
        steps *= spread * radii * random.uniform(0, 1, (_STARTS, _SAMPLES, 1)) ** 2
        steps[:, 0] = 0
        trials = best[:, None, :] + steps
        best = trials[np.arange(_STARTS), heights(trials).argmin(axis=1)]
    lowest = float(heights(best).min())
    return lowest if np.isfinite(lowest) else None
