from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy

from symbolic import InputError
from symbolic.inputs import as_exact, as_matrix, as_positive_definite, as_real


@pytest.mark.parametrize(
    "value",
    [0.1, np.float32(0.1), np.float64(0.1), Fraction(1, 10), sympy.Float(0.1), mpmath.mpf(0.1)],
)
def test_a_float_means_its_shortest_decimal(value):
    assert as_exact(value, "x") == sympy.Rational(1, 10)


def test_a_computed_mpmath_number_is_exact_even_if_it_fits_in_a_double():
    assert as_exact(mpmath.mpf(1.75) ** 8, "x") == sympy.Rational(7, 4) ** 8


def test_a_long_mpmath_number_keeps_its_digits():
    with mpmath.workdps(50):
        third = mpmath.mpf(1) / 3
    assert abs(as_exact(third, "x") - sympy.Rational(1, 3)) < sympy.Rational(1, 10**49)


@pytest.mark.parametrize(
    ("read", "cause"),
    [
        (lambda: as_exact("1 + 1", "rate"), "rate must be a number"),
        (lambda: as_real(sympy.Symbol("a", real=True), "rate"), "rate must be a real number"),
        (lambda: as_real(sympy.LambertW(-2) * sympy.erf(1 + sympy.I), "z"), "z must be a real"),
        (lambda: as_matrix([[1, float("nan")]], "A"), r"A\[1,2\] must be finite"),
        (lambda: as_matrix([[1, 2], [3]], "A"), "equally long"),
        (lambda: as_matrix([1, 2], "B", rows=3), "must be 3 by 1, not 2 by 1"),
        (lambda: as_positive_definite([[1, 2], [3, 4]], "Q"), "must be symmetric"),
        (lambda: as_positive_definite([[1, 2], [2, 1]], "Q"), "minor is -3"),
    ],
)
def test_bad_input_is_named(read, cause):
    with pytest.raises(InputError, match=cause):
        read()
