import numpy as np
import pytest
import sympy
from sympy import Abs, Rational, cos, oo, pi, sin

from numeric.lyapunov import simulate
from proofs.stability import region_of_attraction
from symbolic.lyapunov import Dynamics, solve_lyapunov

x, y, z = sympy.symbols("x y z", real=True)
k = sympy.Symbol("k", positive=True)
DISC = x**2 + y**2


def flow(*rhs):
    return Dynamics(rhs, [x, y][: len(rhs)])


@pytest.mark.parametrize(
    ("system", "V", "domain", "level"),
    [
        (flow(-x + 3 * x**3), x**2, None, Rational(1, 3)),
        (flow(-x + x**3 / 10**6), x**2, None, 10**6),
        (flow(y, -x - (1 - x**2) * y), DISC, None, 1),
        (flow(-2 * x + x * y, -2 * y + x**2), DISC, None, Rational(27, 4)),
        (flow(-x, -y), DISC, None, oo),
        (flow(-x, -y), DISC, (x < 2) & (y > -3), 4),
        (flow(-x * (x - 2) ** 2), x**2, None, 4),  # V never rises, but x = 2 is at rest.
        (flow(-x / (x - 2) ** 2), x**2, None, 4),
        (flow(y, -sin(x) - y), 1 - cos(x) + y**2 / 2, Abs(x) < pi, 2),
        (flow(y, -x + x**3 - y), 2 * x**2 - x**4 + 2 * y**2, x**2 < 1, 1),
        (Dynamics([2 * x**2], [x], discrete=True), x**2, None, Rational(1, 4)),
        (Dynamics([-x / 2], [x], discrete=True), x**2, x > -1, 1),
        (Dynamics([y * z - x, x * z - y, x * y - z], [x, y, z]), DISC + z**2, None, 3),
        (flow(x), x**2, None, 0),
        (flow(y, -x), DISC, None, 0),
        (flow(y, -x + x**3 - y), 2 * x**2 - x**4 + 2 * y**2, None, 0),
    ],
)
def test_the_level_is_the_one_found_by_hand(system, V, domain, level):
    assert region_of_attraction(system, V, domain=domain).level == level


def test_an_irrational_level_is_bracketed_and_its_rim_is_attracted():
    system, state = flow(-y, x + (x**2 - 1) * y), sympy.Matrix([x, y])
    V = (state.T * solve_lyapunov([[0, -1], [1, -1]]) * state)[0].expand()
    found = region_of_attraction(system, V)
    # V' = -r^2 + r^4 q(angle), so along each ray it changes sign at r^2 = 1/q.
    c, s = np.cos(angles := np.linspace(0, np.pi, 200_001)), np.sin(angles)
    q, unit = c**2 * s * (2 * s - c), 1.5 * c**2 - c * s + s**2
    true_level = (unit[q > 0] / q[q > 0]).min()
    assert found.level < true_level <= found.ceiling < found.level + Rational(1, 1000)
    for i in range(0, 200_000, 50_000):
        start = np.sqrt(float(found.level) / unit[i]) * np.array([c[i], s[i]])
        assert simulate(system, V, start, [40]).V[0] < 1e-9


def test_a_bounded_V_certifies_only_bounded_sublevel_sets():
    assert 0.999 < region_of_attraction(flow(-x, -y), x**2 / (1 + x**2) + y**2).level < 1


def test_a_given_level_may_depend_on_the_parameters():
    system = flow(-k * x + x**3)
    assert region_of_attraction(system, x**2, level=k).level == k
    too_high = region_of_attraction(system, x**2, level=2 * k)
    assert (too_high.level, too_high.region) == (0, sympy.false)
    assert too_high.witness["x"] ** 2 > too_high.witness["k"]
    assert region_of_attraction(system, x**2, assume=[k >= 3]).level == 3


@pytest.mark.parametrize(
    ("rhs", "V"),
    [
        ([x**3 + 2 * y**2 - x, x**3 - y**3 + 2 * x * y - 2 * y], x**2 / 2 + y**2 / 4),
        ([x**2 * y**2 + 2 * y**4 - x**3 + y, y**4 - x - y], x**2 + y**2),
    ],
)
def test_the_level_is_where_a_grid_first_sees_V_rise(rhs, V):
    change = V.diff(x) * rhs[0] + V.diff(y) * rhs[1]
    grid = np.meshgrid(*[np.linspace(-3, 3, 1500)] * 2)
    heights, changes = sympy.lambdify([x, y], [V, change])(*grid)
    level = region_of_attraction(Dynamics(rhs, [x, y]), V).level
    assert 0.99 * heights[changes > 0].min() < level <= heights[changes > 0].min()
