"""Values at which a statement is likely to change: its constants, and the zeros of its parts."""

from collections.abc import Iterator

from proofs.kernel import operators as ops
from proofs.kernel.logic import COMPARISONS
from proofs.kernel.term import ONE, Term, subterms, symbols_of
from proofs.search.roots import roots_of

_MAX_PARTS = 40
_CUTS_AT_ZERO = (ops.LOG, ops.ABS, ops.SIGN, ops.POWER, ops.FLOOR, ops.ATAN2, ops.EXP)
_CUTS_AT_ONE = (ops.ASIN, ops.ACOS, ops.ACOSH, ops.ATANH)


def constants(statement: Term) -> list[Term]:
    found = [
        part
        for part in subterms(statement)
        if part.real and not part.free and part.op is not ops.BALL
    ]
    found = [part for part in found if not part.op.binds][:_MAX_PARTS]
    return list(dict.fromkeys(value for part in found for value in (part, -part)))


def _edges(statement: Term) -> Iterator[Term]:
    for part in subterms(statement, enter_binders=False):
        if part.op in COMPARISONS or part.op in (ops.MAX, ops.MIN):
            yield part.args[0] - part.args[1]
        elif part.op in _CUTS_AT_ZERO:
            yield part.args[0]
        elif part.op in _CUTS_AT_ONE:
            yield from (part.args[0] - ONE, part.args[0] + ONE)


def zeros(statement: Term) -> Iterator[tuple[Term, Term]]:
    """Pairs of a symbol and a value for it, in the other symbols, that makes some part vanish."""
    edges = [
        edge for edge in dict.fromkeys(_edges(statement)) if edge.free and edge.op is not ops.SYMBOL
    ]
    for edge in edges[:_MAX_PARTS]:
        for symbol in symbols_of(edge)[:4] if edge.depth < 12 else ():
            yield from ((symbol, root) for root in roots_of(edge, symbol))
