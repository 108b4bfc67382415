"""What the engine derives for the paper's problem, under the names that the claims use."""

from dataclasses import replace
from functools import cache, partial
from itertools import permutations
from typing import Any

import sympy

import symbolic
from proofs.papers.radiochemotherapy import data
from symbolic import pontryagin
from symbolic.applications import radiochemotherapy as model
from symbolic.pontryagin import Schedule

_POSITIVE = "N N0 N_inf T u_max v_max rho c beta"
_NONNEGATIVE = "alpha r U V"
SYMBOLS = {
    **dict.fromkeys(_POSITIVE.split(), "positive"),
    **dict.fromkeys(_NONNEGATIVE.split(), "nonnegative"),
    **dict.fromkeys(["x", "y_T", "z_T", "t", "p1", "p2", "p3", "R"], "real"),
    **dict.fromkeys(["nu1", "nu2"], "nonnegative"),
    **dict.fromkeys(["a", "b"], "[0, T]"),
    "u": "[0, u_max]",
    "v": "[0, v_max]",
}

# Some claims let ρ or β be zero, so the derivations may not lean on their being positive.
N, N0, N_inf, T, u_max, v_max, c = sympy.symbols("N N0 N_inf T u_max v_max c", positive=True)
rho, alpha, beta, r, U, V, a, b = sympy.symbols("rho alpha beta r U V a b", nonnegative=True)
x, u, v, R = sympy.symbols("x u v R", real=True)


@cache
def _tumour() -> model.Tumour:
    return model.Tumour(
        initial_volume=N0,
        capacity=N_inf,
        growth_rate=rho,
        chemo_sensitivity=c,
        alpha=alpha,
        beta=beta,
        synergy=r,
    )


@cache
def _conditions() -> pontryagin.NecessaryConditions:
    limits = model.DoseLimits(
        horizon=T, chemo_total=U, chemo_rate=u_max, radio_total=V, radio_rate=v_max
    )
    return pontryagin.necessary_conditions(model.control_problem(_tumour(), limits))


def _column(values: Any) -> sympy.Matrix:
    return sympy.Matrix(list(values))


def _costate() -> sympy.Expr:
    return pontryagin.solve_costates(_conditions()).formulas[_conditions().costates[0]]


@cache
def _requirements() -> dict[Any, tuple[sympy.Basic, ...]]:
    return pontryagin.switch_requirements(_conditions())


def _vertex(name: str) -> tuple[sympy.Expr, sympy.Expr]:
    return int(name[0]) * u_max, int(name[1]) * v_max


def _requirement(before: str, after: str) -> sympy.Basic:
    return sympy.And(*_requirements()[_vertex(before), _vertex(after)])


def _vertex_value(name: str) -> sympy.Expr:
    return pontryagin.vertex_hamiltonians(_conditions())[_vertex(name)].subs(x, 0)


def _zero_bang() -> symbolic.Conditional:
    schedule = Schedule([T - b, b - a, a], [(0, 0), (0, v_max), (u_max, v_max)])
    return symbolic.elementary_form(model.final_log_volume(_tumour(), schedule))


def _response(total: sympy.Symbol, chemo: Any, radio: Any) -> symbolic.Conditional:
    """The mean patient's response to one therapy, for a total that fits into the horizon."""
    length = total / (chemo + radio)
    schedule = Schedule([data.LIMITS.horizon - length, length], [(0, 0), (chemo, radio)])
    return symbolic.elementary_form(model.response(data.mean_patient(), schedule))


def _inverse(therapy: Any) -> symbolic.Conditional:
    dose = model.dose_for_response(data.mean_patient(), data.LIMITS, R, therapy)
    return symbolic.elementary_form(dose)


def strategies() -> list[tuple[model.Tumour, Schedule]]:
    """The mean patient under radiotherapy, sequential, optimal, and optimal with synergy."""
    plain, optimal = data.mean_patient(), model.optimal_schedule(data.LIMITS)
    return [
        (plain, model.optimal_schedule(replace(data.LIMITS, chemo_total=0))),
        (plain, model.sequential_schedule(data.LIMITS)),
        (plain, optimal),
        (data.mean_patient(data.SYNERGY), optimal),
    ]


_VERTICES = ("00", "10", "01", "11")
LET: dict[str, Any] = {
    "volume_rate": lambda: _tumour().volume_rate(N, u, v),
    "state_rates": lambda: _column(_conditions().state_equations.values()),
    "H(u, v)": lambda: _conditions().hamiltonian,
    "costate_slopes": lambda: _column(_conditions().costate_equations.values()),
    "final_costates": lambda: _column(_conditions().transversality.values()),
    "slackness": lambda: _column(equation.lhs for equation in _conditions().slackness),
    "costate1": _costate,
    "phi": lambda: pontryagin.control_law(_conditions(), u).switching_function,
    "phi_rate": lambda: pontryagin.switching_derivatives(_conditions(), u, up_to=1)[1],
    "chord": lambda: pontryagin.control_law(_conditions(), v).switching_function,
    **{f"H{name}(p1)": partial(_vertex_value, name) for name in _VERTICES},
    **{
        f"switch_{before}_{after}": partial(_requirement, before, after)
        for before, after in permutations(_VERTICES, 2)
    },
    "zero_bang_x": _zero_bang,
    "Ru(U)": lambda: _response(U, data.LIMITS.chemo_rate, 0),
    "Rv(V)": lambda: _response(V, 0, data.LIMITS.radio_rate),
    "Ru_inverse(R)": lambda: _inverse("chemo"),
    "Rv_inverse(R)": lambda: _inverse("radio"),
}
