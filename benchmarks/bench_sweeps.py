"""Firings a second on the (alpha, gamma) plane of the dosing paper's Fig. 4.

Every contender iterates the same map from rest, and all are checked to agree. Times are the best
wall-clock times after a first call, which compiles. Lemmata's is for the whole of `sweep`, with
cycle detection, on all cores. NumPy runs a closed form written by hand, with its constants hoisted
and one exponential a firing, on a plane small enough for the cache. pynamicalsys gets the same
closed form compiled by Numba, and iterates the plane as one ensemble, which it runs on all cores.
It is optional: without it, its row is left out. Memory is the peak that tracemalloc sees.
"""

import importlib.util
import tracemalloc
from collections.abc import Callable, Iterator

import numba
import numpy as np
import sympy

from benchmarks.harness import Measurement, seconds
from numeric.impulsive import sweep
from symbolic.impulsive import Modulation, PulseLoop, atracurium_plant

K1, K2, K3, K4, C50 = 40.87311, -9.819844, 294.7817, 2.45496, 3.2425
LOOP = PulseLoop(
    atracurium_plant(*sympy.symbols("alpha gamma", positive=True)),
    dose=Modulation.affine(K3, K4, 150, 400),
    period=Modulation.affine(K1, K2, 5, 50),
)


def plane(points: int) -> dict[str, np.ndarray]:
    return {
        "alpha": np.linspace(0.027, 0.0524, points),
        "gamma": np.linspace(1.403, 5.5619, points),
    }


def with_lemmata(points: int, firings: int, **options: int) -> np.ndarray:
    swept = sweep(
        LOOP, plane(points), transient=firings - 16, max_order=16, progress=False, **options
    )
    return swept.final[..., 2].ravel()


def with_numpy(points: int, firings: int) -> np.ndarray:
    alpha, gamma = (axis.ravel() for axis in np.meshgrid(*plane(points).values(), indexing="ij"))
    x1, x2, x3 = np.zeros((3, alpha.size))
    rate, coupling = -alpha, 20 * alpha / 3
    for _ in range(firings):
        y = 100 / (1 + (x3 / C50) ** gamma)
        e1 = np.exp(rate * np.clip(K1 + K2 * y, 5, 50))
        e2 = e1 * e1
        e4 = e2 * e2
        e10 = e4 * e4 * e2
        x1 += np.clip(K3 + K4 * y, 150, 400)
        e21, e32 = (e1 - e4) / 3, e4 - e10
        x3 = coupling * ((2 / 3 * e21 - e32 / 9) * x1 + e32 * x2) + e10 * x3
        x2 = e21 * x1 + e4 * x2
        x1 *= e1
    return x3


@numba.njit
def _one_firing(u: np.ndarray, parameters: np.ndarray) -> np.ndarray:
    x1, x2, x3, alpha, gamma = u
    y = 100 / (1 + (x3 / C50) ** gamma)
    e1 = np.exp(-alpha * min(max(K1 + K2 * y, 5), 50))
    e4, e10 = e1**4, e1**10
    x1 += min(max(K3 + K4 * y, 150), 400)
    e21, e32 = (e1 - e4) / 3, e4 - e10
    x3 = 20 * alpha / 3 * ((2 / 3 * e21 - e32 / 9) * x1 + e32 * x2) + e10 * x3
    return np.array([e1 * x1, e21 * x1 + e4 * x2, x3, alpha, gamma])


def with_pynamicalsys(points: int, firings: int) -> np.ndarray:
    from pynamicalsys import DiscreteDynamicalSystem

    system = DiscreteDynamicalSystem(mapping=_one_firing, system_dimension=5, parameters=[0.0])
    starts = np.zeros((points**2, 5))
    starts[:, 3:] = np.stack(np.meshgrid(*plane(points).values(), indexing="ij"), -1).reshape(-1, 2)
    return system.trajectory(starts, firings, transient_time=firings - 1)[:, 2]


def _rate(contender: Callable[[int, int], np.ndarray], points: int, firings: int) -> float:
    """Millions of firings a second."""
    np.testing.assert_allclose(contender(8, 17), with_numpy(8, 17), rtol=1e-7)
    return points**2 * firings / seconds(lambda: contender(points, firings), repeats=3) / 1e6


def _peak_bytes(firings: int) -> int:
    tracemalloc.start()
    with_lemmata(32, firings)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def run() -> Iterator[Measurement]:
    first = seconds(lambda: with_lemmata(8, 17))
    yield Measurement("first sweep, with derivation and compilation", first, "s")
    ours = _rate(with_lemmata, 300, 2000)
    yield Measurement("sweep of 300 by 300 patients", ours, "million firings a second")
    peers = [("hand-vectorised NumPy", with_numpy, 3)]
    if importlib.util.find_spec("pynamicalsys"):
        peers.append(("pynamicalsys", with_pynamicalsys, 10))
    for name, contender, target in peers:
        theirs = _rate(contender, 100, 1000)
        detail = f"{ours:.0f} against {theirs:.1f} million firings a second"
        yield Measurement(f"sweep against {name}", ours / theirs, "times", target, detail=detail)
    short, long = _peak_bytes(2000), _peak_bytes(200_000)
    detail = f"{long / 1e3:.0f} kB against {short / 1e3:.0f} kB"
    yield Measurement("memory for 100 times the firings", long / short, "times", None, 1.5, detail)
