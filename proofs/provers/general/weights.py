"""The definite matrices that a sum of squares may use, and bounds on eigenvalues."""

from collections.abc import Iterator
from itertools import product

from proofs.kernel import matrix_terms as mt
from proofs.kernel import operators as ops
from proofs.kernel.certificates.reductions import gap_between
from proofs.kernel.laws import calculus
from proofs.kernel.laws import order as laws
from proofs.kernel.ring import Element
from proofs.kernel.term import ONE, ZERO, Term, sqrt, subterms
from proofs.kernel.words import is_square
from proofs.provers.general.completion import atoms_in
from proofs.provers.general.spectra import as_blocks
from proofs.provers.general.workspace import Workspace

_EXTREMES = (mt.LAMBDA_MAX, mt.LAMBDA_MIN)


def collect(space: Workspace) -> None:
    """Definite matrices for a sum of squares."""
    asked = space.given(mt.LAMBDA_MAX)
    for gain in space.given(mt.GAIN):
        (matrix,) = gain.args
        extremes = atoms_in(
            *(space.algebra.of(op(matrix)) for op in _EXTREMES if is_square(matrix))
        )
        if set(extremes).isdisjoint(asked) or not space.add(
            laws.symmetric_gain, matrix, guess=True
        ):
            space.add(laws.norm_squared, gain)
    for letter in (p for p in subterms(*asked) if p.op is mt.INVERSE):
        space.add(laws.inverse_eigenvalues, *letter.args)
    for letter in space.leaves(mt.EXPM):
        space.add(laws.definite_exponential, *letter.args, guess=True)
    for value in space.leaves(mt.LAMBDA_MAX) if space.given(mt.LAMBDA_MAX, mt.GAIN) else ():
        (matrix,) = value.args
        space.add(laws.rayleigh, matrix)
        if space.goal.detours < 3 and (value in asked or mt.structure_of(matrix)):
            signed = product((True, False), (matrix, space.algebra.tidy(mt.times(-ONE, matrix))))
            any(space.add(laws.eigenvalue_sign, m, strict, guess=True) for strict, m in signed)
    space.commit()
    for fact in (fact for fact in space.bounds if fact not in space.goal.derived):
        if fact.args[0].op in (mt.NORM, ops.ABS):
            space.add(laws.squared, *fact.args, fact.op is ops.LESS, guess=True)
        for extreme, bound in _upper_bounds(space, space.algebra.scalar(gap_between(fact))):
            space.add(laws.bounded_above, extreme, bound, fact.op is ops.LESS, guess=True)
    for letter in space.leaves(mt.KRON):
        any(
            space.add(laws.definite_kron, *letter.args, strict, guess=True)
            for strict in (True, False)
        )
    for letter in space.leaves(mt.INVERSE, facts=False):
        # Of a sum, it becomes a weight whose square roots the search could not build.
        if letter.args[0].op in (mt.SUM, mt.PRODUCT) or space.leaves(mt.TRACE, facts=False):
            space.add(laws.definite_inverse, letter.args[0], guess=space.goal.detours > 1)
    for trace in space.leaves(mt.TRACE, facts=False):
        if mt.structure_of(trace.args[0]):
            space.add(laws.below_trace, trace.args[0], guess=True)
    for binder in space.leaves(ops.SUM, ops.INTEGRAL, facts=False):
        if binder.sort.shape and mt.shape(binder)[0] is mt.shape(binder)[1]:
            space.add(calculus.termwise_bound, binder, False)
    space.commit()


def _upper_bounds(space: Workspace, gap: Element) -> Iterator[tuple[Term, Term]]:
    """The largest eigenvalues and gains for which gap >= 0 can be solved, each with its bound."""
    ring = space.algebra.ring
    for g in gap.generators:
        if g.term.op not in (mt.LAMBDA_MAX, mt.GAIN) or ring.degree(gap.below, g):
            continue
        degree = ring.degree(gap.above, g)
        factor, rest = divmod(gap.above, g.polynomial**degree)
        if ring.degree(rest, g) or degree > 1 + (g.term.op is mt.GAIN):
            continue
        if space.holds(ops.LESS(ring.quotient(factor, gap.below).term, ZERO), guess=True):
            bound = ring.quotient(-rest, factor).term
            yield g.term, sqrt(bound) if degree == 2 else bound


def eigenvalue_bounds(space: Workspace) -> Iterator[None]:
    """Yields each time that the goal, solved for a largest eigenvalue or a gain, has been shown."""
    for extreme, bound in _upper_bounds(space, space.gap.get((), space.algebra.ring.zero)):
        (matrix,) = extreme.args
        if extreme.op is mt.GAIN:
            space.add(laws.norm_squared, extreme)
            matrix, bound = mt.times(mt.transpose(matrix), matrix), space.algebra.tidy(bound**2)
        if space.add(laws.eigenvalue_bound, matrix, bound, space.statement.op is ops.LESS):
            yield


def complements(space: Workspace) -> bool:
    """Of the definite block matrices, about each block whose inverse is simple."""
    for fact in (f for f in space.domain.facts if f.op in (mt.DEFINITE, mt.SEMIDEFINITE)):
        grid = as_blocks(space, fact.args[0])
        for k, row in enumerate(mt.grid(grid) if grid else ()):
            if len(value := space.algebra.of(row[k])) == 1 and len(next(iter(value))) < 2:
                inverse = space.algebra.tidy(mt.INVERSE(row[k]))
                space.add(laws.schur_complement, grid, k, inverse, fact.op is mt.DEFINITE)
    return space.commit()


def kronecker_factors(space: Workspace, matrix: Term, strict: bool) -> None:
    """A sum of Kronecker products that share a factor is one product."""
    value = space.algebra.of(matrix)
    if len(value) > 1 and all(len(word) == 1 and word[0].op is mt.KRON for word in value):
        for side in (0, 1):
            if len(shared := {word[0].args[side] for word in value}) == 1:
                rest = mt.plus(*(mt.times(c.term, w[0].args[1 - side]) for w, c in value.items()))
                space.add(laws.definite_kron, *(*shared, rest)[:: 1 - 2 * side], strict)
        space.commit()


def eigenvectors(space: Workspace) -> bool:
    """For an upper bound on a largest eigenvalue."""
    gains = (
        mt.times(mt.transpose(g.args[0]), g.args[0]) for g in space.leaves(mt.GAIN, facts=False)
    )
    for matrix in (*(value.args[0] for value in space.leaves(mt.LAMBDA_MAX, facts=False)), *gains):
        space.add(laws.attained, space.algebra.tidy(matrix))
    return space.commit()
