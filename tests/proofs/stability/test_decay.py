import numpy as np
import pytest
import sympy
from scipy.integrate import solve_ivp

from numeric.lyapunov import simulate
from proofs import check_stability, decay_bound, region_of_attraction
from symbolic import InputError
from symbolic.lyapunov import Dynamics, derivative

x, y, u, t = sympy.symbols("x y u t", real=True)
k = sympy.Symbol("k", integer=True)
GLOBAL = "globally asymptotically stable"


def test_a_scalar_flow_and_map_have_their_own_rates():
    flow = decay_bound(Dynamics([-3 * x - x**3], [x]), x**2)
    assert (flow.conclusion, flow.rate, flow.overshoot) == ("exponentially stable", 3, 1)
    assert decay_bound(Dynamics([-x / 2], [x], discrete=True), x**2).rate == sympy.S.Half


def test_a_driven_motion_keeps_within_the_bound():
    found = decay_bound(Dynamics([4 * y - x, u - y - y**3], [x, y]), inputs=[u])
    assert found.conclusion == "input-to-state stable"
    for push in (0, 0.3):
        times = np.linspace(0, 12, 200)
        motion = solve_ivp(
            lambda _, s, push=push: [4 * s[1] - s[0], push - s[1] - s[1] ** 3],
            (0, 12),
            [0, 0.1],
            t_eval=times,
        )
        decay = float(found.overshoot) * np.exp(-float(found.rate) * times)
        assert (np.hypot(*motion.y) <= 0.1 * decay + float(found.gain) * push).all()


@pytest.mark.parametrize(("rhs", "inputs"), [(-(x**3), []), (-x + x * u, [u])])
def test_slow_decay_and_a_destabilising_input_get_no_bound(rhs, inputs):
    found = decay_bound(Dynamics([rhs], [x]), x**2, inputs=inputs)
    assert not found and found.rate is None


def test_an_input_is_a_symbol_of_the_field():
    with pytest.raises(InputError, match="inputs must be"):
        decay_bound(Dynamics([-x], [x]), x**2, inputs=[x])


def test_the_derivative_includes_that_in_time():
    assert derivative(Dynamics([-x], [x], time=t), t * x**2).equals(x**2 - 2 * t * x**2)
    stepped = derivative(Dynamics([x], [x], discrete=True, time=k), k * x**2)
    assert sympy.expand(stepped) == x**2


def test_a_function_that_varies_within_bounds_shows_attraction():
    g = 1 / (1 + t)
    system = Dynamics([-x - g * y, x - y], [x, y], time=t)
    assert check_stability(system, x**2 + (1 + g) * y**2).conclusion == GLOBAL


def test_a_function_that_fades_shows_nothing():
    """V falls along x = exp(t), since it does not stay above a function of x alone."""
    report = check_stability(Dynamics([x], [x], time=t), sympy.exp(-3 * t) * x**2)
    assert report.conclusion == "not shown" and "uniformly positive" in report.remedy
    assert not region_of_attraction(Dynamics([x], [x], time=t), sympy.exp(-3 * t) * x**2)


def test_damping_that_fades_or_grows_does_not_attract():
    """x = exp(1/(1 + t)) and x = 1 + exp(-t) are motions."""
    fading = Dynamics([-x / (1 + t) ** 2], [x], time=t)
    assert check_stability(fading, x**2).conclusion == "stable"
    growing = Dynamics([y, -x - (2 + sympy.exp(t)) * y], [x, y], time=t)
    assert check_stability(growing, x**2 + y**2).conclusion == "stable"


def test_a_simulation_follows_the_time():
    motion = simulate(Dynamics([-2 * t * x], [x], time=t), x**2, [1], [0, 1])
    assert motion.states.ravel() == pytest.approx([1, np.exp(-1)])


def test_a_map_rests_at_its_fixed_point():
    system = Dynamics([x / 2 + 1], [x], discrete=True, equilibrium=[2])
    report = check_stability(system, (x - 2) ** 2)
    assert report.conclusion == GLOBAL and sympy.solve(report.invariant_set, x) == [2]
    assert not check_stability(system, x**2)


@pytest.mark.parametrize(
    "options",
    [{"time": x}, {"equilibrium": [x]}, {"equilibrium": [0, 0]}, {"time": t, "equilibrium": [t]}],
)
def test_a_bad_time_or_equilibrium_is_refused(options):
    with pytest.raises(InputError, match=r"time|equilibrium"):
        Dynamics([-x], [x], **options)
