"""The times of narrow pulses, which an integrator that only samples the field could step over."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import sympy

from numeric.ode.problem import Change, Problem

_CENTRED_ON_ZERO = (sympy.sech, sympy.cosh, sympy.tanh, sympy.erf, sympy.erfc)


def with_stops_at_pulses(problem: Problem) -> Problem:
    """The problem with a step's end at the peak of each exp(p(t)), and at the zeros of p in
    sech(p(t)) and the like, for polynomials p."""
    fields = [problem.rhs, *(change.switch or () for change in problem.changes)]
    fields += [event.switch or () for event in problem.events]
    calls = sympy.Tuple(*(entry for field in fields for entry in field)).atoms(
        sympy.exp, *_CENTRED_ON_ZERO
    )
    start, end = float(problem.start), float(problem.end)
    times = {time for call in calls for time in _centres(call, problem.time) if start < time < end}
    changes = [*problem.changes, *(Change(sympy.Rational(time)) for time in times)]
    return replace(problem, changes=tuple(sorted(changes, key=lambda change: change.time)))


def _centres(call: sympy.Expr, time: sympy.Symbol) -> Iterator[float]:
    argument = call.args[0]
    if argument.free_symbols == {time} and argument.is_polynomial(time):
        polynomial = sympy.Poly(argument, time)
        polynomial = polynomial.diff() if isinstance(call, sympy.exp) else polynomial
        # A repeated root comes out as a cluster, whose real parts surround it.
        yield from np.roots([complex(c) for c in polynomial.all_coeffs()]).real.tolist()
