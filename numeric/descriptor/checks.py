"""Independent checks of solutions and of minimum energies."""

from dataclasses import dataclass
from typing import Any

import mpmath
import numpy as np
import sympy

from numeric.descriptor.equations import (
    as_mpmath,
    as_numeric_system,
    binomial_weights,
    echelon,
    require_real_numbers,
    stacked_equations,
)
from symbolic.conversions import to_rational
from symbolic.descriptor import FractionalSystem, transition_matrices, weierstrass_form
from symbolic.descriptor.system import as_inputs, as_system
from symbolic.display import Displayed
from symbolic.errors import InputError
from symbolic.inputs import as_count, as_flag, as_matrix, as_weight
from symbolic.precision import mpmath_context


def residuals(
    system: FractionalSystem, states: Any, inputs: Any, *, digits: int | None = None
) -> Any:
    """Row k is E Δx(k+1) - A x(k) - B u(k), where row k of `states` is x(k).

    The result is an exact SymPy matrix, symbols allowed. With `digits` it is an mpmath matrix,
    and every operation is rounded to that many digits.

    >>> residuals(FractionalSystem([[1]], [[0]], [1], 0.5), [8, 4, 3, 3], [0, 0, 0]).T
    Matrix([[0, 0, 1/2]])
    """
    inputs = as_inputs(as_system(system), inputs)
    if isinstance(states, mpmath.matrix):
        # Computed states are exact as they stand, even where they fit in a double.
        states = [[_as_it_stands(entry) for entry in row] for row in states.tolist()]
    states = as_matrix(states, "states", columns=system.E.rows)
    count = states.rows - 1
    if inputs.rows < count:
        raise InputError(f"inputs must have at least {count} rows, not {inputs.rows}")
    parts = system.E, system.A, system.B, sympy.Matrix(system.state_orders), states, inputs
    if digits is None:
        exact = _residuals(*(np.array(part, object) for part in parts))
        return sympy.Matrix(*exact.shape, list(exact.flat)).applyfunc(sympy.cancel)
    as_numeric_system(system)
    require_real_numbers(states, "states")
    require_real_numbers(inputs, "inputs")
    context = mpmath_context(as_count(digits, "digits"))
    return mpmath.matrix(_residuals(*(as_mpmath(context, part) for part in parts)).tolist())


def _as_it_stands(number: Any) -> Any:
    return to_rational(number) if hasattr(number, "_mpf_") and mpmath.isfinite(number) else number


def _residuals(E: Any, A: Any, B: Any, orders: Any, states: Any, inputs: Any) -> Any:
    weights = np.array([binomial_weights(order, len(states)) for order in orders.flat]).T
    rows = np.empty_like(states[1:])
    for k in range(len(rows)):
        difference = (weights[: k + 2] * states[k + 1 :: -1]).sum(axis=0)
        rows[k] = E @ difference - A @ states[k] - B @ inputs[k]
    return rows


@dataclass(frozen=True)
class DirectOptimum(Displayed):
    """The least energy and its inputs, one row a step: infinity and None if there are none.

    It is false if there are none.
    """

    energy: sympy.Expr
    inputs: sympy.Matrix | None

    def __bool__(self) -> bool:
        return self.inputs is not None


def least_squares_energy(
    system: FractionalSystem,
    target: Any,
    steps: int,
    *,
    weight: Any = None,
    consistent: bool = True,
) -> DirectOptimum:
    """Minimise the energy over all states and inputs at once, subject to the state equation.

    The Lagrange conditions are solved exactly. No transition matrix or Gramian is formed.
    The arguments are those of `symbolic.descriptor.minimum_energy`.

    >>> least_squares_energy(FractionalSystem([[1]], [[0.5]], [1], 0.5), [2], 2).energy
    2
    """
    size, width = as_numeric_system(system).B.shape
    target, steps = as_matrix(target, "target", rows=size, columns=1), as_count(steps, "steps")
    weight, consistent = as_weight(weight, width), as_flag(consistent, "consistent")
    require_real_numbers(target, "target")
    require_real_numbers(weight, "weight")
    count = steps + transition_matrices(system, 0).index
    dynamics = stacked_equations(system, count).row_join(-sympy.diag(*[system.B] * count))
    unknowns, controls = dynamics.cols, count * width
    select = sympy.eye(unknowns)
    at_rest = sympy.eye(size) if consistent else _standard_part(system)
    constraints = sympy.Matrix.vstack(
        dynamics, at_rest * select[:size, :], select[steps * size : (steps + 1) * size, :]
    )
    cost = sympy.diag(sympy.zeros(unknowns - controls), *[weight] * count)
    lagrange = cost.row_join(constraints.T).col_join(
        constraints.row_join(sympy.zeros(constraints.rows))
    )
    reduced, pivots = echelon(
        lagrange.row_join(sympy.zeros(lagrange.rows - size, 1).col_join(target))
    )
    if lagrange.cols in pivots:
        return DirectOptimum(sympy.oo, None)
    values = {column: reduced[row, -1] for row, column in enumerate(pivots)}
    inputs = sympy.Matrix(
        count, width, [values.get(j, 0) for j in range(unknowns - controls, unknowns)]
    )
    return DirectOptimum(sympy.expand((inputs * weight * inputs.T).trace()), inputs)


def _standard_part(system: FractionalSystem) -> sympy.Matrix:
    """Rows that vanish exactly on the nilpotent states."""
    form = weierstrass_form(system.E, system.A)
    return form.P[: form.J.rows, :] * system.E
