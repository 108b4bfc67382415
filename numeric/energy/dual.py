"""The dual of the bounded problem: a concave function of one multiplier for each state.

For a multiplier λ, the drive is p = B' exp(A's) λ, and u is the best input in the box for that
drive. The dual's gradient is the target's distance from the state that u reaches, and its Hessian
is minus the Gramian of the inputs that are free. Twice its value is a lower bound on the energy of
every allowed input that reaches the target, so a multiplier with no distance left is optimal.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import arb, arb_mat, arb_poly

from numeric.energy.cells import dot
from numeric.energy.saturation import LOWER, UPPER, Box, Stretch
from numeric.ode.roots import sign_changes, sign_of


@dataclass(frozen=True)
class Response:
    """The input for one multiplier, cell by cell, and what it achieves."""

    multiplier: arb_mat
    drives: list[list[arb_poly]]
    stretches: list[list[Stretch]]
    state: arb_mat
    energy: arb
    gramian: arb_mat

    def dual_value(self, gap: arb_mat) -> arb:
        return (dot(self.multiplier, gap - self.state) + self.energy / 2).mid()


def respond(box: Box, multiplier: arb_mat) -> Response:
    """Integrate every stretch exactly, between switching times found to full precision."""
    cells, regime = box.cells, box.unbounded
    drives = [cells.drives(costate) for costate in cells.costates(multiplier)]
    stretches, gramians, pushes, idle_cost = [], [], [], arb(0)
    size = multiplier.nrows()
    for drive in drives:
        stretches.append(list(box.stretches(drive, regime)))
        gramian, push = arb_mat(size, size), arb_mat(size, 1)
        for stretch in stretches[-1]:
            start, end, regime = stretch.start, stretch.end, stretch.regime
            if not all(regime.pattern):
                gramian += regime.gramian(end) - regime.gramian(start)
            if any(regime.pattern):
                push += (cells.impulse(end) - cells.impulse(start)) * regime.offset
                idle_cost += regime.idle_cost * (end - start) * cells.width
        gramians.append(gramian)
        pushes.append(push)
    gramian = cells.total(gramians, both_sides=True).mid()
    free_part = gramian * multiplier
    state = (free_part + cells.total(pushes, both_sides=False)).mid()
    energy = (dot(multiplier, free_part) + idle_cost).mid()
    return Response(multiplier, drives, stretches, state, energy, gramian)


def furthest(box: Box, drives: Sequence[Sequence[arb_poly]]) -> arb | None:
    """The most that allowed inputs can add to λ'x, given λ's drives. None if there is no limit."""
    total = arb(0)
    for cell in drives:
        for index, drive in enumerate(cell):
            integral, start = drive.integral(), arb(0)
            for end in [*sign_changes(drive), arb(1)]:
                area, start = integral(end) - integral(start), end
                if side := sign_of(area):
                    bound = box.bounds[UPPER if side > 0 else LOWER][index]
                    if bound is None:
                        return None
                    total += bound * area
    return (total * box.cells.width).mid()
