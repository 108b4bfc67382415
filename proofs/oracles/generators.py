"""The generators of one domain's normal forms, and the ranges of their values."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from functools import cached_property
from typing import Any, Protocol

from numeric.intervals import WHOLE_LINE, Interval
from proofs.kernel.boxes import Encloser
from proofs.kernel.domain import Domain
from proofs.kernel.points import Point
from proofs.kernel.ring import Element, Generator, Polynomial, Ring
from proofs.kernel.term import PI, Term
from proofs.kernel.theorems import Prover
from proofs.oracles.algebraic_numbers import is_algebraic, is_algebraic_zero
from proofs.oracles.smt import Clock

_ALGEBRAIC_KINDS = frozenset({"I", "root", "abs", "sin", "cos"})


class Workshop(Protocol):
    """What the oracles borrow from the search. None of it is believed."""

    clock: Clock

    def spend(self, work: int) -> None:
        """Count work, and end it when the budget has run out."""

    def samples(self, domain: Domain, symbols: tuple[Term, ...]) -> list[Point]:
        """Points that suggest which signs are worth a proof."""

    def sign_prover(self) -> Prover:
        """For a sign that takes the methods of analysis."""


class Generators(ABC):
    """`thorough` divides into cases where the quick mode would make one more generator.

    `settings` holds what earlier attempts learned about the generators that are needed, and
    `trusts` the other oracles on which its signs rest.
    """

    def __init__(
        self, domain: Domain, workshop: Workshop, thorough: bool, settings: Mapping[Any, Any]
    ) -> None:
        self.domain, self.workshop, self.thorough = domain, workshop, thorough
        self.settings, self.spend = dict(settings), workshop.spend
        self.ring = Ring(self.settings.get("capacity", 16))
        self.trusts: set[str] = set()
        self.took_shortcut = False
        self.made: dict[Any, Any] = {}
        self.elements: dict[Term, Element] = {}
        # Pairs (u, exp u) and triples (u, cos u, sin u), from which z3 gets its lemmas.
        self.growths: dict[Any, tuple[Element, Element]] = {}
        self.waves: dict[Any, tuple[Element, Element, Element]] = {}

    @abstractmethod
    def element(self, term: Term) -> Element:
        """The normal form of a term, wherever that is defined."""

    @abstractmethod
    def decide(self, condition: Term) -> bool:
        """The truth of a condition throughout the domain. Asks for cases if it varies."""

    def generator(
        self, key: Any, kind: str, term: Term, *, real: bool = True, argument: Any = None
    ) -> Generator:
        if key not in self.made:
            self.made[key] = self.ring.add_generator(kind, term, real=real, argument=argument)
        return self.made[key]

    def opaque(
        self, key: Any, kind: str, term: Term, *, real: bool = True, argument: Any = None
    ) -> Element:
        generator = self.generator(key, kind, term, real=real, argument=argument)
        return self.ring.of(generator.polynomial)

    @property
    def pi(self) -> Element:
        return self.opaque(PI, "pi", PI)

    @cached_property
    def _encloser(self) -> Encloser:
        return Encloser(self.domain.box)

    def enclose(self, term: Term) -> Interval:
        """The range of a real generator. Its own arguments are real, whatever intervals suggest."""
        return self._encloser.interval(term) or self._encloser.outermost_real(term)

    def _polynomial_interval(self, polynomial: Polynomial) -> Interval:
        total = Interval.around(0)
        if len(polynomial) > 2_000:
            return WHOLE_LINE
        self.spend(60 * len(polynomial))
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

    def is_zero(self, value: Element) -> bool:
        """True only if the value is zero throughout the domain."""
        polynomial = value.above
        if polynomial.is_zero():
            return True
        generators = self.ring.generators_of(polynomial)
        constants = {g for g in generators if g.kind in _ALGEBRAIC_KINDS and is_algebraic(g.term)}
        if not constants - {self.ring.imaginary}:
            return False
        groups: dict[Any, Polynomial] = {}
        for coefficient, powers in self.ring.monomials(polynomial):
            constant = self.ring.context.constant(coefficient)
            for generator, exponent in powers:
                constant *= generator.polynomial**exponent if generator in constants else 1
            rest = tuple((g.index, exponent) for g, exponent in powers if g not in constants)
            groups[rest] = groups.get(rest, 0) + constant
        return all(is_algebraic_zero(self.ring.term_of(group)) for group in groups.values())
