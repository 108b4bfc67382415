"""SymPy's expressions as the kernel's terms, for work that goes to sums of squares directly."""

from collections.abc import Iterable
from contextlib import suppress

import sympy

from proofs.errors import OutOfReach, OutOfTime
from proofs.kernel.conversion import term_of
from proofs.kernel.domain import Domain
from proofs.kernel.term import Term, symbol
from proofs.provers.session import Session
from proofs.result import Result
from proofs.stability.relations import sign_limits


def as_term(expression: sympy.Basic) -> Term:
    """All of its symbols are real, and have different names. It may raise `OutOfReach`."""
    return term_of(expression, {s: symbol(s.name) for s in expression.free_symbols})


def as_domain(condition: sympy.Basic, symbols: Iterable[sympy.Symbol]) -> Domain:
    """Where the condition holds, and the symbols have their declared signs."""
    limits = [
        limit
        for s in sympy.ordered({*symbols, *condition.free_symbols})
        for limit in sign_limits(s)
    ]
    parts = [*sympy.ordered(sympy.And.make_args(condition)), *limits]
    return Domain.of(*(as_term(part) for part in parts if part is not sympy.true))


def proof_by_squares(claim: sympy.Basic, condition: sympy.Basic, seconds: float) -> Result:
    """Proved by the kernel, or undecided."""
    with suppress(OutOfReach, OutOfTime):
        domain = as_domain(condition, claim.free_symbols)
        if theorem := Session(seconds).prove_by_squares(as_term(claim), domain):
            trusts = tuple(sorted(theorem.trusts))
            return Result("proved", "sum of squares", steps=theorem.steps, trusts=trusts)
    return Result("undecided", "sum of squares")
