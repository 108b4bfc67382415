"""Exact certificates that a polynomial is nonnegative on a region."""

from collections.abc import Callable, Sequence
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
    degree_of,
    is_homogeneous,
    normalised,
    permuted,
    rescaling,
)

Spend = Callable[[int], None]
_MOST_FACTORS = 4


class Block(NamedTuple):
    """The product of the factors, times bases' gram bases."""

    factors: tuple[Polynomial, ...]
    bases: list[Polynomial]
    gram: fmpq_mat


@dataclass(frozen=True)
class Positivity:
    """A polynomial times `denominator` is the sum of the blocks, and of cofactors * equations."""

    denominator: Polynomial
    blocks: list[Block]
    multiples: list[tuple[Polynomial, Polynomial]]

    def mapped(self, change: Callable[[Polynomial], Polynomial]) -> "Positivity":
        blocks = [
            Block(tuple(map(change, factors)), list(map(change, bases)), gram)
            for factors, bases, gram in self.blocks
        ]
        multiples = [(change(cofactor), change(zero)) for cofactor, zero in self.multiples]
        return Positivity(change(self.denominator), blocks, multiples)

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
        gathered = [
            (sum(c for c, e in multiples if e == equation), equation) for equation in equations
        ]
        return Positivity(denominator, blocks, gathered)


def denominators(region: Region, degree: int, *, all_degrees: bool) -> list[Polynomial]:
    """Nonnegative polynomials, whose sum vanishes at few points of the region."""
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


def certificate(
    target: Polynomial, region: Region, lift: int = 0, spend: Spend = lambda work: None
) -> Positivity | None:
    """With a denominator of degree `lift`. None proves nothing; it may raise `TooLarge`."""
    powers = zip(region.ring.gens(), target.term_content().degrees(), strict=True)
    signed = [x for x, k in powers if x in region.facts for _ in range(k)]
    if signed and (found := certificate(target / prod(signed), region, lift, spend)):
        blocks = [block._replace(factors=(*block.factors, *signed)) for block in found.blocks]
        multiples = [(cofactor * prod(signed), zero) for cofactor, zero in found.multiples]
        return Positivity(found.denominator, blocks, multiples)
    if signed:
        return None
    if set(scales := region.scales()) != {1}:
        out, back = (rescaling(region.ring, [s**k for s in scales]) for k in (1, -1))
        found = _certificate(out(target), region.mapped(out), lift, spend)
        return found and found.mapped(back)
    return _certificate(target, region, lift, spend)


def _certificate(target: Polynomial, region: Region, lift: int, spend: Spend) -> Positivity | None:
    graded = region.is_cone and is_homogeneous(target)
    parts = denominators(region, lift, all_degrees=not graded)
    if max(map(degree_of, parts), default=-1) < lift:
        return None
    group, scale = region.symmetries(target), max(map(abs, target.coeffs()))
    weights = invariant_weights(parts, group)
    degree = degree_of(target) + lift
    if not graded:
        degree = max([degree, *map(degree_of, (*region.facts, *region.equations))])
        degree += degree % 2 * all(degree_of(fact) % 2 == 0 for fact in region.facts)
    left = [(scalar, part * target / scale) for scalar, part in weights]
    zeros = rational_zeros(target, region)
    identity = region.identity(left, degree, most_factors=_MOST_FACTORS, group=group, zeros=zeros)
    if (solution := Program([identity], [scalar for scalar, _ in weights], spend).solve()) is None:
        return None
    denominator = solution.value(weights)
    lead = max(map(abs, denominator.coeffs()))
    return Positivity.of(denominator / lead, identity, solution, group, scale / lead)


def invariant_weights(
    parts: Sequence[Polynomial], group: Sequence[Permutation]
) -> list[tuple[Scalar, Polynomial]]:
    """An unknown nonnegative combination of the parts, which the group leaves alone."""
    orbits = [sum(permuted(part, order) for order in group) / len(group) for part in parts]
    return [(Scalar(free=False), part) for k, part in enumerate(orbits) if part not in orbits[:k]]
