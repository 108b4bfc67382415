"""The sweeps' inner loop, written out from the symbolic map and compiled with Numba.

A kernel advances blocks of `LANES` independent orbits. A block is a flat array of rows: the state,
the linear output, a tangent vector, the logarithm of its growth, and the constants. The innermost
loop runs along a row at fixed offsets, which lets the compiler use vector instructions.
"""

import math
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import sympy

import symbolic
from numeric.impulsive.floats import Array, routine
from numeric.impulsive.listing import Listing
from symbolic.impulsive import PulseLoop
from symbolic.impulsive.maps import is_cascade, reachable, step, transition_matrix
from symbolic.impulsive.model import LINEAR_OUTPUT
from symbolic.impulsive.pieces import slope, split

LANES = 64
_RATE_SEPARATION = 0.2
_COMPILING = threading.Lock()


@dataclass(frozen=True)
class Kernel:
    """Source code, and the expressions in the parameters whose values it expects."""

    source: str
    constants: tuple[sympy.Expr, ...]


def has_stable_closed_form(loop: PulseLoop, values: Mapping[sympy.Symbol, Array]) -> bool:
    """Whether exp(A*t) is a sum of exponentials without cancellation, at all these values.

    Its coefficients divide by differences of rates, so those must be zero always, or never small.
    """
    A = loop.plant.A
    if not is_cascade(A):
        return False
    rates = routine(tuple(values), A.diagonal())(*values.values())
    for i, sources in enumerate(reachable(A)):
        for j in sources:
            a, b = rates[..., i], rates[..., j]
            apart = np.abs(a - b) > _RATE_SEPARATION * np.maximum(np.abs(a), np.abs(b))
            if A[i, i] != A[j, j] and not apart.all():
                return False
    return True


@lru_cache(maxsize=32)
def generate(loop: PulseLoop, closed_form: bool, tangent: bool) -> Kernel:
    """The kernel for the map alone, or for the map and a tangent vector."""
    formulas, pieces, n = step(loop.plant), split(loop), loop.plant.order
    code = Listing(loop.parameters)

    def cell(row: int) -> str:
        return f"block[lane + {row * LANES}]"

    code.names |= {x: code.assign(cell(i)) for i, x in enumerate(formulas.state)}
    code.names[LINEAR_OUTPUT] = code.name((loop.plant.C * formulas.state)[0])
    for switch in pieces.switches:
        code.names[switch.sign] = code.name(switch.function)
    dose, period = code.name(pieces.dose), code.name(pieces.period)
    # An orbit whose dose or period is not positive has left the model, and stays NaN.
    valid = code.assign(f"({dose} > 0.0) & ({period} > 0.0)")
    time = sympy.Dummy(real=True)
    code.names[formulas.dose] = code.assign(f"{dose} if {valid} else math.nan")
    code.names[time] = code.assign(f"{period} if {valid} else math.nan")
    write_transition = _closed_form if closed_form else _scaling_and_squaring
    code.names |= formulas.entries(write_transition(loop, time, code))
    rows = [*formulas.following, (loop.plant.C * formulas.following)[0]]
    results = [code.name(entry) for entry in rows]
    if tangent:
        code.names[formulas.dose_slope] = code.name(slope(pieces.dose))
        code.names[formulas.period_slope] = code.name(slope(pieces.period))
        vector = sympy.Matrix([sympy.Dummy(f"v{i}") for i in range(n)])
        code.names |= {v: code.assign(cell(n + 1 + i)) for i, v in enumerate(vector)}
        image = [code.name(entry) for entry in formulas.jacobian * vector]
        length = code.assign(" + ".join(f"abs({entry})" for entry in image) + " + 1e-300")
        results += [f"{entry} * {code.assign(f'1.0 / {length}')}" for entry in image]
        results.append(f"{cell(2 * n + 1)} + log({length})")
    body = [
        *(f"{name} = {cell(2 * n + 2 + k)}" for k, name in enumerate(code.constants.values())),
        *code.lines,
        *(f"{cell(row)} = {result}" for row, result in enumerate(results)),
    ]
    head = [
        "def advance(blocks, firings):",
        "for index in range(len(blocks)):",
        "for _ in range(firings):",
        f"for lane in range({LANES}):",
    ]
    lines = ["    " * depth + line for depth, line in enumerate(head)]
    lines.insert(2, "        block = blocks[index]")
    return Kernel("\n".join(lines + [" " * 16 + line for line in body]), tuple(code.constants))


def _closed_form(loop: PulseLoop, time: sympy.Dummy, code: Listing) -> dict[tuple[int, int], str]:
    transition = symbolic.elementary_form(transition_matrix(loop.plant, time)).value
    code.share_exponentials(transition)
    return {index: code.name(transition[index]) for index in step(loop.plant).transition.todok()}


def _scaling_and_squaring(
    loop: PulseLoop, time: sympy.Dummy, code: Listing
) -> dict[tuple[int, int], str]:
    """exp(A*time) for any A, by Taylor's series at a time so short that 12 terms are enough."""
    E = {(i, j): f"e{i}_{j}" for i, j in step(loop.plant).transition.todok()}
    A = {index: code.name(entry) for index, entry in loop.plant.A.todok().items()}

    def times_E(left: dict[tuple[int, int], str], i: int, j: int) -> str:
        terms = [f"{left[i, k]} * {E[k, j]}" for row, k in left if row == i and (k, j) in E]
        return " + ".join(terms) or "0.0"

    entries = ", ".join(E.values())
    horner = ", ".join(f"{float(i == j)} + factor * ({times_E(A, i, j)})" for i, j in E)
    code.lines += [
        f"size = {' + '.join(f'abs({entry})' for entry in A.values()) or '0.0'}",
        f"short, squarings = {code.name(time)}, 0",
        "while 0.25 < size * short < math.inf:",
        "    short, squarings = short * 0.5, squarings + 1",
        f"{entries} = {', '.join(str(float(i == j)) for i, j in E)}",
        "for degree in range(12, 0, -1):",
        "    factor = short / degree",
        f"    {entries} = {horner}",
        "for squaring in range(squarings):",
        f"    {entries} = {', '.join(times_E(E, i, j) for i, j in E)}",
    ]
    return E


def compiled(source: str) -> Callable[[Array, int], None]:
    """The machine code for a kernel's source. Each process compiles it once."""
    with _COMPILING:
        return _compile(source)


@lru_cache(maxsize=32)
def _compile(source: str) -> Callable[[Array, int], None]:
    import numba

    from numeric.impulsive import simd

    scope: dict[str, Any] = {"math": math, "exp": simd.exp, "log": simd.log}
    exec(source, scope)
    signature = numba.void(numba.float64[:, ::1], numba.int64)
    return numba.njit(signature, nogil=True, error_model="numpy")(scope["advance"])
