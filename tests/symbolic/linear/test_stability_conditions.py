import itertools

import numpy as np
import pytest
import sympy
from sympy import Poly, Rational, cos, exp, sin

from symbolic import InputError, gramian
from symbolic.linear import UnstableError, stability_conditions

s, z, a, b, c, t, w, tau, k = sympy.symbols("s z a b c t w tau k")
lam = sympy.Symbol("lambda")
step = sympy.Symbol("n", integer=True)
VALUES = [Rational(n, 7) for n in (-12, -3, 2, 5, 17)]


@pytest.mark.parametrize(
    ("given", "variable", "options"),
    [
        (s**2 + a * s + b, s, {}),
        (s + a * b, s, {}),
        ((s + a) * (s**2 + b * s + 1), s, {}),
        (a * s**3 + b * s**2 + s + 1, s, {}),
        (-(s**2) - a * s - b, s, {}),
        (lam**2 + a * lam + b, lam, {}),
        (Poly(w**3 + a * w**2 + b * w + 1, w), w, {}),
        (sympy.Matrix([[a, 1], [b, -1]]).charpoly(w), w, {}),
        (w**2 + a * w + b, w, {"variable": w}),
        (z**2 + a * z + b, z, {"discrete": True}),
        (a * z**3 + b * z + Rational(1, 11), z, {"discrete": True}),
    ],
)
def test_a_polynomial_is_stable_where_its_roots_are(given, variable, options):
    region = sympy.And(*stability_conditions(given, **options))
    for point in (
        dict(zip((a, b), pair, strict=True)) for pair in itertools.product(VALUES, VALUES)
    ):
        coefficients = Poly(given.as_expr().subs(point), variable).all_coeffs()
        roots = np.roots([float(each) for each in coefficients])
        margin = 1 - abs(roots).max() if options.get("discrete") else -roots.real.max()
        assert bool(region.subs(point)) == (margin > 1e-9)


def test_a_leading_coefficient_that_may_vanish_is_a_condition():
    assert sympy.Ne(a, 0) in stability_conditions(a * s + a)


def test_an_unstable_polynomial_is_an_error():
    with pytest.raises(UnstableError, match="eigenvalue 2"):
        stability_conditions(s**2 - s - 2)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (z**2 + a * z + b, "discrete must be True or False"),
        (s**2 + 2 * z * s + 1, "variable must say which"),
        (Poly(w**2 + a * w), "variable must say which"),
        (1 / (s**2 + a * s + b), "denominator"),
        (s + exp(-s), "polynomial in s"),
        (Poly(0, s), "must not be zero"),
    ],
)
def test_what_has_two_readings_or_none_is_refused(given, message):
    with pytest.raises(InputError, match=message):
        stability_conditions(given)


@pytest.mark.filterwarnings("error")
def test_a_scalar_is_still_a_matrix():
    assert stability_conditions(a - b * k) == stability_conditions([[a - b * k]])
    assert stability_conditions([[-s]]) == (s > 0,)


def test_a_scalar_that_could_be_a_polynomial_says_how_it_was_read():
    with pytest.warns(UserWarning, match="1 by 1 matrix"):
        assert stability_conditions(w**2 + a) == stability_conditions([[w**2 + a]])


def markus_yamabe(time):
    """Its eigenvalues have the real part -1/4 at every time, yet one solution grows."""
    C, S = cos(time), sin(time)
    A = sympy.Matrix([[3 * C**2 - 2, 2 - 3 * S * C], [-2 - 3 * S * C, 3 * S**2 - 2]]) / 2
    growing = exp(time / 2) * sympy.Matrix([C, -S])
    assert sympy.simplify(A * growing - growing.diff(time)).is_zero_matrix
    return A


@pytest.mark.parametrize("time", [t, tau, sympy.Symbol("time", positive=True)])
def test_frozen_eigenvalues_are_not_taken_for_stability(time):
    with pytest.raises(InputError, match=f"{time}, which may be the time"):
        stability_conditions(markus_yamabe(time))
    with pytest.raises(InputError, match="may be the time"):
        gramian(markus_yamabe(time), [1, 0], sympy.oo)


def test_nor_are_those_of_a_map():
    with pytest.raises(InputError, match="n, which may be the time"):
        stability_conditions([[0, 1 + (-1) ** step], [1 - (-1) ** step, 0]], discrete=True)


def test_time_constants_gains_and_sampling_periods_are_constants():
    assert stability_conditions([[-1 / tau]]) == (1 / tau > 0,)
    assert len(stability_conditions([[1 - k]], discrete=True)) == 2
    with pytest.warns(UserWarning, match="t is taken to be a constant"):
        assert stability_conditions([[exp(-t)]], discrete=True)
