"""The one walk over a SymPy expression. Each way to evaluate or compile one is a subclass."""

import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import reduce
from typing import Any, Generic, TypeVar

import sympy
from sympy.logic.boolalg import BooleanAtom

from symbolic.catalogue import NAMES, REWRITES

T = TypeVar("T")

COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}


def subexpressions(
    expressions: Iterable[sympy.Basic], leaves: Sequence[sympy.Basic] = (), *, whole: Any = ()
) -> list[Any]:
    """Each distinct one above the leaves, after its own parts. `whole` classes are not entered."""
    seen: dict[sympy.Basic, None] = dict.fromkeys(leaves)

    def visit(node: sympy.Basic) -> None:
        if node not in seen:
            for argument in () if isinstance(node, whole) else node.args:
                visit(argument)
            seen[node] = None

    for expression in expressions:
        visit(expression)
    return list(seen)[len(leaves) :]


def by_squaring(base: T, exponent: int, times: Callable[[T, T], T] = operator.mul) -> T:
    """base**exponent, for a positive exponent."""
    power = base
    for bit in bin(exponent)[3:]:
        power = times(power, power)
        power = times(power, base) if bit == "1" else power
    return power


class Walker(ABC, Generic[T]):
    """Gives each distinct subexpression its value once, starting from the `known` ones.

    The methods get unevaluated parts, and call the walker on those that they need.
    """

    def __init__(self, known: Mapping[sympy.Basic, T]) -> None:
        self.known = dict(known)

    def __call__(self, node: sympy.Basic) -> T:
        value = self.known.get(node)
        if value is None:
            value = self.known[node] = self.visit(node)
        return value

    def visit(self, node: sympy.Basic) -> T:
        if (value := self.constant(node)) is not None:
            return value
        if node.is_Add:
            return self.sum(node.args)
        if node.is_Mul:
            return self.product(node.args)
        if node.is_Pow:
            return self.power(*node.args)
        if (kind := type(node)) in NAMES:
            return self.function(NAMES[kind], node)
        if kind in REWRITES:
            return self(REWRITES[kind](*node.args))
        return self.piecewise(node.args) if kind is sympy.Piecewise else self.other(node)

    def truth(self, condition: sympy.Basic) -> Any:
        if type(condition) in REWRITES:
            return self.truth(REWRITES[type(condition)](*condition.args))
        if condition.is_Relational:
            return self.comparison(condition.rel_op, self(condition.lhs), self(condition.rhs))
        if isinstance(condition, sympy.Not):
            return self.negation(self.truth(condition.args[0]))
        if not isinstance(condition, sympy.And | sympy.Or | BooleanAtom):
            return self.comparison("!=", self(condition), self(sympy.S.Zero))
        # False is an empty disjunction, and true an empty conjunction.
        either = isinstance(condition, sympy.Or) or condition is sympy.false
        return self.junction(either, list(map(self.truth, condition.args)))

    def sum(self, terms: Sequence[sympy.Expr]) -> T:
        return reduce(operator.add, map(self, terms))

    def product(self, factors: Sequence[sympy.Expr]) -> T:
        return reduce(operator.mul, map(self, factors))

    @abstractmethod
    def constant(self, node: sympy.Basic) -> T | None:
        """The value of a node that is to be taken whole, and None for any other."""

    @abstractmethod
    def power(self, base: sympy.Expr, exponent: sympy.Expr) -> T: ...

    @abstractmethod
    def function(self, name: str, node: sympy.Expr) -> T:
        """For a function that the catalogue names."""

    @abstractmethod
    def other(self, node: sympy.Basic) -> T: ...

    @abstractmethod
    def piecewise(self, pairs: Sequence[Any]) -> T: ...

    @abstractmethod
    def comparison(self, relation: str, left: T, right: T) -> Any: ...

    @abstractmethod
    def negation(self, truth: Any) -> Any: ...

    @abstractmethod
    def junction(self, either: bool, truths: list[Any]) -> Any: ...
