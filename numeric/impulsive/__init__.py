"""Pulse-modulated feedback in numbers: simulation, cycles, bifurcations, sweeps and proofs."""

from numeric.impulsive.attractors import Basins, basins
from numeric.impulsive.certificates import (
    Certificate,
    CertificationError,
    certify_bifurcation,
    certify_cycle,
)
from numeric.impulsive.continuation import Bifurcation, Branch, continue_cycle
from numeric.impulsive.cycles import Cycle, cycle_through, find_cycles
from numeric.impulsive.exponents import Exponents, lyapunov_exponents
from numeric.impulsive.integration import integrate_firings
from numeric.impulsive.plots import plot_basins, plot_branch, plot_sweep, plot_trajectory
from numeric.impulsive.robust_stability import BoxStability, certify_stability
from numeric.impulsive.simulation import Corridor, Trajectory, simulate
from numeric.impulsive.sweeps import Sweep, sweep

__all__ = [
    "Basins",
    "Bifurcation",
    "BoxStability",
    "Branch",
    "Certificate",
    "CertificationError",
    "Corridor",
    "Cycle",
    "Exponents",
    "Sweep",
    "Trajectory",
    "basins",
    "certify_bifurcation",
    "certify_cycle",
    "certify_stability",
    "continue_cycle",
    "cycle_through",
    "find_cycles",
    "integrate_firings",
    "lyapunov_exponents",
    "plot_basins",
    "plot_branch",
    "plot_sweep",
    "plot_trajectory",
    "simulate",
    "sweep",
]
