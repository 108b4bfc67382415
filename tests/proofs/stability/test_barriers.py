import numpy as np
import pytest
import sympy
from scipy.integrate import solve_ivp

from proofs import check_barrier, find_barrier
from symbolic import InputError
from symbolic.lyapunov import Dynamics

x, y = sympy.symbols("x y", real=True)
DRIFT = Dynamics([1], [x])


def test_a_barrier_that_is_found_parts_the_motions_from_the_unsafe_set():
    system = Dynamics([y, -x + x**3 / 3 - y], [x, y])
    initial, unsafe = (x - 1) ** 2 + y**2 <= 0.25, (x + 1) ** 2 + (y + 1) ** 2 <= 0.16
    found = find_barrier(system, initial=initial, unsafe=unsafe)
    assert found.conclusion == "safe"
    B, field = (sympy.lambdify([x, y], part) for part in (found.candidate, list(system.rhs)))
    for turn in np.exp(1j * np.arange(6)):
        start = [1 + turn.real / 2, turn.imag / 2]
        assert B(*solve_ivp(lambda _, s: field(*s), (0, 2), start).y).max() <= 0
        assert B(-1 + 0.4 * turn.real, -1 + 0.4 * turn.imag) > 0


def test_a_map_and_a_union_of_unsafe_sets():
    system = Dynamics([x / 2 + sympy.Rational(1, 4)], [x], discrete=True)
    assert find_barrier(system, initial=x**2 <= 1, unsafe=(x >= 2) | (x <= -2))


@pytest.mark.parametrize(
    ("system", "B", "failing"),
    [
        (DRIFT, x, "never crossed"),
        (DRIFT, x**3, "never crossed"),  # B' = 0 where B = 0, and still the motion passes.
        (Dynamics([-x], [x]), x + 2, "nonpositive at the start"),
        (Dynamics([-x], [x]), x - 1, "positive where unsafe"),
        (Dynamics([-3 * x], [x], discrete=True), x, "never crossed"),
    ],
)
def test_the_hypothesis_that_fails_is_named(system, B, failing):
    found = check_barrier(system, B, initial=x <= -1, unsafe=x >= 1)
    assert not found and found.hypotheses[failing].verdict == "refuted" and failing in found.remedy


def test_a_barrier_with_a_pole_is_none():
    assert not check_barrier(DRIFT, 1 / x, initial=x <= -1, unsafe=x >= 1)


def test_a_strict_fall_on_the_boundary_is_enough():
    bistable = Dynamics([x**3 - x], [x])
    assert check_barrier(bistable, x - sympy.S.Half, initial=x <= 0, unsafe=x >= 1)


def test_an_unsafe_system_is_only_not_shown():
    found = find_barrier(DRIFT, initial=x <= -1, unsafe=x >= 1, degree=2)
    assert (found.conclusion, found.tried) == ("not shown", ("degree 1", "degree 2"))


def test_an_empty_set_is_refused():
    with pytest.raises(InputError, match="unsafe holds no state"):
        check_barrier(DRIFT, x, initial=x <= 0, unsafe=(x > 1) & (x**2 < 1))
