"""No rank, form or reachability verdict rests on a zero that was taken for a number."""

import numpy as np
import pytest
import sympy
from sympy import Rational, atan, cos, log, pi, sin, sinh, sqrt, tanh

from symbolic import InputError, LemmataError, gramian, kronecker_form, matrix_exponential
from symbolic.energy import (
    UnreachableError,
    is_metzler,
    is_monomial,
    minimum_energy,
    shortest_horizon,
)
from symbolic.impulsive import Plant, one_cycle
from symbolic.linear import UnstableError, rank, stability_conditions
from symbolic.lyapunov import SecondOrderSystem, is_observable, solve_lyapunov, undamped_modes
from symbolic.pontryagin import ControlProblem, control_law, singular_arc

r, s, u, v, x = sympy.symbols("r s u v x", real=True)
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


def fuller(weight):
    """With no weight on the speed, Fuller's arc has order 2. With any other it has order 1."""
    cost = x**2 + weight * v**2
    return ControlProblem(
        {x: v, v: u}, {u: (-1, 1)}, {x: 1, v: 0}, 4, running_cost=cost, parameters=r
    )


def regulator(weight):
    cost = x**2 + weight * u**2
    return ControlProblem({x: u}, {u: (-1, 1)}, {x: 1}, 1, running_cost=cost, parameters=r)


def lag(rate):
    return Plant([[rate]], [1], [1])


AS_WITH_A_PLAIN_ZERO = {
    "singular order": lambda zero: singular_arc(fuller(zero)).order,
    "shape of H": lambda zero: control_law(regulator(zero)).shape,
    "Metzler": lambda zero: is_metzler([[0, -zero], [zero, 0]]),
    "monomial": lambda zero: is_monomial([[1, zero], [0, 1]]),
    "not monomial": lambda zero: is_monomial([[zero]]),
    "horizon": lambda zero: shortest_horizon([[zero]], [1], [1], upper=1).horizon,
    "undamped": lambda zero: len(undamped_modes(SecondOrderSystem([[1]], [[1]], [zero]))),
    "Lyapunov": lambda zero: solve_lyapunov([[zero]]),
    "Stein": lambda zero: solve_lyapunov([[1 + zero]], discrete=True),
    "cycle": lambda zero: one_cycle(lag(zero), 1, 1).state,
    "weight": lambda zero: gramian([[-1]], [1], 1, [[zero]]),
    "pole": lambda zero: matrix_exponential([[1 / zero]]),
    "roots": lambda zero: stability_conditions(zero * s**2 + s + 1),
    "marginal": lambda zero: stability_conditions([[0, 1], [-1, -zero]]),
    "rank drops": lambda zero: rank([[x, zero * sympy.exp(r)]]).drops,
}


def outcome(derive, zero):
    try:
        return derive(zero)
    except InputError:
        return "refused"


@pytest.mark.parametrize("name", AS_WITH_A_PLAIN_ZERO)
@pytest.mark.parametrize("zero", [SURD, sinh(SURD), WAVES], ids=str)
def test_every_engine_treats_a_recognised_zero_as_zero(name, zero):
    derive = AS_WITH_A_PLAIN_ZERO[name]
    assert outcome(derive, zero) == outcome(derive, sympy.S.Zero)


@pytest.mark.parametrize("name", AS_WITH_A_PLAIN_ZERO)
@pytest.mark.parametrize("zero", [sinh(MACHIN), -tanh(MACHIN)], ids=str)
def test_no_engine_takes_an_unrecognised_zero_for_a_number(name, zero):
    if name == "rank drops":
        (drop,) = AS_WITH_A_PLAIN_ZERO[name](zero)
        assert drop.has(x, MACHIN)
        return
    with pytest.raises(LemmataError, match=r"cannot tell whether|is not known"):
        AS_WITH_A_PLAIN_ZERO[name](zero)


def test_a_zero_between_two_entries_is_no_pivot_either():
    left, right = MACHIN + pi / 4, pi / 4
    with pytest.raises(LemmataError, match="cannot tell whether"):
        solve_lyapunov(sympy.diag(left, -right))
    shape = control_law(regulator(left - right)).shape
    assert shape == "undetermined"


def test_a_full_turn_in_disguise_has_no_cycle():
    rotation = Plant([[0, 1], [-1, 0]], [1, 0], [1, 0])
    with pytest.raises(LemmataError, match="cannot tell whether"):
        one_cycle(rotation, 1, 8 * (MACHIN + pi / 4))


def test_products_of_surds_are_related():
    A = sympy.Matrix([[-sqrt(6), sqrt(2)], [-sqrt(3), -sqrt(6)]])
    W = np.array(gramian(A, sympy.eye(2), sympy.oo), float)
    assert np.array(A, float) @ W + W @ np.array(A.T, float) == pytest.approx(-np.eye(2))
