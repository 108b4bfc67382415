"""Closed forms of linear systems, made fit to drive a simulation."""

from functools import cache

import sympy
from flint import arb

from numeric.evaluation import enclose
from symbolic.conversions import to_rational
from symbolic.linear import ExpFunction, elementary_form

_BULKY = 40  # Nodes in a constant.


class _Packed(sympy.AtomicExpr):
    """A bulky real constant as one leaf: SymPy would walk and evaluate its tree again and again."""

    is_number = is_real = is_commutative = True
    __slots__ = ("value",)

    def __new__(cls, value: sympy.Expr) -> "_Packed":
        packed = super().__new__(cls)
        packed.value = value
        return packed

    def __getnewargs__(self) -> tuple[sympy.Expr]:
        return (self.value,)

    def _hashable_content(self) -> tuple[sympy.Expr]:
        return (self.value,)

    def _eval_evalf(self, bits: int) -> sympy.Expr:
        ball = enclose([], self.value, digits=bits // 3 + 2)()
        if not isinstance(ball, arb) or not ball.is_finite():
            return sympy.nan
        return sympy.Float(to_rational(ball), precision=bits)


def with_constants_packed(expression: sympy.Expr) -> sympy.Expr:
    @cache
    def size(node: sympy.Basic) -> float:
        """Infinite for what is not a constant."""
        if isinstance(node, sympy.Symbol) or not isinstance(node, sympy.Expr):
            return float("inf")
        return (_BULKY if isinstance(node, ExpFunction) else 1) + sum(map(size, node.args))

    @cache
    def packed(node: sympy.Basic) -> sympy.Basic:
        if size(node) < float("inf"):
            return _Packed(node) if size(node) >= _BULKY else node
        if isinstance(node, ExpFunction | sympy.RootSum):
            return node
        args = tuple(map(packed, node.args))
        return node if args == node.args else node.func(*args)

    return packed(expression)


def in_elementary_functions(expression: sympy.Expr, time: sympy.Symbol) -> sympy.Expr:
    """Divided differences of exp and their kin, written out.

    Their arguments are multiples of powers of the time left, such as T - t. With that as the
    variable, it cancels from the denominators.
    """
    functions = expression.atoms(ExpFunction)
    if not functions:
        return expression
    moving = (arg for each in sympy.ordered(functions) for arg in each.args if arg.has(time))
    roots = (r for arg in moving if arg.is_polynomial(time) for r in sympy.roots(arg, time))
    origin = next((root for root in roots if root.is_real and root.is_number), 0)
    shifted = expression.xreplace({time: time + origin})
    shifted = shifted.replace(
        lambda node: isinstance(node, ExpFunction),
        lambda node: node.func(*(arg.expand() for arg in node.args)),
    )
    return elementary_form(shifted).value.xreplace({time: time - origin})


def _summed_over_roots(total: sympy.RootSum, digits: int) -> sympy.Expr:
    """The real part of a sum over roots, with the roots found to so many digits."""
    roots = total.poly.nroots(n=digits, maxsteps=500)

    def euler(exponent: sympy.Expr) -> sympy.Expr:
        real, angle = (exponent.expand().coeff(sympy.I, power) for power in (0, 1))
        return sympy.exp(real) * (sympy.cos(angle) + sympy.I * sympy.sin(angle))

    terms = (total.fun(root).replace(sympy.exp, euler).evalf(digits) for root in roots)
    return sympy.Add(*(sympy.expand_mul(term).coeff(sympy.I, 0) for term in terms))


def in_decimals(expression: sympy.Basic, digits: int) -> sympy.Basic:
    """With packed constants and sums over roots evaluated."""
    values = {each: each.evalf(digits) for each in expression.atoms(_Packed)}
    expression = expression.xreplace(values)
    return expression.xreplace(
        {each: _summed_over_roots(each, digits) for each in expression.atoms(sympy.RootSum)}
    )
