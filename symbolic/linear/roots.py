"""The roots of irreducible factors that square roots can express."""

import random

import sympy

from symbolic.algebra.field import Ratio
from symbolic.linear import polynomials
from symbolic.linear.polynomials import Polynomial

_SIGN_SAMPLES = 12


class NotElementary(ArithmeticError):
    """No form in exp, sin, cos and square roots was found."""


def roots_of(factor: Polynomial) -> list[Ratio]:
    """The roots of a monic linear or quadratic factor, or of a quartic that is a quadratic in a
    square. They are distinct unless a square root among them vanishes."""
    centre = -factor[1] / (len(factor) - 1)
    if len(factor) == 2:
        return [centre]
    centred = polynomials.shifted(factor, centre) if len(factor) in (3, 5) else ()
    if len(centred) == 3:
        squares = [-centred[2]]
    elif len(centred) == 5 and not centred[3]:
        if not _has_complex_roots(centred[::2]):
            squares = roots_of(centred[::2])
        elif all(c.is_rational for c in centred):
            # It is (z^2 + d)^2 - (c*z)^2.
            d = square_root(centred[4])
            c = square_root(2 * d - centred[2])
            return [centre + root for b in (c, -c) for root in roots_of((centred[0], b, d))]
        else:
            raise NotElementary
    else:
        raise NotElementary
    return [centre + root for half in map(square_root, squares) for root in (half, -half)]


def _has_complex_roots(quadratic: Polynomial) -> bool:
    square = quadratic[1] * quadratic[1] / 4 - quadratic[2]
    if square.is_rational:
        return bool(square.above.leading_coefficient() < 0)
    return bool(square_root(square).split(square.field.imaginary)[1])


def square_root(square: Ratio) -> Ratio:
    """One of the two roots. Where the square can be negative it is i*sqrt(-square)."""
    field = square.field
    denominator = Ratio(field, square.denominator, {})
    content, factors = (square * denominator * denominator).above.factor()
    whole, rest = sympy.sqrt(abs(int(content.p * content.q))).as_coeff_Mul()
    outside = field.element(whole / int(content.q)) / denominator
    inside = field.ring.constant(int(rest**2) * (1 if content > 0 else -1))
    for factor, power in factors:
        outside *= Ratio(field, factor, {}) ** int(power // 2)
        inside *= factor ** (power % 2)
    if _can_be_negative(field.expanded(inside)):
        outside, inside = outside * field.variable(field.imaginary), -inside
    return outside if inside.is_one() else outside * field.radical(field.reduced(inside))


def _can_be_negative(expression: sympy.Expr) -> bool:
    # A guess: it chooses between two spellings of one function, so a wrong one costs only looks.
    symbols = sorted(expression.free_symbols, key=sympy.default_sort_key)
    draws = random.Random(0)
    for _ in range(_SIGN_SAMPLES if symbols else 1):
        point = {
            symbol: sympy.Rational(draws.randint(1, 60), draws.randint(1, 60))
            * (-1 if symbol.is_nonpositive else 1)
            for symbol in symbols
        }
        if expression.xreplace(point).is_negative:
            return True
    return False
