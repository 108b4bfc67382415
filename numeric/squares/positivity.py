"""Exact certificates that a polynomial is nonnegative on a region."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations_with_replacement
from math import prod
from typing import NamedTuple

from flint import fmpq, fmpq_mat

from numeric.squares.contacts import rational_zeros
from numeric.squares.program import Identity, Polynomial, Program, Scalar, Solution
from numeric.squares.regions import (
    Permutation,
    Region,
    TooLarge,
    degree_of,
    is_homogeneous,
    normalised,
    permuted,
)

Spend = Callable[[int], None]
_MOST_FACTORS = 4


class Block(NamedTuple):
    """The product of the factors, times bases' gram bases."""

    factors: tuple[Polynomial, ...]
    bases: list[Polynomial]
    gram: fmpq_mat

    def total(self) -> Polynomial:
        rows = zip(self.bases, self.gram.tolist(), strict=True)
        form = sum(a * sum(g * b for g, b in zip(row, self.bases, strict=True)) for a, row in rows)
        return prod(self.factors, start=form)

    def squares(self) -> Iterator[tuple[fmpq, Polynomial]]:
        """Weights and bases whose squares add up to the form, if its matrix is definite."""
        rows, bases = self.gram.tolist(), self.bases
        while rows:
            (pivot, *row), *others = rows
            ratios = [entry / pivot for entry in row]
            yield pivot, bases[0] + sum(r * b for r, b in zip(ratios, bases[1:], strict=True))
            rows = [[c - o[0] * r for c, r in zip(o[1:], ratios, strict=True)] for o in others]
            bases = bases[1:]


@dataclass(frozen=True)
class Positivity:
    """A polynomial times `denominator` is the sum of the blocks, and of cofactors * equations."""

    denominator: Polynomial
    blocks: list[Block]
    multiples: list[tuple[Polynomial, Polynomial]]

    @staticmethod
    def of(
        denominator: Polynomial,
        identity: Identity,
        solution: Solution,
        group: Sequence[Permutation] = (),
        scale: fmpq | int = 1,
    ) -> "Positivity":
        """From the right side of a solved identity, averaged over the group and scaled."""
        group = group or [tuple(range(denominator.context().nvars()))]
        weight = fmpq(scale) / len(group)
        blocks = [
            Block(
                tuple(permuted(factor, order) for factor in squares.factors),
                [permuted(base, order) for base in solution.squares[squares][0]],
                solution.squares[squares][1] * weight,
            )
            for squares in identity.squares
            if squares in solution.squares
            for order in group
        ]
        multiples = [
            (weight * solution.scalars[s] * permuted(part, order), permuted(equation, order))
            for s, part, equation in identity.multiples
            for order in group
        ]
        equations = {str(equation): equation for _, equation in multiples}.values()
        gathered = [(sum(c for c, e in multiples if e == equation), equation) for equation in equations]
        return Positivity(denominator, blocks, gathered)


def denominators(region: Region, degree: int, *, all_degrees: bool) -> list[Polynomial]:
    """Nonnegative polynomials of a degree or below, whose sum vanishes at few points of the region."""
    variables, one = region.ring.gens(), region.ring.constant(1)
    sides = [normalised(fact) for fact in region.facts if degree_of(fact) == 1]
    signed = {k for side in sides for k, power in enumerate(side.degrees()) if power}
    parts = [*sides, *(x * x for k, x in enumerate(variables) if k not in signed)]
    lowest = degree if not all_degrees or (region.is_flat and signed) else 0
    products = (
        prod(choice, start=one)
        for length in range(degree + 1)
        for choice in combinations_with_replacement(parts, length)
    )
    return [product for product in products if lowest <= degree_of(product) <= degree]


def certificates(
    target: Polynomial,
    region: Region,
    *,
    lifts: Sequence[int] = (0,),
    spend: Spend = lambda work: None,
) -> Iterator[Positivity]:
    """One for each of the `lifts`, the degree of the denominator, at which one is found."""
    group, zeros = region.symmetries(target), rational_zeros(target, region)
    scale = max(map(abs, target.coeffs()))
    graded = region.is_cone and is_homogeneous(target)
    for lift in lifts:
        parts = denominators(region, lift, all_degrees=not graded)
        orbits = [sum(permuted(part, order) for order in group) / len(group) for part in parts]
        weights = [(Scalar(free=False), p) for k, p in enumerate(orbits) if p not in orbits[:k]]
        if max(map(degree_of, parts), default=-1) < lift:
            continue
        degree = degree_of(target) + lift
        if not graded:
            degree = max([degree, *map(degree_of, (*region.facts, *region.equations))])
            degree += degree % 2 * all(degree_of(fact) % 2 == 0 for fact in region.facts)
        with suppress(TooLarge):
            left = [(scalar, part * target / scale) for scalar, part in weights]
            identity = region.identity(
                left, degree, most_factors=_MOST_FACTORS, group=group, zeros=zeros
            )
            program = Program([identity], [scalar for scalar, _ in weights], spend)
            if (solution := program.solve()) is not None:
                denominator = sum(solution.scalars[scalar] * part for scalar, part in weights)
                lead = max(map(abs, denominator.coeffs()))
                yield Positivity.of(denominator / lead, identity, solution, group, scale / lead)
