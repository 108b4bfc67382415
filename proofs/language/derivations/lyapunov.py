"""Lyapunov derivatives and equations in the claims language."""

from collections.abc import Callable
from typing import Any


def lie(V: Any, f: Any, x: Any) -> Any:
    """The derivative of V along x' = f."""
    from symbolic.lyapunov import Dynamics, derivative

    return derivative(Dynamics(f, x), V)


def difference(V: Any, f: Any, x: Any) -> Any:
    """V(f(x)) - V(x)."""
    from symbolic.lyapunov import Dynamics, derivative

    return derivative(Dynamics(f, x, discrete=True), V)


def lyapunov(A: Any, Q: Any) -> Any:
    """The P with A'P + PA = -Q."""
    from symbolic.lyapunov import solve_lyapunov

    return solve_lyapunov(A, Q)


def discrete_lyapunov(A: Any, Q: Any) -> Any:
    """The P with A'PA - P = -Q."""
    from symbolic.lyapunov import solve_lyapunov

    return solve_lyapunov(A, Q, discrete=True)


FUNCTIONS: dict[str, Callable[..., Any]] = {
    function.__name__: function for function in (lie, difference, lyapunov, discrete_lyapunov)
}
