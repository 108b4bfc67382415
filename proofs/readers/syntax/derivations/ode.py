"""Claims about an initial value problem x' = rhs, x(start) = x0."""

from collections.abc import Callable
from typing import Any

import sympy

from proofs.evidence import Measured
from symbolic.errors import InputError
from symbolic.inputs import as_exact, as_symbols

_DIGITS = 50


def _variables(x: Any, t: Any, *moments: Any) -> tuple[tuple[sympy.Symbol, ...], sympy.Symbol]:
    """Their declarations must allow the solution: SymPy has used them, as in abs(x) = x."""
    states, (time,) = as_symbols(x, "x"), as_symbols([t], "t")
    as_symbols([*states, time], "x, with t,")
    for state in states:
        if state.is_nonnegative or state.is_nonpositive or state.is_nonzero or state.is_integer:
            raise InputError(f"the state {state} must be declared real, with no further limit")
    for moment in (as_exact(each, "a time") for each in moments):
        early = time.is_nonnegative and not moment.is_nonnegative
        if early or (time.is_nonpositive and not moment.is_nonpositive) or time.is_integer:
            raise InputError(f"{time} must be declared over an interval that holds {moment}")
    return states, time


def ode_value(rhs: Any, x: Any, t: Any, x0: Any, t_end: Any, start: Any = 0) -> Measured:
    """The solution at `t_end`, by simulation."""
    import numeric

    states, time = _variables(x, t, start, t_end)
    solution = numeric.solve_ode(rhs, states, x0, t_end, _DIGITS, time=time, t_start=start)
    value = [[entry] for entry in solution.final]
    return Measured(
        value if isinstance(x, sympy.MatrixBase) else value[0][0], solution.error, solution.method
    )


FUNCTIONS: dict[str, Callable[..., Any]] = {"ode_value": ode_value}
