"""The data of a transfer from one state to another, and the states that inputs can move."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy

from symbolic.algebra.elimination import product, reduce, reduced_kernel
from symbolic.algebra.generic_field import GenericField
from symbolic.algebra.signs import without_hidden_zeros
from symbolic.energy.errors import UnreachableError
from symbolic.errors import InputError
from symbolic.inputs import as_exact, as_matrix, as_square, as_weight


@dataclass(frozen=True)
class Transfer:
    """Steer x' = Ax + Bu from `x0` to `target`, at the cost of the integral of u'*weight*u."""

    A: sympy.Matrix
    B: sympy.Matrix
    target: sympy.Matrix
    weight: sympy.Matrix
    x0: sympy.Matrix

    @property
    def free_symbols(self) -> set[sympy.Symbol]:
        return set().union(*(matrix.free_symbols for matrix in vars(self).values()))


def as_transfer(A: Any, B: Any, target: Any, weight: Any, x0: Any = None) -> Transfer:
    """Exact real matrices of matching sizes."""
    A = as_square(A, "A")
    B = as_matrix(B, "B", rows=A.rows)
    if not A.rows or not B.cols:
        raise InputError(f"B must have a row and a column, not be {B.rows} by {B.cols}")
    transfer = Transfer(
        A,
        B,
        as_matrix(target, "target", rows=A.rows, columns=1),
        as_weight(weight, B.cols),
        as_matrix([0] * A.rows if x0 is None else x0, "x0", rows=A.rows, columns=1),
    )
    for name, matrix in vars(transfer).items():
        for entry in matrix:
            if entry.is_real is False:
                raise InputError(f"{name} must be real, but holds {entry}")
    return Transfer(*map(without_hidden_zeros, vars(transfer).values()))


def as_bounds(value: Any, name: str, count: int) -> list[sympy.Expr | None]:
    """One bound for each input, from a list or from one for all. None or infinity is no bound."""
    value = value.ravel() if getattr(value, "shape", ()) and hasattr(value, "ravel") else value
    many = isinstance(value, list | tuple) or bool(getattr(value, "shape", ()))
    entries = list(value) if many else [value] * count
    if len(entries) != count:
        raise InputError(f"{name} must have one entry for each of {count} inputs, not {value}")
    unbounded = -sympy.oo if name == "lower" else sympy.oo
    exact = [unbounded if e is None else as_exact(e, name, allow_infinite=True) for e in entries]
    return [None if bound == unbounded else as_exact(bound, name) for bound in exact]


@dataclass(frozen=True)
class Reach:
    """Inputs move the states in `rows` independently, wherever `conditions` hold.

    No input moves c*x, for each row c in `fixed`.
    """

    rows: tuple[int, ...]
    fixed: tuple[sympy.Matrix, ...]
    conditions: tuple[sympy.Basic, ...]


def reach(A: sympy.Matrix, B: sympy.Matrix) -> Reach:
    """The split of the states, for general values of any symbols."""
    field = GenericField(A, B)
    dynamics, blocks = field.array(A).T, [field.array(B).T]
    # Where B alone has full rank, the powers of a symbolic A are a needless expense.
    if B.cols < A.rows or len(reduce(GenericField(A, B), blocks[0])[1]) < A.rows:
        while len(blocks) < A.rows:
            blocks.append(product(blocks[-1], dynamics))
    echelon, rows = reduce(field, np.vstack(blocks), range(1, A.rows))
    fixed = field.matrix(reduced_kernel(echelon, rows).T)
    return Reach(tuple(rows), tuple(fixed[i, :] for i in range(fixed.rows)), field.conditions)


def combination(row: Sequence[Any]) -> str:
    """A row as a sum over the states, such as `x1 - 2*x3`."""
    return str(sum(c * sympy.Symbol(f"x{i}") for i, c in enumerate(row, 1)))


def beyond_control(
    row: sympy.Matrix, drift: Any, wanted: Any, conditions: Sequence[sympy.Basic] = ()
) -> UnreachableError:
    """At other values of the symbols than `conditions` allow, the target may be within reach."""
    given = " and ".join(f"{each.lhs} != {each.rhs}" for each in conditions)
    return UnreachableError(
        f"the target cannot be reached{given and f' where {given}'}: no input moves "
        f"{combination(row)}, which ends at {drift}, and the target needs {wanted}",
        list(row),
    )
