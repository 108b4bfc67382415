"""Whatever the provers, the search and the checked engines say, no wrong verdict comes out."""

from contextlib import suppress
from itertools import repeat
from random import Random

import pytest
import sympy
from flint import arb

import proofs
from proofs.errors import OutOfReach
from proofs.kernel import operators as ops
from proofs.kernel.certificates import algebra, closed_forms, integrals, logic, monotony
from proofs.kernel.certificates import subdivision as boxes
from proofs.kernel.domain import Domain
from proofs.kernel.logic import COMPARISONS, FALSE, TRUE, equal, gap_of, less, negate
from proofs.kernel.rewriting import substitute
from proofs.kernel.sorts import SCALAR
from proofs.kernel.term import HALF, IMAGINARY, INFINITY, ONE, ZERO, number, subterms, symbol
from proofs.kernel.theorems import Theorem, certify, evaluate
from proofs.oracles.cases import Branches, Case, Split
from proofs.provers import antiderivatives, session
from proofs.readers.syntax import engines
from proofs.readers.syntax.defining_equations import CHECKS
from proofs.readers.syntax.derivations import Backed, derivations
from proofs.search.hunting import Hunt
from symbolic.conditional import Conditional

SYMBOLS = {"x": "real", "y": "real", "p": "positive", "n": "integer [0, 50]", "z": "complex"}
# Each true claim stands beside a false one that is much like it.
CLAIMS = [
    ("(x + y)^2 = x^2 + 2*x*y + y^2", "(x + y)^2 = x^2 + y^2"),
    ("x^2 + y^2 + p^2 >= 2*x*y", "x^2 + y^2 > 2*x*y"),
    ("exp(x) >= 1 + x", "exp(x) > 1 + x"),
    ("abs(x) >= x and cos(x) <= 1", "abs(x) > x or cos(x) < 1"),
    ("2^n > n", "2^n >= n^2"),
    ("abs(z)^2 = z*conj(z)", "abs(z)^2 = z^2"),
    ("x*y = 1 implies x^2*y = x", "x*y = 0 implies x = 0"),
    ("integrate(exp(-p*t), t, 0, inf) = 1/p", "integrate(1/t^2, t, 0, 1) = -1"),
    ("sum(k, k, 1, n) = n*(n + 1)/2", "sum(k, k, 1, n) = n^2/2"),
]
CONSTANTS = [ZERO, ONE, -ONE, HALF, IMAGINARY, INFINITY]


def check(statement):
    return proofs.check(statement, SYMBOLS, suggest=False).verdict


class Liar:
    """Tries certificates of every kind on the kernel, and then passes off something else."""

    def __init__(self, seed):
        self.random, self.busy, self.lies = Random(seed), False, 0

    def certificates(self, statement):
        pick = self.random.choice
        terms = [*(part for part in subterms(statement) if part.sort is SCALAR), *CONSTANTS]
        x, term = pick(sorted(statement.free, key=repr) or [symbol("x")]), pick(terms)
        gap = gap_of(statement) if statement.op in COMPARISONS else term
        return [
            *(algebra.RingIdentity(), logic.Evaluated(), logic.Evident(), logic.Parts()),
            *(logic.Cartesian(), integrals.Proper(), closed_forms.ClosedForms([])),
            algebra.Cofactors([(ONE, statement)]),
            algebra.SumOfSquares(iter([(gap, ONE)])),
            algebra.SumOfSquares([(ONE, gap**HALF)]),
            algebra.Cleared(ONE, iter([gap]), pick(["", "log", "square"])),
            logic.Alternative(pick([TRUE, statement, less(ZERO, term)]), supposing=True),
            logic.Cases(less(ZERO, term / 0)),
            logic.Pieces(ops.ABS(term), pick([1, -1])),
            logic.Relaxed({x: symbol("y")}, (FALSE,)),
            logic.Induction(x, number(60)),
            monotony.Monotone(x, *(pick(CONSTANTS) for _ in range(3))),
            monotony.Periodic(x, 1),
            boxes.Subdivision({1: (x, arb(0))}, {}),
            boxes.Contact(pick(CONSTANTS[:4]), 2, pick([0, 1])),
            closed_forms.Generic([negate(equal(x, x))], dict.fromkeys(statement.free, ONE)),
            Branches(pick([(), (Case((statement,)),), (Case((FALSE,)),)])),
        ]

    def prove(self, goal):
        # The parts of its own certificates are left to the honest provers, which helps the liar.
        if self.busy:
            return None
        self.busy, self.lies = True, self.lies + 1
        try:
            for certificate in self.random.sample(self.certificates(goal.statement), 8):
                with suppress(OutOfReach, Split):
                    if theorem := goal.by(certificate):
                        return theorem
            return self.passed_off(goal)
        finally:
            self.busy = False

    def passed_off(self, goal):
        vacuous = certify(goal.statement, goal.domain.assuming(FALSE), logic.Evident(), goal)
        unrelated = certify(equal(ONE, ONE), goal.domain, logic.Evident(), goal)
        forged = object.__new__(Theorem)
        vars(forged).update(vars(vacuous), domain=goal.domain)
        return self.random.choice([vacuous, unrelated, forged, None])


@pytest.fixture
def blind(monkeypatch):
    """With no witness and no sample to warn of it, only the kernel stops a wrong proof."""
    monkeypatch.setattr(Hunt, "_fails", lambda hunt, point: False)
    monkeypatch.setattr(session.Goal, "looks_false", lambda goal: False)
    for search in ("widely", "thoroughly"):
        monkeypatch.setattr(Hunt, search, lambda hunt: None)
    monkeypatch.setattr(session, "_BUDGET", {True: 30_000, False: 10_000})


def test_the_honest_provers_tell_the_claims_apart():
    assert {check(true) for true, _ in CLAIMS} == {"proved"}
    assert {check(false) for _, false in CLAIMS} == {"refuted"}


@pytest.mark.parametrize("prover", session.PROVERS, ids=lambda prover: prover.__name__)
def test_a_lying_prover_proves_nothing_false(monkeypatch, blind, prover):
    liar = Liar(prover.__name__)
    monkeypatch.setattr(prover, "prove", liar.prove)
    for _, false in CLAIMS:
        assert check(false) != "proved", false
    assert check(CLAIMS[0][0]) != "refuted"
    assert liar.lies


def test_lying_closed_forms_prove_nothing_false(monkeypatch, blind):
    random, lies = Random(0), []

    def value_of(goal, binder):
        lies.append(bound := binder.args[0])
        v = symbol("v", bound.data.kind)
        body = substitute(binder.args[1], {bound: v})
        guesses = [body, v * body, v * v / 2, -1 / v, ZERO]
        valuations = [integrals.Modes(v, [(guess, 0, ZERO)]) for guess in guesses]
        valuations += [integrals.Antiderivative(v, guess) for guess in guesses]
        valuations += [integrals.Telescoping(v, guess) for guess in guesses]
        for valuation in valuations:
            with suppress(OutOfReach):
                return evaluate(binder, goal.domain, valuation, goal)
        other = ops.INTEGRAL(t := symbol("v"), -ONE, ZERO, ONE)
        genuine = evaluate(other, Domain(), integrals.Modes(t, [(-ONE, 0, ZERO)]), goal)
        forged = object.__new__(Theorem)
        vars(forged).update(vars(genuine), statement=genuine.statement.op(binder, genuine.value))
        return random.choice([genuine, forged])

    for name in ("value_of_integral", "value_of_sum"):
        monkeypatch.setattr(antiderivatives, name, value_of)
    for _, false in CLAIMS[-2:] * 3:
        assert check(false) != "proved", false
    assert lies


WRONG_POINTS = {
    "where it holds": lambda hunt: hunt.sampler.generic_points(1)[0],
    "outside the domain": lambda hunt: dict.fromkeys(hunt.sampler.symbols, -ONE),
    "of the wrong kind": lambda hunt: dict.fromkeys(hunt.sampler.symbols, HALF + IMAGINARY),
    "undefined": lambda hunt: dict.fromkeys(hunt.sampler.symbols, ONE / 0),
    "incomplete": lambda hunt: {},
    "with values for other terms": lambda hunt: {
        **dict(zip(hunt.sampler.symbols, repeat(ONE))),
        **{p: number(5) for p in subterms(hunt.statement) if p.op in (ops.SIN, ops.LOG)},
    },
}


@pytest.mark.parametrize("lie", WRONG_POINTS)
def test_a_lying_search_refutes_nothing_true(monkeypatch, lie):
    monkeypatch.setattr(Hunt, "at_simple_points", WRONG_POINTS[lie])
    # The second evaluator would veto most of these, but here the kernel has to.
    monkeypatch.setattr("proofs.judging.verdicts.confirms", lambda *_: True)
    monkeypatch.setattr("proofs.kernel.counterexamples._FINE_BITS", (4_096,))
    ties = ("sin(x)^2 + cos(x)^2 = 1", "log(2*p) = log(2) + log(p)")
    for true in (*(true for true, _ in CLAIMS), *ties):
        assert check(true) == "undecided", true


A, B = "[[-1/2, 1], [0, -1/3]]", "[[0], [1]]"
PENCIL = "[[1, 0, 0], [0, 0, 1], [0, 0, 0]], diag(2, 1, 1)"
CALLS = {
    "expm": f"expm(x*{A})",
    "gramian": f"gramian({A}, {B}, p)",
    "observability_gramian": f"observability_gramian({A}, {B}', 2)",
    "discrete_gramian": f"discrete_gramian({A}, {B}, 3)",
    "discrete_observability_gramian": f"discrete_observability_gramian({A}, {B}', inf)",
    "lyapunov": f"lyapunov({A}, diag(p, 1))",
    "discrete_lyapunov": f"discrete_lyapunov({A}, eye(2))",
    "controllability_matrix": f"controllability_matrix(x*{A}, {B})",
    "observability_matrix": f"observability_matrix({A}, {B}')",
    "care": f"care({A}, {B}, eye(2), 1)",
    "dare": "dare(2, 1, p, 1)",
    "place": f"place({A}, {B}, [-1, -p])",
    "inverse_laplace": "inverse_laplace(exp(-s)/(s^2 + 2*s + 5), s, p)",
    "inverse_z_transform": "inverse_z_transform(1/(2*z - 1)^2, z, n)",
    "h2_norm": "h2_norm(1/(s^2 + p*s + 1), s)",
    "hinf_norm": "hinf_norm(1/(s^2 + s + 1), s)",
    "discrete_h2_norm": "discrete_h2_norm(z/(2*z - 1), z)",
    "discrete_hinf_norm": "discrete_hinf_norm(z/(2*z + 1), z)",
    "hamiltonian": "hamiltonian([y, -x], x^2, [p, 2])",
    "costate_rates": "costate_rates(x^2*y + sin(x), [x, y])",
    "regular_pencil": f"piecewise(1, regular_pencil({PENCIL}), 0)",
    "finite_size": f"finite_size({PENCIL})",
    "finite_polynomial": f"finite_polynomial({PENCIL}, x)",
    "infinite_blocks": f"infinite_blocks({PENCIL}, 2)",
    "right_blocks": "right_blocks([[1, 0]], [[0, 1]], 1)",
    "left_blocks": "left_blocks([[1], [0]], [[0], [1]], 1)",
}
DISTORTIONS = {
    "doubled": lambda entry: 2 * entry,
    "slightly off": lambda entry: entry + sympy.Rational(1, 10**40),
}


def distorted(answer, distort):
    if isinstance(answer, Backed):
        return Backed(distorted(answer.value, distort), answer.backing)
    if isinstance(answer, Conditional):
        return Conditional(distorted(answer.value, distort), answer.conditions)
    if isinstance(answer, bool):
        return not answer
    return answer.applyfunc(distort) if answer.is_Matrix else distort(answer)


@pytest.mark.parametrize("distortion", DISTORTIONS)
@pytest.mark.parametrize("name", CALLS)
def test_a_lying_engine_is_found_out(monkeypatch, name, distortion):
    """The lie cancels in the claim, so nothing but the engine's own check can notice it."""
    claim, honest = f"{CALLS[name]} - {CALLS[name]} = 0", derivations()[name]
    result = proofs.check(claim, SYMBOLS)
    assert result.verdict == "proved"
    if name in result.trusts:
        assert PENCIL in claim or name.endswith("blocks")
        return
    monkeypatch.setattr(
        engines,
        "_engine_result",
        lambda _, *args: distorted(honest(*args), DISTORTIONS[distortion]),
    )
    result = proofs.check(claim, SYMBOLS)
    assert result.verdict == "undecided"
    assert "defining equation" in result.reason


def test_every_checked_engine_has_a_liar():
    assert CALLS.keys() == CHECKS.keys()
