"""Polynomial stand-ins for functions that their Taylor series envelop.

For every real u, each of sin, cos, tanh and atan lies between any two successive partial sums of
its series at 0, from the first term on. What is concave in each of their values is then least at
such partial sums.
"""

from collections.abc import Iterator
from itertools import product

import sympy

from symbolic.algebra.field import Polynomial
from symbolic.algebra.polynomials import FormalField

_ENVELOPED = (sympy.sin, sympy.cos, sympy.tanh, sympy.atan)
_TERMS_KEPT = (0, 1, 2, 4, 6)
_MOST_FUNCTIONS, _MOST_FOR_LONG_SERIES = 4, 2


def envelopes(function: sympy.Expr, states: tuple[sympy.Symbol, ...]) -> Iterator[list[sympy.Expr]]:
    """Ever tighter lists of functions. At each point, `function` is at least one of a list."""
    field = FormalField([function])
    top, bottom = field.fraction(function)
    waves = [v for v in field.meanings if isinstance(v, _ENVELOPED) and v.has(*states)]
    places = [field.meanings.index(wave) for wave in waves]
    concave = all(_is_concave(top, bottom, place) for place in places)
    nested = any(v.has(wave) for v in field.meanings for wave in waves if v != wave)
    if not concave or nested or not 0 < len(waves) <= _MOST_FUNCTIONS:
        return
    function = field.expanded(top) / field.factored(bottom)
    for count in _TERMS_KEPT if len(waves) <= _MOST_FOR_LONG_SERIES else _TERMS_KEPT[:2]:
        pairs = [(_partial_sum(wave, count), _partial_sum(wave, count + 1)) for wave in waves]
        yield [function.xreplace(dict(zip(waves, sums, strict=True))) for sums in product(*pairs)]


def _is_concave(top: Polynomial, bottom: Polynomial, place: int) -> bool:
    bend = top.derivative(place).derivative(place)
    if bend.is_zero():
        return bottom.degrees()[place] == 0
    return bottom.is_one() and bend.is_constant() and bend.leading_coefficient() < 0


def _partial_sum(wave: sympy.Expr, count: int) -> sympy.Expr:
    """The first `count` terms that are not zero, or for none, a bound opposite to the first."""
    if count == 0 and isinstance(wave, sympy.sin | sympy.cos):
        return -wave.args[0] / 4 if isinstance(wave, sympy.sin) else sympy.S.NegativeOne
    u, first = sympy.Dummy("u"), 0 if isinstance(wave, sympy.cos) else 1
    terms = (wave.func.taylor_term(first + 2 * index, u) for index in range(count))
    return sympy.Add(*terms).xreplace({u: wave.args[0]})
