"""Past the paper: a system on which (7) breaks the bound, and the optimum that keeps to it."""

from functools import cache
from typing import Any

import sympy

import numeric
import symbolic
from proofs import Claim, Measured
from proofs.papers.expectations import limit_of_the_method, proved

A, B, TARGET, HORIZON, BOUND = [[-1]], [1], [1], 2, sympy.Rational(3, 2)
_DIGITS = 50


@cache
def optimum() -> symbolic.energy.SaturatedOptimum:
    return symbolic.energy.saturated_optimum(A, B, TARGET, HORIZON, upper=BOUND)


def _simulated() -> Measured:
    outcome = numeric.energy.simulate(A, B, optimum().input, HORIZON, digits=_DIGITS)
    return Measured([[*outcome.final], [outcome.energy]], outcome.error, "Taylor method, 50 digits")


def _optimised() -> Measured:
    best = numeric.energy.optimal_input(A, B, TARGET, HORIZON, lower=0, upper=BOUND, digits=_DIGITS)
    values = [[*best.switch_times], [best.energy]]
    return Measured(values, 10.0 ** (1 - _DIGITS), "Newton's method on the dual problem, 50 digits")


_SYSTEM = {"A": str(A), "B": str(B), "Q": "1", "x_f": str(TARGET), "U": str(BOUND)}
_DATA: dict[str, Any] = _SYSTEM | {
    "t_f": str(HORIZON),
    "effect": "exp(A*(t_f - tau))*B",
    "t_s": lambda: HORIZON - optimum().saturated_for[0],
    "least": lambda: optimum().energy,
}

CLAIMS = [
    limit_of_the_method(
        "7-bounded",
        "integrate(effect*steady, tau, 0, t_f) = x_f and 0 <= steady < U implies u7 < U",
        let=_DATA | {"steady": "1/(1 - exp(-2))", "u7": "inv(Q)*B'*expm(A'*(t_f - t))*inv(W)*x_f"},
        note=(
            "(7) may exceed the bound although some input does not. With A = -1, B = Q = x_f = 1, "
            "t_f = 2 and U = 1.5, it peaks at 2.0373, and a longer horizon does not help, though "
            "the constant input 1.1565 arrives. The true optimum saturates."
        ),
        covers=["(7)", "the problem of Section 3.1"],
    ),
    proved(
        "7-bounded-corrected",
        "integrate(effect*U*exp(tau - t_s), tau, 0, t_s) + integrate(effect*U, tau, t_s, t_f) = x_f"
        " and 0 < t_s < t_f"
        " and integrate((U*exp(tau - t_s))^2, tau, 0, t_s) + U^2*(t_f - t_s) = least"
        " and t_s ~ 1.5505153310668068 and least ~ 2.0857123598186480",
        let=_DATA,
        corrects="7-bounded",
        note=(
            "The input U exp(t - t_s), held at U from t_s on, arrives at this cost. It touches the "
            "bound, so under the strict (4) its cost is an infimum."
        ),
    ),
    proved(
        "7-bounded-optimal",
        "v^2 - 2*p*v >= min(p, U)^2 - 2*p*min(p, U)",
        symbols={"p": "nonnegative", "v": "[0, U]"},
        let=_SYSTEM,
        note=(
            "No allowed input v does better. Put p = U exp(t - t_s) and integrate: the integral of "
            "p v is the same for every input that arrives."
        ),
    ),
    proved("7-peak", "peak ~ 2.0373", let=_DATA),
    proved(
        "7-every-horizon",
        "peak > 2",
        let=_SYSTEM,
        note="For a decaying state, Procedure 1 may find no horizon at all.",
    ),
    Claim(
        "7-bounded-simulated",
        "abs(simulated - [1, least]) < 10^(-45) and abs(optimised - [t_s, least]) < 10^(-45)",
        let=_DATA | {"simulated": _simulated, "optimised": _optimised},
        note="The closed form, against direct simulation and against the general optimiser.",
    ),
]
