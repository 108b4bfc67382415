"""SymPy's code printers, taught the special functions and kept clear of integer overflow."""

from functools import reduce
from typing import Any

import sympy
from sympy.printing.c import C99CodePrinter
from sympy.printing.numpy import NumPyPrinter
from sympy.printing.octave import OctaveCodePrinter
from sympy.printing.str import StrPrinter

from numeric.operators import FLOATS
from symbolic.catalogue import NAMES
from symbolic.errors import InputError
from symbolic.linear import ExpFunction

_LARGEST_WHOLE = 2**31
_PAIRWISE = {
    sympy.Max: "maximum",
    sympy.Min: "minimum",
    sympy.And: "logical_and",
    sympy.Or: "logical_or",
}


class _Floating:
    """What the three floating-point languages share. It precedes a SymPy printer among bases."""

    language: str

    def _call(self, name: str, lists: list[list[str]]) -> str:
        return f"{name}({', '.join('[' + ', '.join(items) + ']' for items in lists)})"

    def _print(self, node: Any, **options: Any) -> str:
        if isinstance(node, ExpFunction):
            texts, size = list(map(self._print, node.args)), len(node.args) // node.lists
            lists = [texts[k : k + size] for k in range(0, len(texts), size)]
            return self._call(node.claims_name, lists)
        if isinstance(node, sympy.NumberSymbol):
            return repr(float(node))
        if isinstance(node, sympy.Rational) and max(abs(node.p), node.q) >= _LARGEST_WHOLE:
            return str(sympy.Float(node, 17))
        return super()._print(node, **options)  # type: ignore[misc]

    def _print_Mul(self, node: sympy.Mul) -> str:
        coefficient, rest = node.as_coeff_Mul()
        if coefficient.is_Rational and max(abs(coefficient.p), coefficient.q) >= _LARGEST_WHOLE:
            node = sympy.Mul(
                sympy.Float(coefficient, 17), *sympy.Mul.make_args(rest), evaluate=False
            )
        return super()._print_Mul(node)  # type: ignore[misc]

    def _cases(self, node: sympy.Piecewise, number: str, choice: str, text: str) -> str:
        """Nested choices around `text`, the value where no case applies."""
        for value, condition in reversed(node.args):
            own = number.format(self._print(value))
            is_last = condition is sympy.true
            text = own if is_last else choice.format(self._print(condition), own, text)
        return text

    def _print_not_supported(self, node: Any) -> str:
        raise InputError(f"{node} cannot be written in {self.language}; try the sympy format")


class ForNumPy(_Floating, NumPyPrinter):
    language = "NumPy"

    def _print_Function(self, node: sympy.Function) -> str:
        return self._print_not_supported(node)

    def _print(self, node: Any, **options: Any) -> str:
        if ufunc := _PAIRWISE.get(type(node)):
            texts = map(self._print, reversed(node.args))
            return reduce(lambda rest, first: f"numpy.{ufunc}({first}, {rest})", texts)
        name = NAMES.get(type(node))
        if name in FLOATS and FLOATS[name].is_double_only:
            return f"numpy.vectorize(math.{name})({self._print(node.args[0])})"
        return super()._print(node, **options)


class ForC(_Floating, C99CodePrinter):
    language = "C"

    def __init__(self) -> None:
        super().__init__({"math_macros": {}})

    def _call(self, name: str, lists: list[list[str]]) -> str:
        arrays = ", ".join(f"(double[]){{{', '.join(items)}}}" for items in lists)
        return f"{name}({len(lists[0])}, {arrays})"

    def _print_ImaginaryUnit(self, node: sympy.Expr) -> str:
        raise InputError("the result is complex, and the C format is real; export re() and im()")

    def _print_Piecewise(self, node: sympy.Piecewise) -> str:
        return self._cases(node, "(double)({})", "({} ? {} : {})", "(double)NAN")

    def _print_sign(self, node: sympy.sign) -> str:
        return f"(double){super()._print_sign(node)}"


class ForOctave(_Floating, OctaveCodePrinter):
    language = "Octave"

    def _print_Piecewise(self, node: sympy.Piecewise) -> str:
        # SymPy multiplies by the conditions, which lets a NaN in an unselected branch through.
        return self._cases(node, "{}", "choose({}, {}, {})", "NaN")


class ForSymPy(StrPrinter):
    """Python that rebuilds the expression exactly, with `sp` for SymPy."""

    def _print(self, node: Any, **options: Any) -> str:
        if isinstance(node, ExpFunction):
            return f"{node.claims_name}({self.stringify(node.args, ', ')})"
        if isinstance(node, sympy.Rational):
            return str(node.p) if node.q == 1 else f"sp.Rational({node.p}, {node.q})"
        if isinstance(node, sympy.Float):
            return f"sp.Float('{node}', {sympy.core.numbers.prec_to_dps(node._prec)})"
        if isinstance(node, sympy.Pow) and node.exp.is_Rational and abs(node.exp) == sympy.S.Half:
            return f"{'1/' * (node.exp.p < 0)}sp.sqrt({self._print(node.base)})"
        if isinstance(node, sympy.Symbol | sympy.MatrixSymbol | sympy.Add | sympy.Mul | sympy.Pow):
            return super()._print(node, **options)
        if isinstance(node, sympy.Rel) and node.rel_op not in ("==", "!="):
            return f"{self._print(node.lhs)} {node.rel_op} {self._print(node.rhs)}"
        if isinstance(node, sympy.Tuple):
            return f"({self.stringify(node.args, ', ')}{',' * (len(node) == 1)})"
        if isinstance(node, sympy.core.symbol.Str):
            return repr(node.name)
        if isinstance(node, sympy.Basic) and node.is_Atom and not node.is_Matrix:
            return f"sp.S.{_SHORT_NAMES.get(type(node).__name__, type(node).__name__)}"
        if isinstance(node, sympy.matrices.expressions.matexpr.MatrixElement):
            return f"({self._print(node.parent)})[{self.stringify(node.args[1:], ', ')}]"
        if isinstance(node, sympy.MatrixBase):
            return f"sp.Matrix({self._print(node.tolist())})"
        if isinstance(node, sympy.Basic):
            name = _SHORT_NAMES.get(type(node).__name__, type(node).__name__)
            return f"sp.{name}({self.stringify(node.args, ', ')})"
        return super()._print(node, **options)


_SHORT_NAMES = {
    "BooleanTrue": "true",
    "BooleanFalse": "false",
    "Equality": "Eq",
    "Unequality": "Ne",
}
