"""The signs that a real element can take. An answer may list too many, never too few."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

from numeric.intervals import WHOLE_LINE, Interval
from proofs.algebra.ring import Element, Polynomial
from proofs.algebra.theory import Theory
from proofs.arithmetic.boxes import Encloser
from proofs.arithmetic.points import Point, ball_at
from proofs.arithmetic.sampling import Sampler
from proofs.terms.logic import at_most, less
from proofs.terms.term import ZERO, Term, symbols_of

if TYPE_CHECKING:
    from proofs.algebra.tower import Tower

Signs = frozenset[int]
ANY: Signs = frozenset({-1, 0, 1})
_SAMPLES = 6
_CONSTANT_BITS = (128, 1_024, 16_384)
_STATED = {"eq": frozenset({0}), "lt": frozenset({1}), "le": frozenset({0, 1})}


def _product(first: Signs, second: Signs) -> Signs:
    return frozenset(a * b for a in first for b in second)


class SignOracle:
    def __init__(self, tower: "Tower") -> None:
        self.tower, self.ring = tower, tower.ring
        self.theory = Theory(tower, self._record)
        self._found: dict[str, Signs] = {}
        self._stated: dict[tuple[str, str], Signs] = {}
        self._asking: set[str] = set()
        self._samples: dict[tuple[Term, ...], list[dict[Term, Term]]] = {}

    def of(self, value: Element) -> Signs:
        signs = self._of_quotient(value, self._decided)
        if not value.below.is_one() and {-1, 1} <= signs:
            signs &= self._decided(self.ring.product(value.above, value.below))
        return signs

    def weak(self, value: Element) -> int:
        """1 if the value is never negative, -1 if never positive, and 0 if neither is known."""
        for find in (self._evident, self.evident_by_factors, self.of):
            signs = find(value)
            if -1 not in signs or 1 not in signs:
                return -1 if -1 in signs else 1
        return 0

    def stated(self, value: Element) -> Signs:
        """The signs that the facts state outright."""
        if value.above.is_zero():
            return frozenset({0})
        self.theory.load()
        key, flip = self._normalised(value)
        return frozenset(flip * sign for sign in self._stated.get(key, ANY))

    def _normalised(self, value: Element) -> tuple[tuple[str, str], int]:
        lead = value.above.leading_coefficient()
        return (value / lead).key, 1 if lead > 0 else -1

    def _record(self, op: str, difference: Element, holds: bool) -> None:
        if not difference.above.is_zero():
            key, flip = self._normalised(difference)
            signs = _STATED[op] if holds else ANY - _STATED[op]
            self._stated[key] = self._stated.get(key, ANY) & frozenset(flip * s for s in signs)

    @cached_property
    def _encloser(self) -> Encloser:
        return Encloser(self.tower.domain.box)

    def enclose(self, term: Term) -> Interval:
        """The range of a real generator. Its own arguments are real, whatever intervals suggest."""
        return self._encloser.interval(term) or self._encloser.outermost_real(term)

    def _polynomial_interval(self, polynomial: Polynomial) -> Interval:
        total = Interval.around(0)
        if len(polynomial) > 2_000:
            return WHOLE_LINE
        self.tower.spend(60 * len(polynomial))
        ranges = {g: self.enclose(g.term) for g in self.ring.generators_of(polynomial)}
        for coefficient, powers in self.ring.monomials(polynomial):
            product = Interval.around(coefficient)
            for generator, exponent in powers:
                product *= ranges[generator] ** exponent
            total += product
        return total

    def interval(self, value: Element) -> Interval:
        above = self._polynomial_interval(value.above)
        if value.below.is_one():
            return above
        return above * self._polynomial_interval(value.below).reciprocal()

    def _evident(self, value: Element) -> Signs:
        if (rational := value.rational) is not None:
            return frozenset({(rational > 0) - (rational < 0)})
        signs = self.interval(value).signs
        if len(signs) > 1 and not any(g.term.free for g in value.generators):
            for bits in _CONSTANT_BITS:
                signs &= Interval.around(ball_at(value.term, {}, bits).real).signs
                if len(signs) == 1:
                    return signs
                if bits == _CONSTANT_BITS[0] and self.tower.is_zero(value):
                    return frozenset({0})
        return signs

    def evident_by_factors(self, value: Element) -> Signs:
        """Without z3 or any other search."""
        return self._of_quotient(value, self._evident_or_stated)

    def _evident_or_stated(self, polynomial: Polynomial) -> Signs:
        signs = self._evident(self.ring.of(polynomial))
        return signs if len(signs) == 1 else signs & self.stated(self.ring.of(polynomial))

    def _of_quotient(self, value: Element, find: Callable[[Polynomial], Signs]) -> Signs:
        signs = self._evident(value)
        if len(signs) > 1:
            signs &= self.stated(value)
        if len(signs) > 1:
            below = self._by_factors(value.below, find) - {0}
            signs &= _product(self._by_factors(value.above, find), below)
        return signs

    def _by_factors(self, polynomial: Polynomial, find: Callable[[Polynomial], Signs]) -> Signs:
        signs = self._evident_or_stated(polynomial)
        if len(signs) <= 1:
            return signs
        constant, factors = self.ring.factors(polynomial)
        product = frozenset({1 if constant > 0 else -1})
        for factor, count in factors:
            own = find(factor)
            product = _product(product, own if count % 2 else frozenset(map(abs, own)))
        signs &= product
        return signs & find(polynomial) if len(factors) > 1 and {-1, 1} <= signs else signs

    def _decided(self, polynomial: Polynomial) -> Signs:
        key, value = str(polynomial), self.ring.of(polynomial)
        if key in self._found:
            return self._found[key]
        signs = self._evident_or_stated(polynomial)
        if len(signs) <= 1 or key in self._asking:
            return signs
        self._asking.add(key)
        try:
            signs = self._excluded_by_proof(value, signs)
        finally:
            self._asking.discard(key)
        if self.theory.loaded:
            self._found[key] = signs
        return signs

    def _excluded_by_proof(self, value: Element, signs: Signs) -> Signs:
        term = value.term
        self.tower.spend(2_000 + 300 * len(value.above))
        seen = self.sampled(term)
        for sign in sorted(signs - seen, key=abs, reverse=True):
            if sign == 0 and {-1, 1} <= seen and not self.theory.may_skip_zero(value):
                continue
            if self.theory.excludes(value, sign):
                signs -= {sign}
        transcendental = any(g.kind not in ("sym", "ball") for g in value.generators)
        if transcendental and len(seen) == 1 and len(signs) > 1 and self.theory.loaded:
            (sign,) = seen
            for relation, shown in ((less, {sign}), (at_most, {0, sign})):
                if not signs <= shown and self.tower.shows(relation(ZERO, sign * term)):
                    return signs & shown
        return signs

    def samples(self, *terms: Term) -> list[dict[Term, Term]]:
        symbols = tuple(symbols_of(self.tower.domain.statement, *terms))
        if symbols not in self._samples:
            self._samples[symbols] = Sampler(self.tower.domain, symbols).generic_points(_SAMPLES)
        return self._samples[symbols]

    def generic_point(self, *terms: Term) -> Point | None:
        if not any(term.free for term in terms):
            return {}
        return next(iter(self.samples(*terms)), None)

    def sampled(self, term: Term) -> Signs:
        """The signs seen at a few points: no proof can exclude them."""
        values = (ball_at(term, point).real for point in self.samples(term))
        return frozenset((value > 0) - (value < 0) for value in values) - {0}
