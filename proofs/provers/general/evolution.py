"""Statements that hold at one time or index, and pass on: by induction, or by their derivative."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product

from proofs.errors import OutOfReach
from proofs.kernel import matrix_terms as mt
from proofs.kernel import operators as ops
from proofs.kernel.certificates.reductions import gap_between, is_finite_comparison
from proofs.kernel.derivatives import derivative
from proofs.kernel.laws import calculus as laws
from proofs.kernel.logic import ORDERINGS, at_most
from proofs.kernel.rewriting import fresh, substitute
from proofs.kernel.term import ONE, ZERO, Term, contains, make, number, subterms, symbols_of
from proofs.provers.general.completion import atoms_in
from proofs.provers.general.universals import applications, opened, solved
from proofs.provers.general.workspace import TOTALS, Workspace


def spans_time(space: Workspace) -> bool:
    """Whether the goal compares a solution of assumed dynamics with its start."""
    evolving = set()
    for _, said in (opened(f) for f in space.domain.facts if f.op is ops.FOR_ALL):
        values = applications(said)
        if (
            said.op in ORDERINGS
            and contains(said.args[1], *TOTALS)
            and not contains(space.statement, ops.SUM)
        ):
            return True
        evolving |= {
            p.args[0] for p in values for q in values if p is not q and p.args[0] is q.args[0]
        }
    values = applications(space.statement, *(f for f in space.domain.facts if not f.op.binds))
    return any(
        a.args[0] is b.args[0] and a.args[0] in evolving and a.args[1].free and not b.args[1].free
        for a, b in product(applications(space.statement), values)
    ) or any(
        p.args[0] in evolving and p.args[1] is total.args[2]
        for p, total in product(values, space.leaves(ops.SUM, ops.INTEGRAL, facts=False))
    )


def has_moving_ends(space: Workspace) -> bool:
    """Whether the goal equates integrals over unlike ranges, which a derivative would remove."""
    if space.statement.op not in mt.EQUATIONS:
        return False
    ranges = {atom.args[2:] for atom in atoms_in(space.gap) if atom.op is ops.INTEGRAL}
    return len(ranges) == 2


def induction(space: Workspace, statement: Term) -> bool:
    domain = space.domain
    stepping = (p for p in subterms(statement) if p.op in (*TOTALS, ops.VALUE_OF, mt.POWER))
    for k in (k for k in symbols_of(*stepping) if k.integer and k.data.origin != "size"):
        if k not in statement.free:
            continue
        starts = [fact.args[0] + int(fact.op is ops.LESS) for fact in domain.bounds(k)[0]]
        if k in domain.box and (lowest := domain.box[k].ends()[0]) is not None:
            starts.append(number(lowest.ceil()))
        index = fresh(k, statement, domain.statement)
        for start in sorted(dict.fromkeys(starts), key=lambda start: not start.free)[:2]:
            if space.add(laws.induction, index, substitute(statement, {k: index}), start, k):
                return True
    return False


def _starts(space: Workspace, t: Term) -> list[Term]:
    """The times at which an integral is empty, or two values of a function are one."""
    parts = list(subterms(space.statement, enter_binders=False))
    gaps = [p.args[3] - p.args[2] for p in parts if p.op is ops.INTEGRAL]
    values = applications(space.statement, *(f for f in space.domain.facts if not f.op.binds))
    for a, b in product(applications(space.statement), values):
        if a.args[0] is b.args[0] and not a.args[1].sort.shape and t not in b.free:
            gaps.append(a.args[1] - b.args[1])
    found = (solved(space, gap, t, ZERO) for gap in gaps if t in space.algebra.tidy(gap).free)
    starts = [start for start in dict.fromkeys(found) if start and t not in start.free]
    return starts[:2] or [ZERO] * any(t in p.args[2].free for p in parts if p.op is ops.INTEGRAL)


def _rates(space: Workspace, margin: Term, t: Term) -> Iterator[Term]:
    """From the exponentials in it, and from assumptions such as V' <= -a*V."""
    algebra = space.algebra
    for part in (p for p in subterms(margin) if p.op in (ops.EXP, mt.EXPM) and t in p.free):
        with suppress(OutOfReach):
            rate = algebra.tidy(derivative(part.args[0], t))
            if rate.free <= margin.free:
                yield rate
    yield ZERO
    for variables, said in (opened(f) for f in space.domain.facts if f.op is ops.FOR_ALL):
        for rate in (p for p in applications(said) if p.data == (1,) and p.args[1] in variables):
            value = make(ops.VALUE_OF, *rate.args, data=(0,))
            if is_finite_comparison(said) and not rate.sort.shape and not said.args[0].sort.shape:
                gap = gap_between(said)
                a, b = (
                    algebra.scalar(
                        substitute(gap, {rate: x, value: y})
                        - substitute(gap, {rate: ZERO, value: ZERO})
                    )
                    for x, y in ((ONE, ZERO), (ZERO, ONE))
                )
                if not a.above.is_zero():
                    yield substitute((-b / a).term, {rate.args[1]: t})


def restatements(space: Workspace) -> Iterator[Term]:
    """Statements that pass on more readily: squared, or with what is stored at the end kept."""
    statement, algebra = space.statement, space.algebra
    kinked = all(side.op is ops.ABS or contains(side, mt.NORM) for side in statement.args)
    if kinked and not any(p.args[1].integer and p.args[1].free for p in applications(statement)):
        yield statement.op(*(algebra.tidy(side**2) for side in statement.args))
    # As in Gronwall's lemma, it is a bound by an integral that obeys a differential inequality.
    for variables, said in (opened(f) for f in space.domain.facts if f.op is ops.FOR_ALL):
        value = statement.args[0]
        if said.op in ORDERINGS and statement.op in ORDERINGS and contains(said.args[1], *TOTALS):
            for mine, theirs in zip(applications(said.args[0]), applications(value), strict=False):
                bound = substitute(said, {variables[0]: theirs.args[1]})
                if mine.args[1:] == tuple(variables) and bound.args[0] is value:
                    yield statement.op(bound.args[1], statement.args[1])
    gap = space.gap.get((), algebra.ring.zero)
    for total in (
        space.leaves(ops.SUM, ops.INTEGRAL, facts=False) if statement.op in ORDERINGS else ()
    ):
        start, end = total.args[2], total.args[3] + int(total.op is ops.SUM)
        moved = {
            p: make(ops.VALUE_OF, p.args[0], end, data=p.data)
            for p in applications(gap.term)
            if p.args[1:] == (start,)
        }
        if moved:
            zeros = {p: mt.zero_like(p) for p in moved}
            stored = substitute(gap.term, moved) - substitute(gap.term, zeros)
            yield statement.op(algebra.tidy(stored), gap.term)
            return


def differentiation(space: Workspace) -> bool | Term:
    """Whether the goal's gap now has its sign; or a condition on which to divide into cases."""
    statement, doubt = space.statement, None
    for end in (x for x in symbols_of(statement) if x.plain and x.real and not x.integer):
        t = fresh(end, statement, space.domain.statement)
        margin = substitute(gap_between(statement), {end: t})
        for start in _starts(space, end):
            rates = list(dict.fromkeys(_rates(space, margin, t)))[:4]
            if statement.op in mt.EQUATIONS:
                matrices = [rate for rate in rates if rate.sort.shape]
                pairs = [*product(rates, [ZERO]), *product([ZERO, *matrices], matrices)]
                if any(space.add(laws.unique_solution, t, margin, *p, start, end) for p in pairs):
                    return True
                continue
            orders = {False: at_most(start, end), True: at_most(end, start)}
            back = next((b for b, order in orders.items() if space.holds(order, guess=True)), None)
            doubt = doubt or (orders[False] if back is None else None)
            for rate in (rate for rate in rates if back is not None and not rate.sort.shape):
                rate = -rate if back else rate
                if space.add(
                    laws.comparison, t, margin, rate, start, end, statement.op is ops.LESS, back
                ):
                    return True
    return doubt or False
