"""State feedback u = -K*x: by the Riccati equations, and by pole placement."""

from functools import reduce
from itertools import combinations
from typing import Any

import sympy

from symbolic.algebra.field import FunctionField
from symbolic.algebra.signs import open_conditions, unless_nonzero
from symbolic.conditional import Conditional
from symbolic.errors import InputError, NoClosedForm
from symbolic.inputs import as_matrix, as_square, as_symmetric
from symbolic.linear import matrices, polynomials
from symbolic.linear.kalman import controllability_matrix
from symbolic.linear.matrices import Table
from symbolic.linear.polynomials import Polynomial
from symbolic.linear.splitting_field import SplittingField
from symbolic.linear.stability import UnstableError, stability_conditions
from symbolic.linear.state_space import unpack_system
from symbolic.systems.spectral_factors import OnTheAxis, SpectralFactor

_NO_SOLUTION = "the Riccati equation has no stabilising solution"


def care(A: Any, B: Any = None, Q: Any = None, R: Any = None) -> Conditional:
    """The stabilising P with A'P + PA - P*B*inv(R)*B'P + Q = 0, for real data.

    Raises `NoClosedForm` where the poles of the optimal loop are beyond square roots.

    >>> care([[0, 1], [0, 0]], [0, 1], [[1, 0], [0, 1]], 1).value.tolist()
    [[sqrt(3), 1], [1, sqrt(3)]]
    """
    problem = _Riccati(A, B, Q, R, discrete=False)
    try:
        return problem.solution()
    except NoClosedForm:
        # A chain of three integrators has its poles at cube roots of the weights.
        data = [problem.A, problem.B, problem.Q, problem.R]
        weights = sympy.ordered(x for M in data[1:] for x in M.free_symbols if x.is_positive)
        roots = {x: sympy.Dummy(positive=True) for x in weights}
        if not roots:
            raise
    cubes, back = {x: y**3 for x, y in roots.items()}, {y: sympy.cbrt(x) for x, y in roots.items()}
    A, B, Q, R = (M.xreplace(cubes) for M in data)
    P = _Riccati(A, B, Q, R, discrete=False).solution()
    return Conditional(P.value.xreplace(back), tuple(c.xreplace(back) for c in P.conditions))


def dare(A: Any, B: Any = None, Q: Any = None, R: Any = None) -> Conditional:
    """The stabilising P = A'PA - A'PB*inv(R + B'PB)*B'PA + Q, for an invertible R.

    >>> dare(1, 1, 1, 1).value[0].expand()
    1/2 + sqrt(5)/2
    """
    return _Riccati(A, B, Q, R, discrete=True).solution()


def lqr(A: Any, B: Any = None, Q: Any = None, R: Any = None) -> Conditional:
    """The gain inv(R)*B'P that minimises the integral of x'Qx + u'Ru."""
    problem = _Riccati(A, B, Q, R, discrete=False)
    P = care(A, B, Q, R)
    return Conditional(problem.R.inv() * problem.B.T * P.value, P.conditions)


def dlqr(A: Any, B: Any = None, Q: Any = None, R: Any = None) -> Conditional:
    """The gain inv(R + B'PB)*B'PA that minimises the sum of x'Qx + u'Ru."""
    problem = _Riccati(A, B, Q, R, discrete=True)
    P = problem.solution()
    pull = problem.B.T * P.value
    weight = problem.R + pull * problem.B
    return Conditional(weight.adjugate() * pull * problem.A / weight.det("berkowitz"), P.conditions)


def place(A: Any, B: Any = None, poles: Any = None) -> Conditional:
    """The one row K with which A - B*K has these eigenvalues, by Ackermann's formula.

    >>> place([[0, 1], [0, 0]], [0, 1], [-1, -1]).value
    Matrix([[1, 2]])
    """
    A, B, poles = unpack_system("AB", A, B, poles)
    A, poles = as_square(A, "A"), as_matrix(poles, "poles")
    B = as_matrix(B, "B", rows=A.rows)
    if B.cols != 1:
        raise InputError(
            f"with {B.cols} inputs many gains place the poles: claim eig(A - B*K) = poles instead"
        )
    if len(poles) != A.rows or 1 not in poles.shape:
        raise InputError(f"poles must be a list of {A.rows}, not {poles.rows} by {poles.cols}")
    s = sympy.Dummy("s")
    wanted = sympy.Poly(sympy.Mul(*(s - pole for pole in poles)).expand(), s).all_coeffs()
    reach = controllability_matrix(A, B)
    field = FunctionField([*A, *reach, *wanted])
    characteristic, adjugate = matrices.resolvent(matrices.table_of(field, reach))
    if field.is_zero(characteristic[-1].above):
        raise InputError("the poles cannot be placed: the pair (A, B) is not controllable")
    value = _at(tuple(map(field.element, wanted)), matrices.table_of(field, A))
    (row,) = matrices.times(adjugate[-1][-1:], value)
    gain = matrices.matrix_of(field, [[-x / characteristic[-1] for x in row]])
    return Conditional(gain, unless_nonzero([field.factored(characteristic[-1].above)]))


def _at(polynomial: Polynomial, M: Table) -> Table:
    unit = matrices.identity(polynomial[0].field, len(M))
    start = [[x * polynomial[0] for x in row] for row in unit]
    return reduce(lambda X, c: matrices.plus(matrices.times(X, M), unit, c), polynomial[1:], start)


def _weight(value: Any, name: str, size: int) -> sympy.Matrix:
    matrix = as_matrix(value, name)
    whole = matrix[0] * sympy.eye(size) if matrix.shape == (1, 1) else matrix
    return as_symmetric(whole, name, size=size)


class _Riccati:
    """The columns of [I; P] span the kernel of d(H), where d has the stable eigenvalues of H."""

    def __init__(self, A: Any, B: Any, Q: Any, R: Any, *, discrete: bool) -> None:
        A, B, Q, R = unpack_system("AB", A, B, Q, R, discrete=discrete)
        self.A, self.discrete = as_square(A, "A"), discrete
        self.B = as_matrix(B, "B", rows=self.A.rows)
        self.Q, self.R = _weight(Q, "Q", self.A.rows), _weight(R, "R", self.B.cols)
        if any(M.has(sympy.I) for M in (self.A, self.B, self.Q, self.R)):
            raise InputError("the data of a Riccati equation must be real")
        self.field = SplittingField([*self.A, *self.B, *self.Q, *self.R], radicals=2 * self.A.rows)
        self.divisors: list[sympy.Expr] = []

    def solution(self) -> Conditional:
        self._require_stabilisable()
        field, n = self.field, self.A.rows
        try:
            H = self._hamiltonian()
            factor = SpectralFactor(matrices.resolvent(H)[0])
        except OnTheAxis:
            place = "the unit circle" if self.discrete else "the imaginary axis"
            raise InputError(
                f"{_NO_SOLUTION}: its Hamiltonian has an eigenvalue on {place}, as when Q does not "
                "see such a mode of A"
            ) from None
        kernel = _at(polynomials.product(field, factor.factors), H)
        for rows in combinations(range(2 * n), n):
            characteristic, adjugate = matrices.resolvent(
                matrices.part(kernel, rows, range(n, 2 * n))
            )
            if not field.is_zero(characteristic[-1].above):
                above = matrices.times(adjugate[-1], matrices.part(kernel, rows, range(n)))
                P = [[factor.quotient(x, characteristic[-1]) for x in row] for row in above]
                needed = unless_nonzero([*self.divisors, *factor.divisors(characteristic[-1])])
                symmetric = sympy.Matrix(n, n, lambda i, j, P=P: P[min(i, j)][max(i, j)])
                return Conditional(symmetric, open_conditions([*factor.conditions, *needed]))
        raise InputError(_NO_SOLUTION)

    def _inverse(self, table: Table) -> Table:
        determinant = matrices.resolvent(table)[0][-1]
        if self.field.is_zero(determinant.above):
            raise ZeroDivisionError
        self.divisors.append(self.field.factored(determinant.above))
        return matrices.inverse(table)

    def _hamiltonian(self) -> Table:
        field, n = self.field, self.A.rows
        A, B, Q, R = (matrices.table_of(field, M) for M in (self.A, self.B, self.Q, self.R))
        try:
            G = matrices.times(matrices.times(B, self._inverse(R)), matrices.transposed(B))
        except ZeroDivisionError:
            raise InputError(f"R must be invertible, and {self.R.tolist()} is not") from None
        zero, unit = [[field.zero] * n] * n, matrices.identity(field, n)

        def blocks(a: Table, b: Table, c: Table, d: Table) -> Table:
            return [x + y for x, y in zip(a + c, b + d, strict=True)]

        left = blocks(A, zero, matrices.plus(zero, Q, -1), unit if self.discrete else zero)
        right = blocks(unit if self.discrete else zero, G, zero, matrices.transposed(A))
        if not self.discrete:
            return matrices.plus(left, right, -1)
        # Cayley's transform of the symplectic pencil has the same stable subspace.
        try:
            return matrices.times(
                self._inverse(matrices.plus(left, right)), matrices.plus(left, right, -1)
            )
        except ZeroDivisionError:
            raise OnTheAxis from None

    def _require_stabilisable(self) -> None:
        if self.A.free_symbols or self.B.free_symbols:
            return
        if hidden := controllability_matrix(self.A, self.B).T.nullspace(simplify=True):
            W = sympy.Matrix.hstack(*hidden)
            try:
                stability_conditions((W.T * W).inv() * W.T * self.A.T * W, discrete=self.discrete)
            except UnstableError as error:
                raise InputError(f"{_NO_SOLUTION}: {error}, and B cannot move it") from None
