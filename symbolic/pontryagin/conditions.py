"""The Hamiltonian, the costate equations and the conditions at the final time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import sympy

from symbolic.algebra.signs import (
    without_hidden_zeros,
)
from symbolic.display import Displayed
from symbolic.errors import InputError
from symbolic.inputs import as_choice, as_positive, as_symbols
from symbolic.pontryagin.algebra import derivative
from symbolic.pontryagin.problem import ControlProblem, as_problem

Convention = Literal["minimum", "maximum"]


@dataclass(frozen=True)
class NecessaryConditions(Displayed):
    """What an optimal trajectory satisfies, beside the choice of the control.

    Under the "minimum" convention the control minimises H = p0 L + p.f; under "maximum" it
    maximises H = -p0 L + p.f. In both, p' = -dH/dx. Each integral constraint adds a state.
    `final` names each variable's value at the horizon, and `transversality` gives the costates
    there. `multipliers` maps each multiplier to its constraint, whose right side is zero; that of
    an inequality is a nonnegative symbol, and has an equation in `slackness`.
    """

    problem: ControlProblem = field(repr=False)
    convention: Convention
    hamiltonian: sympy.Expr
    state_equations: Mapping[sympy.Symbol, sympy.Expr]
    costate_equations: Mapping[sympy.Symbol, sympy.Expr]
    transversality: Mapping[sympy.Symbol, sympy.Expr]
    multipliers: Mapping[sympy.Symbol, sympy.Rel]
    slackness: tuple[sympy.Eq, ...]
    horizon_condition: sympy.Eq | None
    final: Mapping[sympy.Symbol, sympy.Symbol] = field(repr=False)
    hamiltonian_vanishes: bool = field(repr=False)

    @property
    def states(self) -> tuple[sympy.Symbol, ...]:
        """The problem's states, then one for each integral constraint."""
        return tuple(self.state_equations)

    @property
    def costates(self) -> tuple[sympy.Symbol, ...]:
        """One for each of `states`."""
        return tuple(self.costate_equations)

    @property
    def time(self) -> sympy.Symbol:
        """The problem's symbol for time."""
        return self.problem.time

    @property
    def sign(self) -> int:
        """The control minimises `sign * hamiltonian`."""
        return 1 if self.convention == "minimum" else -1

    @property
    def rates(self) -> dict[sympy.Symbol, sympy.Expr]:
        """The rate of each state and costate, and of the time."""
        return {**self.state_equations, **self.costate_equations, self.time: sympy.S.One}

    @property
    def ranges(self) -> dict[sympy.Symbol, tuple[sympy.Expr, sympy.Expr]]:
        """The bounds of each control, and of the time."""
        return {**self.problem.controls, self.time: (sympy.S.Zero, self.problem.horizon)}


def necessary_conditions(
    problem: ControlProblem,
    *,
    convention: Convention = "minimum",
    costates: Sequence[sympy.Symbol] | None = None,
    cost_multiplier: Any = 1,
) -> NecessaryConditions:
    """Pontryagin's conditions. A `cost_multiplier` p0 of 0 gives those of abnormal extremals.

    >>> x, u = sympy.symbols("x u")
    >>> problem = ControlProblem({x: -x + u}, {u: None}, {x: 1}, 1, running_cost=x**2 + u**2)
    >>> conditions = necessary_conditions(problem)
    >>> conditions.costate_equations, conditions.transversality
    ({p1: p1 - 2*x}, {p1: 0})
    """
    problem = as_problem(problem)
    convention = as_choice(convention, ("minimum", "maximum"), "convention")
    sign = 1 if convention == "minimum" else -1
    weight = without_hidden_zeros(as_positive(cost_multiplier, "cost_multiplier", allow_zero=True))
    chosen = () if costates is None else as_symbols(costates, "costates")
    names = _Names([*problem.symbols, *weight.free_symbols, *chosen])
    rates, constraints = _augmented(problem, names)
    rates = {x: without_hidden_zeros(rate) for x, rate in rates.items()}
    running, terminal = map(without_hidden_zeros, (problem.running_cost, problem.terminal_cost))
    if costates is None:
        chosen = tuple(names.new(f"p{k}", real=True) for k in range(1, len(rates) + 1))
    elif len(chosen) != len(rates):
        raise InputError(f"costates must have one symbol for each of {tuple(rates)}, not {chosen}")
    paired = dict(zip(chosen, rates, strict=True))
    hamiltonian = sign * weight * running + sum(p * rates[x] for p, x in paired.items())

    final = {s: names.new(f"{s}_T", **s.assumptions0) for s in (*rates, *problem.controls)}
    at_end = {**final, problem.time: problem.horizon}
    multipliers = {}
    for k, relation in enumerate(constraints, 1):
        equality = isinstance(relation, sympy.Eq)
        excess = relation.lhs - relation.rhs if equality else relation.lts - relation.gts
        multiplier = names.new(f"nu{k}", **{"real" if equality else "nonnegative": True})
        kind = sympy.Eq if equality else sympy.Le
        multipliers[multiplier] = kind(
            without_hidden_zeros(excess).xreplace(at_end), 0, evaluate=False
        )
    endpoint = sign * weight * terminal.xreplace(at_end)
    endpoint += sign * sum(nu * relation.lhs for nu, relation in multipliers.items())
    transversality = {p: derivative(endpoint, final[x]) for p, x in paired.items()}

    horizon_condition, is_level = None, False
    if problem.free_horizon:
        drift = derivative(endpoint, problem.horizon)
        last = hamiltonian.xreplace(at_end | transversality)
        horizon_condition = sympy.Eq(last + drift, 0, evaluate=False)
        timed = sympy.Tuple(hamiltonian, *problem.controls.values()).has(problem.time)
        is_level = drift == 0 and not timed
    return NecessaryConditions(
        problem=problem,
        convention=convention,
        hamiltonian=hamiltonian,
        state_equations=rates,
        costate_equations={p: -derivative(hamiltonian, x) for p, x in paired.items()},
        transversality=transversality,
        multipliers=multipliers,
        slackness=tuple(
            sympy.Eq(nu * relation.lhs, 0, evaluate=False)
            for nu, relation in multipliers.items()
            if isinstance(relation, sympy.Le)
        ),
        horizon_condition=horizon_condition,
        final=final,
        hamiltonian_vanishes=is_level,
    )


def as_conditions(value: Any) -> NecessaryConditions:
    """Necessary conditions as given, or those of a problem under the default convention."""
    return value if isinstance(value, NecessaryConditions) else necessary_conditions(value)


def as_control(conditions: NecessaryConditions, control: Any) -> sympy.Symbol:
    """One of the problem's controls; None stands for the only one."""
    controls = tuple(conditions.problem.controls)
    if control is None and len(controls) == 1:
        return controls[0]
    if not isinstance(control, sympy.Symbol) or control not in controls:
        raise InputError(f"control must be one of {controls}, not {control!r}")
    return control


class _Names:
    """Hands out symbols whose names are not in use, since claims match symbols by name."""

    def __init__(self, symbols: Sequence[sympy.Symbol]) -> None:
        self._taken: set[str] = set()
        for symbol in symbols:
            if symbol.name in self._taken:
                raise InputError(f"{symbol} is declared twice: each symbol must have one role")
            self._taken.add(symbol.name)

    def new(self, name: str, **assumptions: bool) -> sympy.Symbol:
        while name in self._taken:
            name += "_"
        self._taken.add(name)
        return sympy.Symbol(name, **assumptions)


def _augmented(
    problem: ControlProblem, names: _Names
) -> tuple[dict[sympy.Symbol, sympy.Expr], list[sympy.Rel]]:
    """The rates and terminal constraints, with each integral turned into a state."""
    rates, constraints = dict(problem.dynamics), list(problem.terminal_constraints)
    for k, integral in enumerate(problem.integral_constraints, 1):
        state = integral.state or names.new(f"y{k}", real=True)
        rates[state] = integral.integrand
        bounds = [(sympy.Ge, integral.at_least), (sympy.Le, integral.at_most)]
        if integral.at_least == integral.at_most:
            bounds = [(sympy.Eq, integral.at_most)]
        constraints += [kind(state, b, evaluate=False) for kind, b in bounds if b is not None]
    return rates, constraints
