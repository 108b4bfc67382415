"""Ring identities, cofactors, sums of squares, and inequalities in an equivalent form."""

from collections.abc import Sequence
from dataclasses import dataclass

from proofs.kernel import operators as ops
from proofs.kernel.domain import Domain
from proofs.kernel.logic import ORDERINGS, at_most, either, equal, gap_of, is_real, less, unequal
from proofs.kernel.ring import rational_function
from proofs.kernel.term import ZERO, Term, add
from proofs.kernel.theorems import Certificate, Step


class RingIdentity(Certificate):
    """The sides are the same rational function of their other parts."""

    def check(self, step: Step) -> None:
        step.expect(step.statement.op is ops.EQUAL)
        left, right = rational_function(*step.statement.args)
        step.expect((left - right).above.is_zero())
        step.say(*left.as_common_form(step.statement), method="exact algebra")


@dataclass(frozen=True)
class Cofactors(Certificate):
    """The difference of the sides is a combination of assumed equations."""

    multiples: Sequence[tuple[Term, Term]]

    def check(self, step: Step) -> None:
        equations = [equation for _, equation in self.multiples]
        step.expect(all(e.op is ops.EQUAL for e in (step.statement, *equations)))
        step.expect(all(equation in step.domain.known for equation in equations))
        total = add(*(cofactor * gap_of(equation) for cofactor, equation in self.multiples))
        step.expect(step.is_defined(total))
        (rest,) = rational_function(gap_of(step.statement) - total)
        step.expect(rest.above.is_zero())
        text = "{}: the sides differ by {}, which the assumptions make zero."
        step.say(text, step.statement, total, method="exact algebra")


def _require_gap(step: Step, form: Term, statement: Term, domain: Domain | None = None) -> None:
    """That the sides of an inequality are real, and differ by this."""
    step.expect(statement.op in ORDERINGS and step.is_defined(form))
    # An integral that is compared may be infinite, and then the difference says nothing.
    step.expect(all(step.is_defined(side) for side in step.statement.args if side.op.binds))
    step.expect(all(step.holds(is_real(side)) for side in statement.args if not side.real))
    step.expect(step.holds(equal(gap_of(statement), form), domain))


@dataclass(frozen=True)
class SumOfSquares(Certificate):
    """The sides differ by `rest`, which is not negative, plus squares with positive weights."""

    squares: Sequence[tuple[Term, Term]]
    rest: Term = ZERO

    def check(self, step: Step) -> None:
        total = add(*(weight * base**2 for weight, base in self.squares), self.rest)
        _require_gap(step, total, step.statement)
        for weight, base in self.squares:
            step.expect(step.holds(less(ZERO, weight)) and (base.real or step.holds(is_real(base))))
        step.expect(step.holds(at_most(ZERO, self.rest)))
        text = "{}: the sides differ by {}."
        if step.statement.op is ops.LESS and not step.holds(less(ZERO, self.rest)):
            bases = (unequal(base, ZERO) for _, base in self.squares)
            step.part(either(less(ZERO, self.rest), *bases), lemma=True)
            text += " Not all of these vanish:"
        step.say(text, step.statement, total, method="sum of squares")


def through(statement: Term, rising: str) -> Term:
    """An inequality between the logarithms or the squares of the sides, or the same one."""
    sides = statement.args
    if rising:
        sides = tuple(ops.LOG(side) if rising == "log" else side**2 for side in sides)
    return statement.op(*sides)


@dataclass(frozen=True)
class Cleared(Certificate):
    """The sides differ by `gap` times factors that are positive, or vanish only with it.

    With `rising`, "log" or "square", that function is first applied to both sides.
    """

    gap: Term
    factors: Sequence[Term]
    rising: str = ""

    def check(self, step: Step) -> None:
        statement, order = step.statement, step.statement.op
        step.expect(order in ORDERINGS)
        if self.rising:
            above = less if self.rising == "log" else at_most
            step.expect(all(step.holds(above(ZERO, side)) for side in statement.args))
        cleared = order(ZERO, self.gap)
        step.part(cleared)
        _require_gap(step, ops.MUL(self.gap, *self.factors), through(statement, self.rising))
        for factor in self.factors:
            weakly = order(ZERO, factor)
            step.expect(step.holds(weakly) or step.holds(weakly, step.domain.assuming(cleared)))
        step.say("{} follows from {}.", statement, cleared)
