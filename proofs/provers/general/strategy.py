"""The order in which laws are tried on a goal that is not about scalars alone."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from proofs.errors import OutOfReach
from proofs.kernel import matrix_terms as mt
from proofs.kernel import operators as ops
from proofs.kernel.certificates.logic import Alternative, Cases, Evident, Parts, parts_of
from proofs.kernel.certificates.reductions import (
    Arbitrary,
    Scalarised,
    gap_between,
    is_finite_comparison,
)
from proofs.kernel.domain import Domain
from proofs.kernel.laws import calculus, order
from proofs.kernel.laws.law import contradiction, lemma
from proofs.kernel.logic import FALSE, ORDERINGS, at_most, conjuncts, equal, is_inequation, negate
from proofs.kernel.obligations import CONVERGES
from proofs.kernel.rewriting import fresh
from proofs.kernel.term import ONE, ZERO, Term, contains, subterms, symbol
from proofs.kernel.theorems import Theorem
from proofs.kernel.words import with_algebra
from proofs.provers.general import (
    evolution,
    functions,
    norms,
    scalars,
    spectra,
    squares,
    totals,
    universals,
    weights,
)
from proofs.provers.general.workspace import GUESS, Workspace, aside
from proofs.provers.goal import Answers, Goal
from symbolic.errors import InputError

_COMPLETION_STEPS = (6, 20, 60)


def applies(goal: Goal) -> bool:
    return not (goal.statement.plain and goal.domain.statement.plain)


def prove(goal: Goal) -> Theorem | None:
    statement = goal.statement

    def part(statement: Term, domain: Domain) -> Theorem | None:
        return goal.session.attempt(replace(goal, statement=statement, domain=domain))

    answers = Answers(part, lambda s, d: aside(goal, s, d), goal.value_of)
    if statement in goal.domain.known:
        return goal.by(Evident())
    if parts_of(statement):
        return goal.by(Parts(), answers)
    if statement.op is ops.FOR_ALL:
        return goal.by(Arbitrary(), answers)
    if statement.plain:
        plain = Scalarised([fact for fact in goal.domain.facts if fact.plain])
        theorem = goal.by(plain, replace(answers, prove=lambda s, d: scalars.attempt(goal, s, d)))
        related = any(not f.plain and f.free & statement.free for f in goal.domain.facts)
        if theorem or not (related or statement is FALSE):
            return theorem
    for option in statement.args[::-1] if statement.op is ops.OR else ():
        if option.op is not ops.NOT and (theorem := goal.by(Alternative(option, True), answers)):
            return theorem
    with suppress(InputError):
        return with_algebra(
            lambda algebra: next(filter(None, _attempts(Workspace(goal, algebra), answers)), None)
        )
    return None


def _attempts(space: Workspace, answers: Answers) -> Iterator[Theorem | None]:
    statement, op = space.statement, space.statement.op
    if op is CONVERGES:
        if space.add(calculus.proper, *statement.args):
            yield _added(space)
        return
    if op not in mt.EQUATIONS and space.looks_false():
        return
    may_evolve = space.goal.patient and not space.goal.detours
    if early := may_evolve and (evolution.spans_time(space) or evolution.has_moving_ends(space)):
        yield from _evolving(Workspace(space.goal, space.algebra), answers)
    universals.instantiate(space)
    space.commit()
    if statement in space.domain.known:
        yield _added(space)
    if op in (mt.DEFINITE, mt.SEMIDEFINITE):
        yield from _definiteness(space)
    elif op in (mt.HURWITZ, mt.SCHUR_STABLE):
        functions.inverses(space)
        if spectra.stability(space):
            yield _added(space) or _by_blocks(space)
    elif is_finite_comparison(statement):
        yield from _comparison(space)
    else:
        yield from _other(space, answers)
    if may_evolve and not early:
        yield from _evolving(Workspace(space.goal, space.algebra), answers)


def _added(space: Workspace) -> Theorem | None:
    space.commit()
    return (
        space.close(Evident(), {space.statement}) if space.statement in space.domain.known else None
    )


def _by_blocks(space: Workspace) -> Theorem | None:
    for part in dict.fromkeys(p for f in space.facts for p in subterms(f) if f.op is ops.OR):
        smaller = (
            part.op is space.statement.op and part.args[0].sort != space.statement.args[0].sort
        )
        if smaller:
            space.add(lemma, part)
    return scalars.prove(space)


def _definiteness(space: Workspace) -> Iterator[Theorem | None]:
    (matrix,), strict, algebra = (
        space.statement.args,
        space.statement.op is mt.DEFINITE,
        space.algebra,
    )
    if not strict and mt.definite(matrix, True) in space.domain.known:
        space.add(order.definiteness, matrix, True)
        yield _added(space)
    if matrix.op is mt.INVERSE and strict and space.add(order.definite_inverse, *matrix.args):
        yield _added(space)
    if matrix.op in (ops.SUM, ops.INTEGRAL) and space.add(calculus.termwise_bound, matrix, strict):
        yield _added(space)
    for fact in space.domain.facts if space.goal.skip != GUESS and not space.goal.detours else ():
        stable = fact.op in (mt.HURWITZ, mt.SCHUR_STABLE)
        if stable and space.add(order.converse_lyapunov, fact.op, *fact.args, matrix, strict):
            yield _added(space)
    if matrix.op is mt.EXPM and strict and space.add(order.definite_exponential, *matrix.args):
        yield _added(space)
    weights.kronecker_factors(space, matrix, strict)
    taken = [space.statement, space.domain.statement]

    def unknown(part: Term) -> Term:
        if (grid := spectra.as_blocks(space, part)) is not None:
            return mt.blocks([[unknown(row[k])] for k, row in enumerate(mt.grid(grid))])
        taken.append(fresh(symbol("v", sort=mt.sort_of(mt.shape(part)[0], ONE)), *taken))
        return taken[-1]

    # A lone letter of which nothing is known is not worth a search.
    said = (f for f in space.facts if not f.plain and f.op is not ops.NOT and not f.op.binds)
    hopeless = mt.structure_of(matrix) and all(matrix.free - f.free for f in said)
    if not hopeless and space.add(order.tested, matrix, strict, unknown(algebra.tidy(matrix))):
        yield _added(space)


def _comparison(space: Workspace) -> Iterator[Theorem | None]:
    statement, goal = space.statement, space.goal
    is_equation, searching = statement.op in mt.EQUATIONS, goal.skip != GUESS
    if statement.op is not ops.LESS and not space.gap:
        yield space.by_combination()
    for fact in space.bounds if not is_equation else ():
        if fact.op in (ops.LESS, statement.op) and fact.free == statement.free:
            yield space.by_combination(fact)
    if statement.op is ops.AT_MOST:
        yield from squares.as_written(space)
    functions.inverses(space)
    has_forms = bool(space.leaves(mt.PRODUCT, mt.TRACE, mt.LAMBDA_MAX, mt.GAIN, facts=False))

    def directly(*, with_scalars: bool = True) -> Iterator[Theorem | None]:
        space.commit()
        if statement.op is not ops.LESS:
            yield space.by_combination()
        if not is_equation and (has_forms or totals.binders(space)):
            yield squares.prove(space)
        if with_scalars and statement.op is not mt.SAME:
            yield scalars.prove(space)

    if is_equation:
        yield space.by_combination()
        if space.looks_false():
            return
    elif has_forms:
        if not searching and not space.leaves(mt.PRODUCT, mt.TRACE, facts=False):
            yield scalars.prove(space)
        weights.collect(space)
        if searching and (space.given(mt.LAMBDA_MAX, *mt.NORMS) or not squares.is_linear(space)):
            # The bounds would only be in the way of a sum of squares.
            chained = space.fork()
            scalars.rewrite(chained)
            norms.bounds(chained)
            yield scalars.prove(chained)
        space.system.complete(_COMPLETION_STEPS[0])
    functions.exponentials(space)
    for steps in _COMPLETION_STEPS[: 1 + searching + (goal.detours < 2)] if is_equation else ():
        yield space.by_combination()
        if not space.system.complete(steps):
            break
    if functions.congruences(space):
        functions.exponentials(space)
    yield from directly(with_scalars=not has_forms or is_equation)
    if searching and has_forms and not is_equation and weights.complements(space):
        yield squares.prove(space)
    if searching and is_equation and space.system.relate_widely(space.gap):
        yield space.by_combination()
    if space.leaves(mt.DET, facts=False):
        if not is_equation and spectra.determinant_signs(space):
            yield scalars.prove(space)
        if not is_equation and searching and spectra.determinant_orders(space):
            yield scalars.prove(space)
        if searching and spectra.determinants(space):
            functions.congruences(space)
            yield space.by_combination() if is_equation else None
            yield scalars.prove(space)
    if totals.binders(space) and goal.detours < 5:
        yield from _totals(space, directly)
    if not searching:
        return
    if statement.op is mt.SAME:
        yield from _by_coefficients(space)
    elif space.leaves(mt.PRODUCT, mt.TRACE, mt.LAMBDA_MAX, *mt.NORMS):
        yield from _by_bounds(space)


def _totals(
    space: Workspace, directly: Callable[[], Iterator[Theorem | None]]
) -> Iterator[Theorem | None]:
    is_equation = space.statement.op in mt.EQUATIONS
    if space.goal.skip != GUESS:
        if not is_equation and not squares.is_linear(space):
            totals.jensen(space)
            totals.primitives(space)
        totals.cuts(space)
        if not is_equation or contains(space.statement, ops.LOG):
            totals.signs(space, ops.PRODUCT)
        if space.commit():
            universals.instantiate(space)
            functions.exponentials(space)
            yield from directly()
    for _ in totals.termwise(space):
        yield from directly()
    if space.goal.skip == GUESS:
        return
    stages = [totals.exchanges if is_equation else totals.jensen, totals.assumed]
    stages += [totals.signs] * (not is_equation)
    for stage in stages if space.goal.detours < 2 else stages[:1]:
        stage(space)
        totals.primitives(space)
        totals.shifts(space)
        totals.cuts(space)
        if space.commit():
            universals.instantiate(space)
            functions.exponentials(space)
            yield from directly()
            for _ in totals.termwise(space) if stage is stages[0] else ():
                yield from directly()
        if stage is stages[0] and is_equation and space.goal.detours == 1:
            yield from _by_inner_induction(space)


def _by_inner_induction(space: Workspace) -> Iterator[Theorem | None]:
    """Once the recurrence has been used up, what is left may be an identity between sums."""
    rest = space.algebra.term(space.system.reduce(space.gap)[0], mt.shape(space.statement.args[0]))
    used_up = contains(space.statement, ops.VALUE_OF) and not contains(rest, ops.VALUE_OF)
    if used_up and contains(rest, ops.SUM) and evolution.induction(space, mt.vanishes(rest)):
        space.commit()
        yield space.by_combination()


def _by_coefficients(space: Workspace) -> Iterator[Theorem | None]:
    """What is left of an equation between matrices may vanish by facts about scalars."""
    rest = space.system.reduce(space.gap)[0]
    if not any(c.rational for c in rest.values()) and all(
        space.add(lemma, equal(c.term, ZERO)) for c in rest.values()
    ):
        space.commit()
        yield space.by_combination()
    if space.goal.detours < 2 and (
        space.bounds or space.system.scalars or space.leaves(mt.TRANSPOSE)
    ):
        gap = gap_between(space.statement)
        if space.add(lemma, at_most(mt.inner(gap, gap), ZERO), guess=True):
            space.add(
                order.sum_of_squares,
                (
                    order.Square(
                        ONE, mt.identity(mt.shape(gap)[0]), gap, mt.identity(mt.shape(gap)[1])
                    ),
                ),
                False,
            )
            yield scalars.prove(space)


def _by_bounds(space: Workspace) -> Iterator[Theorem | None]:
    statement, (left, right) = space.statement, space.statement.args
    weights.collect(space)
    if space.goal.detours < 4:
        norms.bounds(space)
    yield scalars.prove(space)
    if statement.op in ORDERINGS and space.goal.detours < 3:
        yield from (scalars.prove(space) for _ in weights.eigenvalue_bounds(space))
    if space.goal.detours > 1:
        return
    if statement.op is ops.EQUAL:
        orders = (space.add(lemma, at_most(*pair)) for pair in ((left, right), (right, left)))
        if space.leaves(mt.LAMBDA_MAX, *mt.NORMS, facts=False) and all(orders):
            yield scalars.prove(space)
        return
    rooted = any(contains(side, *mt.NORMS) or not side.real for side in statement.args)
    if rooted and not space.goal.detours and space.add(lemma, statement.op(left**2, right**2)):
        yield scalars.prove(space)
    if weights.eigenvectors(space):
        space.system.complete(_COMPLETION_STEPS[0])
        yield squares.prove(space)
        norms.signs(space)
        yield scalars.prove(space)


def _other(space: Workspace, answers: Answers) -> Iterator[Theorem | None]:
    statement, goal = space.statement, space.goal
    if space.leaves(mt.DET, facts=False):
        yield scalars.prove(space)
        if spectra.determinant_signs(space):
            yield scalars.prove(space)
        if goal.skip != GUESS and goal.detours < 3 and spectra.determinants(space):
            spectra.determinant_signs(space, facts=True)
            yield scalars.prove(space)
        return
    if is_inequation(statement) and totals.binders(space, facts=False):
        totals.signs(space)
        yield scalars.prove(space)
    supposed = negate(statement)
    denied = [
        f.args[0] for f in space.domain.facts if f.op is ops.NOT and f.args[0].op in mt.EQUATIONS
    ]
    if all(part.op in mt.EQUATIONS for part in conjuncts(supposed)):
        for impossible in (
            x for x in reversed(denied) if x.free & supposed.free and not contains(x, mt.DET)
        ):
            if space.add(contradiction, supposed, impossible):
                yield _added(space)
    if is_inequation(statement) and goal.skip != GUESS and not statement.plain:
        left, right = statement.args[0].args
        for pair in ((right, left), (left, right)):
            yield goal.by(Alternative(ops.LESS(*pair)), answers)
    if goal.skip != GUESS or statement.op is ops.REAL:
        weights.collect(space)
    yield scalars.prove(space)


def _evolving(space: Workspace, answers: Answers) -> Iterator[Theorem | None]:
    statement = space.statement
    if is_finite_comparison(statement) and not statement.plain and not space.goal.depth:
        for restated in evolution.restatements(space):
            if space.goal.session.attempt(
                replace(space.goal, statement=restated, domain=space.domain, depth=1)
            ):
                space.add(lemma, restated)
                space.commit()
                universals.instantiate(space)
                weights.collect(space)
                yield scalars.prove(space)
    with suppress(OutOfReach):
        if evolution.induction(space, statement):
            yield _added(space)
    if is_finite_comparison(statement) and not statement.plain:
        found = evolution.differentiation(space)
        if found is True:
            space.commit()
            last = space.domain.facts[-1]
            yield space.by_combination(last if last.op in ORDERINGS else None)
        elif found and space.goal.depth < 2:
            deeper = replace(space.goal, depth=2)
            cases = replace(answers, prove=lambda s, d: deeper.prove(s, d))
            yield space.goal.by(Cases(found), cases)
