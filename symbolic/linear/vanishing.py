"""Whether an expression is zero: exact rewriting shows that it is, and Arb that it is not.

SymPy's own `is_zero` and `evalf` will not do. They take the rounding noise of sinh(u) for a value
when u is a zero in disguise.
"""

import random
from collections.abc import Iterator, Mapping
from typing import Any

import sympy
from flint import arb, ctx
from sympy.core.function import AppliedUndef

from symbolic.balls import Balls, Pole, as_ball
from symbolic.conversions import to_fmpq
from symbolic.errors import LemmataError
from symbolic.linear.elementary import elementary_form
from symbolic.linear.functions import ExpResidue

_SCALES = (*[sympy.S.One] * 6, *(sympy.Integer(10) ** k for k in (1, -1, 3, -3, 6, -6)))
_BITS = (128, 1024, 16384)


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
    if any(_nonzero_ball(generic, point, _BITS[:1]) is not None for point in _points(generic)):
        return False
    if _rewrites_to_zero(expression):
        return True
    point = next(_points(generic), None)
    return None if point is None or _nonzero_ball(generic, point, _BITS[1:]) is None else False


def is_identically_zero(expression: sympy.Expr) -> bool:
    """`vanishes`, where a result rests on the answer."""
    if (answer := vanishes(expression)) is None:
        raise LemmataError(
            f"cannot tell whether {expression} is zero, so the result is not known: "
            "write the entries more simply"
        )
    return answer


def where_zero(expression: sympy.Expr) -> sympy.Basic:
    """The condition that it is zero: true, false, or an equation that is left open."""
    if (answer := vanishes(expression)) is None:
        return sympy.Eq(expression, 0, evaluate=False)
    if answer or expression.is_number:
        return sympy.true if answer else sympy.false
    return sympy.Eq(expression, 0)


def sign_of_constant(number: sympy.Expr) -> int | None:
    """1, 0 or -1, or None if the number is not shown to be real with that sign."""
    if number.is_Rational:
        return int(sympy.sign(number))
    if (ball := _nonzero_ball(number, {}, _BITS)) is None:
        return 0 if _rewrites_to_zero(number) else None
    return (1 if ball.real > 0 else -1) if isinstance(ball, arb) else None


def _nonzero_ball(expression: sympy.Expr, point: Mapping[Any, Any], bits: tuple[int, ...]) -> Any:
    for precision in bits:
        with ctx.workprec(precision):
            try:
                ball = as_ball(Balls(point)(expression))
            except Pole:
                return None
            if ball.is_finite() and not ball.contains(0):
                return ball
    return None


def _points(expression: sympy.Expr) -> Iterator[dict[sympy.Symbol, Any]]:
    """Rational values that meet what the symbols declare."""
    draws = random.Random(0)
    symbols = sorted(expression.free_symbols, key=sympy.default_sort_key)
    for scale in _SCALES if symbols else _SCALES[:1]:
        point = {}
        for symbol in symbols:
            size = sympy.Integer(draws.randint(1, 99))
            size = size if symbol.is_integer else size * scale / 37
            size = 2 * size + bool(symbol.is_odd) if symbol.is_even is not None else size
            sign = 1 if symbol.is_nonnegative else -1 if symbol.is_nonpositive else None
            point[symbol] = size * (sign or draws.choice((1, -1)))
        if all(sympy.check_assumptions(value, against=symbol) for symbol, value in point.items()):
            yield {symbol: to_fmpq(value) for symbol, value in point.items()}


def _rewrites_to_zero(expression: sympy.Expr) -> bool:
    residues = {residue: _term_by_term(residue) for residue in expression.atoms(ExpResidue)}
    if residues and sympy.expand(expression.xreplace(residues)) == 0:
        return True
    written = elementary_form(expression).value
    return any(
        _has_zero_coefficients(sympy.expand_log(form, factor=True).expand().as_numer_denom()[0])
        for form in _forms(written)
    )


def _term_by_term(residue: ExpResidue) -> sympy.Expr:
    """It is linear in its numerator, which relates the entries of one matrix exponential."""
    size = len(residue.args) // 2
    weights, below = residue.args[:size], residue.args[size:]
    units = (ExpResidue(*sympy.eye(size).row(k), *below) for k in range(size))
    return sympy.Add(*(weight * unit for weight, unit in zip(weights, units, strict=True)))


def _forms(expression: sympy.Expr) -> Iterator[sympy.Expr]:
    yield expression
    yield expression.rewrite(sympy.exp)
    calls = expression.atoms(sympy.Function)
    inner = {u for call in calls for u in call.args if u.is_Add and _rewrites_to_zero(u)}
    if inner:
        yield expression.xreplace(dict.fromkeys(inner, sympy.S.Zero))


def _has_zero_coefficients(expression: sympy.Expr) -> bool:
    """Whether the algebraic numbers that multiply each other kind of term add up to zero."""
    sums: dict[sympy.Expr, sympy.Expr] = {}
    for term in sympy.Add.make_args(sympy.expand(expression)):
        numbers, rest = sympy.sift(sympy.Mul.make_args(term), _is_algebraic_number, binary=True)
        kind = sympy.Mul(*rest)
        sums[kind] = sums.get(kind, sympy.S.Zero) + sympy.Mul(*numbers)
    if any(_nonzero_ball(total, {}, _BITS[:2]) is not None for total in sums.values()):
        return False
    return all(sympy.minimal_polynomial(total).is_Symbol for total in sums.values())


def _is_algebraic_number(factor: sympy.Expr) -> bool:
    return bool(factor.is_number and factor.is_algebraic)
