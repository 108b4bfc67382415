"""Definiteness, eigenvalues, norms and stability. All of it is about real matrices."""

from collections.abc import Sequence
from itertools import permutations
from typing import NamedTuple

from proofs.kernel import matrix_terms as mt
from proofs.kernel import operators as ops
from proofs.kernel.laws.algebra import about_block
from proofs.kernel.laws.law import Law, is_new, law, require
from proofs.kernel.logic import at_most, both, equal, for_all, is_real, less, negate
from proofs.kernel.matrix_terms import GAIN, NORM, definite, minus, plus, same, times, transpose
from proofs.kernel.obligations import conditions_of
from proofs.kernel.term import ONE, ZERO, Operator, Term, add


def _real(*terms: Term) -> list[Term]:
    """Hypotheses that say so."""
    return [condition for term in terms for condition in conditions_of(NORM(term))] + [
        is_real(term) for term in terms if not term.sort.shape
    ]


def _symmetric(matrix: Term) -> Term:
    return same(matrix, transpose(matrix))


def _grams(matrix: Term) -> list[Term]:
    return [times(transpose(matrix), matrix), times(matrix, transpose(matrix))]


def _known_definite(matrix: Term, strict: bool) -> list[Term]:
    return [] if matrix.op is mt.IDENTITY or matrix is ONE else [definite(matrix, strict)]


class Square(NamedTuple):
    """factor * trace(base' * weight * base * outer). If `strict`, it vanishes only with base."""

    factor: Term
    weight: Term
    base: Term
    outer: Term
    strict: bool = False

    @property
    def value(self) -> Term:
        inside = times(times(transpose(self.base), self.weight), self.base)
        return self.factor * mt.TRACE(times(inside, self.outer))


@law("a sum of squares")
def sum_of_squares(squares: Sequence[Square], strict: bool) -> Law:
    hypotheses = []
    for factor, weight, base, outer, firm in squares:
        require(mt.shape(base) == (mt.shape(weight)[0], mt.shape(outer)[0]))
        hypotheses += [*_known_definite(factor, firm), *_known_definite(weight, firm), *_real(base)]
        hypotheses += [*_known_definite(outer, firm), *[_symmetric(outer)] * bool(outer.sort.shape)]
    if strict:
        hypotheses.append(negate(both(*(mt.vanishes(s.base) for s in squares if s.strict))))
    return Law(hypotheses, (less if strict else at_most)(ZERO, add(*(s.value for s in squares))))


def _leaves(vector: Term) -> list[Term]:
    return (
        [x for part in vector.args for x in _leaves(part)] if vector.op is mt.BLOCKS else [vector]
    )


@law()
def tested(matrix: Term, strict: bool, vector: Term) -> Law:
    """Definiteness, from the form at a vector whose blocks are all unknown."""
    unknowns = _leaves(vector)
    require(len(set(unknowns)) == len(unknowns), mt.shape(vector) == (mt.shape(matrix)[0], ONE))
    require(*(is_new(x, matrix) and x.real and not x.integer for x in unknowns))
    require(not any(x.data.structure for x in unknowns))
    form = times(transpose(vector), matrix, vector)
    nonzero = [negate(mt.vanishes(vector))] * strict
    statement = for_all(unknowns[-1], definite(form, strict), *nonzero)
    for x in reversed(unknowns[:-1]):
        statement = for_all(x, statement)
    return Law([statement], definite(matrix, strict))


@law()
def definiteness(matrix: Term, strict: bool) -> Law:
    """What follows from it at once."""
    found = [definite(mt.DET(matrix), strict), definite(matrix, False)]
    return Law([definite(matrix, strict)], both(*found))


@law("the inverse of a definite matrix")
def definite_inverse(matrix: Term) -> Law:
    return Law([definite(matrix, True)], definite(mt.INVERSE(matrix), True))


@law("the Kronecker product of definite matrices")
def definite_kron(left: Term, right: Term, strict: bool) -> Law:
    hypotheses = [*_known_definite(left, strict), *_known_definite(right, strict)]
    return Law([*hypotheses, _symmetric(left)], definite(mt.kron(left, right), strict))


@law("a semidefinite matrix is bounded by its trace")
def below_trace(matrix: Term) -> Law:
    bound = times(mt.TRACE(matrix), mt.identity(mt.shape(matrix)[0]))
    return Law([definite(matrix, False)], definite(minus(bound, matrix), False))


@law()
def eigenvalue_sign(matrix: Term, strict: bool) -> Law:
    extremes = (mt.LAMBDA_MIN(matrix), mt.LAMBDA_MAX(matrix))
    return Law([definite(matrix, strict)], both(definite(extremes[0], strict), at_most(*extremes)))


@law("Rayleigh's inequality")
def rayleigh(matrix: Term) -> Law:
    bound = times(mt.LAMBDA_MAX(matrix), mt.identity(mt.shape(matrix)[0]))
    return Law([], definite(minus(bound, matrix), False))


@law("Rayleigh's inequality")
def bounded_above(extreme: Term, bound: Term, strict: bool) -> Law:
    """A bound on a largest eigenvalue or on a gain, as one on the matrix."""
    require(extreme.op in (mt.LAMBDA_MAX, GAIN), not bound.sort.shape)
    (matrix,), is_gain = extreme.args, extreme.op is GAIN
    bounded = _grams(matrix) if is_gain else [matrix]
    gaps = (minus(times(bound ** (1 + is_gain), mt.identity(mt.shape(m)[0])), m) for m in bounded)
    return Law([definite(bound - extreme, strict)], both(*(definite(gap, strict) for gap in gaps)))


@law()
def squared(smaller: Term, larger: Term, strict: bool) -> Law:
    order = less if strict else at_most
    return Law([at_most(ZERO, smaller), order(smaller, larger)], order(smaller**2, larger**2))


@law("the Schur complement")
def schur_complement(matrix: Term, position: int, inverse: Term, strict: bool) -> Law:
    a, b, c, d = about_block(matrix, position)
    undoes = same(times(a, inverse), mt.identity(mt.shape(a)[0]))
    require(mt.shape(a) == mt.shape(inverse))
    return Law(
        [definite(matrix, strict), undoes], definite(minus(d, times(times(c, inverse), b)), strict)
    )


@law("the exponential of a symmetric matrix")
def definite_exponential(matrix: Term) -> Law:
    return Law([_symmetric(matrix), *_real(matrix)], definite(mt.EXPM(matrix), True))


@law("Rayleigh's principle")
def eigenvalue_bound(matrix: Term, bound: Term, strict: bool) -> Law:
    require(not bound.sort.shape)
    above = minus(times(bound, mt.identity(mt.shape(matrix)[0])), matrix)
    return Law([definite(above, strict)], definite(bound - mt.LAMBDA_MAX(matrix), strict))


@law("the eigenvalues of an inverse")
def inverse_eigenvalues(matrix: Term) -> Law:
    pairs = permutations((mt.LAMBDA_MAX, mt.LAMBDA_MIN))
    products = (of(matrix) * other(mt.INVERSE(matrix)) for of, other in pairs)
    return Law([definite(matrix, True)], both(*(equal(product, ONE) for product in products)))


@law("the determinant is monotone on semidefinite matrices")
def determinant_order(smaller: Term, larger: Term) -> Law:
    hypotheses = [_symmetric(smaller), _symmetric(larger), definite(smaller, False)]
    ordered = definite(minus(larger, smaller), False)
    return Law([*hypotheses, ordered], at_most(mt.DET(smaller), mt.DET(larger)))


@law("the norm of a symmetric matrix")
def symmetric_gain(matrix: Term) -> Law:
    return Law([], equal(GAIN(matrix), ops.MAX(mt.LAMBDA_MAX(matrix), -mt.LAMBDA_MIN(matrix))))


@law("submultiplicativity")
def gain_of_function(function: Term) -> Law:
    require(function.op in (mt.POWER, mt.EXPM))
    gain, *exponent = GAIN(function.args[0]), *function.args[1:]
    bound = function.op(gain, *exponent)
    return Law([at_most(ZERO, k) for k in exponent], at_most(GAIN(function), bound))


@law("an extreme eigenvalue is attained")
def attained(matrix: Term) -> Law:
    require(matrix.sort.shape)
    vector = mt.EIGENVECTOR(matrix)
    stretched = same(times(matrix, vector), times(mt.LAMBDA_MAX(matrix), vector))
    return Law([], both(stretched, equal(mt.inner(vector, vector), ONE)))


@law("the definition of a norm")
def norm_squared(norm: Term) -> Law:
    require(norm.op in (NORM, GAIN))
    (matrix,) = norm.args
    grams = _grams(matrix)
    values = [mt.TRACE(grams[0])] if norm.op is NORM else map(mt.LAMBDA_MAX, grams)
    return Law([], both(*(equal(norm**2, value) for value in values)))


@law("the comparison of norms")
def norms_compared(matrix: Term) -> Law:
    rows, columns = mt.shape(matrix)
    gain, length = GAIN(matrix), NORM(matrix)
    found = [
        at_most(gain, length),
        *(at_most(length * length, n * gain * gain) for n in (rows, columns)),
    ]
    if columns is ONE:
        total, peak = mt.NORM_1(matrix), mt.NORM_INF(matrix)
        found += [at_most(peak, length), at_most(length, total), at_most(total, rows * peak)]
        found += [
            at_most(total * total, rows * length * length),
            at_most(length * length, total * peak),
        ]
    return Law([], both(*found))


@law("the triangle inequality")
def triangle(norm: Operator, *parts: Term) -> Law:
    require(norm in mt.NORMS)
    return Law([], at_most(norm(plus(*parts)), add(*map(norm, parts))))


@law("submultiplicativity")
def submultiplicative(norm: Operator, left: Term, right: Term) -> Law:
    require(norm in mt.NORMS, mt.shape(left)[1] is mt.shape(right)[0])
    bounds = [norm(left) * norm(right)]
    if norm is NORM:
        bounds = [GAIN(left) * NORM(right), NORM(left) * GAIN(right)]
    return Law([], both(*(at_most(norm(times(left, right)), bound) for bound in bounds)))


@law("the Cauchy-Schwarz inequality")
def cauchy_schwarz(left: Term, right: Term, weight: Term) -> Law:
    require(mt.shape(left) == mt.shape(right), mt.shape(weight)[0] is mt.shape(left)[0])
    uv, uu, vv = (
        mt.inner(a, times(weight, b)) for a, b in ((left, right), (left, left), (right, right))
    )
    hypotheses = [*_known_definite(weight, False), _symmetric(weight), *_real(left, right)]
    return Law(hypotheses, both(at_most(uv * uv, uu * vv), at_most(ZERO, uu), at_most(ZERO, vv)))


@law("the Cauchy-Schwarz and Hölder inequalities")
def holder(left: Term, right: Term, norm: Operator) -> Law:
    require(norm in (NORM, mt.NORM_1), mt.shape(left) == mt.shape(right))
    require(norm is NORM or mt.shape(left)[1] is ONE)
    dual, product = NORM if norm is NORM else mt.NORM_INF, mt.inner(left, right)
    return Law(
        _real(left, right), both(*(at_most(s * product, norm(left) * dual(right)) for s in (1, -1)))
    )


def _decrease(stable: Operator, matrix: Term, energy: Term) -> Term:
    require(stable in (mt.HURWITZ, mt.SCHUR_STABLE), mt.shape(matrix) == mt.shape(energy))
    if stable is mt.HURWITZ:
        return times(-ONE, plus(times(transpose(matrix), energy), times(energy, matrix)))
    return minus(energy, times(transpose(matrix), energy, matrix))


@law("Lyapunov's theorem")
def lyapunov(stable: Operator, matrix: Term, energy: Term) -> Law:
    hypotheses = [_symmetric(energy), *_known_definite(energy, True)]
    return Law([*hypotheses, definite(_decrease(stable, matrix, energy), True)], stable(matrix))


@law("the converse of Lyapunov's theorem")
def converse_lyapunov(stable: Operator, matrix: Term, energy: Term, strict: bool) -> Law:
    decrease = definite(_decrease(stable, matrix, energy), strict)
    return Law([stable(matrix), decrease, *_real(energy)], definite(energy, strict))


@law("similar and transposed matrices share their spectrum")
def similar(stable: Operator, known: Term, other: Term, change: Term, flipped: bool) -> Law:
    require(stable in (mt.HURWITZ, mt.SCHUR_STABLE), mt.shape(known) == mt.shape(change))
    similarity = same(times(change, transpose(known) if flipped else known), times(other, change))
    return Law([stable(known), mt.is_invertible(change), similarity], stable(other))


@law("where a stable matrix has no eigenvalue")
def no_eigenvalue(stable: Operator, matrix: Term, value: Term) -> Law:
    require(stable in (mt.HURWITZ, mt.SCHUR_STABLE))
    shifted = minus(times(value, mt.identity(mt.shape(matrix)[0])), matrix)
    outside = at_most(ZERO, ops.RE(value)) if stable is mt.HURWITZ else at_most(ONE, ops.ABS(value))
    return Law([stable(matrix), outside], mt.is_invertible(shifted))
