"""SymPy's answers as terms, with no names in play but the ones given."""

from collections.abc import Mapping
from typing import Any

from proofs.audit import Audit
from proofs.errors import OutOfReach
from proofs.readers.syntax.elaborating import Context
from proofs.readers.syntax.from_sympy import SympyReader
from proofs.readers.syntax.inventory import Inventory
from proofs.readers.syntax.scope import Scope
from proofs.terms.term import Term
from symbolic.errors import InputError


def term_of_sympy(expression: Any, meanings: Mapping[Any, Term]) -> Term:
    """A scalar, which may be infinite."""
    context = Context(Scope(Audit("", "", ())), Inventory())
    try:
        return context.limit(SympyReader(meanings).read(expression), "this")
    except InputError as error:
        raise OutOfReach(f"SymPy's answer cannot be used: {error}") from None
