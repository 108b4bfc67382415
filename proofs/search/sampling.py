"""Exact points of a domain, from simple to awkward."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import cycle
from random import Random
from typing import NamedTuple

from flint import fmpq

from numeric.rationals import exact_value, simplest_between
from proofs.kernel import operators as ops
from proofs.kernel.domain import Domain
from proofs.kernel.points import Evaluator, apparent_truth_at, ball_at, truth_at
from proofs.kernel.rewriting import substitute
from proofs.kernel.term import IMAGINARY, PI, ZERO, Term, number, symbols_of
from proofs.search.roots import roots_of

_SIMPLE_TEXT = "0 1 -1 2 1/2 -2 -1/2 3 -3 1/3 -1/3 4 -4 3/2 -3/2 5 -5 1/4 2/3 7 -7 10 -10 1/10"
SIMPLE = [fmpq(text) for text in _SIMPLE_TEXT.split()]
_TURNS = [fmpq(k, 12) for k in (12, 6, -12, -6, 24, 3, 18, -24, 4, -3, 9, 36, -18, 30)]
_ORDERS = (2, 3, 6, 10, 20, 40, 4, 8, 15, 30, 60, 100)
STYLES = ("simple", "generic", "end", "equal", "landmark", "large", "small", "turn", "wide")
_FIXED_BITS = 256
_BRANCHES = 4


class Recipe(NamedTuple):
    """How to pick one value: a style, and two numbers below 100. Smaller means simpler."""

    style: str
    first: int
    second: int = 0


def random_recipe(random: Random, styles: Sequence[str] = STYLES) -> Recipe:
    return Recipe(random.choice(styles), random.randrange(100), random.randrange(100))


def settled(value: Term, point: Mapping[Term, Term]) -> Term:
    """The value of a term at a point, as a constant term; a rational where that is evident."""
    exact = Evaluator(point).value(value)
    return number(exact) if isinstance(exact, fmpq) else substitute(value, point)


def rational_near(value: Term) -> fmpq | None:
    if value.op is ops.NUMBER:
        return value.data
    real = ball_at(value, {}, _FIXED_BITS).real
    moderate = real.is_finite() and (real.is_zero() or 2.0**-1000 < abs(real.mid()) < 2.0**1000)
    return exact_value(real.mid()) if moderate else None


class Sampler:
    """Builds points that respect the bounds and equations of a domain where it can."""

    def __init__(
        self, domain: Domain, symbols: Sequence[Term], landmarks: Sequence[Term] = ()
    ) -> None:
        self.domain, self.landmarks = domain, landmarks
        self.symbols = symbols_of(domain.statement, *symbols)
        first = self._solve_equations(0, None)
        others = (self._solve_equations(k, first) for k in range(1, _BRANCHES) if first)
        # An equation may have several roots, and successive points take them in turn.
        self.branches = [first, *(b for b in others if b != first and b.keys() == first.keys())]
        self._next_branch = cycle(self.branches)
        self.free = [symbol for symbol in self.symbols if symbol not in first]
        self._bounds = {symbol: domain.bounds(symbol) for symbol in self.free}

    def _solve_equations(self, branch: int, like: Mapping[Term, Term] | None) -> dict[Term, Term]:
        solved: dict[Term, Term] = {}
        for fact in self.domain.facts:
            if fact.op is ops.EQUAL:
                difference = substitute(fact.args[0] - fact.args[1], solved)
                unknowns = [s for s in symbols_of(difference)[:12] if like is None or s in like]
                roots = ((symbol, roots_of(difference, symbol)) for symbol in unknowns)
                found = [(symbol, some[branch % len(some)]) for symbol, some in roots if some]
                if found:
                    symbol, root = min(found, key=lambda pair: self._awkwardness(*pair))
                    solved = {s: substitute(v, {symbol: root}) for s, v in solved.items()}
                    solved[symbol] = root
        return solved

    def _awkwardness(self, symbol: Term, root: Term) -> tuple[bool, bool, bool]:
        return symbol.integer, not root.real, any(self.domain.bounds(symbol))

    def point(
        self, recipes: Iterator[Recipe], fixed: Mapping[Term, Term] | None = None
    ) -> dict[Term, Term]:
        """A point, which need not lie in the domain."""
        point = {s: value for s, value in (fixed or {}).items() if s in self.free}
        for symbol in self.free:
            if symbol not in point:
                value = self._value(symbol, next(recipes), point)
                if not symbol.real:
                    value += IMAGINARY * self._value(symbol, next(recipes), point)
                point[symbol] = value
        point |= {symbol: settled(root, point) for symbol, root in next(self._next_branch).items()}
        return point

    def admits(self, point: Mapping[Term, Term], *, apparently: bool = False) -> bool:
        """Whether the point lies in the domain: rigorously, or to 50 digits."""
        for symbol, value in point.items():
            if symbol.integer and not value.integer:
                return False
            if symbol.real and not value.real and not ball_at(value, {}).imag.is_zero():
                return False
        answer = truth_at(self.domain.statement, point, (128,))
        if answer is None and apparently:
            answer = apparent_truth_at(self.domain.statement, point)
        return answer is True

    def generic_points(self, count: int) -> list[dict[Term, Term]]:
        """Points of the domain that meet no accidental relation. The same every time."""
        random, points = Random(0), []
        for attempt in range(12 * count + 20):
            styles = ("generic",) if attempt < 8 * count else ("generic", "large", "small")
            point = self.point(iter(lambda: random_recipe(random, styles), None))  # noqa: B023
            if self.admits(point, apparently=True):
                points.append(point)
            if len(points) == count or not self.free:
                break
        return points

    def _ends(self, symbol: Term, point: Mapping[Term, Term]) -> list[tuple[Term, fmpq] | None]:
        """The tightest known bound on each side, as a term and as a rational near it."""
        boxed = self.domain.box[symbol].ends() if symbol in self.domain.box else (None, None)
        ends: list[tuple[Term, fmpq] | None] = []
        for side, facts in enumerate(self._bounds[symbol]):
            known = (
                settled(f.args[side], point) for f in facts if f.args[side].free <= point.keys()
            )
            options = [(end, near) for end in known if (near := rational_near(end)) is not None]
            if (edge := boxed[side]) is not None:
                slack = abs(edge) / 2**100
                edge = simplest_between(edge - slack, edge + slack)
                if all(abs(edge - near) > 4 * slack for _, near in options):
                    options.append((number(edge), edge))
            ends.append((min if side else max)(options, key=lambda pair: pair[1], default=None))
        return ends

    def _value(self, symbol: Term, recipe: Recipe, point: Mapping[Term, Term]) -> Term:
        ends = self._ends(symbol, point)
        lower, upper = (end and end[1] for end in ends)
        value = self._unbounded_value(recipe, point, [end for end in ends if end])
        near = rational_near(value) if value.real else None
        if near is None:
            value, near = ZERO, fmpq(0)
        if (lower is not None and near < lower) or (upper is not None and near > upper):
            near = _folded(near, lower, upper, exact=recipe.style != "simple")
            value = number(near)
        if symbol.integer:
            whole = near.floor()
            return number(whole + 1 if lower is not None and whole < lower else whole)
        return value

    def _unbounded_value(
        self, recipe: Recipe, point: Mapping[Term, Term], ends: list[tuple[Term, fmpq]]
    ) -> Term:
        style, first, second = recipe
        sign, order = (-1) ** (second % 2), _ORDERS[first % len(_ORDERS)]
        # Half of the special values are taken exactly, and half are just missed.
        nudge = fmpq(sign, 10 ** _ORDERS[second // 2 % len(_ORDERS)]) if second >= 50 else fmpq(0)
        earlier = list(point.values())
        if style == "end" and ends:
            end, near = ends[first % len(ends)]
            return end if nudge == 0 else number(_rounded(near, abs(nudge) / 100) + nudge)
        if style == "equal" and earlier:
            value = earlier[first % len(earlier)]
            variants = (value, -value, value, 1 / value if value is not ZERO else value, 2 * value)
            return variants[second % 5] + nudge
        if style == "landmark" and self.landmarks:
            landmark = self.landmarks[first % len(self.landmarks)]
            if landmark.free <= point.keys():
                return settled(landmark, point) + nudge
        match style:
            case "large" | "small":
                return number(
                    sign
                    * (1 + second // 2 % 9)
                    * fmpq(10) ** (order if style == "large" else -order)
                )
            case "turn":
                return PI * _TURNS[first % len(_TURNS)] + nudge
            case "wide":
                return number(fmpq(sign * (100 * first + second), 7 + 90 * (second % 3 > 0)))
            case "generic":
                return number(
                    fmpq(sign * (1009 * first + 101 * second + 5003), 10007 + 331 * second)
                )
        return number(SIMPLE[first % len(SIMPLE)])


def _rounded(value: fmpq, slack: fmpq) -> fmpq:
    return simplest_between(value - slack, value + slack)


def _folded(value: fmpq, lower: fmpq | None, upper: fmpq | None, *, exact: bool) -> fmpq:
    """A value within the bounds that is as simple, as large or as near an end as this one."""
    size = abs(value)
    if lower is None or upper is None:
        end = lower if upper is None else upper
        assert end is not None
        step = size or fmpq(1)
        return _rounded(
            end + step if upper is None else end - step, step / 10**9 if exact else step / 8
        )
    share = size / (1 + size) if size else fmpq(1, 2)
    share = share if value >= 0 else 1 - share
    room = abs(upper - lower) * min(share, 1 - share)
    return _rounded(lower + (upper - lower) * share, room / 10**9 if exact else room / 4)
