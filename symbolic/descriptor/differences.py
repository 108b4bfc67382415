"""Grünwald–Letnikov differences."""

from typing import Any

import sympy
from flint import fmpq

from symbolic.algebra.generic_field import GenericField
from symbolic.errors import InputError
from symbolic.inputs import as_count, as_exact, as_matrix


def next_coefficient(previous: Any, order: Any, lag: int) -> Any:
    """c(lag) from c(lag - 1), in whatever arithmetic the arguments have."""
    return previous * (lag - 1 - order) / lag


def grunwald_letnikov(order: Any, lag: Any) -> sympy.Expr:
    """The weight (-1)^lag * binomial(order, lag) of x(k - lag) in the difference of x at k.

    >>> [grunwald_letnikov(0.5, lag) for lag in range(4)]
    [1, -1/2, -1/8, -1/16]
    """
    order = as_exact(order, "order")
    if isinstance(lag, sympy.Expr) and lag.free_symbols:
        if lag.is_integer is False or lag.is_negative:
            raise InputError(f"lag must be a whole number of at least 0, not {lag}")
        return (-1) ** lag * sympy.binomial(order, lag)
    coefficient = sympy.S.One
    for position in range(1, as_count(lag, "lag", minimum=0) + 1):
        coefficient = next_coefficient(coefficient, order, position)
    return coefficient


def fractional_difference(order: Any, sequence: Any) -> sympy.Matrix:
    """The difference of a sequence that starts at time 0. Row k of both is time k.

    >>> fractional_difference(1, [1, 4, 9]).T
    Matrix([[1, 3, 5]])
    """
    order, sequence = as_exact(order, "order"), as_matrix(sequence, "sequence")
    field = GenericField(sequence, [order])
    values, power = field.array(sequence), field.entry(order)
    difference, coefficient = values.copy(), fmpq(1)
    for lag in range(1, len(values)):
        coefficient = next_coefficient(coefficient, power, lag)
        difference[lag:] += values[:-lag] * coefficient
    return field.matrix(difference)
