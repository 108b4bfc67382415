"""A law is an axiom. Each is tried on written-out matrices and functions that meet its hypotheses.

The arguments are as loose as the law accepts, so that a missing hypothesis would show.
"""

import pytest

import proofs
from proofs.kernel import matrix_terms as mt
from proofs.kernel import operators as ops
from proofs.kernel.counterexamples import refute
from proofs.kernel.domain import Domain
from proofs.kernel.laws import algebra, calculus, law, order
from proofs.kernel.logic import FALSE, both, conjuncts, for_all, negate
from proofs.kernel.obligations import listed_conditions
from proofs.kernel.points import apparent_truth_at, truth_at
from proofs.kernel.rewriting import substitute
from proofs.kernel.term import ONE, ZERO, subterms, symbol
from proofs.kernel.theorems import Rejected
from proofs.provers.session import Session
from proofs.readers.syntax import values
from proofs.readers.syntax.problem import pose
from proofs.readers.syntax.scope import Scope
from proofs.search.instances import InstanceSearch
from symbolic.precision import working_precision

SYMBOLS = {
    **dict.fromkeys("AFT", "n x n"),
    **dict.fromkeys("SW", "symmetric n x n"),
    **dict.fromkeys("xy", "vector n"),
    **dict.fromkeys("abct", "real"),
    **dict.fromkeys("jkMN", "integer"),
    "B": "n x m",
    "C": "m x n",
    "D": "m x m",
    "u": "vector m",
    "f(t)": "real",
    "z(t)": "vector n",
    "v(k)": "real",
    "w(j, k)": "real",
    "q(k)": "vector n",
}
SCOPE = Scope(proofs.Audit("laws", "Laws", [], symbols=SYMBOLS))
CONTEXT = pose(SCOPE, SCOPE.parse("a = a")).context


def term(text):
    return values.term_of(CONTEXT.value(SCOPE.parse(text)))


def plain(text):
    """With none of the conditions that the reader attaches."""
    found = term(text)
    while found.op is ops.GIVEN:
        found = found.args[0]
    return found


t, k = symbol("t", "real", "every"), symbol("k", "integer", "every")
BLOCKS = "[[A, B], [C, D]]"
STABLE = (mt.HURWITZ, mt.SCHUR_STABLE)
EITHER = (True, False)


def varying(text):
    return substitute(plain(text), {term("t"): t, term("k"): k})


def always(text):
    return for_all(t, varying(text))


def square(*texts, strict=False):
    return (order.Square(*map(term, texts), strict),)


CASES = [
    (law.lemma, "a < b"),
    (law.instance, always("f(t) > t"), "a*b"),
    (law.contradiction, "A*x = 0", "x'*A*x = 0"),
    (law.replacement, "det(A + F)", "A", "T'"),
    (law.termwise_equal, "sum(v(k)^2, k, 1, N)", "v(1)"),
    (algebra.inverse, "A + B*C"),
    (algebra.zero_length, "B"),
    (algebra.determinant_of_product, "A", "F + T"),
    (algebra.determinant_of_update, "A", "B", "C"),
    *((algebra.determinant_of_blocks, BLOCKS, position) for position in (0, 1)),
    *((algebra.triangular, BLOCKS, 0, upper, op) for upper in EITHER for op in (None, *STABLE)),
    (algebra.commuting_exponentials, "A", "F"),
    (algebra.nilpotent_exponential, "[[zeros(n, n), B], [zeros(m, n), zeros(m, m)]]", 2),
    (algebra.intertwined, "A^k", "B", "D"),
    (algebra.intertwined, "expm(A)", "B", "D"),
    (algebra.added_exponents, "A", "j", "k"),
    *((order.sum_of_squares, square("a", "A", "B", "D", strict=s), s) for s in EITHER),
    *((order.definiteness, "A", strict) for strict in EITHER),
    (order.definite_inverse, "A"),
    *((order.definite_kron, "A", "D", strict) for strict in EITHER),
    (order.below_trace, "A"),
    *((order.eigenvalue_sign, "S", strict) for strict in EITHER),
    (order.rayleigh, "S"),
    *((order.eigenvalue_bound, "S", "a", strict) for strict in EITHER),
    *((order.bounded_above, x, "a", s) for x in ("lambda_max(S)", "norm(B, 2)") for s in EITHER),
    *((order.squared, "a", "b", strict) for strict in EITHER),
    *(
        (order.schur_complement, BLOCKS, k, x, s)
        for k, x in enumerate(["F", "inv(D)"])
        for s in EITHER
    ),
    (order.definite_exponential, "A"),
    (order.inverse_eigenvalues, "S"),
    (order.determinant_order, "A", "F"),
    (order.symmetric_gain, "S"),
    (order.gain_of_function, "A^k"),
    (order.gain_of_function, "expm(A)"),
    (order.norm_squared, "norm(B, fro)"),
    (order.norm_squared, "norm(B, 2)"),
    (order.norms_compared, "B"),
    (order.norms_compared, "x"),
    *((order.triangle, op, "B", "C'") for op in mt.NORMS),
    *((order.submultiplicative, op, "B", "D") for op in mt.NORMS),
    (order.cauchy_schwarz, "B", "C'", "A"),
    (order.holder, "B", "C'", mt.NORM),
    (order.holder, "x", "y", mt.NORM_1),
    *((order.lyapunov, op, "A", "F") for op in STABLE),
    *((order.converse_lyapunov, op, "A", "F", strict) for op in STABLE for strict in EITHER),
    *((order.similar, op, "A", "F", "T", flipped) for op in STABLE for flipped in EITHER),
    *((order.no_eigenvalue, op, "A", "a") for op in STABLE),
    (calculus.differentiated, always("f(t)^2 = a^2*t^2")),
    (calculus.fundamental, t, varying("z(t)'*A*z(t)*t"), "a", "b"),
    (calculus.split, "sum(q(k), k, M, N)", "j"),
    (calculus.split, "product(v(k), k, M, N)", "j"),
    (calculus.split, "integrate(z(t), t, a, b)", "c"),
    *((calculus.reindexed, "sum(k*v(k), k, M, N)", scale, "j") for scale in (ONE, -ONE)),
    *((calculus.reindexed, "integrate(t*f(t), t, a, b)", scale, "a") for scale in ("c", -ONE)),
    (calculus.exchanged, "sum(sum(w(j, k), j, 0, M), k, 1, N)"),
    (calculus.exchanged, "sum(sum(w(j, k), j, M, k - 1), k, 1, N)", -ONE),
    (calculus.exchanged, "integrate(integrate(f(t)*c, t, b, c + 1), c, a, 2)", ONE),
    *((calculus.termwise_bound, "sum(v(k), k, M, N)", strict) for strict in EITHER),
    *((calculus.termwise_bound, "integrate(f(t)^2 + c, t, a, b)", strict) for strict in EITHER),
    *((calculus.product_bound, "product(v(k), k, M, N)", strict) for strict in EITHER),
    (calculus.norm_of_total, "sum(q(k), k, M, N)"),
    (calculus.jensen, "sum(q(k), k, M, N)", "S", "a", "b"),
    (calculus.jensen, "integrate(z(t), t, a, b)", "S", "c", ONE),
    (calculus.unique_solution, t, varying("f(t)"), "a", "b", ZERO, "c"),
    *(
        (calculus.comparison, t, varying("exp(a*t)*(b + t*j)"), "a", ZERO, "c", strict, back)
        for strict in EITHER
        for back in EITHER
    ),
    (calculus.induction, k, varying("v(k) > 0"), ZERO, "N"),
]
# These name a point whose existence is the theorem, or have a hypothesis on all vectors.
WITHOUT_INSTANCES = {order.attained, order.tested, calculus.mean_value, calculus.proper}


def truths(hypotheses, conclusion, turns=14):
    """The conclusion's truth at each instance that was found to meet the hypotheses."""
    if conclusion.op is ops.FOR_ALL:
        conclusion = law.instance(conclusion, term("c")).conclusion
    facts = (*CONTEXT.inventory.facts, *hypotheses, *listed_conditions(conclusion, *hypotheses))
    used = both(conclusion, *hypotheses).free
    domain = Domain.of(*(fact for fact in facts if fact.free <= used))
    applied = (p for p in subterms(conclusion, *hypotheses) if p.op is ops.VALUE_OF)
    arguments = {p.args[0]: CONTEXT.inventory.arguments[p.args[0]] for p in applied}
    search = InstanceSearch(conclusion, domain, arguments, (), seed=0)
    with working_precision(128):
        for trial in filter(None, map(search.trial, (turn for turn in range(turns) if turn != 7))):
            for point in search.points(trial, 6):
                found = truth_at(trial.statement, point, (256,))
                found = apparent_truth_at(trial.statement, point, 256) if found is None else found
                # A hypothesis on a whole range has only been sampled so far.
                sampled = not trial.domain.statement.plain
                if found or not sampled or refute(FALSE, trial.domain, point, Session()):
                    yield found


def stated(case):
    return case[0](*(plain(arg) if isinstance(arg, str) else arg for arg in case[1:]))


def test_every_law_has_a_case():
    assert {case[0] for case in CASES} == set(law.LAWS) - WITHOUT_INSTANCES


@pytest.mark.parametrize("case", CASES, ids=lambda case: case[0].__name__)
def test_a_law_holds_where_its_hypotheses_do(case):
    found = list(truths(*stated(case)))
    assert False not in found
    assert found.count(True) >= 3


@pytest.mark.parametrize(
    ("case", "dropped"),
    [
        ((algebra.commuting_exponentials, "A", "F"), 0),
        ((order.definite_kron, "[[0, a], [-a, 0]]", "[[0, b], [-b, 0]]", False), 2),
        ((order.determinant_order, "S", "W"), 2),
        ((order.lyapunov, mt.HURWITZ, "A", "S"), 1),
        ((calculus.termwise_bound, "integrate(f(t)^2, t, a, b)", False), 0),
        ((calculus.exchanged, "sum(sum(w(j, k), j, M, k), k, 1, N)", ZERO), 0),
    ],
    ids=lambda case: getattr(case[0], "__name__", "") if isinstance(case, tuple) else "",
)
def test_the_trial_notices_a_missing_hypothesis(case, dropped):
    hypotheses, conclusion = stated(case)
    kept = [hypothesis for place, hypothesis in enumerate(hypotheses) if place != dropped]
    assert False in truths(kept, conclusion, turns=120)


@pytest.mark.parametrize(
    "case",
    [
        (order.tested, "A + x*x'", False, "x"),
        (order.tested, "[[A, F], [F, A]]", False, "[x; x]"),
        (order.tested, "A", False, "F*x"),
        (order.holder, "B", "C'", mt.NORM_1),
        (law.instance, for_all(k, varying("v(k) > 0")), "a"),
        (calculus.mean_value, "z(t)", "a"),
        (calculus.exchanged, "sum(sum(w(j, k), j, 0, k), k, 1, N)"),
        (calculus.reindexed, "sum(v(k), k, M, N)", "2", "0"),
        (calculus.jensen, "sum(q(k), k, M, N)", "S", "a", "x"),
        (calculus.differentiated, always("abs(f(t)) = t^2")),
        (calculus.induction, t, varying("f(t) > 0"), ZERO, "N"),
    ],
    ids=lambda case: case[0].__name__,
)
def test_a_law_refuses_arguments_that_it_is_not_about(case):
    with pytest.raises(Rejected):
        stated(case)


def test_the_mean_value_is_taken_at_a_point_between():
    # For t^3 between 0 and 3, the slope 9 is met at sqrt(3).
    rise, inside = conjuncts(calculus.mean_value(plain("f(0)"), term("3")).conclusion)
    slope, point = next((p, p.args[1]) for p in subterms(rise) if p.data == (1,))
    cube = {plain("f(0)"): ZERO, plain("f(3)"): term("27"), slope: 3 * point**2}
    for at, holds in (("sqrt(3)", True), ("-sqrt(3)", False), ("1", False)):
        claimed = substitute(substitute(both(rise, inside), cube), {point: term(at)})
        assert apparent_truth_at(claimed if holds else negate(claimed), {}, 256)
