"""Optimal control by numbers alone: witnesses for the derivations of `symbolic.pontryagin`."""

from numeric.pontryagin.direct_method import DirectSolution, optimise_directly
from numeric.pontryagin.simulation import Outcome, cost_sensitivities, simulate
from symbolic.moved import forward

forward({"numeric.pontryagin.radiochemotherapy": "numeric.applications.radiochemotherapy"})

__all__ = [
    "DirectSolution",
    "Outcome",
    "cost_sensitivities",
    "optimise_directly",
    "radiochemotherapy",
    "simulate",
]
