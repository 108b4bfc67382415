"""Values at which a statement is likely to change: its constants, and the zeros of its parts."""

from collections.abc import Iterator

from proofs.terms.logic import COMPARISONS
from proofs.terms.solving import roots_of
from proofs.terms.term import ONE, Term, subterms, symbols_of

_MAX_PARTS = 40
_CUTS_AT_ZERO = frozenset({"log", "abs", "sign", "pow", "floor", "atan2", "exp"})
_CUTS_AT_ONE = frozenset({"asin", "acos", "acosh", "atanh"})


def constants(statement: Term) -> list[Term]:
    found = [
        part for part in subterms(statement) if part.real and not part.free and part.op != "ball"
    ]
    found = [part for part in found if part.op not in ("integral", "sum")][:_MAX_PARTS]
    return list(dict.fromkeys(value for part in found for value in (part, -part)))


def _edges(statement: Term) -> Iterator[Term]:
    for part in subterms(statement, enter_binders=False):
        if part.op in COMPARISONS or part.op in ("max", "min"):
            yield part.args[0] - part.args[1]
        elif part.op in _CUTS_AT_ZERO:
            yield part.args[0]
        elif part.op in _CUTS_AT_ONE:
            yield from (part.args[0] - ONE, part.args[0] + ONE)


def zeros(statement: Term) -> Iterator[tuple[Term, Term]]:
    """Pairs of a symbol and a value for it, in the other symbols, that makes some part vanish."""
    edges = [edge for edge in dict.fromkeys(_edges(statement)) if edge.free and edge.op != "sym"]
    for edge in edges[:_MAX_PARTS]:
        for symbol in symbols_of(edge)[:4] if edge.depth < 12 else ():
            yield from ((symbol, root) for root in roots_of(edge, symbol))
