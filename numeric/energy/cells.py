"""exp(As) B as polynomials on equal cells of the time to go, s, with its exact integrals.

Everything here works on the midpoints of Arb numbers, at the precision in force.
"""

import math
from collections.abc import Sequence

import sympy
from flint import arb, arb_mat, arb_poly, ctx

from numeric.ode.series import constant, log_size
from symbolic.errors import LemmataError

_MOST_CELLS = 20_000
_CELL_WIDTH = 3  # In units of the fastest time constant.


def midpoints(matrix: sympy.Matrix) -> arb_mat:
    return arb_mat(matrix.rows, matrix.cols, [constant(entry) for entry in matrix]).mid()


def largest(matrix: arb_mat) -> arb:
    return max(abs(entry.mid()) for entry in matrix.entries())


def dot(left: arb_mat, right: arb_mat) -> arb:
    return (left.transpose() * right)[0, 0].mid()


def _horner(terms: Sequence[arb_mat], point: arb) -> arb_mat:
    total = terms[-1]
    for term in reversed(terms[:-1]):
        total = total * point + term
    return total.mid()


class Integral:
    """A matrix polynomial with no constant term, on the unit interval."""

    def __init__(self, terms: list[arb_mat]) -> None:
        self._terms = terms
        self._values = {0: terms[0] * 0, 1: _horner(terms, arb(1))}

    def __call__(self, point: arb) -> arb_mat:
        if point == 0 or point == 1:
            return self._values[int(point == 1)]
        return _horner(self._terms, point) * point


class Cells:
    """In cell j, the time to go is (j + σ) * `width`, for σ from 0 to 1."""

    def __init__(self, A: arb_mat, B: arb_mat, horizon: arb) -> None:
        # A high power sees the eigenvalues, where the norm would see the choice of units.
        rate = math.exp(log_size(largest((A**16).mid()) * A.nrows()) / 16)
        needed = rate * float(horizon) / _CELL_WIDTH
        if needed > _MOST_CELLS:
            raise LemmataError(
                f"the horizon spans {needed * _CELL_WIDTH:.3g} of the fastest time constant, and "
                f"the limit is {_MOST_CELLS * _CELL_WIDTH}; drop the fastest modes from the model"
            )
        self.count = max(1, math.ceil(needed))
        self.width = (horizon / self.count).mid()
        self.inputs = B.ncols()
        self._A, self._B = (A * self.width).mid(), B
        self.transition = self._A.exp().mid()
        terms = self._series(B, both_sides=False)
        self._stacked = arb_mat([row for term in terms for row in term.transpose().tolist()])
        self.impulse = Integral([term * (self.width / k) for k, term in enumerate(terms, 1)])

    def _series(self, first: arb_mat, *, both_sides: bool) -> list[arb_mat]:
        """The Taylor terms of exp(Aσ) first, or of exp(Aσ) first exp(A'σ)."""
        terms, negligible = [first], largest(first) * arb(2) ** -ctx.prec
        while len(terms) < 2 * first.nrows() or largest(terms[-1]) > negligible:
            term = self._A * terms[-1]
            terms.append(((term + term.transpose() if both_sides else term) / len(terms)).mid())
        return terms

    def gramian(self, gain: arb_mat) -> Integral:
        """The integral of exp(As) B gain B' exp(A's) over the start of the first cell."""
        terms = self._series((self._B * gain * self._B.transpose()).mid(), both_sides=True)
        return Integral([term * (self.width / k) for k, term in enumerate(terms, 1)])

    def costates(self, multiplier: arb_mat) -> list[arb_mat]:
        """exp(A's) multiplier at the start of every cell."""
        backward, values = self.transition.transpose(), [multiplier]
        for _ in range(self.count - 1):
            values.append((backward * values[-1]).mid())
        return values

    def drives(self, costate: arb_mat) -> list[arb_poly]:
        """B' exp(A's) costate over one cell: a polynomial in σ for each input."""
        coefficients = (self._stacked * costate).mid().entries()
        return [arb_poly(coefficients[i :: self.inputs]) for i in range(self.inputs)]

    def total(self, parts: Sequence[arb_mat], *, both_sides: bool) -> arb_mat:
        """The sum of each cell's own integral, carried to the horizon."""
        total, backward = parts[-1], self.transition.transpose()
        for part in reversed(parts[:-1]):
            total = self.transition * total
            total = ((total * backward if both_sides else total) + part).mid()
        return total
