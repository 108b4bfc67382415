"""The closed form of an expression in the claims language."""

from typing import Any

from flint import ctx

from proofs.audit import Audit
from proofs.errors import OutOfReach
from proofs.provers.closed_forms import Expansion
from proofs.provers.goal import Goal
from proofs.provers.session import PRECISION, Session
from proofs.readers.syntax import values
from proofs.readers.syntax.elaborating import Context
from proofs.readers.syntax.inventory import Inventory
from proofs.readers.syntax.names import NameChecker
from proofs.readers.syntax.problem import assume, assumptions_of
from proofs.readers.syntax.python_values import writer_for, written
from proofs.readers.syntax.scope import Scope, located
from proofs.terms.domain import Domain
from proofs.terms.logic import TRUE
from proofs.terms.poles import conditions_of, nonzero
from proofs.terms.term import contains
from symbolic.conditional import Conditional
from symbolic.errors import InputError


def derive(expression: str, audit: Audit) -> Conditional:
    """An expression as a SymPy object, with the conditions under which it is defined.

    An integral, sum or limit is replaced by a closed form only when that has been verified.
    """
    scope = Scope(audit)
    with located(audit.name), ctx.workprec(PRECISION):
        node = scope.parse(expression)
        NameChecker(scope).tree(node)
        context = Context(scope, Inventory())
        for assumption in assumptions_of(context):
            assume(context, assumption)
        try:
            value = context.value(node)
            session, facts = Session(), context.inventory.facts
            assumed = Domain.of(*conditions_of(*facts), *facts)
            conditions = conditions_of(*values.scalars_of(value))
            domain = assumed.assuming(*conditions)
            expansion = Expansion(Goal(TRUE, domain, session), keep_specials=True)
            value = values.entrywise(value, expansion.of)
            conditions += [c for factor in expansion.nonzero for c in nonzero(factor)]
            if any(contains(entry, "ball") for entry in values.scalars_of(value)):
                raise OutOfReach("it uses a number that was computed, not derived")
            writer = writer_for(context)
            needed: Any = session.needed(conditions, assumed)
            if any(not condition.free for condition in needed):
                raise InputError(f"the expression is not defined: it needs {needed[0]!r}")
            return Conditional(written(value, writer), tuple(map(writer.write, needed)))
        except OutOfReach as error:
            raise InputError(f"there is no closed form: {error}") from None
