"""Transfer functions: from state space, from other libraries, in a loop, and sampled."""

from typing import Any

import sympy

from symbolic.algebra.field import FunctionField
from symbolic.errors import InputError
from symbolic.inputs import as_exact, as_matrix, as_square
from symbolic.linear import matrices
from symbolic.linear.exponential import matrix_exponential
from symbolic.linear.state_space import as_state_space, is_system, time_base, unpack_system


def charpoly(A: Any, s: Any) -> sympy.Expr:
    """det(s*I - A).

    >>> charpoly([[0, 1], [-2, -3]], sympy.Symbol("s"))
    s**2 + 3*s + 2
    """
    matrix, s = as_square(unpack_system("A", A)[0], "A"), as_exact(s, "s")
    field = matrices.field_of(matrix)
    coefficients = matrices.resolvent(matrices.table_of(field, matrix))[0]
    return sympy.Add(*(field.expression(c) * s**k for k, c in enumerate(reversed(coefficients))))


def transfer(A: Any, B: Any = None, C: Any = None, D: Any = None, s: Any = None) -> Any:
    """C*inv(s*I - A)*B + D, in lowest terms. With one input and one output, it is a scalar.

    >>> transfer([[0, 1], [-2, -3]], [0, 1], [[1, 0]], 0, sympy.Symbol("s"))
    1/((s + 1)*(s + 2))
    """
    A, B, C, D, s = unpack_system("ABCD", A, B, C, D, s)
    A, s = as_square(A, "A"), as_exact(s, "s")
    B, C = as_matrix(B, "B", rows=A.rows), as_matrix(C, "C", columns=A.rows)
    D = as_matrix(D, "D")
    D = sympy.zeros(C.rows, B.cols) if sympy.zeros(1, 1) == D else D
    D = as_matrix(D, "D", rows=C.rows, columns=B.cols)
    if not A.rows:
        return _collapsed(D)
    field = FunctionField([*A, *B, *C, *D, s])
    a, b, c, d = (matrices.table_of(field, M) for M in (A, B, C, D))
    characteristic, adjugate = matrices.resolvent(a)
    point, below = field.element(s), field.one
    above = [[field.zero] * B.cols] * C.rows
    for coefficient, step in zip(characteristic[1:], adjugate, strict=True):
        above = matrices.plus(matrices.times(matrices.times(c, step), b), above, point)
        below = below * point + coefficient
    if not below:
        raise InputError(f"s must not be an eigenvalue of A, as {s} is")
    return _collapsed(matrices.matrix_of(field, matrices.plus(d, above, below.inverse())))


def feedback(G: Any, H: Any = 1) -> Any:
    """The loop with G ahead and H in its negative feedback: G*inv(I + H*G).

    >>> K, s = sympy.symbols("K s")
    >>> feedback(K / s)
    K/(K + s)
    """
    G, H = as_matrix(G, "G"), as_matrix(H, "H")
    H = H[0] * sympy.eye(G.rows) if H.shape == (1, 1) else H
    H = as_matrix(H, "H", rows=G.cols, columns=G.rows)
    field = FunctionField([*G, *H])
    g, h = (matrices.table_of(field, M) for M in (G, H))
    try:
        closed = matrices.inverse(
            matrices.plus(matrices.identity(field, G.cols), matrices.times(h, g))
        )
    except ZeroDivisionError:
        raise InputError("the loop is not well posed: 1 + G*H is singular") from None
    return _collapsed(matrices.matrix_of(field, matrices.times(g, closed)))


def zoh(A: Any, B: Any = None, h: Any = None) -> sympy.Matrix:
    """Ad and Bd side by side, for an input that is held over each period h.

    >>> zoh([[0, 1], [0, 0]], [0, 1], sympy.Symbol("h")).tolist()
    [[1, h, h**2/2], [0, 1, h]]
    """
    A, B, h = unpack_system("AB", A, B, h, discrete=False)
    A = as_square(A, "A")
    top = A.row_join(as_matrix(B, "B", rows=A.rows))
    whole = top.col_join(sympy.zeros(top.cols - top.rows, top.cols))
    return matrix_exponential(whole, as_exact(h, "h"))[: A.rows, :]


def as_transfer_function(G: Any, s: Any, *, discrete: bool | None = None) -> Any:
    """An exact scalar or matrix in s, from one of those or a system of SymPy, SciPy or
    python-control. `discrete` demands a time base.

    >>> from scipy import signal
    >>> as_transfer_function(signal.TransferFunction([1], [1, 0.5]), sympy.Symbol("s"))
    1/(s + 1/2)
    """
    if not is_system(G):
        return _collapsed(as_matrix(G, "the transfer function"))
    time_base(G, "the system", discrete)
    if hasattr(G, "A"):
        return transfer(as_state_space(G), s=s)
    if isinstance(G, sympy.Basic):
        whole = G.doit()
        lines = (
            whole.args[0] if hasattr(whole, "num_inputs") and whole.is_SISO is False else [[whole]]
        )
        entries = [[(x.num / x.den).xreplace({x.var: s}) for x in line] for line in lines]
    elif hasattr(G, "gain"):
        zeros, poles = (
            sympy.Mul(*(s - as_exact(x, "a root") for x in roots)) for roots in (G.zeros, G.poles)
        )
        entries = [[as_exact(G.gain, "the gain") * sympy.expand(zeros) / sympy.expand(poles)]]
    elif hasattr(G, "ninputs"):
        entries = [
            [_polynomial(a, s) / _polynomial(b, s) for a, b in zip(above, below, strict=True)]
            for above, below in zip(G.num, G.den, strict=True)
        ]
    else:
        rows = G.num if G.num.ndim > 1 else [G.num]
        entries = [[_polynomial(row, s) / _polynomial(G.den, s)] for row in rows]
    return _collapsed(as_matrix(entries, "the transfer function"))


def _polynomial(coefficients: Any, s: Any) -> sympy.Expr:
    terms = (as_exact(c, "a coefficient") * s**k for k, c in enumerate(coefficients[::-1]))
    return sympy.Add(*terms)


def _collapsed(matrix: sympy.Matrix) -> Any:
    return matrix[0] if matrix.shape == (1, 1) else matrix
