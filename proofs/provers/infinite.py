"""Limits, series and improper integrals, which no sample can evaluate until they are worked out."""

from contextlib import suppress
from dataclasses import dataclass, field
from itertools import cycle, product

from flint import fmpq

from proofs.errors import OutOfReach
from proofs.kernel import operators as ops
from proofs.kernel.certificates.closed_forms import put_in, with_values
from proofs.kernel.certificates.integrals import range_of
from proofs.kernel.domain import Domain
from proofs.kernel.logic import TRUE, unequal
from proofs.kernel.obligations import (
    CONVERGES,
    conditions_of,
    existence_of,
    is_infinite,
    may_not_exist,
)
from proofs.kernel.points import ball_at
from proofs.kernel.rewriting import substitute
from proofs.kernel.term import ZERO, Term, infinite_sign, number, subterms, symbols_of
from proofs.kernel.theorems import Step, Theorem
from proofs.provers.antiderivatives import proposed
from proofs.provers.closed_forms import Expansion
from proofs.provers.session import Session
from proofs.search.sampling import Recipe, Sampler


@dataclass(frozen=True)
class Finite:
    """A statement with `values` put in. They are SymPy's word alone unless `verified`.

    Without `exists`, something is left in it that was not shown to converge.
    """

    statement: Term
    theorems: tuple[Theorem, ...] = ()
    values: dict[Term, Term] = field(default_factory=dict)
    verified: bool = True
    exists: bool = True
    obstacle: str = ""


def quick_to_sample(
    statement: Term, domain: Domain, session: Session
) -> tuple[Term, list[Theorem]]:
    """The same statement, with closed forms in place of quadrature wherever they hold."""
    theorems = []
    for part in subterms(statement, enter_binders=False):
        if part.op is ops.INTEGRAL and part.free:
            theorems += Expansion(session.goal(TRUE, domain), part).theorems
    theorems = [theorem for theorem in theorems if not infinite_sign(theorem.value)]
    step = Step(statement, domain, session)
    return with_values(step, statement, theorems, conditionally=True), theorems


def _has_no_pole(binder: Term, domain: Domain, session: Session) -> bool:
    """SymPy may answer for an integrand with a pole at a finite end, but not for one between."""
    variable, body, lower, _ = binder.args
    within = domain.assuming(range_of(binder))
    if binder.op is ops.INTEGRAL and not infinite_sign(lower):
        within = within.assuming(unequal(variable, lower))
    inner = any(map(may_not_exist, subterms(body)))
    return not inner and all(session.lemma(c, within) for c in conditions_of(body))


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


def _guess(binder: Term, domain: Domain, session: Session) -> Term | None:
    is_limit = binder.op is ops.LIMIT
    if not all(session.lemma(inner, domain) for inner in existence_of(CONVERGES(binder))):
        return None
    with suppress(OutOfReach):
        if is_infinite(binder) and (is_limit or _has_no_pole(binder, domain, session)):
            value = proposed(binder, domain, lambda write: write(binder).doit())
            return None if is_limit and _settles_elsewhere(binder, value, domain) else value
    return None


def without_infinities(statement: Term, domain: Domain, session: Session) -> Finite:
    binders = (part for part in subterms(statement, enter_binders=False) if part.op.binds)
    theorems: list[Theorem] = []
    values: dict[Term, Term] = {}
    verified, obstacles = True, []
    for part in (part for part in binders if any(map(may_not_exist, subterms(part)))):
        expansion = Expansion(session.goal(TRUE, domain), part)
        if expansion.theorems and all(session.prove(p, domain) for p in expansion.provisos):
            theorems += expansion.theorems
            values |= expansion.values
        elif (guess := _guess(part, domain, session)) is not None:
            values[part], verified = guess, False
        obstacles += expansion.obstacles
    statement = put_in(statement, values)
    exists = all(session.lemma(obligation, domain) for obligation in existence_of(statement))
    return Finite(statement, tuple(theorems), values, verified, exists, next(iter(obstacles), ""))
