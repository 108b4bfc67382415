"""The helper passes right formulas, and shrinks wrong ones to simple values."""

import hypothesis
import pytest
import sympy
from sympy import Rational, cos, exp, sin

from proofs import strategies
from proofs.testing import ClosedFormMismatch, check_closed_form
from symbolic import InputError

x, v, t, c = sympy.symbols("x v t c")
k, T = sympy.symbols("k T", positive=True)


def test_a_right_formula_is_supported():
    seen = check_closed_form([cos(k * t), -k * sin(k * t)], [v, -(k**2) * x], [x, v], [1, 0], T)
    assert seen.holds and seen.accuracy == "50 digits"


def test_a_slip_is_shrunk_to_the_simplest_values_that_show_it():
    with pytest.raises(AssertionError, match="with c = 1, k = 2, at t = 1") as caught:
        check_closed_form(c * (1 - exp(-k * t)), c - k * x, x, 0, 1)
    assert caught.value.witness == {"c": 1, "k": 2}


def test_an_error_in_the_fortieth_digit_is_seen():
    formula = exp(-t) + t * Rational(1, 10**40)
    with pytest.raises(ClosedFormMismatch, match=r"differ by 1\.00E-40"):
        check_closed_form(formula, -x, x, 1, 1)
    assert check_closed_form(formula, -x, x, 1, 1, digits=30).holds


def test_functions_receive_drawn_matrices():
    def check(matrices):
        return check_closed_form(
            1, lambda S: S * sympy.Matrix([x, v]), [x, v], [1, 0], 1,
            given={"S": matrices}, output=x**2 + v**2, examples=6,
        )  # fmt: skip

    assert check(strategies.skew_matrices(2)).holds
    with pytest.raises(ClosedFormMismatch) as caught:
        check(strategies.matrices(2))
    assert sum(map(abs, caught.value.witness["S"])) == 1


def test_examples_that_blow_up_are_counted_and_never_pass_alone():
    arguments = (c / (1 - c * t), x**2, x, c, 1)
    some = check_closed_form(*arguments, given={c: strategies.rationals(0, 1)}, digits=15)
    assert "could not be simulated" in some.detail
    with pytest.raises(InputError, match=r"no example could be simulated.*blows up"):
        check_closed_form(*arguments, given={c: strategies.rationals(2, 2)}, digits=15)


@pytest.mark.parametrize(
    ("formula", "options", "message"),
    [
        ([1, 2], {}, "must have 1 entries"),
        (x, {}, "only parameters and time"),
        (lambda A: A, {}, "takes A"),
        (k, {"given": {k: 3}}, "must be a Hypothesis strategy"),
    ],
)
def test_bad_input_is_named(formula, options, message):
    with pytest.raises(InputError, match=message):
        check_closed_form(formula, -x, x, 1, 1, **options)


def test_it_passes_and_fails_inside_a_property_that_keeps_its_health_checks():
    @hypothesis.settings(max_examples=3, suppress_health_check=())
    @hypothesis.given(start=hypothesis.strategies.integers(1, 5))
    def decay(rate, start):
        assert check_closed_form(start * exp(-rate * t), -k * x, x, start, 1, examples=4)

    decay(k)
    with pytest.raises(ClosedFormMismatch, match="with k = 1, at t = 1"):
        decay(2 * k)
