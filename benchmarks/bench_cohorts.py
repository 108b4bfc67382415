"""A million virtual patients, from the draw to the survival curves of all four strategies.

The work runs in a fresh interpreter, so the time includes the imports and the derivation of the
formulas, and the memory is that process's peak resident size. The peer is what a user would do
without the closed form: SciPy's `solve_ivp` on the model for each patient, with an event at the
critical volume. It is timed on 100 patients under the optimal schedule, and compared per patient.
"""

import math
import subprocess
import sys
from collections.abc import Iterator

from benchmarks.harness import Measurement, seconds

PATIENTS = 1_000_000
CRITICAL_VOLUME = 12000

_STUDY = f"""
import resource, sys
from numeric.applications.radiochemotherapy import Population, compare_strategies
from symbolic.applications.radiochemotherapy import DoseLimits

curves = compare_strategies(
    Population.lung_cancer(synergy=0.1).draw({PATIENTS}),
    DoseLimits.lung_cancer(),
    range(1826),
    critical_volume={CRITICAL_VOLUME},
)
assert [curve.patients for curve in curves.values()] == [{PATIENTS}] * 4
unit = 1 if sys.platform == "darwin" else 1024
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit)
"""


def run() -> Iterator[Measurement]:
    printed: list[bytes] = []
    elapsed = seconds(
        lambda: printed.append(subprocess.check_output([sys.executable, "-c", _STUDY]))
    )
    yield Measurement("a million patients, four strategies: time", elapsed, "s", at_most=10)
    peak = int(printed[0]) / 1e9
    yield Measurement("a million patients, four strategies: peak memory", peak, "GB", at_most=1)
    yield _against_simulation()


def _against_simulation() -> Measurement:
    from numeric.applications.radiochemotherapy import Population, survival_time
    from symbolic.applications.radiochemotherapy import DoseLimits, optimal_schedule

    cohort = Population.lung_cancer().draw(PATIENTS)
    schedule = optimal_schedule(DoseLimits.lung_cancer())
    closed = survival_time(cohort, schedule, CRITICAL_VOLUME)
    ours = seconds(lambda: survival_time(cohort, schedule, CRITICAL_VOLUME), 3) / PATIENTS
    sample = list(zip(cohort.growth_rate[:100], cohort.alpha[:100], strict=True))
    simulated = [_simulated(*patient) for patient in sample]
    peer = seconds(lambda: [_simulated(*patient) for patient in sample]) / len(sample)
    error = max(abs(a / b - 1) for a, b in zip(simulated, closed, strict=False))
    return Measurement(
        "survival time of one patient: speed-up over solve_ivp",
        peer / ours,
        "x",
        detail=f"{ours * 1e9:.0f} ns against {peer * 1e3:.1f} ms; they agree to {error:.0e}",
    )


def _simulated(growth_rate: float, alpha: float) -> float:
    from scipy.integrate import solve_ivp

    def rate(t: float, x: list[float], u: float, v: float) -> list[float]:
        return [-growth_rate * x[0] - 0.014 * u - alpha * (v + v * v / 10)]

    def critical(t: float, x: list[float], u: float, v: float) -> float:
        return x[0] - math.log(CRITICAL_VOLUME / 17350)

    critical.terminal = True  # type: ignore[attr-defined]
    x = [math.log(3000 / 17350)]
    for start, end, *doses in [(0, 40, 0, 0), (40, 53, 0, 3), (53, 60, 15, 3), (60, 1e12, 0, 0)]:
        path = solve_ivp(rate, (start, end), x, "DOP853", events=critical, args=doses, rtol=1e-8)
        if path.t_events[0].size:
            return float(path.t_events[0][0])
        x = path.y[:, -1]
    return math.inf
