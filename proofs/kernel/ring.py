"""Rational functions in generators, reduced by the generators' algebraic relations.

Every element stands for a function on the domain, and its denominator vanishes nowhere on it.
Nothing assumes that the generators are independent: a missed relation loses a proof, and can
never produce one.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from proofs.errors import OutOfReach
from proofs.kernel.logic import GIVEN
from proofs.kernel.term import (
    ADD,
    IMAGINARY,
    MUL,
    NUMBER,
    POWER,
    Term,
    add,
    is_whole_number,
    mul,
    number,
)

Polynomial: TypeAlias = fmpq_mpoly

_MAX_PRODUCT = 30_000_000
_MAX_TERMS = 300_000
_MAX_GENERATORS = 512
_MAX_DEGREE = 20_000


class Restart(Exception):
    """A setting was too coarse: exp(x) was made a generator, and now exp(x/2) is needed."""

    def __init__(self, key: Any, setting: Any) -> None:
        super().__init__()
        self.key, self.setting = key, setting


@dataclass(eq=False)
class Generator:
    """`term` is its meaning. `relation` is monic of degree `degree` in it, and vanishes."""

    index: int
    kind: str
    term: Term
    real: bool
    polynomial: Polynomial
    argument: Any = None
    degree: int = 0
    relation: Polynomial | None = None


class Ring:
    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self.context = fmpq_mpoly_ctx.get(("g", capacity), "lex")
        self.generators: list[Generator] = []
        self._algebraic: list[Generator] = []
        self._unit = self.context.constant(1)
        self.zero, self.one = self.constant(0), self.constant(1)
        self.imaginary = self.add_generator("I", IMAGINARY, real=False)
        self.relate(self.imaginary, 2, -self._unit)
        self.i = self.of(self.imaginary.polynomial)

    def add_generator(
        self, kind: str, term: Term, *, real: bool = True, argument: Any = None
    ) -> Generator:
        index = len(self.generators)
        if index == self.capacity:
            if index >= _MAX_GENERATORS:
                raise OutOfReach("the statement has too many distinct symbols and functions")
            raise Restart("capacity", 4 * index)
        # Later generators rank higher, so a relation's leading term is its own generator's power.
        polynomial = self.context.gen(self.capacity - 1 - index)
        self.generators.append(Generator(index, kind, term, real, polynomial, argument))
        return self.generators[-1]

    def relate(self, generator: Generator, degree: int, value: Polynomial) -> None:
        """Record that generator^degree equals a polynomial of lower rank."""
        generator.degree, generator.relation = degree, generator.polynomial**degree - value
        self._algebraic.insert(0, generator)

    def position(self, generator: Generator) -> int:
        return self.capacity - 1 - generator.index

    def degree(self, polynomial: Polynomial, generator: Generator) -> int:
        return int(polynomial.degrees()[self.position(generator)])

    def reduce(self, polynomial: Polynomial) -> Polynomial:
        degrees = polynomial.degrees()
        for generator in self._algebraic:
            if degrees[self.position(generator)] >= generator.degree:
                polynomial %= generator.relation
                degrees = polynomial.degrees()
        if len(polynomial) > _MAX_TERMS or max(degrees) > _MAX_DEGREE:
            raise OutOfReach("the normal form is too large")
        return polynomial

    def product(self, first: Polynomial, second: Polynomial) -> Polynomial:
        if first.is_constant() and second.is_constant():
            return first * second
        if len(first) * len(second) > _MAX_PRODUCT:
            raise OutOfReach("the normal form is too large")
        return self.reduce(first * second)

    def constant(self, value: fmpq | int) -> "Element":
        return Element(self, self.context.constant(value), self._unit)

    def of(self, polynomial: Polynomial) -> "Element":
        return Element(self, polynomial, self._unit)

    def quotient(self, above: Polynomial, below: Polynomial) -> "Element":
        if below.is_zero():
            raise OutOfReach("a denominator vanishes throughout one of the cases")
        if not below.is_constant():
            common = above.gcd(below)
            above, below = above / common, below / common
        lead = below.leading_coefficient()
        return Element(self, above / lead, below / lead)

    def generators_of(self, *polynomials: Polynomial) -> list[Generator]:
        degrees = [p.degrees() for p in polynomials if not p.is_constant()]
        used = {
            g.index
            for row in degrees
            for g, k in zip(self.generators, reversed(row), strict=False)
            if k
        }
        return [self.generators[index] for index in sorted(used)]

    def as_generator(self, polynomial: Polynomial) -> Generator | None:
        if len(polynomial) != 1 or polynomial.total_degree() != 1:
            return None
        (generator,) = self.generators_of(polynomial)
        return generator if polynomial == generator.polynomial else None

    def monomials(
        self, polynomial: Polynomial
    ) -> Iterator[tuple[fmpq, list[tuple[Generator, int]]]]:
        used = [(g, self.position(g)) for g in self.generators_of(polynomial)]
        for exponents, coefficient in polynomial.terms():
            yield coefficient, [(g, int(exponents[at])) for g, at in used if exponents[at]]

    def pieces(self, polynomial: Polynomial) -> Iterator[tuple[fmpq, Polynomial]]:
        for exponents, coefficient in polynomial.terms():
            yield coefficient, self.context.from_dict({exponents: 1})

    def term_of(self, polynomial: Polynomial) -> Term:
        return add(
            *(
                mul(number(coefficient), *(g.term**exponent for g, exponent in powers))
                for coefficient, powers in self.monomials(polynomial)
            )
        )

    def factors(self, polynomial: Polynomial) -> tuple[fmpq, list[tuple[Polynomial, int]]]:
        """A constant, and primitive factors with their multiplicities."""
        found: list[tuple[Polynomial, int]] = []
        for sine in self._algebraic:
            # Reduction turned sin^2 into 1 - cos^2, which would factor less usefully.
            while sine.kind == "sin" and not polynomial.is_zero():
                square = sine.polynomial**2 - sine.relation
                quotient, remainder = divmod(polynomial, square)
                if not remainder.is_zero():
                    break
                polynomial = quotient
                found.append((sine.polynomial, 2))
        if len(polynomial) > 3_000 or polynomial.total_degree() > 400:
            lead = polynomial.leading_coefficient()
            return lead, [*found, (polynomial / lead, 1)]
        constant, rest = polynomial.factor()
        return constant, [*found, *((factor, int(count)) for factor, count in rest)]


@dataclass(frozen=True, eq=False, slots=True)
class Element:
    ring: Ring
    above: Polynomial
    below: Polynomial

    @property
    def key(self) -> tuple[str, str]:
        return str(self.above), str(self.below)

    @property
    def term(self) -> Term:
        return self.ring.term_of(self.above) / self.ring.term_of(self.below)

    @property
    def generators(self) -> list[Generator]:
        return self.ring.generators_of(self.above, self.below)

    @property
    def rational(self) -> fmpq | None:
        if not (self.above.is_constant() and self.below.is_one()):
            return None
        return fmpq(0) if self.above.is_zero() else self.above.leading_coefficient()

    @property
    def has_parts(self) -> bool:
        """Whether the real and imaginary parts can be read off."""
        return all(g.real or g.kind == "I" for g in self.generators)

    def as_common_form(self, statement: Term) -> tuple[Any, ...]:
        """A remark that both sides of an equation come to this."""
        if len(self.above) + len(self.below) <= 8:
            return "{}: both sides reduce to {}.", statement, self.term
        parts = [g.term for g in self.generators]
        listed = ", ".join(["{}"] * len(parts[:8])) + ", ..." * (len(parts) > 8)
        return (
            f"{{}}: both sides are the same rational function of {listed}.",
            statement,
            *parts[:8],
        )

    def _other(self, value: "Element | fmpq | int") -> "Element":
        return value if isinstance(value, Element) else self.ring.constant(value)

    def __add__(self, value: "Element | fmpq | int") -> "Element":
        ring, other = self.ring, self._other(value)
        if self.below == other.below:
            return ring.quotient(self.above + other.above, self.below)
        common = self.below.gcd(other.below)
        mine, theirs = self.below / common, other.below / common
        above = ring.product(self.above, theirs) + ring.product(other.above, mine)
        return ring.quotient(above, ring.product(self.below, theirs))

    def __neg__(self) -> "Element":
        return Element(self.ring, -self.above, self.below)

    def __sub__(self, value: "Element | fmpq | int") -> "Element":
        return self + -self._other(value)

    def __mul__(self, value: "Element | fmpq | int") -> "Element":
        ring, other = self.ring, self._other(value)
        if self.below.is_one() and other.below.is_one():
            return ring.of(ring.product(self.above, other.above))
        first, second = (
            ring.quotient(self.above, other.below),
            ring.quotient(other.above, self.below),
        )
        return ring.quotient(
            ring.product(first.above, second.above), ring.product(first.below, second.below)
        )

    def __truediv__(self, value: "Element | fmpq | int") -> "Element":
        return self * self._other(value).inverse()

    def inverse(self) -> "Element":
        """The caller knows that this element vanishes nowhere."""
        ring, above, below = self.ring, self.below, self.above
        if ring.degree(below, ring.imaginary) > 0 and self.has_parts:
            mirror = self._conjugate(below)
            above, below = ring.product(above, mirror), ring.product(below, mirror)
        return ring.quotient(above, below)

    def __pow__(self, exponent: int) -> "Element":
        if abs(exponent) > _MAX_DEGREE:
            raise OutOfReach("an exponent is too large for a normal form")
        base, result = self.inverse() if exponent < 0 else self, self.ring.one
        for bit in f"{abs(exponent):b}":
            result = result * result
            result = result * base if bit == "1" else result
        return result

    def _conjugate(self, polynomial: Polynomial) -> Polynomial:
        real = polynomial.subs({self.ring.position(self.ring.imaginary): 0})
        return 2 * real - polynomial

    def parts(self) -> tuple["Element", "Element"]:
        ring = self.ring
        if not self.has_parts:
            raise OutOfReach("the real and imaginary parts are not known")
        above, below = self.above, self.below
        if ring.degree(below, ring.imaginary) > 0:
            mirror = self._conjugate(below)
            above, below = ring.product(above, mirror), ring.product(below, mirror)
        if ring.degree(above, ring.imaginary) <= 0:
            return Element(ring, above, below), ring.zero
        imaginary, real = divmod(above, ring.imaginary.polynomial)
        return ring.quotient(real, below), ring.quotient(imaginary, below)


def total(values: list[Element]) -> Element:
    """Added in pairs, so that a long sum does not take quadratic time."""
    while len(values) > 1:
        values = [reduce(Element.__add__, values[i : i + 2]) for i in range(0, len(values), 2)]
    return values[0]


def _is_arithmetic(term: Term) -> bool:
    return term.op in (ADD, MUL, GIVEN) or (term.op is POWER and is_whole_number(term.args[1]))


def atoms_of(*terms: Term) -> list[Term]:
    """The parts of which the terms are rational functions."""
    found: dict[Term, None] = {}
    waiting = list(reversed(terms))
    while waiting:
        if (term := waiting.pop()) not in found:
            found[term] = None
            if _is_arithmetic(term):
                waiting += reversed(term.args if term.op in (ADD, MUL) else term.args[:1])
    return [term for term in found if not _is_arithmetic(term) and term.op is not NUMBER]


def rational_function(*terms: Term) -> list[Element]:
    """Terms as elements of one ring, which knows nothing of their atoms but that I^2 = -1."""
    atoms = [atom for atom in atoms_of(*terms) if atom is not IMAGINARY]
    if len(atoms) >= _MAX_GENERATORS:
        raise OutOfReach("the statement has too many distinct symbols and functions")
    ring = Ring(len(atoms) + 1)
    known = {a: ring.of(ring.add_generator("atom", a, real=a.real).polynomial) for a in atoms}
    known[IMAGINARY] = ring.i

    def element(term: Term) -> Element:
        if term.op is NUMBER:
            return ring.constant(term.data)
        if term not in known:
            if term.op in (ADD, MUL):
                parts = [element(arg) for arg in term.args]
                known[term] = total(parts) if term.op is ADD else reduce(Element.__mul__, parts)
            else:
                first = element(term.args[0])
                known[term] = first if term.op is GIVEN else first ** int(term.args[1].data.p)
        return known[term]

    return [element(term) for term in terms]
