"""Whether an expression is zero: exact rewriting shows that it is, and Arb that it is not.

SymPy's own `is_zero` and `evalf` will not do. They take the rounding noise of sinh(u) for a value
when u is a zero in disguise.
"""

import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from symbolic.balls import Balls
from symbolic.conversions import to_fmpq, to_rational
from symbolic.errors import LemmataError
from symbolic.precision import working_precision

#: Ways to write a family of special functions in other terms. Each gives equal expressions.
REWRITERS: list[Callable[[sympy.Expr], Iterator[sympy.Expr]]] = []
BITS = (128, 1024, 16384)
_BITS_IN_60_DIGITS = 200
_SCALES = (*[sympy.S.One] * 6, *(sympy.Integer(10) ** k for k in (1, -1, 3, -3, 6, -6)))


def vanishes(expression: sympy.Expr) -> bool | None:
    """Whether it is zero for all values of its symbols. None if neither can be shown.

    >>> a = sympy.Symbol("a")
    >>> vanishes(sympy.sin(a) ** 2 + sympy.cos(a) ** 2 - 1), vanishes(sympy.sin(a))
    (True, False)
    """
    if expression.is_Rational:
        return bool(expression == 0)
    # An unknown function and its derivatives can take any values at one point.
    unknowns = expression.atoms(AppliedUndef)
    unknowns |= {rate for rate in expression.atoms(sympy.Derivative) if rate.expr in unknowns}
    generic = expression.xreplace({f: sympy.Dummy(str(f), real=True) for f in unknowns})
    if any(nonzero_ball(generic, point, BITS[:1]) is not None for point in _points(generic)):
        return False
    if _rewrites_to_zero(expression):
        return True
    point = next(_points(generic), None)
    return None if point is None or nonzero_ball(generic, point, BITS[1:]) is None else False


def is_identically_zero(expression: sympy.Expr) -> bool:
    """`vanishes`, where a result rests on the answer."""
    if (answer := vanishes(expression)) is None:
        raise LemmataError(
            f"cannot tell whether {expression} is zero, so the result is not known: "
            "write the entries more simply"
        )
    return answer


def nonzero_ball(
    expression: sympy.Expr, point: Mapping[Any, Any], bits: Sequence[int] = BITS
) -> Any:
    """An enclosure of the value at a point that leaves out zero, or None."""
    for precision in bits:
        with working_precision(precision):
            ball = Balls(point).enclosure(expression)
            if ball.is_finite() and not ball.contains(0):
                return ball
    return None


def approximate(number: sympy.Expr) -> sympy.Rational:
    """A rational that agrees with a real number to 60 digits."""
    if number.is_Rational:
        return number
    for precision in (256, *BITS[1:]):
        ball = nonzero_ball(number, {}, [precision])
        if ball is not None and ball.real.rel_accuracy_bits() >= _BITS_IN_60_DIGITS:
            return to_rational(ball.real)
    return sympy.S.Zero if is_identically_zero(number) else sympy.Rational(number.evalf(60))


def parts_near_zero(expression: sympy.Basic) -> list[sympy.Expr]:
    """The sums and function values in it that are not told from zero at a first look."""
    parts = expression.atoms(sympy.Add, sympy.Function)
    if not parts or (point := next(_points(expression), None)) is None:
        return []
    with working_precision(BITS[0]):
        balls = Balls(point)
        found = {part: balls.enclosure(part) for part in parts}
        return [part for part, ball in found.items() if ball.is_finite() and ball.contains(0)]


def _points(expression: sympy.Basic) -> Iterator[dict[sympy.Symbol, Any]]:
    """Rational values that meet what the symbols declare."""
    symbols = sorted(expression.free_symbols, key=sympy.default_sort_key)
    for attempt in range(len(_SCALES) if symbols else 1):
        point = {symbol: _value(symbol, place, attempt) for place, symbol in enumerate(symbols)}
        if all(value is not None for value in point.values()):
            yield point


@lru_cache(maxsize=4096)
def _value(symbol: sympy.Symbol, place: int, attempt: int) -> Any:
    draws = random.Random(place * len(_SCALES) + attempt)
    size = sympy.Integer(draws.randint(1, 99))
    size = size if symbol.is_integer else size * _SCALES[attempt] / 37
    size = 2 * size + bool(symbol.is_odd) if symbol.is_even is not None else size
    sign = 1 if symbol.is_nonnegative else -1 if symbol.is_nonpositive else draws.choice((1, -1))
    return to_fmpq(sign * size) if sympy.check_assumptions(sign * size, against=symbol) else None


def _rewrites_to_zero(expression: sympy.Expr) -> bool:
    return any(
        _has_zero_coefficients(sympy.expand_log(form, factor=True).expand().as_numer_denom()[0])
        for form in _forms(expression)
    )


def _forms(expression: sympy.Expr) -> Iterator[sympy.Expr]:
    """Each family's last form is in elementary functions, and is the one to go on from."""
    written = expression
    yield written
    for rewriter in REWRITERS:
        for written in rewriter(expression):
            yield written
        expression = written
    yield written.rewrite(sympy.exp)
    calls = written.atoms(sympy.Function, sympy.Pow)
    inner = {u for call in calls for u in call.args if u.is_Add and vanishes(u)}
    if inner:
        yield written.xreplace(dict.fromkeys(inner, sympy.S.Zero))


def _has_zero_coefficients(expression: sympy.Expr) -> bool:
    """Whether the algebraic numbers that multiply each other kind of term add up to zero."""
    sums: dict[sympy.Expr, sympy.Expr] = {}
    for term in sympy.Add.make_args(sympy.expand(expression)):
        numbers, rest = sympy.sift(sympy.Mul.make_args(term), _is_algebraic_number, binary=True)
        kind = sympy.Mul(*rest)
        sums[kind] = sums.get(kind, sympy.S.Zero) + sympy.Mul(*numbers)
    if any(nonzero_ball(total, {}, BITS[:2]) is not None for total in sums.values()):
        return False
    return all(sympy.minimal_polynomial(total).is_Symbol for total in sums.values())


def _is_algebraic_number(factor: sympy.Expr) -> bool:
    return bool(factor.is_number and factor.is_algebraic)
