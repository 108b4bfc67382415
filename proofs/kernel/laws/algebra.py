"""Equations of matrix algebra: inverses, determinants, powers and exponentials."""

from proofs.kernel import matrix_terms as mt
from proofs.kernel.laws.law import Law, law, require
from proofs.kernel.logic import both, equal, implies
from proofs.kernel.matrix_terms import DET, EXPM, INVERSE, minus, plus, same, times
from proofs.kernel.term import ZERO, Term


def _identity_like(matrix: Term) -> Term:
    return mt.identity(mt.side(matrix, "the inverse"))


@law()
def inverse(matrix: Term) -> Law:
    products = (times(matrix, INVERSE(matrix)), times(INVERSE(matrix), matrix))
    return Law([], both(*(same(product, _identity_like(matrix)) for product in products)))


@law("only zero has no length")
def zero_length(matrix: Term) -> Law:
    require(matrix.real)
    null, zero = equal(mt.inner(matrix, matrix), ZERO), mt.vanishes(matrix)
    return Law([], both(implies(null, zero), implies(zero, null)))


@law("the determinant of a product")
def determinant_of_product(left: Term, right: Term) -> Law:
    require(mt.shape(left) == mt.shape(right))
    return Law([], equal(DET(times(left, right)), DET(left) * DET(right)))


@law("the determinant lemma")
def determinant_of_update(matrix: Term, left: Term, right: Term) -> Law:
    small = times(times(right, INVERSE(matrix)), left)
    require(mt.shape(left) == mt.shape(right)[::-1], mt.shape(left)[0] is mt.shape(matrix)[0])
    updated = DET(plus(matrix, times(left, right)))
    return Law([], equal(updated, DET(matrix) * DET(plus(_identity_like(small), small))))


def about_block(matrix: Term, position: int) -> tuple[Term, Term, Term, Term]:
    """A diagonal block, the rest of its row, the rest of its column, and all the others."""
    require(matrix.op is mt.BLOCKS and len(set(map(tuple, mt.partitions(matrix)))) == 1)
    rows, pivot = mt.grid(matrix), [position]
    rest = [k for k in range(len(rows)) if k != position]
    require(len(rest) == len(rows) - 1)
    a, b, c, d = (
        mt.blocks([[rows[i][j] for j in columns] for i in lines])
        for lines in (pivot, rest)
        for columns in (pivot, rest)
    )
    return a, b, c, d


@law("Schur's determinant formula")
def determinant_of_blocks(matrix: Term, position: int) -> Law:
    a, b, c, d = about_block(matrix, position)
    return Law([], equal(DET(matrix), DET(a) * DET(minus(d, times(times(c, INVERSE(a)), b)))))


@law("the spectrum of a block triangular matrix")
def triangular(matrix: Term, position: int, upper: bool, stable: object = None) -> Law:
    a, b, c, d = about_block(matrix, position)
    found = equal(DET(matrix), DET(a) * DET(d))
    for op in (mt.HURWITZ, mt.SCHUR_STABLE):
        if op is stable:
            whole, parts = op(matrix), both(op(a), op(d))
            found = both(implies(whole, parts), implies(parts, whole))
    return Law([mt.vanishes(c if upper else b)], found)


@law("the exponential of a commuting sum")
def commuting_exponentials(first: Term, second: Term) -> Law:
    commute = same(times(first, second), times(second, first))
    return Law([commute], same(EXPM(plus(first, second)), times(EXPM(first), EXPM(second))))


@law("the exponential of a nilpotent matrix")
def nilpotent_exponential(matrix: Term, degree: int) -> Law:
    require(degree > 0)
    terms = [_identity_like(matrix)]
    for k in range(1, degree + 1):
        terms.append(times(1 / (k + ZERO), terms[-1], matrix))
    return Law([mt.vanishes(terms.pop())], same(EXPM(matrix), plus(*terms)))


@law("X T = T Y carries over to powers and exponentials")
def intertwined(function: Term, link: Term, other: Term) -> Law:
    require(function.op in (EXPM, mt.POWER))
    matrix, *exponent = function.args
    require(mt.shape(link) == (mt.shape(matrix)[0], mt.shape(other)[0]))
    return Law(
        [same(times(matrix, link), times(link, other))],
        same(times(function, link), times(link, function.op(other, *exponent))),
    )


@law()
def added_exponents(matrix: Term, first: Term, second: Term) -> Law:
    require(first.integer, second.integer)
    apart = times(mt.POWER(matrix, first), mt.POWER(matrix, second))
    return Law([], same(mt.POWER(matrix, first + second), apart))
