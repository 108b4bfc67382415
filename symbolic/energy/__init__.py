"""Minimum energy control of continuous-time linear systems, and tests for positive systems."""

from symbolic.energy.bounds import (
    SaturatedOptimum,
    ShortestHorizon,
    saturated_optimum,
    shortest_horizon,
)
from symbolic.energy.errors import NoClosedFormError, UnreachableError
from symbolic.energy.optimum import MinimumEnergy, minimum_energy
from symbolic.energy.peaks import peak_input
from symbolic.energy.positivity import (
    is_metzler,
    is_monomial,
    is_positive_system,
    is_positively_reachable,
)

__all__ = [
    "MinimumEnergy",
    "NoClosedFormError",
    "SaturatedOptimum",
    "ShortestHorizon",
    "UnreachableError",
    "is_metzler",
    "is_monomial",
    "is_positive_system",
    "is_positively_reachable",
    "minimum_energy",
    "peak_input",
    "saturated_optimum",
    "shortest_horizon",
]
