"""Proofs, in ball arithmetic, that a cycle or a bifurcation point lies near a computed one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy
from flint import acb, acb_mat, arb, arb_mat

from numeric.impulsive.arguments import floats_of, parameter_values
from numeric.impulsive.ball_maps import BallFiring, BallMap, Signs, ball_map
from numeric.impulsive.continuation import Bifurcation
from numeric.impulsive.cycles import Cycle
from numeric.impulsive.float_maps import float_map
from numeric.impulsive.jets import Jet, ball
from numeric.impulsive.krawczyk import Inconclusive, enclose_root, refine
from symbolic.display import Displayed
from symbolic.errors import LemmataError
from symbolic.inputs import as_count, as_instance
from symbolic.precision import working_precision


class CertificationError(LemmataError):
    """No proof was found. That does not show the opposite."""


@dataclass(frozen=True, eq=False)
class Certificate(Displayed):
    """Exactly one cycle has its states in these Arb balls, and it has exactly `order` firings.

    `parameters` holds balls. `stable` is True or False when proved, and otherwise None.
    `multipliers` encloses them, largest first, or is None when Arb cannot isolate them.
    """

    order: int
    parameters: Mapping[sympy.Symbol, arb]
    states: arb_mat
    linear_outputs: tuple[arb, ...]
    doses: tuple[arb, ...]
    periods: tuple[arb, ...]
    multipliers: tuple[acb, ...] | None
    stable: bool | None


def certify_cycle(cycle: Cycle, *, digits: int = 30) -> Certificate:
    """Prove that the loop, with its exact parameters, has a cycle there, and decide its stability.

    Raises `CertificationError` when the cycle is at a fold or on a switching manifold.

    >>> from numeric.impulsive import find_cycles
    >>> from symbolic.impulsive import Plant, PulseLoop
    >>> (cycle,) = find_cycles(PulseLoop(Plant(-1, 1, 1), dose=8, period=sympy.log(2)))
    >>> certificate = certify_cycle(cycle)
    >>> certificate.stable, 8 in certificate.states[0, 0]
    (True, True)
    """
    as_instance(cycle, Cycle, "cycle")
    return _certify(cycle, None, digits)


def certify_bifurcation(bifurcation: Bifurcation, *, digits: int = 30) -> Certificate:
    """Prove that at exactly one parameter value nearby, enclosed in `parameters`, the
    cycle meets the condition that defines the bifurcation, and does so transversally."""
    as_instance(bifurcation, Bifurcation, "bifurcation")
    return _certify(bifurcation.cycle, bifurcation, digits)


def residuals(following: Sequence[Sequence[Jet]], states: Sequence[Sequence[Jet]]) -> list[Jet]:
    """Q(x_k) - x_(k+1), around the cycle."""
    pairs = zip(following, [*states[1:], states[0]], strict=True)
    return [image - x for images, state in pairs for image, x in zip(images, state, strict=True)]


def require_cycle(states: Sequence[Sequence[Jet]], firings: Sequence[BallFiring]) -> None:
    """The firings must belong to the model, and no state may come twice."""
    if not all(firing.dose.range > 0 and firing.period.range > 0 for firing in firings):
        raise Inconclusive("a dose or a period is not known to be positive")
    for state in states[1:]:
        if all(x.range.overlaps(y.range) for x, y in zip(state, states[0], strict=True)):
            raise Inconclusive("two of the cycle's states may be the same")


def stability(tests: Sequence[Jet]) -> bool | None:
    if all(test.range > 0 for test in tests):
        return True
    return False if any(test.range < 0 for test in tests) else None


class _Problem:
    """The cycle's equations on fixed pieces, and at a bifurcation one more, for the parameter."""

    def __init__(self, cycle: Cycle, bifurcation: Bifurcation | None) -> None:
        self.balls: BallMap = ball_map(cycle.loop, floats_of(cycle.parameters))
        self.cycle, self.bifurcation = cycle, bifurcation
        self.parameters = {
            key: ball(x) for key, x in parameter_values(cycle.loop, cycle.parameters).items()
        }
        floats, values = float_map(cycle.loop), floats_of(cycle.parameters)
        sides = np.where(floats.signs(cycle.linear_outputs, values) < 0, -1, 1)
        self.border: tuple[int, int] | None = None
        if bifurcation is not None and (firing := bifurcation.firing) is not None:
            named = [switch.name == bifurcation.border for switch in self.balls.pieces.switches]
            gaps = np.abs(floats.fire(cycle.states, values).switches[firing])
            self.border = (firing, int(np.argmin(np.where(named, gaps, np.inf))))
            sides[self.border] = 0
        self.signs: list[Signs] = [tuple(map(int, row)) for row in sides]

    def equations(self, unknowns: list[Jet]) -> tuple[list[Jet], Any]:
        n, parameters = self.balls.order, dict(self.parameters)
        if self.bifurcation is not None:
            parameters[self.bifurcation.parameter] = unknowns[-1]
        values = list(parameters.values())
        states = [unknowns[k * n : (k + 1) * n] for k in range(self.cycle.order)]
        firings = [self.balls.fire(x, s, values) for x, s in zip(states, self.signs, strict=True)]
        result = residuals([firing.following for firing in firings], states)
        if self.border is not None:
            k, switch = self.border
            result.append(firings[k].switches[switch])
        elif self.bifurcation is not None:
            tests = self.balls.jury(self.balls.monodromy(firings))
            result.append(tests[("fold", "flip", "torus").index(self.bifurcation.kind)])
        return result, (parameters, states, firings)

    def conclude(
        self,
        parameters: dict[sympy.Symbol, Any],
        states: list[list[Jet]],
        firings: list[BallFiring],
    ) -> Certificate:
        require_cycle(states, firings)
        for k, (firing, signs) in enumerate(zip(firings, self.signs, strict=True)):
            for switch, sign in enumerate(signs):
                if (k, switch) != self.border and not firing.switches[switch].range * sign > 0:
                    raise Inconclusive("a firing is on, or next to, a switching manifold")
        monodromy = self.balls.monodromy(firings)
        multipliers = _eigenvalues(monodromy)
        if self.bifurcation is not None and self.bifurcation.kind == "torus":
            _require_complex_pair(multipliers)
        return Certificate(
            order=len(states),
            parameters={key: x.range if isinstance(x, Jet) else x for key, x in parameters.items()},
            states=arb_mat([[x.range for x in state] for state in states]),
            linear_outputs=tuple(firing.linear_output.range for firing in firings),
            doses=tuple(firing.dose.range for firing in firings),
            periods=tuple(firing.period.range for firing in firings),
            multipliers=multipliers,
            stable=None if self.bifurcation else stability(self.balls.jury(monodromy)),
        )


def _certify(cycle: Cycle, bifurcation: Bifurcation | None, digits: int) -> Certificate:
    bits = 4 * as_count(digits, "digits") + 32
    guess = [*cycle.states.ravel(), *([bifurcation.value] if bifurcation else [])]
    with working_precision(bits + 32):
        problem = _Problem(cycle, bifurcation)
        try:
            centre = refine(problem.equations, guess)

            def shifted(box: list[Jet]) -> tuple[list[Jet], Any]:
                return problem.equations([u + x for u, x in zip(box, centre, strict=True)])

            radius = arb(max(map(abs, guess)) or 1) * arb(2) ** -bits
            return problem.conclude(*enclose_root(shifted, [radius] * len(guess)))
        except Inconclusive as reason:
            what = bifurcation.kind if bifurcation else f"{cycle.order}-cycle"
            raise CertificationError(f"the {what} could not be certified: {reason}") from None


def _eigenvalues(matrix: list[list[Jet]]) -> tuple[acb, ...] | None:
    try:
        found = acb_mat([[acb(x.range) for x in row] for row in matrix]).eig(multiple=True)
    except ValueError:
        return None
    return tuple(sorted(found, key=lambda x: -float(abs(x))))


def _require_complex_pair(multipliers: tuple[acb, ...] | None) -> None:
    """Two multipliers have the product 1. If no others can, and they are not real, they are
    each other's conjugates, and so on the circle."""
    found = multipliers or ()
    pairs = [(a, b) for k, a in enumerate(found) for b in found[:k] if (a * b).contains(1)]
    if len(pairs) != 1 or pairs[0][0].imag.contains(0):
        raise Inconclusive("the multipliers whose product is 1 are not known to be a complex pair")
