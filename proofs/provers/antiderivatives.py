"""Proposals for the values of integrals and sums: our own for exponentials, and else SymPy's."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import sympy

from proofs.errors import OutOfReach
from proofs.kernel import operators as ops
from proofs.kernel.certificates.integrals import Antiderivative, Halves, Modes, Telescoping
from proofs.kernel.certificates.logic import Cases
from proofs.kernel.conversion import SympyWriter, term_of
from proofs.kernel.domain import Domain
from proofs.kernel.logic import ORDERINGS, at_most, between
from proofs.kernel.rewriting import fresh, substitute
from proofs.kernel.term import (
    ONE,
    ZERO,
    Term,
    contains,
    infinite_sign,
    is_whole_number,
    size_of,
    subterms,
)
from proofs.kernel.theorems import Theorem, Valuation, evaluate
from proofs.oracles.cases import Split
from proofs.provers.goal import Goal
from proofs.search.roots import roots_of

# The coefficient of t^power * exp(rate * t), by power and by the rate's normal form.
Coefficients = dict[tuple[int, Term], Term]

_MAX_MODES = 600
_MAX_PROPOSED_SIZE = 80
_KINKS = (ops.ABS, ops.SIGN, ops.MAX, ops.MIN)


class _Exponentials:
    def __init__(self, goal: Goal, t: Term) -> None:
        self.goal, self.t = goal, t
        self.known: dict[Term, Coefficients] = {}

    def _gathered(self, parts: list[tuple[int, Term, Term]]) -> Coefficients:
        modes: Coefficients = {}
        rates = self.goal.algebra(lambda tower: [tower.element(part[1]).term for part in parts])
        for (power, _, coefficient), rate in zip(parts, rates, strict=True):
            modes[power, rate] = modes.get((power, rate), ZERO) + coefficient
        if len(modes) > _MAX_MODES:
            raise OutOfReach("the integrand has too many terms")
        return modes

    def _times(self, first: Coefficients, second: Coefficients) -> Coefficients:
        pairs = ((a, b) for a in first.items() for b in second.items())
        return self._gathered([(j + k, r + s, c * d) for ((j, r), c), ((k, s), d) in pairs])

    def of(self, term: Term) -> Coefficients:
        if term not in self.known:
            self.known[term] = self._compute(term)
        return self.known[term]

    def _compute(self, term: Term) -> Coefficients:
        t, op, args = self.t, term.op, term.args
        if t not in term.free or term is t:
            return {(1, ZERO): ONE} if term is t else {(0, ZERO): term}
        if op is ops.GIVEN and t not in args[1].free:
            return self.of(args[0])
        if op is ops.ADD:
            return self._gathered([(*key, c) for arg in args for key, c in self.of(arg).items()])
        whole_power = op is ops.POWER and is_whole_number(args[1])
        if op is ops.MUL or (whole_power and 0 < args[1].data < 100):
            product = self.of(ONE)
            for factor in [args[0]] * int(args[1].data.p) if whole_power else args:
                product = self._times(product, self.of(factor))
            return product
        if whole_power and len(single := self.of(args[0])) == 1:
            (((power, rate), coefficient),) = single.items()
            if power == 0:
                return self._gathered([(0, rate * args[1], coefficient ** args[1])])
        if op in (ops.SIN, ops.COS, ops.SINH, ops.COSH) and op.definition:
            return self.of(op.definition(*args))
        if op is ops.EXP and set(line := self.of(args[0])) <= {(0, ZERO), (1, ZERO)}:
            start, rate = (line.get((k, ZERO), ZERO) for k in (0, 1))
            return self._gathered([(0, rate, ops.EXP(start))])
        raise OutOfReach("the integrand is not an exponential polynomial")


def proposed(term: Term, domain: Domain, ask: Callable[[Callable[[Term], Any]], Any]) -> Term:
    """SymPy's answer to a question about a term. Nothing may rest on it unchecked."""
    if size_of(term) > _MAX_PROPOSED_SIZE:
        raise OutOfReach("the expression is too large for SymPy's general methods")
    writer = SympyWriter(domain.sympy_assumptions)
    try:
        answer = ask(writer.write)
    except Exception as error:  # SymPy signals "cannot" in many ways.
        raise OutOfReach("SymPy found no closed form") from error
    if answer.has(sympy.Integral, sympy.Sum, sympy.Limit, sympy.AccumBounds):
        raise OutOfReach("SymPy found no closed form")
    return term_of(answer, writer.meanings)


def _generic_branch(answer: Any) -> Any:
    """SymPy's general case. Where it is wrong, the check fails."""

    def general(*pieces: Any) -> Any:
        return next((value for value, when in pieces if not when.has(sympy.Eq)), pieces[-1][0])

    return answer.replace(sympy.Piecewise, general)


def value_of_integral(goal: Goal, integral: Term) -> Theorem:
    bound, body, lower, upper = integral.args
    if infinite_sign(lower) > infinite_sign(upper):
        return evaluate(integral, goal.domain, Halves(), goal)
    t = fresh(bound, goal.domain.statement, integral)
    body = substitute(body, {bound: t})
    with suppress(OutOfReach):
        modes = [(c, *key) for key, c in _Exponentials(goal, t).of(body).items()]
        return evaluate(integral, goal.domain, Modes(t, modes), goal)
    return evaluate(integral, goal.domain, _by_antiderivative(goal, body, t, lower, upper), goal)


def _by_antiderivative(goal: Goal, body: Term, t: Term, lower: Term, upper: Term) -> Valuation:
    if (
        not infinite_sign(lower)
        and not infinite_sign(upper)
        and not goal.lemma(at_most(lower, upper))
    ):
        if goal.lemma(at_most(upper, lower)):
            return Halves()
        raise Split(Cases(at_most(lower, upper)))
    for part in subterms(body):
        if t in part.free and part.op in (*_KINKS, *ORDERINGS):
            edge = part.args[0] - part.args[1] if len(part.args) == 2 else part.args[0]
            for root in roots_of(edge, t):
                if goal.trial.is_true(between(lower, root, upper), goal.domain):
                    return Halves(root)
    inside = goal.domain.assuming(between(lower, t, upper))
    if not goal.trial.is_defined(body, inside):
        raise OutOfReach("the integrand was not shown to be defined between the limits")
    if contains(body, ops.CHOICE, *_KINKS):
        body = goal.algebra(lambda tower: tower.element(body).term, inside)

    def ask(write: Callable[[Term], Any]) -> Any:
        return _generic_branch(sympy.integrate(write(body), write(t)))

    return Antiderivative(t, proposed(body, inside, ask))


def value_of_sum(goal: Goal, total: Term) -> Theorem:
    bound, body, lower, upper = total.args
    if infinite_sign(lower) or infinite_sign(upper) < 0:
        raise OutOfReach("a sum from -inf is not derived")
    k = fresh(bound, goal.domain.statement, total)

    def ask(write: Callable[[Term], Any]) -> Any:
        return _generic_branch(sympy.summation(write(body), (write(bound), write(lower), write(k))))

    return evaluate(total, goal.domain, Telescoping(k, proposed(total, goal.domain, ask)), goal)
