"""Exact Kronecker forms of dense integer pencils, and float simulation of a fractional system.

Each pencil is timed once, from nested lists to SymPy matrices. Afterwards its structure is
checked, and so are P E Q and P A Q, modulo a prime.
Generic pencils have entries from -9 to 9. Hidden ones are block pencils multiplied on both sides
by such matrices. Coupled ones are block triangular, with a generic wide, square and tall block on
the diagonal, and hidden in the same way: their transformations have the longest numbers.
Simulation is timed at 5,000 and 10,000 steps, and its peak memory is traced at both.
"""

import random
import time
import tracemalloc
from collections.abc import Iterator

import numpy as np
import sympy
from flint import nmod, nmod_mat

import numeric
import symbolic
from benchmarks.harness import Measurement, seconds

_SECONDS_ALLOWED = {30: 5, 60: 60}
_PRIME = 2**61 - 1


def _dense(generator, rows, columns):
    entries = [generator.randint(-9, 9) for _ in range(rows * columns)]
    return np.array(entries, object).reshape(rows, columns)


def _hide(generator, E, A):
    P, Q = (_dense(generator, size, size) for size in E.shape)
    return P @ E @ Q, P @ A @ Q


def _hidden(generator, finite, infinite, right, left):
    blocks = [(sympy.eye(finite), sympy.Matrix(_dense(generator, finite, finite)))] * (finite > 0)
    blocks += [(sympy.eye(k + 1)[1:, :k], sympy.eye(k)) for k in infinite]
    blocks += [(sympy.eye(k + 1)[:k, :], sympy.eye(k + 1)[1:, :]) for k in right]
    blocks += [(sympy.eye(k + 1)[:, :k], sympy.eye(k + 1)[:, 1:]) for k in left]
    E, A = (np.array(sympy.diag(*side), int).astype(object) for side in zip(*blocks, strict=True))
    return _hide(generator, E, A), (finite, infinite, right, left)


def _coupled(generator, n):
    third = n // 3
    E, A = _dense(generator, n, n), _dense(generator, n, n)
    for M in (E, A):
        M[third - 1 :, :third] = 0
        M[2 * third - 1 :, : 2 * third] = 0
    return _hide(generator, E, A), (third, (), (third - 1,), (third,))


def _pencils(n):
    generator, s = random.Random(n), n // 30
    generic = _dense(generator, n, n), _dense(generator, n, n)
    low_rank = _dense(generator, n, n // 2) @ _dense(generator, n // 2, n)
    return {
        "generic": (generic, (n, (), (), ())),
        "E of half rank": ((low_rank, generic[1]), (n // 2, (1,) * (n // 2), (), ())),
        "hidden infinite blocks": _hidden(generator, 10 * s, (2 * s, 6 * s, 12 * s), (), ()),
        "one hidden infinite block": _hidden(generator, 0, (n,), (), ()),
        "hidden blocks of every kind": _hidden(
            generator, 8 * s - 2, (2 * s, 5 * s), (2 * s, 6 * s), (3 * s, 4 * s)
        ),
        "coupled singular": _coupled(generator, n),
        "generic, less one row": ([M[1:] for M in generic], (0, (), (n - 1,), ())),
    }


def _transforms(form, E, A):
    def modular(matrix):
        rows = sympy.Matrix(matrix).tolist()
        return nmod_mat(
            [[nmod(x.p, _PRIME) / nmod(x.q, _PRIME) for x in row] for row in rows], _PRIME
        )

    P, Q = modular(form.P), modular(form.Q)
    return P * modular(E) * Q == modular(form.E) and P * modular(A) * Q == modular(form.A)


def _kronecker() -> Iterator[Measurement]:
    for n, allowed in _SECONDS_ALLOWED.items():
        for kind, ((E, A), structure) in _pencils(n).items():
            start = time.perf_counter()
            form = symbolic.kronecker_form(E.tolist(), A.tolist())
            elapsed = time.perf_counter() - start
            found = form.finite_size, form.infinite_blocks, form.right_indices, form.left_indices
            if found != structure:
                raise AssertionError(f"{kind}: found the structure {found}, not {structure}")
            if not _transforms(form, E, A):
                raise AssertionError(f"{kind}: P and Q do not give the form")
            yield Measurement(f"Kronecker form, {n} by {n}, {kind}", elapsed, "s", at_most=allowed)


def _simulation() -> Iterator[Measurement]:
    # Index 2, and coupled so that no block-diagonal decomposition exists.
    E = sympy.diag(1, 1, 0, 1, [[0, 1], [0, 0]])
    A = sympy.diag(-0.5, -0.4, 1, -0.6, 1, 1)
    A[0, 3] = A[1, 4] = A[3, 2] = A[5, 0] = 0.1
    system = symbolic.descriptor.FractionalSystem(E, A, [1] * 6, [0.5, 0.6], sizes=[3, 3])
    times, peaks = [], []
    for steps in (5_000, 10_000):
        inputs = np.sin(np.maximum(np.arange(steps + 2) - 1, 0) / 50)

        def simulate(inputs=inputs):
            return numeric.descriptor.simulate(system, [0] * 6, inputs)

        times.append(seconds(simulate, 3))
        tracemalloc.start()
        simulate()
        peaks.append(tracemalloc.get_traced_memory()[1] / 1e6)
        tracemalloc.stop()
    yield Measurement("Fractional simulation, 6 states, 10,000 steps", times[1], "s")
    # Quadratic time gives 4 and linear memory 2; the margins allow for noise.
    for name, (half, full), unit, allowed in (
        ("time", times, "s", 4.4),
        ("memory", peaks, "MB", 2.2),
    ):
        yield Measurement(
            f"Fractional simulation, {name} for twice the steps",
            full / half,
            "x",
            at_most=allowed,
            detail=f"{half:.2f} {unit} for 5,000 steps, {full:.2f} {unit} for 10,000",
        )


def run() -> Iterator[Measurement]:
    yield from _kronecker()
    yield from _simulation()
