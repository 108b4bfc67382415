"""The sweeps' inner loop, written out from the symbolic map and compiled with Numba.

A kernel advances blocks of `LANES` independent orbits. A block is a flat array of rows: the state,
the linear output, a tangent vector, the logarithm of its growth, and the constants. The innermost
loop runs along a row at fixed offsets, which lets the compiler use vector instructions.
"""

import math
import re
import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import sympy

from numeric.impulsive.arguments import Array
from numeric.impulsive.listing import Listing
from symbolic.impulsive import PulseLoop
from symbolic.impulsive.maps import TIME, elementary_transition, step
from symbolic.impulsive.model import LINEAR_OUTPUT
from symbolic.impulsive.pieces import slope, split

LANES = 64
_COMPILING = threading.Lock()


@dataclass(frozen=True)
class Kernel:
    """Source code, and the expressions in the parameters whose values it expects."""

    source: str
    constants: tuple[sympy.Expr, ...]


@lru_cache(maxsize=32)
def generate(loop: PulseLoop, closed_form: bool, tangent: bool) -> Kernel:
    """The kernel for the map alone, or for the map and a tangent vector."""
    formulas, pieces, n = step(loop.plant), split(loop), loop.plant.order
    code = Listing(loop.parameters)

    def cell(row: int) -> str:
        return f"block[lane + {row * LANES}]"

    vector = sympy.Matrix([sympy.Dummy(f"v{i}") for i in range(n)])
    inputs: dict[str, str] = {}
    for i in range(n):
        code.names |= {formulas.state[i]: f"x{i}", vector[i]: f"v{i}"}
        inputs |= {f"x{i}": cell(i), f"v{i}": cell(n + 1 + i)}
    code.names[LINEAR_OUTPUT] = code.name((loop.plant.C * formulas.state)[0])
    for switch in pieces.switches:
        code.names[switch.sign] = code.name(switch.function)
    dose, period = code.name(pieces.dose), code.name(pieces.period)
    # An orbit whose dose or period is not positive has left the model, and stays NaN.
    valid = f"({dose} > 0.0) & ({period} > 0.0)"
    code.names[formulas.dose] = code.assign(f"{dose} if {valid} else math.nan")
    code.names[TIME] = code.assign(f"{period} if {valid} else math.nan")
    write_transition = _closed_form if closed_form else _scaling_and_squaring
    code.names |= formulas.entries(write_transition(loop, code))
    rows = [*formulas.following, (loop.plant.C * formulas.following)[0]]
    results = [code.name(entry) for entry in rows]
    if tangent:
        code.names[formulas.dose_slope] = code.name(slope(pieces.dose))
        code.names[formulas.period_slope] = code.name(slope(pieces.period))
        image = [code.name(entry) for entry in formulas.jacobian * vector]
        length = code.assign(" + ".join(f"abs({entry})" for entry in image) + " + 1e-300")
        results += [f"{entry} * {code.assign(f'1.0 / {length}')}" for entry in image]
        results.append(f"{cell(2 * n + 1)} + {code.assign(f'log({length})')}")
    constants = {name: cell(2 * n + 2 + k) for k, name in enumerate(code.constants.values())}
    stores = [f"{cell(row)} = {result}" for row, result in enumerate(results)]
    return Kernel(_source(code.lines + stores, inputs | constants), tuple(code.constants))


def _source(lines: list[str], inputs: dict[str, str]) -> str:
    """Put the lines in loops over the lanes, with a new loop after each exp or log.

    A firing is one long chain of dependent operations. In short loops the processor overlaps the
    chains of different lanes, which is several times faster.
    """
    stages: list[list[str]] = [[]]
    for line in lines:
        stages[-1].append(line)
        if re.match(r"t\d+ = (exp|log)\(", line):
            stages.append([])
    used = [sorted(set(re.findall(r"\b[cetvx][\d_]+\b", " ".join(stage)))) for stage in stages]
    homes, loops = dict(inputs), []
    for k, stage in enumerate(stages):
        body = [f"{name} = {homes[name]}" for name in used[k] if name in homes] + stage
        for name in used[k]:
            if name not in homes and any(name in later for later in used[k + 1 :]):
                homes[name] = f"scratch[lane + {(len(homes) - len(inputs)) * LANES}]"
                body.append(f"{homes[name]} = {name}")
        loops += [f"for lane in range({LANES}):", *("    " + line for line in body)]
    head = [
        "def advance(blocks, firings):",
        f"    scratch = empty({(len(homes) - len(inputs)) * LANES})",
        "    for index in range(len(blocks)):",
        "        block = blocks[index]",
        "        for _ in range(firings):",
    ]
    return "\n".join(head + [" " * 12 + line for line in loops])


def _closed_form(loop: PulseLoop, code: Listing) -> dict[tuple[int, int], str]:
    transition = elementary_transition(loop.plant)
    code.share_exponentials(transition)
    return {index: code.name(transition[index]) for index in step(loop.plant).transition.todok()}


def _scaling_and_squaring(loop: PulseLoop, code: Listing) -> dict[tuple[int, int], str]:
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
        f"short, squarings = {code.name(TIME)}, 0",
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

    scope: dict[str, Any] = {"math": math, "empty": np.empty, "exp": simd.exp, "log": simd.log}
    exec(source, scope)
    signature = numba.void(numba.float64[:, ::1], numba.int64)
    return numba.njit(signature, nogil=True, error_model="numpy")(scope["advance"])
