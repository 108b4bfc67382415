"""Each form of each operator, against mpmath."""

import subprocess
import sys
from itertools import product

import mpmath
import numpy as np
import pytest
from flint import acb, arb, arb_series, fmpq

from numeric.intervals import WHOLE_LINE, Interval
from numeric.operators import FLOATS, POWER, VALUES, as_ball, unknown
from symbolic.precision import series_length, working_precision

mp = mpmath.mp.clone()
mp.dps = 50
WITNESSES = {"abs": abs, "max": max, "min": min, "pow": mp.power}
BINARY = ("max", "min", "atan2", "pow")
ANALYTIC = [name for name in VALUES if name not in (*BINARY, "abs", "sign", "floor")]
ANALYTIC = [name for name in ANALYTIC if name not in ("re", "im", "conj")]
REALS = [-2.5, -1, -0.75, 0, 0.25, 1, 3]
POINTS = [*REALS, 2j, -2j, 1j, 0.5j, 1 + 2j, -3 - 0.5j]


@pytest.fixture(autouse=True)
def precision():
    with working_precision(100), series_length(5):
        yield


def witness(name, *points):
    """None where there is no value."""
    try:
        value = (WITNESSES.get(name) or getattr(mp, name))(*map(mp.convert, points))
    except (ValueError, ZeroDivisionError):
        return None
    return value if mp.isfinite(value) and (name, *points) != ("atan2", 0, 0) else None


def exact(point):
    return acb(point) if isinstance(point, complex) else fmpq(*point.as_integer_ratio())


def is_close(ball, expected):
    return complex(as_ball(ball)) == pytest.approx(complex(expected), rel=1e-14, abs=1e-25)


@pytest.mark.parametrize("name", VALUES)
def test_values_at_points_and_on_cuts(name):
    points = REALS if name in ("max", "min", "atan2", "floor") else POINTS
    for arguments in product(points, repeat=1 + (name in BINARY)):
        found, expected = VALUES[name].at(*map(exact, arguments)), witness(name, *arguments)
        if name == "pow" and arguments[0] == 0 and arguments[1].imag:
            expected = 0 if arguments[1].real > 0 else None
        if expected is None:
            assert not as_ball(found).is_finite(), arguments
        else:
            assert is_close(found, expected), arguments


@pytest.mark.parametrize("name", VALUES)
def test_a_function_of_an_undefined_value_is_undefined(name):
    for undefined in (unknown(), acb(arb.nan(), 0)):
        assert not VALUES[name].at(undefined, *[fmpq(0)] * (name in BINARY)).is_finite()


def test_powers_stay_rational_where_they_can():
    assert POWER.at(fmpq(8, 27), fmpq(-2, 3)) == fmpq(9, 4)
    assert POWER.at(fmpq(-1), fmpq(10**30 + 1)) == fmpq(-1)
    assert isinstance(POWER.at(fmpq(3), fmpq(10**30)), acb)


@pytest.mark.parametrize("name", VALUES)
def test_intervals_hold_every_real_value(name):
    spans = [(a, b) for a, b in product(REALS, REALS) if a <= b]
    for box in product(spans[:: 1 + 2 * (name in BINARY)], repeat=1 + (name in BINARY)):
        image = VALUES[name].over(*(Interval(arb(a), arb(b)) for a, b in box))
        for point in product(*(np.linspace(a, b, 5).tolist() for a, b in box)):
            value = witness(name, *point)
            if value is not None and mp.im(value) == 0 and not (name == "pow" and point[0] < 0):
                assert float(image.lower) <= float(mp.re(value)) <= float(image.upper), point


def test_whole_powers_of_negative_intervals():
    base = Interval(arb(-3), arb(2))
    assert POWER.over(base, fmpq(2)).ends() == (0, 9)
    image = POWER.over(base, Interval(arb(1), arb(3)), whole=True)
    assert image.lower <= -27 and image.upper >= 9
    assert POWER.over(WHOLE_LINE, fmpq(1, 2)).ends() == (0, None)


@pytest.mark.parametrize("name", ANALYTIC)
def test_series_exist_where_the_function_is_real_and_analytic(name):
    branch_points = {"asin": (-1, 1), "acos": (-1, 1), "acosh": (1,)}.get(name, ())
    for x in REALS:
        found, value = VALUES[name].series(arb_series([x, 1], prec=5)), witness(name, x)
        if value is None or mp.im(value) or x in branch_points:
            assert found is None, x
        else:
            expected = [float(c) for c in mp.taylor(getattr(mp, name), x, 4)]
            assert [float(found[k]) for k in range(5)] == pytest.approx(expected, abs=1e-14)


def test_series_of_powers_and_corners():
    x, zero = arb_series([-2, 1], prec=3), arb_series([arb(0, 0.1), 1], prec=3)
    assert POWER.series(x, fmpq(-1)).coeffs() == [-0.5, -0.25, -0.125]
    assert [float(c) for c in POWER.series(-2 * x, fmpq(1, 2)).coeffs()] == [2, -0.5, -0.0625]
    assert VALUES["abs"].series(x).coeffs() == [2, -1]
    assert POWER.series(x, fmpq(1, 2)) is POWER.series(zero, fmpq(-1)) is None
    assert VALUES["abs"].series(zero) is VALUES["floor"].series(zero) is None


@pytest.mark.parametrize("name", [*ANALYTIC, "abs", "sign", "floor"])
def test_quadrature(name):
    ends = {"acosh": [1.125, 3], "log": [0.125, 3], "gamma": [0.125, 3]}.get(
        name, [-0.875, 0, 0.75]
    )
    function = VALUES[name].holomorphic
    found = acb.integral(lambda z, a: function(z, analytic=a, real=True), ends[0], ends[-1])
    assert is_close(found, mp.quad(lambda x: witness(name, x), ends))


@pytest.mark.parametrize(
    ("name", "point"),
    [("log", -1), ("asin", 2), ("acos", -2), ("atanh", 2), ("acosh", 0), ("atan", 2j),
     ("asinh", -2j), ("tan", 1.57), ("abs", 1), ("re", 1), ("conj", 1)],
)  # fmt: skip
def test_nothing_is_holomorphic_across_a_cut_or_a_pole(name, point):
    ball = acb(point) + acb(arb(0, 0.01), arb(0, 0.01))
    assert not VALUES[name].holomorphic(ball, analytic=True).is_finite()


@pytest.mark.parametrize("name", FLOATS)
def test_float_code_and_its_slope(name):
    code, x = VALUES[name].floats, np.float64(1.5 if name == "acosh" else 0.375)
    assert code.on_arrays(x) == pytest.approx(float(witness(name, x)), rel=code.units * 2**-53)
    assert code.slope(x, code.on_arrays(x)) >= abs(mp.diff(getattr(mp, name), x)) * (1 - 1e-12)


def test_the_table_loads_no_float_library():
    code = "import sys, numeric.operators; assert not {'numpy', 'scipy', 'numba'} & {*sys.modules}"
    subprocess.run([sys.executable, "-c", code], check=True)
