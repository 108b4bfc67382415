"""Relations that SymPy leaves unevaluated, so that the prover alone decides them."""

from collections.abc import Iterable, Mapping
from typing import Any

import sympy

from symbolic.algebra.signs import DECLARED_SIGNS
from symbolic.errors import InputError
from symbolic.inputs import as_exact


def compare(left: Any, sign: str, right: Any = 0) -> sympy.Basic:
    left, right = sympy.S.One * left, sympy.S.One * right
    return sympy.Rel(left, right, sign, evaluate=bool(left.is_Rational and right.is_Rational))


def all_zero(expressions: Iterable[Any]) -> sympy.Basic:
    return sympy.And(*(compare(expression, "==") for expression in expressions))


def box(symbols: Iterable[sympy.Symbol], radius: Any) -> sympy.Basic:
    return sympy.And(*(compare(symbol**2, "<=", radius**2) for symbol in symbols))


def sign_limits(symbol: sympy.Symbol) -> list[sympy.Basic]:
    """What a symbol's own assumptions say about its sign."""
    for word, sign in DECLARED_SIGNS.items():
        if getattr(symbol, f"is_{word}"):
            return [compare(symbol, sign)]
    return []


def as_condition(value: Any, name: str) -> sympy.Basic:
    """And and Or of exact relations, from a SymPy condition or a list of them."""
    if isinstance(value, list | tuple):
        return sympy.And(*(as_condition(part, name) for part in value))
    if isinstance(value, bool | sympy.logic.boolalg.BooleanAtom):
        return sympy.true if value else sympy.false
    if isinstance(value, sympy.Rel):
        return compare(as_exact(value.lhs, name), value.rel_op, as_exact(value.rhs, name))
    if isinstance(value, sympy.And | sympy.Or):
        return value.func(*(as_condition(part, name) for part in value.args))
    if isinstance(value, sympy.Not | sympy.Implies | sympy.Xor | sympy.Equivalent):
        plain = value.to_nnf(simplify=False)
        if plain != value:
            return as_condition(plain, name)
    raise InputError(f"{name} must be SymPy inequalities, such as x**2 < 1, not {value!r}")


def interior(condition: sympy.Basic) -> sympy.Basic:
    """An open set inside the condition's, if its sides are continuous."""
    return _with_signs(condition, {"<=": "<", ">=": ">", "==": sympy.false})


def closure(condition: sympy.Basic) -> sympy.Basic:
    """A closed set around the condition's, if its sides are continuous."""
    return _with_signs(condition, {"<": "<=", ">": ">=", "!=": sympy.true})


def _with_signs(condition: sympy.Basic, changes: dict[str, Any]) -> sympy.Basic:
    def changed(relation: sympy.Rel) -> sympy.Basic:
        sign = changes.get(relation.rel_op, relation.rel_op)
        return compare(relation.lhs, sign, relation.rhs) if isinstance(sign, str) else sign

    return condition.xreplace({part: changed(part) for part in condition.atoms(sympy.Rel)})


def at(expression: sympy.Basic, point: Mapping[sympy.Symbol, sympy.Expr]) -> sympy.Basic:
    """The expression at a point, with the arithmetic left to the prover."""
    if not expression.has(*point) or expression.is_Atom or isinstance(expression, sympy.Piecewise):
        return expression.xreplace(point)
    return expression.func(*(at(part, point) for part in expression.args), evaluate=False)


def substituted(
    condition: sympy.Basic, values: Mapping[sympy.Symbol, Any], put: Any = sympy.Basic.xreplace
) -> sympy.Basic:
    return condition.xreplace(
        {
            part: compare(put(part.lhs, values), part.rel_op, put(part.rhs, values))
            for part in condition.atoms(sympy.Rel)
        }
    )
