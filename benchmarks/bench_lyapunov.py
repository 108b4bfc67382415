"""Lyapunov analyses, timed whole, and the Lyapunov equation against SymPy.

Each analysis is one call of `check_stability` or `region_of_attraction` on a system not seen
before in the run, after a warm-up that loads the prover. It must reach the known answer. The
equation is solved for a chain of eight first-order lags with one symbolic gain; the peer is
`sympy.linsolve` on the entries of P, which does not factor its answer as ours does. The true region
of the reversed Van der Pol oscillator is the inside of its limit cycle, found by simulation.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
import sympy
from scipy.integrate import solve_ivp

import proofs
from benchmarks.harness import Measurement, seconds
from symbolic import lyapunov

x, y, z = sympy.symbols("x y z", real=True)
GLOBAL, LOCAL = "globally asymptotically stable", "asymptotically stable"


def _cases() -> Iterator[tuple[str, lyapunov.Dynamics, sympy.Expr, sympy.Basic | None, str]]:
    six = sympy.symbols("q1:7", real=True)
    ring = [-(q**3) + six[i - 1] ** 2 * six[i - 2] / 2 for i, q in enumerate(six)]
    yield "six states", lyapunov.Dynamics(ring, six), sum(q**2 for q in six), None, GLOBAL
    rational = lyapunov.Dynamics([y - x / (1 + x**2), -(x + y) / (1 + x**2) ** 2], [x, y])
    yield "rational field", rational, x**2 / (1 + x**2) + y**2, None, LOCAL
    pendulum = lyapunov.Dynamics([y, -sympy.sin(x) - y], [x, y])
    yield "pendulum", pendulum, 1 - sympy.cos(x) + y**2 / 2, abs(x) < sympy.pi, LOCAL
    far = lyapunov.Dynamics([-x - 2 * x * y**2, -y + x**2 * y, -z], [x, y, z])
    yield "failure far away", far, x**2 + 2001 * y**2 / 1000 + z**2, None, "not shown"
    law = lyapunov.CompensatedFeedback(k=100, gamma=100, alpha=10, beta=0.5, s=1, p=1)
    loop = lyapunov.closed_loop(lyapunov.mass_spring_chain([1, 2, 3], [1, 1, 1, 1]), law)
    yield "three masses, by LaSalle", loop.dynamics, loop.V, None, GLOBAL


def _analyse(system: lyapunov.Dynamics, V: sympy.Expr, domain: object, expected: str) -> None:
    assert proofs.check_stability(system, V, domain=domain).conclusion == expected


def _van_der_pol_region() -> None:
    system = lyapunov.Dynamics([-y, x + (x**2 - 1) * y], [x, y])
    level = proofs.region_of_attraction(system, 3 * x**2 / 2 - x * y + y**2).level
    assert level == sympy.Rational("2.304")


def _van_der_pol_search() -> Iterator[Measurement]:
    system, found = lyapunov.Dynamics([-y, x + (x**2 - 1) * y], [x, y]), []
    took = seconds(lambda: found.append(proofs.find_lyapunov(system)))
    yield Measurement("search for V: reversed Van der Pol", took, "s", at_most=10)
    axis = np.linspace(-3, 3, 1501)
    inside = sympy.lambdify([x, y], found[0].domain)(*np.meshgrid(axis, axis))

    def backwards(_: float, state: list[float]) -> list[float]:
        """The third state sweeps out the area, by Green's theorem."""
        a, b, _ = state
        return [b, -a - (a**2 - 1) * b, b**2]

    turns = solve_ivp(
        backwards, (0, 60), [2, 0, 0], events=lambda _, s: s[1], rtol=1e-10, atol=1e-12
    )
    swept = turns.y_events[0][:, 2]
    area, true = inside.sum() * (axis[1] - axis[0]) ** 2, swept[-1] - swept[-3]
    name, detail = "its certified share of the true region", f"{area:.2f} of {true:.2f}"
    yield Measurement(name, 100 * area / true, "%", at_least=90, detail=detail)


def _lyapunov_equation() -> Measurement:
    n, gain = 8, sympy.Symbol("gain")
    A = sympy.Matrix(n, n, lambda i, j: -(i + 1) * int(i == j) + int(i == j + 1))
    A[0, n - 1] = -gain
    P = sympy.Matrix(n, n, lambda i, j: sympy.Symbol(f"p{min(i, j)}_{max(i, j)}"))
    equations = list(set(A.T * P + P * A + sympy.eye(n)))
    ours = seconds(lambda: lyapunov.solve_lyapunov(A))
    peer = seconds(lambda: sympy.linsolve(equations, sorted(P.free_symbols, key=str)))
    detail = f"{ours:.2f} s against {peer:.2f} s"
    return Measurement(
        "Lyapunov equation, 8 states, against linsolve", peer / ours, "x", detail=detail
    )


def run() -> Iterator[Measurement]:
    proofs.check_stability(lyapunov.Dynamics([z**3 - z], [z]), z**2)
    for name, *case in _cases():
        yield Measurement(f"stability: {name}", seconds(partial(_analyse, *case)), "s", at_most=5)
    yield Measurement("region of attraction", seconds(_van_der_pol_region), "s", at_most=5)
    yield from _van_der_pol_search()
    yield _lyapunov_equation()
