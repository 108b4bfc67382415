"""Solutions of any fractional descriptor system: one, many or none."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import sympy

from symbolic.algebra import elimination
from symbolic.algebra.elimination import column_basis, eye, product, zeros
from symbolic.algebra.generic_field import Array, GenericField
from symbolic.algebra.signs import holds
from symbolic.descriptor.errors import SingularPencilError
from symbolic.descriptor.fresh_symbols import fresh_symbols
from symbolic.descriptor.series import Inverse, Series
from symbolic.descriptor.system import (
    FractionalSystem,
    as_inputs,
    as_system,
    require_input_count,
)
from symbolic.display import Displayed
from symbolic.inputs import as_matrix


@dataclass(frozen=True)
class Solution(Displayed):
    """Row k of `states` is x(k). When `status` is "none", it is None and the result is false.

    When the solution is "not unique", `states` holds the symbols in `free`, and each choice of
    them gives a different solution. `reason` says why there is not exactly one. With symbols,
    `conditions` may include equations, which the initial state and the inputs have to meet.
    """

    status: Literal["unique", "not unique", "none"]
    states: sympy.Matrix | None
    free: tuple[sympy.Symbol, ...] = ()
    reason: str = ""
    conditions: tuple[sympy.Basic, ...] = ()

    def __bool__(self) -> bool:
        return self.status != "none"


def solve(system: FractionalSystem, x0: Any, inputs: Any) -> Solution:
    """Solve the state equation exactly, whether or not the system can be decomposed.

    Row k of `inputs` is u(k). From h inputs, a regular system of index ν gives x(0), ..., x(h - ν).
    A singular system gives every x(0), ..., x(h) that meets its first h equations.
    With `x0=None` the initial state is left open, and the first row shows the consistent ones.

    >>> system = FractionalSystem([[1, 0], [0, 0]], [[0, 1], [1, 1]], [0, 1], [0.5, 0.6])
    >>> solve(system, [1, -1], [0, 1, 0]).states.tolist()
    [[1, -1], [-1/2, -1/2], [-5/8, 5/8]]
    >>> solve(system, [1, 1], [0, 1, 0]).reason
    'the initial state is inconsistent: u1(0) + x1(0) + x2(0) must be 0, but is 2'
    """
    inputs = as_inputs(as_system(system), inputs)
    size = system.E.rows
    start = sympy.zeros(size, 1) if x0 is None else as_matrix(x0, "x0", rows=size, columns=1)
    series = Series(system, start, inputs)
    field = series.field
    # Column 0 of every state is one solution, and the later columns are free directions.
    first = np.hstack([field.array(start), eye(size) if x0 is None else zeros(size, 0)])
    try:
        family = _regular(Inverse(series), first, field.array(inputs))
    except SingularPencilError:
        family = _singular(series, first, field.array(inputs))

    equations: list[sympy.Basic] = []
    for demand, value in family.demands:
        if not field.vanishes(value):
            expression = field.quotient(value)
            equations.append(sympy.Eq(expression.as_numer_denom()[0], 0, evaluate=False))
            if _contradictory(equations):
                given = "".join(f", given {e.lhs} = 0" for e in equations[:-1])
                reason = f"{demand} must be 0, but is {expression}{given}"
                return Solution("none", None, reason=reason, conditions=field.conditions)

    directions = column_basis(field, family.states[:, 1:])
    taken = system.free_symbols | start.free_symbols | inputs.free_symbols
    free = fresh_symbols("c", directions.shape[1], taken)
    stacked = field.matrix(family.states[:, :1])
    if free:
        stacked += field.matrix(directions) * sympy.Matrix(free)
    return Solution(
        status="not unique" if free else "unique",
        states=stacked.reshape(stacked.rows // size, size),
        free=free,
        reason=f"{family.freedom}, which leaves {len(free)} value(s) free" if free else "",
        conditions=(*field.conditions, *dict.fromkeys(equations)),
    )


@dataclass(frozen=True)
class _Family:
    """The stacked states, if every value in `demands` is 0. Each value comes with its wording."""

    states: Array
    demands: list[tuple[str, Any]]
    freedom: str


def _regular(inverse: Inverse, first: Array, inputs: Array) -> _Family:
    series, index = inverse.series, inverse.index
    require_input_count(len(inputs), index)
    field, size = series.field, len(first)
    F, G = inverse.consistency()
    rows, pivots = elimination.reduce(field, np.hstack([F, -G]), [size])
    rules, early = rows[: len(pivots)], inputs[:index].reshape(-1, 1)
    if first.shape[1] > 1:
        bound = [j for j in pivots if j < size]
        offset = zeros(size, 1)
        offset[bound] = -product(rules[: len(bound), size:], early)
        first = np.hstack([offset, elimination.reduced_kernel(rules[:, :size], bound)])
    values = product(rules, np.vstack([first[:, :1], early]))[:, 0]
    names = _names("x", 1, size) + _names("u", index, inputs.shape[1])
    demands = []
    for rule, pivot, value in zip(rules, pivots, values, strict=True):
        culprit = "the initial state is" if pivot < size else "the inputs are"
        demands.append((f"{culprit} inconsistent: {_combination(field, rule, names)}", value))
    padding = zeros(size, first.shape[1] - 1)
    right = [first, *(np.hstack([product(series.B, u[:, None]), padding]) for u in inputs)]
    states = np.vstack(inverse.continued([first], right))
    return _Family(states, demands, "the initial state was not given")


def _singular(series: Series, first: Array, inputs: Array) -> _Family:
    """Solve all the equations at once, since no recursion can single out the next state."""
    field, size, count = series.field, len(first), len(inputs)
    table = zeros(count * size, (count + 1) * size)
    for k in range(count):
        terms = [series.coefficient(k + 1 - i) for i in range(k + 2)]
        table[k * size : (k + 1) * size, : (k + 2) * size] = np.hstack(terms)
    known = size if first.shape[1] == 1 else 0
    data = np.vstack([first[:known, :1], inputs.reshape(-1, 1)])
    source = np.hstack([-table[:, :known], elimination.block_diagonal([series.B] * count)])
    unknown = table.shape[1] - known
    rows, pivots = elimination.reduce(field, np.hstack([table[:, known:], source]), [unknown])
    bound = [j for j in pivots if j < unknown]
    rules = rows[len(bound) : len(pivots), unknown:]
    null = elimination.reduced_kernel(rows[:, :unknown], bound)
    response = zeros(unknown, len(data))
    response[bound] = rows[: len(bound), unknown:]
    names = _names("x", 1, known) + _names("u", count, inputs.shape[1])
    demands = [
        (f"the equations contradict each other: {_combination(field, rule, names)}", value)
        for rule, value in zip(rules, product(rules, data)[:, 0], strict=True)
    ]
    states = np.block(
        [[data[:known], zeros(known, null.shape[1])], [product(response, data), null]]
    )
    return _Family(states, demands, "the system is singular")


def _names(stem: str, times: int, count: int) -> list[sympy.Expr]:
    return [sympy.Symbol(f"{stem}{i + 1}({k})") for k in range(times) for i in range(count)]


def _combination(field: GenericField, row: Array, names: list[sympy.Expr]) -> sympy.Expr:
    return sympy.Add(*(field.quotient(c) * name for c, name in zip(row, names, strict=True) if c))


def _contradictory(equations: list[sympy.Basic]) -> bool:
    sides = [equation.lhs for equation in equations]
    if sides[-1].is_number or holds(sides[-1], "!="):
        return True
    return len(sides) > 1 and list(sympy.groebner(sides, order="grevlex")) == [1]
