"""Lyapunov equations in the claims language."""

from collections.abc import Callable
from typing import Any

from proofs.readers.syntax.derivations import Contract


def lyapunov(A: Any, Q: Any) -> Any:
    """The P with conj(A)'P + PA = -Q."""
    from symbolic.lyapunov.equations import conditional_lyapunov

    return conditional_lyapunov(A, Q)


def discrete_lyapunov(A: Any, Q: Any) -> Any:
    """The P with conj(A)'PA - P = -Q."""
    from symbolic.lyapunov.equations import conditional_lyapunov

    return conditional_lyapunov(A, Q, discrete=True)


FUNCTIONS: dict[str, Callable[..., Any]] = {
    function.__name__: function for function in (lyapunov, discrete_lyapunov)
}
CONTRACTS = dict.fromkeys(FUNCTIONS, Contract(conjugates=True))
