"""Determinants, invertibility and stability."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, permutations, product

from proofs.errors import OutOfReach
from proofs.kernel import matrix_terms as mt
from proofs.kernel.certificates.reductions import Use
from proofs.kernel.laws import algebra as laws
from proofs.kernel.laws import order
from proofs.kernel.term import ONE, ZERO, Term
from proofs.kernel.words import is_square
from proofs.provers.general.completion import atoms_in, block_rows, letters_in
from proofs.provers.general.workspace import Workspace
from symbolic.errors import InputError

_MAX_DETERMINANTS = 60


def as_blocks(space: Workspace, matrix: Term) -> Term | None:
    """The same matrix written as a grid, if its rows are cut."""
    algebra = space.algebra
    cuts = block_rows(algebra.of(matrix))
    rows = [
        [algebra.tidy(mt.times(mt.times(mt.transpose(a), matrix), b)) for b in cuts] for a in cuts
    ]
    return mt.blocks(rows) if cuts else None


def _triangular(space: Workspace, grid: Term, *stable: object) -> bool:
    places = product(range(grid.data), (True, False))
    return any(
        space.add(laws.triangular, grid, k, upper, *stable, guess=True) for k, upper in places
    )


def determinant_signs(space: Workspace, *, facts: bool = False) -> bool:
    for determinant in space.leaves(mt.DET, facts=facts):
        (matrix,) = determinant.args
        value = space.algebra.of(matrix)
        rest = space.algebra.term({w: c for w, c in value.items() if w}, mt.shape(matrix))
        for fact in (f for f in space.domain.facts if f.op in (mt.HURWITZ, mt.SCHUR_STABLE)):
            for sign in (ONE, -ONE):
                if space.algebra.tidy(mt.times(-sign, fact.args[0])) is rest:
                    shift = sign * value[()].term if () in value else ZERO
                    space.add(order.no_eigenvalue, fact.op, fact.args[0], shift)
        mirrored = space.algebra.tidy(mt.transpose(matrix)) is matrix
        options = [(matrix, True), (mt.times(-ONE, matrix), True), (matrix, False)]
        guess = facts and not mirrored
        any(space.add(order.definiteness, *option, guess=guess) for option in options)
    return space.commit()


def determinant_orders(space: Workspace) -> bool:
    matrices = [determinant.args[0] for determinant in space.leaves(mt.DET, facts=False)]
    for smaller, larger in permutations(matrices[:4], 2):
        if mt.shape(smaller) == mt.shape(larger):
            space.add(order.determinant_order, smaller, larger, guess=True)
    return space.commit()


def _moves(space: Workspace, matrix: Term, factors: list[Term]) -> Iterator[Use]:
    algebra, ends = space.algebra, mt.shape(matrix)
    value = algebra.of(matrix)
    for factor in (f for f in factors if mt.shape(f) == ends):
        yield from (
            Use(laws.determinant_of_product, pair) for pair in ((factor, matrix), (matrix, factor))
        )
    for word in filter(None, value) if len(value) > 1 else ():
        rest = algebra.term({w: c for w, c in value.items() if w != word}, ends)
        for k in range(1, len(word)):
            left, right = mt.times(value[word].term, *word[:k]), mt.times(*word[k:])
            yield Use(laws.determinant_of_update, (rest, left, right))


def determinants(space: Workspace) -> bool:
    """Laws that lead from one determinant to another, or to a product of simple ones."""
    algebra = space.algebra
    for _ in range(2):
        for atom in space.leaves(mt.DET, facts=False) if not _ else space.leaves(mt.DET):
            if (grid := as_blocks(space, atom.args[0])) and not _triangular(space, grid):
                for k in range(grid.data):
                    space.add(laws.determinant_of_blocks, grid, k, guess=True)

    def is_composite(atom: Term) -> bool:
        return atom.op is mt.DET and atom.args[0].op in (mt.SUM, mt.PRODUCT)

    starts = list(filter(is_composite, space.leaves(mt.DET)))[:6]
    letters = [x for x in letters_in(*(algebra.of(a.args[0]) for a in starts)) if is_square(x)]
    undone = [mt.INVERSE(x) for x in letters if space.is_defined(mt.INVERSE(x), guess=True)]
    factors = [*letters, *undone, *(atom.args[0] for atom in starts)]
    paths: dict[Term, tuple[Term, list[Use]]] = {atom: (atom, []) for atom in starts}
    for atom in islice(_growing(paths), _MAX_DETERMINANTS):
        start, path = paths[atom]
        for move in _moves(space, atom.args[0], factors) if len(path) < 2 else ():
            with suppress(OutOfReach, InputError):
                sides = move.stated().conclusion.args
                old = {atom} | {
                    x
                    for arg in move.args[:1] + move.args[1:2] * (len(move.args) == 2)
                    for x in atoms_in(algebra.of(mt.DET(arg)))
                }
                reached = [
                    x for x in atoms_in(*map(algebra.of, sides)) if is_composite(x) and x not in old
                ]
                met = [paths[x][1] for x in reached if x in paths and paths[x][0] is not start]
                if not reached or met or (not path and _is_promising(space, reached[0])):
                    for use in (*path, move, *(use for other in met for use in other)):
                        space.add(use.law, *use.args, guess=True)
                elif len(paths) < _MAX_DETERMINANTS and len(algebra.of(reached[0].args[0])) <= len(
                    algebra.of(atom.args[0])
                ):
                    paths.setdefault(reached[0], (start, [*path, move]))
    return space.commit()


def _growing(paths: dict[Term, tuple[Term, list[Use]]]) -> Iterator[Term]:
    position = 0
    while position < len(paths):
        yield list(paths)[position]
        position += 1


def _is_promising(space: Workspace, determinant: Term) -> bool:
    """A symmetric matrix may turn out definite, which gives a sign."""
    (matrix,) = determinant.args
    return (
        space.statement.op not in mt.EQUATIONS
        and space.algebra.tidy(mt.transpose(matrix)) is matrix
    )


def _changes(space: Workspace, size: Term) -> list[Term]:
    letters = letters_in(*space.quantities(space.statement, *space.facts))
    squares = [x for x in letters if mt.shape(x) == (size, size)]
    invertible = [x for x in squares if space.is_defined(mt.INVERSE(x), guess=True)]
    return [mt.identity(size), *invertible, *map(mt.INVERSE, invertible)]


def stability(space: Workspace) -> bool:
    """Add the goal itself, by Lyapunov's theorem or from a matrix with the same spectrum."""
    op, (matrix,) = space.statement.op, space.statement.args
    size = mt.shape(matrix)[0]
    for known in (fact.args[0] for fact in space.domain.facts if fact.op is op):
        for change, flipped in product(_changes(space, size), (False, True)):
            if space.add(order.similar, op, known, matrix, change, flipped, guess=True):
                return True
    grid = as_blocks(space, matrix)
    definite = [f.args[0] for f in space.domain.facts if f.op is mt.DEFINITE]
    energies = [x for x in definite if mt.shape(x)[0] is size and mt.structure_of(x)]
    energies += [mt.INVERSE(x) for x in energies] + [mt.identity(size)]
    if grid and _triangular(space, grid, op):
        return True
    if grid:
        sizes = mt.partitions(grid)[0]
        choices = (
            [x for x in definite if mt.shape(x)[0] is n and mt.structure_of(x)] or [mt.identity(n)]
            for n in sizes
        )
        for chosen in islice(product(*choices), 4):
            energies.append(
                mt.blocks(
                    [
                        [x if i == j else mt.zeros(sizes[i], n) for j, n in enumerate(sizes)]
                        for i, x in enumerate(chosen)
                    ]
                )
            )
    return any(space.add(order.lyapunov, op, matrix, energy) for energy in energies)
