"""Engines propose: their answers are proved to meet their defining equations, or are named."""

from dataclasses import replace
from functools import lru_cache

from proofs.errors import Disagreement
from proofs.judging.verdicts import Judgement
from proofs.kernel.domain import Domain
from proofs.kernel.logic import TRUE, conjuncts
from proofs.kernel.obligations import conditions_of
from proofs.kernel.term import Term, size_of, symbols_of
from proofs.kernel.theorems import Step
from proofs.provers.session import Session
from proofs.readers.syntax.defining_equations import PARTLY_CHECKED
from proofs.readers.syntax.inventory import EngineCall
from proofs.readers.syntax.problem import Problem
from proofs.search.hunting import Hunt

_LARGEST_PROVED = 1_500


def with_engines_checked(problem: Problem, judgement: Judgement, session: Session) -> Judgement:
    if judgement.verdict == "undecided":
        return judgement
    trusts = set(judgement.trusts)
    for call in dict.fromkeys(problem.inventory.calls):
        trusts |= _trusts(call, problem.domain, session)
    return replace(judgement, trusts=frozenset(trusts))


def _trusts(call: EngineCall, domain: Domain, session: Session) -> frozenset[str]:
    if call.check is None:
        return frozenset({call.name})
    statement, roaming = call.check()
    if statement is None:
        return frozenset({call.name})
    # Its conditions are printed, or proved. Facts about other symbols would spoil the sharing.
    facts = (*domain.facts, *call.conditions)
    near = Domain.of(*(f for f in facts if f.free <= statement.free and f.free.isdisjoint(roaming)))
    known = _checked(call.name, statement, near)
    if not known:
        known.append(_check(call.name, statement, near, session))
    return known[0]


@lru_cache(maxsize=256)
def _checked(name: str, statement: Term, domain: Domain) -> list[frozenset[str]]:
    """A place for the outcome, since many claims of a paper share one call."""
    return []


def _check(name: str, statement: Term, domain: Domain, session: Session) -> frozenset[str]:
    step = Step(TRUE, domain, session.throughout(session.prove_quickly))
    session.hints.clear()
    defined = domain.assuming(*conditions_of(statement))
    parts = (step.holds(part, defined) for part in conjuncts(statement))
    if size_of(statement) <= _LARGEST_PROVED and all(parts):
        # The check says nothing at poles of its own, which are the degenerate parameters.
        whole = step.is_defined(statement, domain) and name not in PARTLY_CHECKED
        return frozenset(step.trusts | (set() if whole else {name}))
    hunt = Hunt(statement, defined, symbols_of(statement), session, 0)
    if hunt.at_simple_points() is not None or hunt.at_hints() is not None:
        raise Disagreement(f"the answer of {name} does not meet its defining equation")
    return frozenset({name})
