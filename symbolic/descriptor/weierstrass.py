"""The Weierstrass form of a regular pencil, its index and its consistent initial states."""

from dataclasses import dataclass
from typing import Any

import sympy

from symbolic.descriptor.errors import SingularPencilError
from symbolic.descriptor.kronecker import kronecker_form
from symbolic.display import Displayed
from symbolic.inputs import as_matrix


@dataclass(frozen=True)
class WeierstrassForm(Displayed):
    """P E Q = `E` = diag(I, `N`) and P A Q = `A` = diag(`J`, I), wherever `conditions` are true.

    `index` is the least k with N^k = 0: it is 0 for an invertible E, and 1 when N is a zero matrix.
    The columns of `consistent_states` span the states from which E x' = A x has a solution, and
    those from which E x(k+1) = A x(k) has one.
    """

    P: sympy.Matrix
    Q: sympy.Matrix
    E: sympy.Matrix
    A: sympy.Matrix
    J: sympy.Matrix
    N: sympy.Matrix
    index: int
    consistent_states: sympy.Matrix
    conditions: tuple[sympy.Basic, ...] = ()

    def forced_state(self, forcing: Any) -> sympy.Matrix:
        """One consistent x(0) for E x' = A x + f. Add any of `consistent_states` for the others.

        The rows of `forcing` are f(0), f'(0), ..., and `index` of them are needed. For
        E x(k+1) = A x(k) + f(k) they are f(0), f(1), ...
        """
        size, finite = self.E.rows, self.J.rows
        forcing = as_matrix(
            forcing, "forcing", rows=self.index, columns=size if self.index else None
        )
        algebraic = sympy.zeros(size - finite, 1)
        for k in reversed(range(self.index)):
            algebraic = self.N * algebraic - self.P[finite:, :] * forcing[k, :].T
        return self.Q[:, finite:] * algebraic


def weierstrass_form(E: Any, A: Any) -> WeierstrassForm:
    """The Weierstrass form of the regular pencil z*E - A.

    >>> form = weierstrass_form([[1, 0], [0, 0]], [[0, 1], [1, 1]])
    >>> form.index, form.J, form.consistent_states.T
    (1, Matrix([[-1]]), Matrix([[1, -1]]))
    """
    form = kronecker_form(E, A)
    if not form.regular:
        rows, columns = form.E.shape
        fault = "its determinant is 0" if rows == columns else f"it is {rows} by {columns}"
        raise SingularPencilError(
            f"z*E - A must be a regular pencil, but {fault}: it has the right indices "
            f"{list(form.right_indices)} and the left indices {list(form.left_indices)}. "
            "kronecker_form takes any pencil"
        )
    size = form.finite_size
    return WeierstrassForm(
        P=form.P,
        Q=form.Q,
        E=form.E,
        A=form.A,
        J=form.finite_part,
        N=form.E[size:, size:],
        index=max(form.infinite_blocks, default=0),
        consistent_states=form.Q[:, :size],
        conditions=form.conditions,
    )
