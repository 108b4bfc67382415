"""The towers of one claim, one for each domain, and what is believed on their word."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from proofs.errors import OutOfReach
from proofs.kernel import operators as ops
from proofs.kernel.domain import Domain
from proofs.kernel.logic import COMPARISONS, SIGNS, gap_of
from proofs.kernel.points import ball_at
from proofs.kernel.ring import Polynomial, Restart
from proofs.kernel.theorems import Certificate, Step
from proofs.oracles.algebraic_numbers import is_algebraic_zero
from proofs.oracles.cases import NORMAL_FORM, Branches, Split
from proofs.oracles.generators import Workshop
from proofs.oracles.tower import Tower

T = TypeVar("T")

_MAX_RESTARTS = 60
_MAX_SQUARED_TERMS = 300


class Towers:
    def __init__(self, workshop: Workshop) -> None:
        self.workshop = workshop
        self.built: dict[tuple[Domain, bool], Tower] = {}

    def run(
        self,
        domain: Domain,
        action: Callable[[Tower], T],
        *,
        thorough: bool = False,
        step: Step | None = None,
    ) -> T:
        """Act on the domain's tower, afresh if its generators must change. `step` rests on that."""
        key = (domain, thorough)
        tower = self.built.get(key) or Tower(domain, self.workshop, thorough, {})
        for _ in range(_MAX_RESTARTS):
            self.built[key] = tower
            try:
                found = action(tower)
            except Restart as restart:
                settings = tower.settings | {restart.key: restart.setting}
                tower = Tower(domain, self.workshop, thorough, settings)
                continue
            except Split as split:
                if isinstance(split.certificate, Branches):
                    split.certificate.asked_on(domain, frozenset(tower.trusts))
                raise
            if step is not None:
                step.trusts |= {NORMAL_FORM, *tower.trusts}
            return found
        raise OutOfReach("the generators of the normal form do not settle")


@dataclass(frozen=True)
class NormalForm(Certificate):
    """An equation whose sides have one normal form, or a sign that this form makes evident."""

    oracle = NORMAL_FORM
    towers: Towers
    thorough: bool = False
    squaring: bool = False

    def check(self, step: Step) -> None:
        def remark(tower: Tower) -> tuple[Any, ...]:
            return (self._equation if step.statement.op is ops.EQUAL else _sign)(step, tower)

        found = self.towers.run(step.domain, remark, thorough=self.thorough, step=step)
        step.say(*found, method="exact algebra")

    def _equation(self, step: Step, tower: Tower) -> tuple[Any, ...]:
        left, right = map(tower.element, step.statement.args)
        if not self.squaring:
            step.expect(tower.is_zero(left - right))
            return left.as_common_form(step.statement)
        step.expect(_vanishes_by_squaring(tower, (left - right).above))
        return "{}: squaring gives an identity, and the signs agree.", step.statement


def _sign(step: Step, tower: Tower) -> tuple[Any, ...]:
    statement = step.statement
    if statement.op is ops.REAL:
        step.expect(tower.real_value(tower.element(statement.args[0])))
        return "The normal form of {} is real.", statement.args[0]
    atom = statement.args[0] if statement.op is ops.NOT else statement
    step.expect(atom.op in COMPARISONS)
    left, right = (tower.real_value(tower.element(side)) for side in atom.args)
    step.expect(left and right)
    assert left and right
    signs, wanted = tower.signs.evident_by_factors(right - left), SIGNS[atom.op]
    step.expect(signs <= wanted if atom is statement else not signs & wanted)
    return "{}: the sides differ by {}, whose sign is evident.", statement, (right - left).term


def _vanishes_by_squaring(tower: Tower, polynomial: Polynomial, rounds: int = 4) -> bool:
    """a + b*r is zero if a^2 - b^2*r^2 is, unless it is a - b*r that vanishes."""
    ring = tower.ring
    if tower.is_zero(ring.of(polynomial)):
        return True
    roots = [g for g in ring.generators_of(polynomial) if g.kind in ("root", "abs")]
    if not roots or not rounds or roots[-1].degree != 2 or len(polynomial) > _MAX_SQUARED_TERMS:
        return False
    b, a = divmod(polynomial, roots[-1].polynomial)
    mirror = ring.of(a - b * roots[-1].polynomial)
    if not _vanishes_by_squaring(tower, ring.product(polynomial, mirror.above), rounds - 1):
        return False
    if not mirror.term.free:
        return not ball_at(mirror.term, {}, 512).contains(0)
    real = all(g.real for g in ring.generators_of(polynomial))
    return real and 1 not in tower.signs.of(ring.of(ring.product(a, b)))


class AlgebraicZero(Certificate):
    oracle = NORMAL_FORM

    def check(self, step: Step) -> None:
        step.expect(step.statement.op is ops.EQUAL and is_algebraic_zero(gap_of(step.statement)))
        step.say(
            "{}: the sides are algebraic, and closer than two different algebraic numbers of their "
            "degree and size can be.",
            step.statement,
            method="algebraic numbers",
        )
