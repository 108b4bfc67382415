"""No rank, form or reachability verdict rests on a zero that was taken for a number."""

import numpy as np
import pytest
import sympy
from sympy import Rational, atan, cos, log, pi, sin, sinh, sqrt, tanh

from symbolic import LemmataError, kronecker_form
from symbolic.energy import UnreachableError, minimum_energy
from symbolic.linear import UnstableError, rank, stability_conditions
from symbolic.lyapunov import SecondOrderSystem, is_observable

r = sympy.Symbol("r", real=True)
SURD = sqrt(3 + 2 * sqrt(2)) - 1 - sqrt(2)
MACHIN = atan(Rational(1, 2)) + atan(Rational(1, 3)) - pi / 4
WAVES = sin(r) ** 2 + cos(r) ** 2 - 1
RECOGNISED = [SURD, r * SURD, log(6) - log(2) - log(3), 4**r - 2 ** (2 * r), tanh(WAVES)]
BEYOND_REWRITING = [r * MACHIN, sinh(MACHIN), r * sinh(MACHIN)]


@pytest.mark.parametrize("zero", RECOGNISED + BEYOND_REWRITING)
def test_the_examples_are_zero(zero):
    assert sympy.lambdify(r, zero)(0.7) == pytest.approx(0, abs=1e-14)


@pytest.mark.parametrize("zero", RECOGNISED)
def test_a_zero_that_rewriting_finds_counts_as_zero(zero):
    assert rank([[1, 1], [1, 1 + zero]]).generic == 1
    assert kronecker_form([[zero]], [[1]]).infinite_blocks == (1,)
    with pytest.raises(UnreachableError, match=r"no input moves -x1 \+ x2"):
        minimum_energy([[1, 0], [0, 1 + zero]], [1, 1], [1, 0], 1)
    assert is_observable(SecondOrderSystem([[1]], [[1]], [zero])) is sympy.false


@pytest.mark.parametrize("zero", BEYOND_REWRITING)
@pytest.mark.parametrize(
    "derive",
    [rank, lambda M: kronecker_form(M, [[1]]), lambda M: minimum_energy([[0]], M, [1], 1)],
)
def test_any_other_zero_is_an_error_and_never_a_pivot(zero, derive):
    with pytest.raises(LemmataError, match="cannot tell whether"):
        derive([[zero]])


@pytest.mark.parametrize("sign", [1, -1])
def test_rounding_noise_does_not_decide_stability(sign):
    with pytest.raises(LemmataError, match="which is not known"):
        stability_conditions([[sign * sinh(MACHIN)]])
    with pytest.raises(UnstableError, match=r"^A has the eigenvalue"):
        stability_conditions([[sign * SURD]])


def test_a_tiny_number_is_not_zero():
    tiny = MACHIN + Rational(1, 10**200)
    assert rank([[r * tiny]]).generic == kronecker_form([[tiny]], [[1]]).finite_size == 1
    assert stability_conditions([[-tiny]]) == ()


def test_an_unknown_function_and_its_derivative_are_independent():
    f = sympy.Function("f")(r)
    assert rank([[f, f.diff(r)], [1, 1]]).generic == 2


def test_an_unreachable_target_says_for_which_parameters():
    with pytest.raises(UnreachableError, match="cannot be reached where r != 0"):
        minimum_energy(np.zeros((2, 2)), [r, 1], [0, 1], 1)
    assert minimum_energy(np.zeros((2, 2)), [0, 1], [0, 1], 1).energy == 1


def test_a_start_within_reach_needs_no_condition():
    # An irreducible cubic and an uncontrollable mode, in coordinates that mix them.
    change = sympy.Matrix([[1, 1, 1, 1], [0, 1, 1, 1], [0, 0, 1, 1], [2, 0, 0, 1]])
    A = change * sympy.diag(sympy.Matrix([[0, 1, 0], [0, 0, 1], [1, 1, 0]]), 2) * change.inv()
    assert minimum_energy(A, change[:, 2], [0] * 4, 1, x0=change[:, 2]).conditions == ()
