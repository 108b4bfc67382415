"""Exact numbers inside an expression, as decimals."""

from functools import cache
from typing import Any

import mpmath
import sympy

import numeric
from symbolic.errors import InputError

_GUARD_DIGITS = 10


def rounded(value: Any, digits: int) -> Any:
    """Each constant becomes one decimal. In a formula, whole numbers and exponents stay exact."""

    def entry(expression: Any) -> Any:
        return _decimal(expression, digits) if _is_number(expression) else inside(expression)

    @cache
    def inside(node: Any) -> Any:
        if node.is_Integer or (not node.args and not _is_number(node)):
            return node
        if _is_number(node):
            return _decimal(node, digits)
        if node.is_Pow and node.exp.is_Rational:
            return inside(node.base) ** node.exp
        if node.is_Add or node.is_Mul:
            numbers, others = sympy.sift(node.args, _is_number, binary=True)
            return node.func(inside(node.func(*numbers)), *map(inside, others))
        return node.func(*map(inside, node.args))

    return value.applyfunc(entry) if isinstance(value, sympy.MatrixBase) else entry(value)


def _is_number(node: Any) -> bool:
    return isinstance(node, sympy.Expr) and bool(node.is_number) and not node.is_infinite


def _decimal(number: sympy.Expr, digits: int) -> sympy.Expr:
    value = numeric.lambdify([], number, digits + _GUARD_DIGITS)()
    if not mpmath.isfinite(value):
        raise InputError(f"{number} has no numerical value")
    real, imaginary = (
        sympy.Float(mpmath.nstr(part, digits), digits) if part else sympy.S.Zero
        for part in (value.real, value.imag)
    )
    return real + sympy.I * imaginary
