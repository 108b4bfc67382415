"""Linear time-invariant systems: exponentials, Gramians, stability and ranks."""

from symbolic.linear.elementary import elementary_form
from symbolic.linear.exponential import matrix_exponential
from symbolic.linear.gramians import conditional_gramian, gramian, observability_gramian
from symbolic.linear.kalman import controllability_matrix, observability_matrix
from symbolic.linear.ranks import Rank, rank
from symbolic.linear.special_functions import (
    ExpDifference,
    ExpDifferenceIntegral,
    ExpFunction,
    ExpResidue,
    ExpResidueIntegral,
)
from symbolic.linear.stability import UnstableError, stability_conditions

__all__ = [
    "ExpDifference",
    "ExpDifferenceIntegral",
    "ExpFunction",
    "ExpResidue",
    "ExpResidueIntegral",
    "Rank",
    "UnstableError",
    "conditional_gramian",
    "controllability_matrix",
    "elementary_form",
    "gramian",
    "matrix_exponential",
    "observability_gramian",
    "observability_matrix",
    "rank",
    "stability_conditions",
]
