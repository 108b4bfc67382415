"""Lyapunov's and LaSalle's arguments, with each hypothesis put to the prover."""

from proofs.stability.analysis import Stability, check_stability
from proofs.stability.attraction import RegionOfAttraction, region_of_attraction
from proofs.stability.search import find_lyapunov
from symbolic.moved import forward

forward({"proofs.stability.signs": "proofs.stability.definiteness"})

__all__ = ["RegionOfAttraction", "Stability", "check_stability", "find_lyapunov", "region_of_attraction"]
