"""Each check accepts a right certificate, and rejects one that misses by a single condition.

The parts that a near miss calls for are true, and an honest prover supplies them.
"""

import copy
import dataclasses

import pytest
from flint import arb, fmpq

import proofs
from proofs.errors import OutOfReach
from proofs.kernel import operators as ops
from proofs.kernel.certificates.algebra import Cleared, Cofactors, RingIdentity, SumOfSquares
from proofs.kernel.certificates.closed_forms import ClosedForms, Generic, Inside
from proofs.kernel.certificates.integrals import Antiderivative, Halves, Modes, Proper, Telescoping
from proofs.kernel.certificates.logic import (
    Alternative,
    Cartesian,
    Cases,
    Evaluated,
    Evident,
    Induction,
    Parts,
    Pieces,
    Relaxed,
)
from proofs.kernel.certificates.monotony import Monotone, Periodic
from proofs.kernel.certificates.subdivision import Contact, Subdivision, within
from proofs.kernel.counterexamples import Counterexample, refute
from proofs.kernel.domain import Domain
from proofs.kernel.ledger import Established
from proofs.kernel.logic import FALSE, at_most, between, both, choose, either, equal, given, less
from proofs.kernel.logic import unequal as differ
from proofs.kernel.obligations import CONVERGES
from proofs.kernel.operators import ABS, ATAN, COS, EXP, FLOOR, INTEGRAL, LIMIT, LOG, SIN, SUM
from proofs.kernel.term import HALF, IMAGINARY, INFINITY, ONE, PI, ZERO, number, sqrt, symbol
from proofs.kernel.theorems import Certificate, Theorem, certify, evaluate, is_theorem
from proofs.oracles.cases import Branches, Case
from proofs.provers.goal import Answers
from proofs.provers.session import Session
from symbolic.precision import working_precision

x, y, t, s = map(symbol, "xyts")
n, k, j = (symbol(name, "integer") for name in "nkj")
z = symbol("z", "complex")
TWO, TINY = number(2), number(fmpq(1, 10**60))
DIVERGENT = INTEGRAL(s, ONE, ZERO, INFINITY)
UNIT, POSITIVE = between(ZERO, x, ONE, ops.AT_MOST), less(ZERO, x)


@pytest.fixture(autouse=True)
def precision():
    with working_precision(128):
        yield


def accepted(certificate, statement, *facts):
    try:
        return certify(statement, Domain.of(*facts), certificate, Session()) is not None
    except OutOfReach:
        return False


def value(valuation, binder, *facts):
    try:
        return evaluate(binder, Domain.of(*facts), valuation, Session()).value
    except OutOfReach:
        return None


def guarded(term):
    return CONVERGES(INTEGRAL(t, choose(differ(t, ZERO), term, ZERO), -ONE, ONE))


CUBIC = less(ZERO, x * x - x + fmpq(1, 3))
# The right use and the near miss: a certificate, its statement, and the facts.
PAIRS = {
    "a tiny difference": (
        (RingIdentity(), equal((x + 1) ** 2, x * x + 2 * x + 1)),
        (RingIdentity(), equal((x + 1) ** 2, x * x + 2 * x + 1 + TINY)),
    ),
    "an identity is no strict order": (
        (RingIdentity(), equal(x + y, y + x)),
        (RingIdentity(), less(x + y, y + x)),
    ),
    "an equation that is not assumed": (
        (Cofactors([(-x, equal(y, ONE))]), equal(x, x * y), equal(y, ONE)),
        (Cofactors([(-x, equal(y, ONE))]), equal(x, x * y), at_most(y, ONE)),
    ),
    "a cofactor with a pole": (
        (Cofactors([(1 / x, equal(x * y, ZERO))]), equal(y, ZERO), equal(x * y, ZERO), POSITIVE),
        (Cofactors([(1 / x, equal(x * y, ZERO))]), equal(y, ZERO), equal(x * y, ZERO)),
    ),
    "a negative weight": (
        (SumOfSquares([(ONE, x - y)]), at_most(2 * x * y, x * x + y * y)),
        (SumOfSquares([(-ONE, x - y)]), at_most(x * x + y * y, 2 * x * y)),
    ),
    "squares that can be read only once": (
        (SumOfSquares(iter([(ONE, x)])), at_most(ZERO, x * x)),
        (SumOfSquares(iter([(-ONE, x)])), at_most(x * x, ZERO)),
    ),
    "an imaginary base": (
        (SumOfSquares([(ONE, sqrt(x))]), at_most(ZERO, x), POSITIVE),
        (SumOfSquares([(ONE, IMAGINARY * x)]), at_most(x * x, ZERO)),
    ),
    "a negative rest": (
        (SumOfSquares([(ONE, x)], TINY), less(-TINY, x * x)),
        (SumOfSquares([(ONE, x)], -TINY), at_most(TINY, x * x)),
    ),
    "squares that vanish together": (
        (SumOfSquares([(ONE, x), (ONE, x - 1)]), less(ZERO, x * x + (x - 1) ** 2)),
        (SumOfSquares([(ONE, x), (ONE, y - 1)]), less(ZERO, x * x + (y - 1) ** 2)),
    ),
    "sides that are not real": (
        (SumOfSquares([(ONE, x)]), at_most(y, y + x * x)),
        (SumOfSquares([(ONE, x)]), at_most(z, z + x * x)),
    ),
    "a factor that may vanish": (
        (Cleared(EXP(y), [x * x]), at_most(ZERO, x * x * EXP(y))),
        (Cleared(EXP(y), [x * x]), less(ZERO, x * x * EXP(y))),
    ),
    "factors that can be read only once": (
        (Cleared(ONE, iter([x])), less(ZERO, x), POSITIVE),
        (Cleared(ONE, iter([x])), less(ZERO, x)),
    ),
    "squaring a negative side": (
        (Cleared(3 * x * x, (), "square"), at_most(x, 2 * x), POSITIVE),
        (Cleared(3 * x * x, (), "square"), at_most(x, 2 * x)),
    ),
    "a tie of constants": (
        (Evaluated(), less(sqrt(TWO) ** 2, TWO + TINY)),
        (Evaluated(), less(sqrt(TWO) ** 2, TWO)),
    ),
    "the end of an interval": (
        (Evident(), at_most(x * x, ONE), UNIT),
        (Evident(), less(x * x, ONE), UNIT),
    ),
    "one of the parts": (
        (Parts(), less(ABS(x), TWO), UNIT),
        (Parts(), less(ABS(x - 2), TWO), UNIT),
    ),
    "an alternative that is not on offer": (
        (Alternative(POSITIVE, True), either(at_most(x, ZERO), POSITIVE)),
        (Alternative(at_most(ZERO, x), True), either(less(x, ZERO), POSITIVE)),
    ),
    "cases with a hole between them": (
        (Cases(less(ZERO, 1 / x)), less(ZERO, x * x), differ(x, ZERO)),
        (Cases(less(ZERO, 1 / x)), less(ZERO, x * x)),
    ),
    "the wrong side of a kink": (
        (Pieces(ABS(x), 1), equal(ABS(x), x), UNIT),
        (Pieces(ABS(x), 1), equal(ABS(x), x)),
    ),
    "the modulus of a complex number": (
        (Pieces(ABS(x)), equal(ABS(x) ** 2, x * x)),
        (Pieces(ABS(z)), equal(ABS(z) ** 2, z * z)),
    ),
    "a complex symbol is not real": (
        (Cartesian(), equal(z * ops.CONJ(z), ABS(z) ** 2)),
        (Cartesian(), equal(z, ops.CONJ(z))),
    ),
    "two integers as one real": (
        (Relaxed({n: x, k: y}, ()), at_most(2 * n * k, n * n + k * k)),
        (Relaxed({n: x, k: x}, ()), at_most(n, k)),
    ),
    "an integer as a symbol in use": (
        (Relaxed({n: y}, ()), less(n, n + x), POSITIVE),
        (Relaxed({n: x}, ()), less(ZERO, n), POSITIVE),
    ),
    "a fact about an integer that does not follow": (
        (Relaxed({n: x}, (at_most(ONE, n),)), at_most(n, n * n), less(ZERO, n)),
        (Relaxed({n: x}, (at_most(TWO, n),)), less(n, n * n), less(ZERO, n)),
    ),
    "induction that starts too late": (
        (Induction(n, ONE), less(ONE, TWO**n), at_most(ONE, n)),
        (Induction(n, ONE), less(ONE, TWO**n), at_most(ZERO, n)),
    ),
    "induction on a real symbol": (
        (Induction(n, ZERO), equal(SIN(PI * n), ZERO), at_most(ZERO, n)),
        (Induction(x, ZERO), equal(SIN(PI * x), ZERO), at_most(ZERO, x)),
    ),
    "a segment that misses part of the domain": (
        (Monotone(x, ZERO, INFINITY, ZERO), at_most(SIN(x), x), POSITIVE),
        (Monotone(x, ZERO, INFINITY, ZERO), at_most(SIN(x), x)),
    ),
    "strict at the anchor": (
        (Monotone(x, ZERO, ONE, ZERO), less(ONE, EXP(x)), UNIT, POSITIVE),
        (Monotone(x, ZERO, ONE, ZERO), less(ONE, EXP(x)), UNIT),
    ),
    "a jump at the end of a segment": (
        (Monotone(x, ZERO, ONE, ZERO), equal(SIN(x) ** 2 + COS(x) ** 2, ONE), UNIT),
        (Monotone(x, ZERO, ONE, ZERO), equal(FLOOR(x), ZERO), UNIT),
    ),
    "a pole within a segment": (
        (Monotone(x, ONE, INFINITY, ONE), equal(ATAN(x) + ATAN(1 / x), PI / 2), less(ONE, x)),
        (Monotone(x, -INFINITY, INFINITY, ONE), equal(ATAN(x) + ATAN(1 / x), PI / 2)),
    ),
    "too short a period": (
        (Periodic(x, 2), less(-TWO, COS(x / 2))),
        (Periodic(x, 1), at_most(ZERO, COS(x / 2))),
    ),
    "a fact that does not repeat": (
        (Periodic(x, 1), at_most(SIN(x), ONE), less(number(9), x)),
        (Periodic(x, 1), less(SIN(x), ZERO), less(number(9), x)),
    ),
    "a box that is left in doubt": (
        (Subdivision({1: (x, arb(0.5))}, {}), CUBIC, UNIT),
        (Subdivision({1: (x, arb(0.5))}, {}), less(ZERO, x * x - x + fmpq(1, 4)), UNIT),
    ),
    "an integer on the cut": (
        (Subdivision({1: (n, arb(0.5))}, {}), at_most(ZERO, n * (n - 1))),
        (Subdivision({1: (n, arb(0.5))}, {}), less(ZERO, n * (n - 1))),
    ),
    "a root that turns imaginary": (
        (Subdivision({}, {}), less(-ONE, sqrt(x)), UNIT),
        (Subdivision({}, {}), less(-ONE, sqrt(x - HALF)), UNIT),
    ),
    "contact of odd order from both sides": (
        (Contact(ZERO, 3, 1), at_most(SIN(x), x), UNIT),
        (Contact(ZERO, 3, 1), at_most(SIN(x), x), between(-ONE, x, ONE)),
    ),
    "contact that is a crossing": (
        (Contact(ONE, 2), at_most(EXP(ONE) * x, EXP(x)), between(ZERO, x, TWO)),
        (Contact(ONE, 2), at_most(EXP(ONE) * x + TINY**2, EXP(x)), between(ZERO, x, TWO)),
    ),
    "strict at the point of contact": (
        (Contact(ZERO, 2), less(1 + x, EXP(x)), UNIT, POSITIVE),
        (Contact(ZERO, 2), less(1 + x, EXP(x)), UNIT),
    ),
    "a generic identity with a jump": (
        (Generic([differ(x, ZERO)], {x: ONE}), equal(SIN(2 * x), 2 * SIN(x) * COS(x))),
        (Generic([differ(x, ZERO)], {x: ONE}), equal(ops.SIGN(x) ** 2, ONE)),
    ),
    "a generic case that is empty": (
        (Generic([differ(x, ONE)], {x: ZERO}), equal(x + x, 2 * x)),
        (Generic([differ(x + x, 2 * x)], {x: ZERO}), equal(x, ONE)),
    ),
    "a guarded pole": ((Proper(), guarded(SIN(1 / (t + 2)))), (Proper(), guarded(1 / t))),
    "a pole that its argument already leaves out": (
        (Proper(), guarded(given(t, differ(t, ZERO)))),
        (Proper(), guarded(1 / given(t, differ(t, ZERO)))),
    ),
    "limits with nothing between them": (
        (Proper(), CONVERGES(INTEGRAL(t, 1 / t, ONE, TWO))),
        (Proper(), CONVERGES(INTEGRAL(t, 1 / t, -IMAGINARY, IMAGINARY))),
    ),
    "a true statement about nothing": (
        (Established(), equal(0 * INTEGRAL(t, 1 / t, ONE, TWO), ZERO)),
        (Established(), equal(0 * DIVERGENT, ZERO)),
    ),
}


@pytest.mark.parametrize("name", PAIRS)
def test_a_near_miss_is_rejected(name):
    right, wrong = PAIRS[name]
    assert accepted(*right)
    assert not accepted(*wrong)


# The valuation and binder, the value by hand, and the near miss.
VALUES = {
    "a mode that grows": (
        (Modes(t, [(ONE, 1, -TWO)]), INTEGRAL(s, s * EXP(-2 * s), ZERO, INFINITY)),
        HALF / 2,
        (Modes(t, [(ONE, 1, TWO)]), INTEGRAL(s, s * EXP(2 * s), ZERO, INFINITY)),
    ),
    "a coefficient that moves": (
        (Modes(t, [(ONE, 1, ZERO)]), INTEGRAL(s, s, ZERO, ONE)),
        HALF,
        (Modes(t, [(t, 0, ZERO)]), INTEGRAL(s, s, ZERO, ONE)),
    ),
    "a variable that is in use": (
        (Modes(t, [(x, 1, ZERO)]), INTEGRAL(s, s * x, ZERO, TWO)),
        2 * x,
        (Modes(x, [(ONE, 2, ZERO)]), INTEGRAL(s, s * x, ZERO, TWO)),
    ),
    "a divergence that cancels in the integrand": (
        (Modes(t, []), INTEGRAL(t, x - x, ZERO, ONE)),
        ZERO,
        (Modes(t, []), INTEGRAL(t, DIVERGENT - DIVERGENT, ZERO, ONE)),
    ),
    "a limit that diverges": (
        (Modes(t, []), INTEGRAL(t, ZERO, ZERO, x)),
        ZERO,
        (Modes(t, []), INTEGRAL(t, ZERO, ZERO, DIVERGENT)),
    ),
    "an antiderivative across a pole": (
        (Antiderivative(t, -1 / t), INTEGRAL(s, s**-2, ONE, TWO)),
        HALF,
        (Antiderivative(t, -1 / t), INTEGRAL(s, s**-2, -ONE, TWO)),
    ),
    "an antiderivative that jumps": (
        (Antiderivative(t, ATAN(t)), INTEGRAL(s, 1 / (1 + s * s), -ONE, ONE)),
        PI / 2,
        (Antiderivative(t, -ATAN(1 / t)), INTEGRAL(s, 1 / (1 + s * s), -ONE, ONE)),
    ),
    "an antiderivative with a step at the end": (
        (Antiderivative(t, t), INTEGRAL(s, ONE, ZERO, ONE)),
        ONE,
        (Antiderivative(t, t + FLOOR(t)), INTEGRAL(s, ONE, ZERO, ONE)),
    ),
    "limits in the wrong order": (
        (Halves(), INTEGRAL(s, s, ONE, ZERO)),
        -HALF,
        (Antiderivative(t, 7 * t), INTEGRAL(s, s, ONE, ZERO)),
    ),
    "a limit that is not real": (
        (Antiderivative(t, -EXP(-t)), INTEGRAL(s, EXP(-s), ZERO, INFINITY)),
        ONE,
        (Antiderivative(t, number(7)), INTEGRAL(s, EXP(-s), IMAGINARY, INFINITY)),
    ),
    "halves that diverge in opposite directions": (
        (Halves(ZERO), INTEGRAL(s, ABS(s), -ONE, ONE)),
        ONE,
        (Halves(ZERO), INTEGRAL(s, 1 / s, -ONE, ONE)),
    ),
    "partial sums that start wrong": (
        (Telescoping(k, k * k), SUM(j, 2 * j - 1, ONE, n)),
        n * n,
        (Telescoping(k, k * k + 1), SUM(j, 2 * j - 1, ONE, n)),
    ),
    "partial sums through a pole": (
        (Telescoping(k, 1 - 1 / (k + 1)), SUM(j, 1 / (j * (j + 1)), ONE, INFINITY)),
        ONE,
        (Telescoping(k, -HALF - 1 / (k + 1)), SUM(j, 1 / (j * (j + 1)), -TWO, INFINITY)),
    ),
    "another body": (
        (Inside([], 2 * t), INTEGRAL(t, t + t, ZERO, ONE)),
        ONE,
        (Inside([], 2 * t), INTEGRAL(t, t + ABS(t), -ONE, ONE)),
    ),
}


@pytest.mark.parametrize("name", VALUES)
def test_a_value_that_nearly_follows_is_rejected(name):
    right, expected, wrong = VALUES[name]
    assert Session().prove(equal(value(*right), expected), Domain())
    assert value(*wrong) is None


def test_an_infinite_integrand_has_no_integral():
    inner = Session().value_of(DIVERGENT, Domain())
    assert inner.value is INFINITY
    assert value(Inside([inner], INFINITY), INTEGRAL(t, DIVERGENT, ZERO, x)) is None


def test_a_closed_form_is_used_only_where_its_proviso_holds():
    integral = INTEGRAL(t, EXP(x * t), ZERO, ONE)
    forms = ClosedForms([Session().value_of(integral, Domain())])
    assert accepted(forms, differ(x * integral, ZERO), POSITIVE)
    assert not accepted(forms, differ(x * integral, ZERO))


def test_a_zone_has_to_cover_its_box_and_prove_the_same_statement():
    statement, domain = less(ZERO, LOG(x + 1)), Domain.of(UNIT)
    upper, whole = (fmpq(1, 2), None), (None, None)
    theorem = Session().prove(statement, within(domain, x, upper))
    assert theorem
    for zone in (upper, whole):
        assert not accepted(Subdivision({}, {1: (zone, theorem)}), statement, UNIT)


def test_only_cases_that_a_normal_form_asked_for_are_believed():
    for cases in (Branches(()), Branches((Case((POSITIVE,)),)), Branches((Case((), {x: ONE}),))):
        cases.asked_on(Domain(), frozenset())
        assert not accepted(cases, POSITIVE)


def test_a_rule_from_outside_the_kernel_is_none():
    class Believed(Certificate):
        oracle = "z3"

        def check(self, step):
            pass

    class Lax(Evident):
        check = Believed.check

    altered = Evident()
    altered.check = lambda step: None
    assert not any(accepted(rule, FALSE) for rule in (Believed(), Lax(), altered, Certificate()))


def test_a_theorem_cannot_be_made_or_changed_outside_the_kernel():
    statement, domain = less(ZERO, x * x), Domain.of(POSITIVE)
    theorem = Session().prove(statement, domain)
    assert is_theorem(theorem, statement, domain)
    assert not is_theorem(theorem, statement, Domain())
    assert not is_theorem(theorem, POSITIVE, domain)
    for attempt in (lambda: Theorem(statement, domain), lambda: setattr(theorem, "domain", None)):
        with pytest.raises(TypeError):
            attempt()
    forged = object.__new__(Theorem)
    vars(forged).update(vars(theorem), domain=Domain())
    for imitation in (forged, copy.copy(theorem), theorem, True):
        prover = Answers(*[lambda *_, found=imitation: found] * 3)
        assert certify(both(statement, differ(x, ZERO)), Domain(), Parts(), prover) is None
    assert not is_theorem(copy.copy(theorem), statement, domain)


def test_a_counterexample_cannot_be_made_or_changed_outside_the_kernel():
    found = refute(POSITIVE, Domain(), {x: ZERO}, Session())
    for attempt in (
        lambda: Counterexample(POSITIVE, Domain(), {x: ONE}, frozenset(), object()),
        lambda: dataclasses.replace(found, point={x: ONE}),
        lambda: setattr(found, "point", {x: ONE}),
    ):
        with pytest.raises((TypeError, AttributeError)):
            attempt()


@pytest.mark.parametrize(
    ("statement", "facts", "point"),
    [
        (POSITIVE, (), {x: TINY}),
        (POSITIVE, (), {}),
        (POSITIVE, (POSITIVE,), {x: ZERO}),
        (POSITIVE, (less(ZERO, 1 / x),), {x: ZERO}),
        (less(ZERO, x**-2), (), {x: ZERO}),
        (at_most(ZERO, x * x), (), {x: IMAGINARY}),
        (at_most(ZERO, x * x), (), {x: sqrt(-TWO)}),
        (at_most(ZERO, x * x), (), {x: INFINITY}),
        (at_most(ZERO, x * x), (), {x: z}),
        (at_most(n, n * n), (), {n: HALF}),
        (equal(x * x, TWO), (), {x: sqrt(TWO)}),
        (equal(LIMIT(t, x + t, ZERO, ZERO), x), (), {x: ONE}),
    ],
)
def test_a_point_that_is_no_witness_is_rejected(statement, facts, point):
    assert refute(statement, Domain.of(*facts), point, Session()) is None


@pytest.mark.parametrize(
    ("statement", "trusts"),
    [
        ("(x + y)^2 = x^2 + 2*x*y + y^2", set()),
        ("x^2 = x", set()),
        ("pi < 22/7", set()),
        ("sin(2*x) = 2*sin(x)*cos(x)", {"normal form"}),
        ("x^4 + y^4 + 2 >= 4*x*y", {"normal form", "z3"}),
        ("limit(sin(x)/x, x, 0) = 1", {"limits", "normal form"}),
        ("sin(1)^2 + cos(1)^2 > 1", {"normal form"}),
        ("lyapunov([[-1, 1], [0, -2]], eye(2)) = [[1/2, 1/6], [1/6, 1/3]]", set()),
        ("pencil_index([[0, 1], [0, 0]], eye(2)) = 2", {"pencil_index"}),
        ("pencil_index([[0, 1], [0, 0]], eye(2)) = 1", {"pencil_index"}),
    ],
)
def test_a_result_names_the_oracles_and_unchecked_engines_behind_it(statement, trusts):
    result = proofs.check(statement, suggest=False)
    assert result.verdict in ("proved", "refuted")
    assert set(result.trusts) == trusts
