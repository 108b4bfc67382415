"""The largest decimal of a given length at which a claim that weakens downwards is proved."""

from collections.abc import Callable
from dataclasses import dataclass

import sympy

from proofs.result import Result

_DECADES = 12


@dataclass(frozen=True)
class Decimals:
    """The positive numbers with `digits` significant digits, numbered in order with 1 as 0."""

    digits: int

    @property
    def per_decade(self) -> int:
        return 9 * 10 ** (self.digits - 1)

    def value(self, index: int) -> sympy.Rational:
        decade, offset = divmod(index, self.per_decade)
        return (1 + sympy.Rational(9 * offset, self.per_decade)) * sympy.Integer(10) ** decade

    def index_below(self, value: sympy.Rational) -> int:
        """The number of the largest decimal that is at most `value`, within the searched range."""
        low, high = -_DECADES * self.per_decade, _DECADES * self.per_decade + 1
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if self.value(middle) <= value else (low, middle)
        return low


def largest_level(
    attempt: Callable[[sympy.Expr], Result],
    height: Callable[[Result], sympy.Rational | None],
    guess: sympy.Rational,
    limit: sympy.Expr,
    digits: int,
) -> tuple[sympy.Expr, Result | None, tuple[sympy.Expr, Result] | None]:
    """The level below `limit`, its proof, and the lowest level that failed, with its verdict.

    The level is 0 if none is proved. `height` is V at a witness: no higher level can succeed.
    Steps grow away from `guess` until they bracket the answer, so a good guess costs two claims.
    """
    grid = Decimals(digits)
    floor = grid.index_below(sympy.S.Zero) - 1
    low, high = floor, grid.index_below(limit) + 1
    index, step, proof, failure = min(grid.index_below(guess), high - 1), 1, None, None
    while high - low > 1:
        result = attempt(grid.value(index))
        if result.verdict == "proved":
            low, proof = index, result
            index = min(index + step, (low + high + 1) // 2)
        else:
            high, failure = index, (grid.value(index), result)
            if (value := height(result)) is not None:
                high = max(low + 1, min(high, grid.index_below(value) + 1))
            else:
                step = max(step, grid.per_decade // 90)  # Near its limit a claim is slowest.
            index = max(high - step, (low + high) // 2)
        step *= 8
    if proof is None:
        return sympy.S.Zero, None, failure
    level = grid.value(low)
    fraction = ((level + grid.value(high)) / 2).limit_denominator(12)
    is_between = level < fraction < min(grid.value(high), limit)
    if is_between and (result := attempt(fraction)).verdict == "proved":
        return fraction, result, failure
    return level, proof, failure
