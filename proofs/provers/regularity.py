"""What the methods of analysis need of a term: that it is real, defined and continuous."""

from proofs.provers.goal import Goal
from proofs.terms.domain import Domain
from proofs.terms.logic import STATEMENTS, at_most, both, unequal
from proofs.terms.poles import conditions_of
from proofs.terms.term import ONE, ZERO, Term, subterms

_JUMPS = frozenset({"sign", "floor", "ite", "atan2", "integral", "sum", "limit", "inf"})


def _real_when(part: Term) -> Term | None:
    """What makes a function of real arguments real."""
    first = part.args[0]
    match part.op:
        case "pow" if not part.args[1].integer:
            return at_most(ZERO, first)
        case "log":
            return at_most(ZERO, first)
        case "asin" | "acos" | "atanh":
            return both(at_most(-ONE, first), at_most(first, ONE))
        case "acosh":
            return at_most(ONE, first)
    return None


def is_real_throughout(goal: Goal, term: Term, domain: Domain) -> bool:
    """Whether every subterm is real on a domain on which the term is defined."""
    parts = [part for part in subterms(term, enter_binders=False) if not part.real]
    doubtful = [part for part in parts if part.op not in STATEMENTS]
    if any(not part.args or part.op in _JUMPS for part in doubtful):
        return False
    if doubtful and any(part.op == "ite" and not part.total for part in subterms(term)):
        return False
    needed = (_real_when(part) for part in doubtful)
    return all(goal.lemma(statement, domain) for statement in needed if statement is not None)


def is_defined(goal: Goal, term: Term, domain: Domain) -> bool:
    return all(goal.lemma(condition, domain) for condition in conditions_of(term))


def has_jumps(term: Term, variable: Term) -> bool:
    return any(part.op in _JUMPS and variable in part.free for part in subterms(term))


def continuity_conditions(term: Term, variable: Term) -> list[Term]:
    """Beyond being defined and real: a power with a moving exponent may jump at base 0."""
    powers = (part for part in subterms(term) if part.op == "pow" and variable in part.free)
    return [unequal(power.args[0], ZERO) for power in powers if power.args[1].op != "num"]
