"""The signs that an expression can take: those of constants from Arb, the rest by rule.

SymPy's own answers will not do, nor will its `<`, `Ne`, `Max` and `Min`, which lean on them: they
read the sign of a constant from digits that may be rounding noise.
"""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from functools import lru_cache, reduce
from itertools import chain, product
from typing import Any

import sympy

from symbolic.algebra.zeros import nonzero_ball, parts_near_zero, vanishes
from symbolic.errors import InputError, LemmataError

Bounds = Mapping[sympy.Symbol, tuple[sympy.Expr, sympy.Expr]]
#: Some of -1, 0, 1 and `_NOT_REAL`. What may be undefined may be any of them.
Signs = frozenset[int]

#: What a symbol may declare about its sign, the strongest first.
DECLARED_SIGNS = {
    "positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<=", "nonzero": "!="
}  # fmt: skip

_NOT_REAL = 2
_REAL, _ANY = frozenset({-1, 0, 1}), frozenset({-1, 0, 1, _NOT_REAL})
_ZERO, _POSITIVE = frozenset({0}), frozenset({1})
_MEETING = {">": {1}, ">=": {0, 1}, "<": {-1}, "<=": {-1, 0}, "==": {0}, "!=": {-1, 1, _NOT_REAL}}
_SAME_SIGN = (sympy.sinh, sympy.tanh, sympy.atan, sympy.asinh, sympy.erf, sympy.sign)
_ABOVE_ZERO = (sympy.exp, sympy.cosh, sympy.sech, sympy.erfc)


def sign_of(value: sympy.Expr) -> int | None:
    """1, 0 or -1 if it always has that sign, and None if that is not evident."""
    signs = _signs(value)
    return min(signs) if len(signs) == 1 and signs <= _REAL else None


def holds(value: sympy.Expr, sign: str) -> bool | None:
    """Whether `value` compares so with 0: True always, False never, and None if not evident.

    >>> a = sympy.Symbol("a", positive=True)
    >>> holds(a * (sympy.pi - 3), ">"), holds(-a, ">="), holds(a - 1, "!=")
    (True, False, None)
    """
    signs = _signs(value)
    return True if signs <= _MEETING[sign] else None if signs & _MEETING[sign] else False


def is_real(value: sympy.Expr) -> bool:
    """Whether it is evidently defined and real."""
    return _signs(value) <= _REAL


def relation(left: Any, sign: str, right: Any = 0) -> sympy.Basic:
    """The relation as a SymPy condition: true, false, or left open."""
    left, right = sympy.S(left), sympy.S(right)
    if (answer := holds(left - right, sign)) is None:
        return sympy.Rel(left, right, sign, evaluate=False)
    return sympy.true if answer else sympy.false


def where_zero(value: sympy.Expr) -> sympy.Basic:
    """The condition that it is zero, which is true for an identity in the symbols too."""
    return sympy.true if vanishes(value) else relation(value, "==")


def open_conditions(conditions: Iterable[sympy.Basic]) -> tuple[sympy.Basic, ...]:
    """The conditions that are not already known to hold, once each."""
    return tuple(dict.fromkeys(each for each in conditions if each is not sympy.true))


def unless_nonzero(divisors: Iterable[sympy.Expr]) -> tuple[sympy.Basic, ...]:
    """The conditions under which none of them is zero."""
    return open_conditions(relation(divisor, "!=") for divisor in divisors)


def leading_minors(matrix: sympy.Matrix) -> Iterator[sympy.Expr]:
    for size in range(1, matrix.rows + 1):
        block = matrix[:size, :size].to_DM()
        yield block.domain.to_sympy(block.det())


def definite_where(matrix: sympy.Matrix) -> tuple[sympy.Basic, ...]:
    """The conditions under which a symmetric matrix is positive definite."""
    return open_conditions(relation(minor, ">") for minor in leading_minors(matrix))


def extreme(kind: type[sympy.Max | sympy.Min], *values: sympy.Expr) -> sympy.Expr:
    """The Max or Min of the values, without those that evidently do not count."""
    kept: list[sympy.Expr] = []
    sign = ">=" if kind is sympy.Max else "<="
    nested = (value.args if isinstance(value, kind) else [sympy.S(value)] for value in values)
    for value in dict.fromkeys(chain.from_iterable(nested)):
        if value is kind.zero:
            return value
        if value is not kind.identity and not any(holds(other - value, sign) for other in kept):
            kept = [other for other in kept if not holds(value - other, sign)] + [value]
    return kind(*kept, evaluate=False)


def without_hidden_zeros(expression: Any) -> Any:
    """An expression or matrix with 0 for each part that is zero, so that SymPy may rearrange it.

    A constant to which SymPy gives a sign that Arb does not confirm is an error.
    """
    zeros = {}
    for part in sympy.ordered(parts_near_zero(sympy.sympify(expression))):
        if vanishes(part):
            zeros[part] = sympy.S.Zero
        elif part.is_number and part.is_zero is False:
            claimed = 1 if part.is_positive else -1 if part.is_negative else None
            if claimed is None or claimed != sign_of(part):
                raise LemmataError(
                    f"cannot tell whether {part} is zero from its digits: write it more simply"
                )
    if zeros and (expression := expression.xreplace(zeros)).has(sympy.nan, sympy.zoo):
        raise InputError(f"an expression is undefined, since {next(iter(zeros))} is zero")
    return expression


def is_always(
    value: sympy.Expr, sign: str, bounds: Bounds | None = None, *, inside: Container[Any] = ()
) -> bool:
    """True if `value` is shown to compare so with 0, for all real values that `bounds` allow.

    The symbols listed in `inside` stay strictly between their bounds.
    """
    cases = {
        symbol: _cover(*pair, closed=symbol not in inside)
        for symbol, pair in (bounds or {}).items()
        if value.has(symbol)
    }
    for values in product(*cases.values()):
        case = value.xreplace(dict(zip(cases, values, strict=True)))
        if not any(holds(form, sign) for form in _forms(case.xreplace(real_twins(case)))):
            return False
    return True


def real_twins(expression: sympy.Basic) -> dict[sympy.Symbol, sympy.Symbol]:
    """A real stand-in for each symbol that SymPy would otherwise take to be complex."""
    return {s: sympy.Dummy(s.name, real=True) for s in expression.free_symbols if not s.is_real}


def _cover(low: sympy.Expr, high: sympy.Expr, *, closed: bool) -> list[sympy.Expr]:
    """Expressions that sweep an interval, as a positive symbol runs through its values."""
    weight = sympy.Dummy(positive=True)
    ends = [end for end in (low, high) if not end.is_infinite]
    if len(ends) == 2:
        interior = (low + high * weight) / (1 + weight)
    elif ends:
        interior = low + weight if ends[0] == low else high - weight
    else:
        interior = sympy.Dummy(real=True)
    return [interior, *ends] if closed else [interior]


def _forms(value: sympy.Expr) -> Iterator[sympy.Expr]:
    yield value
    yield sympy.factor(value)
    yield sympy.factor_terms(sympy.expand_mul(sympy.expand_multinomial(value)))
    if vanishes(value):
        yield sympy.S.Zero


@lru_cache(maxsize=16384)
def _signs(value: sympy.Expr) -> Signs:
    if value.is_Rational:
        return frozenset({(value.p > 0) - (value.p < 0)})
    if value in (sympy.oo, sympy.S.NegativeInfinity):
        return frozenset({1 if value is sympy.oo else -1})
    if value.is_Symbol:
        declared = {-1: value.is_negative, 0: value.is_zero, 1: value.is_positive}
        possible = {sign for sign, fact in declared.items() if fact is not False}
        return frozenset(possible if value.is_real else possible | {_NOT_REAL})
    if not value.is_number:
        return _by_rule(value)
    if (ball := nonzero_ball(value, {})) is None:
        return _ZERO if vanishes(value) else _by_rule(value)
    if not ball.imag.is_zero():
        return _by_rule(value) - _ZERO if ball.imag.contains(0) else frozenset({_NOT_REAL})
    return frozenset({1 if ball.real > 0 else -1})


def _by_rule(value: sympy.Expr) -> Signs:
    if value.is_Add:
        return _of_sum(value)
    if value.is_Mul:
        return _combined(map(_signs, value.args), _times)
    if value.is_Pow:
        return _of_power(*value.args)
    if isinstance(value, sympy.Piecewise) and value.args[-1].cond is sympy.true:
        return frozenset().union(*(_signs(piece) for piece, _ in value.args))
    if not (value.is_Function or isinstance(value, sympy.Max | sympy.Min)):
        return _ANY
    inner = [_signs(part) if isinstance(part, sympy.Expr) else _ANY for part in value.args]
    if isinstance(value, sympy.Abs):
        return frozenset(int(sign != 0) for sign in inner[0])
    if not all(signs <= _REAL for signs in inner):
        return _ANY - _ZERO if isinstance(value, sympy.exp) else _ANY
    if isinstance(value, sympy.Max | sympy.Min):
        pick = max if isinstance(value, sympy.Max) else min
        return _combined(inner, lambda a, b: {pick(a, b)})
    if isinstance(value, sympy.log):
        return _signs(value.args[0] - 1) if inner[0] == _POSITIVE else _ANY
    if isinstance(value, _ABOVE_ZERO) or getattr(value, "is_positive_on_reals", False):
        return _POSITIVE
    return inner[0] if isinstance(value, _SAME_SIGN) else _REAL if value.is_real else _ANY


def _combined(parts: Iterable[Signs], rule: Callable[[int, int], Iterable[int]]) -> Signs:
    return reduce(lambda A, B: frozenset(c for a in A for b in B for c in rule(a, b)), parts)


def _plus(a: int, b: int) -> Iterable[int]:
    if _NOT_REAL in (a, b):
        return _ANY if a == b else {_NOT_REAL}
    return _REAL if a * b < 0 else {a or b}


def _times(a: int, b: int) -> Iterable[int]:
    return _ANY - _ZERO if a == b == _NOT_REAL else {_NOT_REAL if abs(a * b) > 1 else a * b}


def _of_sum(total: sympy.Expr) -> Signs:
    numbers, terms = sympy.sift(total.args, lambda term: term.is_number, binary=True)
    parts = [sympy.Add(*numbers), *terms] if numbers and terms else total.args
    signs = _combined(map(_signs, parts), _plus)
    if signs != _REAL or not terms:
        return signs
    if len(parts) == 2 and total.has(sympy.exp):
        # p*exp(u) - p has the sign of p*u.
        ratio = sympy.powsimp(-parts[1] / parts[0])
        if isinstance(ratio, sympy.exp) and _signs(ratio.exp) <= _REAL:
            return _combined([_signs(-parts[0]), _signs(ratio.exp)], _times)
    counts = [s for s in total.free_symbols if s.is_integer and s.is_positive]
    if counts and total.is_polynomial(*counts):
        from_one = {count: 1 + sympy.Dummy(integer=True, nonnegative=True) for count in counts}
        return _signs(sympy.expand(total.xreplace(from_one)))
    return signs


def _of_power(base: sympy.Expr, exponent: sympy.Expr) -> Signs:
    below, above = _signs(base), _signs(exponent)
    if 0 in below and not above <= {0, 1}:
        return _ANY
    signs = {1 - sign for sign in above} if 0 in below else set()
    for sign in below - _ZERO:
        if sign == 1 and above <= _REAL:
            signs.add(1)
        elif sign == -1 and exponent.is_integer:
            signs |= {1} if exponent.is_even else {-1} if exponent.is_odd else {-1, 1}
        else:
            signs |= _ANY - _ZERO
    return frozenset(signs)
