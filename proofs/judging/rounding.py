"""A printed number that fails at face value may still be met within the rounding of its inputs."""

from dataclasses import replace

from flint import fmpq

from proofs.judging.verdicts import Judgement, patiently
from proofs.kernel import operators as ops
from proofs.kernel.domain import Domain
from proofs.kernel.logic import conjuncts, negate
from proofs.kernel.points import ball_at, truth_at
from proofs.kernel.rewriting import substitute
from proofs.kernel.term import Term, infinite_sign, number, subterms, symbols_of
from proofs.provers.infinite import without_infinities
from proofs.provers.session import Session
from proofs.readers.syntax.problem import Problem
from proofs.readers.syntax.values import scalars_of
from proofs.result import Verdict
from proofs.search.hunting import Point

_GRID = 10**9


def within_rounding(refutation: Judgement, varied: Problem, session: Session) -> Judgement:
    """`varied` is the refuted problem with its rounded inputs as unknowns."""
    witness, patient = refutation.point or {}, patiently(session)
    finite = without_infinities(varied.statement, varied.domain, session)
    step = substitute(varied.steps[refutation.step].statement, finite.values)
    statement = substitute(step, witness)
    domain = varied.domain.substituted(witness)
    inputs = symbols_of(
        *(x for value in varied.inventory.rounded.values() for x in scalars_of(value))
    )
    names = ", ".join(varied.inventory.rounded)
    reason = f"It fails at face value, which the rounding of {names} may explain. Give more digits."
    unexplained = Judgement(
        "undecided", "rounding of inputs", reason, point=witness, step=refutation.step
    )
    if not (finite.verified and finite.exists) or any(map(infinite_sign, finite.values.values())):
        return unexplained
    ranges = Domain.of(*(f for f in varied.ledger.assumed.facts if not f.free & witness.keys()))

    def excluded() -> Judgement:
        # An engine's formula says nothing of the inputs that its conditions leave out.
        provisos = (p.args[1] for p in subterms(statement) if p.op is ops.GIVEN)
        needed = dict.fromkeys(c for p in provisos for c in conjuncts(p) if c.free & set(inputs))
        if not all(patient.holds(condition, ranges) for condition in needed):
            return unexplained
        reason = f"No values within the rounding of {names} give it either."
        return replace(refutation, reason=reason, trusts=refutation.trusts | patient.trusts)

    # Where the assumptions tie the witness to the inputs, other inputs bring other points.
    tied = [
        f for f in varied.ledger.assumed.facts if f.free & set(inputs) and f.free & witness.keys()
    ]
    if not all(patient.holds(substitute(fact, witness), ranges) for fact in tied):
        nowhere = patient.holds(negate(step), varied.domain)
        return excluded() if nowhere else unexplained
    if any(domain.encloser.truth(part) is False for part in conjuncts(statement)):
        return excluded()
    point = _best_fit(varied, finite.values, witness, inputs)
    if point is not None and truth_at(domain.statement, point) and truth_at(statement, point):
        shown = ", ".join(f"{x.name} = {float(value.data):.12g}" for x, value in point.items())
        reason = (
            f"It fails at face value, but is met within the rounding of {names}, as at {shown}."
        )
        # The same inputs must serve every step, and every value of the other symbols.
        whole, others = substitute(finite.statement, point), varied.domain.substituted(point)
        holds = truth_at(whole, {}) if not whole.free else patient.holds(whole, others)
        verdict: Verdict = "supported" if holds else "undecided"
        return Judgement(verdict, "rounding of inputs", reason, point=witness, step=refutation.step)
    parts = [negate(part) for part in conjuncts(statement)]
    failing = [part for part in parts if point is None or truth_at(part, point)]
    if any(patient.holds(part, domain) for part in failing[:6]) or patient.holds(
        negate(statement), domain
    ):
        return excluded()
    return unexplained


def _best_fit(
    varied: Problem, closed: dict[Term, Term], witness: Point, inputs: list[Term]
) -> Point | None:
    """The inputs that come closest, by least squares: a guess, for exact arithmetic to check."""
    from scipy.optimize import least_squares

    ranges = [
        tuple(facts[0].args[side].data for side, facts in enumerate(varied.domain.bounds(x)))
        for x in inputs
    ]
    gaps = [
        (link.printed, substitute(link.left - link.right, closed))
        for link in varied.inventory.links
        if link.printed is not None
    ]

    def point_at(shares: list[float]) -> Point:
        return {
            x: number(low + (high - low) * fmpq(round(share * _GRID), _GRID))
            for x, (low, high), share in zip(inputs, ranges, shares, strict=True)
        }

    def misfits(shares: list[float]) -> list[float]:
        point, found = witness | point_at(shares), []
        for printed, difference in gaps:
            gap = ball_at(difference, point)
            for digits, part in ((printed.real, gap.real), (printed.imaginary, gap.imag)):
                if digits is not None:
                    # The admitted values are centred a quarter of a unit further from zero.
                    miss = float(part / digits.unit) - 0.25 * (
                        (digits.value > 0) - (digits.value < 0)
                    )
                    found.append(miss * max(0.0, 1 - 0.6 / abs(miss)) if miss else 0.0)
        return found

    try:
        fit = least_squares(
            misfits, [0.5] * len(inputs), bounds=(0, 1), diff_step=1e-4, max_nfev=60, gtol=1e-14
        )
    except ValueError:
        return None
    return point_at(list(fit.x))
