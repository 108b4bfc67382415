"""Limits, by continuity, dominant terms and l'Hopital's rule.

Every limit becomes one as u grows without bound. L'Hopital's rule needs a derivative that keeps
its sign in the end, which is proved each time.
"""

from contextlib import suppress
from dataclasses import dataclass

from proofs.errors import OutOfReach
from proofs.kernel import operators as ops
from proofs.kernel.derivatives import derivative
from proofs.kernel.logic import at_most, between, equal, less, unequal
from proofs.kernel.obligations import conditions_of
from proofs.kernel.regularity import continuity_conditions, has_jumps
from proofs.kernel.rewriting import fresh, rebuild, substitute
from proofs.kernel.signal_modes import Signals, bare, fades
from proofs.kernel.term import (
    INFINITY,
    ONE,
    ZERO,
    Smooth,
    Term,
    add,
    contains,
    infinite_sign,
    mul,
    number,
    subterms,
    symbol,
)
from proofs.kernel.theorems import Step, Valuation
from proofs.oracles.cases import Split
from proofs.oracles.tower import Tower
from proofs.oracles.towers import Towers

_FUEL = 120
_MAX_ORDER = 10
_FAR = number(10**6)
_OSCILLATES = symbol("something bounded", "complex", "limit")


@dataclass(frozen=True)
class Limit(Valuation):
    oracle = "limits"
    towers: Towers

    def value(self, step: Step, binder: Term) -> Term:
        step.expect(binder.op is ops.LIMIT)
        x, body, point, side = binder.args
        body = _without_fading(step, body, x) if x.integer and point is INFINITY else body
        if point is INFINITY and contains(body, ops.SPECIAL, ops.CHOICE):
            with suppress(OutOfReach):
                return final_value(step, body, x)
        sides = [int(side.data.p)] if side is not ZERO else [1] if infinite_sign(point) else [1, -1]
        first, *others = (self._one_sided(step, body, x, point, way) for way in sides)
        for other in others:
            finite = not infinite_sign(first) and not infinite_sign(other)
            same = other is first or (finite and step.holds(equal(first, other)))
            step.expect(same, "the limits from the left and from the right may differ")
        return first

    def _one_sided(self, step: Step, body: Term, x: Term, point: Term, side: int) -> Term:
        far, u = infinite_sign(point), fresh(symbol("u"), body, point, step.domain.statement)
        if not far:
            with suppress(OutOfReach, Split):
                near = substitute(body, {x: point + side * u})
                return _by_derivatives(step, self.towers, near, u)
        body = substitute(body, {x: far * u if far else point + side / u})
        value = _Limits(step, self.towers, u).checked(body)
        step.expect(value is not _OSCILLATES, "the expression oscillates")
        return value


def final_value(step: Step, signal: Term, t: Term) -> Term:
    """Of a sum of modes that all fade, but for a constant."""
    signals = Signals(t, step.domain.without(t))
    pieces = signals.pieces(bare(signal))
    late = signals.domain.assuming(*(less(start, t) for start in (_FAR, *pieces)))
    step.expect(not t.integer and step.is_defined(signal, late))
    try:
        modes = signals.modes(add(*pieces.values()))
    except OutOfReach:
        # A delay changes no limit.
        undelayed = (substitute(piece, {t: t + start}) for start, piece in pieces.items())
        modes = [mode for piece in undelayed for mode in signals.modes(piece)]
    constants = []
    for mode in modes:
        if mode[1:] == (0, ZERO, ()):
            constants.append(mode.coefficient)
            continue
        step.expect(None not in mode.carrier)
        if mode.carrier[:1] == (ops.SPECIAL,) and mode.carrier[-1] is ZERO:
            # A simple pole at 0 leaves its residue.
            _, order, *below, _ = mode.carrier
            step.expect(mode[1:3] == (0, ZERO) and bool(below))
            constants += [mode.coefficient / below[-1]] * (order == 0)
            mode = mode._replace(carrier=(ops.SPECIAL, 0, *below))
        step.expect(step.holds(fades(mode, ZERO)), "a mode was not shown to fade")
    return add(*constants)


def _without_fading(step: Step, partial: Term, k: Term) -> Term:
    """A polynomial in k and in powers r^k with |r| < 1, less the powers, has the same limit."""
    fading: dict[Term, Term] = {}

    def is_polynomial(term: Term) -> bool:
        if k not in term.free or term is k:
            return True
        if term.op is not ops.POWER:
            return term.op in (ops.ADD, ops.MUL) and all(map(is_polynomial, term.args))
        base, exponent = term.args
        if exponent.op is ops.NUMBER:
            return exponent.integer and exponent.data > 0 and is_polynomial(base)
        if k in base.free or not exponent.integer or has_jumps(exponent, k):
            return False
        fading[term] = ZERO
        slope = derivative(exponent, k)
        if slope.op is not ops.NUMBER or slope is ZERO:
            return False
        size = ops.ABS(base)
        return step.holds(less(size, ONE) if slope.data > 0 else less(ONE, size))

    return substitute(partial, fading) if is_polynomial(partial) else partial


def _by_derivatives(step: Step, towers: Towers, body: Term, h: Term) -> Term:
    """As h falls to 0, for a quotient of analytic functions: compare their Taylor series."""
    near = step.domain.assuming(between(ZERO, h, 1 / _FAR))
    if not step.is_defined(body, near):
        raise OutOfReach("the expression was not shown to be defined near the limit")

    def fraction(tower: Tower) -> list[Term]:
        value = tower.element(body)
        return [tower.ring.term_of(part) for part in (value.above, value.below)]

    parts = towers.run(near, fraction, step=step)
    for _ in range(_MAX_ORDER):
        slopes = [derivative(part, h) for part in parts]
        above, below = (substitute(part, {h: ZERO}) for part in parts)
        needed = [*conditions_of(*parts, *slopes), *continuity_conditions(mul(*parts), h)]
        if has_jumps(mul(*parts), h) or not all(
            step.holds(substitute(c, {h: ZERO})) for c in needed
        ):
            break
        if not all(step.is_real(value) for value in (above, below)):
            break
        if step.holds(unequal(below, ZERO)):
            return above / below
        if not (step.holds(equal(below, ZERO)) and step.holds(equal(above, ZERO))):
            break
        parts = slopes
    raise OutOfReach("the limit was not found")


class _Limits:
    def __init__(self, step: Step, towers: Towers, u: Term) -> None:
        self.step, self.towers, self.u = step, towers, u
        self.late = step.domain.assuming(less(_FAR, u))
        self.known: dict[Term, Term | None] = {u: INFINITY}
        self.fuel = _FUEL

    def checked(self, term: Term) -> Term:
        if not self._is_regular(term):
            self._go_further(term)
        if not self._is_regular(term):
            raise OutOfReach("the expression was not shown to be real and defined near the limit")
        return self.of(term)

    def _is_regular(self, term: Term) -> bool:
        return self.step.is_defined(term, self.late) and self.step.is_real(term, self.late)

    def _go_further(self, term: Term) -> None:
        """In the end a base has the sign of its limit, though the parameters decide how soon."""
        for part in subterms(term, enter_binders=False):
            if (
                part.op in (ops.POWER, ops.LOG)
                and self.u in part.free
                and not self._is_regular(part)
            ):
                base = part.args[0]
                for factor in base.args if base.op is ops.MUL else [base]:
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
            found = self.towers.run(self.late, leading, step=self.step)
            if found and self.step.holds(unequal(found[2], ZERO)):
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
            if self.step.holds(statement):
                return sign
        raise OutOfReach("the limit depends on a sign that is not known")

    def _compute(self, term: Term) -> Term:
        match term.op:
            case ops.ADD:
                return self._sum(term)
            case ops.MUL:
                return self._product(term)
            case ops.POWER:
                return self._power(*term.args)
            case ops.GIVEN:
                return self.of(term.args[0])
        if term.op.smooth in (Smooth.IN_REAL_VARIABLES, Smooth.JUMPING) and term.op is not ops.SIGN:
            return self.of(self._normalised(term))
        limits = [self.of(arg) for arg in term.args]
        if (sign := infinite_sign(limits[0])) and term.op in (ops.SIN, ops.COS):
            return _OSCILLATES
        if sign and (value := term.op.at_infinity[sign > 0]) is not None:
            return value
        if (
            any(infinite_sign(limit) or limit is _OSCILLATES for limit in limits)
            or term.op is ops.SIGN
        ):
            return self.of(self._normalised(term))
        if term.op is ops.LOG and self._sign(limits[0]) == 0:
            return -INFINITY
        value = rebuild(term, limits)
        if not self.step.is_defined(value, self.step.domain):
            return self.of(term.op.definition(*term.args) if term.op.definition else term)
        return value

    def _power(self, base: Term, exponent: Term) -> Term:
        if exponent.op is not ops.NUMBER:
            return self.checked(ops.EXP(exponent * ops.LOG(base)))
        limit, rising = self.of(base), exponent.data > 0
        if limit is _OSCILLATES and rising:
            return limit
        if infinite_sign(limit):
            return ZERO if not rising else limit if exponent.data.p % 2 else INFINITY
        if limit is not _OSCILLATES and (rising or self.step.holds(unequal(limit, ZERO))):
            return limit**exponent
        for sign in (1, -1) if self._sign(limit) == 0 else ():
            if self.step.holds(at_most(ZERO, sign * base**exponent), self.late):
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
        return finite and self.step.holds(equal(limit, ZERO))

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
                if self.step.is_defined(below, self.late) and self.step.is_defined(
                    ratio, self.late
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
            if self.step.holds(at_most(ZERO, sign * term), self.late):
                return sign * (
                    INFINITY if infinite_sign(limit) else (sign**power * limit) ** (ONE / power)
                )
        return None

    def _normalised(self, term: Term) -> Term:
        try:
            return self.towers.run(self.late, lambda tower: _factored(tower, term), step=self.step)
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
    return any(p.op is ops.POWER and u in p.free and not p.args[1].integer for p in subterms(term))


def _complexity(term: Term) -> tuple[int, int]:
    parts = list(subterms(term))
    degrees = (
        abs(int(p.args[1].data.floor()))
        for p in parts
        if p.op is ops.POWER and p.args[1].op is ops.NUMBER
    )
    return sum(p.op in (ops.LOG, ops.ATAN, ops.ASIN) for p in parts), len(parts) + sum(degrees)
