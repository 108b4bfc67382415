"""Pulse-modulated feedback: the firing-to-firing map, its cycles, and design for a wanted cycle."""

import lazy_loader

from symbolic.impulsive.cycles import OneCycle, one_cycle
from symbolic.impulsive.design import Design, design_gains
from symbolic.impulsive.manifolds import Manifold, switching_manifolds
from symbolic.impulsive.maps import cycle_jacobian, firing_jacobian, firing_map
from symbolic.impulsive.model import Modulation, Plant, PulseLoop
from symbolic.moved import forward

# These names were released here. They now live in symbolic.applications, and load on first use.
__getattr__, _, _ = lazy_loader.attach(
    __name__, submod_attrs={"atracurium": ["atracurium_loop", "atracurium_plant"]}
)
forward({"symbolic.impulsive.atracurium": "symbolic.applications.atracurium"})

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
