"""Each certificate is multiplied out again by SymPy."""

from math import prod

import numpy as np
import pytest
import sympy
from flint import fmpq

from numeric.squares import faces
from numeric.squares.positivity import certificate
from numeric.squares.program import Program, Scalar
from numeric.squares.regions import Region, polynomial_ring
from numeric.squares.simplifying import questions

RING = polynomial_ring(3)
a, b, c = RING.gens()
MOTZKIN = a**4 * b**2 + a**2 * b**4 + c**6 - 3 * (a * b * c) ** 2
SCHUR = a * (a - b) * (a - c) + b * (b - a) * (b - c) + c * (c - a) * (c - b)
TRUE = {
    "a denominator": (MOTZKIN, [], [], 2),
    "irrational zeros": (
        (a * a + b * b + c * c) ** 2 - 3 * (a**3 * b + b**3 * c + c**3 * a),
        [],
        [],
        0,
    ),
    "zeros on the edge": (SCHUR, [a, b, c], [], 1),
    "an equation": (3 - a * b - b * c - c * a, [], [a * a + b * b + c * c - 3], 0),
    "two equations": (fmpq(2, 3) - a * a, [], [a + b + c, a * a + b * b + c * c - 1], 0),
    "a tiny ball": (a * a + b * b - 10**5 * a**4, [1 - 10**6 * (a * a + b * b + c * c)], [], 0),
    "a common factor": (a * b * (a - c) ** 2 + a * b * c * c, [a, b], [], 0),
}


def exact(polynomial):
    return sympy.sympify(str(polynomial))


@pytest.mark.parametrize("name", TRUE)
def test_a_certificate_is_an_exact_identity_with_definite_matrices(name):
    target, facts, equations, lift = TRUE[name]
    found = certificate(target, Region(RING, facts, equations), lift)
    total = sum(exact(cofactor) * exact(zero) for cofactor, zero in found.multiples)
    for factors, bases, gram in found.blocks:
        matrix = sympy.Matrix([[exact(entry) for entry in row] for row in gram.tolist()])
        column = sympy.Matrix([exact(base) for base in bases])
        assert matrix.is_positive_definite
        for factor in factors:
            assert any((exact(factor) / exact(fact)).cancel().is_positive for fact in facts)
        total += prod(map(exact, factors)) * (column.T * matrix * column)[0]
    assert sympy.expand(total - exact(found.denominator) * exact(target)) == 0


@pytest.mark.parametrize(
    ("target", "facts"),
    [(MOTZKIN, []), (SCHUR - a * b * c / 10**15, [a, b, c]), (SCHUR, [a, b])],
)
def test_what_is_no_such_sum_gets_no_certificate(target, facts):
    assert certificate(target, Region(RING, facts)) is None


def test_symmetry_leaves_one_multiplier_of_each_orbit():
    region = Region(RING, [a, b, c])
    group = region.symmetries(SCHUR)
    assert len(group) == 6 and len(region.symmetries(a * a * b + b * b * c + c * c * a)) == 3
    identity = region.identity([(Scalar(False), SCHUR)], 3, most_factors=3, group=group)
    assert [len(squares.factors) for squares in identity.squares] == [1, 3]


def test_only_the_newton_polytope_is_kept():
    unit = Scalar(free=False)
    identity = Region(RING).identity([(unit, a**8 + b**2 + c**2)], 8)
    bases = [b for bs, _ in Program([identity], [unit]).solve().squares.values() for b in bs]
    assert sorted(map(str, bases)) == sorted(map(str, [a**4, b, c]))


def test_a_face_is_recovered_from_noisy_floats():
    span = np.array([[1, 0], [2, 7], [-3, 5], [0, 11]])
    noise = 1e-7 * np.random.default_rng(0).normal(size=(4, 4))
    face = faces.face_of(span @ span.T + noise + noise.T, 1e-3)
    assert face.shape == (4, 2)
    assert sympy.Matrix(np.hstack([face, span])).rank() == 2


@pytest.mark.parametrize(
    "equation", [a + b + c - 3, a * b * c - 1, a * b + b * c + c * a - a * b * c]
)
def test_a_simpler_question_differs_by_multiples_of_the_equation(equation):
    target = a**3 * b**2 * c - 2 * a * b + c**3 - 1
    for question in questions(target, Region(RING, [a, b, c], [equation])):
        rest = sum(cofactor * zero for cofactor, zero in question.multiples)
        assert question.factor * target == question.target + rest
