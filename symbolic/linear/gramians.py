"""Controllability and observability Gramians, in continuous and discrete time."""

from typing import Any

import sympy

from symbolic.algebra.signs import open_conditions, unless_nonzero
from symbolic.conditional import Conditional
from symbolic.errors import InputError
from symbolic.inputs import (
    as_exact,
    as_flag,
    as_matrix,
    as_positive,
    as_square,
    as_weight,
)
from symbolic.linear import matrices
from symbolic.linear.discrete_gramians import summed_gramian
from symbolic.linear.responses import Responses
from symbolic.linear.splitting_field import SplittingField
from symbolic.linear.stability import UnstableError, conjugated, stability_conditions
from symbolic.linear.state_space import as_state_space, is_state_space, unpack_system
from symbolic.linear.steady_state import steady_state
from symbolic.linear.transforms import transform


def gramian(
    A: Any, B: Any = None, horizon: Any = None, weight: Any = None, *, discrete: bool | None = None
) -> sympy.Matrix:
    """The integral from 0 to `horizon` of exp(A*t) * B * weight**-1 * B.T * exp(A.T*t).

    `weight` is the Q of the input energy u.T*Q*u. With `discrete`, it is the sum over
    k < horizon with A**k for exp(A*t). A state-space object may stand for A and B, and then
    brings its own time base. A finite horizon in continuous time needs no condition but an
    invertible weight; `conditional_gramian` states those of every case.

    >>> a, T = sympy.symbols("a T")
    >>> gramian([[-1]], [1], T)
    Matrix([[1/2 - exp(-2*T)/2]])
    >>> gramian([[a]], [1], T).subs(a, 0)
    Matrix([[T]])
    """
    return conditional_gramian(A, B, horizon, weight, discrete=discrete).value


def observability_gramian(
    A: Any, C: Any = None, horizon: Any = None, weight: Any = None, *, discrete: bool | None = None
) -> sympy.Matrix:
    """The integral of exp(A.T*t) * C.T * weight**-1 * C * exp(A*t): the Gramian of the dual.

    `weight` is the covariance of the output noise. A flat list is one row of C.

    >>> observability_gramian([[-1, 1], [0, -1]], [1, 0], sympy.oo).tolist()
    [[1/2, 1/4], [1/4, 1/4]]
    """
    return conditional_gramian(A, C, horizon, weight, discrete=discrete, dual=True).value


def conditional_gramian(
    A: Any,
    B: Any = None,
    horizon: Any = None,
    weight: Any = None,
    *,
    discrete: bool | None = None,
    dual: bool = False,
) -> Conditional:
    """`gramian`, with the conditions under which it holds. With `dual`, the second matrix is C
    and the result is the observability Gramian.

    >>> a = sympy.Symbol("a")
    >>> conditional_gramian([[a]], [1], sympy.oo)
    Conditional(value=Matrix([[-1/(2*a)]]), conditions=(a < 0,))
    """
    dual = as_flag(dual, "dual")
    if discrete is not None:
        discrete = as_flag(discrete, "discrete")
    elif is_state_space(A):
        discrete = as_state_space(A).discrete
    A, B, horizon, weight = unpack_system(
        "AC" if dual else "AB", A, B, horizon, weight, discrete=discrete
    )
    A = as_square(A, "A")
    B = as_output_matrix(B, A.rows) if dual else as_matrix(B, "B", rows=A.rows)
    horizon = as_exact(horizon, "horizon", allow_infinite=True)
    if horizon is not sympy.oo:
        as_positive(horizon, "horizon", allow_zero=True)
    conditions = _stable_where(A, bool(discrete)) if horizon is sympy.oo else ()
    if dual:
        A, B = conjugated(A).T, conjugated(B).T
    gain, invertible = _inverse_weight(weight, B.cols)
    conditions += invertible
    if not (A.rows and B.cols):
        return Conditional(sympy.zeros(A.rows), conditions)
    if horizon is sympy.oo:
        source = B * gain * conjugated(B).T
        try:
            value = steady_state(A, conjugated(A), source, discrete=bool(discrete))
        except ZeroDivisionError:
            clash = "multiply to 1" if discrete else "add up to 0"
            raise _unstable(f"two eigenvalues of A {clash}") from None
        return Conditional(value, conditions)
    if discrete:
        summed = summed_gramian(A, B, gain, horizon)
        return Conditional(summed.value, open_conditions([*conditions, *summed.conditions]))
    return Conditional(_integrated(A, B, gain, horizon), conditions)


def _stable_where(A: sympy.Matrix, discrete: bool) -> tuple[sympy.Basic, ...]:
    try:
        return stability_conditions(A, discrete=discrete)
    except UnstableError as cause:
        raise _unstable(str(cause)) from None


def _unstable(cause: str) -> UnstableError:
    return UnstableError(f"an infinite horizon needs a stable A, but {cause}; use a finite horizon")


def as_output_matrix(C: Any, states: int) -> sympy.Matrix:
    """C, with one column a state. A single column of that length is taken as a row."""
    matrix = as_matrix(C, "C")
    return as_matrix(matrix.T if matrix.shape == (states, 1) else matrix, "C", columns=states)


def _inverse_weight(weight: Any, size: int) -> tuple[sympy.Matrix, tuple[sympy.Basic, ...]]:
    """The inverse, and where it exists: its poles can cancel from the Gramian."""
    if weight is None:
        return sympy.eye(size), ()
    matrix = as_weight(weight, size)
    field = SplittingField(matrix)
    table = matrices.table_of(field, matrix)
    determinant = matrices.resolvent(table)[0][-1].above
    if field.is_zero(determinant):
        raise InputError(f"weight must be invertible, not {matrix.tolist()}")
    conditions = unless_nonzero(field.expanded(factor) for factor, _ in determinant.factor()[1])
    return matrices.matrix_of(field, matrices.inverse(table)), conditions


def _integrated(
    A: sympy.Matrix, B: sympy.Matrix, gain: sympy.Matrix, horizon: sympy.Expr
) -> sympy.Matrix:
    pair, mirror = (A, B), (conjugated(A), conjugated(B))
    field = matrices.field_of(*pair, *mirror, gain)
    left = transform(*(matrices.table_of(field, M) for M in pair))
    real = pair == mirror
    right = left if real else transform(*(matrices.table_of(field, M) for M in mirror))
    weights = matrices.table_of(field, gain)
    couples = [(k, l, w) for k, row in enumerate(weights) for l, w in enumerate(row) if w]
    responses, W = Responses(field, horizon), sympy.zeros(A.rows)
    for i in range(A.rows):
        for j in range(A.rows):
            if real and j < i:
                W[i, j] = W[j, i]
                continue
            W[i, j] = responses.integral(
                (w, f, g) for k, l, w in couples for f in left[i][k] for g in right[j][l]
            )
    return W
