"""Closed forms written out in exp, sin and cos, with the conditions that this needs."""

from collections.abc import Iterator
from typing import Any

import sympy

from symbolic.algebra.signs import open_conditions, unless_nonzero
from symbolic.algebra.zeros import REWRITERS
from symbolic.conditional import Conditional
from symbolic.errors import InputError
from symbolic.linear import modes
from symbolic.linear.modes import Mode, Modes
from symbolic.linear.root_sums import root_sum
from symbolic.linear.roots import NotElementary
from symbolic.linear.special_functions import ExpFunction, ExpResidue
from symbolic.linear.splitting_field import SplittingField

_MOST_PRODUCTS = 400


def elementary_form(expression: Any) -> Conditional:
    """The same expression or matrix without special functions, and where it is right.

    Eigenvalues beyond square roots appear in a `RootSum`. A `Conditional` keeps its conditions.

    >>> from symbolic.linear import gramian
    >>> a, T = sympy.symbols("a T")
    >>> elementary_form(gramian([[a]], [1], T)[0, 0])
    Conditional(value=exp(2*T*a)/(2*a) - 1/(2*a), conditions=(Ne(a, 0),))
    """
    earlier = expression.conditions if isinstance(expression, Conditional) else ()
    value = expression.value if isinstance(expression, Conditional) else expression
    if isinstance(value, list | tuple):
        value = sympy.Matrix(value)
    if not isinstance(value, sympy.Basic | sympy.MatrixBase):
        raise InputError(f"expression must be a SymPy expression or matrix, not {value!r}")
    writer = Writer(root_sums=True)
    written = value.applyfunc(writer) if isinstance(value, sympy.MatrixBase) else writer(value)
    return Conditional(written, open_conditions([*earlier, *unless_nonzero(writer.nonzero)]))


class Writer:
    """Writes special functions out, and gathers in `nonzero` what the results divide by.

    A polynomial in special functions is converted as a whole, so that like terms combine and the
    horizon cancels. Both sides are continuous, so a factor that cancels needs no condition.
    """

    def __init__(self, *, root_sums: bool) -> None:
        self.root_sums = root_sums
        self.nonzero: dict[sympy.Expr, None] = {}
        self._written: dict[sympy.Basic, sympy.Basic] = {}
        self._special: dict[sympy.Basic, bool] = {}

    def __call__(self, node: sympy.Basic) -> sympy.Basic:
        if not self._has_special(node):
            return node
        if node not in self._written:
            self._written[node] = self._write(node)
        return self._written[node]

    def _has_special(self, node: sympy.Basic) -> bool:
        if node not in self._special:
            inside = any(map(self._has_special, node.args))
            self._special[node] = inside or isinstance(node, ExpFunction)
        return self._special[node]

    def _write(self, node: sympy.Basic) -> sympy.Basic:
        if node.is_Add or node.is_Mul:
            inside, outside = sympy.sift(node.args, self._is_polynomial, binary=True)
            if outside:
                return node.func(self(node.func(*inside)), *map(self, outside))
        if self._is_polynomial(node):
            try:
                return self._polynomial(node)
            except NotElementary:
                if self.root_sums and (found := self._root_sum(node)) is not None:
                    return found
        arguments = tuple(map(self, node.args))
        if arguments == node.args:
            return node
        return (
            self(node.func(*arguments)) if isinstance(node, ExpFunction) else node.func(*arguments)
        )

    def _root_sum(self, node: sympy.Basic) -> sympy.Expr | None:
        special, plain = sympy.sift(sympy.Mul.make_args(node), self._has_special, binary=True)
        if len(special) != 1 or not isinstance(special[0], ExpFunction):
            return None
        try:
            value, nonzero = root_sum(special[0], sympy.Mul(*plain))
        except NotElementary:
            return None
        self.nonzero |= dict.fromkeys(nonzero)
        return value

    def _is_polynomial(self, node: sympy.Basic) -> bool:
        if not self._has_special(node):
            return isinstance(node, sympy.Expr) and not node.is_Matrix
        if isinstance(node, ExpFunction):
            return not any(map(self._has_special, node.args))
        if node.is_Pow:
            return bool(node.exp.is_Integer and node.exp > 0) and self._is_polynomial(node.base)
        return bool(node.is_Add or node.is_Mul) and all(map(self._is_polynomial, node.args))

    def _leaves(self, node: sympy.Expr) -> list[sympy.Expr]:
        if isinstance(node, ExpFunction | sympy.exp):
            return list(node.args)
        if node.is_Mul or self._has_special(node):
            return [leaf for argument in node.args for leaf in self._leaves(argument)]
        return [node]

    def _polynomial(self, node: sympy.Expr) -> sympy.Expr:
        leaves = self._leaves(node)
        field = SplittingField(leaves, radicals=len(leaves) if _has_companion(node) else 0)
        value, nonzero = modes.real_form(field, self._modes(node, Modes(field)), sympy.S.One)
        self.nonzero |= dict.fromkeys(nonzero)
        return value

    def _modes(self, node: sympy.Expr, fractions: Modes) -> list[Mode]:
        field = fractions.field
        if isinstance(node, ExpFunction):
            return node.modes(fractions)
        if isinstance(node, sympy.exp):
            return [Mode(field.one, 0, field.element(node.args[0]))]
        if not (node.is_Mul or self._has_special(node)):
            return [Mode(field.element(node), 0, field.zero)]
        if node.is_Add:
            return [mode for term in node.args for mode in self._modes(term, fractions)]
        result = [Mode(field.one, 0, field.zero)]
        for factor in [node.base] * int(node.exp) if node.is_Pow else node.args:
            found = self._modes(factor, fractions)
            if min(len(result), len(found)) > 1 and len(result) * len(found) > _MOST_PRODUCTS:
                raise NotElementary
            result = modes.product(result, found)
        return result


def _has_companion(node: sympy.Expr) -> bool:
    return any(not f.signals(f.args)[0].is_chain for f in node.atoms(ExpFunction))


def _equal_forms(expression: sympy.Expr) -> Iterator[sympy.Expr]:
    """What the zero test tries in place of an expression that holds special functions."""
    if residues := expression.atoms(ExpResidue):
        yield expression.xreplace({residue: _term_by_term(residue) for residue in residues})
    if expression.has(ExpFunction):
        yield elementary_form(expression).value


def _term_by_term(residue: ExpResidue) -> sympy.Expr:
    """It is linear in its numerator, which relates the entries of one matrix exponential."""
    size = len(residue.args) // 2
    weights, below = residue.args[:size], residue.args[size:]
    units = (ExpResidue(*sympy.eye(size).row(k), *below) for k in range(size))
    return sympy.Add(*(weight * unit for weight, unit in zip(weights, units, strict=True)))


REWRITERS.append(_equal_forms)
