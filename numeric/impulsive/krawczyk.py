"""Krawczyk's test, which proves that equations have exactly one solution in a box."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from flint import arb, arb_mat, ctx

from numeric.impulsive.jets import Jet

Evidence = TypeVar("Evidence")
Equations = Callable[[list[Jet]], tuple[list[Jet], Evidence]]


class Inconclusive(ArithmeticError):
    """The enclosures are too wide, or not finite. Nothing follows from that."""


def coordinates(radii: Sequence[arb]) -> list[Jet]:
    """The coordinates of a box around zero."""
    offsets = arb_mat([[arb(0, radius)] for radius in radii])
    units = ([[int(i == k) for i in range(len(radii))]] for k in range(len(radii)))
    return [Jet(arb(0), offsets[k, 0], arb_mat(row), offsets) for k, row in enumerate(units)]


def _newton(residuals: list[Jet]) -> tuple[arb_mat, arb_mat]:
    """-Y*f(centre), and Y times the gradients, for an approximate inverse Y of the Jacobian."""
    count, rows = len(residuals), [residual.gradient.entries() for residual in residuals]
    balls = [
        x for residual, row in zip(residuals, rows, strict=True) for x in (residual.range, *row)
    ]
    if not all(x.is_finite() for x in balls):
        raise Inconclusive("the map is not smooth and real there")
    try:
        inverse = arb_mat([[x.mid() for x in row[:count]] for row in rows]).inv().mid()
    except ZeroDivisionError:
        raise Inconclusive("the equations are singular there") from None
    return -inverse * arb_mat([[residual.centre] for residual in residuals]), inverse * arb_mat(
        rows
    )


def refine(equations: Equations[Evidence], guess: Sequence[float]) -> list[arb]:
    """Newton's method at the working precision. Its result proves nothing yet."""
    point, origin = [arb(x) for x in guess], coordinates([arb(0)] * len(guess))
    for _ in range(ctx.prec.bit_length() - 3):
        change = _newton(equations([u + x for u, x in zip(origin, point, strict=True)])[0])[0]
        point = [(x + dx).mid() for x, dx in zip(point, change.entries(), strict=True)]
    return point


def enclose_root(
    equations: Equations[Evidence], radii: Sequence[arb], parameter_radii: Sequence[arb] = ()
) -> Evidence:
    """Prove that `equations` have one root near zero, for every value of the parameters.

    They take the unknowns and then the parameters, and give the residuals and something else,
    which is returned for the box that passes. `radii` is a positive first guess at that box.
    The test is that -Y*f(0, p) + (I - Y*f'(box))*box lies strictly inside the box.
    """
    for _ in range(3):
        box = coordinates([*radii, *parameter_radii])
        residuals, evidence = equations(box)
        change, slopes = _newton(residuals)
        for k in range(len(radii)):
            slopes[k, k] -= 1
        image = (change - slopes * box[0].offsets).entries()
        if all(abs(x) < radius for x, radius in zip(image, radii, strict=True)):
            return evidence
        radii = [(1.5 * x.abs_upper() + r / 64).upper() for x, r in zip(image, radii, strict=True)]
    raise Inconclusive("Krawczyk's test does not contract")
