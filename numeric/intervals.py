"""Real intervals with outward rounding. Unlike balls, they may be wide or unbounded."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import compress, product

from flint import arb, fmpq

from numeric.rationals import exact_value

PLUS_INFINITY, MINUS_INFINITY, _ZERO = arb.pos_inf(), arb.neg_inf(), arb(0)
_SIGNS = {p: frozenset(compress((-1, 0, 1), p)) for p in product((False, True), repeat=3)}


def _down(value: arb) -> arb:
    if value.is_finite():
        return value.lower()
    return PLUS_INFINITY if value == PLUS_INFINITY else MINUS_INFINITY


def _up(value: arb) -> arb:
    if value.is_finite():
        return value.upper()
    return MINUS_INFINITY if value == MINUS_INFINITY else PLUS_INFINITY


def _times(first: arb, second: arb) -> arb:
    """An infinite end is never attained, so its product with zero is zero."""
    return _ZERO if first.is_zero() or second.is_zero() else first * second


@dataclass(frozen=True, slots=True)
class Interval:
    """The reals from `lower` to `upper`, which are exact. With `nonzero`, zero is left out."""

    lower: arb
    upper: arb
    nonzero: bool = False

    @staticmethod
    def around(value: arb | fmpq | int) -> "Interval":
        ball = value if isinstance(value, arb) else arb(value)
        return Interval(ball.lower(), ball.upper()) if ball.is_finite() else WHOLE_LINE

    @property
    def bounded(self) -> bool:
        return self.lower.is_finite() and self.upper.is_finite()

    @property
    def signs(self) -> frozenset[int]:
        """The signs that a member can have."""
        has_zero = not self.nonzero and self.lower <= _ZERO <= self.upper
        return _SIGNS[self.lower < _ZERO, has_zero, self.upper > _ZERO]

    @property
    def excludes_zero(self) -> bool:
        return self.nonzero or self.lower > _ZERO or self.upper < _ZERO

    def as_ball(self) -> arb:
        return self.lower.union(self.upper)

    def ends(self) -> tuple[fmpq | None, fmpq | None]:
        """Rational bounds, with None for one that is infinite or too long to write."""
        return _rational(self.lower, upward=False), _rational(self.upper, upward=True)

    def meet(self, other: "Interval") -> "Interval":
        nonzero = self.nonzero or other.nonzero
        return Interval(max(self.lower, other.lower), min(self.upper, other.upper), nonzero)

    def within(self, allowed: "Interval") -> "Interval":
        """The members that are allowed, or all that is allowed if there are none."""
        inside = self.meet(allowed)
        return inside if inside.lower <= inside.upper else allowed

    def hull(self, other: "Interval") -> "Interval":
        """Both intervals, and everything between them."""
        return Interval(min(self.lower, other.lower), max(self.upper, other.upper))

    def __neg__(self) -> "Interval":
        return Interval(self.upper.neg(exact=True), self.lower.neg(exact=True), self.nonzero)

    def __add__(self, other: "Interval") -> "Interval":
        one_sided = self.lower >= _ZERO <= other.lower or self.upper <= _ZERO >= other.upper
        nonzero = one_sided and (self.excludes_zero or other.excludes_zero)
        return Interval(_down(self.lower + other.lower), _up(self.upper + other.upper), nonzero)

    def __sub__(self, other: "Interval") -> "Interval":
        return self + -other

    def __mul__(self, other: "Interval") -> "Interval":
        a, b, c, d = self.lower, self.upper, other.lower, other.upper
        if a >= _ZERO:
            low, high = _times(a if c >= _ZERO else b, c), _times(b if d >= _ZERO else a, d)
            lower, upper = _down(low), _up(high)
        elif b <= _ZERO:
            low, high = _times(a if d >= _ZERO else b, d), _times(b if c >= _ZERO else a, c)
            lower, upper = _down(low), _up(high)
        else:
            lower = min(_down(_times(a, d)), _down(_times(b, c)))
            upper = max(_up(_times(a, c)), _up(_times(b, d)))
        return Interval(lower, upper, self.excludes_zero and other.excludes_zero)

    def __abs__(self) -> "Interval":
        if self.lower >= 0:
            return self
        if self.upper <= 0:
            return -self
        return Interval(_ZERO, max(self.upper, self.lower.neg(exact=True)), self.nonzero)

    def reciprocal(self) -> "Interval":
        """The reciprocals of the members other than zero."""
        if self.lower >= 0:
            lower = _down(1 / self.upper) if self.upper.is_finite() and self.upper > 0 else _ZERO
            return Interval(lower, _up(1 / self.lower) if self.lower > 0 else PLUS_INFINITY, True)
        if self.upper <= 0:
            return -(-self).reciprocal()
        return Interval(MINUS_INFINITY, PLUS_INFINITY, True)

    def __pow__(self, exponent: int) -> "Interval":
        if exponent <= 0:
            return Interval.around(1) if exponent == 0 else (self**-exponent).reciprocal()
        base = self if exponent % 2 else abs(self)
        return base.rising(lambda x: x**exponent, keeps_sign=True)

    def rising(
        self,
        function: Callable[[arb], arb],
        limits: "Interval | None" = None,
        *,
        keeps_sign: bool = False,
    ) -> "Interval":
        """The image under a nondecreasing function whose values lie within `limits`."""
        ends = [function(x) if x.is_finite() else arb.nan() for x in (self.lower, self.upper)]
        image = Interval(_down(ends[0]), _up(ends[1]), keeps_sign and self.excludes_zero)
        if keeps_sign and (self.lower >= 0 or self.upper <= 0):
            image = image.meet(NONNEGATIVE if self.lower >= 0 else -NONNEGATIVE)
        return image if limits is None else image.meet(limits)


WHOLE_LINE = Interval(MINUS_INFINITY, PLUS_INFINITY)
NONNEGATIVE = Interval(_ZERO, PLUS_INFINITY)
POSITIVE = Interval(_ZERO, PLUS_INFINITY, True)
UNIT = Interval(arb(-1), arb(1))
FROM_ONE, FROM_MINUS_ONE = Interval(arb(1), PLUS_INFINITY), Interval(arb(-1), PLUS_INFINITY)


def angles(half_turns: float) -> Interval:
    """The angles of at most that size."""
    limit = (arb.pi() * half_turns).upper()
    return Interval(limit.neg(exact=True), limit)


def sine(x: Interval) -> Interval:
    return _wave(x, arb.sin, 0.5)


def cosine(x: Interval) -> Interval:
    return _wave(x, arb.cos, 0)


def _wave(x: Interval, function: Callable[[arb], arb], peak: float) -> Interval:
    """Sine or cosine, whose maxima are at `peak` half turns plus whole turns."""
    if not x.bounded:
        return UNIT
    image = Interval.around(function(x.lower)).hull(Interval.around(function(x.upper)))
    for extreme, phase in ((1, peak), (-1, peak + 1)):
        first, last = ((end / arb.pi() - phase) / 2 for end in (x.lower, x.upper))
        if not first.lower().ceil() > last.upper():
            image = image.hull(Interval.around(extreme))
    return image.meet(UNIT)


def angle(y: Interval, x: Interval) -> Interval:
    """atan2(y, x)."""
    if x.signs == {1}:
        return (y * x.reciprocal()).rising(arb.atan, angles(0.5), keeps_sign=True)
    image = angles(0.5 if x.lower >= 0 else 1)
    if y.signs == {-1}:
        return image.meet(-POSITIVE)
    return image.meet(NONNEGATIVE) if y.lower >= 0 else image


def sign(x: Interval) -> Interval:
    return Interval(arb(min(x.signs, default=0)), arb(max(x.signs, default=0)), x.nonzero)


def gamma(x: Interval) -> Interval:
    image = Interval.around(x.as_ball().gamma()) if x.bounded else WHOLE_LINE
    return image.meet(POSITIVE) if x.lower >= 0 else image


def power(base: Interval, exponent: Interval | fmpq) -> Interval:
    """For a nonnegative base."""
    if isinstance(exponent, fmpq):
        size = arb(abs(exponent))
        image = base.rising(lambda x: x if x.is_zero() else x**size, keeps_sign=True)
        return image if exponent > 0 else image.reciprocal()
    image = (exponent * base.rising(arb.log)).rising(arb.exp, POSITIVE)
    if base.excludes_zero:
        return image
    return image.hull(Interval(_ZERO, arb(0 if exponent.excludes_zero else 1)))


def _rational(end: arb, *, upward: bool) -> fmpq | None:
    if not end.is_finite() or abs(end) > arb(2) ** 4000:
        return None
    if end.is_zero() or abs(end) > arb(2) ** -4000:
        return exact_value(end)
    return fmpq(0) if (end < 0) == upward else fmpq(1 if upward else -1, 2**4000)
