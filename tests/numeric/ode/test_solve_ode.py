"""solve_ode against exact solutions and mpmath's odefun."""

import mpmath
import numpy as np
import pytest
import sympy
from flint import ctx
from sympy import E, Rational, cos, exp, log, pi, sin, sqrt

import numeric
from numeric.ode import BlowUpError, Event, IntegrationError
from symbolic import InputError

x, v, t, k = sympy.symbols("x v t k")
both = pytest.mark.parametrize("digits", [None, 30])


def gap(value, exact):
    with mpmath.workdps(150):
        return abs(mpmath.mpf(value) - mpmath.mpf(sympy.N(exact, 150)))


def assert_close(value, exact, digits):
    assert gap(value, exact) <= (1e-7 if digits is None else 10.0**-digits) * max(1, abs(value))


def assert_final(solution, exact, digits):
    for value, wanted in zip(solution.final, exact, strict=True):
        assert_close(value, wanted, digits)
        assert gap(value, wanted) <= solution.error


@both
@pytest.mark.parametrize(
    ("rhs", "x0", "end", "exact"),
    [
        (x * (1 - x), Rational(1, 10), 3, 1 / (1 + 9 * exp(-3))),
        (1 + x**2, 0, Rational(3, 2), sympy.tan(Rational(3, 2))),
        (exp(-x), 0, 5, log(6)),
        (x * log(x), 2, 1, 2**E),
        (sin(x), pi / 2, 2, 2 * sympy.atan(exp(2))),
        (x ** Rational(1, 3), 1, 3, 3 * sqrt(3)),
        (x**-2, 1, 2, sympy.cbrt(7)),
        (2**t, 0, 3, 7 / log(2)),
        (t**50, 1, 1, Rational(52, 51)),
        (1 + t**90, 1, 1, 2 + Rational(1, 91)),
        (sqrt(t), 0, 4, Rational(16, 3)),
        (sqrt(1 - t**2), 0, Rational(1, 2), sqrt(3) / 8 + pi / 12),
        (exp(-100 * (t - 5) ** 2), 1, 10, 1 + sqrt(pi) / 10 * sympy.erf(50)),
        (abs(sin(t)), 0, 7, 5 - cos(7)),
        (sympy.Max(t, 1, t**2 - 2), 0, 3, Rational(41, 6)),
        (sympy.Min(1, sympy.Max(-1, -x)), 3, 4, exp(-2)),
        (sympy.Heaviside(t - Rational(1, 3)), 0, 1, Rational(2, 3)),
        (sympy.Piecewise((1, x < 1), (sqrt(x - Rational(3, 4)), True)), 0, 2, Rational(7, 4)),
        (sympy.Piecewise((1, (t > 1) & (t < 2)), (0, True)), 0, 3, 1),
    ],
    ids=str,
)
def test_scalar_equations_meet_their_exact_solutions(rhs, x0, end, exact, digits):
    assert_final(numeric.solve_ode([rhs], [x], [x0], end, digits), [exact], digits)


@pytest.mark.parametrize(
    "name",
    [
        "tan",
        "cot",
        "sec",
        "csc",
        "sinh",
        "cosh",
        "tanh",
        "coth",
        "sech",
        "csch",
        "asin",
        "acos",
        "atan",
        "acot",
        "asinh",
        "atanh",
        "asech",
        "acsch",
        "erf",
        "erfc",
        "LambertW",
    ],
)
def test_every_function_integrates_like_quadrature(name):
    integrand = getattr(sympy, name)((t + 1) / 4) + sympy.atan2(t, 2 - t) + (1 + t) ** t
    with mpmath.workdps(25):
        exact = mpmath.quad(sympy.lambdify(t, integrand, "mpmath"), [0, 1], method="gauss-legendre")
    assert_close(numeric.solve_ode(integrand, x, 0, 1, 20).final[0], exact, 20)


def test_a_forced_pendulum_agrees_with_odefun():
    solution = numeric.solve_ode([v, cos(t) - sin(x) - v / 4], [x, v], [1, 0], 1, 25)
    with mpmath.workdps(28):
        peer = mpmath.odefun(
            lambda s, y: [y[1], mpmath.cos(s) - mpmath.sin(y[0]) - y[1] / 4], 0, [1, 0]
        )
        for time in (mpmath.mpf(1) / 3, 1):
            assert mpmath.norm(mpmath.matrix(solution(time)) - mpmath.matrix(peer(time))) < 1e-25


def test_a_hundred_digits_leave_global_precision_alone():
    before = mpmath.mp.prec, ctx.prec
    assert_final(numeric.solve_ode([v, -x], [x, v], [0, 1], 10, 100), [sin(10), cos(10)], 100)
    assert (mpmath.mp.prec, ctx.prec) == before


def test_a_decayed_state_keeps_its_relative_accuracy():
    assert gap(numeric.solve_ode(-x, x, 1, 200, 20).final[0], exp(-200)) < 1e-20 * np.exp(-200)


def test_precision_rises_when_errors_are_amplified():
    # Any error grows by exp(60) on the way, while the solution stays sin(t).
    solution = numeric.solve_ode(6 * (x - sin(t)) + cos(t), x, 0, 10, 20)
    assert_final(solution, [sin(10)], 20)


@both
def test_dense_output_has_an_honest_error(digits):
    solution = numeric.solve_ode([v, -x], [x, v], [0, 1], 20, digits)
    times = [0, Rational(1, 7), pi, 13, 20]
    for time, state in zip(times, solution(times), strict=True):
        assert_close(state[0], sin(time), digits)
        assert gap(state[0], sin(time)) <= solution.error_at(time)
    assert (solution.times[0], solution.times[-1]) == (0, 20)


@both
def test_jumps_and_switches_happen_at_their_times(digits):
    third = Rational(1, 3)
    solution = numeric.solve_ode(
        -k * x, x, 0, 2, digits, parameters={k: 2},
        jumps={0: [x + 1], third: {x: x + t}, 2: [sympy.Max(2 * x, -1)]}, switches={1: [x]},
    )  # fmt: skip
    assert solution(0, side="before")[0] == 0
    assert_close(solution(third, side="before")[0], exp(-2 * third), digits)
    assert_close(solution(third)[0], exp(-2 * third) + third, digits)
    assert_final(solution, [2 * E * (exp(-2) + third * exp(-4 * third))], digits)


@both
def test_a_ball_bounces_at_the_known_times(digits):
    bounce = Event(x, direction=-1, jump={v: -v / 2})
    solution = numeric.solve_ode([v, -2], [x, v], [1, 0], 2.6, digits, events=[bounce])
    for occurrence, time in zip(solution.events, [1, 2, Rational(5, 2)], strict=True):
        assert_close(occurrence.time, time, digits)
    assert_final(solution, [Rational(3, 200), Rational(1, 20)], digits)


@both
def test_endless_bouncing_is_an_error(digits):
    with pytest.raises(IntegrationError, match="Zeno") as caught:
        numeric.solve_ode([v, -2], [x, v], [1, 0], 4, digits, events=Event(x, jump={v: -v / 2}))
    assert caught.value.time == pytest.approx(3)


@both
def test_a_thermostat_switches_and_stops(digits):
    events = [
        Event(x - 2, direction=1, switch=[-x]),
        Event(x - 1, direction=-1, switch=[3 - x]),
        Event(t - 2, stop=True),
    ]
    solution = numeric.solve_ode(3 - x, x, 1, 9, digits, events=events)
    assert [each.index for each in solution.events] == [0, 1, 2]
    assert_close(solution.t_end, 2, digits)
    assert_final(solution, [3 - 8 * exp(-2)], digits)


def test_a_brief_crossing_inside_one_step_is_found():
    level = 1 - Rational(1, 10**12)
    solution = numeric.solve_ode([v, -x], [x, v], [0, 1], 3, 30, events=Event(x - level))
    rise, fall = solution.events
    assert_close(rise.time, sympy.asin(level), 30)
    assert_close(fall.time, pi - sympy.asin(level), 30)


@both
def test_time_may_run_backwards(digits):
    solution = numeric.solve_ode(t * x, x, 1, 0, digits, t_start=2, jumps={1: [2 * x]})
    assert_close(solution(1.5)[0], exp(Rational(-7, 8)), digits)
    assert_final(solution, [2 * exp(-2)], digits)


@both
@pytest.mark.parametrize(("rhs", "x0", "time"), [(x**2, 1, 1), (exp(x), 0, 1), (1 / (2 - t), 0, 2)])
def test_blow_up_is_an_error_that_says_when(rhs, x0, time, digits):
    with pytest.raises(BlowUpError, match="blows up") as caught:
        numeric.solve_ode(rhs, x, x0, 3, digits)
    assert caught.value.time == pytest.approx(time)


@both
def test_sliding_and_leaving_the_reals_are_errors(digits):
    with pytest.raises(IntegrationError, match="slides"):
        numeric.solve_ode(Rational(1, 2) - sympy.sign(x), x, 1, 3, digits)
    with pytest.raises(IntegrationError, match="real"):
        numeric.solve_ode(log(x), x, -1, 3, digits)


@both
def test_an_emptied_tank_does_not_refill_along_the_other_root(digits):
    assert_final(numeric.solve_ode(-sqrt(sympy.Max(x, 0)), x, 1, 3, digits), [0], digits)


@both
def test_a_square_wave_passes_through_zero_again_and_again(digits):
    solution = numeric.solve_ode(sympy.sign(sin(20 * t)), x, 0, pi + pi / 40, digits)
    assert_final(solution, [pi / 40], digits)


@pytest.mark.parametrize("method", ["LSODA", "Radau", "BDF"])
def test_a_stiff_problem_takes_few_steps(method):
    rhs = -(10**7) * (x - cos(t)) - sin(t)
    solution = numeric.solve_ode(rhs, x, 0, 5, method=method, tolerance=1e-8)
    assert_final(solution, [cos(5)], None)
    assert len(solution.times) < 2000


@both
def test_any_symbol_name_is_safe(digits):
    odd, s = sympy.Symbol("lambda x", positive=True), sympy.Symbol("x0")
    assert_final(numeric.solve_ode(s * odd, odd, 1, 2, digits, time=s), [exp(2)], digits)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"rhs": [k * x]}, "symbol k"),
        ({"rhs": [x, x]}, "rhs must have one entry"),
        ({"rhs": ["x"]}, "SymPy expression"),
        ({"rhs": [sympy.gamma(x)]}, "gamma is not"),
        ({"x0": [k]}, "x0 must be a real number"),
        ({"t_end": sympy.oo}, "t_end must be finite"),
        ({"digits": 0}, "digits must be"),
        ({"jumps": {2: [x]}}, "from 0 to 1"),
        ({"jumps": {1: {k: 1}}}, "assign to states"),
        ({"events": [x]}, "must be an Event"),
        ({"method": "Radau"}, "need digits=None"),
        ({"digits": None, "method": "Euler"}, "method must be one of"),
    ],
)
def test_bad_input_is_named(change, message):
    arguments = {"rhs": [x], "states": [x], "x0": [1], "t_end": 1, "digits": 20} | change
    with pytest.raises(InputError, match=message):
        numeric.solve_ode(**arguments)


@pytest.mark.parametrize(
    ("pulse", "area"),
    [
        (exp(-(10**6) * (t - 5.123) ** 2), sqrt(pi) / 1000),
        (exp(-(10**8) * (t - pi) ** 4), sympy.gamma(Rational(5, 4)) / 50),
        (sympy.sech(10**4 * (t - 5.123)), pi / 10**4),
        (sympy.tanh(10**4 * (t - 5.12)) - sympy.tanh(10**4 * (t - 5.13)), Rational(2, 100)),
    ],
)
@pytest.mark.parametrize("backwards", [False, True])
def test_float64_does_not_step_over_a_narrow_pulse(pulse, area, backwards):
    start, end = (10, 0) if backwards else (0, 10)
    solution = numeric.solve_ode(pulse, x, 1, end, t_start=start)
    assert gap(solution.final[0], 1 - area if backwards else 1 + area) < 1e-8
