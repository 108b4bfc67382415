"""Lyapunov derivatives and equations, and second-order systems under position feedback."""

from symbolic.algebra.squares import SignedSquares, signed_squares
from symbolic.lyapunov.dynamics import Dynamics, derivative
from symbolic.lyapunov.equations import conditional_lyapunov, solve_lyapunov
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
