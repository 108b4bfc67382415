"""Vertex controls, and what a switch from one to another requires."""

from itertools import permutations, product

import sympy

from symbolic.algebra.signs import (
    is_always,
    relation,
)
from symbolic.errors import InputError
from symbolic.pontryagin.algebra import finite_ends, is_analytic, tidy
from symbolic.pontryagin.conditions import NecessaryConditions, as_conditions
from symbolic.pontryagin.costates import solve_costates
from symbolic.pontryagin.problem import ControlProblem
from symbolic.pontryagin.singular import along

Vertex = tuple[sympy.Expr, ...]


def vertex_hamiltonians(problem: ControlProblem | NecessaryConditions) -> dict[Vertex, sympy.Expr]:
    """H at each corner of the box of controls."""
    conditions = as_conditions(problem)
    controls = conditions.problem.controls
    for u, bounds in controls.items():
        if len(finite_ends(bounds)) < 2:
            raise InputError(f"the control {u} must have two finite bounds, not {bounds}")
    return {
        vertex: conditions.hamiltonian.xreplace(dict(zip(controls, vertex, strict=True)))
        for vertex in product(*controls.values())
    }


def switch_requirements(
    problem: ControlProblem | NecessaryConditions,
) -> dict[tuple[Vertex, Vertex], tuple[sympy.Basic, ...]]:
    """For each ordered pair of vertices, what the state and costate satisfy at such a switch.

    The two tie as the best vertex. Any other that ties with them was not better just before, and
    is not better just after, to first order in time. What is known of the costates' signs is
    included. If nothing satisfies them all, no extremal makes that switch.

    >>> x, u = sympy.symbols("x u")
    >>> problem = ControlProblem({x: u}, {u: (0, 1)}, {x: 0}, 1, running_cost=x)
    >>> switch_requirements(problem)[(1,), (0,)]
    (p1 > 0, Eq(-p1, 0), -1 >= 0)
    """
    conditions = as_conditions(problem)
    values = {v: conditions.sign * h for v, h in vertex_hamiltonians(conditions).items()}
    if not all(is_analytic(value, conditions.rates) for value in values.values()):
        raise InputError(
            f"H must be smooth in the states and the time for its switches to be analysed, "
            f"not {conditions.hamiltonian}"
        )
    facts = _costate_facts(conditions)
    contests = {vertex: _contest(vertex, values, conditions) for vertex in values}
    requirements = {}
    for before, after in permutations(values, 2):
        parts = [*facts, _sign(sympy.Eq, contests[before][after][0])]
        if conditions.hamiltonian_vanishes:
            parts.append(_sign(sympy.Eq, values[before]))
        for vertex, rival, direction in ((before, after, -1), (after, before, 1)):
            for other, (lead, trend) in contests[vertex].items():
                holds_on = _sign(sympy.Ge, direction * trend)
                stays_ahead = sympy.Or(_sign(sympy.Gt, lead), holds_on, evaluate=False)
                parts += [holds_on] if other == rival else [_sign(sympy.Ge, lead), stays_ahead]
        requirements[before, after] = tuple(dict.fromkeys(parts))
    return requirements


def _sign(kind: type[sympy.Rel], expr: sympy.Expr) -> sympy.Rel:
    # Left unevaluated, so that it is the prover that decides.
    return kind(expr, 0, evaluate=False)


def _contest(
    vertex: Vertex, values: dict[Vertex, sympy.Expr], conditions: NecessaryConditions
) -> dict[Vertex, tuple[sympy.Expr, sympy.Expr]]:
    """The lead of a vertex over each other one, and its rate while that vertex is applied."""
    applied = dict(zip(conditions.problem.controls, vertex, strict=True))
    rates = {variable: rate.xreplace(applied) for variable, rate in conditions.rates.items()}
    leads = {other: tidy(h - values[vertex]) for other, h in values.items() if other != vertex}
    return {other: (lead, along(lead, rates)) for other, lead in leads.items()}


def _costate_facts(conditions: NecessaryConditions) -> list[sympy.Basic]:
    """Signs in place of closed forms: weaker, so still necessary, and free of exponentials."""
    facts = []
    for costate, formula in solve_costates(conditions).formulas.items():
        if formula.is_Rational:
            facts.append(sympy.Eq(costate, formula))
            continue
        for sign in (">", "<", ">=", "<="):
            if is_always(formula, sign, conditions.ranges, inside=[conditions.time]):
                facts.append(relation(costate, sign))
                break
    return facts
