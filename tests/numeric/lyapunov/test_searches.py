import subprocess
import sys

import pytest
import sympy
from hypothesis import given

from numeric.lyapunov import sum_of_squares
from numeric.lyapunov.levels import estimate_level
from proofs.strategies import positive_definite_matrices

x, y, z = sympy.symbols("x y z", real=True)


def assert_exact_squares(polynomial):
    squares = sum_of_squares(polynomial, [x, y, z])
    assert squares.has_one_sign
    assert sympy.expand(squares.expression - polynomial) == 0


@given(positive_definite_matrices(6))
def test_a_hidden_sum_of_squares_is_found_exactly(P):
    column = sympy.Matrix([x, y, x**2, x * y, y**2, x * z])
    assert_exact_squares(sympy.expand(-(column.T * P * column)[0]))


@pytest.mark.parametrize(
    "polynomial",
    [(x - y) ** 4 + (y - z) ** 4 + (x - z) ** 2, (x**2 + y * z - x) ** 2 + (x * y - z**2) ** 2],
)
def test_squares_with_only_singular_gram_matrices_are_found(polynomial):
    assert_exact_squares(sympy.expand(polynomial))


@pytest.mark.parametrize(
    "polynomial",
    [
        x**4 * y**2 + x**2 * y**4 - 3 * x**2 * y**2 + 1,  # Motzkin's: nonnegative, but no such sum.
        x**4 + y**4 - (2 + sympy.Rational(1, 10**20)) * x**2 * y**2,
    ],
)
def test_what_is_no_sum_of_squares_never_comes_back_as_one(polynomial):
    squares = sum_of_squares(polynomial, [x, y])
    assert squares is None or not squares.has_one_sign


def test_the_level_estimate_finds_a_far_region_or_none():
    assert estimate_level(x**2 + y**2, [x, y], x + y > 2000) == pytest.approx(2e6, rel=1e-5)
    assert estimate_level(x**2, [x], x**2 + 1 < 0) is None


def test_a_quadratic_form_needs_no_floats():
    program = """
import sys, sympy
from numeric.lyapunov import sum_of_squares
x, y, z = sympy.symbols("x y z", real=True)
for form, is_definite in ((x**2 + x*y + y**2 + y*z + z**2, True), (x**2 + 3*x*y + y**2, False)):
    squares = sum_of_squares(form, [x, y, z])
    assert sympy.expand(squares.expression - form) == 0 and squares.has_one_sign == is_definite
assert sum_of_squares(x*y, [x, y]) is None
assert not {"numpy", "scipy"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", program], check=True)
