"""Simulation with V along the way, and floating-point searches whose finds are checked exactly."""

from numeric.lyapunov.levels import estimate_level
from numeric.lyapunov.simulation import Motion, simulate
from numeric.lyapunov.sum_of_squares import sum_of_squares

__all__ = ["Motion", "estimate_level", "simulate", "sum_of_squares"]
