"""The symbolic map on jets: rigorous enclosures of a cycle's equations and of its stability."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import sympy
from flint import arb, arb_mat

from numeric.impulsive.jets import Jet, Program, as_jet
from numeric.impulsive.krawczyk import Inconclusive
from symbolic.impulsive import PulseLoop
from symbolic.impulsive.maps import step
from symbolic.impulsive.model import LINEAR_OUTPUT
from symbolic.impulsive.pieces import slope, split
from symbolic.impulsive.schur import characteristic, jury_tests

Signs = tuple[int, ...]


class BallFiring(NamedTuple):
    """One firing, on one smooth piece. `ingredients` is what the Jacobian is computed from."""

    following: list[Jet]
    dose: Jet
    period: Jet
    ingredients: list[Any]


class BallMap:
    """`values` is always the parameters' values, as balls or jets, in the loop's order."""

    def __init__(self, loop: PulseLoop) -> None:
        plant, formulas, self.pieces = loop.plant, step(loop.plant), split(loop)
        self.order, self._parameters = plant.order, loop.parameters
        self._entries = formulas.transition.todok()
        self._A = Program(self._parameters, plant.A)
        self._linear_output = Program(
            (*formulas.state, *self._parameters), plant.C * formulas.state
        )
        slopes = (formulas.dose_slope, formulas.period_slope)
        ingredients = (
            *(*formulas.state, *self._entries.values(), formulas.dose, *slopes, *self._parameters),
        )
        self._following = Program(ingredients, formulas.following)
        self._jacobian = Program(ingredients, formulas.jacobian)
        self._jury = Program(*jury_tests(plant.order))
        self._programs: dict[tuple[str, Signs], Program] = {}

    def _on_piece(self, what: str, signs: Signs) -> Program:
        """The laws with all signs fixed, or the switch that follows those whose signs are fixed."""
        if (what, signs) not in self._programs:
            pieces = self.pieces
            fixed = dict(zip(pieces.signs, map(sympy.Integer, signs), strict=False))
            if what == "switch":
                expressions = [pieces.switches[len(signs)].function.xreplace(fixed)]
            else:
                laws = [law.xreplace(fixed) for law in (pieces.dose, pieces.period)]
                expressions = [*laws, *map(slope, laws)]
            self._programs[what, signs] = Program((LINEAR_OUTPUT, *self._parameters), expressions)
        return self._programs[what, signs]

    def linear_output(self, state: Sequence[Jet], values: Sequence[Any]) -> Jet:
        return as_jet(self._linear_output(*state, *values)[0], state[0]).tight()

    def switch(self, earlier: Signs, z: Jet, values: Sequence[Any]) -> Jet:
        return as_jet(self._on_piece("switch", earlier)(z, *values)[0], z).tight()

    def possible_signs(self, z: Jet, values: Sequence[Any]) -> list[Signs]:
        """Every piece that the box may meet. There is just one when it is clear of the manifolds."""
        found: list[Signs] = [()]
        for _ in self.pieces.switches:
            tried = [(earlier, self.switch(earlier, z, values).range) for earlier in found]
            if not all(value.is_finite() for _, value in tried):
                raise Inconclusive("a switching function is not known to be real there")
            found = [(*old, s) for old, value in tried for s in (-1, 1) if not value * s < 0]
        return found

    def fire(self, state: Sequence[Jet], signs: Signs, values: Sequence[Any]) -> BallFiring:
        z = self.linear_output(state, values)
        laws = self._on_piece("laws", signs)(z, *values)
        dose, period, *slopes = (as_jet(law, z).tight() for law in laws)
        ingredients = [*state, *self._transition(period, values), dose, *slopes, *values]
        following = [entry.tight() for entry in self._following(*ingredients)]
        return BallFiring(following, dose, period, ingredients)

    def _transition(self, period: Jet, values: Sequence[Any]) -> list[Jet]:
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
        product: list[list[Jet]] = []
        for firing in firings:
            entries = [as_jet(x, firing.dose).tight() for x in self._jacobian(*firing.ingredients)]
            factor = [entries[i * n : (i + 1) * n] for i in rows]
            if product:
                factor = [
                    [sum(row[k] * product[k][j] for k in rows) for j in rows] for row in factor
                ]
            product = factor
        return product

    def jury(self, monodromy: list[list[Jet]]) -> list[Jet]:
        """Jury's tests: all positive when the cycle is stable, and one negative only if unstable."""
        coefficients = [entry.tight() for entry in characteristic(monodromy)]
        return [test.tight() for test in self._jury(*coefficients)]


def _exponential_derivative(M: arb_mat, direction: arb_mat) -> arb_mat:
    """The derivative of exp at M, which is a corner of exp([[M, direction], [0, M]])."""
    n, rows = M.nrows(), M.tolist()
    top = [row + extra for row, extra in zip(rows, direction.tolist(), strict=True)]
    whole = arb_mat(top + [[arb(0)] * n + row for row in rows]).exp()
    return arb_mat([row[n:] for row in whole.tolist()[:n]])


@lru_cache(maxsize=32)
def ball_map(loop: PulseLoop) -> BallMap:
    return BallMap(loop)
