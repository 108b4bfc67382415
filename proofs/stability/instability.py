"""Chetaev's theorem: a V that is positive arbitrarily near the origin, and grows where it is."""

import dataclasses
from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations, count, product
from typing import Any

import numpy as np
import sympy

from numeric.lyapunov.samples import negative_point
from proofs.result import Result
from proofs.stability.analysis import Stability
from proofs.stability.definiteness import definite, semidefinite
from proofs.stability.linearisation import growth_rates
from proofs.stability.problem import CHAIN_RULE, Problem
from proofs.stability.regularity import regularity, require_equilibrium
from proofs.stability.relations import at, box, compare
from proofs.stability.templates import Requirement, combination, powers_of
from proofs.stability.time_dependence import possible_times, time_obstacle
from symbolic.lyapunov import derivative

_RADII = [sympy.Rational(1, k) for k in (10, 1_000, 10**6)]


def by_linearisation(problem: Problem, linear: Problem, jacobian: Any) -> Stability | None:
    """A quadratic V that grows exponentially, since a mode of the linear part does."""
    rates, vectors = growth_rates(jacobian, problem.system.discrete)
    slowest = min(rate for rate in rates if rate > 1e-3 * rates.max())
    mode = vectors[:, rates.argmax()]
    mode = (mode / mode[np.abs(mode).argmax()]).real
    parts = powers_of(problem.states, 2, 2)
    size = sympy.Add(*(state**2 for state in problem.states))
    for share, digits in ((0, 1), (-2, 4)):
        rate = sympy.Integer(10) ** (int(np.floor(np.log10(slowest))) + share)
        ray = [sympy.Rational(round(10**digits * entry)) for entry in mode]
        point = dict(zip(problem.states, ray, strict=True))
        values = [(part / size).xreplace(point) for part in parts]
        requirements = [
            Requirement([linear.change(part) - rate * part for part in parts], margin=size),
            Requirement(values, margin=sympy.S.One, anchored=False),
        ]
        if (V := combination(problem, parts, requirements)) is not None:
            attempts = (_checked(problem, V, radius, rate) for radius in _RADII)
            if (found := next((a for a in attempts if a is not None), None)) is not None:
                return found
    return None


def by_higher_terms(problem: Problem, smooth: Problem) -> Stability | None:
    """Where the linear part does not decide. `smooth` has a field that resembles the true one."""
    for V in _candidates(problem, smooth):
        if (found := _checked(problem, V, _RADII[0], sympy.S.Zero)) is not None:
            return found
    return None


def _candidates(problem: Problem, smooth: Problem) -> Iterator[sympy.Expr]:
    states = problem.states
    size = sympy.Add(*(state**2 for state in states))
    yield size
    yield from (sign * state for state in states for sign in (1, -1))
    for degree in (2, 3, 4):
        parts = powers_of(states, 1, degree) if len(states) < 8 else []
        grows = Requirement(list(map(smooth.change, parts)), compare(100 * size, "<=", 1))
        if parts and (V := combination(problem, parts, [grows])) is not None:
            yield V
    yield from (2 * state**2 - size for state in states)
    yield from (sign * x * y for x, y in combinations(states, 2) for sign in (1, -1))


def _checked(
    problem: Problem, V: sympy.Expr, radius: sympy.Rational, rate: sympy.Expr
) -> Stability | None:
    """With a positive `rate`, V' is to be at least that times V."""
    near = dataclasses.replace(problem, V=V, domain=box(problem.states, radius))
    change, (times, assumed) = derivative(near.system, V), possible_times(near)
    if (times and rate == 0) or time_obstacle(near, times) is not None:
        return None
    if not near.parameters and rate == 0:
        wider = {state: radius * state / 3 for state in near.states}
        lapse = (
            change.xreplace(wider) * 10**20,
            near.states,
            (V.xreplace(wider) > 0) & box(near.states, 3),
        )
        if negative_point(*lapse) is not None:
            return None
    hypotheses: dict[str, Result] = {}
    attempts: dict[str, Callable[[Problem], Result]] = {
        "positive arbitrarily near": _positive_along_a_ray,
        "equilibrium": require_equilibrium,
        "regular": regularity,
        "grows where positive": partial(_grows, change=change, rate=rate),
    }
    for name, attempt in attempts.items():
        hypotheses[name] = near.settled(attempt(near))
        if hypotheses[name].verdict != "proved":
            return None
    change, V, domain = map(near.restored, (change, V, near.domain))
    return Stability("unstable", change, hypotheses, None, "", assumed, V, domain)


def _grows(near: Problem, change: sympy.Expr, rate: sympy.Expr) -> Result:
    near.relies_on(CHAIN_RULE)
    if rate > 0:
        return semidefinite(near, change - rate * near.V, 1)
    result = near.decide(compare(change, ">"), compare(near.V, ">"), side=True)
    return result if result.verdict in ("proved", "refuted") else definite(near, change, 1)


def _positive_along_a_ray(near: Problem) -> Result:
    """V is a polynomial without a constant term, so the lowest term on a ray gives its sign."""
    V, states = near.V, near.states
    taken = {symbol.name for symbol in (*states, *near.parameters)}
    t = sympy.Symbol(next(n for k in count() if (n := "s" + "_" * k) not in taken), positive=True)
    rays = [ray for ray in product((0, 1, -1), repeat=len(states)) if len(states) <= 4]
    if V.as_poly(*states).is_homogeneous and V.as_poly(*states).total_degree() == 2:
        vector = np.linalg.eigh(np.array(sympy.hessian(V, states), float))[1][:, -1]
        rays += [tuple(round(scale * entry) for entry in vector) for scale in (10, 10**4, 10**8)]
    rays += [tuple(sign * int(x == y) for x in states) for y in states for sign in (1, -1)]
    for ray in rays:
        point = {state: t * entry for state, entry in zip(states, ray, strict=True)}
        if (along := sympy.Poly(V.xreplace(point), t)).EC() > 0:
            lowest, rest = along.EC(), sum(map(abs, along.coeffs()))
            everywhere = near.on(compare(t, "<", lowest / rest))
            return everywhere.decide(compare(at(V, point), ">"))
    return Result("undecided", "inspection")
