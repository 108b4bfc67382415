"""The first stage of a float64 routine: compiled formulas, for arrays and for plain floats."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import sympy

from numeric.evaluation.blocks import refusing
from numeric.evaluation.compiler import Compiler, Unsupported
from numeric.evaluation.formula import Formula, nodes_of
from numeric.evaluation.numpy_code import numpy_library
from numeric.evaluation.repairs import HAS_EXTENDED, constants_of
from numeric.operators import FLOATS
from symbolic.linear import ExpDifference, ExpFunction, elementary_form

# Longer elementary forms cancel at almost every point, so trying them first would be a waste.
_MOST_NODES = 6
_MOST_STATES = 4

_SHARED = {"exponent": abs} | {f"slope_{name}": code.slope for name, code in FLOATS.items()}
_FOR_ARRAYS = _SHARED | {
    "refuse_infinite": refusing(np.isinf),
    "refuse_undefined": refusing(lambda x: ~np.isfinite(x)),
}
# Python raises where NumPy gives infinity or NaN.
_FOR_FLOATS = (
    _SHARED
    | {name: getattr(math, name) for name in (*FLOATS, "sqrt", "pow", "atan2")}
    | {"refuse_infinite": float, "refuse_undefined": float}
    | {
        "sign": lambda x: (x > 0) - (x < 0) + 0 * x,
        "where": lambda test, yes, no: yes if test else no,
        "max": lambda x, y: x if x > y or x != x else y,
        "min": lambda x, y: x if x < y or x != x else y,
    }
)


class Compiled:
    """Compiled code for some outputs. A routine is None if there can be no such code."""

    def __init__(self, inputs: Sequence[sympy.Expr], outputs: Sequence[sympy.Expr]) -> None:
        self.inputs, self.outputs = inputs, outputs
        self.nodes = nodes_of(outputs, inputs)
        self.constants = constants_of(self.nodes, inputs)

    def _define(self, dtype: Any, *, scalar: bool) -> Callable[..., Any] | None:
        compiler = Compiler(self.inputs, self.constants, dtype)
        try:
            results, tests = compiler.compile(self.outputs)
        except Unsupported:
            return None
        if scalar:
            return compiler.listing.for_floats(results, tests, _FOR_FLOATS.__getitem__)
        return compiler.listing.for_arrays(results, tests, numpy_library(_FOR_ARRAYS))

    @cached_property
    def on_arrays(self) -> Callable[..., Any] | None:
        return self._define(np.float64, scalar=False)

    @cached_property
    def on_extended_arrays(self) -> Callable[..., Any] | None:
        return self._define(np.longdouble, scalar=False) if HAS_EXTENDED else None

    @cached_property
    def on_floats(self) -> Callable[..., Any] | None:
        return self._define(np.float64, scalar=True)

    @cached_property
    def mirrored(self) -> "Compiled | None":
        """The same formulas for where their one square root is imaginary, if they stay real:
        an oscillator's sines become hyperbolic sines when it is overdamped."""
        roots = [
            node
            for node in self.nodes
            if node.is_Pow
            and node.exp.is_Rational
            and node.exp.q == 2
            and node not in self.constants
        ]
        if len({root.base for root in roots}) != 1:
            return None
        turned = {r: sympy.I**r.exp.p * sympy.Pow(-r.base, r.exp, evaluate=False) for r in roots}
        outputs = [output.xreplace(turned) for output in self.outputs]
        return None if any(o.has(sympy.I) for o in outputs) else Compiled(self.inputs, outputs)


def compiled_stage(formula: Formula) -> Compiled:
    """Special functions are tried in their elementary forms: the bound rejects the points where
    those cancel, which include all points that break their conditions."""
    nodes = nodes_of(formula.outputs, formula.inputs)
    specials = [node for node in nodes if isinstance(node, ExpFunction)]
    outputs = formula.outputs
    if all(map(_is_short, specials)) and not all(map(_is_compiled, specials)):
        # Multiplied out, a square would cancel twice as badly near its zeros.
        powers = {
            node: elementary_form(node.base).value ** node.exp
            for node in nodes
            if node.is_Pow and isinstance(node.base, ExpFunction)
        }
        outputs = list(elementary_form(sympy.Tuple(*outputs).xreplace(powers)).value)
    return Compiled(formula.inputs, outputs)


def _is_compiled(function: ExpFunction) -> bool:
    return function.is_number or (isinstance(function, ExpDifference) and len(function.args) == 2)


def _is_short(function: ExpFunction) -> bool:
    if isinstance(function, ExpDifference):
        return len(function.args) <= _MOST_NODES
    sizes = [len(signal.trimmed().entries) for signal in function.signals(function.args)]
    return math.prod(sizes) <= _MOST_STATES and function.elementary() is not None
