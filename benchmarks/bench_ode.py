"""`numeric.solve_ode` beside mpmath's `odefun`, on Skruch's three-mass loop.

Both integrate one time unit at 30 digits, in the same run. Our time includes reading the SymPy
equations and the second run that gives the error estimate; odefun gives no estimate.
"""

from collections.abc import Iterator

import mpmath
import sympy

import numeric
from benchmarks.harness import Measurement, seconds


def three_mass_loop() -> tuple[list[sympy.Expr], list[sympy.Symbol], list[sympy.Expr]]:
    """The right-hand side, the states and the initial state."""
    states = x1, x2, x3, v1, v2, v3, w = sympy.symbols("x1 x2 x3 v1 v2 v3 w")
    u = -100 * (w + x3) ** 3 - 100 * (w + x3) ** 7
    forces = [(5 * x2 - 9 * x1) / 10, (5 * x1 - 11 * x2 + 6 * x3) / 10, (6 * x2 - 13 * x3) / 10 + u]
    rhs = [v1, v2, v3, forces[0], forces[1] * 2 / 3, forces[2] / 2, u / 2 - 10 * w**3]
    return rhs, list(states), [sympy.Rational(n, 2) for n in (-3, 3, 3, 0, 0, 0, 0)]


def run() -> Iterator[Measurement]:
    rhs, states, x0 = three_mass_loop()
    finals = {}

    def ours() -> None:
        finals["ours"] = numeric.solve_ode(rhs, states, x0, 1, 30).final

    def peer() -> None:
        field = sympy.lambdify([states], rhs, "mpmath", cse=True)
        finals["peer"] = mpmath.odefun(lambda _, x: field(x), 0, [mpmath.mpf(x) for x in x0])(1)

    our_time = seconds(ours, repeats=3)
    with mpmath.workdps(30):
        peer_time = seconds(peer)
        gap = max(abs(a - b) for a, b in zip(finals["ours"], finals["peer"], strict=True))
    yield Measurement(
        "solve_ode against odefun, three-mass loop at 30 digits",
        peer_time / our_time,
        "times faster",
        at_least=30,
        detail=f"{our_time:.3f} s against {peer_time:.1f} s",
    )
    yield Measurement("solve_ode's distance from odefun", float(gap), "absolute", at_most=1e-28)
