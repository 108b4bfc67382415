"""Each rule accepts a right certificate, and rejects one that misses by a single condition."""

import pytest
from flint import fmpq

from proofs.kernel.certificates.positivity import Gram, Homogenised, Positivstellensatz, Scaled
from proofs.kernel.certificates.subdivision import Subdivision
from proofs.kernel.domain import Domain
from proofs.kernel.logic import at_most, equal, gap_of, less
from proofs.kernel.operators import ABS, COS, EXP
from proofs.kernel.term import ONE, ZERO, number, sqrt, symbol
from proofs.kernel.theorems import certify
from proofs.provers.session import Session

x, y = symbol("x"), symbol("y")
z, n = symbol("z", "complex"), symbol("n", "integer")
TWO, SMALL = number(2), number(fmpq(1, 4))
SQUARE = [at_most(-SMALL, x), at_most(x, SMALL), at_most(-SMALL, y), at_most(y, SMALL)]


def accepted(certificate, statement, *facts):
    return certify(statement, Domain.of(*facts), certificate, Session()) is not None


def gram(factors, bases, *rows):
    return Gram(tuple(factors), tuple(bases), tuple(tuple(map(fmpq, row)) for row in rows))


def by(statement, *grams, denominators=(), multiples=(), firm=()):
    return Positivstellensatz(gap_of(statement), denominators, grams, multiples, firm), statement


def bowl(statement, point=(0, 0)):
    return Subdivision({}, {}, {1: tuple(map(fmpq, point))}), statement


def positive(*symbols):
    return [less(ZERO, s) for s in symbols]


PAIRS = {
    "a definite matrix": (
        by(at_most(ZERO, 2 * x**2 + 2 * x * y + 2 * y**2), gram([], [x, y], [2, 1], [1, 2])),
        by(at_most(ZERO, x**2 + 4 * x * y + y**2), gram([], [x, y], [1, 2], [2, 1])),
    ),
    "a symmetric matrix": (
        by(at_most(ZERO, x**2 + y**2), gram([], [x, y], [1, 0], [0, 1])),
        by(at_most(ZERO, x**2 + 9 * x * y + y**2), gram([], [x, y], [1, 9], [0, 1])),
    ),
    "an identity": (
        by(at_most(2 * x * y, x**2 + y**2), gram([], [x - y], [1])),
        by(at_most(3 * x * y, x**2 + y**2), gram([], [x - y], [1])),
    ),
    "the form is the gap": (
        by(at_most(ZERO, x**2), gram([], [x], [1])),
        (by(at_most(ZERO, x**2), gram([], [x], [1]))[0], at_most(ONE, x**2)),
    ),
    "nonnegative factors": (
        (*by(at_most(ZERO, x * y**2), gram([x], [y], [1])), at_most(ZERO, x)),
        (*by(at_most(ZERO, x * y**2), gram([x], [y], [1])), at_most(-ONE, x)),
    ),
    "real bases": (
        (*by(at_most(ZERO, sqrt(x) ** 2), gram([], [sqrt(x)], [1])), at_most(ZERO, x)),
        by(at_most(ZERO, sqrt(x) ** 2), gram([], [sqrt(x)], [1])),
    ),
    "real symbols": (
        by(at_most(ZERO, x**2), gram([], [x], [1])),
        by(at_most(ZERO, z**2), gram([], [z], [1])),
    ),
    "true equations": (
        (*by(at_most(ZERO, x), gram([], [y], [1]), multiples=[(ONE, x - y**2)]), equal(x, y**2)),
        (*by(at_most(ZERO, x), gram([], [y], [1]), multiples=[(ONE, x - y**2)]), at_most(x, y**2)),
    ),
    "a positive denominator": (
        (*by(at_most(ZERO, x), gram([], [x], [1]), denominators=[x]), less(ZERO, x)),
        by(at_most(ZERO, x), gram([], [x], [1]), denominators=[x]),
    ),
    "where the denominator vanishes": (
        (*by(at_most(ZERO, x), gram([x], [y], [1]), denominators=[y**2]), at_most(ZERO, x)),
        (*by(at_most(ZERO, x), gram([x * y**2], [ONE], [1]), denominators=[y**2]), equal(y, ZERO)),
    ),
    "no new pole": (
        (*by(at_most(ZERO, x), gram([x * y**2], [1 / y], [1])), less(ZERO, y), at_most(ZERO, x)),
        (*by(at_most(ZERO, x), gram([x * y**2], [1 / y], [1])), equal(y, ZERO)),
    ),
    "a part that is positive": (
        by(less(ZERO, x**2 + 1), gram([], [x, ONE], [1, 0], [0, 1]), firm=[(0, 1)]),
        by(less(ZERO, x**2 + y**2), gram([], [x, y], [1, 0], [0, 1]), firm=[(0, 0), (0, 1)]),
    ),
    "a homogeneous statement": (
        (Scaled(x + y), at_most(4 * x * y, (x + y) ** 2), *positive(x, y)),
        (Scaled(x + y), at_most(4 * x * y, x + y), *positive(x, y)),
    ),
    "homogeneous facts alone": (
        (Scaled(x + y), at_most(x, 2 * y), at_most(x, y), *positive(x, y)),
        (Scaled(x + y), at_most(x, 2 * y), at_most(x, SMALL), *positive(x, y)),
    ),
    "a positive size": (
        (Scaled(x), at_most(ZERO, x), at_most(ZERO, x)),
        (Scaled(x), at_most(ZERO, x)),
    ),
    "a size that scales": (
        (Scaled(ABS(x)), at_most(x, ABS(x))),
        (Scaled(x**2 + 2), at_most(x, ZERO)),
    ),
    "no integer is scaled": (
        (Scaled(x), at_most(ZERO, x), less(ZERO, x)),
        (Scaled(2 * n), at_most(n, ZERO), less(ZERO, n)),
    ),
    "a unit that is one": (
        (Homogenised(x**2, at_most(ZERO, x**2 * ABS(y))), at_most(ZERO, ABS(y)), equal(x, ONE)),
        (Homogenised(x**2, at_most(TWO, x**2)), at_most(TWO, ONE), at_most(TWO, x)),
    ),
    "the same inequality": (
        (Homogenised(x**2, at_most(ZERO, y**2 + x**2)), at_most(ZERO, y**2 + 1), equal(x, ONE)),
        (Homogenised(x**2, at_most(ZERO, y**2 + x**2)), at_most(ZERO, y**2 - 1), equal(x, ONE)),
    ),
    "a convex gap": (
        (*bowl(at_most(COS(x) + COS(y) + x * y / 2, TWO)), *SQUARE),
        (*bowl(at_most(COS(x) + COS(y) + 2 * x * y, TWO)), *SQUARE),
    ),
    "a flat gap": (
        (*bowl(at_most(x + y + 2, EXP(x) + EXP(y))), *SQUARE),
        (*bowl(at_most(x + 2, EXP(x) + EXP(y))), *SQUARE),
    ),
    "a gap of zero": (
        (*bowl(at_most(ZERO, x**2 + y**2)), *SQUARE),
        (*bowl(at_most(SMALL, x**2 + y**2)), *SQUARE),
    ),
    "a contact outside the domain": (
        (*bowl(less(ZERO, x**2 + y**2)), less(ZERO, x), *SQUARE),
        (*bowl(less(ZERO, x**2 + y**2)), *SQUARE),
    ),
    "convex as far as the point": (
        (*bowl(at_most(ZERO, (x - 1) ** 2 + y**2), (1, 0)), *SQUARE),
        (*bowl(at_most(ZERO, (x - 2) ** 2 * (2 * x**2 - 1 + x) + y**2), (2, 0)), *SQUARE),
    ),
    "no kink": (
        (*bowl(at_most(ZERO, x**2 + y**2 + x * y)), *SQUARE),
        (*bowl(at_most(ZERO, x**2 + y**2 + 1 - ABS(8 * x - 1) - 8 * x)), *SQUARE),
    ),
}


@pytest.mark.parametrize("name", PAIRS)
def test_a_near_miss_is_rejected(name):
    right, wrong = PAIRS[name]
    assert accepted(*right)
    assert not accepted(*wrong)
