"""Sums of modes, compared and integrated through their Laplace transforms: no root is needed."""

from dataclasses import dataclass

from proofs.kernel import operators as ops
from proofs.kernel.domain import Domain
from proofs.kernel.fractions import fraction_in
from proofs.kernel.logic import both, equal, gap_of
from proofs.kernel.obligations import conditions_of
from proofs.kernel.regularity import is_smooth
from proofs.kernel.rewriting import fresh
from proofs.kernel.signal_modes import Signals, bare
from proofs.kernel.term import INFINITY, ZERO, Smooth, Term, symbol
from proofs.kernel.theorems import Certificate, Step, Valuation
from proofs.kernel.transforms import transform


def _is_entire(term: Term, t: Term) -> bool:
    poles = any(t in condition.free for condition in conditions_of(term))
    return t.real and not t.integer and not poles and is_smooth(term, Smooth.MEROMORPHIC, t)


@dataclass(frozen=True)
class SameTransform(Certificate):
    """Entire functions of the time with one transform are equal."""

    time: Term

    def check(self, step: Step) -> None:
        step.expect(step.statement.op is ops.EQUAL and step.statement.plain)
        gap = bare(gap_of(step.statement))
        step.expect(self.time.op is ops.SYMBOL and _is_entire(gap, self.time))
        s = fresh(symbol("s"), gap)
        # Single modes may have poles at 0, which cancel.
        lowest = min([0, *(mode.power for mode in Signals(self.time, Domain()).modes(gap))])
        above, _ = fraction_in(transform(self.time, self.time**-lowest * gap, s), s)
        domain = step.domain.assuming(*step.granted)
        step.expect(step.holds(both(*(equal(c, ZERO) for c in above)), domain))
        step.say("{}: the sides have one transform.", step.statement, method="Laplace transform")


class TransformAtZero(Valuation):
    """The integral over all time of modes that fade."""

    def value(self, step: Step, binder: Term) -> Term:
        step.expect(binder.op is ops.INTEGRAL and binder.args[2:] == (ZERO, INFINITY))
        t, body = binder.args[:2]
        step.expect(binder.plain and _is_entire(bare(body), t))
        step.expect(step.is_defined(body, step.domain.without(t).assuming(ops.LESS(ZERO, t))))
        value = transform(t, bare(body), ZERO)
        step.expect(step.is_defined(value), "the integrand was not shown to fade")
        return value
