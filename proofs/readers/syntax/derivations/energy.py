"""Minimum energy control from the state 0. The weight Q is the last argument, and optional."""

from collections.abc import Callable
from typing import Any

import sympy

import symbolic
from proofs.evidence import Measured
from proofs.readers.syntax.derivations import Contract
from symbolic.conditional import Conditional
from symbolic.inputs import as_matrix

_DIGITS = 50


def minimum_energy(A: Any, B: Any, target: Any, T: Any, Q: Any = None) -> Conditional:
    best = symbolic.energy.minimum_energy(A, B, target, T, weight=Q, time=sympy.Dummy(real=True))
    return Conditional(best.energy, best.conditions)


def optimal_input(A: Any, B: Any, target: Any, T: Any, t: Any, Q: Any = None) -> Conditional:
    best = symbolic.energy.minimum_energy(A, B, target, T, weight=Q, time=sympy.Dummy(real=True))
    return Conditional(best.input.subs(best.time, t), best.conditions)


def peak_input(A: Any, B: Any, target: Any, T: Any, Q: Any = None) -> Conditional | Measured:
    try:
        peak = symbolic.energy.peak_input(A, B, target, T, weight=Q)
    except symbolic.energy.NoClosedFormError:
        if _has_symbols(A, B, target, T, Q):
            raise
        return _measured(_numerical(A, B, target, T, None, None, Q).peak)
    return Conditional(peak, minimum_energy(A, B, target, T, Q).conditions)


def shortest_horizon(A: Any, B: Any, target: Any, upper: Any, Q: Any = None) -> Conditional:
    shortest = symbolic.energy.shortest_horizon(A, B, target, upper=upper, weight=Q)
    return Conditional(shortest.horizon, shortest.conditions)


def bounded_energy(
    A: Any, B: Any, target: Any, T: Any, lower: Any, upper: Any, Q: Any = None
) -> Conditional | Measured:
    """Exact where there is a closed form, and otherwise computed to 50 digits."""
    from symbolic.energy.transfer import as_bounds

    symbols = _has_symbols(A, B, target, T, lower, upper, Q)
    floors = as_bounds(lower, "lower", as_matrix(B, "B").cols)
    # The closed form is never negative, so it is also the optimum under any lower bound below 0.
    if all(floor is None or floor.is_nonpositive for floor in floors):
        try:
            best = symbolic.energy.saturated_optimum(
                A, B, target, T, upper=upper, weight=Q, time=sympy.Dummy(real=True)
            )
            return Conditional(best.energy, best.conditions)
        except (symbolic.energy.NoClosedFormError, symbolic.InputError):
            if symbols:
                raise
    return _measured(_numerical(A, B, target, T, lower, upper, Q).energy)


def _has_symbols(*values: Any) -> bool:
    return any(getattr(value, "free_symbols", None) for value in values)


def _numerical(A: Any, B: Any, target: Any, T: Any, lower: Any, upper: Any, Q: Any) -> Any:
    import numeric

    return numeric.energy.optimal_input(
        A, B, target, T, lower=lower, upper=upper, weight=Q, digits=_DIGITS
    )


def _measured(value: Any) -> Measured:
    many = isinstance(value, tuple)
    error = max(map(abs, value if many else [value])) / 10 ** (_DIGITS - 1)
    method = f"Newton's method on the dual problem at {_DIGITS} digits"
    return Measured([[entry] for entry in value] if many else value, error, method)


FUNCTIONS: dict[str, Callable[..., Any]] = {
    "minimum_energy": minimum_energy,
    "optimal_input": optimal_input,
    "peak_input": peak_input,
    "shortest_horizon": shortest_horizon,
    "bounded_energy": bounded_energy,
    "metzler": lambda A: symbolic.energy.is_metzler(A),
    "monomial": lambda M: symbolic.energy.is_monomial(M),
    "positive_system": lambda A, B: symbolic.energy.is_positive_system(A, B),
    "positively_reachable": lambda A, B: symbolic.energy.is_positively_reachable(A, B),
}
CONTRACTS = dict.fromkeys(
    ("minimum_energy", "optimal_input", "peak_input", "shortest_horizon", "bounded_energy"),
    Contract(real=True),
)
