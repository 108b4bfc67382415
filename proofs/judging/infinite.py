"""Limits, series and improper integrals, which no sample can evaluate until they are worked out."""

from contextlib import suppress
from dataclasses import dataclass, field

from proofs.errors import OutOfReach
from proofs.provers.closed_forms import Expansion
from proofs.provers.goal import Goal
from proofs.provers.session import Session
from proofs.terms.domain import Domain
from proofs.terms.logic import TRUE, both, choose, unequal
from proofs.terms.poles import conditions_of
from proofs.terms.rewriting import substitute
from proofs.terms.term import BINDERS, ZERO, Term, infinite_sign, subterms


@dataclass(frozen=True)
class Finite:
    """A statement with closed forms put in. They are SymPy's word alone unless `verified`."""

    statement: Term
    verified: bool = True
    steps: tuple[str, ...] = ()
    obstacle: str = ""
    values: dict[Term, Term] = field(default_factory=dict)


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


def _infinite_parts(statement: Term) -> list[Term]:
    binders = (part for part in subterms(statement, enter_binders=False) if part.op in BINDERS)
    return [binder for binder in binders if _is_infinite(binder) or _may_be_improper(binder)]


def _is_infinite(binder: Term) -> bool:
    return binder.op == "limit" or any(map(infinite_sign, binder.args[2:]))


def _may_be_improper(binder: Term) -> bool:
    variable, body = binder.args[:2]
    return binder.op == "integral" and any(variable in c.free for c in conditions_of(body))


def without_infinities(statement: Term, domain: Domain, session: Session) -> Finite:
    parts = _infinite_parts(statement)
    if not parts:
        return Finite(statement)
    from proofs.provers.antiderivatives import proposed

    values, steps, verified, obstacle = {}, [], True, ""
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
        if not _is_infinite(part):
            continue
        with suppress(OutOfReach):
            values[part] = proposed(part, domain, lambda write, part=part: write(part).doit())  # type: ignore[misc]
            verified = False
    rewriting = Expansion(Goal(TRUE, domain, session), keep_specials=True, only=values)
    return Finite(rewriting.of(statement), verified, tuple(steps), obstacle, values)
