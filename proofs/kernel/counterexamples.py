"""Counterexamples, and the one way to make them: a point that passes its check."""

from collections.abc import Sequence
from dataclasses import dataclass

from proofs.kernel.certificates.closed_forms import with_values
from proofs.kernel.domain import Domain
from proofs.kernel.instances import Instance
from proofs.kernel.logic import AND, both, conjuncts, is_real, negate
from proofs.kernel.obligations import listed_conditions
from proofs.kernel.points import Point, truth_at
from proofs.kernel.rewriting import substitute
from proofs.kernel.sorts import SCALAR
from proofs.kernel.term import SYMBOL, Term, symbols_of
from proofs.kernel.theorems import Prover, Rejected, Step, Theorem

_USUAL_BITS, _FINE_BITS = (256, 2_048), (4_096, 40_000, 450_000)
_SEAL = object()


@dataclass(frozen=True)
class Counterexample:
    """At `point` the facts of `domain` are true, and `statement` is false."""

    statement: Term
    domain: Domain
    point: Point
    trusts: frozenset[str]
    seal: object

    def __post_init__(self) -> None:
        if self.seal is not _SEAL:
            raise TypeError("only the kernel makes a counterexample: hand a point to refute")
        object.__setattr__(self, "seal", None)


def refute(
    statement: Term, domain: Domain, point: Point, prover: Prover, values: Sequence[Theorem] = ()
) -> Counterexample | None:
    """`values` are closed forms that help to evaluate the statement, in general or at the point."""
    step = Step(statement, domain, prover)
    point = {key: value for key, value in point.items() if key.op is SYMBOL}
    try:
        provisos = (theorem.domain.statement for theorem in values)
        step.expect(point.keys() >= set(symbols_of(statement, domain.statement, *provisos)))
        for symbol, value in point.items():
            step.expect(not value.free and value.sort is symbol.sort is SCALAR)
            step.expect(value.integer or not symbol.integer)
            step.expect(_is_true(step, is_real(value) if symbol.real else both(), {}))
        step.expect(_is_true(step, domain.statement, point))
        failure = negate(with_values(step, statement, values, conditionally=True))
        if any(theorem.domain == Domain() for theorem in values):
            failure = with_values(step, substitute(failure, point), values, conditionally=True)
        step.expect(_is_true(step, failure, point))
    except Rejected:
        return None
    return Counterexample(statement, domain, point, frozenset(step.trusts), _SEAL)


def refute_in(
    instance: Instance, statement: Term, domain: Domain, point: Point, prover: Prover
) -> Counterexample | None:
    """For a statement about all sizes or all functions. The point gives the instance's unknowns."""
    instance = Instance(instance.integers, instance.bases, list(instance.rules.values()))
    facts = domain.assuming(*listed_conditions(statement))
    found = refute(instance.term(statement), instance.domain(facts), point, prover)
    if found is None:
        return None
    trusts = found.trusts | ({"local existence of solutions"} if instance.moment else set())
    return Counterexample(statement, domain, found.point, trusts, _SEAL)


def is_true_at(step: Step, statement: Term, point: Point) -> bool:
    """Whether a prover shows the statement at a point where balls cannot, as with a tie."""
    return step.is_true(substitute(statement, point), Domain())


def _is_true(step: Step, statement: Term, point: Point) -> bool:
    if (truth := truth_at(statement, point, _USUAL_BITS)) is not None:
        return truth
    if statement.op is AND and not statement.plain:
        return all(_is_true(step, part, point) for part in statement.args)
    parts = conjuncts(negate(statement))
    # Of alternatives, one that balls cannot deny is enough.
    likely = (negate(part) for part in parts if truth_at(part, point, _USUAL_BITS[:1]) is None)
    return (
        (len(parts) > 1 and any(is_true_at(step, part, point) for part in likely))
        or is_true_at(step, statement, point)
        or truth_at(statement, point, _FINE_BITS) is True
    )
