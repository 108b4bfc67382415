"""A region of attraction for a V that was found, and the search for a V with a larger one."""

import dataclasses
from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import sympy
from flint import fmpq

from numeric.lyapunov.enlargement import Family
from numeric.lyapunov.levels import estimate_level
from numeric.squares.regions import polynomial_ring
from proofs.errors import OutOfReach
from proofs.stability.analysis import Stability
from proofs.stability.attraction import certified_region
from proofs.stability.level_search import Decimals
from proofs.stability.linearisation import jacobians, parameter_samples, resembling, truncated
from proofs.stability.problem import Problem
from proofs.stability.relations import all_zero, box, compare
from proofs.stability.templates import OBSTACLES, polynomials, powers_of, spending
from proofs.stability.terms import as_term
from symbolic.lyapunov import derivative, solve_lyapunov

_SHARES = (1, 0.85, 0.25, 0.01, 1e-4, 1e-7)
_FAR, _WORTH_A_HIGHER_DEGREE = 100, 1.1
# A V that is no polynomial may have other wells, as a pendulum's energy does beyond pi.
_WELL = 3
_HIGHEST_DEGREES = {1: 4, 2: 8, 3: 4}
_MOST_STATES, _MOST_WORK = 6, 700_000
_REMEDY = "No function was found that shows it for all of space."


def region_of(
    problem: Problem, V: sympy.Expr, *, strict: bool = False, tries: int = len(_SHARES)
) -> Stability | None:
    """At a little below the level that samples suggest, or failing that at ever lower ones."""
    problem = dataclasses.replace(problem, V=V)
    if not V.is_polynomial(*problem.states):
        problem = problem.on(box(problem.states, _WELL))
    change, grid = derivative(problem.system, V), Decimals(3)
    # The nearer to its limit, the harder a level is to prove.
    is_rational, is_plane = problem.is_rational(*problem.system.rhs), len(problem.states) < 3
    first = (0.995 if is_plane else 0.95) if is_rational else (0.95 if is_plane else 0.5)
    highest = first * _sampled_level(problem, change)
    levels = (grid.value(grid.index_below(sympy.Rational(highest * s))) for s in _SHARES[:tries])
    attempts = (
        certified_region(_boxed(problem, c).within(problem.timeout / 7), c, None, strict=strict)
        for c in levels
    )
    if (region := next(filter(None, attempts), None)) is None:
        return None
    rest, V, change = map(problem.restored, (all_zero(problem.states), V, change))
    domain = region.region
    if V.is_polynomial(*problem.own_states):
        domain = compare(V, "<", region.level)
    found = region.hypotheses
    return Stability(
        "asymptotically stable", change, found, rest, _REMEDY, region.assumed, V, domain
    )


def _sampled_level(problem: Problem, change: sympy.Expr) -> float:
    size = sympy.Add(*(state**2 for state in problem.states))
    levels = []
    for values in parameter_samples(problem):
        rises = compare(change.xreplace(values), ">", size * sympy.Rational(1, 10**13))
        trouble, V = rises | compare(size, ">", _FAR**2), problem.V.xreplace(values)
        if problem.domain is not sympy.true:
            trouble = (rises | (~problem.domain).to_nnf(False)) & box(
                problem.states, _WELL + sympy.Rational(1, 10)
            )
        levels.append(estimate_level(V, problem.states, trouble, seed=problem.seed))
    return min(filter(None, levels), default=1.0)


def _boxed(problem: Problem, level: sympy.Rational) -> Problem:
    """Enclosures need a box. This one is proved to hold the whole sublevel set."""
    is_known = problem.domain is not sympy.true or problem.V.has(*problem.parameters)
    if is_known or problem.is_rational(*problem.system.rhs):
        return problem
    inside = compare(problem.V, "<", level)
    reaches = (estimate_level(-abs(x), problem.states, inside) for x in problem.states)
    radii = [sympy.Rational(f"{-1.1 * (reach or -1e-3):.2g}") for reach in reaches]
    around = sympy.And(*(box([x], radius) for x, radius in zip(problem.states, radii, strict=True)))
    return problem.on(around) if problem.shows(around, inside) else problem


def largest_region(problem: Problem, V: sympy.Expr, degree: int) -> Stability | None:
    """From a quadratic V for a stable linearisation."""
    better: list[sympy.Expr] = []
    if not problem.parameters and len(problem.states) <= _MOST_STATES:
        with suppress(*OBSTACLES):
            better.extend(_enlarged(problem.within(problem.seconds()), V, degree))
    for candidate in better[:-3:-1]:
        if found := region_of(problem.within(problem.timeout / 5), candidate, strict=True, tries=2):
            return found
    return region_of(problem, V, strict=True)


def _enlarged(problem: Problem, V: sympy.Expr, degree: int) -> Iterator[sympy.Expr]:
    """Functions of rising degree, each with a region that seems clearly larger than the last."""
    states, count = problem.states, len(problem.states)
    is_rational = problem.is_rational(*problem.system.rhs)
    smooth, linear = resembling(problem), truncated(problem, 1)
    if smooth is None or linear is None:
        return
    highest = _HIGHEST_DEGREES.get(count, 2) if is_rational and not problem.system.discrete else 2
    (jacobian,) = jacobians(linear)
    A = sympy.Matrix(jacobian).applyfunc(lambda entry: sympy.Rational(entry).limit_denominator())
    column = sympy.Matrix(states)
    usual = sympy.expand(
        (column.T * solve_lyapunov(A, discrete=problem.system.discrete) * column)[0]
    )
    weights, best, units = np.zeros(0), 0.0, [fmpq(1)] * count
    for top in sorted({2, min(degree - degree % 2, highest)}):
        parts = powers_of(states, 2, top)
        family = _family(smooth, parts)
        if top == 2:
            plain, weights = (
                np.array([f.coeff(part) for part in parts], float) for f in (V, usual)
            )
            for _ in range(3):
                reach = np.median(family.in_units(units).extent(weights)[1])
                units = [unit * fmpq(2) ** round(np.log2(reach)) for unit in units]
            if max(units) > _FAR:
                return
            best = family.in_units(units).volume(plain)
        family, weights = family.in_units(units), np.pad(weights, (0, len(parts) - len(weights)))
        weights = [weights, *family.enlarged(weights, spending(problem, _MOST_WORK))][-1]
        whole = family.shortened(weights)
        if whole and (volume := family.volume(np.array(whole))) > best * _WORTH_A_HIGHER_DEGREE:
            best = volume
            yield sympy.Add(*(k * part for k, part in zip(whole, parts, strict=True)))


def _family(problem: Problem, parts: list[sympy.Expr]) -> Family:
    ring = polynomial_ring(len(problem.states))
    sides = []
    for functions in (parts, [-problem.change(part) for part in parts]):
        found, variables, _ = polynomials(problem, functions)
        states = list(map(as_term, problem.states))
        if len(variables.terms) > len(states):
            raise OutOfReach("the field has irrational coefficients")
        order = [ring.gen(states.index(term)) for term in variables.terms]
        sides.append([polynomial.compose(*order) for polynomial in found])
    return Family(*sides)
