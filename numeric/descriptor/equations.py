"""The state equation written out for several steps, sharing no formula with the derivations."""

from typing import Any

import numpy as np
import sympy

from symbolic.descriptor.system import FractionalSystem, as_system
from symbolic.errors import InputError
from symbolic.precision import working_precision


def as_numeric_system(system: Any) -> FractionalSystem:
    require_real_numbers(sympy.Matrix(as_system(system).orders), "orders")
    for name in "EAB":
        require_real_numbers(getattr(system, name), name)
    return system


def require_real_numbers(matrix: sympy.Matrix, name: str) -> None:
    for entry in matrix:
        if not (entry.is_number and entry.is_real):
            raise InputError(f"{name} must hold real numbers, not {entry}")


def binomial_weights(order: Any, count: int) -> list[Any]:
    """(-1)^j * binomial(order, j) for j below `count`, in the arithmetic of `order`."""
    binomials = [order**0]
    for j in range(1, count):
        binomials.append(binomials[-1] * (order - j + 1) / j)
    return [-binomial if j % 2 else binomial for j, binomial in enumerate(binomials)]


def stacked_equations(system: FractionalSystem, count: int) -> sympy.Matrix:
    """T such that the first `count` equations are T [x(0); ...; x(count)] = [B u(0); ...]."""
    size = system.E.rows
    weights = [binomial_weights(order, count + 1) for order in system.state_orders]
    terms = [system.E * sympy.diag(*at_lag) for at_lag in zip(*weights, strict=True)]
    table = sympy.zeros(count * size, (count + 1) * size)
    for k in range(count):
        for i in range(k + 2):
            term = terms[k + 1 - i] - system.A if i == k else terms[k + 1 - i]
            table[k * size : (k + 1) * size, i * size : (i + 1) * size] = term
    return table


def echelon(matrix: sympy.Matrix) -> tuple[sympy.Matrix, tuple[int, ...]]:
    """The exact reduced row echelon form and its pivots, by SymPy."""
    reduced, pivots = matrix.expand().to_DM(extension=True).rref()
    return reduced.to_Matrix(), pivots


def as_mpmath(context: Any, matrix: sympy.Matrix) -> Any:
    """An array of numbers of an mpmath context, whose arithmetic has that context's precision."""
    with working_precision(53):  # SymPy changes mpmath's global precision as it goes.
        values = [context.mpf(entry.evalf(context.dps + 5)) for entry in matrix]
    return np.array(values, object).reshape(matrix.shape)
