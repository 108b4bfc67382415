"""Limits, series and improper integrals, which no sample can evaluate until they are worked out."""

from contextlib import suppress
from dataclasses import dataclass, field

from proofs.errors import OutOfReach
from proofs.provers.closed_forms import Expansion
from proofs.provers.goal import Goal
from proofs.provers.session import Session
from proofs.terms.domain import Domain
from proofs.terms.logic import FALSE, TRUE, at_most, both, choose, either, unequal
from proofs.terms.poles import conditions_of, is_infinite, may_not_exist
from proofs.terms.rewriting import substitute
from proofs.terms.term import BINDERS, ZERO, Term, infinite_sign, subterms


@dataclass(frozen=True)
class Finite:
    """A statement with closed forms put in. They are SymPy's word alone unless `verified`.

    Without `exists`, something is left in it that was not shown to converge.
    """

    statement: Term
    verified: bool = True
    steps: tuple[str, ...] = ()
    obstacle: str = ""
    values: dict[Term, Term] = field(default_factory=dict)
    exists: bool = True


def quick_to_sample(statement: Term, domain: Domain, session: Session) -> Term:
    """The same statement, with closed forms in place of quadrature wherever they hold."""
    values = {}
    for part in subterms(statement, enter_binders=False):
        if part.op == "integral" and part.free:
            expansion = Expansion(session.goal(TRUE, domain), keep_specials=True)
            if (value := expansion.of(part)) is not part:
                values[part] = choose(
                    both(*(unequal(f, ZERO) for f in expansion.nonzero)), value, part
                )
    return substitute(statement, values)


def _is_doubtful(term: Term) -> bool:
    return term.op in BINDERS and any(map(may_not_exist, subterms(term)))


def _is_proper(binder: Term, domain: Domain, session: Session) -> bool:
    """Whether the body is defined from one limit to the other, finite ones included."""
    variable, body, lower, upper = binder.args
    if any(map(may_not_exist, subterms(body))):
        return False

    def from_to(start: Term, end: Term) -> Term:
        if infinite_sign(start) > 0 or infinite_sign(end) < 0:
            return FALSE
        pairs = ((start, variable), (variable, end))
        return both(*(at_most(a, b) for a, b in pairs if not any(map(infinite_sign, (a, b)))))

    reached = from_to(lower, upper)
    # A finite sum is never reversed: it is empty, or left out by its condition.
    if binder.op == "integral" or is_infinite(binder):
        reached = either(reached, from_to(upper, lower))
    # SymPy may answer for an integrand with a pole at a finite end, but not for one between.
    if is_infinite(binder) and binder.op == "integral" and not infinite_sign(lower):
        reached = both(reached, unequal(variable, lower))
    within = domain.assuming(reached)
    return all(session.prove(condition, within, patient=False) for condition in conditions_of(body))


def without_infinities(statement: Term, domain: Domain, session: Session) -> Finite:
    parts = [part for part in subterms(statement, enter_binders=False) if _is_doubtful(part)]
    if not parts:
        return Finite(statement)
    from proofs.provers.antiderivatives import proposed

    values, steps, verified, exists, obstacle = {}, [], True, True, ""
    for part in parts:
        expansion = Expansion(session.goal(TRUE, domain), keep_specials=True)
        value = expansion.of(part)
        if value is not part and all(
            session.prove(unequal(f, ZERO), domain) for f in expansion.nonzero
        ):
            values[part] = value
            steps += expansion.steps
            continue
        obstacle = obstacle or next(iter(expansion.obstacles), "")
        if not is_infinite(part):
            exists &= _is_proper(part, domain, session)
            continue
        if part.op != "limit" and not _is_proper(part, domain, session):
            exists = False
            continue
        with suppress(OutOfReach):
            values[part] = proposed(part, domain, lambda write, part=part: write(part).doit())  # type: ignore[misc]
            verified = False
        exists &= part in values
    rewriting = Expansion(Goal(TRUE, domain, session), keep_specials=True, only=values)
    rewritten = rewriting.of(statement)
    # An infinite value is of no use inside arithmetic, so its integral or sum is still there.
    exists &= not any(part in values for part in subterms(rewritten))
    return Finite(rewritten, verified, tuple(steps), obstacle, values, exists)
