"""What a search finds is checked again by samples and by simulation, which owe it nothing."""

import numpy as np
import pytest
import sympy
from scipy.integrate import solve_ivp

from proofs import check_stability, find_lyapunov
from proofs.stability import search
from symbolic import InputError
from symbolic.lyapunov import Dynamics

x, y, z, t, p = sympy.symbols("x y z t p", real=True)
GLOBAL, LOCAL = "globally asymptotically stable", "asymptotically stable"


def plane(*rhs, **options):
    return Dynamics(rhs, [x, y], **options)


def assert_falls(system, V, points, values=()):
    if system.discrete:
        change = V.subs(dict(zip(system.states, system.rhs, strict=True)), simultaneous=True) - V
    else:
        change = (sympy.Matrix([V]).jacobian(system.states) * system.rhs)[0]
    heights, rates = sympy.lambdify(system.states, [V.subs(values), change.subs(values)])(*points.T)
    assert (heights > 0).all() and (rates <= 1e-9 * heights).all()


def cloud(count, radius):
    return np.random.default_rng(0).uniform(-radius, radius, (2000, count))


@pytest.mark.parametrize(
    "system",
    [
        plane(y, -x - x**3 - y),
        plane(y, -(x**3) - y**3),  # Needs LaSalle's principle.
        plane(-x + x * y, -y),  # Has no polynomial V.
        plane(y - x / (1 + x**2), -x - y),
        plane(y, -sympy.tanh(x) - y),
        plane(y / 2, -x / (1 + y**2) / 2, discrete=True),
        Dynamics([10 * (y - x), x / 3 - y - x * z, x * y - 2 * z], [x, y, z]),
    ],
    ids=str,
)
def test_a_global_function_is_found_with_small_whole_coefficients(system):
    found = find_lyapunov(system)
    assert (found.conclusion, found.domain) == (GLOBAL, None)
    assert all(
        c.is_Integer and abs(c) < 20 for c in found.candidate.as_coefficients_dict().values()
    )
    assert_falls(system, found.candidate, cloud(len(system.states), 20))


def test_one_function_serves_a_box_of_parameters():
    system = plane(y, -p * x - y - x**3)
    found = find_lyapunov(system, assume=[p >= 1, p <= 2])
    assert found.conclusion == GLOBAL
    for value in (1, 2):
        assert_falls(system, found.candidate, cloud(2, 5), {p: value})


def test_a_box_with_unstable_members_is_not_shown():
    found = find_lyapunov(Dynamics([p * x], [x]), assume=[p >= -1, p <= 1], degree=2)
    assert found.conclusion == "not shown"


@pytest.mark.parametrize(
    "system",
    [plane(-y, x + (x**2 - 1) * y), plane(y, -sympy.sin(x) - y), plane(x**4 - x**3, x**2 - y)],
    ids=str,
)
def test_every_motion_from_the_region_comes_to_rest(system):
    found = find_lyapunov(system, degree=2 if system.rhs.has(sympy.sin) else 4)
    assert found.conclusion == LOCAL
    points = cloud(2, 4)
    points = points[sympy.lambdify([x, y], found.domain)(*points.T)]
    assert_falls(system, found.candidate, points)
    field = sympy.lambdify([x, y], list(system.rhs))
    for start in points[np.argsort(np.hypot(*points.T))[-4:]]:
        assert np.hypot(*solve_ivp(lambda _, s: field(*s), (0, 200), start).y[:, -1]) < 0.1


def test_the_region_is_the_true_one_where_that_is_a_disc():
    ring = x**2 + y**2 - 1
    found = find_lyapunov(plane(x * ring - y, x + y * ring), degree=2)
    assert found.candidate == x**2 + y**2 and 0.99 <= found.domain.rhs <= 1


def test_an_energy_keeps_to_its_own_well():
    found = find_lyapunov(plane(y, -sympy.sin(x) - y**3), degree=4)
    assert found.conclusion == LOCAL
    assert found.domain.subs({x: 2, y: 0}) and not found.domain.subs({x: 2 * sympy.pi, y: 0})


def test_an_equilibrium_elsewhere_is_reported_in_the_users_states():
    found = find_lyapunov(Dynamics([x * (1 - x)], [x], equilibrium=[1]), degree=2)
    assert found.conclusion == LOCAL and found.candidate == (x - 1) ** 2
    assert found.domain.subs(x, sympy.Rational(1, 10)) and not found.domain.subs(x, 0)


@pytest.mark.parametrize(
    "system",
    [
        plane(y, sympy.sin(x) - y),
        plane(y + x / 100, -x),
        plane(x**2, -y),
        plane(y + x**3, y**3 - x),
        plane(-2 * x + y**2, y / 2, discrete=True),
    ],
    ids=str,
)
def test_instability_is_proved(system):
    found = find_lyapunov(system, degree=2)
    assert found.conclusion == "unstable" and not found
    assert "Chetaev's theorem" in found.trusts


def test_a_centre_is_stable_and_no_more():
    assert find_lyapunov(plane(y, -x), degree=2).conclusion == "stable"


def test_failure_is_never_instability(monkeypatch):
    monkeypatch.setattr(search, "combination", lambda *_: None)
    found = find_lyapunov(plane(-(x**3), -(y**3)), degree=2)
    assert (found.conclusion, found.candidate, found.trusts) == ("not shown", None, ())
    assert "degree 2, everywhere" in found.tried and "no evidence of instability" in str(found)


@pytest.mark.parametrize("rate", [-sympy.sign(x), -(10**400) * x + y])
def test_a_field_that_is_out_of_reach_is_no_error(rate):
    assert find_lyapunov(plane(rate, -y), degree=2).conclusion in ("not shown", GLOBAL)


def test_a_wrong_proposal_proves_nothing(monkeypatch):
    monkeypatch.setattr(search, "combination", lambda *_: x**2 + y**2)
    assert find_lyapunov(plane(x**3, -y), degree=2).conclusion in ("not shown", "unstable")


def test_stable_linear_parts_at_each_time_do_not_make_a_system_stable():
    """Markus and Yamabe's example has eigenvalues with real part -1/4, and grows as exp(t/2)."""
    c, s = sympy.cos(t), sympy.sin(t)
    A = sympy.Matrix([[3 * c**2 - 2, 2 - 3 * s * c], [-2 - 3 * s * c, 3 * s**2 - 2]]) / 2
    assert not find_lyapunov(Dynamics(A * sympy.Matrix([x, y]), [x, y], time=t), degree=2)


def test_modes_share_a_function():
    modes = [plane(-x + y, -y), plane(-x, x / 2 - 2 * y)]
    found = find_lyapunov(modes)
    assert found.conclusion == GLOBAL
    assert all(check_stability(mode, found.candidate).conclusion == GLOBAL for mode in modes)


def test_stable_modes_that_switching_destabilises_share_none():
    modes = [plane(-x + 10 * y, -100 * x - y), plane(-x + 100 * y, -10 * x - y)]
    assert find_lyapunov(modes, degree=4).conclusion == "not shown"


def test_lasalle_is_not_used_under_switching():
    """Each mode is damped, but switching between them can hold y at 0."""
    assert find_lyapunov([plane(y, -x - y), plane(-y, x - y)], degree=2).conclusion == "stable"


@pytest.mark.parametrize(
    ("dynamics", "options", "message"),
    [
        (plane(1 - x, -y), {}, "the origin is not an equilibrium"),
        (plane(-x, -y, equilibrium=[1, 0]), {}, r"the point \[1, 0\] is not an equilibrium"),
        ([plane(-x, -y), Dynamics([-x], [x])], {}, "the same states"),
        ([], {}, "one or more systems"),
        (plane(-x, -y), {"degree": 1}, "degree"),
        ("x' = -x", {}, "must be a Dynamics"),
    ],
)
def test_bad_input_is_named(dynamics, options, message):
    with pytest.raises(InputError, match=message):
        find_lyapunov(dynamics, **options)
