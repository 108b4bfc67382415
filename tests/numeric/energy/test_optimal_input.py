"""The bounded optimum against exact answers, 50-digit simulation and a discretised programme."""

import mpmath
import numpy as np
import pytest
import scipy.linalg
import scipy.optimize
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import Matrix, Rational, sqrt

import numeric
from numeric.energy import optimal_input, shortest_horizon
from proofs import strategies
from symbolic import InputError
from symbolic.energy import UnreachableError

DOUBLE = ([[0, 1], [0, 0]], [0, 1])
CHAIN = ([[-1, 0], [1, -2]], [1, 0])


def gap(value, exact):
    return abs(sympy.Float(value, 80) - sympy.N(exact, 80))


def test_the_scalar_optimum_saturates_where_it_is_known_to():
    best = optimal_input([[-1]], [1], [1], 2, lower=0, upper=1.5, digits=20)
    assert gap(best.switch_times[0], Rational("1.5505153310668068")) < 1e-16
    assert gap(best.energy, Rational("2.0857123598186480")) < 1e-16
    assert [arc.status for arc in best.arcs] == [("free",), ("upper",)]
    assert best.peak == best(1.9) == (1.5,)


@pytest.mark.parametrize("bound", [5, Rational(4001, 1000), 4])
def test_the_double_integrator_is_exact_up_to_bang_bang(bound):
    # By hand: a ramp of half-width h between the bounds covers U (1/4 - h^2/3).
    half = sqrt(3 * (Rational(1, 4) - 1 / sympy.S(bound)))
    best = optimal_input(*DOUBLE, [1, 0], 1, lower=-bound, upper=bound, digits=30)
    assert gap(best.energy, bound**2 * (1 - 4 * half / 3)) < 1e-28
    assert gap(best.switch_times[0], Rational(1, 2) - half) < 1e-29


@st.composite
def reachable_problems(draw):
    """The target is where an input strictly inside the bounds leads, rounded to a fraction."""
    n, m = draw(st.integers(2, 3)), draw(st.integers(1, 2))
    small = strategies.rationals(-1, 1, max_denominator=2)
    A = draw(strategies.matrices(n, entries=small)).upper_triangular()
    A += Matrix(n, n, lambda i, j: int(i == j + 1))
    B = sympy.eye(n)[:, 0].row_join(draw(strategies.matrices(n, m - 1 or 1, entries=small)))[:, :m]
    start = draw(strategies.matrices(n, 1, entries=small))
    t, x = sympy.Symbol("t"), Matrix(sympy.symbols(f"x:{n}"))
    levels = st.sampled_from([Rational(19, 10), Rational(-9, 10)])
    inputs = [Matrix([draw(levels) for _ in range(m)]) for _ in range(2)]
    fields = [A * x + B * u for u in inputs]
    run = numeric.solve_ode(fields[0], x, start, 1, time=t, switches={Rational(2, 3): fields[1]})
    return A, B, [round(float(entry), 8) for entry in run.final], start


@given(reachable_problems())
def test_pontryagins_conditions_hold_in_a_50_digit_simulation(problem):
    # The problem is convex, so a clipped costate input that arrives is the optimum.
    A, B, target, start = problem
    best = optimal_input(A, B, target, 1, lower=-1, upper=2, x0=start, digits=50)
    n, energy = A.rows, sympy.Symbol("energy")
    x, p = Matrix(sympy.symbols(f"x:{n}")), Matrix(sympy.symbols(f"p:{n}"))
    p0 = numeric.solve_ode(-A.T * p, p, best.multiplier, 0, 56, t_start=1).final
    u = (B.T * p).applyfunc(lambda drive: sympy.Max(-1, sympy.Min(2, drive)))
    rhs = [*(A * x + B * u), *(-A.T * p), u.dot(u)]
    with mpmath.workdps(70):
        run = numeric.solve_ode(rhs, [*x, *p, energy], [*start, *p0, 0], 1, 54)
    for value, wanted in zip(run.final, target, strict=False):
        assert gap(value, Rational(str(wanted))) < 1e-48
    assert gap(run.final[-1], sympy.Float(best.energy, 80)) < 1e-48
    there = dict(zip(p, (sympy.Float(v, 60) for v in run(0.3)[n:-1]), strict=True))
    assert all(gap(a, b) < 1e-48 for a, b in zip(best(0.3), u.subs(there), strict=True))


def discretised(A, B, Q, target, horizon, lower, upper, steps):
    """The best piecewise constant input, by bounded least squares with a heavy penalty."""
    n, m = B.shape
    block = scipy.linalg.expm(np.block([[A, B], [np.zeros((m, n + m))]]) * horizon / steps)
    powers = (np.linalg.matrix_power(block[:n, :n], steps - 1 - k) for k in range(steps))
    reach = np.hstack([power @ block[:n, n:] for power in powers])
    cost = np.kron(np.eye(steps), np.linalg.cholesky(Q).T) * np.sqrt(horizon / steps)
    wanted = np.concatenate([1e5 * target, np.zeros(m * steps)])
    bounds = np.tile(lower, steps), np.tile(upper, steps)
    u = scipy.optimize.lsq_linear(np.vstack([1e5 * reach, cost]), wanted, bounds, "bvls", 1e-14).x
    return np.sum((cost @ u) ** 2), u.reshape(steps, m)


def test_a_coupled_system_with_a_coupled_weight_agrees_with_a_discretisation():
    A = np.array([[-1, 2, 0, 0], [-2, -0.5, 1, 0], [0, 0.5, 0.25, 1], [1, 0, 0, -2]])
    B = np.array([[1, 0, 0], [0, 1, 0], [0, 0, 0], [0, 1, 1]])
    Q = np.array([[2, 1, 0], [1, 2, -1], [0, -1, 3]])
    target, lower, upper = np.array([0.7, -0.1, 1, 0.5]), [-0.3, -0.5, 0.1], [0.8, 0.6, np.inf]
    best = optimal_input(A, B, target, 3, lower=lower, upper=upper, weight=Q)
    energy, inputs = discretised(A, B, Q, target, 3, lower, upper, 90)
    assert {status for arc in best.arcs for status in arc.status} == {"lower", "free", "upper"}
    assert best.energy < energy < best.energy * 1.001
    middles = (np.arange(90) + 0.5) / 30
    assert np.abs(np.array(best(middles), dtype=float) - inputs).max() < 0.02


def test_a_long_chain_of_integrators_survives_its_ill_conditioned_gramian():
    n, f = 10, sympy.factorial
    A = Matrix(n, n, lambda i, j: int(j == i + 1))
    best = optimal_input(A, sympy.eye(n)[:, -1], sympy.eye(n)[:, 0], 1)
    # From rest to rest, the input is a Legendre polynomial of degree n - 1.
    exact = (2 * n - 1) * (f(2 * n - 2) / f(n - 1)) ** 2
    assert gap(best.energy, exact) < 1e-15 * exact


def test_the_peak_of_an_oscillating_input_lies_inside():
    best = optimal_input([[0, 1], [-1, 0]], [0, 1], [1, 0], 2 * sympy.pi, digits=30)
    assert gap(best.peak[0], 1 / sympy.pi) < 1e-30 and gap(best.trough[0], -1 / sympy.pi) < 1e-30


def test_an_uncontrollable_system_reaches_what_it_can():
    twins = ([[-1, 0], [0, -1]], [1, 2])
    best = optimal_input(*twins, [1, 2], 2, upper=1.5)
    assert gap(best.energy, Rational("2.0857123598186480")) < 1e-15
    with pytest.raises(UnreachableError, match=r"no input moves -2\*x1 \+ x2"):
        optimal_input(*twins, [1, 1], 2)


@pytest.mark.parametrize(
    ("system", "target", "bounds", "reason"),
    [
        (([[-1]], [1]), [1], {"upper": 1}, r"x1 is at most 0\.63212"),
        (DOUBLE, [1, 0], {"lower": -3, "upper": 3}, r"x1 - 0\.5\*x2 is at most 0\.75 "),
        (CHAIN, [1, -1], {"lower": 0}, "x2 is at least 0 "),
        (CHAIN, [1, 0], {"lower": 0}, "with an energy below"),
    ],
)
def test_an_unreachable_target_comes_with_its_reason(system, target, bounds, reason):
    with pytest.raises(UnreachableError, match=reason):
        optimal_input(*system, target, 1, **bounds)


def test_rounding_does_not_put_a_coasting_state_out_of_reach():
    A, target = [[-1, 0], [0, -3]], [1, sympy.exp(-6)]
    best = optimal_input(A, [1, 0], target, 2, lower=0, upper=1.5, x0=[0, 1])
    assert gap(best.energy, Rational("2.0857123598186480")) < 1e-15


def test_the_shortest_horizon_puts_the_peak_on_the_bound():
    found = shortest_horizon(*DOUBLE, [1, 0], 10, lower=-2, upper=5, digits=25)
    assert gap(found, sqrt(3)) < 1e-24
    idle = shortest_horizon([[2, 0], [0, 3]], sympy.eye(2), [1, 0], 5, lower=0, upper=1)
    assert gap(idle, sympy.asinh(2) / 2) < 1e-15
    with pytest.raises(UnreachableError, match=r"breaks a bound, by 0\.5"):
        shortest_horizon([[-1]], [1], [1], 20, upper=1.5)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"lower": 2, "upper": 1}, "lower must not exceed upper"),
        ({"upper": [1, 2]}, "upper must have one entry"),
        ({"upper": -np.inf}, "upper must be finite"),
        ({"weight": [[-1]]}, "weight must be positive definite"),
        ({"horizon": 0}, "horizon must be positive"),
        ({"target": [1, sympy.Symbol("y")]}, "target must hold numbers, not y"),
        ({"target": [1]}, "target must be 2 by 1"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(InputError, match=message):
        optimal_input(*DOUBLE, **({"target": [1, 0], "horizon": 1} | change))


@pytest.mark.parametrize("target", [0, -1])
def test_a_bound_that_never_binds_allows_any_horizon(target):
    # The input has the target's sign throughout, so it stays below any positive bound.
    assert shortest_horizon([[-1]], [1], [target], 2, upper=4) == 0
