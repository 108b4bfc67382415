"""Which states a fractional system can reach from rest."""

from dataclasses import dataclass

import numpy as np
import sympy

from symbolic.algebra.elimination import (
    column_basis,
    eye,
    kernel,
    product,
    reduce,
    reduced_kernel,
    solve,
    zeros,
)
from symbolic.algebra.generic_field import Array
from symbolic.descriptor.series import Inverse, Series
from symbolic.descriptor.system import FractionalSystem, as_system
from symbolic.display import Displayed
from symbolic.errors import InputError
from symbolic.inputs import as_count, as_flag


@dataclass(frozen=True)
class Reachability(Displayed):
    """x(steps) = `matrix` * u, for each u = [u(0); ...; u(steps + index - 1)] that is admissible.

    Admissible means `input_constraints` * u = 0. The columns of `subspace` are a basis of the
    reachable states, which are the solutions of `state_constraints` * x = 0. `rank` is their
    dimension, so it can be less than the rank of `matrix`.
    """

    rank: int
    subspace: sympy.Matrix
    state_constraints: sympy.Matrix
    matrix: sympy.Matrix
    input_constraints: sympy.Matrix
    index: int
    conditions: tuple[sympy.Basic, ...] = ()

    @property
    def complete(self) -> bool:
        """Whether every state can be reached. It is also the truth value of the result."""
        return self.rank == self.subspace.rows

    def __bool__(self) -> bool:
        return self.complete


class Steering:
    """The linear maps from the stacked inputs to x(0), to x(steps), and to what must vanish."""

    def __init__(self, series: Series, steps: int, consistent: bool) -> None:
        consistent = as_flag(consistent, "consistent")
        field, (size, width) = series.field, series.B.shape
        inverse = Inverse(series)
        self.index = inverse.index
        self.count = steps + inverse.index
        loose = zeros(size, 0) if consistent else _nilpotent_states(series)
        F, G = inverse.consistency()
        G = np.hstack([G, zeros(len(G), steps * width)])
        start, undetermined, rules = solve(field, product(F, loose), G)
        if undetermined.size:
            raise InputError(
                "consistent must be True for this system, not False: the inputs do not determine "
                "the nilpotent part of x(0)"
            )
        terms = inverse.times(np.hstack([series.B, product(series.E, loose)]), steps)
        forced = np.hstack([terms[steps - 1 - i][:, :width] for i in range(self.count)])
        self.initial = product(loose, start)
        self.final = forced + product(terms[steps][:, width:], start)
        self.rules = column_basis(field, rules.T).T
        # Rows of the reduced table that have no input left in them constrain the state alone.
        table = np.block([[self.rules, zeros(len(self.rules), size)], [self.final, eye(size)]])
        inputs = self.final.shape[1]
        rows, pivots = reduce(field, table, [inputs])
        self.invariants = rows[sum(j < inputs for j in pivots) : len(pivots), inputs:]
        self.subspace = reduced_kernel(self.invariants, [j - inputs for j in pivots if j >= inputs])


def reachability(system: FractionalSystem, steps: int, *, consistent: bool = True) -> Reachability:
    """The states that can be reached at time `steps`, from x(0) = 0.

    That initial state constrains the first inputs. With `consistent=False` only the standard part
    of x(0) is zero, and its nilpotent part is whatever the inputs make it.

    >>> system = FractionalSystem([[1, 0], [0, 0]], sympy.eye(2), [1, 1], 0.5)
    >>> reachability(system, 1).rank, reachability(system, 1, consistent=False).rank
    (1, 2)
    """
    series = Series(as_system(system))
    steering = Steering(series, as_count(steps, "steps"), consistent)
    field = series.field
    return Reachability(
        rank=steering.subspace.shape[1],
        subspace=field.matrix(steering.subspace),
        state_constraints=field.matrix(steering.invariants),
        matrix=field.matrix(steering.final),
        input_constraints=field.matrix(steering.rules),
        index=steering.index,
        conditions=field.conditions,
    )


def _nilpotent_states(series: Series) -> Array:
    """The limit of the Wong sequence W = E^-1 (A W), which starts from 0."""
    field, states = series.field, zeros(len(series.E), 0)
    while True:
        annihilator = kernel(field, product(series.A, states).T).T
        larger = kernel(field, product(annihilator, series.E))
        if larger.shape == states.shape:
            return states
        states = larger
