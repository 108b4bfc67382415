"""Fractional discrete-time descriptor systems."""

from dataclasses import dataclass
from itertools import accumulate, groupby
from typing import Any

import sympy

from symbolic.algebra.signs import holds
from symbolic.display import Displayed
from symbolic.errors import InputError
from symbolic.inputs import as_count, as_exact, as_instance, as_matrix, as_square


@dataclass(frozen=True, init=False)
class FractionalSystem(Displayed):
    """E Δx(k+1) = A x(k) + B u(k) for k = 0, 1, ..., where Δ is the Grünwald–Letnikov difference.

    The state is cut into blocks of the given `sizes`, and each block has its own order, strictly
    between 0 and 2. Without `sizes`, give one order for all states or one for each; neighbours
    with the same order then form a block. Order 1 is the difference x(k+1) - x(k).

    >>> FractionalSystem(sympy.diag(1, 0, 1), sympy.eye(3), [1, 1, 1], [0.5, 0.5, 1]).sizes
    (2, 1)
    """

    E: sympy.ImmutableMatrix
    A: sympy.ImmutableMatrix
    B: sympy.ImmutableMatrix
    orders: tuple[sympy.Expr, ...]
    sizes: tuple[int, ...]

    def __init__(self, E: Any, A: Any, B: Any, orders: Any, *, sizes: Any = None) -> None:
        E = as_square(E, "E").as_immutable()
        if not E.rows:
            raise InputError("E must have at least one row, not be empty")
        A = as_square(A, "A", size=E.rows).as_immutable()
        B = as_matrix(B, "B", rows=E.rows).as_immutable()
        orders = tuple(map(_order, as_matrix(orders, "orders")))
        orders, sizes = _blocks(orders, sizes, E.rows)
        vars(self).update(E=E, A=A, B=B, orders=orders, sizes=sizes)

    @property
    def state_orders(self) -> tuple[sympy.Expr, ...]:
        """The order of each state."""
        pairs = zip(self.orders, self.sizes, strict=True)
        return tuple(order for order, size in pairs for _ in range(size))

    @property
    def blocks(self) -> tuple[slice, ...]:
        """Where each block lies in the state."""
        pairs = zip(accumulate(self.sizes), self.sizes, strict=True)
        return tuple(slice(end - size, end) for end, size in pairs)

    @property
    def free_symbols(self) -> set[sympy.Symbol]:
        return sympy.Tuple(self.E, self.A, self.B, *self.orders).free_symbols

    def subs(self, values: dict[sympy.Symbol, Any]) -> "FractionalSystem":
        """The system with values put in for its symbols."""
        exact = {symbol: as_exact(value, str(symbol)) for symbol, value in values.items()}
        parts = (self.E, self.A, self.B, sympy.Matrix(self.orders))
        return FractionalSystem(*(part.subs(exact) for part in parts), sizes=self.sizes)


def as_system(value: Any) -> FractionalSystem:
    return as_instance(value, FractionalSystem, "system")


def as_inputs(system: FractionalSystem, inputs: Any) -> sympy.Matrix:
    """An exact input sequence, one row a step."""
    matrix = as_matrix(inputs, "inputs")
    require_input_shape(system, matrix.shape)
    return matrix.reshape(matrix.rows, system.B.cols)


def require_input_shape(system: FractionalSystem, shape: tuple[int, ...]) -> None:
    if shape[0] and shape[1:] != (system.B.cols,):
        raise InputError(
            f"inputs must have a row for each step and {system.B.cols} column(s), as B has, "
            f"not be {' by '.join(map(str, shape))}"
        )


def require_input_count(count: int, index: int) -> None:
    if count < index:
        raise InputError(
            f"inputs must have at least {index} row(s), not {count}: the system has index {index}, "
            f"so x(0) is tied to the inputs up to u({index - 1})"
        )


def _order(order: sympy.Expr) -> sympy.Expr:
    if False in (holds(order, ">"), holds(2 - order, ">")):
        raise InputError(f"orders must lie strictly between 0 and 2, not be {order}")
    return order


def _blocks(
    orders: tuple[sympy.Expr, ...], sizes: Any, states: int
) -> tuple[tuple[sympy.Expr, ...], tuple[int, ...]]:
    if sizes is None:
        if len(orders) == 1:
            return orders, (states,)
        if len(orders) != states:
            raise InputError(
                f"orders must have 1 entry or {states}, one for each state, not {len(orders)}; "
                "for one order a block, give sizes too"
            )
        runs = [list(run) for _, run in groupby(orders)]
        return tuple(run[0] for run in runs), tuple(map(len, runs))
    sizes = tuple(as_count(size, "each of sizes") for size in as_matrix(sizes, "sizes"))
    if len(sizes) != len(orders):
        raise InputError(f"sizes must have {len(orders)} entries, like orders, not {len(sizes)}")
    if sum(sizes) != states:
        raise InputError(f"sizes must add up to {states}, the size of E, not to {sum(sizes)}")
    return orders, sizes
