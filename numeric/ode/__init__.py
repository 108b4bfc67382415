"""Direct simulation of ordinary differential equations, in float64 or at any precision."""

from numeric.ode.errors import BlowUpError, IntegrationError
from numeric.ode.problem import Event
from numeric.ode.solution import Occurrence, Solution
from numeric.ode.solve import solve_ode

__all__ = ["BlowUpError", "Event", "IntegrationError", "Occurrence", "Solution", "solve_ode"]
