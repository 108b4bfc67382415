"""The certificates for matrices of any size: a right one passes, and a near miss does not."""

import pytest

from proofs.errors import OutOfReach
from proofs.kernel import matrix_terms as mt
from proofs.kernel.certificates.reductions import (
    Arbitrary,
    Combined,
    Multiple,
    Scalarised,
    Use,
    Using,
)
from proofs.kernel.domain import Domain
from proofs.kernel.laws import algebra, order
from proofs.kernel.laws.law import Law, law
from proofs.kernel.logic import at_most, equal, for_all, less
from proofs.kernel.matrix_terms import INVERSE, TRACE, same, times, transpose
from proofs.kernel.term import ONE, ZERO, symbol
from proofs.kernel.theorems import certify
from proofs.provers.session import Session
from symbolic.precision import working_precision

n, a = symbol("n", "integer", "size"), symbol("a")
A, B, C = (symbol(name, sort=mt.sort_of(n, n)) for name in "ABC")
x, y = (symbol(name, sort=mt.sort_of(n, ONE)) for name in "xy")
EYE, SIZED = mt.identity(n), at_most(ONE, n)
COMMUTE, FORM = same(times(A, B), times(B, A)), times(transpose(x), A, x)
EXPONENTIALS = Use(algebra.commuting_exponentials, (A, B))


def combined(left, zero, right, **options):
    return Combined([[Multiple(left, zero, right, **options)]])


# The right use and the near miss: a certificate, its statement, and the facts.
PAIRS = {
    "the order of a product": (
        (Combined([]), same(transpose(times(A, B)), times(transpose(B), transpose(A)))),
        (Combined([]), same(transpose(times(A, B)), times(transpose(A), transpose(B)))),
    ),
    "an equation that is not assumed": (
        (combined(C, COMMUTE, EYE), same(times(C, A, B), times(C, B, A)), COMMUTE),
        (combined(C, COMMUTE, EYE), same(times(C, A, B), times(C, B, A))),
    ),
    "a cofactor that may not exist": (
        (
            combined(INVERSE(C), mt.vanishes(times(C, A)), EYE),
            *(mt.vanishes(A), mt.vanishes(times(C, A)), mt.is_invertible(C)),
        ),
        (
            combined(INVERSE(C), mt.vanishes(times(C, A)), EYE),
            *(mt.vanishes(A), mt.vanishes(times(C, A))),
        ),
    ),
    "a trace for the matrix": (
        (combined(EYE, same(A, B), EYE, traced=True), equal(TRACE(A), TRACE(B)), same(A, B)),
        (
            combined(ONE, equal(TRACE(A), ZERO), ONE),
            *(mt.vanishes(times(TRACE(A), B)), equal(TRACE(A), ZERO)),
        ),
    ),
    "a weak bound for a strict one": (
        (Combined([], less(ZERO, FORM)), less(-FORM, ZERO), less(ZERO, FORM)),
        (Combined([], at_most(ZERO, FORM)), less(-FORM, ZERO), at_most(ZERO, FORM)),
    ),
    "a hypothesis of a law": (
        (Using([EXPONENTIALS]), EXPONENTIALS.stated().conclusion, COMMUTE),
        (Using([EXPONENTIALS]), EXPONENTIALS.stated().conclusion),
    ),
    "a law from outside the kernel": (
        (Using([Use(order.definiteness, (A, True))]), less(ZERO, mt.DET(A)), mt.DEFINITE(A)),
        (Using([Use(lambda: Law([], mt.DEFINITE(A)), ())]), mt.DEFINITE(A)),
    ),
    "a variable of which something is known": (
        (Arbitrary(), for_all(a, at_most(ZERO, a * a * mt.NORM(x))), less(ZERO, a)),
        (Arbitrary(), for_all(a, at_most(ZERO, a * mt.NORM(x))), less(ZERO, a)),
    ),
    "two forms for one": (
        (Scalarised([less(ZERO, FORM)]), less(ZERO, FORM**3), less(ZERO, FORM)),
        (Scalarised([less(ZERO, FORM)]), less(ZERO, times(transpose(y), A, y)), less(ZERO, FORM)),
    ),
    "a fact that is not known": (
        (Scalarised([less(ONE, FORM)]), less(ZERO, FORM), less(ONE, FORM)),
        (Scalarised([less(ONE, FORM)]), less(ZERO, FORM)),
    ),
}


def accepted(certificate, statement, *facts):
    try:
        with working_precision(128):
            return certify(statement, Domain.of(SIZED, *facts), certificate, Session()) is not None
    except OutOfReach:
        return False


@pytest.mark.parametrize("name", PAIRS)
def test_a_near_miss_is_rejected(name):
    right, wrong = PAIRS[name]
    assert accepted(*right)
    assert not accepted(*wrong)


def test_only_the_kernel_states_a_law():
    with pytest.raises(TypeError, match="only the kernel"):
        law()(lambda: Law([], mt.DEFINITE(A)))
