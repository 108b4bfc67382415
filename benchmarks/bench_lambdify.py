"""`numeric.lambdify` beside `sympy.lambdify`: speed on harmless inputs, and accuracy on hard ones.

For a closed form, the peer gets the elementary form, which is what it can evaluate. Harmless
inputs are uniform draws with the rates well apart. The target applies to arrays; the cost of one
call on plain floats and on 100 points, which is mostly overhead, is shown without one. Errors
are relative, against mpmath's `expm` at 100 digits.
"""

import timeit
from collections.abc import Callable, Iterator
from functools import partial

import mpmath
import numpy as np
import sympy

import numeric
from benchmarks.bench_closed_forms import T, chain, oscillator
from benchmarks.harness import Measurement
from symbolic import elementary_form, gramian, matrix_exponential

RANGES = {"a1": (0.1, 0.5), "a2": (1, 1.5), "a3": (2.5, 3), "T": (1, 3), "zeta": (0.1, 0.9)}


def _call_seconds(call: Callable[[], object]) -> float:
    count = max(1, int(0.01 / timeit.timeit(call, number=1)))
    return min(timeit.repeat(call, number=count, repeat=7)) / count


def _speeds(name: str, expression: sympy.Basic) -> Iterator[Measurement]:
    symbols = sorted(expression.free_symbols, key=str)
    plain = elementary_form(expression).value
    routines = (
        numeric.lambdify(symbols, expression),
        sympy.lambdify(symbols, list(plain) if plain.is_Matrix else plain, "numpy"),
    )
    draws, times = np.random.default_rng(0), {}
    for size in (None, 100, 10_000, 300_000):
        point = [draws.uniform(*RANGES.get(str(symbol), (0.5, 2)), size) for symbol in symbols]
        times[size] = [_call_seconds(partial(routine, *point)) for routine in routines]
    for size, (ours, peer) in times.items():
        yield Measurement(
            f"{name}, {f'{size} points' if size else 'plain floats'}",
            ours / peer,
            "times the time",
            at_most=3 if size and size > 100 else None,
            detail=f"{ours * 1e6:.1f} against {peer * 1e6:.1f} microseconds",
        )


def _errors() -> Iterator[Measurement]:
    A, _ = chain(3)
    symbols, corner = sorted(A.free_symbols, key=str), matrix_exponential(A, 2)[2, 0]
    plain = elementary_form(corner).value
    for gap in (1e-5, 1e-8):
        point = (1.0, 1 + gap, 1 + 2 * gap, 1.0, 1.0)
        with mpmath.workdps(100):
            exact = mpmath.expm(2 * sympy.lambdify(symbols, A, "mpmath")(*point))[2, 0]
            ours, written, peer = (
                float(abs(lambdify(symbols, expression)(*point) / exact - 1))
                for lambdify, expression in (
                    (numeric.lambdify, corner),
                    (numeric.lambdify, plain),
                    (sympy.lambdify, plain),
                )
            )
        yield Measurement(
            f"error in a three-compartment exponential, rates {gap:g} apart",
            max(ours, written),
            "relative",
            at_most=1e-12,
            detail=f"the worse of the closed and elementary forms; plain lambdify has {peer:.1e}",
        )


def run() -> Iterator[Measurement]:
    a, b = sympy.symbols("a1 a2")
    yield from _speeds(
        "(exp(a*T) - exp(b*T))/(a - b)", (sympy.exp(a * T) - sympy.exp(b * T)) / (a - b)
    )
    yield from _speeds("three-compartment exponential", matrix_exponential(chain(3)[0], T))
    yield from _speeds("three-compartment Gramian", gramian(*chain(3), T))
    yield from _speeds("oscillator's Gramian", gramian(*oscillator(), T))
    yield from _errors()
