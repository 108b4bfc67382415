"""The three-mass example of Section 5: its data, and what the engines make of it."""

from functools import cache
from typing import Any

import flint
import sympy

import numeric
import proofs
from symbolic import lyapunov

MASSES, SPRINGS = (1.0, 1.5, 2.0), (0.4, 0.5, 0.6, 0.7)
START = (-1.5, 1.5, 1.5, 0, 0, 0, 0)
# (52) and (53) are the second law with these numbers.
GAINS = {"k": 100, "gamma": 100, "alpha": 10, "beta": 0.5, "s": 1, "p": 1}


@cache
def chain() -> lyapunov.SecondOrderSystem:
    return lyapunov.mass_spring_chain(MASSES, SPRINGS)


@cache
def symbolic_chain() -> lyapunov.SecondOrderSystem:
    masses, springs = sympy.symbols("m1:4", positive=True), sympy.symbols("k1:5", positive=True)
    return lyapunov.mass_spring_chain(masses, springs)


@cache
def loop(**changes: Any) -> lyapunov.ClosedLoop:
    return lyapunov.closed_loop(chain(), lyapunov.CompensatedFeedback(**(GAINS | changes)))


def at_start(function: Any) -> Any:
    start = [sympy.Rational(str(value)) for value in START]
    return function.xreplace(dict(zip(loop().dynamics.states, start, strict=True)))


def frequencies() -> proofs.Certified:
    """The imaginary parts above the real axis, fastest first as printed."""
    z = sympy.Symbol("z")
    polynomial = sympy.Poly(lyapunov.characteristic_polynomial(chain(), z), z).clear_denoms()[1]
    with flint.ctx.workprec(128):
        roots = flint.fmpz_poly([int(c) for c in reversed(polynomial.all_coeffs())]).complex_roots()
    upper = sorted((root.imag for root, _ in roots if root.imag > 0), key=float, reverse=True)
    return proofs.Certified([[ball] for ball in upper], "isolated roots")


def motion(times: Any, digits: int | None = None) -> "numeric.lyapunov.Motion":
    return numeric.lyapunov.simulate(loop().dynamics, loop().V, START, times, digits=digits)


def measured_V(time: int) -> proofs.Measured:
    path = motion([time])
    return proofs.Measured(path.V[0], path.V_error[0], path.method)


def measured_position(time: int, digits: int) -> proofs.Measured:
    path = motion([time], digits)
    return proofs.Measured(path.states[0, 0], path.state_error[0], path.method)
