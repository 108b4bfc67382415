"""Minimum energy control in numbers: any system, with or without bounds on its inputs."""

from numeric.energy.horizon import shortest_horizon
from numeric.energy.optimum import Arc, OptimalInput, optimal_input
from numeric.energy.routines import Routines, lambdify_optimum
from numeric.energy.simulation import Outcome, simulate

__all__ = [
    "Arc",
    "OptimalInput",
    "Outcome",
    "Routines",
    "lambdify_optimum",
    "optimal_input",
    "shortest_horizon",
    "simulate",
]
