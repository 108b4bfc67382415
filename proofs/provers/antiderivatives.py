"""Integrals and sums in closed form. SymPy may propose one; it is used only once verified."""

from collections.abc import Callable
from math import factorial
from typing import Any

import sympy
from flint import fmpq

from proofs.algebra.signals import split_on
from proofs.errors import OutOfReach
from proofs.provers.goal import Goal
from proofs.provers.limits import one_sided_limit
from proofs.provers.regularity import (
    continuity_conditions,
    has_jumps,
    is_defined,
    is_real_throughout,
)
from proofs.readers.syntax.reading_back import term_of_sympy
from proofs.terms.calculus import derivative
from proofs.terms.domain import Domain
from proofs.terms.logic import at_most, between, equal, less
from proofs.terms.rewriting import DEFINITIONS, exp, fresh, substitute
from proofs.terms.solving import roots_of
from proofs.terms.term import (
    INFINITY,
    ONE,
    ZERO,
    Term,
    add,
    apply,
    contains,
    infinite_sign,
    make,
    subterms,
)
from proofs.terms.to_sympy import SympyWriter

# coefficient * t^power * exp(rate * t), by power and by the rate's normal form.
Modes = dict[tuple[int, Any], tuple[Term, Term]]
_MAX_MODES = 600
_MAX_PROPOSED_SIZE = 80
_KINKS = ("abs", "sign", "max", "min", "ite")


class _Exponentials:
    def __init__(self, goal: Goal, t: Term) -> None:
        self.goal, self.t = goal, t
        self.known: dict[Term, Modes] = {}

    def _gathered(self, parts: list[tuple[int, Term, Term]]) -> Modes:
        modes: Modes = {}
        for power, rate, coefficient in parts:
            rate = self.goal.algebra(lambda tower, rate=rate: tower.element(rate).term)  # type: ignore[misc]
            earlier = modes.get((power, rate), (rate, ZERO))[1]
            modes[power, rate] = rate, earlier + coefficient
        if len(modes) > _MAX_MODES:
            raise OutOfReach("the integrand has too many terms")
        return modes

    def _times(self, first: Modes, second: Modes) -> Modes:
        pairs = ((a, b) for a in first.items() for b in second.items())
        return self._gathered(
            [(j + k, r + s, c * d) for ((j, _), (r, c)), ((k, _), (s, d)) in pairs]
        )

    def of(self, term: Term) -> Modes:
        if term not in self.known:
            self.known[term] = self._compute(term)
        return self.known[term]

    def _compute(self, term: Term) -> Modes:
        t, args = self.t, term.args
        if t not in term.free or term is t:
            return self._gathered([(1, ZERO, ONE) if term is t else (0, ZERO, term)])
        if term.op == "given" and t not in args[1].free:
            return self.of(args[0])
        if term.op == "add":
            return self._gathered(
                [(k, r, c) for arg in args for (k, _), (r, c) in self.of(arg).items()]
            )
        if term.op == "mul" or (
            term.op == "pow" and args[1].op == "num" and args[1].integer and 0 < args[1].data < 100
        ):
            product = self.of(ONE)
            for factor in args if term.op == "mul" else [args[0]] * int(args[1].data.p):
                product = self._times(product, self.of(factor))
            return product
        if (
            term.op == "pow"
            and args[1].op == "num"
            and args[1].integer
            and len(single := self.of(args[0])) == 1
        ):
            (((power, _), (rate, coefficient)),) = single.items()
            # A coefficient that was gathered may vanish where no listed condition says so.
            if power == 0 and is_defined(self.goal, coefficient ** args[1], self.goal.domain):
                return self._gathered([(0, rate * args[1], coefficient ** args[1])])
        if term.op in ("sin", "cos", "sinh", "cosh"):
            return self.of(DEFINITIONS[term.op](*args))
        if term.op == "exp":
            line = self.of(args[0])
            if set(line) <= {(0, ZERO), (1, ZERO)}:
                start, rate = (line.get((k, ZERO), (ZERO, ZERO))[1] for k in (0, 1))
                return self._gathered([(0, rate, exp(start))])
        raise OutOfReach("the integrand is not an exponential polynomial")


def exponential_integral(goal: Goal, integral: Term, nonzero: list[Term]) -> Term:
    """The integral of an exponential polynomial. Its rates are added to `nonzero`."""
    t, body, lower, upper = integral.args
    parts = []
    for (power, _), (rate, coefficient) in _Exponentials(goal, t).of(body).items():
        flat = rate is ZERO or equal(rate, ZERO) in goal.domain.facts
        nonzero += [] if flat else [rate]
        for sign, end in ((1, upper), (-1, lower)):
            if far := infinite_sign(end):
                if not goal.lemma(less(far * apply("re", rate), ZERO)):
                    raise OutOfReach("the integral was not shown to converge")
            elif flat:
                parts.append(sign * coefficient * end ** (power + 1) / (power + 1))
            else:
                weights = (
                    fmpq((-1) ** j * factorial(power), factorial(power - j))
                    for j in range(power + 1)
                )
                polynomial = add(
                    *(end ** (power - j) * w / rate ** (j + 1) for j, w in enumerate(weights))
                )
                parts.append(sign * coefficient * exp(rate * end) * polynomial)
    return add(*parts)


def proposed(term: Term, domain: Domain, ask: Callable[[Callable[[Term], Any]], Any]) -> Term:
    """SymPy's answer to a question about a term. Nothing may rest on it unchecked."""
    if sum(1 for _ in subterms(term)) > _MAX_PROPOSED_SIZE:
        raise OutOfReach("the expression is too large for SymPy's general methods")
    writer = SympyWriter(domain.sympy_assumptions)
    try:
        answer = ask(writer.write)
    except Exception as error:  # SymPy signals "cannot" in many ways.
        raise OutOfReach("SymPy found no closed form") from error
    if answer.has(sympy.Integral, sympy.Sum, sympy.Limit, sympy.AccumBounds):
        raise OutOfReach("SymPy found no closed form")
    return term_of_sympy(answer, writer.meanings)


def _generic_branch(answer: Any) -> Any:
    """SymPy's general case. Where it is wrong, the verification fails."""

    def general(*pieces: Any) -> Any:
        return next((value for value, when in pieces if not when.has(sympy.Eq)), pieces[-1][0])

    return answer.replace(sympy.Piecewise, general)


def verified_integral(goal: Goal, integral: Term) -> Term:
    """By the fundamental theorem, with an antiderivative that is shown to be one and continuous."""
    bound, body, lower, upper = integral.args
    t = fresh(bound, goal.domain.statement, integral)
    body = substitute(body, {bound: t})
    finite = not infinite_sign(lower) and not infinite_sign(upper)
    if finite and not goal.lemma(at_most(lower, upper)):
        if goal.lemma(at_most(upper, lower)):
            return -verified_integral(goal, make("integral", t, body, upper, lower))
        raise split_on(at_most(lower, upper), less(upper, lower))
    if infinite_sign(lower) > 0 or infinite_sign(upper) < 0:
        raise OutOfReach("the limits of the integral are reversed")
    inside = goal.domain.assuming(between(lower, t, upper))
    if (cut := _kink(goal, body, t, lower, upper)) is not None:
        halves = [make("integral", t, body, *ends) for ends in ((lower, cut), (cut, upper))]
        return _total(*(verified_integral(goal, half) for half in halves))
    if not is_defined(goal, body, inside):
        raise OutOfReach("the integrand was not shown to be defined between the limits")
    smooth = (
        goal.session.algebra(inside, lambda tower: tower.element(body).term)
        if contains(body, *_KINKS)
        else body
    )
    primitive = proposed(
        smooth, inside, lambda write: _generic_branch(sympy.integrate(write(smooth), write(t)))
    )
    slope = derivative(primitive, t)
    regular = (
        not has_jumps(primitive, t)
        and is_defined(goal, primitive, inside)
        and is_defined(goal, slope, inside)
    )
    if not (
        regular
        and is_real_throughout(goal, primitive, inside)
        and goal.prove(equal(slope, body), inside)
    ):
        raise OutOfReach("SymPy's antiderivative could not be verified")
    direct = all(_is_continuous_at(goal, primitive, t, end) for end in (lower, upper))
    if finite and not direct and not goal.lemma(less(lower, upper)):
        raise OutOfReach("the limits of the improper integral may coincide")
    ends = [
        _boundary_value(goal, primitive, t, end, side) for end, side in ((lower, 1), (upper, -1))
    ]
    return _total(ends[1], -ends[0])


def _total(first: Term, second: Term) -> Term:
    signs = {infinite_sign(first), infinite_sign(second)} - {0}
    if len(signs) > 1:
        raise OutOfReach("the integral does not converge")
    return signs.pop() * INFINITY if signs else first + second


def _kink(goal: Goal, body: Term, t: Term, lower: Term, upper: Term) -> Term | None:
    """A point strictly between the limits at which the integrand changes its formula."""
    for part in subterms(body):
        if t in part.free and part.op in ("abs", "sign", "max", "min", "lt", "le"):
            edge = part.args[0] - part.args[1] if len(part.args) == 2 else part.args[0]
            for root in roots_of(edge, t):
                usable = is_defined(goal, root, goal.domain)
                if usable and goal.lemma(between(lower, root, upper)):
                    return root
    return None


def _is_continuous_at(goal: Goal, primitive: Term, t: Term, end: Term) -> bool:
    if infinite_sign(end) or not is_defined(goal, substitute(primitive, {t: end}), goal.domain):
        return False
    return all(goal.lemma(substitute(c, {t: end})) for c in continuity_conditions(primitive, t))


def _boundary_value(goal: Goal, primitive: Term, t: Term, end: Term, side: int) -> Term:
    if _is_continuous_at(goal, primitive, t, end):
        return substitute(primitive, {t: end})
    return one_sided_limit(goal, primitive, t, end, side, goal.domain)


def verified_sum(goal: Goal, total: Term) -> Term:
    """By telescoping: the partial sums S(k) are shown to start right and grow by the summand."""
    bound, body, lower, upper = total.args
    if infinite_sign(lower) or infinite_sign(upper) < 0:
        raise OutOfReach("a sum from -inf is not derived")
    k = fresh(bound, goal.domain.statement, total)
    step = substitute(body, {bound: k})

    def ask(write: Callable[[Term], Any]) -> Any:
        return _generic_branch(sympy.summation(write(body), (write(bound), write(lower), write(k))))

    partial = proposed(total, goal.domain, ask)
    # A series is never empty, so its formula need not hold before the first term.
    first = lower if infinite_sign(upper) else lower - 1
    within = goal.domain.assuming(
        at_most(first + 1, k), *([] if infinite_sign(upper) else [at_most(k, upper)])
    )
    start = equal(
        substitute(partial, {k: first}), substitute(step, {k: first}) if first is lower else ZERO
    )
    growth = partial - substitute(partial, {k: k - 1})
    for statement, domain in ((start, goal.domain), (equal(growth, step), within)):
        if not is_defined(goal, statement, domain) or not goal.prove(statement, domain):
            raise OutOfReach("SymPy's partial sums could not be verified")
    if not infinite_sign(upper):
        return substitute(partial, {k: upper})
    return one_sided_limit(goal, _without_fading(goal, partial, k), k, upper, -1, goal.domain)


def _without_fading(goal: Goal, partial: Term, k: Term) -> Term:
    """A polynomial in k and in powers r^k with |r| < 1, less the powers, has the same limit."""
    fading: dict[Term, Term] = {}

    def is_polynomial(term: Term) -> bool:
        if k not in term.free or term is k:
            return True
        if term.op != "pow":
            return term.op in ("add", "mul") and all(map(is_polynomial, term.args))
        base, exponent = term.args
        if exponent.op == "num":
            return exponent.integer and exponent.data > 0 and is_polynomial(base)
        if k in base.free or not exponent.integer or has_jumps(exponent, k):
            return False
        fading[term] = ZERO
        slope = derivative(exponent, k)
        if slope.op != "num" or slope is ZERO:
            return False
        size = apply("abs", base)
        return goal.lemma(less(size, ONE) if slope.data > 0 else less(ONE, size)) is not None

    return substitute(partial, fading) if is_polynomial(partial) else partial
