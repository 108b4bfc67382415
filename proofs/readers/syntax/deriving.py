"""The closed form of an expression in the claims language."""

from proofs.audit import Audit
from proofs.errors import OutOfReach
from proofs.kernel import operators as ops
from proofs.kernel.ledger import Ledger
from proofs.kernel.logic import TRUE
from proofs.kernel.term import contains
from proofs.kernel.theorems import Step
from proofs.provers.closed_forms import Expansion
from proofs.provers.session import PRECISION, Session
from proofs.readers.syntax import values
from proofs.readers.syntax.elaborating import Elaborator
from proofs.readers.syntax.inventory import Inventory
from proofs.readers.syntax.names import NameChecker
from proofs.readers.syntax.problem import assume, assumptions_of
from proofs.readers.syntax.python_values import writer_for, written
from proofs.readers.syntax.scope import Scope, located
from symbolic.conditional import Conditional
from symbolic.errors import InputError
from symbolic.precision import working_precision


def derive(expression: str, audit: Audit) -> Conditional:
    """An expression as a SymPy object, with the conditions under which it is defined.

    An integral, sum or limit is replaced by a closed form only when that has been verified.
    """
    scope = Scope(audit)
    with located(audit.name), working_precision(PRECISION):
        node = scope.parse(expression)
        NameChecker(scope).tree(node)
        context = Elaborator(scope, Inventory())
        for assumption in assumptions_of(context):
            assume(context, assumption)
        try:
            value = context.value(node)
            session, facts = Session(), tuple(context.inventory.facts)
            ledger = Ledger(facts, tuple(values.scalars_of(value)))
            goal = session.goal(TRUE, ledger.domain)
            expansion = Expansion(goal, *ledger.statements, keep_specials=True)
            value = values.entrywise(value, expansion.of)
            if any(contains(entry, ops.BALL) for entry in values.scalars_of(value)):
                raise OutOfReach("it uses a number that was computed, not derived")
            writer = writer_for(context)
            ledger = Ledger(facts, ledger.statements, tuple(expansion.provisos))
            needed = ledger.unproved(Step(TRUE, ledger.domain, session.sparingly()))
            if any(not condition.free for condition in needed):
                raise InputError(f"the expression is not defined: it needs {needed[0]!r}")
            return Conditional(written(value, writer), tuple(map(writer.write, needed)))
        except OutOfReach as error:
            raise InputError(f"there is no closed form: {error}") from None
