"""The independent witness: the differential equations and their jumps, with no closed form."""

from collections.abc import Mapping
from typing import Any

import mpmath
import sympy

from numeric.impulsive.arguments import parameter_values
from numeric.ode import solve_ode
from symbolic.errors import InputError
from symbolic.impulsive import PulseLoop
from symbolic.inputs import as_count, as_matrix


def integrate_firings(
    loop: PulseLoop,
    x0: Any,
    firings: int = 1,
    *,
    parameters: Mapping[Any, Any] | None = None,
    digits: int = 50,
) -> list[tuple[mpmath.mpf, ...]]:
    """The state at the end of each firing's period, each integrated to `digits` digits."""
    values = parameter_values(loop, parameters)
    loop, digits = loop.subs(values), as_count(digits, "digits")
    plant = loop.plant
    symbols = sympy.Matrix(sympy.symbols(f"x:{plant.order}"))
    state, states = as_matrix(x0, "x0", rows=plant.order, columns=1), []

    def rounded(value: sympy.Expr, name: str) -> sympy.Rational:
        number = value.evalf(digits + 15)
        if not number.is_positive:
            raise InputError(f"the {name} must be positive, not {number.evalf(6)}")
        return sympy.Rational(number)

    for _ in range(as_count(firings, "firings")):
        output = plant.output((plant.C * state)[0].evalf(digits + 15))
        dose, period = rounded(loop.dose(output), "dose"), rounded(loop.period(output), "period")
        pulsed = list(state + dose * plant.B)
        solution = solve_ode(list(plant.A * symbols), list(symbols), pulsed, period, digits)
        states.append(solution.final)
        state = sympy.Matrix([sympy.Rational(sympy.Float(x, digits + 15)) for x in solution.final])
    return states
