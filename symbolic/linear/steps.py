"""Gramians in discrete time, over a finite number of steps."""

from collections import defaultdict
from math import comb, factorial

import sympy

from symbolic.conditional import Conditional
from symbolic.errors import InputError
from symbolic.linear import modes, polynomials, tables
from symbolic.linear.equations import steady_state
from symbolic.linear.field import Field, Ratio
from symbolic.linear.modes import Mode, Modes
from symbolic.linear.roots import NotElementary
from symbolic.linear.stability import conjugated
from symbolic.linear.transforms import Fraction, transform


def summed_gramian(
    A: sympy.Matrix, B: sympy.Matrix, gain: sympy.Matrix, steps: sympy.Expr
) -> Conditional:
    """The sum over k < steps of A**k * B * gain * B.T * A.T**k."""
    if steps.is_integer is False:
        raise InputError(f"horizon must be a whole number of steps, not {steps}")
    mirror = conjugated(A), conjugated(B)
    field = Field([e for M in (A, B, *mirror, gain, [steps]) for e in M], radicals=4 * A.rows)
    F, G, F_bar, G_bar, weights = (tables.table_of(field, M) for M in (A, B, *mirror, gain))
    source = tables.times(tables.times(G, weights), tables.transposed(G_bar))
    total = tables.plus(source, source, -1)
    power, power_bar = (tables.identity(field, A.rows),) * 2
    for bit in bin(int(steps))[2:]:
        later = tables.times(tables.times(power, total), tables.transposed(power_bar))
        total = tables.plus(total, later)
        power, power_bar = tables.times(power, power), tables.times(power_bar, power_bar)
        if bit == "1":
            moved = tables.times(tables.times(F, total), tables.transposed(F_bar))
            total = tables.plus(source, moved)
            power, power_bar = tables.times(F, power), tables.times(F_bar, power_bar)
    return Conditional(tables.matrix_of(field, total))
