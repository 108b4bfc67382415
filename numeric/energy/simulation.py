"""Direct simulation of a given input. It sees the state equation and the cost, and no optimum."""

from dataclasses import dataclass
from typing import Any

import sympy

from numeric.ode import solve_ode
from numeric.ode.closed_forms import with_constants_packed
from symbolic.display import Displayed
from symbolic.energy.transfer import as_transfer
from symbolic.inputs import as_matrix, as_square
from symbolic.linear.state_space import unpack_system


@dataclass(frozen=True)
class Outcome(Displayed):
    """The state at the horizon and the energy spent, both within about `error`."""

    final: Any
    energy: Any
    error: Any


def simulate(
    A: Any,
    B: Any = None,
    input: Any = None,
    horizon: Any = None,
    *,
    weight: Any = None,
    x0: Any = None,
    time: Any = None,
    digits: int | None = 50,
) -> Outcome:
    """Integrate x' = Ax + Bu and the energy u'Qu, for an `input` that is a column in `time`.

    >>> t = sympy.Symbol("t")
    >>> outcome = simulate([[0, 1], [0, 0]], [0, 1], [6 - 12 * t], 1)
    >>> float(outcome.final[0]), float(outcome.energy)
    (1.0, 12.0)
    """
    A, B, input, horizon = unpack_system("AB", A, B, input, horizon, discrete=False)
    size = as_square(A, "A").rows
    data = as_transfer(A, B, [0] * size, weight, x0)
    u = as_matrix(input, "input", rows=data.B.cols, columns=1).applyfunc(with_constants_packed)
    x = sympy.Matrix([sympy.Dummy() for _ in range(size)])
    rhs = [*(data.A * x + data.B * u), u.dot(data.weight * u)]
    solution = solve_ode(rhs, [*x, sympy.Dummy()], [*data.x0, 0], horizon, digits, time=time)
    return Outcome(solution.final[:-1], solution.final[-1], solution.error)
