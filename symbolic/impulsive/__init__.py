"""Pulse-modulated feedback: the firing-to-firing map, its cycles, and design for a wanted cycle."""

from symbolic.impulsive.atracurium import atracurium_loop, atracurium_plant
from symbolic.impulsive.cycles import OneCycle, one_cycle
from symbolic.impulsive.design import Design, design_gains
from symbolic.impulsive.manifolds import Manifold, switching_manifolds
from symbolic.impulsive.maps import cycle_jacobian, firing_jacobian, firing_map
from symbolic.impulsive.model import Modulation, Plant, PulseLoop

__all__ = [
    "Design",
    "Manifold",
    "Modulation",
    "OneCycle",
    "Plant",
    "PulseLoop",
    "atracurium_loop",
    "atracurium_plant",
    "cycle_jacobian",
    "design_gains",
    "firing_jacobian",
    "firing_map",
    "one_cycle",
    "switching_manifolds",
]
