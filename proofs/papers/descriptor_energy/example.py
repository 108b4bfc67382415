"""The paper's example, the corrected one, and what the engines derive from them."""

from functools import cache
from typing import Any

import mpmath
import sympy
from sympy import Matrix, Rational

import numeric
import symbolic
from proofs import Observation

E = sympy.diag(1, 1, 0, Matrix([[-1, -1, -1], [2, 4, 2], [1, 4, 1]]))
A11 = Matrix([[1, 0, 1], [0, 1, 0], [-1, 0, -1]])
A12 = Matrix([[4, 11, 4], [2, 5, 2], [0, 0, 0]])
A21 = Matrix([[-3, 2, 0], [6, 2, 0], [3, 7, 0]])
A22 = Matrix([[8, 17, 28], [4, 8, 14], [22, 46, 22]]) / 10
A = Matrix.vstack(A11.row_join(A12), A21.row_join(A22))
# B is never printed. These columns reproduce P B in (35).
B1, B2 = Matrix([1, 0, -1]), Matrix([1, 0, 1])
P = sympy.diag(
    Matrix([[0, 1, 0], [1, 0, 1], [0, 0, -1]]), Matrix([[1, -2, 5], [-2, 4, 1], [4, 3, -2]]) / 11
)
Q = sympy.diag(
    Matrix([[0, 1, 0], [1, 0, 0], [0, -1, 1]]), Matrix([[-2, 1, -1], [1, 0, 0], [0, 0, 1]])
)
ORDERS = (Rational(1, 2), Rational(3, 5))
TARGET = Matrix([2, 1, 2, 1, 1, 1])
STEPS, CORRECTED_STEPS = 3, 6
_STANDARD = [0, 1, 3, 4]


def printed_system() -> Any:
    return symbolic.descriptor.FractionalSystem(E, A, B1.col_join(B2), ORDERS, sizes=[3, 3])


def corrected_system() -> Any:
    """The same system, with an input of its own for each block."""
    return symbolic.descriptor.FractionalSystem(E, A, sympy.diag(B1, B2), ORDERS, sizes=[3, 3])


@cache
def corrected_optimum() -> Any:
    return symbolic.descriptor.minimum_energy(corrected_system(), TARGET, CORRECTED_STEPS)


@cache
def corrected_states() -> Any:
    return symbolic.descriptor.solve(corrected_system(), [0] * 6, corrected_optimum().inputs).states


def distance(system: Any, steps: int, consistent: bool) -> Any:
    return symbolic.descriptor.minimum_energy(system, TARGET, steps, consistent=consistent).distance


def simulate_corrected(_seed: int) -> Observation:
    system, inputs = corrected_system(), corrected_optimum().inputs
    states = numeric.descriptor.simulate(system, [0] * 6, inputs, digits=50)
    with mpmath.workdps(60):
        miss = max(abs(states[CORRECTED_STEPS, i] - int(goal)) for i, goal in enumerate(TARGET))
        residual = mpmath.norm(numeric.descriptor.residuals(system, states, inputs, digits=55))
    return Observation(
        holds=max(miss, residual) < 1e-50,
        accuracy="50 digits",
        detail=f"The target is missed by {float(miss):.1e}, and (1) by {float(residual):.1e}.",
    )


@cache
def _states_from_rest() -> Any:
    """The states for the inputs u0, ..., u3, when the standard part of x(0) is zero."""
    family: Any = symbolic.descriptor.solve(printed_system(), None, sympy.symbols("u:4"))
    standard = (Q.inv() * family.states[0, :].T)[_STANDARD, :]
    return family.states.subs(sympy.solve(standard, family.free)).expand()


@cache
def _direct_optimum() -> Any:
    return numeric.descriptor.least_squares_energy(corrected_system(), TARGET, CORRECTED_STEPS)


LET: dict[str, Any] = {
    "E": E,
    "A": A,
    "B": B1.col_join(B2),
    "P": P,
    "Q": Q,
    "xf": TARGET,
    "orders": Matrix([ORDERS[0]] * 3 + [ORDERS[1]] * 3),
    "standard_orders": Matrix([ORDERS[0]] * 2 + [ORDERS[1]] * 2),
    # S and L pick the standard and the nilpotent states out of the transformed state.
    "S": sympy.eye(6)[_STANDARD, :],
    "L": sympy.eye(6)[[2, 5], :],
    "Phi(k)": "fractional_transition(eye(4), S*P*A*Q*S', standard_orders, k)",
    "G": "10^(-19)",
    "X": _states_from_rest,
    "x3": "X'*[0, 0, 0, 1]",
    "R": lambda: symbolic.descriptor.reachability(printed_system(), STEPS, consistent=False).matrix,
    "W": "R*R'/G",
    "distance": lambda: distance(printed_system(), STEPS, False),
    "consistent_distance": lambda: distance(printed_system(), STEPS, True),
    "B_split": sympy.diag(B1, B2),
    "best_inputs": lambda: corrected_optimum().inputs,
    "best_energy": lambda: corrected_optimum().energy,
    "best_states": corrected_states,
    "direct_inputs": lambda: _direct_optimum().inputs,
    "direct_energy": lambda: _direct_optimum().energy,
}
