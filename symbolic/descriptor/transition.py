"""The index and the transition matrices of a fractional system."""

from collections.abc import Mapping
from dataclasses import dataclass

import sympy

from symbolic.algebra.elimination import eye
from symbolic.descriptor.series import Inverse, Series
from symbolic.descriptor.system import FractionalSystem, as_system
from symbolic.display import Displayed
from symbolic.inputs import as_count


@dataclass(frozen=True)
class Transition(Displayed):
    """`matrices` maps k to Ψ[k], from k = -`index` on. Every solution satisfies

        x(k) = Ψ[k] E x(0) + Σ Ψ[k - i - 1] B u(i),    i = 0, ..., k + index - 1.

    When E = I the index is 0, and these are the usual transition matrices Φ[k].
    """

    index: int
    matrices: Mapping[int, sympy.Matrix]
    conditions: tuple[sympy.Basic, ...] = ()


def transition_matrices(system: FractionalSystem, steps: int) -> Transition:
    """The transition matrices up to Ψ[steps]: the Laurent coefficients of (E D(w) - w A)^-1.

    >>> system = FractionalSystem([[1]], [[0]], [1], 0.5)  # (1 - w)^(-1/2)
    >>> [matrix[0] for matrix in transition_matrices(system, 3).matrices.values()]
    [1, 1/2, 3/8, 5/16]
    """
    steps = as_count(steps, "steps", minimum=0)
    series = Series(as_system(system))
    inverse = Inverse(series)
    terms = inverse.times(eye(system.E.rows), steps)
    matrices = {k: series.field.matrix(term) for k, term in terms.items()}
    return Transition(inverse.index, matrices, series.field.conditions)
