"""Limits, series and improper integrals, which no sample can evaluate until they are worked out."""

from contextlib import suppress
from dataclasses import dataclass, field
from itertools import cycle, product

from flint import fmpq

from proofs.arithmetic.points import ball_at
from proofs.arithmetic.sampling import Recipe, Sampler
from proofs.errors import OutOfReach
from proofs.provers.closed_forms import Expansion
from proofs.provers.goal import Goal
from proofs.provers.session import Session
from proofs.terms.domain import Domain
from proofs.terms.logic import FALSE, TRUE, at_most, both, choose, either, unequal
from proofs.terms.poles import conditions_of, is_infinite, may_not_exist
from proofs.terms.rewriting import substitute
from proofs.terms.term import BINDERS, ZERO, Term, infinite_sign, number, subterms, symbols_of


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


def _settles_elsewhere(limit: Term, value: Term, domain: Domain) -> bool:
    """Whether samples close to the point speak against this value, as they do at a branch cut."""
    variable, body, at, side = limit.args
    sampler = Sampler(domain, symbols_of(limit))
    pairs = product([Recipe("simple", k) for k in range(4)], repeat=2)
    simple = (sampler.point(cycle(pair)) for pair in pairs)
    directions = (1, -1) if side is ZERO else (int(side.data),)
    for point in (*filter(sampler.admits, simple), *sampler.generic_points(3)):
        for direction in directions:
            places = [
                number(infinite_sign(at) * far) if infinite_sign(at) else at + fmpq(direction, far)
                for far in (10**60, 10**90)
            ]
            near, nearer = (ball_at(substitute(body, {variable: x}), point, 1_024) for x in places)
            gap = abs(nearer - ball_at(value, point))
            if gap > 1e-6 and gap > 10**6 * abs(near - nearer):
                return True
    return False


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
            value = proposed(part, domain, lambda write, part=part: write(part).doit())  # type: ignore[misc]
            if part.op != "limit" or not _settles_elsewhere(part, value, domain):
                values[part], verified = value, False
        exists &= part in values
    rewriting = Expansion(Goal(TRUE, domain, session), keep_specials=True, only=values)
    rewritten = rewriting.of(statement)
    # An infinite value is of no use inside arithmetic, so its integral or sum is still there.
    exists &= not any(part in values for part in subterms(rewritten))
    return Finite(rewritten, verified, tuple(steps), obstacle, values, exists)
