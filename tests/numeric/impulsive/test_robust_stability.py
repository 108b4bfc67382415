import numpy as np
import pytest
import sympy
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

from numeric.impulsive import certify_stability, simulate
from numeric.impulsive.ball_maps import BallMap
from numeric.impulsive.float_maps import float_map
from numeric.impulsive.krawczyk import coordinates
from numeric.impulsive.tiles import contracts
from symbolic import InputError
from symbolic.impulsive import Plant, PulseLoop

k = sympy.Symbol("k", real=True)


@pytest.mark.parametrize(
    ("order", "low", "high", "verdict"),
    [
        (1, 2, 2.999, "stable"),
        (1, 2, 3.001, "unstable"),
        (1, 2, 3, "undecided"),
        (2, 3.1, 3.449, "stable"),
        (2, 3.1, 3.45, "unstable"),
        (2, 2.5, 2.9, "undecided"),
    ],
)
def test_the_logistic_maps_ranges_of_stability(logistic, order, low, high, verdict):
    options = {"starts": [[1.5]], "max_boxes": 300}
    result = certify_stability(logistic, {"r": (low, high)}, order, **options)
    assert (result.verdict, bool(result)) == (verdict, verdict == "stable")


def test_a_narrow_unstable_window_inside_the_box_is_found():
    slope = -1 - sympy.Rational(2001, 1000) / (1 + 10**4 * (k - sympy.Rational(3, 7)) ** 2)
    loop = PulseLoop(Plant(-1, 1, 1), lambda y: 1 + slope * (y - 1), sympy.log(2))
    result = certify_stability(loop, {k: (0, 1)})
    assert result.verdict == "unstable"
    assert (1 + slope.subs(result.witness)) / 2 < -1


def test_a_box_may_cross_a_manifold_and_says_so(tent):
    result = certify_stability(
        tent, {"mu": (-1, 1.5)}, parameters={"a": 0.5, "b": -0.8}, starts=[[10]]
    )
    assert (result.verdict, result.off_manifolds) == ("stable", True)


def test_a_gap_without_a_cycle_at_a_jump_is_never_proved_stable():
    def dose(y):
        return sympy.Piecewise((k, y < 2), (k - sympy.Rational(1, 10**6), True))

    loop = PulseLoop(Plant(-1, 1, 1), dose, sympy.log(2))
    assert certify_stability(loop, {k: (1, 2.7)}, max_boxes=100).verdict == "undecided"


def test_the_patient_for_whom_it_fails_drifts_away_from_the_cycle(dosing):
    result = certify_stability(dosing, {"alpha": (0.027, 0.0524), "gamma": (1.403, 5.5619)})
    assert (result.verdict, result.certificate.stable) == ("unstable", False)
    X = np.array([float(x) for x in result.certificate.states.entries()])
    assert abs(simulate(dosing, X * (1 + 1e-9), 80, parameters=result.witness).states - X).max() > 1


@given(st.lists(st.floats(-1, 1), min_size=5, max_size=5), st.floats(1e-4, 0.02), st.booleans())
def test_enclosures_hold_the_map_and_jurys_tests_throughout_a_box(dosing, place, width, elementary):
    centre = np.array([248.8, 78.5, 13.6, 0.04, 2.7])
    jets = [
        u + x
        for u, x in zip(coordinates([arb(r) for r in width * centre]), centre.tolist(), strict=True)
    ]
    balls, point = BallMap(dosing, elementary), centre * (1 + 0.999 * width * np.array(place))
    firing = balls.fire(jets[:3], (1, -1, 1, -1), jets[3:])
    exact = float_map(dosing).fire(point[:3], point[3:])
    polynomial = np.poly(exact.jacobian)
    expected = [*exact.following, np.polyval(polynomial, 1), -np.polyval(polynomial, -1)]
    enclosed = [*firing.following, *balls.jury(balls.monodromy([firing]))[:2]]
    assert all(jet.range.contains(float(x)) for jet, x in zip(enclosed, expected, strict=True))


@pytest.mark.parametrize("box", [{}, {"r": (3, 2)}, {"r": 2}, {"r": (0, 2)}, {"s": (1, 2)}])
def test_a_bad_box_is_refused(logistic, box):
    with pytest.raises(InputError, match=r"box must|r must be positive|s must name"):
        certify_stability(logistic, box)


@pytest.mark.parametrize(("width", "expected"), [(0.005, True), (0.011, False)])
def test_a_contraction_is_shown_only_while_the_multipliers_stay_inside_the_circle(width, expected):
    (u,) = coordinates([arb(width)])
    radius = u + 0.99
    assert contracts([[radius * 0.6, radius * 8], [radius * -0.08, radius * 0.6]]) == expected


def test_a_compartment_model_with_a_slow_mode_is_certified():
    A = [
        [-k - 0.15, 0.055, 0.0033, 0],
        [0.11, -0.055, 0, 0],
        [0.04, 0, -0.0033, 0],
        [0.26, 0, 0, -0.26],
    ]
    loop = PulseLoop(Plant(A, [1, 0, 0, 0], [0, 0, 0, 1]), 2, lambda y: 2.8 + 0.3 * y)
    assert certify_stability(loop, {k: (0.1, 0.14)}, max_boxes=40).verdict == "stable"
