"""Singular arcs: their order, their control and the generalised Legendre-Clebsch condition."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

import sympy

from symbolic.algebra.signs import (
    holds,
    is_always,
    open_conditions,
    relation,
    unless_nonzero,
    without_hidden_zeros,
)
from symbolic.algebra.zeros import vanishes
from symbolic.display import Displayed
from symbolic.errors import InputError
from symbolic.inputs import as_count, as_exact
from symbolic.pontryagin.algebra import derivative, is_analytic, tidy
from symbolic.pontryagin.conditions import NecessaryConditions, as_conditions, as_control
from symbolic.pontryagin.costates import solve_costates
from symbolic.pontryagin.laws import control_law
from symbolic.pontryagin.problem import ControlProblem

Rates = Mapping[sympy.Symbol, sympy.Expr]


@dataclass(frozen=True)
class SingularArc(Displayed):
    """What must hold where a switching function vanishes on an interval.

    `derivatives` starts with the switching function; the control first shows in number
    2 * `order`. `surface` solves the earlier ones for what states and costates it can. `control`
    keeps the arc on it, and `legendre_clebsch` is necessary for the arc to be optimal. All four are
    right where `conditions` hold; elsewhere the order can be higher. `excluded` is True when no
    optimal arc is shown to be singular; False promises nothing. `held` lists the other controls in
    the derivatives, which are taken to be constant. The result is false if the arc is excluded or
    has no `control`.
    """

    derivatives: tuple[sympy.Expr, ...]
    order: int | None = None
    surface: Mapping[sympy.Symbol, sympy.Expr] = field(default_factory=dict)
    control: sympy.Expr | None = None
    legendre_clebsch: sympy.Basic | None = None
    conditions: tuple[sympy.Basic, ...] = ()
    excluded: bool = False
    held: tuple[sympy.Symbol, ...] = ()
    note: str = ""

    def __bool__(self) -> bool:
        return self.control is not None and not self.excluded


def along(expr: sympy.Expr, rates: Rates) -> sympy.Expr:
    """The time derivative of `expr` when the variables move at `rates`."""
    return tidy(sympy.Add(*(derivative(expr, s) * rate for s, rate in rates.items())))


def differentiate(switching: sympy.Expr, u: sympy.Symbol, rates: Rates) -> Iterator[sympy.Expr]:
    """A switching function and its derivatives, up to the first that holds the control."""
    current = tidy(without_hidden_zeros(switching))
    rates = {variable: without_hidden_zeros(rate) for variable, rate in rates.items()}
    if current.has(u):
        raise InputError(
            f"H must be affine in {u} to have a switching function: dH/d{u} = {current}"
        )
    if not is_analytic(sympy.Add(current, *rates.values(), evaluate=False), [u, *rates]):
        raise InputError(
            f"H must be smooth for the switching function {current} to be differentiated"
        )
    while not current.has(u):
        yield current
        current = along(current, rates)
    yield current


def order_and_gain(chain: Sequence[sympy.Expr], u: sympy.Symbol) -> tuple[int, sympy.Expr] | None:
    """The order, and the factor of the control in the last derivative, if it truly has one."""
    order, odd = divmod(len(chain) - 1, 2)
    gain = tidy(chain[-1].diff(u))
    return None if odd or gain.has(u) or vanishes(gain) is not False else (order, gain)


def switching_derivatives(
    problem: ControlProblem | NecessaryConditions,
    control: Any = None,
    *,
    up_to: int = 8,
    given: Mapping[sympy.Symbol, Any] | None = None,
) -> tuple[sympy.Expr, ...]:
    """The switching function and its derivatives, until one holds the control or is zero.

    `given` maps other controls to their laws. Any left out is taken to be constant.
    """
    conditions = as_conditions(problem)
    u = as_control(conditions, control)
    laws = _as_laws(conditions, u, given)
    rates = {variable: rate.xreplace(laws) for variable, rate in conditions.rates.items()}
    chain = differentiate(derivative(conditions.hamiltonian, u).xreplace(laws), u, rates)
    found = []
    for expr in islice(chain, as_count(up_to, "up_to", minimum=0) + 1):
        found.append(expr)
        if expr == 0:
            break
    return tuple(found)


def singular_arc(
    problem: ControlProblem | NecessaryConditions,
    control: Any = None,
    *,
    max_order: int = 4,
    given: Mapping[sympy.Symbol, Any] | None = None,
) -> SingularArc:
    """The singular arc of a control in which H is affine. `given` is as in `switching_derivatives`.

    >>> x, u, t = sympy.symbols("x u t")
    >>> error = (x - sympy.sin(t))**2
    >>> tracking = ControlProblem({x: u}, {u: (-2, 2)}, {x: 1}, 3, running_cost=error, time=t)
    >>> arc = singular_arc(tracking)
    >>> arc.order, arc.surface, arc.control, arc.legendre_clebsch
    (1, {p1: 0, x: sin(t)}, cos(t), True)
    """
    conditions = as_conditions(problem)
    u = as_control(conditions, control)
    laws = _as_laws(conditions, u, given)
    up_to = 2 * as_count(max_order, "max_order")
    chain = switching_derivatives(conditions, u, up_to=up_to, given=laws)
    held = tuple(v for v in conditions.problem.controls if v != u and sympy.Tuple(*chain).has(v))
    zeros = [expr for expr in chain if not expr.has(u)]
    surface, provisos = _solve_in_turn(zeros, [*conditions.costates, *conditions.states])
    arc = SingularArc(chain, surface=surface, conditions=provisos, held=held)
    if conditions.hamiltonian_vanishes:
        zeros.append(conditions.hamiltonian.xreplace(laws))
    if obstacle := _obstacle(zeros, arc, conditions):
        arc = replace(arc, excluded=True, note=f"No singular arc: {obstacle} cannot vanish on one.")
    if chain[-1].has(u):
        arc = _with_control(arc, u, conditions)
    else:
        arc = replace(arc, note=arc.note or f"{u} is in none of these derivatives.")
    if arc.excluded and not all(_is_bang(v, conditions) for v in held):
        return replace(arc, excluded=False, note=f"{arc.note} But the other controls may vary.")
    return arc


def _is_bang(control: sympy.Symbol, conditions: NecessaryConditions) -> bool:
    """True if the control only ever takes one of two constant values."""
    law = control_law(conditions, control)
    constant = not sympy.Tuple(*law.vertex_values).has(conditions.time)
    return constant and law.strict and law.switching_function is not None


def _with_control(
    arc: SingularArc, u: sympy.Symbol, conditions: NecessaryConditions
) -> SingularArc:
    last = arc.derivatives[-1]
    if (found := order_and_gain(arc.derivatives, u)) is None:
        return replace(arc, note=arc.note or f"{last} is not shown to depend linearly on {u}.")
    order, gain = found[0], tidy(found[1].xreplace(arc.surface))
    if gain == 0:
        note = f"The factor of {u} vanishes on the arc, whose local order is above {order}."
        # At a value of the parameters that makes the factor itself zero, so is the order.
        constants = [f for f in _factors_that_may_vanish(found[1]) if not f.has(*conditions.rates)]
        provisos = open_conditions([*arc.conditions, *unless_nonzero(constants)])
        return replace(arc, order=order, conditions=provisos, note=arc.note or note)
    kelley = tidy(conditions.sign * (-1) ** order * gain)
    control = tidy(-last.subs(u, 0).xreplace(arc.surface) / gain)
    arc = replace(arc, order=order, control=control, legendre_clebsch=relation(kelley, ">="))
    if not arc.conditions and not arc.excluded:
        low, high = conditions.problem.controls[u]
        if is_always(kelley, "<"):
            arc = replace(arc, excluded=True, note="The Legendre-Clebsch condition fails.")
        elif is_always(gain, "!=") and any(
            is_always(excess, ">") for excess in (low - control, control - high)
        ):
            arc = replace(arc, excluded=True, note="The singular control is outside its bounds.")
    return replace(arc, conditions=open_conditions([*arc.conditions, *_unless_known(gain)]))


def _obstacle(zeros: list[sympy.Expr], arc: SingularArc, conditions: NecessaryConditions) -> str:
    """Names something that must vanish on the arc, but is shown not to."""
    costates = solve_costates(conditions).formulas
    for expr in zeros:
        # A surface with provisos may miss some arcs, so it cannot rule any out.
        forms = [expr] if arc.conditions else [expr, tidy(expr.xreplace(arc.surface))]
        for form in forms:
            known = form.xreplace(costates)
            if is_always(known, "!=", conditions.ranges, inside=[conditions.time]):
                return str(expr)
    return ""


def _solve_in_turn(
    equations: list[sympy.Expr], variables: list[sympy.Symbol]
) -> tuple[dict[sympy.Symbol, sympy.Expr], tuple[sympy.Basic, ...]]:
    """Solves each equation for a variable in which it is affine, if it has one."""
    solved: dict[sympy.Symbol, sympy.Expr] = {}
    provisos: list[sympy.Basic] = []
    for equation in equations:
        rest = sympy.Mul(*_factors_that_may_vanish(tidy(equation.xreplace(solved))))
        slopes = {s: tidy(rest.diff(s)) for s in variables if rest.has(s)}
        usable = [s for s, slope in slopes.items() if not slope.has(s) and vanishes(slope) is False]
        if usable:
            s = min(usable, key=lambda s: not is_always(slopes[s], "!="))
            value = {s: tidy(-rest.xreplace({s: 0}) / slopes[s])}
            provisos += _unless_known(slopes[s])
            solved = {key: tidy(old.xreplace(value)) for key, old in solved.items()} | value
    return solved, open_conditions(provisos)


def _unless_known(divisor: sympy.Expr) -> tuple[sympy.Basic, ...]:
    return unless_nonzero(_factors_that_may_vanish(divisor))


def _factors_that_may_vanish(expr: sympy.Expr) -> list[sympy.Expr]:
    factors = sympy.Mul.make_args(sympy.factor(sympy.numer(expr)))
    bases = [f.base if f.is_Pow and holds(f.exp, ">") else f for f in factors]
    return [base for base in bases if not is_always(base, "!=")]


def _as_laws(conditions: NecessaryConditions, u: sympy.Symbol, given: Any) -> Rates:
    others = [v for v in conditions.problem.controls if v != u]
    if not isinstance(given, Mapping | None) or not set(given or ()) <= set(others):
        raise InputError(f"given must map some of the other controls {others} to laws, not {given}")
    return {v: as_exact(law, f"the law of {v}") for v, law in (given or {}).items()}
