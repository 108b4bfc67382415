"""Direct computations with fractional descriptor systems, from the state equation alone."""

from numeric.descriptor.checks import DirectOptimum, least_squares_energy, residuals
from numeric.descriptor.simulation import simulate

__all__ = ["DirectOptimum", "least_squares_energy", "residuals", "simulate"]
