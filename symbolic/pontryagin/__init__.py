"""Pontryagin's principle: from an optimal control problem to its necessary conditions."""

from symbolic.pontryagin.conditions import NecessaryConditions, necessary_conditions
from symbolic.pontryagin.costates import Solution, solve_costates
from symbolic.pontryagin.extremals import solve_extremal
from symbolic.pontryagin.laws import ControlLaw, control_law
from symbolic.pontryagin.problem import (
    ControlProblem,
    IntegralConstraint,
    ReversedBoundsError,
    UndeclaredSymbolError,
)
from symbolic.pontryagin.schedule import Schedule
from symbolic.pontryagin.singular import SingularArc, singular_arc, switching_derivatives
from symbolic.pontryagin.vertices import switch_requirements, vertex_hamiltonians

__all__ = [
    "ControlLaw",
    "ControlProblem",
    "IntegralConstraint",
    "NecessaryConditions",
    "ReversedBoundsError",
    "Schedule",
    "SingularArc",
    "Solution",
    "UndeclaredSymbolError",
    "control_law",
    "necessary_conditions",
    "radiochemotherapy",
    "singular_arc",
    "solve_costates",
    "solve_extremal",
    "switch_requirements",
    "switching_derivatives",
    "vertex_hamiltonians",
]
