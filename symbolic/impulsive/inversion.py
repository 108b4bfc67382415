"""Real solutions of an equation in one variable, each with the condition for it to be one."""

from collections.abc import Callable

import sympy
from sympy.logic.boolalg import Boolean

from symbolic.algebra.signs import holds, relation

Solutions = list[tuple[sympy.Expr, Boolean]]

# Each increasing function's inverse, and the open interval of its values.
_INVERSES: dict[type, tuple[Callable[[sympy.Expr], sympy.Expr], object, object]] = {
    sympy.exp: (sympy.log, 0, None),
    sympy.log: (sympy.exp, None, None),
    sympy.tanh: (sympy.atanh, -1, 1),
    sympy.atan: (sympy.tan, -sympy.pi / 2, sympy.pi / 2),
    sympy.sinh: (sympy.asinh, None, None),
    sympy.asinh: (sympy.sinh, None, None),
}


def real_solutions(left: sympy.Expr, right: sympy.Expr, z: sympy.Symbol) -> Solutions | None:
    """Every isolated real z with left = right, or None when they have no closed form here.

    Only `left` holds z. Unlike `sympy.solve`, this keeps track of when each step is real.
    """
    if left == z:
        return [(right, sympy.true)]
    if not left.has(z):
        return []
    steps = _undo(left, right, z)
    if steps is None:
        return _rational_solutions(left, right, z)
    found: Solutions = []
    for inner, value, condition in steps:
        if condition == sympy.false:
            found.append((_formal(inner, value, z), condition))
            continue
        deeper = real_solutions(inner, value, z)
        if deeper is None:
            return None
        found += [(solution, sympy.And(condition, when)) for solution, when in deeper]
    return found


def _formal(left: sympy.Expr, right: sympy.Expr, z: sympy.Symbol) -> sympy.Expr:
    """What the formula for a solution gives where it is known not to be one."""
    value = sympy.Dummy(real=True)
    solutions = real_solutions(left, value, z)
    return solutions[0][0].xreplace({value: right}) if solutions else sympy.nan


def _undo(
    left: sympy.Expr, right: sympy.Expr, z: sympy.Symbol
) -> list[tuple[sympy.Expr, sympy.Expr, Boolean]] | None:
    """Remove the outermost operation of `left`, if only one of its arguments holds z."""
    moving = [argument for argument in left.args if argument.has(z)]
    if len(moving) != 1:
        return None
    (inner,) = moving
    if left.is_Add:
        return [(inner, right - left.as_independent(z, as_Add=True)[0], sympy.true)]
    if left.is_Mul:
        factor = left.as_independent(z, as_Add=False)[0]
        return [(inner, right / factor, relation(factor, "!="))]
    if left.func in _INVERSES:
        inverse, low, high = _INVERSES[left.func]
        ends = [(">", low), ("<", high)]
        within = sympy.And(*(relation(right, sign, end) for sign, end in ends if end is not None))
        return [(inner, inverse(right), within)]
    if not left.is_Pow:
        return None
    if inner == left.exp:
        if not holds(left.base, ">"):
            return None
        within = relation(right, ">") & relation(left.base, "!=", 1)
        return [(inner, sympy.log(right) / sympy.log(left.base), within)]
    if left.exp == -1:
        return [(inner, 1 / right, relation(right, "!="))]
    root, real = right ** (1 / left.exp), relation(right, ">=" if holds(left.exp, ">") else ">")
    if left.exp.is_even:
        return [(inner, root, real), (inner, -root, relation(right, ">"))]
    if left.exp.is_odd:
        return [(inner, root, real), (inner, -((-right) ** (1 / left.exp)), relation(right, "<"))]
    return [(inner, root, real)]


def _rational_solutions(left: sympy.Expr, right: sympy.Expr, z: sympy.Symbol) -> Solutions | None:
    """For an equation that is rational in z, or in one function of z, as u/(c + u) is in u."""
    generators = {
        node
        for node in left.atoms(sympy.Pow, sympy.Function)
        if node.has(z) and not (node.is_Pow and node.exp.is_Integer)
    }
    u = sympy.Dummy(real=True)
    inner = generators.pop() if generators else z
    difference = (left - right).xreplace({inner: u})
    if difference.has(z) or inner == left or not difference.is_rational_function(u):
        return None
    numerator, denominator = difference.as_numer_denom()
    polynomial = sympy.Poly(numerator, u)
    roots: Solutions
    if polynomial.degree() == 1:
        slope, offset = polynomial.all_coeffs()
        roots = [(-offset / slope, relation(slope, "!="))]
    elif all(coefficient.is_Rational for coefficient in polynomial.coeffs()):
        poles = sympy.Poly(denominator, u)
        if not all(coefficient.is_Rational for coefficient in poles.coeffs()):
            return None
        polynomial = polynomial.sqf_part()
        roots = [(root, sympy.true) for root in polynomial.quo(polynomial.gcd(poles)).real_roots()]
        denominator = sympy.S.One
    else:
        return None
    found: Solutions = []
    for root, condition in roots:
        deeper = real_solutions(inner, root, z)
        if deeper is None:
            return None
        regular = relation(sympy.cancel(denominator.xreplace({u: root})), "!=")
        found += [(solution, sympy.And(condition, regular, when)) for solution, when in deeper]
    return found
