"""SymPy expressions as straight-line source code, with all that is constant taken out.

Every name in the code is made here, so none of a user's text reaches it.
"""

import math
from collections.abc import Iterable
from typing import Any

import sympy

from numeric.impulsive.floats import rounded
from symbolic.catalogue import REWRITES
from symbolic.errors import InputError

# Each is smooth wherever it is real and its derivative is finite.
LIBRARY = (
    *(sympy.sin, sympy.cos, sympy.tan, sympy.asin, sympy.acos, sympy.atan, sympy.erf, sympy.erfc),
    *(sympy.sinh, sympy.cosh, sympy.tanh, sympy.asinh, sympy.acosh, sympy.atanh),
)
_LARGEST_SHARED_POWER = 32


class Listing:
    """Collects `lines` of code. `constants` maps expressions in the parameters to their names."""

    def __init__(self, parameters: Iterable[sympy.Symbol]) -> None:
        self.parameters = set(parameters)
        self.lines: list[str] = []
        self.constants: dict[sympy.Expr, str] = {}
        self.names: dict[Any, str] = {}
        self._assigned: dict[str, str] = {}

    def assign(self, code: str) -> str:
        if code not in self._assigned:
            self._assigned[code] = f"t{len(self._assigned)}"
            self.lines.append(f"{self._assigned[code]} = {code}")
        return self._assigned[code]

    def name(self, node: Any) -> str:
        """A variable, literal or condition that holds the value of `node`."""
        if node not in self.names:
            self.names[node] = self._translate(node)
        return self.names[node]

    def share_exponentials(self, expressions: Iterable[sympy.Expr]) -> None:
        """Compute exp(2*u), exp(3*u), ... as powers of one exponential."""
        families: dict[sympy.Expr, dict[sympy.Expr, sympy.Rational]] = {}
        for node in sympy.ordered(sympy.Tuple(*expressions).atoms(sympy.exp)):
            factor, rest = node.exp.as_coeff_Mul(rational=True)
            families.setdefault(rest * sympy.sign(factor), {})[node] = abs(factor)
        for rest, family in families.items():
            unit = sympy.gcd_list(list(family.values()))
            if max(family.values()) <= _LARGEST_SHARED_POWER * unit:
                base = self.assign(f"exp({self.name(unit * rest)})")
                for node, factor in family.items():
                    self.names[node] = self._whole_power(base, int(factor / unit))

    def _is_constant(self, node: Any) -> bool:
        return bool(node.free_symbols <= self.parameters)

    def _translate(self, node: Any) -> str:
        if node is sympy.true or node is sympy.false:
            return str(bool(node))
        if isinstance(node, sympy.Expr) and self._is_constant(node):
            if node.free_symbols:
                return self.constants.setdefault(node, f"c{len(self.constants)}")
            value = rounded(node)
            if not value.is_real or not math.isfinite(value):
                raise InputError(f"the loop's constants must be real floats, not {node.evalf(6)}")
            return f"({float(value)!r})"
        if node.is_Add or node.is_Mul:
            return self._combine(node)
        if node.is_Pow:
            return self._power(node.base, node.exp)
        if isinstance(node, sympy.Piecewise):
            code = "math.nan"
            for value, condition in reversed(node.args):
                code = self.assign(f"{self.name(value)} if {self.name(condition)} else {code}")
            return code
        if node.is_Relational:
            return f"({self.name(node.lhs)} {node.rel_op} {self.name(node.rhs)})"
        if isinstance(node, sympy.ITE | sympy.Not | sympy.Xor):
            return self.name(node.to_nnf(simplify=False))
        if isinstance(node, sympy.And | sympy.Or):
            joint = " & " if isinstance(node, sympy.And) else " | "
            return f"({joint.join(map(self.name, node.args))})"
        if node.func in (sympy.exp, sympy.log, *LIBRARY):
            prefix = "math." if node.func in LIBRARY else ""
            return self.assign(f"{prefix}{node.func.__name__}({self.name(node.args[0])})")
        if node.func in REWRITES:
            return self.name(REWRITES[node.func](*node.args))
        raise InputError(f"a sweep compiles elementary functions only, not {node.func.__name__}")

    def _combine(self, node: sympy.Expr) -> str:
        constant = node.func(*(part for part in node.args if self._is_constant(part)))
        parts = [self.name(part) for part in node.args if not self._is_constant(part)]
        if constant != node.identity:
            parts.insert(0, self.name(constant))
        return self.assign((" + " if node.is_Add else " * ").join(parts))

    def _power(self, base: sympy.Expr, exponent: sympy.Expr) -> str:
        if exponent.is_Integer:
            return self._whole_power(self.name(base), int(exponent))
        if (2 * exponent).is_Integer:
            return self._whole_power(
                self.assign(f"math.sqrt({self.name(base)})"), int(2 * exponent)
            )
        logarithm, power = self.assign(f"log({self.name(base)})"), self.name(exponent)
        return self.assign(f"exp({power} * {logarithm} if {power} != 0.0 else 0.0)")

    def _whole_power(self, base: str, exponent: int) -> str:
        if exponent < 0:
            return self._whole_power(self.assign(f"1.0 / {base}"), -exponent)
        if exponent == 1:
            return base
        half = self._whole_power(base, exponent // 2)
        square = self.assign(f"{half} * {half}")
        return self.assign(f"{square} * {base}") if exponent % 2 else square
