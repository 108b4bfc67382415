"""The symbolic map on jets: rigorous enclosures of a cycle's equations and of its stability."""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple

import sympy
from flint import arb, arb_mat

from numeric.impulsive.float_maps import float_map
from numeric.impulsive.jets import Jet, as_jet, jet_routine
from numeric.impulsive.krawczyk import Inconclusive
from symbolic.impulsive import PulseLoop
from symbolic.impulsive.maps import TIME, elementary_transition, step
from symbolic.impulsive.model import LINEAR_OUTPUT
from symbolic.impulsive.pieces import slope, split
from symbolic.impulsive.schur import characteristic, jury_tests

Signs = tuple[int, ...]


class BallFiring(NamedTuple):
    """One firing, on one smooth piece. `ingredients` is what the Jacobian is computed from."""

    following: list[Jet]
    linear_output: Jet
    dose: Jet
    period: Jet
    switches: list[Jet]
    ingredients: list[Any]


class BallMap:
    """`values` is always the parameters' values, as balls or jets, in the loop's order."""

    def __init__(self, loop: PulseLoop, elementary: bool) -> None:
        plant, formulas, self.pieces = loop.plant, step(loop.plant), split(loop)
        self.order, self._parameters = plant.order, loop.parameters
        self._entries = formulas.transition.todok()
        self._A = jet_routine(self._parameters, plant.A)
        self._closed_form = None
        if elementary:
            entries = formulas.entries(elementary_transition(plant)).values()
            self._closed_form = jet_routine((TIME, *self._parameters), entries)
        self._linear_output = jet_routine(
            (*formulas.state, *self._parameters), plant.C * formulas.state
        )
        slopes = (formulas.dose_slope, formulas.period_slope)
        ingredients = (
            *(*formulas.state, *self._entries.values(), formulas.dose, *slopes, *self._parameters),
        )
        self._following = jet_routine(ingredients, formulas.following)
        self._jacobian = jet_routine(ingredients, formulas.jacobian)
        self._jury = jet_routine(*jury_tests(plant.order))
        self._programs: dict[Signs, Callable[..., list[Any]]] = {}

    def _on_piece(self, signs: Signs) -> Callable[..., list[Any]]:
        """The switching functions, and then the dose, the period and their slopes."""
        if signs not in self._programs:
            pieces = self.pieces
            fixed = dict(zip(pieces.signs, map(sympy.Integer, signs), strict=True))
            laws = [law.xreplace(fixed) for law in (pieces.dose, pieces.period)]
            switches = [switch.function.xreplace(fixed) for switch in pieces.switches]
            expressions = [*switches, *laws, *map(slope, laws)]
            self._programs[signs] = jet_routine((LINEAR_OUTPUT, *self._parameters), expressions)
        return self._programs[signs]

    def fire(self, state: Sequence[Jet], signs: Signs, values: Sequence[Any]) -> BallFiring:
        """The smooth piece that `signs` select, whether or not the state lies on it."""
        z = as_jet(self._linear_output(*state, *values)[0], state[0]).tight()
        laws = [as_jet(law, z).tight() for law in self._on_piece(signs)(z, *values)]
        *switches, dose, period, dose_slope, period_slope = laws
        transition = self._transition(period, values)
        ingredients = [*state, *transition, dose, dose_slope, period_slope, *values]
        following = [entry.tight() for entry in self._following(*ingredients)]
        return BallFiring(following, z, dose, period, switches, ingredients)

    def fire_on_all_pieces(
        self, state: Sequence[Jet], likely: Signs, values: Sequence[Any]
    ) -> list[BallFiring]:
        """One firing for each piece that the box may meet: just one, clear of the manifolds."""
        fire = cache(lambda signs: self.fire(state, signs, values))
        found = [likely]
        # A switching function depends only on the signs before its own.
        for k in range(len(likely)):
            ranges = {signs: fire(signs).switches[k].range for signs in found}
            if not all(value.is_finite() for value in ranges.values()):
                raise Inconclusive("a switching function is not known to be real there")
            found = [
                (*signs[:k], side, *signs[k + 1 :])
                for signs, value in ranges.items()
                for side in (-1, 1)
                if not value * side < 0
            ]
        return [fire(signs) for signs in found]

    def _transition(self, period: Jet, values: Sequence[Any]) -> list[Jet]:
        if self._closed_form is not None:
            return [as_jet(entry, period).tight() for entry in self._closed_form(period, *values)]
        n, A = self.order, [as_jet(entry, period) for entry in self._A(*values)]
        centre = (arb_mat(n, n, [a.centre for a in A]) * period.centre).exp()
        ranges = arb_mat(n, n, [a.range for a in A])
        exponent = ranges * period.range
        over = exponent.exp()
        rate = ranges * over
        gradients = {index: period.gradient * rate[index] for index in self._entries}
        for k in range(period.gradient.ncols()):
            direction = [a.gradient[0, k] * period.range for a in A]
            if not all(entry.is_zero() for entry in direction):
                change = _exponential_derivative(exponent, arb_mat(n, n, direction))
                for index, gradient in gradients.items():
                    gradient[0, k] += change[index]
        return [
            Jet(centre[i], over[i], row, period.offsets).tight() for i, row in gradients.items()
        ]

    def monodromy(self, firings: Sequence[BallFiring]) -> list[list[Jet]]:
        """The Jacobian of the firings, one after the other."""
        n, rows = self.order, range(self.order)
        product: list[list[Any]] = []
        for firing in firings:
            entries = [as_jet(x, firing.dose).tight() for x in self._jacobian(*firing.ingredients)]
            factor: list[list[Any]] = [entries[i * n : (i + 1) * n] for i in rows]
            if product:
                factor = [
                    [sum(row[k] * product[k][j] for k in rows) for j in rows] for row in factor
                ]
            product = factor
        return product

    def jury(self, monodromy: list[list[Jet]]) -> list[Jet]:
        """Jury's tests: all positive if the cycle is stable, and one negative only if it is not."""
        coefficients = [entry.tight() for entry in characteristic(monodromy)]
        return [test.tight() for test in self._jury(*coefficients)]


def _exponential_derivative(M: arb_mat, direction: arb_mat) -> arb_mat:
    """The derivative of exp at M, which is a corner of exp([[M, direction], [0, M]])."""
    n, rows = M.nrows(), M.tolist()
    top = [row + extra for row, extra in zip(rows, direction.tolist(), strict=True)]
    whole = arb_mat(top + [[arb(0)] * n + row for row in rows]).exp()
    return arb_mat([row[n:] for row in whole.tolist()[:n]])


_cached = lru_cache(maxsize=32)(BallMap)


def ball_map(loop: PulseLoop, near: Sequence[float]) -> BallMap:
    """The map that is tightest near these values of the parameters. It is rigorous everywhere.

    Over a wide box, a sum of exponentials is enclosed far better than the exponential of a matrix.
    """
    return _cached(loop, float_map(loop).has_elementary_form(near))
