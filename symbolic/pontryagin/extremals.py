"""The whole extremal of a linear-quadratic problem, in closed form."""

import sympy

from symbolic.algebra.signs import (
    is_always,
    unless_nonzero,
)
from symbolic.algebra.zeros import is_identically_zero
from symbolic.pontryagin.algebra import finite_ends, tidy
from symbolic.pontryagin.conditions import NecessaryConditions, as_conditions
from symbolic.pontryagin.costates import Formulas, Solution
from symbolic.pontryagin.flows import linear_flow
from symbolic.pontryagin.problem import ControlProblem


def solve_extremal(problem: ControlProblem | NecessaryConditions) -> Solution:
    """The states, costates, controls and multipliers, when all the conditions are linear.

    That takes unbounded controls, a fixed horizon and no inequality. Otherwise the result holds
    the differential equations, and the reason.

    >>> x, u = sympy.symbols("x u")
    >>> steer = ControlProblem(
    ...     {x: u}, {u: None}, {x: 0}, 2, running_cost=u**2, terminal_constraints=sympy.Eq(x, 1)
    ... )
    >>> solve_extremal(steer).formulas
    {x: t/2, p1: -1, u: 1/2, nu1: -1}
    """
    conditions = as_conditions(problem)
    problem = conditions.problem
    rates = {**conditions.state_equations, **conditions.costate_equations}
    if any(map(finite_ends, problem.controls.values())) or conditions.slackness:
        return _unsolved(rates, "a bound or an inequality makes the conditions piecewise")
    if problem.free_horizon:
        return _unsolved(rates, "the horizon is free")
    law = _joint_minimiser(conditions)
    if law is None:
        return _unsolved(rates, "H is not shown to be a definite quadratic in the controls")
    rates = {variable: sympy.expand_mul(rate.xreplace(law)) for variable, rate in rates.items()}
    unknown = {p: sympy.Dummy(p.name) for p in conditions.costates}
    start = {x: problem.x0.get(x, 0) for x in conditions.states} | unknown
    path = linear_flow(rates, start, conditions.time)
    if path is None:
        return _unsolved(rates, "the equations are not linear with constant coefficients")

    end = {variable: f.xreplace({conditions.time: problem.horizon}) for variable, f in path.items()}
    residuals = sympy.Matrix(
        [end[p] - value for p, value in conditions.transversality.items()]
        + [constraint.lhs for constraint in conditions.multipliers.values()]
    ).xreplace({conditions.final[x]: end[x] for x in conditions.states})
    unknowns = [*unknown.values(), *conditions.multipliers]
    slopes = residuals.jacobian(unknowns)
    if slopes.has(*unknowns):
        return _unsolved(rates, "the terminal conditions are not linear")
    determinant = tidy(slopes.det(method="berkowitz"))
    if is_identically_zero(determinant):
        return _unsolved(rates, "the boundary conditions do not single out one extremal")
    numerators = -slopes.adjugate() * residuals.xreplace(dict.fromkeys(unknowns, 0))
    values = {s: tidy(n) / determinant for s, n in zip(unknowns, numerators, strict=True)}
    formulas = {variable: f.xreplace(values) for variable, f in path.items()}
    formulas |= {u: f.xreplace(formulas) for u, f in law.items()}
    formulas |= {nu: values[nu] for nu in conditions.multipliers}
    regular = () if is_always(determinant, "!=") else unless_nonzero([determinant])
    return Solution(formulas, {}, conditions=regular)


def _unsolved(rates: Formulas, cause: str) -> Solution:
    return Solution({}, rates, f"No closed form: {cause}.")


def _joint_minimiser(conditions: NecessaryConditions) -> Formulas | None:
    controls = list(conditions.problem.controls)
    objective = conditions.sign * conditions.hamiltonian
    if not objective.is_polynomial(*controls):
        return None
    gradient = sympy.Matrix([objective]).jacobian(controls).T
    hessian = gradient.jacobian(controls).applyfunc(tidy)
    minors = (hessian[:size, :size].det() for size in range(1, len(controls) + 1))
    if hessian.has(*controls) or not all(is_always(minor, ">") for minor in minors):
        return None
    law = -hessian.adjugate() * gradient.xreplace(dict.fromkeys(controls, 0)) / hessian.det()
    return dict(zip(controls, law, strict=True))
