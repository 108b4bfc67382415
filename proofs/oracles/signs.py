"""The signs that a real element can take. An answer may list too many, never too few."""

from abc import abstractmethod
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property

from flint import fmpq

from numeric.intervals import Interval
from proofs.errors import OutOfReach
from proofs.kernel import operators as ops
from proofs.kernel.logic import SIGNS, TRUE, at_most, gap_of, less
from proofs.kernel.points import Point, ball_at
from proofs.kernel.ring import Element, Generator, Polynomial
from proofs.kernel.term import ZERO, Operator, Term, symbols_of
from proofs.kernel.theorems import Step
from proofs.oracles.cases import Case, Split, split_into
from proofs.oracles.generators import Generators
from proofs.oracles.theory import Theory

Signs = frozenset[int]
ANY: Signs = frozenset({-1, 0, 1})
_CONSTANT_BITS = (128, 1_024, 16_384)


def _product(first: Signs, second: Signs) -> Signs:
    return frozenset(a * b for a in first for b in second)


class SignOracle:
    def __init__(self, tower: Generators) -> None:
        self.tower, self.ring = tower, tower.ring
        self.theory = Theory(tower, self._record)
        self._found: dict[str, Signs] = {}
        self._stated: dict[tuple[str, str], Signs] = {}
        self._asking: set[str] = set()
        self._samples: dict[tuple[Term, ...], list[Point]] = {}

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

    def _record(self, op: Operator, difference: Element, holds: bool) -> None:
        if not difference.above.is_zero():
            key, flip = self._normalised(difference)
            signs = SIGNS[op] if holds else ANY - SIGNS[op]
            self._stated[key] = self._stated.get(key, ANY) & frozenset(flip * s for s in signs)

    def _evident(self, value: Element) -> Signs:
        if (rational := value.rational) is not None:
            return frozenset({(rational > 0) - (rational < 0)})
        signs = self.tower.interval(value).signs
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
        transcendental = any(g.kind not in ("symbol", "ball") for g in value.generators)
        if transcendental and len(seen) == 1 and len(signs) > 1 and self.theory.loaded:
            (sign,) = seen
            for relation, shown in ((less, {sign}), (at_most, {0, sign})):
                if not signs <= shown and self._shows(relation(ZERO, sign * term)):
                    return signs & shown
        return signs

    def _shows(self, statement: Term) -> bool:
        step = Step(TRUE, self.tower.domain, self.tower.workshop.sign_prover())
        shown = step.holds(statement)
        self.tower.trusts |= step.trusts
        return shown

    def samples(self, *terms: Term) -> list[Point]:
        symbols = tuple(symbols_of(self.tower.domain.statement, *terms))
        if symbols not in self._samples:
            self._samples[symbols] = self.tower.workshop.samples(self.tower.domain, symbols)
        return self._samples[symbols]

    def generic_point(self, *terms: Term) -> Point | None:
        if not any(term.free for term in terms):
            return {}
        return next(iter(self.samples(*terms)), None)

    def sampled(self, term: Term) -> Signs:
        """The signs seen at a few points: no proof can exclude them."""
        values = (ball_at(term, point).real for point in self.samples(term))
        return frozenset((value > 0) - (value < 0) for value in values) - {0}


class Extension(Generators):
    """Generators whose signs can be asked for."""

    @cached_property
    def signs(self) -> SignOracle:
        return SignOracle(self)

    @abstractmethod
    def exp(self, exponent: Element) -> Element: ...

    @abstractmethod
    def root_of_unity(self, half_turns: fmpq) -> Element: ...

    def real_value(self, value: Element) -> Element | None:
        """The same value written with real generators, if it is known to be real."""
        if not value.has_parts:
            return None
        real, imaginary = value.parts()
        return real if self.is_zero(imaginary) or self.signs.stated(imaginary) == {0} else None

    def use_an_equation(self) -> None:
        """Ask for a symbol to be replaced, if an equation among the facts gives it."""
        for fact in (fact for fact in self.domain.facts if fact.op is ops.EQUAL):
            values = None
            with suppress(OutOfReach, Split):
                difference = self.element(-gap_of(fact))
                parts = difference.parts() if difference.has_parts else (difference,)
                found = (
                    {generator.term: value}
                    for part in parts
                    for generator in sorted(
                        self.ring.generators_of(part.above), key=lambda g: g.term.integer
                    )
                    if (value := self._solution(part, generator)) is not None
                )
                values = next(found, None)
            if values is not None:
                raise split_into(Case(values=values))

    def _solution(self, zero: Element, generator: Generator) -> Term | None:
        ring = self.ring
        if generator.kind != "symbol" or ring.degree(zero.above, generator) != 1:
            return None
        slope, rest = map(ring.of, divmod(zero.above, generator.polynomial))
        if generator.term in slope.term.free | rest.term.free or (
            generator.real and not zero.has_parts
        ):
            return None
        if slope.rational is None and not (
            slope.has_parts and 0 not in self.signs.of(slope.parts()[0])
        ):
            return None
        return (-rest / slope).term
