"""Whether an algebraic constant is exactly zero.

A nonzero algebraic number cannot be closer to zero than a bound that its expression gives
(Burnikel, Funke, Mehlhorn, Schirra and Schmitt), so a small enough ball proves that it is zero.
"""

from math import lcm

from flint import fmpq, fmpz

from proofs.kernel import operators as ops
from proofs.kernel.points import ball_at
from proofs.kernel.term import IMAGINARY, PI, Term, make, subterms

_MAX_BITS = 3_000_000


def _turn(term: Term) -> fmpq | None:
    """r, if the term is the sine or cosine of r*pi."""
    if term.op not in (ops.SIN, ops.COS):
        return None
    (angle,) = term.args
    if angle.op is ops.MUL and angle.args[1:] == (PI,) and angle.args[0].op is ops.NUMBER:
        return angle.args[0].data
    return fmpq(1) if angle is PI else None


def _zero_gap(term: Term) -> int | None:
    """A number of bits b such that the term is zero or at least 2^-b, if it is algebraic.

    Each subterm is a quotient of algebraic integers, whose conjugates are at most 2^above and
    2^below. The norm of a nonzero algebraic integer is at least 1.
    """
    sizes: dict[Term, tuple[int, int]] = {}
    roots: dict[Term, int] = {}
    order, mirrored = 1, False

    def size(part: Term) -> tuple[int, int]:
        nonlocal order, mirrored
        if part in sizes:
            return sizes[part]
        if part.op is ops.NUMBER:
            result = part.data.p.bit_length(), (part.data.q - 1).bit_length()
        elif (turn := fmpq(1) if part is IMAGINARY else _turn(part)) is not None:
            order = lcm(order, 4, 2 * int(turn.q))
            result = (0, 0) if part is IMAGINARY else (1, 1)
        elif part.op in (ops.ADD, ops.MUL):
            inner = [size(arg) for arg in part.args]
            below = sum(b for _, b in inner)
            widest = max(a - b for a, b in inner) + below + len(inner).bit_length()
            result = (widest if part.op is ops.ADD else sum(a for a, _ in inner)), below
        elif part.op is ops.POWER and part.args[1].op is ops.NUMBER:
            (above, below), exponent = size(part.args[0]), part.args[1].data
            index, times = int(exponent.q), abs(int(exponent.p))
            roots[part.args[0]] = lcm(roots.get(part.args[0], 1), index)
            above = -(-(above + (index - 1) * below) // index)
            result = (
                (above * times, below * times) if exponent > 0 else (below * times, above * times)
            )
        elif part.op is ops.ABS and ball_at(part.args[0], {}).imag.is_zero():
            result = size(part.args[0])
        elif part.op in (ops.CONJ, ops.RE, ops.IM, ops.ABS):
            # The conjugate has the same sizes, in the mirror image of the field.
            above, below = size(part.args[0])
            mirrored, order = True, lcm(order, 4)
            roots.update({make(ops.MUL, part, part): 2} if part.op is ops.ABS else {})
            halved = (above + below + 1, 2 * below + 1)
            result = {ops.CONJ: (above, below), ops.ABS: (above + below, 2 * below)}.get(
                part.op, halved
            )
        else:
            raise LookupError
        sizes[part] = result
        return result

    try:
        above, below = size(term)
    except LookupError:
        return None
    degree = int(fmpz(order).euler_phi())
    for index in roots.values():
        degree *= index**2 if mirrored else index
    return (degree - 1) * above + below


def is_algebraic(term: Term) -> bool:
    return not term.free and _zero_gap(term) is not None


def is_algebraic_zero(term: Term) -> bool:
    """True only if the constant is exactly zero."""
    if term.free or not ball_at(term, {}).contains(0):
        return False
    gap = _zero_gap(term)
    if gap is None or gap * sum(1 for _ in subterms(term)) > 200 * _MAX_BITS or gap > _MAX_BITS:
        return False
    # Beside a root of zero, the ball shrinks only as the square root of the precision.
    for bits in (gap + 256, 2 * gap + 2048, 8 * gap + 8192):
        value = ball_at(term, {}, bits)
        if not value.contains(0) or not value.is_finite() or bits > 2 * _MAX_BITS:
            return False
        if value.abs_upper() * fmpz(2) ** (gap + 1) < 1:
            return True
    return False
