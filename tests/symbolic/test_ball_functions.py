"""Whole powers of balls that hold zero."""

import pytest
from flint import arb, fmpq

from symbolic.ball_functions import ball_function

power = ball_function("pow")


@pytest.mark.parametrize("exponent", [1, 2, 3, 4, 7, 30])
@pytest.mark.parametrize("centre", [fmpq(0), fmpq(1, 2), fmpq(-3, 2), fmpq(2)])
def test_a_whole_power_of_a_ball_around_zero_is_a_tight_enclosure(centre, exponent):
    values = [(centre + fmpq(step, 4)) ** exponent for step in range(-8, 9)]
    ball = power(arb(centre, 2), fmpq(exponent))
    assert all(ball.contains(value) for value in values)
    assert ball.rad() < (max(values) - min(values)) * fmpq(501, 1000)


def test_a_negative_power_of_a_ball_around_zero_is_undefined():
    assert not power(arb(0, 1), fmpq(-2)).is_finite()
