"""Hypothesis strategies for the objects of control theory. Every value drawn is exact."""

from proofs.strategies.descriptor import pencils
from proofs.strategies.impulsive import plants
from proofs.strategies.linear import (
    invertible_matrices,
    matrices,
    metzler_matrices,
    positive_definite_matrices,
    rationals,
    skew_matrices,
    stable_matrices,
)
from proofs.strategies.lyapunov import second_order_systems
from proofs.strategies.pontryagin import schedules

__all__ = [
    "invertible_matrices",
    "matrices",
    "metzler_matrices",
    "pencils",
    "plants",
    "positive_definite_matrices",
    "rationals",
    "schedules",
    "second_order_systems",
    "skew_matrices",
    "stable_matrices",
]
