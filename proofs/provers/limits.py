"""Limits, by continuity, dominant terms and l'Hopital's rule.

Every limit becomes one as u grows without bound. L'Hopital's rule needs a derivative that keeps
its sign in the end, which is proved each time.
"""

from contextlib import suppress

from proofs.algebra.signals import Split
from proofs.algebra.tower import Tower
from proofs.errors import OutOfReach
from proofs.provers.goal import Goal
from proofs.provers.regularity import (
    continuity_conditions,
    has_jumps,
    is_defined,
    is_real_throughout,
)
from proofs.terms.calculus import derivative
from proofs.terms.domain import Domain
from proofs.terms.logic import at_most, between, equal, less, unequal
from proofs.terms.poles import conditions_of
from proofs.terms.rewriting import DEFINITIONS, exp, fresh, log, rebuild, substitute
from proofs.terms.term import (
    INFINITY,
    ONE,
    PI,
    ZERO,
    Term,
    add,
    infinite_sign,
    make,
    mul,
    number,
    subterms,
    symbol,
)

_FUEL = 120
_MAX_ORDER = 10
_FAR = number(10**6)
_OSCILLATES = make("bounded")
_CONTINUOUS = frozenset(
    {"exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "asin", "acos", "atan", "asinh"}
    | {"acosh", "atanh", "abs", "erf", "gamma", "max", "min", "special"}
)
# The limits at -inf and at inf.
_AT_INFINITY = {
    "exp": (ZERO, INFINITY),
    "log": (None, INFINITY),
    "acosh": (None, INFINITY),
    "atan": (-PI / 2, PI / 2),
    **dict.fromkeys(("tanh", "erf", "sign"), (-ONE, ONE)),
    **dict.fromkeys(("sinh", "asinh"), (-INFINITY, INFINITY)),
    **dict.fromkeys(("cosh", "abs"), (INFINITY, INFINITY)),
    **dict.fromkeys(("sin", "cos"), (_OSCILLATES, _OSCILLATES)),
}


def one_sided_limit(
    goal: Goal, term: Term, x: Term, point: Term, side: int, domain: Domain
) -> Term:
    """The limit from the right (side 1) or left (-1), valid on the domain of the other symbols."""
    if not infinite_sign(point):
        with suppress(OutOfReach, Split):
            return _by_derivatives(goal, term, x, point, side, domain)
    u = fresh(symbol("u"), term, domain.statement)
    far = infinite_sign(point)
    body = substitute(term, {x: far * u if far else point + side / u})
    value = _Limits(goal, u, domain).checked(body)
    if value is _OSCILLATES:
        raise OutOfReach("the expression oscillates")
    return value


def _by_derivatives(
    goal: Goal, term: Term, x: Term, point: Term, side: int, domain: Domain
) -> Term:
    """For a quotient of functions that are analytic at the point: compare their Taylor series."""
    goal, h = Goal(goal.statement, domain, goal.session, False, 2), fresh(x, term, domain.statement)
    near = domain.assuming(between(ZERO, h, 1 / _FAR))
    body = substitute(term, {x: point + side * h})
    if not h.real or not is_defined(goal, body, near):
        raise OutOfReach("the expression was not shown to be defined near the limit")

    def fraction(tower: Tower) -> list[Term]:
        value = tower.element(body)
        return [tower.ring.term_of(part) for part in (value.above, value.below)]

    parts = goal.session.algebra(near, fraction)
    for _ in range(_MAX_ORDER):
        slopes = [derivative(part, h) for part in parts]
        above, below = (substitute(part, {h: ZERO}) for part in parts)
        needed = [*conditions_of(*parts, *slopes), *continuity_conditions(mul(*parts), h)]
        if has_jumps(mul(*parts), h) or not all(
            goal.lemma(substitute(c, {h: ZERO})) for c in needed
        ):
            break
        if not all(is_real_throughout(goal, value, domain) for value in (above, below)):
            break
        if goal.lemma(unequal(below, ZERO)):
            return above / below
        if not (goal.lemma(equal(below, ZERO)) and goal.lemma(equal(above, ZERO))):
            break
        parts = slopes
    raise OutOfReach("the limit was not found")


class _Limits:
    def __init__(self, goal: Goal, u: Term, domain: Domain) -> None:
        self.goal, self.u, self.domain = (
            Goal(goal.statement, domain, goal.session, False, 2),
            u,
            domain,
        )
        self.late = domain.assuming(less(_FAR, u))
        self.known: dict[Term, Term | None] = {u: INFINITY}
        self.fuel = _FUEL

    def checked(self, term: Term) -> Term:
        if not self._is_regular(term):
            self._go_further(term)
        if not self._is_regular(term):
            raise OutOfReach("the expression was not shown to be real and defined near the limit")
        return self.of(term)

    def _is_regular(self, term: Term) -> bool:
        goal = self.goal
        return is_defined(goal, term, self.late) and is_real_throughout(goal, term, self.late)

    def _go_further(self, term: Term) -> None:
        """In the end a base has the sign of its limit, though the parameters decide how soon."""
        for part in subterms(term, enter_binders=False):
            if part.op in ("pow", "log") and self.u in part.free and not self._is_regular(part):
                base = part.args[0]
                for factor in base.args if base.op == "mul" else [base]:
                    if self._is_regular(factor) and (sign := self._sign(self.of(factor))):
                        self.late = self.late.assuming(less(ZERO, sign * factor))

    def of(self, term: Term) -> Term:
        if self.u not in term.free:
            return term
        if term not in self.known:
            self.fuel -= 1
            self.known[term] = None
            if self.fuel > 0:
                try:
                    self.known[term] = self._compute(term)
                except OutOfReach:
                    if (value := self._by_degrees(term)) is None:
                        raise
                    self.known[term] = value
        if (value := self.known[term]) is None:
            raise OutOfReach("the limit was not found")
        return value

    def _by_degrees(self, term: Term) -> Term | None:
        """For a rational function of u, only the signs of the leading coefficients matter."""

        def leading(tower: Tower) -> tuple[int, Term, Term] | None:
            value, ring = tower.element(term), tower.ring
            moving = [g for g in value.generators if self.u in g.term.free]
            if [g.term for g in moving] != [self.u]:
                return None
            top, bottom = (ring.degree(part, moving[0]) for part in (value.above, value.below))
            power = moving[0].polynomial ** max(top, bottom)
            return (
                top - bottom,
                ring.term_of(value.above // power),
                ring.term_of(value.below // moving[0].polynomial ** bottom),
            )

        with suppress(Split):
            found = self.goal.session.algebra(self.late, leading)
            if found and self.goal.lemma(unequal(found[2], ZERO)):
                excess, above, below = found
                if excess <= 0:
                    return above / below
                return sign * INFINITY if (sign := self._sign(above / below)) else None
        return None

    def _sign(self, value: Term) -> int:
        if value is _OSCILLATES:
            raise OutOfReach("the expression oscillates")
        if infinite_sign(value):
            return infinite_sign(value)
        for sign, statement in (
            (0, equal(value, ZERO)),
            (1, less(ZERO, value)),
            (-1, less(value, ZERO)),
        ):
            if self.goal.lemma(statement):
                return sign
        raise OutOfReach("the limit depends on a sign that is not known")

    def _compute(self, term: Term) -> Term:
        match term.op:
            case "add":
                return self._sum(term)
            case "mul":
                return self._product(term)
            case "pow":
                return self._power(*term.args)
            case "given":
                return self.of(term.args[0])
        if term.op not in (*_CONTINUOUS, "sign"):
            return self.of(self._normalised(term))
        limits = [self.of(arg) for arg in term.args]
        sign = infinite_sign(limits[0]) if term.op in _AT_INFINITY else 0
        if sign and (value := _AT_INFINITY[term.op][sign > 0]) is not None:
            return value
        if (
            any(infinite_sign(limit) or limit is _OSCILLATES for limit in limits)
            or term.op == "sign"
        ):
            return self.of(self._normalised(term))
        if term.op == "log" and self._sign(limits[0]) == 0:
            return -INFINITY
        value = rebuild(term, limits)
        if not is_defined(self.goal, value, self.domain):
            return self.of(DEFINITIONS[term.op](*term.args) if term.op in DEFINITIONS else term)
        return value

    def _power(self, base: Term, exponent: Term) -> Term:
        if exponent.op != "num":
            return self.checked(exp(exponent * log(base)))
        limit, rising = self.of(base), exponent.data > 0
        if limit is _OSCILLATES and rising:
            return limit
        if infinite_sign(limit):
            return ZERO if not rising else limit if exponent.data.p % 2 else INFINITY
        if limit is not _OSCILLATES and (rising or self.goal.lemma(unequal(limit, ZERO))):
            return limit**exponent
        for sign in (1, -1) if self._sign(limit) == 0 else ():
            if self.goal.lemma(at_most(ZERO, sign * base**exponent), self.late):
                return sign * INFINITY
        raise OutOfReach("the sign near a pole is not known")

    def _sum(self, term: Term) -> Term:
        limits = [self.of(arg) for arg in term.args]
        signs = {infinite_sign(limit) for limit in limits} - {0}
        if len(signs) < 2:
            return (
                signs.pop() * INFINITY
                if signs
                else _OSCILLATES
                if _OSCILLATES in limits
                else add(*limits)
            )
        with suppress(OutOfReach):
            return self.of(self._normalised(term))
        growing = [
            (a, limit) for a, limit in zip(term.args, limits, strict=True) if infinite_sign(limit)
        ]
        for leader, limit in growing:
            with suppress(OutOfReach):
                shares = [ONE if arg is leader else self.of(arg / leader) for arg in term.args]
                if not any(infinite_sign(share) or share is _OSCILLATES for share in shares):
                    if sign := self._sign(add(*shares)):
                        return sign * limit
                    return self._hopital(add(*(arg / leader for arg in term.args)), leader)
        raise OutOfReach("the limit was not found")

    def _product(self, term: Term) -> Term:
        limits = [(factor, self.of(factor)) for factor in term.args]
        growing = [factor for factor, limit in limits if infinite_sign(limit)]
        fading = [
            f for f, limit in limits if growing and self.u in f.free and self._vanishes(limit)
        ]
        others = [limit for factor, limit in limits if not fading or factor not in growing + fading]
        if fading and others:
            others.append(self.of(mul(*fading, *growing)))
        elif fading:
            with suppress(OutOfReach):
                # A logarithm that tends to 0 is no easier as a difference of two that grow.
                if _complexity(normal := self._normalised(term))[0] <= _complexity(term)[0]:
                    return self.of(normal)
            return self._hopital(mul(*fading), mul(*growing))
        if any(map(infinite_sign, others)):
            # A factor whose limit is zero here is a constant, and so is zero itself.
            return mul(*(number(self._sign(limit)) for limit in others), INFINITY)
        steady = mul(*(limit for limit in others if limit is not _OSCILLATES))
        return (
            steady if _OSCILLATES not in others else ZERO if self._vanishes(steady) else _OSCILLATES
        )

    def _vanishes(self, limit: Term) -> bool:
        finite = limit is not _OSCILLATES and not infinite_sign(limit)
        return finite and self.goal.lemma(equal(limit, ZERO)) is not None

    def _hopital(self, small: Term, large: Term) -> Term:
        """The limit of a product whose factors tend to zero and to infinity."""
        for power in (2, 3):
            # The rule turns a quotient of roots upside down for ever; a power of it has no roots.
            with suppress(OutOfReach):
                if (limit := self._through_power(small * large, power)) is not None:
                    return limit
        ratios = []
        for above, below in ((large, 1 / small), (small, 1 / large)):
            with suppress(OutOfReach):
                ratio = derivative(above, self.u) / derivative(below, self.u)
                if is_defined(self.goal, below, self.late) and is_defined(
                    self.goal, ratio, self.late
                ):
                    ratios.append(self._normalised(ratio))
        for ratio in sorted(ratios, key=_complexity):
            with suppress(OutOfReach):
                if (limit := self.of(ratio)) is not _OSCILLATES:
                    return limit
        raise OutOfReach("the limit was not found")

    def _through_power(self, term: Term, power: int) -> Term | None:
        raised = self._normalised(term**power)
        if _has_roots(raised, self.u) or not _has_roots(term, self.u):
            return None
        limit = self.of(raised)
        for sign in (1, -1) if limit is not _OSCILLATES else ():
            if self.goal.lemma(at_most(ZERO, sign * term), self.late):
                return sign * (
                    INFINITY if infinite_sign(limit) else (sign**power * limit) ** (ONE / power)
                )
        return None

    def _normalised(self, term: Term) -> Term:
        try:
            return self.goal.session.algebra(self.late, lambda tower: _factored(tower, term))
        except Split:
            raise OutOfReach("the limit depends on a sign that is not known") from None


def _factored(tower: Tower, term: Term) -> Term:
    value = tower.real_value(tower.element(term))
    if value is None or value.above.is_zero():
        return term if value is None else ZERO
    factors = []
    for polynomial, side in ((value.above, 1), (value.below, -1)):
        constant, found = tower.ring.factors(polynomial)
        factors += [
            number(constant) ** side,
            *(tower.ring.term_of(f) ** (side * n) for f, n in found),
        ]
    return mul(*factors)


def _has_roots(term: Term, u: Term) -> bool:
    return any(p.op == "pow" and u in p.free and not p.args[1].integer for p in subterms(term))


def _complexity(term: Term) -> tuple[int, int]:
    parts = list(subterms(term))
    degrees = (
        abs(int(p.args[1].data.floor())) for p in parts if p.op == "pow" and p.args[1].op == "num"
    )
    return sum(p.op in ("log", "atan", "asin") for p in parts), len(parts) + sum(degrees)
