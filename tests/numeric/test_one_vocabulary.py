"""The engines take the same kinds of objects, under the same names."""

import importlib
import inspect
import pkgutil

import control
import numpy as np
import pytest
import sympy
from scipy import linalg, signal, sparse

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
    # These export nothing, or only their modules.
    if module.ispkg and module.name.rpartition(".")[2] not in ("algebra", "squares", "applications")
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


def test_a_sparse_matrix_is_a_matrix():
    assert symbolic.matrix_exponential(sparse.csr_array(A)) == symbolic.matrix_exponential(A)


def test_a_scalar_weight_is_a_multiple_of_the_identity():
    # Two equal inputs share the work: each is 1/2, and costs 2/4.
    both = ([[0]], [[1, 1]], [1], 1)
    system = symbolic.descriptor.FractionalSystem([[1]], [[0]], [[1, 1]], 0.5)
    assert symbolic.gramian([[0]], [[1, 1]], 1, weight=2)[0] == 1
    assert energy.minimum_energy(*both, weight=2).energy == 1
    assert float(numeric.energy.optimal_input(*both, weight=2).energy) == pytest.approx(1)
    assert symbolic.descriptor.minimum_energy(system, [1], 1, weight=2).energy == 1
    assert numeric.descriptor.least_squares_energy(system, [1], 1, weight=2).energy == 1


def test_a_lyapunov_simulation_takes_parameters():
    motion = numeric.lyapunov.simulate(
        lyapunov.Dynamics([-a * x], [x]), a * x**2, [1], [1], parameters={"a": 2}
    )
    assert motion.V[0] == pytest.approx(2 * np.exp(-4), rel=1e-7)


@pytest.mark.parametrize("discrete", [False, True])
def test_the_transpose_of_a_complex_matrix_is_conjugated(discrete):
    M, Q = np.array([[-0.5 + 0.25j, 1j], [0, -0.25]]), np.array([[2, 1j], [-1j, 1]])
    expected = (
        linalg.solve_discrete_lyapunov(M.conj().T, Q)
        if discrete
        else linalg.solve_continuous_lyapunov(M.conj().T, -Q)
    )
    found = lyapunov.solve_lyapunov(M, Q, discrete=discrete)
    assert np.array(found, complex) == pytest.approx(expected)


FLOW, LOOP = lyapunov.Dynamics([-x], [x]), impulsive.PulseLoop(impulsive.Plant(-1, 1, 1), 1, 1)
UNKNOWN = sympy.Function("f")


def steered(rate):
    return pontryagin.ControlProblem({x: rate}, {u: (0, 1)}, {x: 1}, 1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: symbolic.gramian(A, B, 1, discrete="no"), "discrete must be True or False"),
        (lambda: lyapunov.Dynamics([-x], [x], discrete="no"), "discrete must be True or False"),
        (lambda: numeric.ode.Event(x, stop="no"), "stop must be True or False"),
        (lambda: symbolic.matrix_exponential([[a * sympy.oo]]), "must be finite"),
        (lambda: energy.minimum_energy(A, B, [1, 0], 1, time=[]), "time must be a SymPy symbol"),
        (lambda: numeric.solve_ode(-x, x, 1, 1).error_at(0, side="left"), "side must be"),
        (lambda: impulsive.cycle_jacobian(LOOP, 1), "states must list"),
        (lambda: numeric.impulsive.simulate(LOOP, [0], 2).corridor([0, 1]), "single times"),
        (lambda: numeric.impulsive.plot_sweep(LOOP, None), "sweep must be a Sweep"),
        (
            lambda: numeric.impulsive.plot_trajectory(numeric.impulsive.simulate(LOOP, [0], 1), 1),
            "axes must be",
        ),
        (lambda: proofs.check_stability(FLOW, x**2, seed="one"), "seed must be a whole number"),
        (lambda: proofs.possible_switches(steered(u), timeout=a), "number of seconds"),
        (lambda: proofs.check_closed_form(1, 0, x, 1, 1, given=[a]), "given must map"),
        (
            lambda: numeric.pontryagin.optimise_directly(steered(u * sympy.DiracDelta(x))),
            "cannot be evaluated",
        ),
        (lambda: numeric.pontryagin.optimise_directly(steered(sympy.I * x)), "no finite cost"),
        (
            lambda: numeric.impulsive.simulate(impulsive.PulseLoop(LOOP.plant, UNKNOWN, 1), [0], 1),
            "cannot be evaluated",
        ),
    ],
)
def test_bad_input_gets_an_error_that_names_it(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize("digits", [None, 20])
def test_a_complex_equation_is_not_cast_to_a_real_one(digits):
    with pytest.raises(numeric.ode.IntegrationError, match="not a finite real number"):
        numeric.solve_ode(sympy.I * x, x, 1, 1, digits)


def test_an_unknown_function_certifies_no_region():
    system = lyapunov.Dynamics([x**2 * UNKNOWN(x) - x], [x])
    assert proofs.region_of_attraction(system, x**2).level == 0
