"""The proof of stability on one small box of parameters."""

import itertools
from typing import Any

import numpy as np
import sympy
from flint import arb, arb_mat

from numeric.impulsive.arguments import floats_of
from numeric.impulsive.ball_maps import ball_map
from numeric.impulsive.certificates import require_cycle, residuals, stability
from numeric.impulsive.cycles import Cycle, scale_of, shooting
from numeric.impulsive.float_maps import float_map
from numeric.impulsive.jets import Jet, ball, hull
from numeric.impulsive.krawczyk import Inconclusive, enclose_root
from symbolic.precision import working_precision

Box = dict[sympy.Symbol, tuple[sympy.Expr, sympy.Expr]]


class Tile:
    """A box and the cycle at its centre. The unknowns are the states less their linear drift."""

    def __init__(self, cycle: Cycle, box: Box) -> None:
        self.cycle, self.box, self.balls = (
            cycle,
            box,
            ball_map(cycle.loop, floats_of(cycle.parameters)),
        )
        self.meets_manifold = False
        floats, scale = float_map(cycle.loop), scale_of(cycle.states)
        firing = floats.fire(cycle.states, floats_of(cycle.parameters))
        self._signs = [tuple(row) for row in np.where(firing.switches < 0, -1, 1).tolist()]
        matrix = shooting(firing, cycle.states)[1]
        self.drift = np.zeros((cycle.states.size, len(box)))
        self.effects = dict.fromkeys(box, 0.0)
        for k, (symbol, (low, high)) in enumerate(box.items()):
            if (nudge := 1e-4 * float(high - low)) > 0:
                values = floats_of(
                    {**cycle.parameters, symbol: float(cycle.parameters[symbol]) + nudge}
                )
                nudged = floats.fire(cycle.states, values)
                moved = np.nan_to_num(nudged.following - firing.following)
                turned = np.nan_to_num(nudged.jacobian - firing.jacobian) * scale / scale.T
                self.drift[:, k] = np.linalg.solve(matrix, -moved.ravel() / nudge)
                self.effects[symbol] = 1e4 * (np.abs(moved / scale).max() + np.abs(turned).max())

    def to_split(self, whole: Box) -> sympy.Symbol:
        """The parameter that changes the map most across the box. Each has its turn in the end."""

        def urgency(symbol: sympy.Symbol) -> float:
            here, first = (float(box[symbol][1] - box[symbol][0]) for box in (self.box, whole))
            return self.effects[symbol] + 0.01 * here / first if first else -1.0

        return max(self.box, key=urgency)

    def is_proved(self) -> bool:
        """Whether a stable cycle is shown to exist throughout the box."""
        least = 1e-7 * np.broadcast_to(scale_of(self.cycle.states), self.cycle.states.shape)
        with working_precision(53):
            first = [arb(x) for x in least.ravel()]
            radii = [ball((high - low) / 2).abs_upper() for low, high in self.box.values()]
            try:
                states, choices = enclose_root(self._equations, first, radii)
                self.meets_manifold = any(len(choice) > 1 for choice in choices)
                for firings in itertools.product(*choices):
                    require_cycle(states, firings)
                    monodromy = self.balls.monodromy(firings)
                    if not (stability(self.balls.jury(monodromy)) or contracts(monodromy)):
                        return False
            except Inconclusive:
                return False
        return True

    def _equations(self, box: list[Jet]) -> tuple[list[Jet], Any]:
        (m, n), balls = self.cycle.states.shape, self.balls
        offsets = dict(zip(self.box, box[m * n :], strict=True))
        values = [
            offsets.get(symbol, 0) + ball(value) for symbol, value in self.cycle.parameters.items()
        ]
        flat = [
            rest + centre + sum(u * rate for u, rate in zip(offsets.values(), rates, strict=True))
            for rest, centre, rates in zip(
                box, self.cycle.states.ravel().tolist(), self.drift.tolist(), strict=False
            )
        ]
        states = [flat[k * n : (k + 1) * n] for k in range(m)]
        choices = [
            balls.fire_on_all_pieces(state, signs, values)
            for state, signs in zip(states, self._signs, strict=True)
        ]
        if not balls.pieces.continuous and any(len(choice) > 1 for choice in choices):
            raise Inconclusive("the modulation may jump there")
        following = [
            [hull(entries) for entries in zip(*(f.following for f in choice), strict=True)]
            for choice in choices
        ]
        return residuals(following, states), (states, choices)


def contracts(matrix: list[list[Jet]]) -> bool:
    """Whether the matrix shortens every vector, in the basis of its eigenvectors at the centre.

    With several slow modes Jury's first test is a product of small gaps, which an enclosure hides.
    This needs only each gap by itself.
    """
    centre = np.array([[float(entry.centre) for entry in row] for row in matrix])
    if not np.isfinite(centre).all():
        return False
    multipliers, vectors = np.linalg.eig(centre)
    basis = arb_mat(np.where(multipliers.imag < 0, vectors.imag, vectors.real).tolist())
    try:
        inverse = basis.inv()
    except ZeroDivisionError:
        return False
    left, jets, right = (np.array(M, object) for M in (inverse.tolist(), matrix, basis.tolist()))
    changed = np.vectorize(Jet.tight, [object])(left @ jets @ right)
    gram = arb_mat([[entry.tight().range for entry in row] for row in changed.T @ changed])
    # I - gram is positive definite exactly when the pivots of its elimination are positive.
    rows = (basis**0 - gram).tolist()
    while rows and rows[0][0] > 0:
        pivot, *top = rows[0]
        rows = [
            [x - first * y / pivot for x, y in zip(rest, top, strict=True)]
            for first, *rest in rows[1:]
        ]
    return not rows
