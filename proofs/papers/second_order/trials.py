"""Theorems 4 and 5 on random systems: each one tried is proved exactly, with w(0) left free."""

import random

import sympy

import proofs
from symbolic import lyapunov

# The number of masses, s and p.
_CASES = ((1, 1, 2), (2, 0, 1), (2, 1, 0))


def _observable_system(size: int, source: random.Random) -> lyapunov.SecondOrderSystem:
    while True:
        E, A, F, G = (sympy.randMatrix(size, min=-2, max=2, prng=source) for _ in range(4))
        system = lyapunov.SecondOrderSystem(
            E * E.T + sympy.eye(size),
            A * A.T + sympy.eye(size),
            sympy.randMatrix(size, 1, min=-2, max=2, prng=source),
            F=F[:, 0] * F[:, 0].T * source.randint(0, 1),
            G=G - G.T,
        )
        if lyapunov.is_observable(system):
            return system


def random_loops_attract(law_number: int, seed: int) -> proofs.Observation:
    source = random.Random(seed)
    for size, s, p in _CASES:
        gains = {name: source.randint(1, 5) for name in ("k", "alpha", "beta")}
        gamma = 0 if law_number == 1 else source.randint(1, 5)
        law = lyapunov.CompensatedFeedback(**gains, gamma=gamma, s=s, p=p)
        system = _observable_system(size, source)
        loop = lyapunov.closed_loop(system, law)
        report = proofs.check_stability(loop.dynamics, loop.V, seed=seed)
        if report.conclusion != "globally asymptotically stable":
            return proofs.Observation(False, "exact", f"{system} under {law}: {report.remedy}")
    detail = f"Global asymptotic stability was proved for {len(_CASES)} random systems."
    return proofs.Observation(True, "random systems, each decided exactly", detail)
