"""Sets given by polynomials, and the form of an identity that shows a sign on one."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations, combinations_with_replacement, permutations
from math import comb, prod
from operator import ge

import numpy as np
from flint import fmpq, fmpq_mpoly_ctx
from scipy.optimize import nnls

from numeric.squares.program import (
    Identity,
    Monomial,
    Polynomial,
    Scalar,
    Squares,
    TooLarge,
    terms_of,
)

Permutation = tuple[int, ...]
Point = tuple[fmpq, ...]

_MOST_PRODUCTS, _MOST_MONOMIALS, _MOST_PERMUTED = 40, 500, 5


def polynomial_ring(count: int) -> fmpq_mpoly_ctx:
    return fmpq_mpoly_ctx.get(("x", count), "deglex")


def degree_of(polynomial: Polynomial) -> int:
    return int(polynomial.total_degree())


def is_homogeneous(polynomial: Polynomial) -> bool:
    return len(set(map(sum, polynomial.monoms()))) <= 1


def monomials(count: int, low: int, high: int) -> list[Monomial]:
    if high > 0 and comb(count + high - (low == high), high) > _MOST_MONOMIALS:
        raise TooLarge
    return [
        tuple(map(choice.count, range(count)))
        for degree in range(max(low, 0), high + 1)
        for choice in combinations_with_replacement(range(count), degree)
    ]


def normalised(polynomial: Polynomial) -> Polynomial:
    """The positive multiple whose largest coefficient has size 1."""
    return polynomial / max(map(abs, polynomial.coeffs()), default=1)


def permuted(polynomial: Polynomial, order: Permutation) -> Polynomial:
    variables = polynomial.context().gens()
    return polynomial.compose(*(variables[k] for k in order))


def rescaling(ring: fmpq_mpoly_ctx, scales: Sequence[fmpq]) -> Callable[[Polynomial], Polynomial]:
    values = [x * scale for x, scale in zip(ring.gens(), scales, strict=True)]
    return lambda polynomial: polynomial.compose(*values)


@dataclass(frozen=True)
class Region:
    """Where each of `facts` is nonnegative and each of `equations` is zero."""

    ring: fmpq_mpoly_ctx
    facts: Sequence[Polynomial] = ()
    equations: Sequence[Polynomial] = ()

    @property
    def count(self) -> int:
        return self.ring.nvars()

    @property
    def is_cone(self) -> bool:
        return all(map(is_homogeneous, (*self.facts, *self.equations)))

    @property
    def is_flat(self) -> bool:
        """Whether a linear equation lets any polynomial be written as a form."""
        return any(degree_of(equation) == 1 for equation in self.equations)

    def holds(self, point: Point) -> bool:
        inside = all(fact(*point) >= 0 for fact in self.facts)
        return inside and not any(equation(*point) for equation in self.equations)

    def mapped(self, change: Callable[[Polynomial], Polynomial]) -> "Region":
        facts = [normalised(change(fact)) for fact in self.facts]
        equations = (change(equation) for equation in self.equations)
        return Region(self.ring, facts, [e / e.leading_coefficient() for e in equations if e])

    def scales(self) -> list[fmpq]:
        """Units for the variables, in which the terms of each fact are about as large."""
        rows = []
        for terms in map(terms_of, (*self.facts, *self.equations)):
            table = np.array([[*m, np.log2(abs(float(value)))] for m, value in terms.items()])
            rows += list(table - table.mean(axis=0))
        if not rows or not np.isfinite(rows).all():
            return [fmpq(1)] * self.count
        exponents = np.linalg.lstsq(np.array(rows)[:, :-1], -np.array(rows)[:, -1], rcond=1e-9)[0]
        return [fmpq(2) ** (round(k + 1e-6) * bool(abs(k) > 1.9)) for k in exponents]

    def evidently_holds(self, fact: Polynomial) -> bool:
        """Whether each term is a square times variables that are nonnegative."""
        signed = [x in self.facts for x in self.ring.gens()]
        return all(
            value > 0 and all(sign or k % 2 == 0 for sign, k in zip(signed, powers, strict=True))
            for powers, value in terms_of(fact).items()
        )

    def tidied(self) -> "Region":
        """Without the facts that plainly follow from others."""
        variables = self.ring.gens()
        facts = [f for f in self.facts if f in variables or not self.evidently_holds(f)]
        facts = [fact for fact in facts if not fact.is_constant()]
        facts = [fact for k, fact in enumerate(facts) if fact not in facts[:k]]
        powers = [(0,) * self.count, *monomials(self.count, 1, 1)]
        for fact in [fact for fact in facts if degree_of(fact) == 1]:
            others = [self.ring.constant(1), *(f for f in facts if degree_of(f) == 1 and f != fact)]
            table = np.array([[float(f[m]) for f in (fact, *others)] for m in powers])
            if nnls(table[:, 1:], table[:, 0])[1] < 1e-12:
                facts.remove(fact)
        return Region(self.ring, facts, self.equations)

    def symmetries(self, function: Polynomial) -> list[Permutation]:
        """The permutations of the variables that change neither it nor the region."""
        count = self.count
        shifts = (tuple((k + s) % count for k in range(count)) for s in range(count))
        facts = [normalised(fact) for fact in self.facts]
        return [
            order
            for order in (permutations(range(count)) if count <= _MOST_PERMUTED else shifts)
            if permuted(function, order) == function
            and all(permuted(fact, order) in facts for fact in facts)
            and all(permuted(equation, order) in self.equations for equation in self.equations)
        ]

    def products(self, degree: int, most: int) -> Iterator[tuple[Polynomial, ...]]:
        """Of up to `most` different facts, the shortest first."""
        total = 0
        for length in range(most + 1):
            choices = combinations(map(normalised, self.facts), length)
            fitting = [choice for choice in choices if sum(map(degree_of, choice)) <= degree]
            if (total := total + len(fitting)) > _MOST_PRODUCTS and length > 1:
                return
            yield from fitting

    def is_standard(self, monomial: Monomial) -> bool:
        """Whether no equation turns it into smaller ones."""
        return not any(all(map(ge, monomial, e.monomial(0))) for e in self.equations)

    def identity(
        self,
        left: Sequence[tuple[Scalar, Polynomial]],
        degree: int,
        *,
        most_factors: int = 1,
        group: Sequence[Permutation] = (),
        zeros: Sequence[Point] = (),
        admits: Callable[[tuple[Polynomial, ...], Monomial], bool] = lambda factors, monomial: True,
        weight: int = 1,
    ) -> Identity:
        """That `left` is a sum of squares times facts, and of multiples of the equations.

        With a `group`, only its average over that is. At the `zeros`, it is known to vanish.
        The last variable counts with the given `weight` towards the degree.
        """
        count, one = self.count, self.ring.constant(1)
        given = [polynomial for _, polynomial in left]
        graded = self.is_cone and {sum(m) for p in given for m in p.monoms()} == {degree}
        parity = _parities([*given, *self.facts, *self.equations])
        squares, seen = [], []

        present = [
            any(p.degrees()[k] > 0 for p in (*given, *self.facts, *self.equations))
            for k in range(count)
        ]

        def used(monomial: Monomial) -> bool:
            return all(there or not power for there, power in zip(present, monomial, strict=True))

        def size(*powers: Monomial) -> int:
            return max(int(sum(m) + (weight - 1) * m[-1]) for m in powers)

        for factors in self.products(degree, most_factors):
            multiplier = prod(factors, start=one)
            half, odd = divmod(degree - size(*multiplier.monoms()), 2)
            if multiplier in seen or (graded and odd):
                continue
            seen += [permuted(multiplier, order) for order in group]
            classes = defaultdict(list)
            for monomial in monomials(count, half if graded else 0, half):
                if (
                    size(monomial) <= half
                    and used(monomial)
                    and self.is_standard(monomial)
                    and admits(factors, monomial)
                ):
                    classes[parity(monomial)].append(monomial)
            inner = [zero for zero in zeros if multiplier(*zero)]
            for basis in classes.values():
                kernel = [[prod(map(pow, zero, m)) for m in basis] for zero in inner]
                squares.append(Squares(factors, multiplier, basis, kernel))
        representative = _representatives(group)
        multiples = [
            (Scalar(), self.ring.from_dict({monomial: 1}), equation)
            for equation in self.equations
            for room in [degree - size(*equation.monoms())]
            for monomial in monomials(count, room if graded else 0, room)
            if size(monomial) <= room
            and not parity(monomial)
            and used(monomial)
            and (len(self.equations) > 1 or representative(monomial) == monomial)
        ]
        return Identity(left, squares, multiples, representative)


def _representatives(group: Sequence[Permutation]) -> Callable[[Monomial], Monomial]:
    return cache(lambda m: max((tuple(m[k] for k in order) for order in group), default=m))


def _parities(polynomials: Sequence[Polynomial]) -> Callable[[Monomial], int]:
    """A monomial's class under the changes of sign that leave all the polynomials alone."""
    span: list[int] = []

    def parity(monomial: Monomial) -> int:
        bits = sum(power % 2 << k for k, power in enumerate(monomial))
        for vector in span:
            bits = min(bits, bits ^ vector)
        return bits

    for polynomial in polynomials:
        for monomial in terms_of(polynomial):
            if bits := parity(monomial):
                span.append(bits)
    return parity
