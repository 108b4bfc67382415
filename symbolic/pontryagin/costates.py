"""Closed forms for the costates, and for whole extremals, where the equations are linear."""

from collections.abc import Mapping
from dataclasses import dataclass

import sympy

from symbolic.algebra.zeros import vanishes
from symbolic.display import Displayed
from symbolic.pontryagin.algebra import tidy
from symbolic.pontryagin.conditions import NecessaryConditions, as_conditions
from symbolic.pontryagin.flows import linear_flow
from symbolic.pontryagin.problem import ControlProblem

Formulas = dict[sympy.Symbol, sympy.Expr]


@dataclass(frozen=True)
class Solution(Displayed):
    """`formulas` in time for some variables, and the rate `equations` of those that have none.

    `reason` says why not, and the result is then false. The formulas hold where every relation in
    `conditions` does.
    """

    formulas: Mapping[sympy.Symbol, sympy.Expr]
    equations: Mapping[sympy.Symbol, sympy.Expr]
    reason: str = ""
    conditions: tuple[sympy.Basic, ...] = ()

    def __bool__(self) -> bool:
        return not self.equations


def solve_costates(problem: ControlProblem | NecessaryConditions) -> Solution:
    """Each costate whose equation closes without the states and controls, from its final value.

    >>> x, u, a, T = sympy.symbols("x u a T")
    >>> decay = ControlProblem({x: -a*x + u}, {u: (0, 1)}, {x: 0}, T, terminal_cost=x, parameters=a)
    >>> solve_costates(decay).formulas
    {p1: exp(a*(-T + t))}
    """
    conditions = as_conditions(problem)
    rates = {p: tidy(rate) for p, rate in conditions.costate_equations.items()}
    formulas: Formulas = {}
    obstacles: set[sympy.Symbol] = set()
    for costate in rates:
        block = _closure(costate, rates)
        needed = sympy.Tuple(*block.values()).free_symbols & set(conditions.final)
        obstacles |= needed
        if not needed and costate not in formulas:
            formulas |= _solve_block(block, conditions) or {}
    equations = {p: rate for p, rate in rates.items() if p not in formulas}
    reason = ""
    if equations:
        cause = "their coefficients or forcing vary in time in a way that was not integrated"
        if obstacles:
            cause = f"they depend on {', '.join(sorted(map(str, obstacles)))}"
        reason = f"No closed form for the equations of {', '.join(map(str, equations))}: {cause}."
    return Solution({p: formulas[p] for p in rates if p in formulas}, equations, reason)


def _closure(costate: sympy.Symbol, rates: Formulas) -> Formulas:
    """The equation of a costate, with those of all the costates that drive it."""
    members = [costate]
    for member in members:
        members += [p for p in rates if p not in members and rates[member].has(p)]
    return {p: rates[p] for p in rates if p in members}


def _solve_block(block: Formulas, conditions: NecessaryConditions) -> Formulas | None:
    time, horizon = conditions.time, conditions.problem.horizon
    solved = linear_flow(block, conditions.transversality, time, at=horizon)
    if solved is not None or len(block) > 1:
        return solved
    # A single equation p' = a(t) p has an integrating factor.
    ((costate, rate),) = block.items()
    growth = rate.diff(costate)
    if not vanishes(rate - growth * costate):
        return None
    exponent = linear_flow({costate: growth}, {costate: 0}, time, at=horizon)
    if exponent is None:
        return None
    return {costate: conditions.transversality[costate] * sympy.exp(tidy(exponent[costate]))}
