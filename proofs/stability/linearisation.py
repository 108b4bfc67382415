"""The field near its equilibrium. It guides searches, and no verdict rests on it."""

import dataclasses
from contextlib import suppress
from typing import Any

import numpy as np
import sympy

from proofs.errors import OutOfReach
from proofs.kernel.points import ball_at
from proofs.provers.session import Session
from proofs.stability.problem import Problem
from proofs.stability.terms import as_domain, as_term
from symbolic.lyapunov.dynamics import partial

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
    return dataclasses.replace(problem, system=dataclasses.replace(problem.system, rhs=rhs))


def jacobians(linear: Problem) -> list[Any]:
    """In floats, at a few admissible values of the parameters."""
    with suppress(OutOfReach):
        entries = list(map(as_term, linear.system.rhs.jacobian(linear.states)))
        domain, symbols = as_domain(linear.assume, linear.parameters), linear.parameters
        points = Session().samples(domain, tuple(map(as_term, symbols))) if symbols else [{}]
        found = [[float(ball_at(entry, point).real) for entry in entries] for point in points]
        size = len(linear.states)
        return [np.reshape(values, (size, size)) for values in found if np.isfinite(values).all()]
    return []


def growth_rates(jacobian: Any, discrete: bool) -> tuple[Any, Any]:
    """How fast each mode grows, and the eigenvectors."""
    values, vectors = np.linalg.eig(jacobian)
    return np.abs(values) - 1 if discrete else values.real, vectors
