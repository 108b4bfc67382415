"""Lyapunov's and LaSalle's arguments, with each hypothesis put to the prover."""

from proofs.stability.analysis import Stability, check_stability
from proofs.stability.attraction import RegionOfAttraction, region_of_attraction

__all__ = ["RegionOfAttraction", "Stability", "check_stability", "region_of_attraction"]
