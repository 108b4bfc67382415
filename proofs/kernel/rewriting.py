"""Substitution, which never captures a variable."""

from collections.abc import Mapping, Sequence

from proofs.errors import OutOfReach
from proofs.kernel.logic import GIVEN, given
from proofs.kernel.term import SYMBOL, Term, make, subterms, symbol


def rebuild(term: Term, args: Sequence[Term]) -> Term:
    """The same kind of node with other arguments."""
    if all(new is old for new, old in zip(args, term.args, strict=True)):
        return term
    if term.op is GIVEN:
        return given(*args, sufficient=term.data)
    return term.op(*args) if term.data is None else make(term.op, *args, data=term.data)


def substitute(term: Term, values: Mapping[Term, Term]) -> Term:
    """Put values in place of symbols, or of any other subterms."""
    done = dict(values)
    # A part that shares no symbol with them cannot hold any of the old terms.
    wanted = (
        frozenset().union(*(old.free for old in values)) if all(v.free for v in values) else None
    )

    def visit(part: Term) -> Term:
        if part not in done:
            if wanted is not None and wanted.isdisjoint(part.free):
                return part
            if part.op is SYMBOL and not values.keys().isdisjoint(part.free):
                raise OutOfReach("the size of a matrix cannot be varied")
            if part.op.binds:
                done[part] = _substitute_under_binder(part, values)
            else:
                done[part] = rebuild(part, [visit(arg) for arg in part.args])
        return done[part]

    return visit(term)


def _substitute_under_binder(binder: Term, values: Mapping[Term, Term]) -> Term:
    variable, body, *limits = binder.args
    inner = {old: new for old, new in values.items() if variable not in old.free}
    if any(variable in new.free for new in inner.values()):
        inner[variable] = variable = fresh(variable, body, *inner, *inner.values())
    limits = [substitute(limit, values) for limit in limits]
    return rebuild(binder, [variable, substitute(body, inner), *limits])


def fresh(like: Term, *others: Term) -> Term:
    """A symbol like this one that none of the others uses, and no user can declare."""
    taken = {part.name for part in subterms(*others) if part.op is SYMBOL}
    name = like.name
    while name in taken:
        name += "\u2032"
    return symbol(name, like.data.kind, "fresh", like.sort, like.data.structure)
