"""A sum with many radicals, by a rational bound on each. No identity then holds two of them."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq, fmpz

from numeric.squares.positivity import Positivity, Spend, denominators, invariant_weights
from numeric.squares.program import Identity, Polynomial, Program, Scalar
from numeric.squares.regions import (
    Permutation,
    Point,
    Region,
    degree_of,
    monomials,
    permuted,
)

_MOST_FACTORS = 4


@dataclass(frozen=True)
class Radical:
    """The term above/below, in which the last variable is the r >= 0 with r^order = top/bottom.

    `below` is nonnegative. With order 1, the term is rational and has no r.
    """

    above: Polynomial
    below: Polynomial
    order: int
    top: Polynomial
    bottom: Polynomial

    @property
    def relation(self) -> Polynomial:
        return self.top.context().gens()[-1] ** self.order * self.bottom - self.top

    @property
    def weight(self) -> Polynomial:
        """What a bound is multiplied by.

        r - s is no sum of squares where both may vanish, but 2*r*(r - s) is (r - s)^2 + r^2 - s^2.
        """
        ring = self.top.context()
        ones = [fmpq(1)] * ring.nvars()
        if (
            self.order == 2
            and self.above.degrees()[-1]
            and self.above(*ones) > 0 < self.bottom(*ones)
        ):
            return ring.gens()[-1] * self.bottom
        return ring.constant(1)

    def root_at(self, point: Point) -> fmpq | None:
        """r, if it is rational there."""
        top, bottom = self.top(*point), self.bottom(*point)
        return exact_root(top / bottom, self.order) if bottom else None

    def is_image(self, other: "Radical", order: Permutation) -> bool:
        above, below, top, bottom = (
            permuted(part, order) for part in (other.above, other.below, other.top, other.bottom)
        )
        same_root = self.order == other.order and top * self.bottom == bottom * self.top
        return same_root and above * self.below == below * self.above


def exact_root(value: fmpq, order: int) -> fmpq | None:
    root = fmpq(fmpz(abs(value.p)).root(order), value.q.root(order))
    return root if root**order == value else None


@dataclass(frozen=True)
class Separation:
    """`denominator` times each radical is at least its bound, and those leave enough in all."""

    denominator: Polynomial
    bounds: list[Polynomial]
    proofs: list[Positivity]
    total: Positivity


def separation(
    radicals: Sequence[Radical],
    rest: tuple[Polynomial, Polynomial],
    region: Region,
    zeros: Sequence[Point],
    degrees: tuple[int, int],
    spend: Spend,
) -> Separation | None:
    """That the radicals and the quotient `rest` have a nonnegative sum, which is 0 at `zeros`.

    The `degrees` are that of the bounds' denominator, and how far their proofs exceed the least.
    """
    return _Search(radicals, rest, region, zeros, degrees).run(spend)


class _Search:
    """Only one radical of each orbit of the symmetries gets an identity."""

    def __init__(
        self,
        radicals: Sequence[Radical],
        rest: tuple[Polynomial, Polynomial],
        region: Region,
        zeros: Sequence[Point],
        degrees: tuple[int, int],
    ) -> None:
        degree, self.slack = degrees
        self.radicals, self.rest, self.region, self.zeros = radicals, rest, region, zeros
        last = region.count - 1
        self.group = [
            order
            for order in region.symmetries(rest[0] * rest[1])
            if order[last] == last
            and permuted(rest[1], order) == rest[1]
            and all(any(r.is_image(other, order) for r in radicals) for other in radicals)
        ]
        #: For each radical, the first of its orbit, and the symmetries that carry that one to it.
        self.sources = [
            next(
                (k, orders)
                for k, other in enumerate(radicals)
                if (orders := [order for order in self.group if radical.is_image(other, order)])
            )
            for radical in radicals
        ]
        parts = [p for p in denominators(region, degree, all_degrees=True) if not p.degrees()[last]]
        self.weights = invariant_weights(parts, self.group)
        self.bounds = {k: self._template(k, degree) for k, _ in self.sources}

    def _template(self, index: int, degree: int) -> list[tuple[Scalar, Polynomial]]:
        radical, region = self.radicals[index], self.region
        growth = (degree_of(radical.top) - degree_of(radical.bottom)) // radical.order
        growth += degree_of(radical.above) - degree_of(radical.below)
        growth -= radical.above.degrees()[-1] - radical.below.degrees()[-1]
        if region.is_flat:
            growth = max(0, min(growth, 1))
        powers = [(*m, 0) for m in monomials(region.count - 1, 0, degree + max(int(growth), 0))]
        parts = (region.ring.from_dict({m: 1}) for m in powers if region.is_standard(m))
        return [(Scalar(), part) for part in parts]

    def _bound(self, index: int) -> list[tuple[Scalar, Polynomial]]:
        source, orders = self.sources[index]
        return [
            (scalar, sum(permuted(part, order) for order in orders) / len(orders))
            for scalar, part in self.bounds[source]
        ]

    def _identity(self, index: int) -> Identity:
        radical, region = self.radicals[index], self.region
        left = [(scalar, part * radical.above) for scalar, part in self.weights]
        left += [(scalar, -part * radical.below) for scalar, part in self._bound(index)]
        left = [(scalar, part * radical.weight) for scalar, part in left]
        lifted = region
        if radical.order > 1:
            facts = [*region.facts, region.ring.gens()[-1]]
            lifted = Region(region.ring, facts, [*region.equations, radical.relation])
        roots = ((zero, radical.root_at(zero)) for zero in self.zeros)
        zeros = [(*zero[:-1], root) for zero, root in roots if root is not None]
        weight = max(1, (degree_of(radical.top) - degree_of(radical.bottom)) // radical.order)
        parts = [radical.relation, *(part for _, part in left)]
        degree = max(sum(m) + (weight - 1) * m[-1] for part in parts for m in part.monoms())
        return lifted.identity(
            left,
            int(degree) + self.slack - (not radical.weight.is_one()),
            most_factors=_MOST_FACTORS,
            group=self.sources[index][1],
            zeros=zeros,
            admits=lambda _, monomial: monomial[-1] < radical.order,
            weight=weight,
        )

    def _total(self) -> Identity:
        above, below = self.rest
        left = [(scalar, part * above) for scalar, part in self.weights]
        left += [(s, p * below) for k in range(len(self.radicals)) for s, p in self._bound(k)]
        degree = max(degree_of(part) for _, part in left)
        return self.region.identity(
            left,
            degree + min(self.slack, 1),
            most_factors=_MOST_FACTORS,
            group=self.group,
            zeros=self.zeros,
        )

    def run(self, spend: Spend) -> Separation | None:
        identities, total = {k: self._identity(k) for k in self.bounds}, self._total()
        wanted = [scalar for scalar, _ in self.weights]
        if (solution := Program([*identities.values(), total], wanted, spend).solve()) is None:
            return None

        one, proofs = self.region.ring.constant(1), []
        for radical, (source, orders) in zip(self.radicals, self.sources, strict=True):
            first = self.radicals[source]
            scale = radical.below * radical.weight / permuted(first.below * first.weight, orders[0])
            proof = Positivity.of(one, identities[source], solution, orders, scale.coeffs()[0])
            proofs.append(proof)
        bounds = [solution.value(self._bound(k)) for k in range(len(self.radicals))]
        return Separation(
            solution.value(self.weights),
            bounds,
            proofs,
            Positivity.of(one, total, solution, self.group),
        )
