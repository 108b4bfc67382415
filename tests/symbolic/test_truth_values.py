"""A result that reports a failure is false, so that `assert result` cannot pass on one."""

import pytest
import sympy

from symbolic import descriptor, energy, impulsive, pontryagin

x, u = sympy.symbols("x u", real=True)
TIED = descriptor.FractionalSystem([[1, 0], [0, 0]], [[0, 1], [1, 1]], [0, 1], [0.5, 0.6])
LAGS = descriptor.FractionalSystem(sympy.eye(2), sympy.diag(1, 2), [1, 1], 0.5)


def problem(cost, bounds=(-1, 1)):
    return pontryagin.ControlProblem({x: u}, {u: bounds}, {x: 1}, 1, running_cost=cost)


def design(slope):
    plant = impulsive.Plant(-1, 1, 1)
    return impulsive.design_gains(plant, 3, sympy.log(2), dose_slope=slope, period_slope=0)


@pytest.mark.parametrize(
    ("derive", "success", "failure"),
    [
        (lambda x0: descriptor.solve(TIED, x0, [0, 1, 0]), [1, -1], [1, 1]),
        (lambda steps: descriptor.reachability(LAGS, steps), 2, 1),
        (lambda steps: descriptor.minimum_energy(LAGS, [1, 0], steps), 2, 1),
        (lambda upper: energy.shortest_horizon([[-1]], [1], [1], upper=upper), 3, 1),
        (design, -1, -4),
        (lambda bounds: pontryagin.solve_extremal(problem(u**2, bounds)), None, (0, 1)),
        (lambda cost: pontryagin.solve_costates(problem(cost)), x, x**2),
        (lambda cost: pontryagin.control_law(problem(cost)), u**2, u**4 + sympy.sin(5 * u)),
        (lambda cost: pontryagin.singular_arc(problem(cost)), x**2, -(x**2)),
    ],
)
def test_success_is_true_and_failure_is_false(derive, success, failure):
    assert derive(success)
    assert not derive(failure)
