"""How the Hamiltonian depends on a control, and the control that follows."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import sympy
from sympy.solvers.solveset import invert_real

from symbolic.algebra.signs import (
    extreme,
    is_always,
    relation,
)
from symbolic.algebra.zeros import vanishes
from symbolic.display import Displayed
from symbolic.pontryagin.algebra import derivative, finite_ends, is_smooth_between, tidy
from symbolic.pontryagin.conditions import NecessaryConditions, as_conditions, as_control
from symbolic.pontryagin.costates import solve_costates
from symbolic.pontryagin.problem import ControlProblem

Shape = Literal["affine", "concave", "convex", "undetermined"]

_CURVATURES: dict[Shape, int] = {"convex": 1, "concave": -1}
_NO_OPTIMUM = "An infinite value means that no control is optimal there."


@dataclass(frozen=True)
class ControlLaw(Displayed):
    """The best value of one control, given the states, the costates and the other controls.

    `shape` is that of H, and `strict` says that its `curvature` never vanishes between the bounds.
    `slope` is dH/du. `vertex_values` gives H at each bound, if finite. Where only a bound can be
    optimal, the sign of `switching_function` chooses: it is the slope of the chord of H. `law` is
    undefined where that function vanishes. If there is no closed form it is None, the result is
    false, and `note` explains.
    """

    control: sympy.Symbol
    shape: Shape
    slope: sympy.Expr
    curvature: sympy.Expr
    strict: bool = False
    vertex_values: Mapping[sympy.Expr, sympy.Expr] = field(default_factory=dict)
    switching_function: sympy.Expr | None = None
    stationary: sympy.Expr | None = None
    law: sympy.Expr | None = None
    note: str = ""

    def __bool__(self) -> bool:
        return self.law is not None


def control_law(problem: ControlProblem | NecessaryConditions, control: Any = None) -> ControlLaw:
    """Classifies H in `control`, which may be left out if there is only one, and optimises it.

    Signs are decided from the symbols' assumptions, the bounds and the closed-form costates.

    >>> x, u = sympy.symbols("x u")
    >>> problem = ControlProblem({x: u}, {u: (-1, 1)}, {x: 1}, 1, running_cost=x**2 + u**2)
    >>> found = control_law(problem)
    >>> found.shape, found.law
    ('convex', Max(-1, Min(1, -p1/2)))
    """
    conditions = as_conditions(problem)
    u = as_control(conditions, control)
    hamiltonian, bounds = conditions.hamiltonian, conditions.ranges
    slope = _collected(sympy.powsimp(derivative(hamiltonian, u)), conditions)
    curvature = tidy(derivative(slope, u))
    values = {end: hamiltonian.subs(u, end) for end in finite_ends(bounds[u])}
    values = {end: value for end, value in values.items() if _are_finite(value)}
    found = ControlLaw(u, "undetermined", slope, curvature, vertex_values=values)
    if not is_smooth_between(hamiltonian, u, bounds):
        return _with_kink(found, conditions)
    if curvature == 0:
        return _at_a_bound(replace(found, shape="affine"), conditions)
    known = curvature.xreplace(solve_costates(conditions).formulas)
    for shape, sign in _CURVATURES.items():
        strict = is_always(sign * known, ">", bounds, inside=(u, conditions.time))
        if strict or is_always(sign * known, ">=", bounds, inside=(u, conditions.time)):
            choose = _in_the_interior if sign == conditions.sign else _at_a_bound
            return choose(replace(found, shape=shape, strict=strict), conditions)
    return _by_cases(found, conditions)


def _collected(expr: sympy.Expr, conditions: NecessaryConditions) -> sympy.Expr:
    return sympy.collect(sympy.expand_mul(expr), conditions.costates, sympy.factor_terms)


def _at_a_bound(found: ControlLaw, conditions: NecessaryConditions) -> ControlLaw:
    low, high = conditions.problem.controls[found.control]
    if found.shape == "affine":
        switching = tidy(found.slope) if found.slope.has(found.control) else found.slope
        note = "Where the switching function vanishes on an interval, see singular_arc."
    elif len(found.vertex_values) < 2:
        return replace(found, note="No value between the bounds is better than both of them.")
    else:
        chord = (found.vertex_values[high] - found.vertex_values[low]) / (high - low)
        switching = _collected(tidy(chord), conditions)
        note = "" if found.strict else "Where the curvature vanishes, other values may tie."
    if len(found.vertex_values) < 2:
        note += f" {_NO_OPTIMUM}"
    signed = conditions.sign * switching
    law = None if signed == 0 else sympy.Piecewise((low, _above(signed)), (high, _above(-signed)))
    return replace(found, switching_function=switching, law=law, note=note)


def _in_the_interior(found: ControlLaw, conditions: NecessaryConditions) -> ControlLaw:
    u, slope = found.control, conditions.sign * found.slope
    low, high = conditions.problem.controls[u]
    if not found.curvature.has(u):
        if not found.strict:
            return _by_cases(found, conditions)
        stationary = tidy(-found.slope.subs(u, 0) / found.curvature)
        return replace(found, stationary=stationary, law=_clipped(stationary, low, high))
    constant, varying = sympy.expand_mul(slope).as_independent(u, as_Add=True)
    scale, core = sympy.factor_terms(varying).as_independent(u, as_Add=False)
    stationary = _inverse(core, -constant / scale, u, (low, high))
    ends = [] if stationary is None else [_end_value(core, u, end) for end in (low, high)]
    if not ends or None in ends:
        note = f"No closed form: between its bounds, {u} solves {found.slope} = 0."
        return replace(found, note=note)
    # The slope is monotone, so where it is infinite it points away from the bound.
    clips = [
        (end, relation(side * (constant + scale * value), ">="))
        for end, side, value in zip((low, high), (1, -1), ends, strict=True)
        if _are_finite(value)
    ]
    note = "" if _are_finite(*(end for end, _ in clips)) else _NO_OPTIMUM
    law = sympy.Piecewise(*clips, (stationary, True))
    return replace(found, stationary=stationary, law=law, note=note)


def _inverse(core: sympy.Expr, value: sympy.Expr, u: sympy.Symbol, bounds: Any) -> Any:
    """The u within the bounds at which `core` takes a value, if it can be undone step by step."""
    base, exponent = core.as_base_exp()
    is_power = not exponent.has(u) and base.diff(u).is_number
    if is_power and is_always(base, ">=", {u: bounds}):
        return (value ** (1 / exponent) - base.subs(u, 0)) / base.diff(u)
    level, real_u = sympy.Dummy(real=True), sympy.Dummy(real=True)
    inverted, roots = invert_real(core.xreplace({u: real_u}), level, real_u)
    if isinstance(roots, sympy.Intersection):
        roots = next((s for s in roots.args if isinstance(s, sympy.FiniteSet)), roots)
    if inverted != real_u or not isinstance(roots, sympy.FiniteSet) or len(roots) != 1:
        return None
    return roots.args[0].xreplace({level: value})


def _end_value(core: sympy.Expr, u: sympy.Symbol, end: sympy.Expr) -> sympy.Expr | None:
    value = core.subs(u, end)
    settled = not end.is_infinite or value.is_infinite or _are_finite(value)
    return value if settled and not value.has(sympy.nan, sympy.AccumBounds) else None


def _by_cases(found: ControlLaw, conditions: NecessaryConditions) -> ControlLaw:
    u = found.control
    if found.curvature.has(u):
        note = f"No closed form: {u} is at a bound or solves {found.slope} = 0."
        return replace(found, note=f"The sign of the curvature is not known. {note}")
    stationary = tidy(-found.slope.subs(u, 0) / found.curvature)
    bends_up = _above(conditions.sign * found.curvature)
    cases = [(_clipped(stationary, *conditions.problem.controls[u]), bends_up)]
    at_bound = _at_a_bound(found, conditions).law
    cases += [] if at_bound is None else [(at_bound, True)]
    note = "The sign of the curvature is not fixed, so the law has a case for it."
    return replace(found, stationary=stationary, law=sympy.Piecewise(*cases), note=note)


def _with_kink(found: ControlLaw, conditions: NecessaryConditions) -> ControlLaw:
    """Handles H = a + b u + c |u|, as in fuel-optimal problems, whose best values are few."""
    u, size = found.control, sympy.Dummy()
    low, high = conditions.problem.controls[u]
    lifted = conditions.sign * conditions.hamiltonian.xreplace({sympy.Abs(u): size})
    gain, price = derivative(lifted, u), derivative(lifted, size)
    straddles = is_always(low, "<=") and is_always(high, ">=")
    if (
        not lifted.is_polynomial(u, size)
        or not all(vanishes(part.diff(s)) for part in (gain, price) for s in (u, size))
        or not (straddles and is_always(price, ">", conditions.ranges))
    ):
        note = f"No closed form: H is not shown to be smooth in {u} between its bounds."
        return replace(found, note=note)
    law = sympy.Piecewise(
        (low, _above(gain - price)),
        (high, _above(-gain - price)),
        (0, _above(price - gain) & _above(price + gain)),
    )
    shape: Shape = "convex" if conditions.sign == 1 else "concave"
    values = {**found.vertex_values, sympy.S.Zero: conditions.hamiltonian.subs(u, 0)}
    return replace(found, shape=shape, vertex_values=values, law=law, note="H has a kink at 0.")


def _clipped(value: sympy.Expr, low: sympy.Expr, high: sympy.Expr) -> sympy.Expr:
    return extreme(sympy.Max, low, extreme(sympy.Min, high, value))


def _above(value: sympy.Expr) -> sympy.Basic:
    return relation(-value, "<") if value.could_extract_minus_sign() else relation(value, ">")


def _are_finite(*values: sympy.Expr) -> bool:
    return not sympy.Tuple(*values).has(sympy.oo, -sympy.oo, sympy.zoo, sympy.nan)
