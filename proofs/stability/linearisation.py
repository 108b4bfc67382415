"""The field near its equilibrium. It guides searches, and no verdict rests on it."""

import dataclasses
from contextlib import suppress
from typing import Any

import numpy as np
import sympy

from proofs.errors import OutOfReach
from proofs.kernel.conversion import SympyWriter
from proofs.provers.session import Session
from proofs.stability.problem import Problem
from proofs.stability.terms import as_domain, as_term
from symbolic.lyapunov.dynamics import partial

_ORDER, _DIGITS = 5, 8
_UNDEFINED = (sympy.nan, sympy.zoo, sympy.oo, -sympy.oo, sympy.DiracDelta, sympy.Derivative)


def truncated(problem: Problem, order: int) -> Problem | None:
    """With Taylor polynomials as its field, if it has them."""
    size, rhs = sympy.Dummy("size", real=True), []
    for rate in problem.system.rhs:
        along, terms = rate.xreplace({state: size * state for state in problem.states}), []
        for k in range(1, order + 1):
            along = partial(along, size) / k
            terms.append(sympy.expand(along.xreplace({size: sympy.S.Zero})))
        rhs.append(sympy.Add(*terms))
    if any(rate.has(*_UNDEFINED) or not rate.is_polynomial(*problem.states) for rate in rhs):
        return None
    return _with_field(problem, rhs)


def resembling(problem: Problem) -> Problem | None:
    """With a field that is rational, and so are its coefficients."""
    if problem.is_rational(*problem.system.rhs):
        return _with_field(problem, problem.system.rhs)
    return truncated(problem, _ORDER)


def _with_field(problem: Problem, rhs: Any) -> Problem:
    """Irrational constants are rounded."""
    constants = sympy.Tuple(*rhs).atoms(sympy.NumberSymbol, sympy.Pow, sympy.Function)
    values = {c: c.evalf(_DIGITS) for c in constants if c.is_number}
    rounded = {c: sympy.Rational(str(value)) for c, value in values.items() if value.is_Float}
    system = dataclasses.replace(problem.system, rhs=[rate.xreplace(rounded) for rate in rhs])
    return dataclasses.replace(problem, system=system)


def parameter_samples(problem: Problem) -> list[dict[sympy.Symbol, sympy.Expr]]:
    """A few admissible values."""
    if not (symbols := problem.parameters):
        return [{}]
    with suppress(OutOfReach):
        terms, writer = tuple(map(as_term, symbols)), SympyWriter()
        points = Session().samples(as_domain(problem.assume, symbols), terms)
        return [
            {s: writer.write(p[t]) for s, t in zip(symbols, terms, strict=True)} for p in points
        ]
    return []


def jacobians(linear: Problem) -> list[Any]:
    """In floats, at each sample of the parameters."""
    matrix, found = linear.system.rhs.jacobian(linear.states), []
    for values in parameter_samples(linear):
        with suppress(TypeError):
            found.append(np.array(matrix.xreplace(values).evalf(), float))
    return [jacobian for jacobian in found if np.isfinite(jacobian).all()]


def growth_rates(jacobian: Any, discrete: bool) -> tuple[Any, Any]:
    """How fast each mode grows, and the eigenvectors."""
    values, vectors = np.linalg.eig(jacobian)
    return np.abs(values) - 1 if discrete else values.real, vectors
