"""The spectrum of a second-order system, and the modes that its output cannot see."""

from collections.abc import Iterator
from dataclasses import dataclass

import sympy
from sympy.polys.matrices import DomainMatrix

from symbolic.algebra.elimination import kernel, reduce
from symbolic.algebra.generic_field import GenericField
from symbolic.algebra.signs import where_zero
from symbolic.display import Displayed
from symbolic.errors import LemmataError
from symbolic.inputs import as_exact
from symbolic.linear.kalman import observability_matrix
from symbolic.lyapunov.second_order import SecondOrderSystem, as_second_order

_ROOT = sympy.Symbol("_z")


@dataclass(frozen=True)
class Mode(Displayed):
    """The free motion x(t) = Re(shape * exp(i * frequency * t))."""

    frequency: sympy.Expr
    shape: sympy.ImmutableMatrix


def characteristic_polynomial(system: SecondOrderSystem, variable: sympy.Symbol) -> sympy.Expr:
    """det(variable**2 E + variable (F + G) + A) / det(E)."""
    dynamics = as_second_order(system).first_order_form().A.to_DM(extension=True)
    return _characteristic(dynamics).as_expr(as_exact(variable, "variable"))


def spectrum(system: SecondOrderSystem) -> tuple[sympy.Expr, ...]:
    """The 2n eigenvalues, exactly. With no damping they come as +-i*frequency, slowest first.

    >>> spectrum(SecondOrderSystem([[1]], [[4]], [1]))
    (2*I, -2*I)
    """
    polynomial = _characteristic(as_second_order(system).first_order_form().A.to_DM(extension=True))
    if not system.F.is_zero_matrix:
        return tuple(_roots(polynomial))
    return tuple(sign * sympy.I * w for w in _frequencies(polynomial) for sign in (1, -1))


def is_observable(system: SecondOrderSystem) -> sympy.Basic:
    """Whether y determines x and x': true, false, or with symbols the condition for it."""
    form = as_second_order(system).first_order_form()
    if system.F.is_zero_matrix and system.G.is_zero_matrix:
        # The even and the odd powers of the first-order matrix each repeat those of inv(E) A.
        return _has_full_rank(
            observability_matrix(form.A[system.size :, : system.size], system.B.T)
        )
    return _has_full_rank(observability_matrix(form.A, form.C))


def is_controllable(system: SecondOrderSystem) -> sympy.Basic:
    """Whether u can steer x and x' anywhere: true, false, or with symbols the condition for it."""
    as_second_order(system)
    # The transposed system is the same one with G reversed.
    return is_observable(SecondOrderSystem(system.E, system.A, system.B, F=system.F, G=-system.G))


def undamped_modes(system: SecondOrderSystem) -> tuple[Mode, ...]:
    """The motions that neither show in y nor meet damping, so that no feedback of y stops them.

    With symbols, these are the modes that are there for all values of them.

    >>> from symbolic.lyapunov import mass_spring_chain
    >>> undamped_modes(mass_spring_chain([1, 1, 1], [1, 1, 1, 1], driven=2))
    (Mode(frequency=sqrt(2), shape=Matrix([
    [ 1],
    [ 0],
    [-1]])),)
    """
    form, n = as_second_order(system).first_order_form(), system.size
    seen = form.C.col_join(sympy.zeros(n).row_join(system.F))
    field = GenericField(table := observability_matrix(form.A, seen))
    rows, pivots = reduce(field, kernel(field, field.array(table)).T, range(1, 2 * n))
    if not pivots:
        return ()
    both = form.A.col_join(field.matrix(rows)).to_DM(extension=True).to_field()
    dynamics, basis = both[: 2 * n, :], both[2 * n :, :]
    restricted = (dynamics * basis.transpose()).extract(list(pivots), range(len(pivots)))
    positions = basis.transpose()[:n, :].to_Matrix()
    return tuple(
        Mode(frequency, shape.xreplace({_ROOT: sympy.I * frequency}).expand().as_immutable())
        for factor, _ in _characteristic(restricted).factor_list()[1]
        for vector in _eigenvectors(restricted, factor)
        for shape in [_normalised(positions * vector, factor)]
        for frequency in _frequencies(factor)
    )


def _has_full_rank(table: sympy.Matrix) -> sympy.Basic:
    (rows, columns), matrix = table.shape, table.to_DM(extension=True)
    square = (matrix if rows == columns else matrix.transpose() * matrix).to_dense()
    determinant = sympy.factor(square.domain.to_sympy(square.det()))
    return sympy.Not(where_zero(sympy.numer(determinant)))


def _characteristic(matrix: DomainMatrix) -> sympy.Poly:
    return sympy.Poly(matrix.charpoly(), _ROOT, domain=matrix.domain)


def _frequencies(even: sympy.Poly) -> list[sympy.Expr]:
    """The w > 0 at which a polynomial with imaginary roots vanishes at i*w."""
    squares = sympy.Poly(even.all_coeffs()[::2], _ROOT, domain=even.domain)
    return [sympy.sqrt(root) for root in _roots(squares.compose(sympy.Poly(-_ROOT)), real=True)]


def _roots(polynomial: sympy.Poly, *, real: bool = False) -> list[sympy.Expr]:
    if polynomial.domain.is_Numerical and (real or not polynomial.domain.is_Algebraic):
        return polynomial.real_roots() if real else polynomial.all_roots()
    roots = sympy.roots(polynomial, multiple=True, cubics=False, quartics=False)
    if len(roots) < polynomial.degree():
        raise LemmataError(
            f"the eigenvalues have no short closed form (degree {polynomial.degree()}): give the "
            "entries rational values, or use characteristic_polynomial"
        )
    return roots


def _eigenvectors(matrix: DomainMatrix, factor: sympy.Poly) -> Iterator[sympy.Matrix]:
    """Independent eigenvectors, as polynomials in a root of the irreducible `factor`."""
    coefficients = [matrix.domain.from_sympy(c) for c in factor.all_coeffs()]
    identity = DomainMatrix.eye(matrix.shape[0], matrix.domain)
    # Horner's steps are the coefficients of factor(M)/(M - root), and the last is factor(M).
    horner = [identity * coefficients[0]]
    for coefficient in coefficients[1:]:
        horner.append(matrix * horner[-1] + identity * coefficient)
    null = horner.pop().nullspace().transpose()
    spanned = null[:, :0]
    for index in range(null.shape[1]):
        start = null[:, index : index + 1]
        if spanned.hstack(start).rank() == spanned.shape[1]:
            continue
        steps = [step * start for step in horner]
        spanned = spanned.hstack(*steps)
        powers = sympy.Matrix([_ROOT**power for power in reversed(range(len(steps)))])
        yield DomainMatrix.hstack(*steps).to_Matrix() * powers


def _normalised(shape: sympy.Matrix, factor: sympy.Poly) -> sympy.Matrix:
    entries = [sympy.Poly(entry, _ROOT, domain=factor.domain) for entry in shape]
    scale = next(entry for entry in entries if not entry.is_zero).invert(factor)
    return sympy.Matrix([(entry * scale).rem(factor).as_expr() for entry in entries])
