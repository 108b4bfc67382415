"""Where a term means something.

Most obligations are conditions on the symbols. That an integral, sum or limit exists is one too,
but cannot be left to the reader: it has to be proved.
"""

from collections.abc import Iterator

from proofs.kernel import operators as ops
from proofs.kernel.logic import (
    COMPARISONS,
    TRUE,
    at_most,
    both,
    choose,
    conjuncts,
    either,
    equal,
    less,
    relation,
    truth,
)
from proofs.kernel.rewriting import substitute
from proofs.kernel.term import ZERO, Operator, Term, contains, infinite_sign, make, subterms


def _converges(term: Term) -> Term:
    return make(CONVERGES, term) if term.op.binds else truth(not infinite_sign(term))


#: That a binder has a finite value; that it has one, or tends to inf or -inf; and that it has a
#: certain value. Each is false, and not undefined, where the binder does not exist.
CONVERGES = relation("converges", None, build=_converges)
SETTLES: Operator = relation(
    "settles", None, build=lambda x: make(SETTLES, x) if x.op.binds else TRUE
)
EVALUATES = relation("evaluates", None)
EXISTENCE = (CONVERGES, SETTLES)


def conditions_of(*terms: Term) -> list[Term]:
    """Statements that together say that every term is defined, innermost first."""
    found: dict[Term, None] = {}
    seen: set[Term] = set()

    def visit(term: Term) -> None:
        if term.total or term in seen:
            return
        op = term.op
        if op.binds:
            visit_parts(term)
            found.update({CONVERGES(term): None} if may_not_exist(term) else {})
        elif op in (*EXISTENCE, EVALUATES) or (op in COMPARISONS and term.plain):
            for side in term.args[:1] if op is EVALUATES else term.args:
                (visit_parts if side.op.binds else visit)(side)
                # A binder that is only compared may be infinite.
                if op in COMPARISONS and may_not_exist(side):
                    found[SETTLES(side)] = None
        else:
            visit_parts(term)
        seen.add(term)

    def visit_parts(term: Term) -> None:
        for arg in _always_evaluated(term):
            visit(arg)
        found.update(dict.fromkeys(_own_conditions(term)))

    for term in terms:
        visit(term)
    return [condition for condition in found if condition is not TRUE]


def existence_of(*terms: Term) -> list[Term]:
    """The obligations that an integral, sum or limit exists."""
    return [condition for condition in conditions_of(*terms) if contains(condition, *EXISTENCE)]


def listed_conditions(*terms: Term) -> list[Term]:
    """The other obligations, which can be shown to a reader in place of a proof."""

    def granted(condition: Term) -> tuple[Term, ...]:
        if condition.op in EXISTENCE:
            return ()
        parts = subterms(condition) if not condition.total else ()
        existence = {part: TRUE for part in parts if part.op in EXISTENCE}
        return conjuncts(substitute(condition, existence)) if existence else (condition,)

    return list(dict.fromkeys(c for whole in conditions_of(*terms) for c in granted(whole)))


def _always_evaluated(term: Term) -> tuple[Term, ...]:
    if term.op is ops.CHOICE:
        return term.args[:1]
    if term.op is ops.GIVEN:
        return ()
    return term.args[2:] if term.op.binds else term.args


def _own_conditions(term: Term) -> Iterator[Term]:
    op, args = term.op, term.args
    if op is ops.POWER:
        yield from _power_conditions(*args)
    elif op is ops.CHOICE:
        yield choose(args[0], *(both(*conditions_of(branch)) for branch in args[1:]))
    elif op is ops.GIVEN:
        yield from (*conditions_of(args[1]), *conjuncts(args[1]), *conditions_of(args[0]))
    elif op.binds:
        yield from _binder_conditions(term)
    else:
        yield from op.defined(*args)


def _power_conditions(base: Term, exponent: Term) -> Iterator[Term]:
    if exponent.op is ops.NUMBER:
        yield from ops.nonzero(base) if exponent.data < 0 else ()
    elif needed := list(ops.nonzero(base)):
        # 0^0 is 1, and 0^b is 0 where the real part of b is positive.
        harmless = [at_most(ZERO, exponent)]
        if not exponent.real:
            harmless.append(less(ZERO, ops.RE(exponent)))
        yield either(both(*needed), *harmless)


def _binder_conditions(binder: Term) -> Iterator[Term]:
    variable, body, *limits = binder.args
    ends = [end for end in limits if not infinite_sign(end)]
    if binder.op in (ops.SUM, ops.PRODUCT):
        yield from (equal(end, ops.FLOOR(end)) for end in ends if not end.integer)
        # Conventions differ on a sum whose limits are reversed.
        yield from [at_most(ends[0] - 1, ends[1])] if len(ends) == 2 else ()
    yield from (condition for condition in conditions_of(body) if variable not in condition.free)


def is_infinite(term: Term) -> bool:
    """Whether it is a limit, a series, or an integral over an infinite range."""
    return term.op is ops.LIMIT or (term.op.binds and any(map(infinite_sign, term.args[2:])))


def may_not_exist(term: Term) -> bool:
    """Whether it is infinite, or a binder whose body has poles, be they guarded or not."""
    if term.op not in ops.BINDERS:
        return False
    return is_infinite(term) or any(term.args[0] in c.free for c in conditions_of(term.args[1]))
