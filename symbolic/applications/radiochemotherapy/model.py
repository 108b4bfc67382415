"""The model of Bajger, Fujarewicz and Świerniak (2019), and its logarithmic form."""

from dataclasses import dataclass, fields
from typing import Any

import sympy

from symbolic.algebra.signs import holds, without_hidden_zeros
from symbolic.display import Displayed
from symbolic.errors import InputError
from symbolic.inputs import as_exact, as_flag, as_instance, as_positive
from symbolic.pontryagin.problem import ControlProblem, IntegralConstraint
from symbolic.pontryagin.schedule import Schedule, as_schedule


class NegativeDoseError(InputError):
    """A dose, or a rate of dosing, is below zero."""


@dataclass(frozen=True, kw_only=True)
class Tumour(Displayed):
    """N' = -ρ N log(N/N∞) - c u N - (α v + β v²)(1 + r u) N, under dose rates u and v.

    ρ is the `growth_rate`, N∞ the `capacity`, c the `chemo_sensitivity` and r the `synergy`.
    Each parameter is a number or a SymPy expression.
    """

    initial_volume: Any
    capacity: Any
    growth_rate: Any
    chemo_sensitivity: Any
    alpha: Any
    beta: Any
    synergy: Any = 0

    def __post_init__(self) -> None:
        for field in fields(self):
            is_volume = field.name in ("initial_volume", "capacity")
            value = as_positive(getattr(self, field.name), field.name, allow_zero=not is_volume)
            object.__setattr__(self, field.name, without_hidden_zeros(value))

    @classmethod
    def lung_cancer(cls, *, synergy: Any = 0) -> "Tumour":
        """The mean patient of Bajger et al., Table 1, in mm³, days, ml and Gy."""
        return cls(
            initial_volume=3000,
            capacity=17350,
            growth_rate=7e-5,
            chemo_sensitivity=0.014,
            alpha=0.0398,
            beta=0.00398,
            synergy=synergy,
        )

    def volume_rate(self, volume: Any, chemo: Any, radio: Any) -> sympy.Expr:
        """N', the defining equation."""
        radiation = (self.alpha * radio + self.beta * radio**2) * (1 + self.synergy * chemo)
        growth = -self.growth_rate * sympy.log(volume / self.capacity)
        return (growth - self.chemo_sensitivity * chemo - radiation) * volume

    def log_volume(self, volume: Any) -> sympy.Expr:
        """x = log(N/N∞), in which the model is linear."""
        return sympy.log(volume / self.capacity)

    def volume(self, log_volume: Any) -> sympy.Expr:
        """N, from x."""
        return self.capacity * sympy.exp(log_volume)

    def log_rate(self, log_volume: Any, chemo: Any, radio: Any) -> sympy.Expr:
        """x', by the chain rule."""
        volume, x = sympy.Dummy(positive=True), sympy.Dummy(real=True)
        rate = self.log_volume(volume).diff(volume) * self.volume_rate(volume, chemo, radio)
        return rate.xreplace({volume: self.volume(x)}).xreplace({x: sympy.S(log_volume)})


@dataclass(frozen=True, kw_only=True)
class DoseLimits(Displayed):
    """The time for treatment, and each therapy's greatest total dose and greatest dose rate."""

    horizon: Any
    chemo_total: Any
    chemo_rate: Any
    radio_total: Any
    radio_rate: Any

    def __post_init__(self) -> None:
        object.__setattr__(self, "horizon", as_positive(self.horizon, "horizon"))
        for name in ("chemo_total", "chemo_rate", "radio_total", "radio_rate"):
            dose = as_dose(getattr(self, name), name)
            if name.endswith("rate") and dose == 0:
                raise InputError(
                    f"{name} must be positive, not 0: to omit a therapy, zero its total"
                )
            object.__setattr__(self, name, dose)

    @classmethod
    def lung_cancer(cls) -> "DoseLimits":
        """The limits of Bajger et al., Table 1, in days, ml and Gy."""
        return cls(horizon=60, chemo_total=105, chemo_rate=15, radio_total=60, radio_rate=3)


def control_problem(
    tumour: Tumour, limits: DoseLimits, *, logarithmic: bool = True
) -> ControlProblem:
    """Minimise the final x, or without `logarithmic` the final N, within the limits.

    The controls are u and v, and the doses given so far are y and z.

    >>> control_problem(Tumour.lung_cancer(), DoseLimits.lung_cancer()).dynamics
    {x: -7*u/500 - 199*v**2/50000 - 199*v/5000 - 7*x/100000}
    """
    tumour, limits = (
        as_instance(tumour, Tumour, "tumour"),
        as_instance(limits, DoseLimits, "limits"),
    )
    u, v, y, z = sympy.symbols("u v y z", real=True)
    if as_flag(logarithmic, "logarithmic"):
        state = sympy.Symbol("x", real=True)
        rate, start = tumour.log_rate(state, u, v), tumour.log_volume(tumour.initial_volume)
    else:
        state = sympy.Symbol("N", positive=True)
        rate, start = tumour.volume_rate(state, u, v), tumour.initial_volume
    data = sympy.Tuple(*vars(tumour).values(), *vars(limits).values())
    return ControlProblem(
        {state: rate},
        {u: (0, limits.chemo_rate), v: (0, limits.radio_rate)},
        {state: start},
        limits.horizon,
        terminal_cost=state,
        integral_constraints=[
            IntegralConstraint(u, at_most=limits.chemo_total, state=y),
            IntegralConstraint(v, at_most=limits.radio_total, state=z),
        ],
        parameters=sorted(data.free_symbols, key=str),
    )


def as_dose(value: Any, name: str) -> sympy.Expr:
    """An exact dose, refused when it is known to be negative."""
    dose = without_hidden_zeros(as_exact(value, name))
    if holds(dose, ">=") is False:
        raise NegativeDoseError(f"{name} must be zero or positive, not {value}")
    return dose


def as_treatment(value: Any) -> Schedule:
    """A schedule of chemotherapy and radiotherapy rates, none negative."""
    schedule = as_schedule(value, ("the chemotherapy rate", "the radiotherapy rate"))
    for start, _, (chemo, radio) in schedule.pieces():
        as_dose(chemo, f"the chemotherapy rate from time {start}")
        as_dose(radio, f"the radiotherapy rate from time {start}")
    return schedule
