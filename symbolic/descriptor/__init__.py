"""Matrix pencils, and fractional discrete-time descriptor systems."""

from symbolic.descriptor.decomposition import Decomposition, decompose
from symbolic.descriptor.differences import fractional_difference, grunwald_letnikov
from symbolic.descriptor.energy import MinimumEnergy, minimum_energy
from symbolic.descriptor.errors import NoDecompositionError, SingularPencilError
from symbolic.descriptor.kronecker import KroneckerForm, kronecker_form
from symbolic.descriptor.solution import Solution, solve
from symbolic.descriptor.steering import Reachability, reachability
from symbolic.descriptor.system import FractionalSystem
from symbolic.descriptor.transition import Transition, transition_matrices
from symbolic.descriptor.weierstrass import WeierstrassForm, weierstrass_form

__all__ = [
    "Decomposition",
    "FractionalSystem",
    "KroneckerForm",
    "MinimumEnergy",
    "NoDecompositionError",
    "Reachability",
    "SingularPencilError",
    "Solution",
    "Transition",
    "WeierstrassForm",
    "decompose",
    "fractional_difference",
    "grunwald_letnikov",
    "kronecker_form",
    "minimum_energy",
    "reachability",
    "solve",
    "transition_matrices",
    "weierstrass_form",
]
