"""SymPy objects as syntax trees, so that they take the same path as text."""

from collections.abc import Mapping
from functools import partial, reduce
from typing import Any

import sympy
from flint import fmpq
from sympy.core.function import AppliedUndef
from sympy.matrices.expressions.matexpr import MatrixElement

from proofs.errors import OutOfReach
from proofs.kernel.conversion import SPELLINGS
from proofs.kernel.term import ball
from proofs.readers.syntax import syntax
from proofs.readers.syntax.print_order import ordered_factors, ordered_terms
from proofs.readers.syntax.syntax import Node, builtin
from symbolic.errors import InputError
from symbolic.inputs import as_exact

_CONSTANTS = {
    sympy.pi: "pi",
    sympy.I: "I",
    sympy.oo: "inf",
    sympy.true: "true",
    sympy.false: "false",
}
_FUNCTIONS = SPELLINGS | {
    sympy.binomial: "binomial",
    sympy.Trace: "trace",
    sympy.Determinant: "det",
    sympy.Identity: "eye",
    sympy.ZeroMatrix: "zeros",
}
_CONNECTIVES = {sympy.And: "and", sympy.Or: "or", sympy.Not: "not", sympy.Implies: "implies"}
_BINDERS = {sympy.Integral: "integrate", sympy.Sum: "sum", sympy.Product: "product"}


class SympyReader:
    """Reads SymPy objects, and remembers the symbols that it met.

    `values` gives the meaning of placeholder symbols. With `for_display`, a function that the
    claims language lacks is printed under its own name. `as_in_print` orders terms as a paper does.
    """

    def __init__(
        self,
        values: Mapping[Any, Any] | None = None,
        *,
        dummies: dict[Any, str] | None = None,
        for_display: bool = False,
        as_in_print: bool = False,
    ) -> None:
        self._terms = ordered_terms if as_in_print else sympy.Expr.as_ordered_terms
        self._factors = ordered_factors if as_in_print else sympy.Mul.as_ordered_factors
        self._read = {symbol: Node("value", value) for symbol, value in (values or {}).items()}
        self._for_display = for_display
        self._dummies = {} if dummies is None else dummies
        # Each symbol met, with its name here: symbols that differ in assumptions share one.
        self.symbols: dict[Any, str] = {}
        self.remarks: list[str] = []

    def read(self, expression: Any) -> Node:
        if isinstance(expression, sympy.MatrixBase):
            return syntax.matrix_of([list(map(self.read, row)) for row in expression.tolist()])
        if isinstance(expression, bool):
            return Node("constant", str(expression).lower())
        if not isinstance(expression, sympy.Basic):
            expression = as_exact(expression, "a value", allow_infinite=True)
        if expression not in self._read:
            self._read[expression] = self._convert(expression)
        return self._read[expression]

    def _all(self, expressions: Any) -> tuple[Node, ...]:
        return tuple(map(self.read, expressions))

    def _convert(self, e: Any) -> Node:
        if e.is_Rational:
            return syntax.rational(e.p, e.q)
        if e.is_Float:
            return self._decimal(e)
        if isinstance(e, sympy.Symbol | sympy.MatrixSymbol):
            hidden = e.is_Dummy and not self._for_display
            name = (
                self._dummies.setdefault(e, f"{e.name}#{len(self._dummies)}") if hidden else e.name
            )
            if not (e.is_commutative or e.is_Matrix or self._for_display):
                raise InputError(
                    f"the SymPy symbol {name} does not commute: use a MatrixSymbol for it"
                )
            self.symbols[e] = name
            return Node("name", name)
        if e in _CONSTANTS:
            return Node("constant", _CONSTANTS[e])
        if e is -sympy.oo:
            return syntax.negated(self.read(sympy.oo))
        if e is sympy.E:
            return builtin("exp", syntax.integer(1))
        if type(e) in _FUNCTIONS:
            return builtin(_FUNCTIONS[type(e)], *self._all(e.args))
        if isinstance(e, sympy.MatrixExpr | MatrixElement):
            return self._matrix_expression(e)
        if e.is_Add:
            return syntax.sum_of(list(self._all(self._terms(e) if self._for_display else e.args)))
        if e.is_Mul or e.is_Pow:
            return self._product(e)
        if e.is_Relational:
            return syntax.relation(self.read(e.lhs), e.rel_op.replace("==", "="), self.read(e.rhs))
        if type(e) in _CONNECTIVES:
            return Node(_CONNECTIVES[type(e)], None, self._all(e.args))
        return self._other(e)

    def _decimal(self, number: Any) -> Node:
        if not self._for_display:
            exact = as_exact(number, "a float")
            if exact != sympy.Rational(format(number, ".13e")):
                self.remarks.append(
                    "A long float was read as an exact decimal, with any rounding error in it."
                )
            return self.read(exact)
        digits = Node("number", str(abs(number)))
        return syntax.negated(digits) if number < 0 else digits

    def _product(self, e: Any) -> Node:
        above, below, negative = [], [], False
        factors = self._factors(e) if e.is_Mul and self._for_display else sympy.Mul.make_args(e)
        for factor in factors:
            if factor.is_Rational:
                negative ^= factor.p < 0
                above += [syntax.integer(abs(factor.p))] * (abs(factor.p) != 1)
                below += [syntax.integer(factor.q)] * (factor.q != 1)
            elif factor.is_Pow and factor.exp.is_Rational and factor.exp < 0:
                below.append(self._power(factor.base, -factor.exp))
            else:
                above.append(self._power(*factor.args) if factor.is_Pow else self.read(factor))
        return syntax.quotient_of(above, below, negative=negative)

    def _power(self, base: Any, exponent: Any) -> Node:
        if exponent is sympy.S.Half:
            return builtin("sqrt", self.read(base))
        return (
            self.read(base) if exponent == 1 else Node("power", None, self._all((base, exponent)))
        )

    def _matrix_expression(self, e: Any) -> Node:
        match e:
            case MatrixElement():
                return Node("index", None, self._all((e.parent, e.i + 1, e.j + 1)))
            case sympy.Transpose():
                return Node("transpose", None, self._all(e.args))
            case sympy.Inverse():
                return builtin("inv", self.read(e.arg))
            case sympy.MatPow():
                return Node("power", None, self._all(e.args))
            case sympy.MatAdd():
                return syntax.sum_of(list(self._all(e.args)))
            case sympy.MatMul():
                return syntax.quotient_of(list(self._all(e.args)), [])
            case sympy.BlockMatrix():
                return syntax.matrix_of([list(self._all(row)) for row in e.blocks.tolist()])
        return self._other(e)

    def _other(self, e: Any) -> Node:
        match e:
            case sympy.Piecewise():
                parts = [part for piece in e.args for part in piece.args]
                return builtin(
                    "piecewise", *self._all(parts[:-1] if parts[-1] is sympy.true else parts)
                )
            case sympy.Equivalent() if len(e.args) == 2:
                return Node("iff", None, self._all(e.args))
            case sympy.ITE() | sympy.Xor() | sympy.Equivalent():
                return self.read(e.to_nnf(simplify=False))
            case sympy.DiracDelta():
                return builtin("dirac", *self._all(e.args))
            case sympy.KroneckerDelta():
                first, second = e.args[:2]
                gap = first - second if second.is_number else second - first
                return builtin("kronecker_delta", self.read(gap))
            case sympy.Heaviside() if e.args[1] == 1:
                return builtin("heaviside", self.read(e.args[0]))
            case sympy.Heaviside():
                x, at_zero = e.args
                return self.read(sympy.Piecewise((0, x < 0), (1, x > 0), (at_zero, True)))
            case sympy.Derivative():
                node = self.read(e.expr)
                for variable, order in e.variable_count:
                    node = builtin("diff", node, *self._all((variable, order)))
                return node
            case sympy.Integral() | sympy.Sum() | sympy.Product() if all(
                len(span) == 3 for span in e.limits
            ):
                node = self.read(e.function)
                for span in e.limits:
                    node = builtin(_BINDERS[type(e)], node, *self._all(span))
                return node
            case sympy.Limit() if e.args[2].is_infinite or str(e.args[3]) == "+-":
                return builtin("limit", *self._all(e.args[:3]))
            case sympy.Limit():
                side = syntax.integer(1 if str(e.args[3]) == "+" else -1)
                return builtin("limit", *self._all(e.args[:3]), side)
            case AppliedUndef():
                self.symbols[e] = e.name
                return Node("call", e.name, self._all(e.args))
            case sympy.Subs():
                return builtin(
                    "subs",
                    self.read(e.expr),
                    *(self.read(sympy.Matrix(x)) if x[1:] else self.read(x[0]) for x in e.args[1:]),
                )
            case sympy.LaplaceTransform():
                return builtin("laplace", *self._all(e.args[:3]))
            case sympy.InverseLaplaceTransform():
                return builtin("inverse_laplace", *self._all(e.args[:3]))
            case sympy.KroneckerProduct() | sympy.HadamardProduct():
                name = "kron" if isinstance(e, sympy.KroneckerProduct) else "entrywise_product"
                return reduce(partial(builtin, name), self._all(e.args))
            case sympy.UnevaluatedExpr():
                return self.read(e.args[0])
        if isinstance(e, sympy.CRootOf) and e.is_real and not self._for_display:
            middle, slack = e.eval_rational(sympy.Rational(1, 10**80)), fmpq(1, 10**79)
            near = fmpq(middle.p, middle.q)
            return Node("value", ball(str(e), near - slack, near + slack))
        if e is sympy.GoldenRatio:
            return self.read(e.expand(func=True))
        if hasattr(e, "claims_name"):
            return Node("builtin", e.claims_name, self._all(e.args))
        if not self._for_display:
            raise OutOfReach(f"the claims language has no counterpart of {str(e)[:80]}")
        return Node("name", str(e))
