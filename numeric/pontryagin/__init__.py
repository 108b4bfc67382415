"""Optimal control by numbers alone: witnesses for the derivations of `symbolic.pontryagin`."""

from numeric.pontryagin import radiochemotherapy
from numeric.pontryagin.direct import DirectSolution, optimise_directly
from numeric.pontryagin.simulation import Outcome, cost_sensitivities, simulate

__all__ = [
    "DirectSolution",
    "Outcome",
    "cost_sensitivities",
    "optimise_directly",
    "radiochemotherapy",
    "simulate",
]
