"""A signal from time 0 on, as pieces that are switched on, and each piece as a sum of modes."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from typing import Any, NamedTuple

from proofs.errors import OutOfReach
from proofs.kernel import operators as ops
from proofs.kernel.domain import Domain
from proofs.kernel.fractions import line_in, normal, polynomial_in
from proofs.kernel.logic import ORDERINGS, at_most, both, choose, conjuncts, gap_of, less, negate
from proofs.kernel.matrices import has_stable_roots, polynomial_product
from proofs.kernel.rewriting import rebuild, substitute
from proofs.kernel.term import HALF, IMAGINARY, ONE, ZERO, Term, add, is_whole_number, subterms

_MOST_MODES, _MOST_SWITCHES = 600, 10
_SWITCHES = (ops.CHOICE, ops.ABS, ops.MAX, ops.MIN, ops.SIGN)
#: What is added to the signal from each moment on.
Pieces = dict[Term, Term]


class Mode(NamedTuple):
    """coefficient * t^power * exp(rate*t) * carrier. In discrete time, the third is rate^t.

    The carrier is () for 1, (COS or SIN, frequency), (POWER, exponent) for a power of t,
    (SPECIAL, j, *p) for the impulse response of s^j/p(s) with p monic, or (None, a term).
    """

    coefficient: Term
    power: int
    rate: Term
    carrier: tuple[Any, ...] = ()


def bare(term: Term) -> Term:
    """The same values, without the conditions that were attached to them."""
    done: dict[Term, Term] = {}
    for part in subterms(term):
        args = [done[arg] for arg in part.args]
        done[part] = args[0] if part.op is ops.GIVEN else rebuild(part, args)
    return done[term]


def fades(mode: Mode, abscissa: Term) -> Term:
    """That a continuous mode with a wave or a response in it grows slower than exp(abscissa*t)."""
    kind, *parts = mode.carrier or (None,)
    if kind is ops.SPECIAL:
        shifted = [ONE]
        for coefficient in parts[1:]:
            shifted = polynomial_product(shifted, [ONE, abscissa - mode.rate])
            shifted[-1] += coefficient
        return has_stable_roots(shifted)
    sway = ops.ABS(ops.IM(parts[0])) if kind in ops.WAVES and not parts[0].real else ZERO
    return less(ops.RE(mode.rate) + sway, abscissa)


@dataclass(frozen=True)
class Signals:
    """Of the time `t`, which is discrete if it is an integer. `domain` settles signs."""

    t: Term
    domain: Domain

    @property
    def still(self) -> Term:
        return ONE if self.t.integer else ZERO

    def is_ordered(self, low: Term, high: Term, *, strictly: bool = False) -> bool:
        order = less if strictly else at_most
        evident = self.domain.encloser.truth(order(ZERO, normal(high - low)))
        return bool(evident) or not self.domain.known.isdisjoint(
            (less(low, high), order(low, high))
        )

    def pieces(self, term: Term, depth: int = 0) -> Pieces:
        parts = subterms(term, enter_binders=False)
        switches = (p for p in parts if p.op in _SWITCHES and self.t in p.free)
        switch = next((p for p in switches if not _is_rectified(p)), None)
        if switch is None:
            return {ZERO: term}
        if term.op is ops.ADD:
            return _sum(*(self.pieces(arg, depth) for arg in term.args))
        if depth > _MOST_SWITCHES:
            raise OutOfReach("the signal has too many pieces")
        condition, *branches = _as_choice(switch).args
        on = self._indicator(condition)
        gates = (on, _complement(on))
        values = (self.pieces(substitute(term, {switch: x}), depth + 1) for x in branches)
        return _sum(*map(self._product, gates, values))

    def _product(self, first: Pieces, second: Pieces) -> Pieces:
        return _sum(
            *({self._later(a, b): x * y} for a, x in first.items() for b, y in second.items())
        )

    def _later(self, a: Term, b: Term) -> Term:
        return b if self.is_ordered(a, b) else a if self.is_ordered(b, a) else ops.MAX(a, b)

    def _indicator(self, condition: Term) -> Pieces:
        op, args = condition.op, condition.args
        if self.t not in condition.free:
            return {ZERO: choose(condition, ONE, ZERO)}
        if op is ops.AND:
            return reduce(self._product, map(self._indicator, args))
        if op is ops.EQUAL:
            if not self.t.integer:
                # Only single moments may be passed over.
                self._rises(line_in(gap_of(condition), self.t)[1])
                return {}
            return self._indicator(both(at_most(*args), at_most(*reversed(args))))
        if op in (ops.OR, ops.NOT):
            return _complement(self._indicator(negate(condition)))
        if op not in ORDERINGS or not all(side.real for side in args):
            raise OutOfReach(f"the moments at which {condition!r} are not known")
        start, slope = line_in(gap_of(condition), self.t)
        if not self._rises(slope):
            return _complement(self._indicator(negate(condition)))
        moment = normal(-start / slope)
        if self.t.integer and op is ops.LESS:
            moment = (moment if moment.integer else ops.FLOOR(moment)) + 1
        elif self.t.integer and not moment.integer:
            moment = -ops.FLOOR(-moment)
        return {self._later(ZERO, moment): ONE}

    def _rises(self, slope: Term) -> bool:
        rises = self.is_ordered(ZERO, slope, strictly=True)
        if not rises and not self.is_ordered(slope, ZERO, strictly=True):
            raise OutOfReach(f"the sign of {slope!r} is not known")
        return rises

    def modes(self, term: Term) -> list[Mode]:
        t, op, args = self.t, term.op, term.args
        if t not in term.free or term is t:
            return [Mode(ONE, 1, self.still) if term is t else Mode(term, 0, self.still)]
        match op:
            case ops.ADD:
                return _gathered(mode for arg in args for mode in self.modes(arg))
            case ops.MUL:
                return reduce(self._times, map(self.modes, args))
            case ops.GIVEN if all(map(self._holds_throughout, conjuncts(args[1]))):
                return self.modes(args[0])
            case ops.POWER:
                return self._power(term)
            case ops.EXP if len(polynomial_in(args[0], t)) < 3:
                start, slope = line_in(args[0], t)
                return [Mode(ops.EXP(start), 0, ops.EXP(slope) if t.integer else slope)]
            case ops.SIN | ops.COS:
                phase, frequency = line_in(args[0], t)
                cos, sin = ops.COS(phase), ops.SIN(phase)
                weights = (
                    {ops.COS: cos, ops.SIN: -sin} if op is ops.COS else {ops.COS: sin, op: cos}
                )
                return _gathered(Mode(c, 0, self.still, (f, frequency)) for f, c in weights.items())
            case ops.SINH | ops.COSH if op.definition:
                return self.modes(op.definition(*args))
            case ops.ABS if _is_rectified(term):
                return self.modes(args[0] * ops.SIGN(args[0]))
            case ops.SPECIAL if not t.integer:
                return self._response(term)
        return [Mode(ONE, 0, self.still, (None, term))]

    def _holds_throughout(self, condition: Term) -> bool:
        if self.t not in condition.free:
            return True
        return condition.op in ORDERINGS and not _complement(self._indicator(condition))

    def _power(self, term: Term) -> list[Mode]:
        t, (base, exponent) = self.t, term.args
        if t not in base.free:
            start, slope = line_in(exponent, t)
            return [Mode(base**start, 0, base**slope if t.integer else slope * ops.LOG(base))]
        if is_whole_number(exponent) and 0 <= exponent.data < 100:
            return reduce(self._times, [self.modes(base)] * int(exponent.data.p), self.modes(ONE))
        if t not in exponent.free and len(single := self.modes(base)) == 1:
            c, power, rate, carrier = single[0]
            if is_whole_number(exponent) and not carrier:
                rate = rate**exponent if t.integer else rate * exponent
                return [Mode(c**exponent, power * int(exponent.data.p), rate)]
            if not t.integer and rate is ZERO and power > 0 and not carrier:
                return [Mode(c**exponent, 0, ZERO, (ops.POWER, power * exponent))]
            if not t.integer and exponent is -ONE and carrier[:1] == (ops.POWER,):
                return [Mode(1 / c, -power, -rate, (ops.POWER, -carrier[1]))]
        return [Mode(ONE, 0, self.still, (None, term))]

    def _response(self, special: Term) -> list[Mode]:
        """The functions of `symbolic.linear` are impulse responses, with time scaled to 1."""
        name, args = special.data.claims_name, special.args

        def factor(term: Term, degree: int) -> Term:
            top = [*polynomial_in(term, self.t), *[ZERO] * (degree + 1)][degree]
            if normal(term - top * self.t**degree) is not ZERO:
                raise OutOfReach(f"{name} is not an impulse response here")
            return top

        if name == "exp_difference":
            poles = reduce(polynomial_product, ([ONE, -factor(x, 1)] for x in args), [ONE])
            return [Mode(ONE, 1 - len(args), ZERO, (ops.SPECIAL, 0, *map(normal, poles[1:])))]
        if name != "exp_residue":
            raise OutOfReach(f"the transform of {name} is not derived")
        order = len(args) // 2
        below = [factor(c, k) for k, c in enumerate(args[order:], 1)]
        return _gathered(
            Mode(c, k - j, ZERO, (ops.SPECIAL, order - 1 - j, *below))
            for j, weight in enumerate(args[:order])
            for k, c in enumerate(polynomial_in(weight, self.t))
        )

    def _times(self, first: list[Mode], second: list[Mode]) -> list[Mode]:
        return _gathered(mode for a in first for b in second for mode in self._pair(a, b))

    def _pair(self, a: Mode, b: Mode) -> list[Mode]:
        rate = a.rate * b.rate if self.t.integer else a.rate + b.rate
        c, power = a.coefficient * b.coefficient, a.power + b.power
        if not (a.carrier and b.carrier):
            return [Mode(c, power, rate, a.carrier or b.carrier)]
        (f, u, *_), (g, v, *_) = a.carrier, b.carrier
        if f in ops.WAVES and g in ops.WAVES:
            wave = ops.COS if f is g else ops.SIN
            signs = (-1 if f is g is ops.SIN else 1, -1 if (f, g) == (ops.COS, ops.SIN) else 1)
            sums = zip(signs, (normal(u + v), normal(u - v)), strict=True)
            return [Mode(c * sign / 2, power, rate, (wave, w)) for sign, w in sums]
        if f is g is ops.POWER:
            return [Mode(c, power, rate, (f, u + v))]
        if g in ops.WAVES:
            return self._pair(b, a)
        if f not in ops.WAVES:
            raise OutOfReach("the transform of this product is not derived")
        weights = (HALF, HALF) if f is ops.COS else (-IMAGINARY / 2, IMAGINARY / 2)
        turns = (IMAGINARY * u, -IMAGINARY * u)
        return [
            Mode(c * w, power, rate * ops.EXP(x) if self.t.integer else rate + x, b.carrier)
            for w, x in zip(weights, turns, strict=True)
        ]


def _is_rectified(term: Term) -> bool:
    return term.op in (ops.ABS, ops.SIGN) and term.args[0].op in ops.WAVES and term.args[0].real


def _as_choice(switch: Term) -> Term:
    if switch.op is ops.CHOICE or switch.op.definition:
        return switch.op.definition(*switch.args) if switch.op.definition else switch
    (x,) = switch.args
    if not x.real:
        raise OutOfReach(f"the pieces of {switch!r} are not known")
    if switch.op is ops.ABS:
        return choose(at_most(ZERO, x), x, -x)
    return choose(less(ZERO, x), ONE, choose(less(x, ZERO), -ONE, ZERO))


def _sum(*parts: Pieces) -> Pieces:
    starts = dict.fromkeys(start for part in parts for start in part)
    return {start: add(*(part[start] for part in parts if start in part)) for start in starts}


def _complement(indicator: Pieces) -> Pieces:
    rest = _sum({ZERO: ONE}, {start: -x for start, x in indicator.items()})
    return {start: value for start, value in rest.items() if value is not ZERO}


def _gathered(modes: Iterable[Mode]) -> list[Mode]:
    totals: dict[tuple[int, Term, tuple[Any, ...]], Term] = {}
    for c, power, rate, carrier in modes:
        if carrier != (ops.SIN, ZERO):
            key = (power, normal(rate), () if carrier == (ops.COS, ZERO) else carrier)
            totals[key] = totals.get(key, ZERO) + c
    if len(totals) > _MOST_MODES:
        raise OutOfReach("the signal has too many terms")
    return [Mode(c, *key) for key, c in totals.items() if normal(c) is not ZERO]
