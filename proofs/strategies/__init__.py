"""Hypothesis strategies for the objects of control theory. Every value drawn is exact."""

from proofs.strategies.linear import (
    invertible_matrices,
    matrices,
    metzler_matrices,
    positive_definite_matrices,
    rationals,
    skew_matrices,
    stable_matrices,
)
from proofs.strategies.pencils import pencils
from proofs.strategies.plants import plants
from proofs.strategies.schedules import schedules
from proofs.strategies.second_order import second_order_systems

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
