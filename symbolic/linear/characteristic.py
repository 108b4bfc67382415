"""A characteristic polynomial that is given in place of a system matrix."""

import warnings
from typing import Any

import sympy

from symbolic.algebra.zeros import is_identically_zero
from symbolic.errors import InputError
from symbolic.inputs import as_exact, as_symbol

_TRANSFORM_VARIABLES = ("s", "z")
_EIGENVALUES = ("lambda", "lamda", "lam", "λ", r"\lambda")


def as_characteristic(A: Any, variable: Any, discrete: bool | None) -> sympy.Poly | None:
    """A as a polynomial with a leading coefficient that is not zero, or None for a matrix."""
    if isinstance(A, sympy.Poly):
        if variable is None and not A.is_univariate:
            raise InputError(f"variable must say which of {A.gens} the polynomial is in")
        A, variable = A.as_expr(), A.gen if variable is None else variable
    elif variable is None and (variable := _evident_variable(A)) is None:
        return None
    if isinstance(A, sympy.MatrixBase):
        raise InputError(f"variable is for a polynomial, not for the matrix {A.tolist()}")
    expression, variable = as_exact(A, "the polynomial"), as_symbol(variable, "variable")
    if not expression.is_polynomial(variable):
        raise InputError(
            f"A must be a matrix or a polynomial in {variable}, not {A}. Give a transfer "
            "function's denominator, or write a 1 by 1 matrix as [[a]]"
        )
    if variable.name == "z" and discrete is None:
        raise InputError(f"discrete must be True or False for a polynomial in z, such as {A}")
    coefficients = sympy.Poly(expression, variable).all_coeffs()
    while coefficients and is_identically_zero(coefficients[0]):
        del coefficients[0]
    if not coefficients:
        raise InputError(f"the polynomial must not be zero, as {A} is")
    return sympy.Poly(coefficients, variable)


def _evident_variable(A: Any) -> sympy.Symbol | None:
    """A bare expression is a 1 by 1 matrix, unless it reads as a polynomial in s, z or lambda."""
    if not isinstance(A, sympy.Expr) or A.is_Matrix:
        return None
    symbols = list(sympy.ordered(A.free_symbols))
    curved = [s for s in symbols if A.is_polynomial(s) and sympy.degree(A, s) > 1]
    found = [s for s in symbols if s.name in _TRANSFORM_VARIABLES and A.as_coeff_Mul()[1] != s]
    found = found or [s for s in curved if s.name in _EIGENVALUES]
    if len(found) > 1:
        raise InputError(f"variable must say which of {found} the polynomial {A} is in")
    if not found and (
        curved or any(s.name in _TRANSFORM_VARIABLES + _EIGENVALUES for s in symbols)
    ):
        warnings.warn(
            f"{A} is taken for a 1 by 1 matrix. Write it as [[a]], or give the variable of a "
            "polynomial",
            stacklevel=4,
        )
    return found[0] if found else None


def companion(polynomial: sympy.Poly) -> sympy.Matrix:
    """A matrix whose eigenvalues are the roots."""
    leading, *rest = polynomial.all_coeffs()
    size = len(rest)
    return sympy.Matrix(size, size, lambda i, j: int(i == j + 1) if i else -rest[j] / leading)
