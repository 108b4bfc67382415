"""Maximising the dual by a damped Newton method, or finding why it has no maximum."""

import math
from collections.abc import Sequence

import mpmath
import sympy
from flint import arb, arb_mat, ctx

from numeric.energy.cells import Cells, dot, largest, midpoints
from numeric.energy.dual import Response, furthest, respond
from numeric.energy.saturation import Box
from numeric.ode.series import constant, log_size
from symbolic.conversions import to_mpf
from symbolic.energy.errors import UnreachableError
from symbolic.energy.transfer import Reach, Transfer, beyond_control, combination
from symbolic.errors import LemmataError
from symbolic.precision import working_precision

ExactBounds = Sequence[sympy.Expr | None]
_MOST_STEPS = 600


class Dual:
    """One problem at the precision in force. `lost_bits` is what its conditioning costs."""

    def __init__(
        self,
        data: Transfer,
        split: Reach,
        horizon: sympy.Expr,
        bounds: tuple[ExactBounds, ExactBounds],
        digits: int,
    ) -> None:
        self.digits, self.tolerance, self.split = digits, arb(10) ** -(digits + 2), split
        A, self.horizon = midpoints(data.A), constant(horizon).mid()
        self.cells = cells = Cells(A, midpoints(data.B), self.horizon)
        lower, upper = ([b if b is None else constant(b).mid() for b in side] for side in bounds)
        self.box = Box(cells, midpoints(data.weight), lower, upper, self.tolerance**2 / 100)
        flow = (cells.transition**cells.count).mid()
        self.target, self.x0 = midpoints(data.target), midpoints(data.x0)
        self.drift = (flow * self.x0).mid()
        self.gap = (self.target - self.drift).mid()
        # Multipliers of the states that only follow the others are kept at zero.
        self.moved = midpoints(sympy.eye(data.A.rows)[:, list(split.rows)])
        whole = self.box.unbounded.gramian(arb(1))
        self.gramian = self._restrict(cells.total([whole] * cells.count, both_sides=True))
        self.lost_bits = max(0.0, log_size(largest(flow)) / math.log(2))
        try:
            self.inverse = self.gramian.solve(self.gramian**0, algorithm="approx").mid()
        except ZeroDivisionError:
            self.lost_bits += ctx.prec
        else:
            if split.rows:
                condition = largest(self.gramian) * largest(self.inverse)
                self.lost_bits += max(0.0, log_size(condition) / math.log(2))

    def _restrict(self, matrix: arb_mat) -> arb_mat:
        return (self.moved.transpose() * matrix * self.moved).mid()

    def _size(self, vector: arb_mat) -> arb:
        """The energy that it would take, without bounds, to move the state by `vector`."""
        part = self.moved.transpose() * vector
        return abs(dot(part, self.inverse * part))

    def solve(self) -> Response:
        self._require_within_subspace()
        first = self.moved * (self.inverse * (self.moved.transpose() * self.gap))
        best, damping = respond(self.box, first.mid()), arb(1) / 1000
        modest = max(self._size(self.gap), best.energy)
        for step in range(_MOST_STEPS):
            miss = self.gap - best.state
            distance, value = self._size(miss), best.dual_value(self.gap)
            close = distance <= self.tolerance**4 * modest
            if close and abs(dot(best.multiplier, miss)) <= self.tolerance * best.energy:
                return best
            if step == 0:
                self._require_each_state_within_reach()
            elif step % 3 == 0:
                self._require_within_reach(best.multiplier)
            if value > modest / self.tolerance:
                raise self._too_costly(best, value)
            hessian, gradient = self._restrict(best.gramian), self.moved.transpose() * miss
            move = (hessian + self.gramian * damping).mid().solve(gradient, algorithm="approx")
            trial = respond(self.box, (best.multiplier + self.moved * move).mid())
            promised = dot(move, gradient) - dot(move, hessian * move) / 2
            gained = trial.dual_value(self.gap) - value
            left = self._size(self.gap - trial.state)
            # Close to the top, the gain drowns in the value's own error, but the distance does not.
            blurred = promised < self.tolerance**2 * abs(value)
            if gained > promised / 2 or (blurred and left < distance):
                best, damping = trial, (damping * min(0.1, (left / distance).sqrt().mid())).mid()
                damping = max(damping, arb(2) ** -ctx.prec * 2**40)
            elif gained > promised / 100:
                best = trial
            else:
                # Damping far below the curvature along the failed step would only repeat it.
                curvature = dot(move, hessian * move) / dot(move, self.gramian * move)
                damping = max((damping * 8).mid(), (curvature / 8).mid())
        raise LemmataError(
            f"no optimum was found in {_MOST_STEPS} Newton steps: the target is very close to the "
            "edge of what the bounds allow; widen them, or lengthen the horizon"
        )

    def _require_within_subspace(self) -> None:
        for exact in self.split.fixed:
            row = midpoints(exact.T)
            size = largest(row) * max(largest(self.target), largest(self.drift))
            if abs(dot(row, self.gap)) > self.tolerance**2 * size:
                ends, wanted = (_short(dot(row, state)) for state in (self.drift, self.target))
                raise beyond_control(exact, ends, wanted)

    def _require_each_state_within_reach(self) -> None:
        """One state alone, where that is enough, is the reason that is easiest to act on."""
        size = self.gap.nrows()
        for index in range(size):
            for side in (1, -1):
                self._require_within_reach(arb_mat([[side * (i == index)] for i in range(size)]))

    def _require_within_reach(self, direction: arb_mat) -> None:
        if largest(direction) == 0:
            return
        direction = (direction / largest(direction)).mid()
        drives = [self.cells.drives(costate) for costate in self.cells.costates(direction)]
        most, needed = furthest(self.box, drives), dot(direction, self.gap)
        size = largest(self.target) + largest(self.drift)
        if most is None or not needed - most > self.tolerance**2 * (abs(most) + size):
            return
        limit, wanted = most + dot(direction, self.drift), dot(direction, self.target)
        raise _out_of_reach(direction.entries(), limit, wanted, largest(self.target))

    def _too_costly(self, best: Response, value: arb) -> UnreachableError:
        direction = best.multiplier / largest(best.multiplier)
        return UnreachableError(
            f"the target cannot be reached with an energy below {float(2 * value):.1e}: it lies "
            "on or beyond the edge of the states that inputs within the bounds can approach",
            [float(entry) for entry in direction.entries()],
        )


def _out_of_reach(direction: list[arb], limit: arb, wanted: arb, size: arb) -> UnreachableError:
    # A target that only just fails needs more digits to show that it does.
    shown = 6 + round(max(0, log_size(size) - log_size(wanted - limit)) / math.log(10))
    side = -1 if all(entry <= 0 for entry in direction) else 1
    row = [side * entry for entry in direction]
    name = combination(
        [int(float(c)) if float(c) in (-1, 0, 1) else sympy.Float(float(c), shown) for c in row]
    )
    return UnreachableError(
        f"the target cannot be reached: within the bounds, {name} is at "
        f"{'most' if side > 0 else 'least'} {_short(side * limit, shown)} at the horizon, and the "
        f"target needs {_short(side * wanted, shown)}",
        [float(entry) for entry in direction],
    )


def _short(value: arb, digits: int = 6) -> str:
    return mpmath.nstr(to_mpf(value), digits).removesuffix(".0")


def prepare(
    data: Transfer,
    split: Reach,
    horizon: sympy.Expr,
    bounds: tuple[ExactBounds, ExactBounds],
    digits: int,
) -> tuple[Dual, int]:
    """The problem, and enough bits for it. At the edge of reach, the Hessian is tolerance**3."""
    base = math.ceil((3 * digits + 10) * math.log2(10))
    bits = base + 64
    while bits < base + 20_000:
        with working_precision(bits):
            dual = Dual(data, split, horizon, bounds, digits)
        if base + 2 * dual.lost_bits <= bits:
            return dual, bits
        bits = base + 2 * math.ceil(dual.lost_bits) + 32
    raise LemmataError("the Gramian is too ill-conditioned to invert; shorten the horizon")
