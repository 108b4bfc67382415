"""The continuous and discrete Lyapunov equations, solved exactly."""

from typing import Any

import sympy
from sympy.polys.matrices import DomainMatrix

from symbolic.errors import InputError
from symbolic.inputs import as_square, as_symmetric
from symbolic.lyapunov.polynomials import Ring


def solve_lyapunov(A: Any, Q: Any = None, *, discrete: bool = False) -> sympy.Matrix:
    """The P with A'P + PA = -Q, or with `discrete`, A'PA - P = -Q. Q defaults to the identity.

    A need not be stable. With symbols, P solves the equation wherever its denominators are not 0.

    >>> solve_lyapunov([[0, 1], [-1, -1]]).tolist()
    [[3/2, 1/2], [1/2, 1]]
    """
    A = as_square(A, "A")
    Q = sympy.eye(A.rows) if Q is None else as_symmetric(Q, "Q", size=A.rows)
    both = A.row_join(Q).to_DM(extension=True).to_dense()
    reduce = _discrete_reduction if discrete else _continuous_reduction
    left, right = reduce(both[:, : A.rows], both[:, A.rows :])
    if not left.det():
        clash = "multiply to 1" if discrete else "sum to zero"
        raise InputError(
            f"the Lyapunov equation has no unique solution for A = {A.tolist()}: "
            f"two eigenvalues of A, or one taken twice, {clash}"
        )
    top, bottom = left.solve_den(right)
    denominator = left.domain.to_sympy(bottom)
    return top.to_Matrix().applyfunc(lambda entry: _quotient(entry, denominator))


def _continuous_reduction(A: DomainMatrix, Q: DomainMatrix) -> tuple[DomainMatrix, DomainMatrix]:
    """L and R with L P = R. By Cayley-Hamilton, n equations stand in for Kronecker's n^2."""
    identity = DomainMatrix.eye(A.shape[0], A.domain).to_dense()
    left, right, horner = identity, Q - Q, identity
    # Throughout, left = h(A'), horner = h(-A) and left P - P horner = right, for a polynomial h.
    for coefficient in (-A).charpoly()[1:]:
        right = A.transpose() * right - Q * horner
        left = A.transpose() * left + identity * coefficient
        horner = identity * coefficient - A * horner
    return left, right


def _discrete_reduction(A: DomainMatrix, Q: DomainMatrix) -> tuple[DomainMatrix, DomainMatrix]:
    """The same for P - A'PA = Q, from P = A'^k P A^k + the first k terms of the series."""
    identity = DomainMatrix.eye(A.shape[0], A.domain).to_dense()
    left = right = series = Q - Q
    for coefficient in reversed(A.charpoly()):
        left = A.transpose() * left + identity * coefficient
        right = A.transpose() * right + series * coefficient
        series = Q + A.transpose() * series * A
    return left, right


def _quotient(top: sympy.Expr, bottom: sympy.Expr) -> sympy.Expr:
    if top.is_number and bottom.is_number:
        return sympy.radsimp(top / bottom).expand()
    ring = Ring([top / bottom])
    return ring.factored(*ring.fraction(top / bottom))
