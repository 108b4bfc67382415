"""The engines take the same kinds of objects, under the same names."""

import importlib
import inspect
import pkgutil

import control
import numpy as np
import pytest
import sympy
from scipy import linalg, signal

import numeric
import proofs
import symbolic
from symbolic import InputError, energy, impulsive, linear, lyapunov, pontryagin

x, y, u, a = sympy.symbols("x y u a", real=True)
A, B, C, D = np.array([[-0.5, 0], [0.25, -0.75]]), [[1.0], [0.0]], [[0.0, 1.0]], [[0.0]]
ENGINES = [
    importlib.import_module(module.name)
    for root in (symbolic, numeric)
    for module in pkgutil.walk_packages(root.__path__, f"{root.__name__}.")
    if module.ispkg
]


@pytest.mark.parametrize("package", [symbolic, numeric, proofs, proofs.strategies, *ENGINES])
def test_no_module_hides_a_public_name(package):
    modules = {module.name for module in pkgutil.iter_modules(package.__path__) if not module.ispkg}
    assert not modules & set(package.__all__)


@pytest.mark.parametrize("package", ENGINES)
def test_the_initial_state_is_x0_and_values_are_parameters(package):
    functions = filter(inspect.isfunction, (getattr(package, name) for name in package.__all__))
    arguments = {name for function in functions for name in inspect.signature(function).parameters}
    assert not arguments & {"start", "initial", "at", "values"}


@pytest.mark.parametrize("key", [a, "a"])
def test_a_parameter_is_given_by_symbol_or_by_name(key):
    expected = pytest.approx(np.exp(-2), rel=1e-7)
    assert numeric.solve_ode([-a * x], [x], [1], 1, parameters={key: 2}).final[0] == expected
    problem = pontryagin.ControlProblem(
        {x: u - a * x}, {u: np.array([0, 1.0])}, {x: 1}, 1, terminal_cost=x, parameters=[a]
    )
    idle = pontryagin.Schedule([1], [0])
    assert numeric.pontryagin.simulate(problem, idle, parameters={key: 2}).cost == expected
    loop = impulsive.PulseLoop(impulsive.Plant(-a, 1, 1), 1, 1)
    assert numeric.impulsive.simulate(loop, [0], 1, parameters={key: 2}).states[1, 0] == expected


def test_a_state_cannot_be_a_parameter_by_name():
    with pytest.raises(InputError, match="lists x twice"):
        numeric.solve_ode([-x], [x], [1], 1, parameters={"x": 2})


@pytest.mark.parametrize("make", [control.ss, signal.StateSpace])
def test_a_state_space_object_stands_for_its_matrices(make):
    flow, steps = make(A, B, C, D), make(A, B, C, D, dt=0.1)
    for system, P in [
        (flow, linalg.solve_continuous_lyapunov(A.T, -np.eye(2))),
        (steps, linalg.solve_discrete_lyapunov(A.T, np.eye(2))),
    ]:
        assert np.array(lyapunov.solve_lyapunov(system), float) == pytest.approx(P)
    assert energy.is_metzler(flow) and linear.stability_conditions(flow) == ()
    assert impulsive.Plant(flow, sympy.tanh) == impulsive.Plant(A, B, C, sympy.tanh)
    with pytest.raises(linear.UnstableError):
        linear.stability_conditions(make(4 * A, B, C, D, dt=0.1))


@pytest.mark.parametrize("make", [control.tf, signal.lti])
def test_a_transfer_function_is_refused_with_advice(make):
    with pytest.raises(InputError, match="must be in state-space form"):
        symbolic.gramian(make([1], [1, 2]), 1)


def test_arrays_may_hold_symbols():
    state = np.array([x, y])
    final = numeric.solve_ode(A @ state, state, np.ones(2), 1.0).final
    assert final == pytest.approx(linalg.expm(A) @ np.ones(2), rel=1e-7)
    assert numeric.lambdify(state, A @ state)(1.0, 2.0) == pytest.approx(A @ [1, 2])
    assert numeric.lambdify(state, A * x)(2.0, 0.0) == pytest.approx(2 * A)
