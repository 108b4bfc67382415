"""Lyapunov derivatives and equations, and second-order systems under position feedback."""

from symbolic.lyapunov.dynamics import Dynamics, derivative
from symbolic.lyapunov.equations import solve_lyapunov
from symbolic.lyapunov.feedback import (
    ClosedLoop,
    CompensatedFeedback,
    EnergyBalance,
    closed_loop,
    energy_balance,
)
from symbolic.lyapunov.modes import (
    Mode,
    characteristic_polynomial,
    is_controllable,
    is_observable,
    spectrum,
    undamped_modes,
)
from symbolic.lyapunov.second_order import FirstOrderForm, SecondOrderSystem, mass_spring_chain
from symbolic.lyapunov.squares import SignedSquares, signed_squares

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
