"""Short whole numbers for the free coefficients of a solved program."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import gcd, lcm

import numpy as np
from scipy import linalg

from numeric.semidefinite import echelon
from numeric.squares.program import Program, Scalar

_LARGEST = (1, 2, 3, 4, 6, 8, 12, 20, 30, 50, 100, 300, 1_000, 10**4, 10**5, 10**6, 10**7)
_NEGLIGIBLE, _LONGEST_RATIO, _LONGEST = 1e-6, 100_000, 10**9


def whole_coefficients(program: Program, scalars: Sequence[Scalar]) -> list[int] | None:
    """Few and small values that leave the program well solvable. Later scalars cost more."""
    if (centre := program.centre()) is None:
        return None
    sparsest = program.sparsest(scalars)
    for point in (centre,) if sparsest is None else (sparsest, centre):
        values = np.array([program.values(point)[scalar] for scalar in scalars])
        for whole in _roundings(values, program.directions(scalars)):
            if program.allows(dict(zip(scalars, whole, strict=True))):
                return whole
    return None


def _roundings(values: np.ndarray, directions: np.ndarray) -> Iterator[list[int]]:
    """Ever closer multiples of the values, which stay exactly in the span of the directions."""
    absent = np.abs(values) <= _NEGLIGIBLE * np.abs(values).max()
    if absent.any() and len(directions):
        directions = linalg.null_space(directions[:, absent].T, rcond=1e-7).T @ directions
    if absent.all() or not len(directions):
        return
    rows = echelon(directions)
    weights = np.linalg.lstsq(rows.T, values)[0]
    exact = np.array([[_fraction(entry) for entry in row] for row in rows])
    seen = []
    for largest in _LARGEST:
        near = np.rint(weights * largest / np.abs(weights).max()).astype(int).astype(object) @ exact
        unit = Fraction(gcd(*(v.numerator for v in near)), lcm(*(v.denominator for v in near)))
        whole = [int(value / unit) for value in near]
        if whole not in seen and max(map(abs, whole)) <= _LONGEST:
            seen.append(whole)
            yield whole


def _fraction(value: float) -> Fraction:
    nearest = (Fraction(value).limit_denominator(limit) for limit in (100, 3_000, _LONGEST_RATIO))
    return next((f for f in nearest if abs(f - value) < 1e-9), Fraction(value).limit_denominator())
