"""Where a polynomial changes sign in the unit interval."""

from collections.abc import Iterator
from itertools import dropwhile

from flint import arb, arb_poly, ctx


def sign_of(value: arb) -> int:
    """The sign of a midpoint."""
    middle = value.mid()
    return int(middle > 0) - int(middle < 0)


def sign_changes(polynomial: arb_poly) -> Iterator[arb]:
    """The points of (0, 1] at which the sign changes, in rising order.

    An interval is halved until the polynomial provably keeps its sign or is monotone there, so
    a brief excursion across zero is not stepped over.
    """
    # A multiple root at 0 would cost a halving for every bit of precision.
    polynomial = arb_poly(list(dropwhile(lambda term: term.mid() == 0, polynomial.coeffs())))
    stack = [(arb(0), arb(1), sign_of(polynomial(arb(0))), sign_of(polynomial(arb(1))))]
    smallest = arb(2) ** (-ctx.prec // 2)
    while stack:
        low, width, left, right = stack.pop()
        local = polynomial(arb_poly([low, width])) if width < 1 else polynomial
        sizes = [abs(coefficient.mid()) for coefficient in local.coeffs()]
        if len(sizes) < 2 or sizes[0] > sum(sizes[1:]):
            continue
        if width < smallest or sizes[1] > sum(k * size for k, size in enumerate(sizes[2:], 2)):
            if left and left != right:
                yield (low + width * _only_root(local, left)).mid()
            continue
        width = width / 2
        middle = sign_of(polynomial(low + width))
        stack += [(low + width, width, middle, right), (low, width, left, middle)]


def _only_root(polynomial: arb_poly, left: int) -> arb:
    """Newton's method, kept inside a shrinking bracket."""
    slope = polynomial.derivative()
    low, high, point = arb(0), arb(1), arb(0.5)
    close = arb(2) ** (8 - ctx.prec)
    for _ in range(2 * ctx.prec):
        value = polynomial(point).mid()
        low, high = (point, high) if sign_of(value) == left else (low, point)
        step = (value / slope(point).mid()).mid()
        if abs(step) <= close * point or high - low <= close * high:
            break
        point = (point - step).mid()
        if not low < point <= high:
            point = ((low + high) / 2).mid()
    return point
