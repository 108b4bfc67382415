"""What `lambdify` and `enclose` are given, checked and laid flat."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
import sympy
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import BooleanAtom

from symbolic.catalogue import CONSTANTS, NAMES, REWRITES
from symbolic.conditional import Conditional
from symbolic.errors import InputError
from symbolic.inputs import as_exact, as_matrix
from symbolic.linear import ExpFunction
from symbolic.walker import subexpressions

_GROUPS = (list, tuple, sympy.Tuple, sympy.MatrixBase)
_UNKNOWNS = (sympy.Symbol, AppliedUndef, sympy.Derivative, sympy.Indexed)
_STRUCTURAL = (
    *(sympy.Add, sympy.Mul, sympy.Pow, sympy.Rel, sympy.And, sympy.Or, sympy.Not),
    *(sympy.Piecewise, sympy.functions.elementary.piecewise.ExprCondPair, ExpFunction),
)

#: A root, or a sum over roots, is evaluated as a whole.
nodes_of = partial(subexpressions, whole=(sympy.CRootOf, sympy.RootSum))


class Formula:
    """`outputs` are exact expressions in `inputs`, made of the catalogue's functions alone.

    With `float_thresholds`, a number that an input is compared with becomes the nearest double,
    so that x = 0.1 lies on the boundary of x <= 1/10 at every precision.
    """

    def __init__(self, args: Any, expr: Any, *, float_thresholds: bool = False) -> None:
        self._float_thresholds = float_thresholds
        args = args.tolist() if isinstance(args, np.ndarray) else args
        if isinstance(expr, np.ndarray):
            expr = as_matrix(expr, "expr") if expr.ndim == 2 else expr.tolist()
        self.args = list(args) if isinstance(args, _GROUPS) else [args]
        self.is_flat = not any(isinstance(argument, _GROUPS) for argument in self.args)
        self.inputs: list[sympy.Expr] = []
        for argument in _flattened(self.args):
            unknown = sympy.Symbol(argument) if isinstance(argument, str) else argument
            if not isinstance(unknown, _UNKNOWNS):
                raise InputError(f"args must hold SymPy symbols, not {argument!r}")
            if unknown in self.inputs:
                raise InputError(f"args lists {unknown} twice")
            self.inputs.append(unknown)
        if isinstance(expr, Conditional):
            raise InputError(
                "expr must be an expression or a matrix: pass the Conditional's .value"
            )
        self.layout = expr.as_explicit() if _is_matrix_expression(expr) else expr
        self._reduced: dict[sympy.Basic, sympy.Basic] = {x: x for x in self.inputs}
        self.outputs = [self._reduce(_as_expression(entry)) for entry in _flattened(self.layout)]

    def flatten(self, values: Sequence[Any]) -> Sequence[Any]:
        """One value an input, from the arguments of a call."""
        if self.is_flat and len(values) == len(self.args):
            return values
        return list(_paired(self.args, values, "the call"))

    def arrange(self, values: Any, matrix: Callable[[int, int, Any], Any]) -> Any:
        """One value an output, put back into the lists and matrices of `expr`."""

        def build(layout: Any, start: int) -> tuple[Any, int]:
            if isinstance(layout, sympy.MatrixBase):
                end = start + len(layout)
                return matrix(layout.rows, layout.cols, values[start:end]), end
            if not isinstance(layout, _GROUPS):
                return values[start], start + 1
            parts = []
            for item in layout:
                part, start = build(item, start)
                parts.append(part)
            return (parts if isinstance(layout, list) else tuple(parts)), start

        return build(self.layout, 0)[0]

    def _reduce(self, node: sympy.Basic) -> sympy.Basic:
        if node not in self._reduced:
            self._reduced[node] = self._reduction(node)
        return self._reduced[node]

    def _reduction(self, node: sympy.Basic) -> sympy.Basic:
        if node.is_Symbol:
            return self._namesake(node)
        if node.is_Float:
            return as_exact(node, "expr")
        if node.is_Rational or node is sympy.I or node in CONSTANTS:
            return node
        if isinstance(node, BooleanAtom | sympy.CRootOf):
            return node
        if isinstance(node, sympy.RootSum):
            variable = node.fun.variables[0]
            self._reduced |= {variable: variable, node.poly.gen: node.poly.gen}
            body = sympy.Lambda(variable, self._reduce(node.fun.expr))
            return sympy.RootSum(self._reduce(node.expr), body, node.poly.gen)
        if isinstance(node, sympy.Derivative | sympy.Sum | sympy.Product | sympy.Subs):
            done = node.doit()
            if not done.has(type(node)):
                return self._reduce(done)
        kind = type(node)
        if kind in REWRITES:
            return self._reduce(REWRITES[kind](*node.args))
        if not (kind in NAMES or isinstance(node, _STRUCTURAL)):
            raise InputError(f"expr holds {node}, and {kind.__name__} cannot be evaluated")
        arguments = tuple(map(self._reduce, node.args))
        if (
            self._float_thresholds
            and node.is_Relational
            and any(a in self.inputs for a in arguments)
        ):
            arguments = tuple(map(_nearest_double, arguments))
        return node if arguments == node.args else self._reduce(node.func(*arguments))

    def _namesake(self, symbol: sympy.Symbol) -> sympy.Expr:
        found = [x for x in self.inputs if x.is_Symbol and x.name == symbol.name]
        if len(found) != 1 or symbol.is_Dummy or found[0].is_Dummy:
            raise InputError(f"expr depends on {symbol}, which is not among args {self.inputs}")
        return found[0]


def _nearest_double(side: sympy.Expr) -> sympy.Expr:
    return sympy.Rational(float(side)) if side.is_Rational and abs(side) < 1e300 else side


def _is_matrix_expression(value: Any) -> bool:
    return isinstance(value, sympy.MatrixExpr) and not isinstance(value, sympy.MatrixBase)


def _as_expression(entry: Any) -> sympy.Expr:
    return entry if isinstance(entry, sympy.Expr) else as_exact(entry, "expr", allow_infinite=True)


def _flattened(value: Any) -> Iterator[Any]:
    if isinstance(value, _GROUPS):
        for item in value:
            yield from _flattened(item)
    else:
        yield value


def _paired(group: Any, values: Any, owner: str) -> Iterator[Any]:
    if isinstance(group, sympy.MatrixBase) and getattr(values, "shape", ())[:2] == group.shape:
        values = [values[i, j] for i in range(group.rows) for j in range(group.cols)]
    try:
        count = len(values)
    except TypeError:
        count = None
    if count != len(group):
        given = repr(values) if count is None else count
        raise InputError(f"{owner} needs {len(group)} values, for {list(group)}, not {given}")
    for item, value in zip(group, values, strict=True):
        if isinstance(item, _GROUPS):
            yield from _paired(item, value, "an argument")
        else:
            yield value
