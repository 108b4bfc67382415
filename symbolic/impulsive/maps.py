"""The map from the state before one firing to the state before the next, and its Jacobian."""

from collections.abc import Sequence, Sized
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import sympy

from symbolic.algebra.signs import holds, sign_of, without_hidden_zeros
from symbolic.errors import InputError
from symbolic.impulsive.model import LINEAR_OUTPUT, Plant, PulseLoop
from symbolic.impulsive.pieces import slope, split
from symbolic.inputs import as_count, as_instance, as_matrix
from symbolic.linear import elementary_form, matrix_exponential

TIME = sympy.Dummy("t", real=True)


@dataclass(frozen=True)
class Step:
    """One firing, with symbols that stand for its ingredients.

    `transition` stands for exp(A*period), and is zero where that is zero for every period.
    `J` and `D` are the derivatives of `following` in the dose and in the period.
    """

    state: sympy.ImmutableMatrix
    transition: sympy.ImmutableMatrix
    dose: sympy.Dummy
    dose_slope: sympy.Dummy
    period_slope: sympy.Dummy
    following: sympy.ImmutableMatrix
    J: sympy.ImmutableMatrix
    D: sympy.ImmutableMatrix
    jacobian: sympy.ImmutableMatrix

    def entries(self, transition: Any) -> dict[sympy.Dummy, Any]:
        """The value of each symbol of `self.transition`, from a matrix of any kind."""
        return {symbol: transition[index] for index, symbol in self.transition.todok().items()}


def reachable(A: sympy.MatrixBase) -> list[set[int]]:
    """For each state, those whose value can flow into it, itself among them."""
    sources = [{j for j in range(A.rows) if A[i, j] != 0} | {i} for i in range(A.rows)]
    for middle in range(A.rows):
        for found in sources:
            if middle in found:
                found |= sources[middle]
    return sources


def is_cascade(A: sympy.MatrixBase) -> bool:
    """Whether A is triangular in some order of the states."""
    sources = reachable(A)
    return not any(i in sources[j] for i in range(A.rows) for j in sources[i] - {i})


@lru_cache(maxsize=64)
def step(plant: Plant) -> Step:
    """The formulas that every derivation and every numeric routine starts from."""
    n, sources = plant.order, reachable(plant.A)
    state = sympy.ImmutableMatrix([sympy.Dummy(f"x{i}") for i in range(n)])
    transition = sympy.ImmutableMatrix(
        n, n, lambda i, j: sympy.Dummy(f"E{i}_{j}") if j in sources[i] else 0
    )
    dose, dose_slope, period_slope = sympy.symbols("dose f s", cls=sympy.Dummy)
    following = transition * (state + dose * plant.B)
    J = following.diff(dose)
    D = plant.A * following  # since exp(A*T) has the derivative A*exp(A*T)
    jacobian = following.jacobian(state) + (J * dose_slope + D * period_slope) * plant.C
    return Step(state, transition, dose, dose_slope, period_slope, following, J, D, jacobian)


def transition_matrix(plant: Plant, period: sympy.Expr) -> sympy.Matrix:
    """exp(A*period), where the period may be any expression."""
    return _transition(plant.A).xreplace({TIME: period})


@lru_cache(maxsize=64)
def elementary_transition(plant: Plant) -> sympy.ImmutableMatrix:
    """exp(A*TIME) without special functions. It divides by the differences of unequal rates."""
    return sympy.ImmutableMatrix(elementary_form(_transition(plant.A)).value)


@lru_cache(maxsize=64)
def _transition(A: sympy.ImmutableMatrix) -> sympy.ImmutableMatrix:
    return sympy.ImmutableMatrix(matrix_exponential(A, TIME))


def _ingredients(loop: PulseLoop, state: Any, name: str) -> dict[sympy.Dummy, sympy.Expr]:
    as_instance(loop, PulseLoop, "loop")
    formulas, pieces = step(loop.plant), split(loop)
    state = without_hidden_zeros(as_matrix(state, name, rows=loop.plant.order, columns=1))
    at = {LINEAR_OUTPUT: (loop.plant.C * state)[0]}
    sides: dict[sympy.Dummy, sympy.Expr] = {}
    for switch in pieces.switches:
        side = switch.function.xreplace(at | sides)
        sign = sign_of(side) if side.is_number else None
        sides[switch.sign] = side if sign is None else sympy.Integer(sign)
    laws = (pieces.dose, pieces.period, slope(pieces.dose), slope(pieces.period))
    dose, period, dose_slope, period_slope = (law.xreplace(at | sides) for law in laws)
    for what, value in (("dose", dose), ("period", period)):
        if value.is_number and holds(value, ">") is False:
            raise InputError(f"the {what} must be positive, but at this {name} it is {value}")
    return {
        **dict(zip(formulas.state, state, strict=True)),
        **formulas.entries(transition_matrix(loop.plant, period)),
        formulas.dose: dose,
        formulas.dose_slope: dose_slope,
        formulas.period_slope: period_slope,
    }


def firing_map(loop: PulseLoop, state: Any, *, firings: int = 1) -> sympy.Matrix:
    """Q(x) = exp(A*period)*(x + dose*B), applied `firings` times to the state before a firing.

    >>> x = sympy.Symbol("x", positive=True)
    >>> firing_map(PulseLoop(Plant(-1, 1, 1), dose=2, period=lambda y: 1 + y), [x])
    Matrix([[(x + 2)*exp(-x - 1)]])
    """
    for _ in range(as_count(firings, "firings")):
        values = _ingredients(loop, state, "state")
        state = step(loop.plant).following.xreplace(values)
    return sympy.Matrix(state)


def firing_jacobian(loop: PulseLoop, state: Any) -> sympy.Matrix:
    """Q'(x) = exp(A*period) + (J*F' + D*Phi')*C, with J = exp(A*period)*B and D = A*Q(x).

    F' and Phi' are the slopes of the dose and the period in the linear output. On a switching
    manifold Q has no Jacobian, and this is that of the piece which holds there.
    """
    return cycle_jacobian(loop, [state])


def cycle_jacobian(loop: PulseLoop, states: Sequence[Any]) -> sympy.Matrix:
    """Q'(x_m) ... Q'(x_1): the Jacobian of m firings through the listed states, in that order."""
    states = states.tolist() if isinstance(states, sympy.MatrixBase) else states
    if not isinstance(states, Sized) or not len(states):
        raise InputError(f"states must list at least one state, not {states!r}")
    factors = [_ingredients(loop, state, "state") for state in states]
    product = sympy.eye(loop.plant.order)
    for values in factors:
        product = step(loop.plant).jacobian.xreplace(values) * product
    return sympy.Matrix(product)
