"""Claims about an initial value problem x' = rhs, x(start) = x0."""

from collections.abc import Callable
from typing import Any

import sympy

from proofs.evidence import Measured
from symbolic.errors import InputError
from symbolic.inputs import as_exact, as_matrix, as_symbols

_DIGITS = 50
_STEPS = (sympy.Piecewise, sympy.sign, sympy.floor, sympy.ceiling, sympy.arg, sympy.atan2)


def solves(expression: Any, rhs: Any, x: Any, t: Any, x0: Any, start: Any = 0) -> sympy.Basic:
    """That `expression` meets the equation at every allowed `t`, and equals `x0` at `start`."""
    states, time = _variables(x, t, start)
    given = {"the solution": expression, "the right-hand side": rhs, "the initial value": x0}
    solution, field, initial = (
        as_matrix(value, name, rows=len(states), columns=1) for name, value in given.items()
    )
    start = as_exact(start, "the start")
    if solution.has(*states):
        raise InputError(f"the solution must not hold a state, but is {expression}")
    if initial.has(time, *states) or start.has(time, *states):
        raise InputError(f"the initial value and its time must not depend on {time} or a state")
    _require_continuous(solution, time)
    first = solution.subs(time, start)
    if first.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
        raise InputError(f"the solution must have a value at {time} = {start}, and has a pole")
    slopes = field.xreplace(dict(zip(states, solution, strict=True)))
    sides = zip([*solution.diff(time), *first], [*slopes, *initial], strict=True)
    # SymPy's own evaluation of an equation can rest on floats: the prover decides.
    return sympy.And(*(sympy.Eq(left, right, evaluate=False) for left, right in sides))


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


def _require_continuous(solution: sympy.Matrix, time: sympy.Symbol) -> None:
    """A derivative does not see a step, so a step would pass for a solution."""
    for part in solution.atoms(sympy.Function, sympy.Pow):
        whole = part.is_Pow and (part.exp.is_integer or not part.base.has(time))
        may_cross_cut = part.has(sympy.I) and not whole and not isinstance(part, sympy.exp)
        if part.has(time) and (isinstance(part, _STEPS) or may_cross_cut):
            raise InputError(
                f"the solution must be continuous, and {part} may jump; "
                "claim each piece on its own, from its own start"
            )


def ode_value(rhs: Any, x: Any, t: Any, x0: Any, t_end: Any, start: Any = 0) -> Measured:
    """The solution at `t_end`, by simulation."""
    import numeric

    states, time = _variables(x, t, start, t_end)
    solution = numeric.solve_ode(rhs, states, x0, t_end, _DIGITS, time=time, t_start=start)
    value = [[entry] for entry in solution.final]
    return Measured(
        value if isinstance(x, sympy.MatrixBase) else value[0][0], solution.error, solution.method
    )


FUNCTIONS: dict[str, Callable[..., Any]] = {"solves": solves, "ode_value": ode_value}
