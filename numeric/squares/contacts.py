"""Rational points of a region at which a function vanishes. Every square must vanish there too."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
from flint import fmpq

from numeric.squares.program import Polynomial, terms_of
from numeric.squares.regions import Point, Region, degree_of

_VALUES = [fmpq(*pair) for pair in ((0, 1), (1, 1), (2, 1), (3, 1), (1, 2), (4, 1), (1, 3), (3, 2))]
_MOST_POINTS, _MOST_ZEROS = 1_300, 60


def values_at(polynomial: Polynomial, points: Any) -> Any:
    """In floats, at each row of `points`."""
    terms = terms_of(polynomial)
    powers = np.array(list(terms), int).reshape(len(terms), points.shape[-1])
    table = np.ones((*points.shape[:-1], len(terms)))
    for k, column in enumerate(powers.T):
        table *= (points[..., k, None] ** np.arange(column.max(initial=0) + 1))[..., column]
    return table @ np.array([float(value) for value in terms.values()])


def simple_points(region: Region, *, spare: int = 0, most: int = _MOST_POINTS) -> Iterator[Point]:
    """Those of a small grid, scaled onto a linear equation. The last `spare` variables are 0."""
    variables = region.ring.gens()[: region.count - spare]
    signed = [*_VALUES[:1], *(sign * value for value in _VALUES[1:] for sign in (1, -1))]
    length, origin = int(most ** (1 / len(variables))), [fmpq(0)] * region.count
    axes = [(_VALUES if x in region.facts else signed)[:length] for x in variables]
    plane = next((e for e in region.equations if degree_of(e) == 1), None)
    offset = plane(*origin) if plane else 0
    for point in product(*axes, *[origin[:1]] * spare):
        if plane and offset and (height := plane(*point) - offset):
            point = tuple(-offset * value / height for value in point)
        if region.holds(point):
            yield point


def negative_point(function: Polynomial, region: Region) -> Point | None:
    """One off the edges, where the equations may have gained solutions by being cleared."""
    inner = (p for p in simple_points(region) if all(fact(*p) for fact in region.facts))
    return next((point for point in inner if function(*point) < 0), None)


def rational_zeros(function: Polynomial, region: Region) -> list[Point]:
    zeros = [point for point in dict.fromkeys(simple_points(region)) if not function(*point)]
    zeros.sort(key=lambda point: sum(value.height_bits() for value in point))
    return zeros[:_MOST_ZEROS]
