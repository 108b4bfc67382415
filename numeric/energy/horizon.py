"""The shortest horizon at which the optimum without bounds happens to keep to them."""

import math
from typing import Any

import mpmath
from flint import arb

from numeric.energy.newton import prepare
from numeric.energy.optimum import extremes, read_problem
from numeric.ode.series import constant
from symbolic.conversions import to_mpf, to_rational
from symbolic.energy.errors import UnreachableError
from symbolic.energy.transfer import reach
from symbolic.errors import InputError
from symbolic.inputs import as_count, as_positive, as_real
from symbolic.linear.state_space import unpack_system
from symbolic.precision import mpmath_context, working_precision

_OCTAVES, _POINTS_AN_OCTAVE = 8, 8


def shortest_horizon(
    A: Any,
    B: Any = None,
    target: Any = None,
    longest: Any = None,
    *,
    lower: Any = None,
    upper: Any = None,
    weight: Any = None,
    x0: Any = None,
    digits: int = 15,
) -> mpmath.mpf:
    """The first horizon, up to `longest`, at which the Gramian formula's input meets the bounds.

    Horizons 9% apart are tried from longest/256 upwards, and the first crossing is refined. In an
    oscillating system a narrower window of good horizons before that can be missed.

    The double integrator's input peaks at 6/T^2:

    >>> float(shortest_horizon([[0, 1], [0, 0]], [0, 1], [1, 0], 10, lower=-1.5, upper=1.5))
    2.0
    """
    A, B, target, longest = unpack_system("AB", A, B, target, longest, discrete=False)
    data, (low, high) = read_problem(A, B, target, weight, x0, lower, upper)
    digits = as_count(digits, "digits")
    longest = as_positive(as_real(longest, "longest"), "longest")
    if all(bound is None for bound in (*low, *high)):
        raise InputError("lower or upper must bound an input, and both are None")
    split, free = reach(data.A, data.B), [None] * data.B.cols
    mp = mpmath_context(digits + 5)

    def excess(horizon: mpmath.mpf) -> mpmath.mpf:
        """How far the input oversteps: negative or zero when it does not."""
        dual, bits = prepare(data, split, to_rational(horizon), (free, free), digits)
        with working_precision(bits):
            troughs, peaks = extremes(dual.solve())
            gaps = [u - constant(b) for u, b in zip(peaks, high, strict=True) if b is not None]
            gaps += [constant(b) - u for u, b in zip(troughs, low, strict=True) if b is not None]
            # An input that rests on a bound, such as 0, says nothing of a crossing.
            noise = dual.box.slack * max(abs(u) for u in troughs + peaks)
            return mp.mpf(to_mpf(max((g.mid() for g in gaps if abs(g) > noise), default=arb(0))))

    end = mp.mpf(longest.evalf(digits + 5))
    short, negligible = end / 2**_OCTAVES, end / 10**digits
    while (over := excess(short)) <= 0:
        if short < negligible:
            return mpmath.mpf(0)
        short, end = short / 2**_OCTAVES, short
    least = over
    while short < end:
        long = min(short * mp.root(2, _POINTS_AN_OCTAVE), end)
        if (under := excess(long)) <= 0:
            return _crossing(excess, (short, over), (long, under), digits)
        short, over, least = long, under, min(least, under)
    raise UnreachableError(
        f"the formula's input breaks a bound, by {mpmath.nstr(least, 5)} or more, at every horizon "
        f"tried up to {longest}; optimal_input may still reach the target by saturating"
    )


def _crossing(excess: Any, bad: tuple[Any, Any], good: tuple[Any, Any], digits: int) -> mpmath.mpf:
    """The Illinois method, with a bisection whenever the bracket is slow to shrink."""
    (short, over), (long, under) = bad, good
    widths, last = [math.inf] * 3, 0
    while (width := long - short) > (close := long / 10 ** (digits + 1)):
        slow = width > widths[-3] / 2
        point = short + width * (0.5 if slow else over / (over - under))
        point = min(max(point, short + close / 2), long - close / 2)
        widths.append(width)
        if (value := excess(point)) > 0:
            short, over, under, last = point, value, under / (2 if last > 0 else 1), 1
        else:
            long, under, over, last = point, value, over / (2 if last < 0 else 1), -1
    return mpmath.fadd(long, 0, dps=digits + 1)
