"""Lyapunov derivatives and equations, and second-order systems."""

import lazy_loader

from symbolic.algebra.squares import SignedSquares, signed_squares
from symbolic.lyapunov.dynamics import Dynamics, derivative
from symbolic.lyapunov.equations import conditional_lyapunov, solve_lyapunov
from symbolic.lyapunov.modes import (
    Mode,
    characteristic_polynomial,
    is_controllable,
    is_observable,
    spectrum,
    undamped_modes,
)
from symbolic.lyapunov.second_order import FirstOrderForm, SecondOrderSystem, mass_spring_chain
from symbolic.moved import forward

# These names were released here. They now live in symbolic.applications, and load on first use.
_FEEDBACK = ["ClosedLoop", "CompensatedFeedback", "EnergyBalance", "closed_loop", "energy_balance"]
__getattr__, _, _ = lazy_loader.attach(__name__, submod_attrs={"feedback": _FEEDBACK})
forward(
    {
        "symbolic.lyapunov.any_size": "symbolic.lyapunov.matrix_calculus",
        "symbolic.lyapunov.feedback": "symbolic.applications.compensated_feedback",
        "symbolic.lyapunov.gram": "symbolic.algebra.gram",
        "symbolic.lyapunov.squares": "symbolic.algebra.squares",
    }
)

__all__ = [
    "ClosedLoop",
    "CompensatedFeedback",
    "Dynamics",
    "EnergyBalance",
    "FirstOrderForm",
    "Mode",
    "SecondOrderSystem",
    "SignedSquares",
    "characteristic_polynomial",
    "closed_loop",
    "conditional_lyapunov",
    "derivative",
    "energy_balance",
    "is_controllable",
    "is_observable",
    "mass_spring_chain",
    "signed_squares",
    "solve_lyapunov",
    "spectrum",
    "undamped_modes",
]
