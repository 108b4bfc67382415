"""The muscle relaxant atracurium: a model for research, which is no advice on dosing.

The model is da Silva, Wigren and Mendonça's, in the form and with the controller of Medvedev,
Proskurnikov and Zhusubaliyev, "Nonlinear dynamics in pulse-modulated feedback drug dosing".
"""

from dataclasses import replace
from typing import Any

import sympy

from symbolic.impulsive.design import design_gains
from symbolic.impulsive.model import Plant, PulseLoop, as_positive_real

_MEAN_ALPHA, _MEAN_GAMMA = 0.0374, 2.6677


def atracurium_plant(alpha: Any = _MEAN_ALPHA, gamma: Any = _MEAN_GAMMA) -> Plant:
    """One patient, by default the mean one. Time is in minutes, and doses in micrograms per kg.

    `alpha` scales the three rates. `gamma` is the order of the Hill function that gives the
    muscle's response, from 100 per cent without the drug down to 0.
    """
    alpha = as_positive_real(alpha, "alpha")
    gamma = as_positive_real(gamma, "gamma")
    A = [[-alpha, 0, 0], [alpha, -4 * alpha, 0], [0, 40 * alpha**2, -10 * alpha]]
    half_effect = sympy.Rational("3.2425")
    return Plant(A, [1, 0, 0], [0, 0, 1], lambda z: 100 / (1 + (z / half_effect) ** gamma))


def atracurium_loop(
    alpha: Any = _MEAN_ALPHA,
    gamma: Any = _MEAN_GAMMA,
    *,
    dose_slope: Any = -0.15,
    period_slope: Any = 0.29,
    dose_limits: Any = (150, 400),
    period_limits: Any = (11, 50),
) -> PulseLoop:
    """A patient under the controller that gives the mean patient a dose of 300 every 20 minutes."""
    design = design_gains(
        atracurium_plant(),
        300,
        20,
        dose_slope=dose_slope,
        period_slope=period_slope,
        dose_limits=dose_limits,
        period_limits=period_limits,
    )
    return replace(design.loop, plant=atracurium_plant(alpha, gamma))
