"""The sweeps' inner loop, written out from the symbolic map and compiled with Numba.

A kernel advances blocks of `LANES` independent orbits. A block is a flat array of rows: the state,
the linear output, a tangent vector, the logarithm of its growth, and the constants. The innermost
loop runs along a row at fixed offsets, which lets the compiler use vector instructions.
"""

import math
import re
import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import sympy

from numeric.evaluation.numpy_code import numpy_library
from numeric.evaluation.straight_line_code import Program
from numeric.impulsive.arguments import Array
from numeric.impulsive.float_maps import rounded
from numeric.operators import FLOATS
from symbolic.errors import InputError
from symbolic.impulsive import PulseLoop
from symbolic.impulsive.maps import TIME, elementary_transition, step
from symbolic.impulsive.model import LINEAR_OUTPUT
from symbolic.impulsive.pieces import slope, split

LANES = 64
_LARGEST_SHARED_POWER = 32
_COMPILING = threading.Lock()


@dataclass(frozen=True)
class Kernel:
    """Source code, and the expressions in the parameters whose values it expects."""

    source: str
    constants: tuple[sympy.Expr, ...]


class _KernelProgram(Program):
    """`constants` maps expressions in the parameters to their names."""

    def __init__(self, inputs: Sequence[sympy.Basic], parameters: Iterable[Any]) -> None:
        super().__init__(inputs, parameters)
        self.constants: dict[sympy.Expr, str] = {}
        #: Statements of any kind, by the number of the listing's lines that precede them.
        self.inserted: dict[int, list[str]] = {}

    def literal(self, constant: sympy.Expr) -> str:
        if constant.free_symbols:
            return self.constants.setdefault(constant, f"c{len(self.constants)}")
        value = rounded(constant)
        if not value.is_real or not math.isfinite(value):
            raise InputError(f"the loop's constants must be real floats, not {constant.evalf(6)}")
        return self.listing.literal(np.float64(value))

    def call(self, name: str, *arguments: str) -> str:
        """Without calls, as far as may be, so that the loop is vectorised."""
        match name, arguments:
            case "reciprocal", (x,):
                return self.emit(f"one / {x}")
            case "where", (test, yes, no):
                return self.emit(f"{yes} if {test} else {no}")
            case "pow", (x, y):
                return self.call("exp", f"{y} * {self.call('log', x)} if {y} != 0.0 else 0.0")
        return super().call(name, *arguments)

    def function(self, name: str, node: sympy.Expr) -> str:
        return super().function(name, node) if name in FLOATS else self.other(node)

    def other(self, node: sympy.Basic) -> str:
        raise InputError(f"a sweep compiles elementary functions only, not {node.func.__name__}")

    def statements(self) -> list[str]:
        lines = [f"{name} = {code}" for code, name in self.listing.lines.items()]
        for place, block in sorted(self.inserted.items(), reverse=True):
            lines[place:place] = block
        return lines


@lru_cache(maxsize=32)
def generate(loop: PulseLoop, closed_form: bool, tangent: bool) -> Kernel:
    """The kernel for the map alone, or for the map and a tangent vector."""
    formulas, pieces, n = step(loop.plant), split(loop), loop.plant.order
    vector = sympy.Matrix([sympy.Dummy() for _ in range(n)])
    code = _KernelProgram([*formulas.state, sympy.Dummy(), *vector], loop.parameters)

    def cell(row: int) -> str:
        return f"block[lane + {row * LANES}]"

    code.known[LINEAR_OUTPUT] = code((loop.plant.C * formulas.state)[0])
    for switch in pieces.switches:
        code.known[switch.sign] = code(switch.function)
    dose, period = code(pieces.dose), code(pieces.period)
    # An orbit whose dose or period is not positive has left the model, and stays NaN.
    valid = f"({dose} > 0.0) & ({period} > 0.0)"
    code.known[formulas.dose] = code.call("where", valid, dose, "nan")
    code.known[TIME] = code.call("where", valid, period, "nan")
    write_transition = _closed_form if closed_form else _scaling_and_squaring
    code.known |= formulas.entries(write_transition(loop, code))
    results = list(map(code, [*formulas.following, (loop.plant.C * formulas.following)[0]]))
    if tangent:
        code.known[formulas.dose_slope] = code(slope(pieces.dose))
        code.known[formulas.period_slope] = code(slope(pieces.period))
        image = list(map(code, formulas.jacobian * vector))
        length = code.emit(" + ".join(f"abs({entry})" for entry in image) + " + 1e-300")
        results += [f"{entry} * {code.call('reciprocal', length)}" for entry in image]
        results.append(f"{cell(2 * n + 1)} + {code.call('log', length)}")
    inputs = {name: cell(row) for row, name in enumerate(code.listing.arguments)}
    inputs |= {name: cell(2 * n + 2 + k) for k, name in enumerate(code.constants.values())}
    stores = [f"{cell(row)} = {result}" for row, result in enumerate(results)]
    return Kernel(_source(code.statements() + stores, inputs), tuple(code.constants))


def _source(lines: list[str], inputs: dict[str, str]) -> str:
    """Put the lines in loops over the lanes, with a new loop after each exp or log.

    A firing is one long chain of dependent operations. In short loops the processor overlaps the
    chains of different lanes, which is several times faster.
    """
    stages: list[list[str]] = [[]]
    for line in lines:
        stages[-1].append(line)
        if re.match(r"v\d+ = (exp|log)\(", line):
            stages.append([])
    used = [sorted(set(re.findall(r"\b[cevx][\d_]+\b", " ".join(stage)))) for stage in stages]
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


def _closed_form(loop: PulseLoop, code: _KernelProgram) -> dict[tuple[int, int], str]:
    """exp(2*u), exp(3*u), ... are computed as powers of one exponential."""
    transition = elementary_transition(loop.plant)
    families: dict[sympy.Expr, dict[sympy.Expr, sympy.Rational]] = {}
    for node in sympy.ordered(transition.atoms(sympy.exp)):
        factor, rest = node.exp.as_coeff_Mul(rational=True)
        families.setdefault(rest * sympy.sign(factor), {})[node] = abs(factor)
    for rest, family in families.items():
        unit = sympy.gcd_list(list(family.values()))
        if max(family.values()) <= _LARGEST_SHARED_POWER * unit:
            base = code.call("exp", code(unit * rest))
            for node, factor in family.items():
                code.known[node] = code.whole_power(base, int(factor / unit))
    return {index: code(transition[index]) for index in step(loop.plant).transition.todok()}


def _scaling_and_squaring(loop: PulseLoop, code: _KernelProgram) -> dict[tuple[int, int], str]:
    """exp(A*time) for any A, by Taylor's series at a time so short that 12 terms are enough."""
    E = {(i, j): f"e{i}_{j}" for i, j in step(loop.plant).transition.todok()}
    A = {index: code(entry) for index, entry in loop.plant.A.todok().items()}

    def times_E(left: dict[tuple[int, int], str], i: int, j: int) -> str:
        terms = [f"{left[i, k]} * {E[k, j]}" for row, k in left if row == i and (k, j) in E]
        return " + ".join(terms) or "0.0"

    entries = ", ".join(E.values())
    horner = ", ".join(f"{float(i == j)} + factor * ({times_E(A, i, j)})" for i, j in E)
    code.inserted[len(code.listing.lines)] = [
        f"size = {' + '.join(f'abs({entry})' for entry in A.values()) or '0.0'}",
        f"short, squarings = {code(TIME)}, 0",
        "while 0.25 < size * short < inf:",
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

    scope: dict[str, Any] = {"empty": np.empty, "one": np.float64(1), "nan": np.nan, "inf": np.inf}
    names = ("sqrt", *FLOATS)
    if numba.config.DISABLE_JIT:
        exec(source, scope := scope | {name: numpy_library({})(name) for name in names})
        return np.errstate(all="ignore")(scope["advance"])

    from numeric.impulsive import simd

    scope |= {name: getattr(simd if name in ("exp", "log") else math, name) for name in names}
    exec(source, scope)
    signature = numba.void(numba.float64[:, ::1], numba.int64)
    return numba.njit(signature, nogil=True, error_model="numpy")(scope["advance"])
