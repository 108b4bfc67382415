"""Sums, products and integrals of unknown functions: regrouped, shifted, cut and bounded."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations, permutations, product

from proofs.errors import OutOfReach
from proofs.kernel import matrix_terms as mt
from proofs.kernel import operators as ops
from proofs.kernel.certificates.reductions import gap_between, is_finite_comparison
from proofs.kernel.laws import calculus as laws
from proofs.kernel.laws.law import termwise_equal
from proofs.kernel.logic import ORDERINGS
from proofs.kernel.obligations import is_infinite
from proofs.kernel.rewriting import fresh, substitute
from proofs.kernel.term import ONE, ZERO, Operator, Term, make, mul, number, subterms
from proofs.kernel.words import Polynomial
from proofs.provers.general.completion import atoms_in, word_of
from proofs.provers.general.universals import applications, opened, solved
from proofs.provers.general.workspace import TOTALS, Workspace

_COMPARISONS = (*ORDERINGS, *mt.EQUATIONS)


def binders(space: Workspace, *, facts: bool = True) -> list[Term]:
    return [binder for binder in space.leaves(*TOTALS, facts=facts) if not is_infinite(binder)]


def _range(binder: Term) -> tuple[object, ...]:
    return binder.op, *binder.args[2:]


def _length(binder: Term) -> Term:
    return binder.args[3] - binder.args[2] + int(binder.op is ops.SUM)


def _regrouped(
    space: Workspace, value: Polynomial, like: Term, ends: mt.Shape
) -> tuple[Term, Term, Term]:
    """A variable, a body and a rest: the value is the total over this range, plus the rest."""
    algebra, ring = space.algebra, space.algebra.ring
    variable = fresh(like.args[0], algebra.term(value, ends), like, space.domain.statement)

    def opening(part: Term) -> Term | None:
        """With its first binder over this range replaced by the body."""
        inner = part.args[0] if part.op is mt.TRANSPOSE else part
        if inner.op.binds and _range(inner) == _range(like):
            body = substitute(inner.args[1], {inner.args[0]: variable})
            return body if inner is part else mt.transpose(body)
        word = word_of(part)
        chain = word and opened_in(list(word))
        return mt.TRACE(chain) if chain else None

    def opened_in(parts: list[Term]) -> Term | None:
        bodies = ((k, opening(part)) for k, part in enumerate(parts))
        return next((mt.times(*parts[:k], b, *parts[k + 1 :]) for k, b in bodies if b), None)

    inside, rest = [mt.zeros(*ends)], [mt.zeros(*ends)]
    for word, factor in value.items():
        for count, powers in ring.monomials(factor.above):
            scalars = [g.term for g, k in powers for _ in range(k)]
            parts = [
                count * ONE / ring.term_of(factor.below),
                *scalars,
                *(word or [mt.identity(ends[0])]),
            ]
            found = opened_in(parts)
            (inside if found else rest).append(found or mt.times(*parts))
    return variable, mt.plus(*inside), mt.plus(*rest)


def _wholes(space: Workspace, value: Polynomial, ends: mt.Shape) -> Iterator[Term]:
    """Single sums or integrals that make up all of the value, or all its parts over one range."""
    term = space.algebra.term(value, ends)
    found = (
        p for p in subterms(term, enter_binders=False) if p.op in TOTALS[:2] and not is_infinite(p)
    )
    for like in {_range(binder): binder for binder in found}.values():
        variable, body, rest = _regrouped(space, value, like, ends)
        # What belongs to an end of the range is no share of each term.
        at_ends = (p.args[1].free <= _length(like).free for p in applications(rest))
        if not mt.is_zero(rest) and not any(at_ends):
            spread = space.algebra.tidy(mt.times(1 / _length(like), rest))
            if space.is_defined(spread, guess=True):
                yield like.op(variable, mt.plus(body, spread), *like.args[2:])
        yield like.op(variable, body, *like.args[2:])


def termwise(space: Workspace) -> Iterator[None]:
    """Yields each time that a whole sum or integral was found to vanish, or to have a sign."""
    statement, algebra = space.statement, space.algebra
    if not is_finite_comparison(statement):
        return
    ends = mt.shape(statement.args[0])

    def settle(whole: Term) -> bool:
        if statement.op in mt.EQUATIONS:
            return space.add(termwise_equal, whole, mt.zero_like(whole))
        strictly = statement.op is ops.LESS and space.add(laws.termwise_bound, whole, True)
        return strictly or space.add(laws.termwise_bound, whole, False)

    reduced, parts = space.system.reduce(space.gap)
    for value in [space.gap, *[reduced] * bool(parts)]:
        for whole in _wholes(space, value, ends):
            if settle(whole):
                yield
                continue
            # Of a double sum, it is enough that each pair of mirrored terms passes.
            i, body, *limits = whole.args
            for inner in _wholes(space, algebra.of(body), ends):
                j, term = inner.args[:2]
                double = whole.op(i, inner, *limits)
                if _range(inner) == _range(whole) and space.add(laws.exchanged, double):
                    both = inner.op(j, mt.plus(term, substitute(term, {i: j, j: i})), *limits)
                    if settle(whole.op(i, both, *limits)):
                        yield
    for first, second in combinations((b for b in binders(space) if b.op is ops.PRODUCT), 2):
        body = substitute(second.args[1], {second.args[0]: first.args[0]})
        if _range(first) == _range(second) and space.add(termwise_equal, first, body):
            yield


def exchanges(space: Workspace) -> None:
    for outer in binders(space, facts=False):
        for inner in _wholes(space, space.algebra.of(outer.args[1]), mt.shape(outer)):
            variable, double = outer.args[0], outer.op(outer.args[0], inner, *outer.args[2:])
            offset = space.algebra.tidy(inner.args[3] - variable)
            space.add(
                laws.exchanged, double, None if variable in offset.free else offset, guess=True
            )


def primitives(space: Workspace) -> None:
    """Lowering one derivative in an integrand gives the formula for integration by parts."""
    seen: set[Term] = set()
    for _ in range(3):
        new = [b for b in binders(space) if b.op is ops.INTEGRAL and b not in seen][:8]
        seen.update(new)
        for t, body, *limits in (binder.args for binder in new):
            rates = [
                p for p in applications(body) if t in p.free and p.data[1:] == () and p.data[0]
            ]
            for rate in sorted(rates, key=lambda p: -p.data[0])[:1]:
                lowered = make(ops.VALUE_OF, *rate.args, data=(rate.data[0] - 1,))
                primitive = substitute(body, {rate: lowered})
                doubled = space.algebra.of(
                    mt.minus(
                        substitute(body, {rate: mt.times(2 * ONE, rate)}), mt.times(2 * ONE, body)
                    )
                )
                if not doubled:
                    space.add(laws.fundamental, t, primitive, *limits)


def shifts(space: Workspace) -> None:
    """Each total in terms of the argument of one of its functions."""
    algebra = space.algebra
    for binder in binders(space):
        variable, body, *_ = binder.args
        options = []
        for at in dict.fromkeys(
            x for p in applications(body) for x in p.args[1:] if variable in x.free
        ):
            if not at.sort.shape and (old := solved(space, at, variable, variable)):
                moved = applications(algebra.tidy(substitute(body, {variable: old})))
                options.append(
                    (sorted((p.args[0].name, len(repr(p)), repr(p)) for p in moved), old)
                )
        best = min(options, key=lambda option: option[0])[1] if options else variable
        if best is not variable:
            shift = algebra.tidy(substitute(best, {variable: ZERO}))
            space.add(laws.reindexed, binder, algebra.tidy((best - shift) / variable), shift)


def cuts(space: Workspace) -> None:
    """Ranges that nearly agree are cut to a common one, and those of one body where they meet."""
    algebra = space.algebra

    def offset(a: Term, b: Term) -> int | None:
        found = algebra.scalar(a - b).rational
        return int(found.p) if found is not None and found.q == 1 and abs(found) < 6 else None

    def cut(binder: Term, lower: Term, upper: Term) -> bool:
        op, (variable, body, first, last) = binder.op, binder.args
        if offset(first, lower) != 0:
            if not space.add(laws.split, binder, algebra.tidy(lower - 1)):
                return False
            binder = op(variable, body, lower, last)
        return offset(last, upper) == 0 or space.add(laws.split, binder, upper)

    found = binders(space)[:12]
    related = space.statement.free.union(
        *(f.free for f in space.facts if f.op in _COMPARISONS and not f.plain)
    )
    for a, b in permutations(found, 2):
        if a.op is not b.op or _range(a) == _range(b):
            continue
        low, high = (offset(a.args[k], b.args[k]) for k in (2, 3))
        if a.op is not ops.INTEGRAL and low is not None and high is not None:
            inner = (a if low > 0 else b).args[2], (b if high > 0 else a).args[3]
            outer = (b if low > 0 else a).args[2], (a if high > 0 else b).args[3]
            if not cut(a, *inner):
                cut(a.op(*a.args[:2], *outer), *a.args[2:])
        elif a.args[:2] == b.args[:2] and (a.free | b.free) <= related:
            for point in (b.args[2] - int(a.op is not ops.INTEGRAL), b.args[3]):
                if point not in a.args[2:]:
                    space.add(laws.split, a, point, guess=True)
            if a.op is ops.INTEGRAL and a.args[2:] == b.args[:1:-1]:
                space.add(laws.split, a.op(*a.args[:3], a.args[2]), a.args[3])


def assumed(space: Workspace) -> None:
    """Each assumption about all arguments, summed or integrated over the goal's ranges."""
    algebra = space.algebra
    for binder in (b for b in binders(space, facts=False) if b.op is not ops.PRODUCT):
        variable, body, *limits = binder.args
        for fact in (fact for fact in space.domain.facts if fact.op is ops.FOR_ALL):
            own, said = opened(fact)
            if own[1:] or not is_finite_comparison(said) or own[0].integer > variable.integer:
                continue
            places = (
                solved(space, mine.args[1], own[0], theirs.args[1])
                for mine in applications(said)
                for theirs in applications(body)
                if mine.args[0] is theirs.args[0]
                and own[0] in mine.args[1].free
                and variable in theirs.free
            )
            for place in list(dict.fromkeys(filter(None, places)))[:2]:
                said_here = substitute(said, {own[0]: place})
                gaps = [gap_between(said_here)]
                if said.op in ORDERINGS and said_here.args[0].op is ops.ABS:
                    gaps = [
                        said_here.args[1] + sign * said_here.args[0].args[0] for sign in (1, -1)
                    ]
                for gap in gaps:
                    for factor in _cofactors(space, body, gap):
                        whole = binder.op(variable, algebra.tidy(mt.times(factor, gap)), *limits)
                        if said.op in mt.EQUATIONS:
                            space.add(termwise_equal, whole, mt.zero_like(whole))
                        else:
                            space.add(laws.termwise_bound, whole, False)


def _cofactors(space: Workspace, body: Term, gap: Term) -> list[Term]:
    """1, and what the body has beside a function that the gap has too."""
    found = [ONE]
    if not body.sort.shape and not gap.sort.shape:
        shared = set(atoms_in(space.algebra.of(body))) & set(atoms_in(space.algebra.of(gap)))
        quotients = (space.algebra.tidy(body / atom) for atom in shared if not atom.plain)
        found += sorted((q for q in quotients if q.plain or len(shared) == 1), key=repr)
    return list(dict.fromkeys(found))


def _as_square(body: Term, variable: Term) -> tuple[Term, Term, Term] | None:
    """A density, a vector v and a constant weight W, for which it is density * v'*W*v."""
    factors = list(body.args if body.op is ops.MUL else (body,))
    for factor in factors:
        density = mul(*(x for x in factors if x is not factor and variable in x.free))
        if factor.op is ops.POWER and factor.args[1] is number(2) and variable in factor.free:
            base = (
                factor.args[0].args[0]
                if factor.args[0].op in (mt.NORM, ops.ABS)
                else factor.args[0]
            )
            return density, base, mt.identity(mt.shape(base)[0])
        if factor.op is mt.PRODUCT and variable in factor.free:
            word = factor.args
            start = max(
                k for k in range(len(word) // 2 + 1) if k == 0 or variable in word[k - 1].free
            )
            if start:
                vector, middle = mt.times(*word[-start:]), word[start:-start]
                return (
                    density,
                    vector,
                    mt.times(*middle) if middle else mt.identity(mt.shape(vector)[0]),
                )
    return None


def jensen(space: Workspace) -> None:
    written = subterms(space.statement, *space.bounds, enter_binders=False)
    found = [p for p in dict.fromkeys((*written, *binders(space))) if p.op in TOTALS[:2]]
    squares = [(b, square) for b in found[:12] if (square := _as_square(b.args[1], b.args[0]))]
    for binder, (density, vector, weight) in squares:
        variable, _, *limits = binder.args
        others = [(b, s[1]) for b, s in squares if b is not binder and _range(b) == _range(binder)]
        scales = [substitute(x, {b.args[0]: variable}) for b, x in others if not x.sort.shape]
        for scale in (ONE, *scales):
            with suppress(OutOfReach):
                space.add(laws.jensen, binder.op(variable, vector, *limits), weight, density, scale)


def _around_terms(space: Workspace, binder: Term) -> Iterator[Term]:
    """The parts of a sum before and after each of its terms that the goal also has by itself."""
    variable, body, first, last = binder.args
    for mine, alone in product(applications(body), applications(space.statement)):
        if binder.op is ops.SUM and mine.args[0] is alone.args[0] and variable in mine.args:
            index = alone.args[mine.args.index(variable)]
            rest = binder.op(variable, body, index, last)
            if space.add(laws.split, binder, index - 1) and space.add(laws.split, rest, index):
                yield binder.op(variable, body, first, index - 1)
                yield binder.op(variable, body, index + 1, last)


def signs(space: Workspace, only: Operator | None = None) -> None:
    found = binders(space, facts=bool(only))
    found += [] if only else [piece for binder in found for piece in _around_terms(space, binder)]
    for binder in (b for b in found if not b.sort.shape and only in (None, b.op)):
        law = laws.product_bound if binder.op is ops.PRODUCT else laws.termwise_bound
        if not space.add(law, binder, True, guess=True):
            space.add(law, binder, False)
    for part in subterms(space.statement, enter_binders=False):
        if part.op in (ops.ABS, mt.NORM) and part.args[0].op in TOTALS[:2]:
            space.add(laws.norm_of_total, part.args[0])
