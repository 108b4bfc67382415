"""The best control, against a search over a grid, and singular arcs worked by hand."""

from dataclasses import replace

import numpy as np
import pytest
import sympy
from sympy import Rational, cos, exp, log, sin, sqrt

from symbolic import InputError
from symbolic.pontryagin import (
    ControlProblem,
    IntegralConstraint,
    control_law,
    necessary_conditions,
    singular_arc,
    switching_derivatives,
)

x, y, z, u, v, t, k, p1, p2 = sympy.symbols("x y z u v t k p1 p2", real=True)
OPPOSITE = {"convex": "concave", "concave": "convex"}


def scalar(cost, bounds=(-1, 2), rate=u):
    return ControlProblem(
        {x: rate}, {u: bounds}, {x: 0}, 1, running_cost=cost + x**2, parameters=k, time=t
    )


@pytest.mark.parametrize("convention", ["minimum", "maximum"])
@pytest.mark.parametrize(
    ("problem", "shape"),
    [
        (scalar(u / 3), "affine"),
        (scalar(u**2), "convex"),
        (scalar(-(u**2)), "concave"),
        (scalar(u**4), "convex"),
        (scalar(exp(u)), "convex"),
        (scalar(abs(u)), "convex"),
        (scalar(-sqrt(u), (0, 2)), "convex"),
        (scalar(-log(u), (0, 2)), "convex"),
        (scalar(u**3, (0, 2)), "convex"),
        (scalar(1 / u, (Rational(1, 2), 2)), "convex"),
        (scalar(sqrt(u), (0, 2)), "concave"),
        (scalar(u / 3, rate=u**2), "undetermined"),
    ],
    ids=lambda value: str(getattr(value, "running_cost", value)),
)
def test_the_law_is_the_best_value_on_a_fine_grid(problem, shape, convention):
    conditions = necessary_conditions(problem, convention=convention)
    found = control_law(conditions)
    assert found.shape == (shape if convention == "minimum" else OPPOSITE.get(shape, shape))
    grid = np.linspace(*map(float, problem.controls[u]), 3001)
    objective = sympy.lambdify([u, p1], conditions.sign * conditions.hamiltonian.subs(x, 0))
    for costate in (-40, -3, -0.6, 0, 0.2, 1.3, 40):
        with np.errstate(divide="ignore"):
            best = grid[np.argmin(objective(grid, costate))]
        assert float(found.law.subs(p1, Rational(str(costate)))) == pytest.approx(best, abs=2e-3)


@pytest.mark.parametrize(
    "cost",
    [
        u**3,
        sin(4 * u),
        1 / u**2,
        sympy.Max(u, 0),
        sympy.floor(u),
        sympy.Piecewise((u, u > 0), (0, True)),
    ],
)
def test_a_hamiltonian_of_no_single_shape_gets_no_law(cost):
    found = control_law(scalar(cost))
    assert (found.shape, found.law) == ("undetermined", None)
    assert "No closed form" in found.note


@pytest.mark.parametrize(("cost", "best"), [(-sqrt(u), Rational(1, 4)), (-log(u), 1)])
def test_a_control_with_no_optimum_is_infinite(cost, best):
    law = control_law(scalar(cost, (0, None))).law
    assert [law.subs(p1, value) for value in (1, -1)] == [best, sympy.oo]


def test_a_jump_in_time_leaves_the_hamiltonian_affine():
    found = control_law(scalar(0, rate=sympy.Piecewise((u, t < Rational(1, 2)), (-u, True))))
    assert [found.law.subs({p1: 1, t: time}) for time in (0, 1)] == [-1, 2]


def test_a_kink_is_seen_even_in_a_symbol_with_no_assumptions():
    w = sympy.Symbol("w")
    problem = ControlProblem({x: w}, {w: (-1, 1)}, {x: 0}, 1, running_cost=sqrt(w**2))
    assert control_law(problem).shape == "undetermined"


def test_a_transcendental_stationary_point_comes_back_as_its_equation():
    found = control_law(scalar(exp(u) + u**2))
    assert (found.shape, found.law) == ("convex", None)
    assert "solves p1 + 2*u + exp(u) = 0" in found.note


def test_the_costates_sign_and_the_other_controls_bounds_settle_the_shape():
    def shape(bounds):
        rate = -x - (1 + v) * u**2
        problem = ControlProblem({x: rate}, {u: (0, 1), v: bounds}, {x: 0}, 1, terminal_cost=x)
        return control_law(problem, u).shape

    assert [shape(b) for b in [(0, 1), (-3, -2), (-3, 1)]] == ["concave", "convex", "undetermined"]


def chain(length, cost):
    states = [x, y, z][:length]
    rates = dict(zip(states, [*states[1:], u], strict=True))
    start = dict.fromkeys(states, 1)
    return ControlProblem(rates, {u: (-1, 1)}, start, 9, running_cost=cost, time=t)


@pytest.mark.parametrize("convention", ["minimum", "maximum"])
@pytest.mark.parametrize("length", [1, 2, 3])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_chain_of_integrators_has_its_length_as_order(length, sign, convention):
    problem = chain(length, sign * (x - sin(t) / 2) ** 2)
    arc = singular_arc(necessary_conditions(problem, convention=convention))
    assert (arc.order, arc.control) == (length, sin(t).diff(t, length) / 2)
    assert (arc.legendre_clebsch, arc.excluded) == (sign == 1, sign == -1)


def test_fullers_switching_function_has_the_textbook_derivatives():
    assert switching_derivatives(chain(2, x**2)) == (p2, -p1, 2 * x, 2 * y, 2 * u)


def test_an_arc_that_needs_too_much_control_is_excluded():
    arc = singular_arc(chain(1, (x - 5 * t) ** 2))
    assert (arc.control, arc.excluded) == (5, True)


def test_a_factor_that_vanishes_on_the_arc_gives_no_control():
    arc = singular_arc(scalar(x**4 - x**2))
    assert (arc.order, arc.control, arc.excluded) == (1, None, False)
    assert "local order is above 1" in arc.note


def test_the_antiangiogenic_singular_control_of_hahnfeldts_model_keeps_its_arc():
    p, q = sympy.symbols("p q", positive=True)
    rates = {p: -p * log(p / q), q: 2 * p - q * p ** Rational(2, 3) - u * q}
    budget = IntegralConstraint(u, at_most=1)
    problem = ControlProblem(rates, {u: (0, 9)}, {p: 1, q: 1}, 5, integral_constraints=budget)
    arc = singular_arc(replace(problem, terminal_cost=p))
    # With f the drift and g the control's field, it solves det(g, [f, g], [f + u g, [f, g]]) = 0.
    field, gain = sympy.Matrix(list(rates.values())), sympy.Matrix([0, -q, 1])
    field, states = field.col_join(sympy.Matrix([u])), [p, q, y]

    def bracket(first, second):
        return second.jacobian(states) * first - first.jacobian(states) * second

    once = bracket(field, gain)
    volume = sympy.Matrix.hstack(gain, once, bracket(field, once)).det()
    assert volume.has(u) and sympy.simplify(volume.subs(u, arc.control)) == 0


def test_a_hidden_zero_does_not_pass_for_an_order():
    arc = singular_arc(scalar((sin(x) ** 2 + cos(x) ** 2 - 2) * x**2))
    assert (arc.order, arc.control) == (None, None)


def test_a_parameter_that_may_vanish_is_a_condition():
    arc = singular_arc(scalar(0, rate=k * u + 1))
    assert arc.control == -1 / k and not arc.excluded
    assert arc.conditions and all(c.subs(k, 0) is sympy.false for c in arc.conditions)


def test_another_control_that_may_vary_rules_nothing_out():
    problem = ControlProblem(
        {x: u}, {u: (-1, 1), v: None}, {x: 0}, 1, running_cost=x + u * v + v**2, time=t
    )
    held = singular_arc(problem, u)
    assert held.held == (v,) and not held.excluded
    assert switching_derivatives(problem, u, given={v: t}) == (p1 + t, 0)


def test_only_an_affine_control_has_a_singular_arc():
    with pytest.raises(InputError, match="must be affine in u"):
        singular_arc(scalar(u**2))
    with pytest.raises(InputError, match="must be smooth"):
        singular_arc(scalar(abs(x)))
    with pytest.raises(InputError, match=r"control must be one of \(u,\), not x"):
        control_law(scalar(u), x)
