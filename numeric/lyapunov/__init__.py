"""Simulation with V along the way, and floating-point searches whose finds are checked exactly."""

from numeric.lyapunov.simulation import Motion, simulate
from numeric.lyapunov.squares import sum_of_squares

__all__ = ["Motion", "simulate", "sum_of_squares"]
